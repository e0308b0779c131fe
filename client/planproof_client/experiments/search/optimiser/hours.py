"""Calendars for compiled code. The calendar `NONE` works round the clock."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planproof_client.experiments.search.optimiser.compiling import inner
from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import NEVER, Ints
from planproof_client.plant.lookup import NONE

FAR = NEVER // 4
"""Later than any date. Work that its calendar has no room for is done from then on."""


class Hours(NamedTuple):
    """The periods of all calendars in a row. Each has one that ends at 0, and one that starts at `FAR`."""

    first: Ints
    """By calendar, and one more: its first period."""
    start: Ints
    end: Ints
    through: Ints
    """The working time from 0 to the period's end."""


def hours_of(calendars: Sequence[Calendar], horizon: int) -> Hours:
    columns = [_periods(each, horizon) for each in calendars]
    first = np.cumsum([0, *(each.shape[1] for each in columns)])
    return Hours(first, *np.ascontiguousarray(np.hstack([np.zeros((3, 0), np.int64), *columns])))


def _periods(calendar: Calendar, horizon: int) -> Ints:
    starts, ends = calendar.periods(0, min(horizon, calendar.end))
    starts, ends = np.r_[-4 * NEVER, starts, FAR], np.r_[0, ends, 2 * NEVER]
    return np.array([starts, ends, np.r_[0, np.cumsum((ends - starts)[1:])]], np.int64)


@inner
def first_above(values: Ints, low: int, high: int, value: int) -> int:
    """Within a sorted range. `high` if there is none."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] > value:
            high = middle
        else:
            low = middle + 1
    return low


@inner
def opening(hours: Hours, calendar: int, time: int) -> tuple[int, int]:
    """The first moment on shift from then on, and its period."""
    if calendar == NONE:
        return time, calendar
    period = first_above(hours.end, hours.first[calendar], hours.first[calendar + 1] - 1, time)
    return max(time, hours.start[period]), period


@inner
def finish(hours: Hours, calendar: int, period: int, start: int, work: int) -> int:
    """For a start on shift, in that period."""
    if calendar == NONE or start + work <= hours.end[period]:
        return start + work
    target = hours.through[period] - (hours.end[period] - start) + work
    period = first_above(hours.through, period, hours.first[calendar + 1] - 1, target - 1)
    return hours.end[period] - (hours.through[period] - target)


@inner
def latest_start(hours: Hours, calendar: int, end: int, work: int) -> int:
    if calendar == NONE or end >= FAR:
        return end - work
    on_shift, period = opening(hours, calendar, end)
    target = hours.through[period] - (hours.end[period] - on_shift) - work
    period = first_above(hours.through, hours.first[calendar], period, target)
    return min(end, hours.end[period] - (hours.through[period] - target))
