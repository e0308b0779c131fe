"""Time that is counted in a calendar's working days. Moments are seconds on the wall clock."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import SECOND, Clock, Flags, Ints
from planproof_schema.checks.cells import FIRST_DAY, LAST_DAY

DAY_SECONDS = 86_400

_BLOCK = 512
_FIRST, _END = (int(np.datetime64(each, "D").astype(np.int64)) for each in (FIRST_DAY, LAST_DAY))


def is_worked(calendar: Calendar, clock: Clock, days: Ints) -> Flags:
    """Of rising days since 1970. The morning end of a night shift belongs to the day before."""
    span = clock.ticks(np.array([days[0] - 1, days[-1] + 2]).astype("datetime64[D]"))
    opens, closes = (clock.wall(edges) for edges in calendar.periods(*span.tolist()))
    from_day = opens.astype("datetime64[D]").view(np.int64)
    to_day = (closes - np.timedelta64(12 * 3600 + 1, "s")).astype("datetime64[D]").view(np.int64)
    begun = np.searchsorted(from_day, days, side="right")
    return begun > np.searchsorted(np.maximum(to_day, from_day), days)


def shifted(clock: Clock, time: int, span: int, move: Callable[[int, int], int]) -> int:
    """`WorkingDays.after` or `before`, in ticks."""
    moment = int(clock.wall(np.array([time])).astype("datetime64[s]").view(np.int64)[0])
    return int(clock.ticks(np.array([move(moment, -(-span // SECOND))]).astype("datetime64[s]"))[0])


class WorkingDays:
    """Some of the days since 1970, laid out as far as questions reach. Outside simulated time, all count."""

    def __init__(self, counts: Callable[[Ints], Flags]) -> None:
        @cache
        def block(number: int) -> list[int]:
            days = np.arange(number * _BLOCK, (number + 1) * _BLOCK)
            kept = (days < _FIRST) | (days >= _END)
            if not kept.all():
                kept[~kept] = counts(days[~kept])
            return list(days[kept].tolist())

        self._block = block

    def holds(self, days: Ints) -> Flags:
        numbers = range(int(days[0]) // _BLOCK, int(days[-1]) // _BLOCK + 1)
        return np.isin(days, [day for number in numbers for day in self._block(number)])

    def count(self, first: int, end: int) -> int:
        blocks = map(self._block, range(first // _BLOCK, end // _BLOCK + 1))
        return sum(bisect_left(days, end) - bisect_left(days, first) for days in blocks)

    def nth(self, day: int, turn: int) -> int:
        """0 is the first from this day on, and −1 the last before it."""
        number = day // _BLOCK
        turn += bisect_left(self._block(number), day)
        while turn < 0:
            number -= 1
            turn += len(self._block(number))
        while turn >= len(self._block(number)):
            turn -= len(self._block(number))
            number += 1
        return self._block(number)[turn]

    def after(self, moment: int, span: int) -> int:
        """Two days after Thursday is Monday, and two days after Saturday is Wednesday."""
        day, time = divmod(moment, DAY_SECONDS)
        turn, time = divmod(time * self.count(day, day + 1) + span, DAY_SECONDS)
        return self.nth(day, turn) * DAY_SECONDS + time if span else moment

    def before(self, moment: int, span: int) -> int:
        """The last moment from which `after` does not lead beyond this one."""
        day, time = divmod(moment, DAY_SECONDS)
        turn, time = divmod((time if self.count(day, day + 1) else -1) - span, DAY_SECONDS)
        return self.nth(day, turn) * DAY_SECONDS + time if span else moment

    def between(self, first: int, last: int) -> int:
        """The seconds of these days from one moment to another."""
        (since, head), (until, tail) = divmod(first, DAY_SECONDS), divmod(last, DAY_SECONDS)
        ends = tail * self.count(until, until + 1) - head * self.count(since, since + 1)
        return self.count(since, until) * DAY_SECONDS + ends


@dataclass(frozen=True)
class Closures:
    """Stretches a span of calendar days until it holds the working days that holidays have taken from it."""

    days: Sequence[tuple[WorkingDays, WorkingDays]]
    """For each calendar: the days of its shifts, and those of them that are left."""

    LONGEST = 1_000 * DAY_SECONDS
    """A closure of more than this is for good, and no earlier start would get round it."""

    def after(self, moment: int, span: int) -> int:
        plain = moment + span
        first, end = moment // DAY_SECONDS, plain // DAY_SECONDS
        days = [left.nth(first, wanted - 1) + 1 for left, wanted in self._lacking(first, end)]
        stretched = max([plain, *(day * DAY_SECONDS for day in days)])
        return stretched if stretched - plain <= self.LONGEST else plain

    def before(self, moment: int, span: int) -> int:
        plain = moment - span
        first, end = plain // DAY_SECONDS, moment // DAY_SECONDS
        days = [left.nth(end, -wanted) for left, wanted in self._lacking(first, end)]
        stretched = min([plain, *(day * DAY_SECONDS for day in days)])
        return stretched if plain - stretched <= self.LONGEST else plain

    def _lacking(self, first: int, end: int) -> list[tuple[WorkingDays, int]]:
        if (end - first) * DAY_SECONDS > self.LONGEST:
            return []
        counts = ((left, usual.count(first, end)) for usual, left in self.days)
        return [(left, wanted) for left, wanted in counts if left.count(first, end) < wanted]
