"""The measures that buy capacity, each with its changes and its cost."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from planproof_client.analysis.totals import in_words
from planproof_client.experiments.search.costs import Costs
from planproof_client.experiments.search.diagnosis import first_monday
from planproof_client.experiments.search.free_hours import FreeHours, Slot, free_hours
from planproof_client.experiments.search.measure import Measure, Span, dates_of
from planproof_client.plant import Plant
from planproof_client.plant.clock import DAY, HOUR, NEVER, Ints
from planproof_client.plant.countermeasures import outsourced
from planproof_client.plant.lookup import NONE
from planproof_client.plant.resources import Resource
from planproof_client.plant.working_hours import Calendars
from planproof_client.scenarios import Change
from planproof_schema.tables.countermeasures import EXTRA_SHIFTS, OUTSOURCING

OUTSOURCED_SHARE = 0.25


class Catalogue:
    """Makes them for one plant. Those for the whole run are paid for up to `last_day`, and end then."""

    def __init__(
        self, plant: Plant, last_day: np.datetime64, costs: Costs, first_day: np.datetime64 | None = None
    ) -> None:
        self.plant, self._costs = plant, costs
        self.resources = {each.number: each for each in plant.resources}
        self._monday, first, last = (
            pd.Timestamp(each).date()
            for each in (first_monday(plant.clock), first_day or plant.clock.start, last_day)
        )
        self.whole_run = first, last

    def free_hours(self, resource: Resource) -> FreeHours:
        week = self.plant.calendars.weeks.get(resource.calendar.name)
        return FreeHours([], [], [], []) if week is None else free_hours(week)

    def overtime(self, resource: Resource, slot: Slot, week: int, span: Span | None = None) -> Measure:
        span, evenings = span or self.days_of(week, week), self.free_hours(resource).evenings
        words = f"Overtime at {resource.label}, "
        return _dated(
            Measure("overtime", f"{words}{slot}", week),
            span,
            partial(self.overtime, resource, slot, week),
            changes=self._hours(resource, slot, span, self._costs.overtime_factor),
            hours=frozenset((resource.number, minute) for minute in slot.minutes),
            follows=_subject(f"{words}{evenings[0]}", week) if slot in evenings[1:] else "",
        )

    def shift(self, resource: Resource, slot: Slot, span: Span | None = None) -> Measure:
        span = span or self.whole_run
        return _dated(
            Measure("shifts", f"A shift at {resource.label}, {slot}"),
            span,
            partial(self.shift, resource, slot),
            changes=self._hours(resource, slot, span, self._costs.shift_factor),
            hours=frozenset((resource.number, minute) for minute in slot.minutes),
        )

    def unit(self, resource: Resource, turn: int, span: Span | None = None) -> Measure:
        what = {"amhs": "vehicle", "operator": "person"}.get(resource.kind, "unit")
        measure = Measure("units", f"One more {what} at {resource.label}", amount=turn)
        entries: dict[str, Any] = {"resource": resource.number, "units": 1}
        cost, span = self._costs.unit_fixed * (resource.kind != "operator"), span or self.whole_run
        if resource.kind == "amhs":
            return replace(measure, changes=(Change("add_units", entries | {"cost": round(cost)}),))
        calendar = (
            resource.tiers[-1].calendar if resource.tiers[1:] else self.plant.useful_hours[resource.index]
        )
        hours = np.diff(calendar.worked_at(self._ticks(span)))[0] / HOUR
        cost += hours * self._costs.rate(resource) * self._costs.unit_factor
        change = Change("add_units", entries | dates_of(*span) | {"cost": round(cost)})
        return _dated(measure, span, partial(self.unit, resource, turn), changes=(change,))

    def outsourcing(
        self, resource: Resource, span: Span, turn: int, share: float = OUTSOURCED_SHARE
    ) -> Measure:
        """For the orders that are released on these days."""
        terms = {"share": share, "lead_time_days": self._costs.outsourcing_days}
        row = {"resource_number": resource.number, "supplier": resource.number, **terms, **_validity(span)}
        hours = self._hours_sent([row] * (turn + 1)) - self._hours_sent([row] * turn)
        cost = round(hours * self._costs.rate(resource) * self._costs.outsourcing_factor)
        change = Change("outsource", {"resource": resource.number, **terms, **dates_of(*span), "cost": cost})
        return _dated(
            Measure("outsourcing", f"Outsource {share:.0%} of {resource.label}", amount=turn),
            span,
            partial(self.outsourcing, resource, turn=turn, share=share),
            changes=(change,) if hours else (),
        )

    def express(self, supplier: Resource, span: Span, days: float = 0) -> Measure:
        """The orders that are released on these days come back in `days`, or else in half their median."""
        jobs, (since, until) = self.plant.jobs, self._ticks(span)
        released = self.plant.orders.released[jobs.order]
        is_chosen = (
            (jobs.resource == supplier.index) & ~jobs.is_running & (since <= released) & (released < until)
        )
        times = zip(released[is_chosen].tolist(), self.plant.workload.work[is_chosen].tolist(), strict=True)
        away = np.array([supplier.calendar.finish(start, work) - start for start, work in times])
        if not (away := away[away < NEVER // 2]).any():
            return Measure("speed", "")
        days = days or round(float(np.median(away)) / 2 / DAY, 2)
        saved = (away - days * DAY).clip(0).sum() / HOUR
        terms = {"share": 1, "lead_time_days": days, **dates_of(*span)}
        cost = round(saved * self._costs.rate(supplier) * self._costs.express_factor)
        words = f"Ask {supplier.label} to take at most {in_words(days * DAY)}, for the orders of"
        change = Change("outsource", {"resource": supplier.number, **terms, "cost": cost})
        measure = _dated(
            Measure("speed", words), span, partial(self.express, supplier, days=days), changes=(change,)
        )
        return replace(measure, subject=f"express {supplier.number}")

    def faster(self, conveyor: Resource, turn: int) -> Measure:
        entries = {"conveyor": conveyor.number, "factor": 1.25, "cost": self._costs.conveyor_fixed}
        words = f"Make {conveyor.label} a quarter faster"
        return Measure("speed", words, amount=turn, changes=(Change("speed_up", entries),))

    def _hours(self, resource: Resource, slot: Slot, span: Span, factor: float) -> tuple[Change, ...]:
        """Its operators stay too, and are paid for as many people as it has units."""
        jobs, changes = self.plant.jobs, []
        operators = np.setdiff1d(jobs.operator[jobs.resource == resource.index], [NONE])
        for each in (resource, *(self.plant.resources[at] for at in operators)):
            if hours := self.hours_gained(each, slot, span):
                people = min(each.capacity or 1, resource.capacity or 1)
                cost = round(hours * people * self._costs.rate(each) * factor)
                entries = {"resource": each.number, **slot._asdict(), **dates_of(*span), "cost": cost}
                changes.append(Change("add_shift", entries))
        return tuple(changes)

    def _hours_sent(self, rows: list[dict[str, Any]]) -> float:
        plant, jobs = self.plant, self.plant.jobs
        may_go = jobs.is_primary & ~jobs.is_running
        tables = {**plant.tables, "outsourcing": OUTSOURCING.complete(pd.DataFrame(rows))}
        supplier, _ = outsourced(
            jobs.resource[may_go], plant.orders.released[jobs.order[may_go]], tables, plant.clock
        )
        return float(plant.workload.work[may_go][supplier != NONE].sum() / HOUR)

    def hours_gained(self, resource: Resource, slot: Slot, span: Span) -> float:
        if span[0] > span[1]:  # The week is frozen, or too late.
            return 0
        row = {"resource_number": resource.number, **slot._asdict(), **_validity(span)}
        tables = {**self.plant.tables, "extra_shifts": EXTRA_SHIFTS.complete(pd.DataFrame([row]))}
        longer = Calendars(tables, self.plant.clock, self.plant.settings.holidays).of(
            resource.number, resource.calendar.name or None, in_plant=resource.kind != "amhs"
        )
        since, until = self._ticks((span[0], span[1] + timedelta(1))).tolist()
        starts, ends = longer.periods(since, until).without(resource.calendar.periods(since, until))
        return float((ends - starts).sum() / HOUR)

    def weeks_of(self, ticks: Ints) -> list[int]:
        days = self.plant.clock.wall(ticks).astype("datetime64[D]") - np.datetime64(self._monday)
        return list(np.unique(days.astype(np.int64) // 7).tolist())

    def days_of(self, first: int, last: int) -> Span:
        """Those of these weeks, from the first day on."""
        return max(self._monday + timedelta(weeks=first), self.whole_run[0]), self._monday + timedelta(
            6, weeks=last
        )

    def _ticks(self, span: Span) -> Ints:
        return self.plant.clock.ticks(np.array([span[0], span[1] + timedelta(1)], "datetime64[D]")).clip(0)


def line_in_words(line: list[Measure]) -> str:
    """Of measures with the same words. Spans that meet go together."""
    spans: list[tuple[date, ...]] = []
    for span in sorted({each.span for each in line if each.span}):
        if spans and line[0].lever == "overtime" and spans[-1][1] + timedelta(1) == span[0]:
            span = (spans.pop()[0], span[1])
        spans.append(span)
    days = " and ".join(" to ".join(f"{day.day} {day:%b}" for day in dict.fromkeys(span)) for span in spans)
    times = f" ({len(line)} times)" * (line[0].lever != "overtime" and len(line) > 1)
    joint = " " if line[0].lever == "speed" else ", "
    return f"{line[0].words}{times}{(joint + days) * bool(days)}"


def _dated(measure: Measure, span: Span, on_days: Callable[[Span], Measure], **more: Any) -> Measure:
    subject = _subject(measure.words, measure.item, measure.amount)
    return replace(measure, span=span, on_days=on_days, subject=subject, **more)


def _subject(words: str, item: int, turn: int = 0) -> str:
    return f"{words} {item} {turn}"


def _validity(span: Span) -> dict[str, date]:
    return {"valid_from": span[0], "valid_to": span[1]}
