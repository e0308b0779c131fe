"""Builds each resource's calendar from the shifts, the calendar exceptions and the public holidays."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import DAY, NEVER, Clock, Flags, Ints
from planproof_client.plant.countermeasures import dated_rows
from planproof_client.plant.periods import Periods
from planproof_client.plant.rotas import WEEK, Rota, rotas_by_calendar, week_of
from planproof_client.plant.working_days import WorkingDays, is_worked
from planproof_schema.checks.calendars import exception_ends, has_whole_last_day, is_in_whole_days
from planproof_schema.columns import Tables
from planproof_schema.public_holidays import public_holidays

_WEEKS_TO_AVERAGE = 24
"""Whole turns of a rota of two, three, four, six or eight weeks."""


@dataclass(frozen=True)
class Exceptions:
    """The exceptions of one scope. Where they contradict each other, closed wins."""

    working: Periods
    closed: Periods
    holidays: Periods
    """Those of `closed` that end with a whole day. They take the shifts that start in them."""
    stops: Periods
    """Those of `closed` that start or end at a time of day. They cut any shift."""


@dataclass(frozen=True)
class WorkingHours:
    clock: Clock
    rotas: tuple[Rota, ...] | None
    """None is round the clock."""
    region: str | None
    """Whose public holidays it keeps."""
    exceptions: tuple[Exceptions, ...]
    """From the widest scope to the narrowest, which has the last word."""

    def __call__(self, since: int, until: int) -> Periods:
        shifts = span = Periods.between(since, until)
        scopes = (*self._public_holidays(since, until), *self.exceptions)
        if self.rotas is not None:
            shifts = Periods.of_all(rota.shifts(self.clock, since, until) for rota in self.rotas)
            for scope in scopes:
                is_worked = scope.holidays.count_at(shifts.starts) == 0
                shifts = Periods(shifts.starts[is_worked], shifts.ends[is_worked])
        added = Periods.between(since, since)
        for scope in scopes:
            shifts = shifts.without(scope.closed if self.rotas is None else scope.stops)
            added = added.union(scope.working).without(scope.closed)
        return shifts.union(added).within(span)

    def _public_holidays(self, since: int, until: int) -> tuple[Exceptions, ...]:
        if not self.region:
            return ()
        first, last = pd.DatetimeIndex(
            self.clock.wall(np.array([since - 2 * DAY, min(until, self.clock.end)]))
        ).year
        days = np.array(
            [day for year in range(first, last + 1) for day in public_holidays(self.region, year)],
            "datetime64[D]",
        )
        closed, none = Periods(self.clock.ticks(days), self.clock.ticks(days + 1)), Periods.of_all([])
        return (Exceptions(working=none, closed=closed, holidays=closed, stops=none),)


class Calendars:
    """Hands out calendars. Resources with the same hours share one."""

    def __init__(self, tables: Tables, clock: Clock, region: str | None = None) -> None:
        """`region` is the setting `holidays`."""
        self._clock, self._region = clock, region
        self._rotas = rotas_by_calendar(tables["shifts"], clock)
        self.weeks = {
            name: Periods.of_all(each.week for each in ahead)
            for name in self._rotas
            if (ahead := self._rotas_ahead(name))
        }
        """By calendar: the shifts that it has in any week to come, on the wall clock, from Monday 00:00."""
        self._extra_shifts: dict[str | None, list[Rota]] = {}
        for row, since, until in dated_rows(tables["extra_shifts"], clock):
            self._extra_shifts.setdefault(row["resource_number"], []).append(
                Rota(week_of([row]), since, until)
            )
        self._exceptions = _exceptions_by_scope(tables["calendar_exceptions"], clock)
        self._joint: dict[tuple[Calendar, Calendar], Calendar] = {}
        self._made: dict[tuple[object, ...], Calendar] = {}

    def of(
        self,
        resource: str | None,
        calendar: str | None,
        *,
        in_plant: bool = True,
        regular: bool = False,
        unit: int = 1,
    ) -> Calendar:
        """`in_plant` is false for suppliers, loops and conveyors, which the plant's holidays do not stop.

        `regular` leaves the extra shifts out.
        """
        scopes = [
            "plant" if in_plant else None,
            f"calendar {calendar}" if calendar else None,
            f"resource {resource}",
        ]
        scopes = [scope for scope in scopes if scope in self._exceptions]
        extra = () if regular else tuple(self._extra_shifts.get(resource, ()))
        region = self._region if in_plant else None
        key = (calendar, resource if extra else None, region, unit, *scopes)
        if key not in self._made:
            manned = [each for each in self._rotas.get(calendar or "", ()) if each.units >= unit]
            rotas = None if calendar is None else (*manned, *extra)
            hours = WorkingHours(
                self._clock, rotas, region, tuple(self._exceptions[scope] for scope in scopes)
            )
            self._made[key] = made = Calendar(calendar or "", hours, self._clock.end)
            if unit > 1 and manned and (last := max(each.until for each in manned)) < NEVER:
                others = (each for each in self._rotas[calendar or ""] if 0 < each.units < unit)
                after = [each._replace(since=max(each.since, last)) for each in others]
                made.for_work = Calendar(made.name, replace(hours, rotas=(*manned, *extra, *after)), made.end)
        return self._made[key]

    def without_closures(self, calendar: Calendar) -> Calendar:
        """The bare shifts of a regular one. It is its own if no holiday or exception ever closes it."""
        hours = calendar.periods
        assert isinstance(hours, WorkingHours), "a calendar that is handed out here"
        if not hours.region and not any(len(each.closed.starts) for each in hours.exceptions):
            return calendar
        key = ("bare", calendar.name)
        if key not in self._made:
            self._made[key] = Calendar(
                calendar.name, replace(hours, region=None, exceptions=()), calendar.end
            )
        return self._made[key]

    def working_days(self, calendar: str) -> WorkingDays:
        """With the plant's holidays. Before and after the dates of its shifts, all days count."""
        hours, rotas = (
            self.of(None, calendar, regular=True),
            [each for each in self._rotas[calendar] if each.units],
        )
        since = min((each.since for each in rotas), default=NEVER)
        until = max((each.until for each in rotas), default=NEVER)

        def counts(days: Ints) -> Flags:
            ticks = self._clock.ticks(days.astype("datetime64[D]"))
            return is_worked(hours, self._clock, days) | (ticks + DAY <= since) | (ticks >= until)

        return WorkingDays(counts)

    @property
    def always(self) -> Calendar:
        return self.of(None, None, in_plant=False)

    def first_units(self, calendar: str | None, capacity: int) -> list[int]:
        """The numbers of the units from which on the hours are fewer, after the 1 of the first."""
        manned = {each.units for each in self._rotas.get(calendar or "", ())}
        return [1, *sorted(units + 1 for units in manned if 0 < units < capacity)]

    def regular_week(self, calendar: str) -> tuple[float, int]:
        """The share of a week that its shifts cover, and its longest break. Exceptions do not count."""
        if calendar not in self.weeks:
            return 1.0, 0
        starts, ends = (
            np.concatenate([edges + turn * WEEK for turn in range(4)]) for edges in self.weeks[calendar]
        )
        breaks = Periods.between(WEEK, 3 * WEEK).without(Periods(starts, ends))
        lengths = breaks.ends - breaks.starts
        return self._mean_share(calendar) or 1 - int(lengths.sum()) / (2 * WEEK), int(lengths.max(initial=0))

    def joint(self, machine: Calendar, operator: Calendar) -> Calendar:
        """The time when both are on shift."""
        if (machine, operator) not in self._joint:
            self._joint[machine, operator] = both = machine.combined(operator, Periods.within)
            both.for_work = self.joint(machine.for_work, operator.for_work)
        return self._joint[machine, operator]

    def _rotas_ahead(self, calendar: str) -> list[Rota]:
        return [each for each in self._rotas[calendar] if each.until > 0 and each.units]

    def _mean_share(self, calendar: str) -> float | None:
        """Over the first weeks in which it holds, for a calendar whose weeks differ."""
        rotas = self._rotas_ahead(calendar)
        if all(each.is_weekly for each in rotas):
            return None
        since = max(min(each.since for each in rotas), 0)
        until = min(max(each.until for each in rotas), since + _WEEKS_TO_AVERAGE * WEEK)
        starts, ends = WorkingHours(self._clock, tuple(rotas), None, ())(since, until)
        return int((ends - starts).sum()) / max(until - since, WEEK)


def _exceptions_by_scope(rows: pd.DataFrame, clock: Clock) -> dict[object, Exceptions]:
    if rows.empty:
        return {}
    scopes = ("resource " + rows["resource_number"]).fillna("calendar " + rows["calendar"]).fillna("plant")
    starts, ends = clock.ticks(rows["start"]), clock.ticks(exception_ends(rows))
    working = (rows["working"] == "yes").to_numpy()
    is_holiday = ~working & has_whole_last_day(rows).to_numpy()
    is_stop = ~working & ~is_in_whole_days(rows).to_numpy()
    by_scope: dict[object, Exceptions] = {}
    for scope, at in scopes.groupby(scopes).indices.items():
        picks = (each[at] for each in (working, ~working, is_holiday, is_stop))
        by_scope[scope] = Exceptions(*(Periods(starts[at][pick], ends[at][pick]) for pick in picks))
    return by_scope
