"""Lead times, as given or as estimated from the route. Moments are seconds on the wall clock."""

import math
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from planproof_client.plant import Plant
from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import DAY, MINUTE, Flags, Ints, Moments
from planproof_client.plant.lookup import groups, positions
from planproof_client.plant.routes import batch_sizes, timed
from planproof_client.plant.working_days import DAY_SECONDS, Closures, WorkingDays, is_worked
from planproof_schema.tables.plant import KINDS_WITH_HOURS, TIMES


@dataclass(frozen=True, slots=True)
class LeadTime:
    """In days."""

    fixed: float
    for_each_item: float = 0
    is_estimate: bool = False
    days_off: WorkingDays | Closures | None = None
    """Knows which days do not count."""

    def start(self, lot: float, stop: int) -> int:
        """00:00 of the last day from which this lot is there by then."""
        span = self._span(lot)
        return (
            (self.days_off.before(stop, span) if self.days_off else stop - span) // DAY_SECONDS * DAY_SECONDS
        )

    def arrival(self, lot: float, start: int) -> int:
        span = self._span(lot)
        return self.days_off.after(start, span) if self.days_off else start + span

    def _span(self, lot: float) -> int:
        days = math.ceil(self.fixed + lot * self.for_each_item - 1e-9) if self.is_estimate else self.fixed
        return math.ceil(min(days, 1e6) * DAY_SECONDS)


def arrivals(plant: Plant, articles: "pd.Series[str]", ordered: ArrayLike) -> Moments:
    """When purchases that are ordered at these moments, or all at one, come by their articles' lead times."""
    days = (
        plant.tables["articles"]["lead_time_days"].fillna(0).to_numpy()[positions(articles, plant.articles)]
    )
    starts = np.broadcast_to(np.asarray(ordered, "datetime64[s]").view(np.int64), len(days))
    moments = [
        LeadTime(own, days_off=plant.lead_days).arrival(0, start)
        for own, start in zip(days.tolist(), starts.tolist(), strict=True)
    ]
    return np.array(moments, "datetime64[s]").astype("datetime64[us]")


def lead_times(plant: Plant, routes: pd.DataFrame, article_of: Ints) -> list[LeadTime]:
    """By version of a route, which each row names in the column `version`.

    An estimate is the route's work, stretched to calendar time by the share of the week that each
    resource works, plus its wait times and the whole days of the longest weekly break on the way. It
    knows no queues or rework: those are for the simulation to find. Parallel and sampled
    operations count in full.
    """
    resources, size = plant.tables["resources"], len(article_of)
    rows = timed(routes, resources)
    weeks = {
        name: plant.calendars.regular_week(name) for name in {each.calendar.name for each in plant.resources}
    }
    share, longest_break = np.array([*(weeks[each.calendar.name] for each in plant.resources), (1, 0)]).T
    resource = rows["resource"].to_numpy()
    operator = positions(rows["operator"], pd.Index(resources["resource_number"]))  # A blank picks (1, 0).
    efficiency = np.append(resources["efficiency"], 1)
    attended = np.minimum(share[resource], share[operator])
    running = np.where(rows["attendance"] == 0, share[resource], attended)
    pace = np.array([attended, running, running, running]) * efficiency[resource] * efficiency[operator]
    setup, load, cycle, unload = rows[TIMES].fillna(0).to_numpy().T * MINUTE / DAY / pace
    parts = np.minimum(
        rows["split"].fillna(1).to_numpy(float), resources["capacity"].to_numpy(float)[resource]
    ).clip(1)
    batch = batch_sizes(rows["batch_size"].to_numpy(), resource, resources)

    version = rows["version"].to_numpy()
    for_batch = rows["batch_wait"].where(rows["batch_minimum"] > 0).fillna(0)
    wait = (rows["wait_time"].fillna(0) + for_batch).to_numpy() * MINUTE / DAY
    fixed = np.bincount(version, setup + wait + np.where(batch > 0, cycle, 0), size)
    for_each_item = np.bincount(
        version, (load + unload + cycle / np.where(batch > 0, batch, 1)) / parts, size
    )
    weekend = np.zeros(size)
    np.maximum.at(weekend, version, np.maximum(longest_break[resource], longest_break[operator]) // DAY)
    given = plant.tables["articles"]["lead_time_days"].to_numpy()[article_of]
    is_estimated = np.tile(np.isnan(given)[version], 2)
    closures = _closures(
        plant, np.tile(version, 2)[is_estimated], np.append(resource, operator)[is_estimated]
    )
    return [
        LeadTime(once, each, True, closures.get(at))
        if math.isnan(days)
        else LeadTime(days, days_off=plant.lead_days)
        for at, (days, once, each) in enumerate(
            zip(given.tolist(), (fixed + weekend).tolist(), for_each_item.tolist(), strict=True)
        )
    ]


def _closures(plant: Plant, version: Ints, resource: Ints) -> dict[int, Closures]:
    """By version that has any, from the resources that each uses. A day is lost if one of them loses it.

    Extra shifts do not count, since a countermeasure must not move the break-down.
    """
    calendars, clock = plant.calendars, plant.clock
    regular = [
        calendars.of(
            each.number, each.calendar.name or None, in_plant=each.kind in KINDS_WITH_HOURS, regular=True
        )
        for each in plant.resources
    ]
    bare = {each: calendars.without_closures(each) for each in regular}
    if all(own is shifts for own, shifts in bare.items()):
        return {}
    days_of = {each: WorkingDays(partial(is_worked, each, clock)) for each in {*bare, *bare.values()}}

    def are_left(shifts: Calendar, used: frozenset[Calendar], days: Ints) -> Flags:
        left = days_of[shifts].holds(days)
        for each in used:
            left &= days_of[each].holds(days) | ~days_of[bare[each]].holds(days)
        return left

    @cache
    def of(used: frozenset[Calendar]) -> Closures:
        shifts = {bare[each] for each in used}
        return Closures([(days_of[each], WorkingDays(partial(are_left, each, used))) for each in shifts])

    version, resource = version[resource >= 0], resource[resource >= 0]
    used = {key: frozenset(regular[each] for each in resource[at].tolist()) for key, at in groups(version)}
    return {key: of(own) for key, own in used.items() if any(bare[each] is not each for each in own)}
