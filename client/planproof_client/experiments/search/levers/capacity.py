"""Buys hours, units and speed at the bottlenecks."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import count, islice, pairwise, product, zip_longest

import numpy as np

from planproof_client.experiments.search.catalogue import OUTSOURCED_SHARE, Catalogue
from planproof_client.experiments.search.diagnosis import Suspect
from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.levers.lever import Ground, Lever, Proposal
from planproof_client.experiments.search.measure import Action, Measure, Package, cost_of
from planproof_client.experiments.search.wishes import CAPACITY
from planproof_client.plant.clock import HOUR
from planproof_client.plant.resources import Resource

_MOST_WEEKS = 26


class Capacity(Lever):
    names = CAPACITY

    def __init__(self, ground: Ground, last_day: date) -> None:
        super().__init__(ground)
        thaws = ground.moment(ground.frozen_until)
        first_day = (
            (thaws - timedelta.resolution).date() + timedelta(1) if ground.frozen_until else thaws.date()
        )
        last, first = np.datetime64(max(last_day, first_day)), np.datetime64(first_day)
        self._catalogue = Catalogue(ground.plan.plant, last, ground.costs, first)

    def proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        """Then the same at all resources: where two set the same dates, relieving one gains nothing."""
        diagnosis, taken = findings.diagnosis, findings.taken
        sized = [self._covering(findings, suspect) for suspect in findings.main_suspects]
        single = [
            [
                Proposal(self._allowed(each), suspect.resource)
                for each in self._for_one(suspect, taken, is_main=place < 2)
            ]
            for place, suspect in enumerate(diagnosis.suspects)
        ]
        # A small budget ends the batch early, so the long steps come first, and the resources take turns.
        yield [
            Proposal(self._allowed(each for measures in sized for each in measures), "all"),
            *(each for turn in zip_longest(*single) for each in turn if each),
        ]
        each = [
            list(self._for_one(one, taken, is_main=True)) for one in diagnosis.suspects + diagnosis.bystanders
        ]
        kinds = [
            self._allowed(measure for measures in same for measure in measures)
            for same in zip_longest(*each, fillvalue=[])
        ]
        yield [Proposal(package) for package in kinds + [one | other for one, other in pairwise(kinds)]]

    def actions(self, lines: list[list[Measure]]) -> Iterator[Action]:
        for line, action in zip(lines, super().actions(lines), strict=True):
            yield replace(action, words=self._catalogue.in_words(line))

    def _covering(self, findings: Findings, suspect: int) -> list[Measure]:
        """As many hours as it lacks, in the weeks that need them: overtime, or a shift if that is less."""
        catalogue, (ticks, starts) = self._catalogue, findings.shortage_at(suspect)
        resource = catalogue.resources[findings.plan.plant.resources[suspect].number]
        hours, lacking, overtime = catalogue.free_hours(resource), ticks / HOUR, []
        for slot, week in product(hours.evenings + hours.days_off, catalogue.weeks_of(starts)[:_MOST_WEEKS]):
            if lacking > 0 and (measure := catalogue.overtime(resource, slot, week)) not in findings.taken:
                overtime.append(measure)
                lacking -= catalogue.hours_gained(resource, slot, catalogue.days_of(week, week))
        shifts = (catalogue.shift(resource, slot) for slot in hours.shifts)
        shift = [each for each in shifts if each not in findings.taken][:1]
        ways = [way for way in (overtime, shift) if self._allowed(way)]
        return min(
            ways, key=lambda way: cost_of(change for each in way for change in each.changes), default=[]
        )

    def _allowed(self, measures: Iterable[Measure]) -> Package:
        return frozenset(each for each in measures if each.changes and self.ground.wishes.allows(each.lever))

    def _for_one(self, suspect: Suspect, taken: Package, *, is_main: bool) -> Iterator[list[Measure]]:
        def first_new(candidates: Iterable[Measure]) -> list[Measure]:
            return list(islice((each for each in candidates if each.changes and each not in taken), 1))

        catalogue, weeks = self._catalogue, suspect.weeks[:_MOST_WEEKS]
        if (resource := catalogue.resources.get(suspect.resource)) is None:
            return  # A supplier that a measure has brought in.
        # A queue builds up before it makes anything late, so the week before may be the one that helps.
        with_run_up = sorted({*weeks, *(week - 1 for week in weeks if week)})
        span = catalogue.days_of(with_run_up[0], with_run_up[-1])
        if resource.kind == "supplier":
            for first in (with_run_up[0], 0):  # An order may be released long before it gets there.
                yield first_new([catalogue.express(resource, catalogue.days_of(first, with_run_up[-1]))])
            return
        hours = catalogue.free_hours(resource)
        for chosen in (weeks, with_run_up, weeks[:1]) if is_main else (weeks,):
            for slots in (hours.evenings, hours.days_off):
                yield [
                    measure
                    for week in chosen
                    for measure in first_new(catalogue.overtime(resource, slot, week) for slot in slots)
                ]
        if not is_main and hours.shifts and self.ground.wishes.allows("overtime"):
            return
        yield first_new(catalogue.shift(resource, slot) for slot in hours.shifts)
        if resource.kind == "conveyor":
            yield first_new(catalogue.faster(resource, turn) for turn in range(4))
            return
        turns = count() if resource.kind != "amhs" else range(self._free_slots(resource))
        yield first_new(catalogue.unit(resource, turn) for turn in turns)
        if resource.kind == "machine" and span[0] <= span[1]:
            yield first_new(
                catalogue.outsourcing(resource, span, turn) for turn in range(int(1 / OUTSOURCED_SHARE))
            )

    def _free_slots(self, loop: Resource) -> int:
        ports = self.ground.plan.plant.tables["amhs_ports"]
        slots = ports.loc[ports["loop"] == loop.number, ["drop_slots", "pick_slots"]].sum().sum()
        return int(slots) - (loop.capacity or 0) - 1
