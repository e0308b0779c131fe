"""Names the receipts that are worth expediting, and by when."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np

from planproof_client.analysis.totals import day_in_words
from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.levers.lever import Lever, Proposal
from planproof_client.experiments.search.measure import Action, Measure, Touched
from planproof_client.experiments.search.network import RECEIPT
from planproof_client.plant.clock import DAY, NEVER, Ints
from planproof_client.scenarios import Change
from planproof_schema.wording import first_few

_start = datetime.fromordinal
"""Of a day."""


class Supply(Lever):
    """A measure's item is the article, and its amount the day asked for. Its steps are a day's receipts."""

    names = ("supply",)

    def proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        wanted_from = self._wanted_from(findings)
        yield [self._by(findings, np.maximum(findings.latest_alone, wanted_from))]
        yield [self._by(findings, np.where(findings.latest < findings.network.started, wanted_from, NEVER))]

    def for_earlier_starts(self, findings: Findings) -> Proposal:
        """Each as soon as its order would need it, if that started early enough."""
        return self._by(findings, findings.latest)

    def actions(self, lines: list[list[Measure]]) -> Iterator[Action]:
        articles, cost = self.ground.plan.plant.articles, self.ground.costs.expedite_fixed
        for line in lines:
            changes = [
                Change(
                    "expedite",
                    {"article": articles[each.item], "date": _day(each), "by": date.fromordinal(each.amount)}
                    | ({"cost": cost * len(each.steps)} if cost else {}),
                )
                for each in line
            ]
            soonest_first = sorted(line, key=lambda each: each.amount)
            asks = [f"{articles[each.item]} {_instead(each)}" for each in soonest_first]
            words = f"Ask for {first_few(asks, 3)}. That holds only if the supplier agrees"
            days = sum(each.steps[0][0] - each.amount for each in line)
            yield Action(
                "supply", words, frozenset(line), changes, sum(len(each.steps) for each in line), days
            )

    def touched(self, actions: list[Action]) -> Iterator[list[Touched]]:
        articles = self.ground.plan.plant.articles
        for action in actions:
            yield [
                Touched(
                    "expedite",
                    None,
                    articles[each.item],
                    quantity,
                    date=_start(day),
                    new_date=_start(each.amount),
                )
                for each in sorted(action.measures, key=lambda each: (each.amount, each))
                for day, quantity in each.steps
            ]

    def weaker(self, measure: Measure, way: int) -> Measure | None:
        later = measure.amount + max((measure.steps[0][0] - measure.amount) // 4, 1)
        return replace(measure, amount=later) if later < measure.steps[0][0] and not way else None

    def _by(self, findings: Findings, times: Ints) -> Proposal:
        """Each receipt at the start of the day of its time, if that is sooner. `times` is by node."""
        network, plant = findings.network, findings.plan.plant
        notice = self.ground.moment(
            max(round(self.ground.costs.expedite_days * DAY), self.ground.frozen_until)
        )
        soonest = (notice - timedelta(microseconds=1)).toordinal() + 1
        at = np.flatnonzero((network.kind == RECEIPT) & (times < network.started))
        has_come = {(each.item, each.amount): each for each in findings.taken if each.lever == "supply"}
        days = plant.clock.wall(plant.receipts.time).astype("datetime64[D]")
        measures: dict[str, Measure] = {}
        for receipt, time, wanted in zip(network.source[at], network.started[at], times[at], strict=True):
            article, now = int(plant.receipts.article[receipt]), self.ground.moment(time)
            by = max(self.ground.moment(max(wanted, 0)).toordinal(), soonest)
            if datetime.fromordinal(by) < now:
                earlier = has_come.get((article, now.toordinal()))
                same = (plant.receipts.article == article) & (days == np.datetime64(now.date()))
                steps = (
                    earlier.steps
                    if earlier
                    else tuple((now.toordinal(), each) for each in plant.receipts.quantity[same].tolist())
                )
                subject = f"receipt {article} {steps[0][0]}"
                measure = Measure("supply", "", article, by, steps, subject=subject)
                measures[subject] = min(measures.get(subject, measure), measure)
        return Proposal(frozenset(measures.values()))

    @staticmethod
    def _wanted_from(findings: Findings) -> Ints:
        """By node: when the first that took its items was ready for them. Sooner would help nobody."""
        network = findings.network
        before, after, lag = network.edges
        ready, is_route = network.earliest.copy(), network.party[before] == network.party[after]
        np.maximum.at(ready, after[is_route], (network.finished[before] + lag)[is_route])
        wanted = np.full(len(network), NEVER)
        np.minimum.at(wanted, before, ready[after] - lag)
        return wanted


def _day(measure: Measure) -> date:
    return date.fromordinal(measure.steps[0][0])


def _instead(measure: Measure) -> str:
    by, dated = (day_in_words(datetime.fromordinal(day)) for day in (measure.amount, measure.steps[0][0]))
    return f"by {by} instead of {dated}" if by != dated else f"by the start of {by}"
