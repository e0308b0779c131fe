"""Buys hours, units and speed at the bottlenecks."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import count, islice, pairwise, product, zip_longest

import numpy as np

from planproof_client.experiments.search.catalogue import OUTSOURCED_SHARE, Catalogue, line_in_words
from planproof_client.experiments.search.diagnosis import Suspect
from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.free_hours import Slot
from planproof_client.experiments.search.levers.lever import Ground, Lever, Proposal
from planproof_client.experiments.search.measure import Action, Measure, Package, Span, cost_of, joined
from planproof_client.experiments.search.wishes import CAPACITY
from planproof_client.plant.clock import HOUR, NEVER, SECOND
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
        diagnosis = findings.diagnosis
        sized = [self._covering(findings, suspect) for suspect in findings.main_suspects]
        single = [
            [
                Proposal(self._allowed(each), suspect.resource)
                for each in self._for_one(suspect, findings, is_main=place < 2)
            ]
            for place, suspect in enumerate(diagnosis.suspects)
        ]
        # A small budget ends the batch early, so the long steps come first, and the resources take turns.
        yield [
            Proposal(self._allowed(each for measures in sized for each in measures), "all"),
            *(each for turn in zip_longest(*single) for each in turn if each),
        ]
        each = [
            list(self._for_one(one, findings, is_main=True))
            for one in diagnosis.suspects + diagnosis.bystanders
        ]
        kinds = [
            self._allowed(measure for measures in same for measure in measures)
            for same in zip_longest(*each, fillvalue=[])
        ]
        yield [
            Proposal(package) for package in kinds + [joined(one, other) for one, other in pairwise(kinds)]
        ]

    def actions(self, lines: list[list[Measure]]) -> Iterator[Action]:
        for line, action in zip(lines, super().actions(lines), strict=True):
            days = sum((each.span[1] - each.span[0]).days for each in line if each.span)
            yield replace(action, words=line_in_words(line), days=days)

    def weaker(self, measure: Measure, way: int) -> Measure | None:
        """Without a third of its days at the end or at the start, and then without one."""
        if measure.on_days is None or not (more := (measure.span[1] - measure.span[0]).days):
            return None
        cut = timedelta(math.ceil(more / 3) if way < 2 else 1)
        first, last = measure.span
        return measure.on_days((first + cut, last) if way % 2 else (first, last - cut))

    def _covering(self, findings: Findings, suspect: int) -> list[Measure]:
        """As many hours as it lacks, in the weeks that need them: overtime, or a shift if that is less."""
        catalogue, (ticks, starts) = self._catalogue, findings.shortage_at(suspect)
        resource = catalogue.resources[findings.plan.plant.resources[suspect].number]
        hours, lacking, overtime = catalogue.free_hours(resource), ticks / HOUR, list[Measure]()
        span = self._until_needed(findings)
        for slot, week in product(hours.evenings + hours.days_off, catalogue.weeks_of(starts)[:_MOST_WEEKS]):
            candidates = self._overtime(resource, [slot], week, span) if lacking > 0 else ()
            for measure in _first_new(candidates, findings.taken.union(overtime)):
                lacking -= catalogue.hours_gained(resource, slot, (measure.span[0], measure.span[1]))
                overtime.append(measure)
        shift = _first_new((catalogue.shift(resource, slot, span) for slot in hours.shifts), findings.taken)
        ways = [way for way in (overtime, shift) if self._allowed(way)]
        return min(
            ways, key=lambda way: cost_of(change for each in way for change in each.changes), default=[]
        )

    def _until_needed(self, findings: Findings) -> Span:
        """Up to the last missed date. If lateness counts, up to the last late finish."""
        plan, (first, last) = findings.plan, self._catalogue.whole_run
        done, due = findings.trace.done[plan.is_commitment], plan.plant.due[plan.is_commitment]
        ends = (done if findings.goal.counts_lateness else due)[(done > due) | (done == NEVER)]
        if len(ends) and ends.max() < NEVER:
            last = max(self.ground.moment(ends.max() - SECOND).date(), first)
        return first, last

    def _overtime(self, resource: Resource, slots: list[Slot], week: int, needed: Span) -> Iterator[Measure]:
        first, last = self._catalogue.days_of(week, week)
        return (
            self._catalogue.overtime(resource, slot, week, (first, min(last, needed[1]))) for slot in slots
        )

    def _allowed(self, measures: Iterable[Measure]) -> Package:
        return frozenset(each for each in measures if each.changes and self.ground.wishes.allows(each.lever))

    def _for_one(self, suspect: Suspect, findings: Findings, *, is_main: bool) -> Iterator[list[Measure]]:
        first_new, needed = partial(_first_new, taken=findings.taken), self._until_needed(findings)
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
                    for measure in first_new(self._overtime(resource, slots, week, needed))
                ]
        yield [
            each
            for week in weeks
            for each in first_new(self._overtime(resource, hours.mornings, week, needed))
        ]
        if not is_main and hours.shifts and self.ground.wishes.allows("overtime"):
            return
        yield first_new(catalogue.shift(resource, slot, needed) for slot in hours.shifts)
        if resource.kind == "conveyor":
            yield first_new(catalogue.faster(resource, turn) for turn in range(4))
            return
        turns = count() if resource.kind != "amhs" else range(self._free_slots(resource))
        yield first_new(catalogue.unit(resource, turn, needed) for turn in turns)
        if resource.kind == "machine" and span[0] <= span[1]:
            yield first_new(
                catalogue.outsourcing(resource, span, turn) for turn in range(int(1 / OUTSOURCED_SHARE))
            )

    def _free_slots(self, loop: Resource) -> int:
        ports = self.ground.plan.plant.tables["amhs_ports"]
        slots = ports.loc[ports["loop"] == loop.number, ["drop_slots", "pick_slots"]].sum().sum()
        return int(slots) - (loop.capacity or 0) - 1


def _first_new(candidates: Iterable[Measure], taken: Package) -> list[Measure]:
    """A shift may take the place of overtime, but no overtime that of other hours."""

    def is_new(measure: Measure) -> bool:
        in_the_way = (each for each in taken if measure.lever == "overtime" or each.lever == "shifts")
        is_taken = measure in taken or (measure.subject in subjects and measure.lever != "speed")
        return bool(measure.changes) and not is_taken and not any(map(measure.shares_hours_with, in_the_way))

    subjects = {each.subject for each in taken} - {""}
    return list(islice(filter(is_new, candidates), 1))
