"""Starts orders earlier, into the idle hours before a peak, and holds back those that come too soon."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from planproof_client.analysis.totals import total_by
from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.levers.lever import Lever, Proposal, moment_of
from planproof_client.experiments.search.measure import Action, Measure, Touched
from planproof_client.planning.order_changes import Asked, Moves
from planproof_client.planning.recipes import DAY_SECONDS
from planproof_client.plant.clock import DAY, NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.scenarios import Change

_SECONDS_A_YEAR = 365 * DAY_SECONDS
_LONGEST_HOLD = 60 * DAY


class Timing(Lever):
    """A measure's amount is the days by which its lot starts earlier."""

    names = ("timing",)
    has_passed_open_orders = False
    """Whether one should have started earlier, and might have with the planner's leave."""

    def proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        taken = [each for each in findings.taken if each.lever == "timing"]
        is_at_main = np.isin(findings.in_the_way, findings.main_suspects)
        yield [self._earlier(findings, taken, findings.lead_lacking * is_at_main)]
        yield [self._earlier(findings, taken, findings.lead_lacking)]
        yield [self._earlier(findings, taken, findings.lead_lacking * share // 2) for share in (1, 4)]

    def holds(self, findings: Findings) -> Iterator[list[Proposal]]:
        """Proposals of its own, for when no rule or priority will do."""
        taken = [each for each in findings.taken if each.lever == "timing"]
        yield [self._held_back(findings, taken, share) for share in (1, 0.5)]

    def actions(self, lines: list[list[Measure]]) -> Iterator[Action]:
        """The lines share the cost of the earlier stock as they would have it alone."""
        alone = np.array([self._holding_cost(line) for line in lines])
        total = self._holding_cost([each for line in lines for each in line]) if lines[1:] else alone.sum()
        for line, cost in zip(lines, (alone * total / (alone.sum() or 1)).tolist(), strict=True):
            days = sorted(abs(each.amount) for each in line)
            lots = self.ground.members(each.item for each in line)
            words, span = line[0].words, _span(days[0], days[-1])
            if len(lots) <= 3 and span[0].isdigit():  # Else the span would run into an order's number.
                words = words.replace("{days} earlier", "earlier by {days}", 1)
            words = words.replace("{days}", span, 1).replace("{orders}", self.ground.naming(lots), 1)
            changes = [self._change(keys, amount) for keys, amount in self.ground.picking(line)]
            if cost > 0:
                changes[0].entries["cost"] = max(round(cost), 1)
            yield Action("timing", words, frozenset(line), changes, len(lots), sum(days))

    def touched(self, actions: list[Action]) -> Iterator[list[Touched]]:
        """A component that several lines pull is listed with the first."""
        lots, is_listed = self.ground.plan.lots, np.zeros(len(self.ground.plan.lots), bool)
        before, after = self._moves([]), self._moves(each for action in actions for each in action.measures)
        named = [self.ground.members(each.item for each in action.measures) for action in actions]
        is_listed[np.concatenate(named)] = True
        for action, own in zip(actions, named, strict=True):
            pulled = np.flatnonzero((self._moves(action.measures).start != before.start) & ~is_listed)
            is_listed[pulled] = True
            yield [
                self.ground.touched(
                    "hold back" if after.start[lot] < before.start[lot] else kind,
                    lot,
                    date=moment_of(lots.start[lot] - before.start[lot]),
                    new_date=moment_of(lots.start[lot] - after.start[lot]),
                )
                for kind, some in (("start earlier", own), ("component earlier", pulled))
                for lot in some[np.argsort((lots.start - after.start)[some], kind="stable")].tolist()
            ]

    def weaker(self, measure: Measure, way: int) -> Measure | None:
        less = int(measure.amount * 0.8)
        return replace(measure, amount=less) if less and not way else None

    def _earlier(self, findings: Findings, taken: list[Measure], lacking: Ints) -> Proposal:
        lots, moves = self.ground.plan.lots, self._moves(taken)
        more = np.zeros(len(lots), np.int64)
        more[findings.lot] = -(-lacking // DAY)
        days = np.minimum(_whole_days(moves.start) + more, self._most_days) * (more > 0)
        if not self.ground.wishes.open_orders_earlier:
            self.has_passed_open_orders |= bool((days[~lots.is_planned] > 0).any())
            days *= lots.is_planned
        days = np.where(days > _whole_days(moves.start), days - self._asked.days, 0).clip(0)
        measures = self._measures(findings, days, "Start {orders} {days} earlier", ", for the idle hours at")
        # What its parent pulls far enough needs no change of its own.
        moves = self._moves([*taken, *measures])
        return Proposal(
            frozenset(each for each in measures if moves.stop[each.item] < moves.start[each.item])
        )

    def _held_back(self, findings: Findings, taken: list[Measure], share: float) -> Proposal:
        """Those in the way of late work, by as long as they can spare."""
        lots, plan = self.ground.plan.lots, findings.plan
        spare = np.minimum(findings.slack, _LONGEST_HOLD) * (findings.in_the_way != NONE)
        days = np.zeros(len(lots), np.int64)
        days[findings.lot] = (spare * self.ground.may_wait(plan.plant) * share).clip(0) // DAY
        days = np.minimum(days, (lots.latest - lots.start) // DAY_SECONDS) * (self._moves(taken).start == 0)
        return Proposal(
            frozenset(self._measures(findings, -days, "Hold back {orders} by {days}", ", to clear"))
        )

    def _measures(self, findings: Findings, days: Ints, words: str, why: str) -> list[Measure]:
        """A line for each bottleneck. Lots that share a head get the earliest of their starts."""
        head, resources = self.ground.head, findings.plan.plant.resources
        suspect, highest = np.full(len(days), NONE), np.full(len(days), -NEVER)
        np.maximum.at(suspect, head[findings.lot], findings.in_the_way)
        np.maximum.at(highest, head, days)
        earlier = {each.item: each.words for each in findings.taken if each.lever == "timing"}
        return [
            Measure(
                "timing",
                earlier[lot]
                if earlier.get(lot, "").startswith(words)
                else words + (f"{why} {resources[suspect[lot]].label}" if suspect[lot] != NONE else ""),
                lot,
                int(highest[lot]),
                subject=f"timing {lot}",
            )
            for lot in np.flatnonzero((highest != 0) & (highest > -NEVER)).tolist()
        ]

    def _change(self, keys: dict[str, object], days: int) -> Change:
        if days < 0:
            return Change("hold_back", keys | {"days": -days})
        floor = {"not_before": moment_of(self._floor)} if self.ground.frozen_until else {}
        return Change("start_earlier", keys | {"days": days} | floor)

    def _moves(self, measures: Iterable[Measure]) -> Moves:
        days = np.zeros(len(self.ground.head), np.int64)
        for each in measures:
            days[each.item] = each.amount
        days = days[self.ground.head]
        not_before = np.maximum(self._asked.not_before, np.where(days > 0, self._floor, -NEVER))
        return self.ground.plan.lots.moves(self._asked.days + days, not_before, self._asked.held_until)

    def _holding_cost(self, measures: list[Measure]) -> float:
        earlier = (self._moves(measures).start - self._moves([]).start).clip(0)
        return float((self._added_value * earlier).sum() / _SECONDS_A_YEAR * self.ground.costs.holding_rate)

    @cached_property
    def _asked(self) -> Asked:
        """Before the search."""
        return Asked.of(self.ground.plan.plant, self.ground.plan.lots)

    @cached_property
    def _floor(self) -> int:
        return self.ground.on_the_wall(self.ground.frozen_until)

    @cached_property
    def _most_days(self) -> Ints:
        """By lot. An open order that moved into the warm-up would no longer count, so none does."""
        lots, plant = self.ground.plan.lots, self.ground.plan.plant
        days = _whole_days(lots.start - np.maximum(lots.earliest, self._floor))
        if plant.warm_up_end:
            warm = (lots.start - self.ground.on_the_wall(plant.warm_up_end)) // DAY_SECONDS
            days = np.where(lots.is_planned, days, np.minimum(days, warm))
        return days

    @cached_property
    def _added_value(self) -> Floats:
        """By lot: its standard cost less that of its components, which are lots or stock already."""
        lots, plant = self.ground.plan.lots, self.ground.plan.plant
        cost, needs = plant.tables["articles"]["standard_cost"].fillna(0).to_numpy(), plant.needs
        lot = lots.number.get_indexer(plant.orders.number)[needs.order]
        taken = total_by(lot, needs.items(plant.workload.flow) * needs.usage * cost[needs.article], len(lots))
        return (lots.quantity * cost[lots.article] - taken).clip(0)


def _whole_days(span: Ints) -> Ints:
    return -(-span // DAY_SECONDS)


def _span(least: int, most: int) -> str:
    if least < most:
        return f"{least} to {most} days"
    return {1: "a day", 7: "a week"}.get(most, f"{most} days" if most % 7 else f"{most // 7} weeks")
