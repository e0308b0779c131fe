"""Finds the hours in a calendar's week in which overtime or a further shift could go."""

from typing import NamedTuple

import numpy as np

from planproof_client.plant.clock import DAY, HOUR, MINUTE, Flags
from planproof_client.plant.periods import Periods
from planproof_schema.errors import InputError
from planproof_schema.values import WEEKDAYS, read_time_of_day, read_weekdays, weekday_numbers

_MINUTES_A_DAY = DAY // MINUTE
_OVERTIME, _SHIFT = (hours * HOUR // MINUTE for hours in (2, 8))


class Slot(NamedTuple):
    days: str
    start: str
    end: str

    @classmethod
    def read(cls, days: str, start: str, end: str) -> "Slot":
        cells = []
        for read, text in ((read_weekdays, days), (read_time_of_day, start), (read_time_of_day, end)):
            try:
                cells.append(read(text))
            except ValueError as fault:
                raise InputError(f"{text!r} {fault}") from None
        return cls(*cells)

    @property
    def minutes(self) -> list[int]:
        """Of the week, from Monday 00:00."""
        start, end = (int(each[:2]) * 60 + int(each[3:5]) for each in (self.start, self.end))
        days = sorted(weekday_numbers(self.days))
        span = range(start, end if end > start else end + _MINUTES_A_DAY)
        return [(day * _MINUTES_A_DAY + minute) % (7 * _MINUTES_A_DAY) for day in days for minute in span]

    def __str__(self) -> str:
        return f"{self.days} {self.start} to {self.end}"


class FreeHours(NamedTuple):
    """Each list is in the order in which a plant would turn to its slots."""

    evenings: list[Slot]
    days_off: list[Slot]
    shifts: list[Slot]
    mornings: list[Slot]


def free_hours(week: Periods) -> FreeHours:
    minutes = np.arange(7 * _MINUTES_A_DAY) * MINUTE
    works = (week.count_at(minutes) + week.count_at(minutes + 7 * DAY) > 0).reshape(7, -1)
    closes, gap = _longest_gap(works.sum(axis=0) > 0)
    # A short day, such as a Friday, gets no evening that would stand alone.
    evenings = [day for day in range(7) if works.flat[day * _MINUTES_A_DAY + closes - 1]]
    opens = (closes + gap) % _MINUTES_A_DAY if gap else 6 * 60

    def after_work(length: int, most: int) -> list[Slot]:
        starts = range(closes, closes + min(gap, most * length), length)
        return [_slot(evenings, start, min(length, closes + gap - start)) for start in starts]

    def days_off(start: int) -> list[int]:
        span = np.arange(start, start + _SHIFT)
        return [day for day in range(7) if not works.take(day * _MINUTES_A_DAY + span, mode="wrap").any()]

    starts = [opens + turn * _SHIFT for turn in range(3)]
    opening_days = [day for day in range(7) if works[day, opens]]
    return FreeHours(
        evenings=after_work(_OVERTIME, 2),
        days_off=[_slot([day], start, _SHIFT) for start in starts[:2] for day in days_off(start)],
        shifts=after_work(_SHIFT, 2)
        + [_slot(days_off(start), start, _SHIFT) for start in starts if days_off(start)],
        mornings=[_slot(opening_days, opens - _OVERTIME, _OVERTIME)] if gap >= 3 * _OVERTIME else [],
    )


def _longest_gap(works: Flags) -> tuple[int, int]:
    """The minute at which the longest daily break begins, and its length."""
    worked = np.flatnonzero(works)
    gaps = np.diff(worked, append=worked[0] + _MINUTES_A_DAY) - 1
    return int(worked[gaps.argmax()] + 1) % _MINUTES_A_DAY, int(gaps.max())


def _slot(days: list[int], start: int, length: int) -> Slot:
    days = sorted((day + start // _MINUTES_A_DAY) % 7 for day in days)
    names = [WEEKDAYS[day][:3].title() for day in days]
    is_a_range = len(days) > 1 and days[-1] - days[0] == len(days) - 1
    times = (f"{each // 60 % 24:02}:{each % 60:02}" for each in (start, start + length))
    return Slot(f"{names[0]}-{names[-1]}" if is_a_range else ", ".join(names), *times)
