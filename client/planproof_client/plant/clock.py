"""Simulated time: whole microseconds ("ticks") since the plan's start, so that ties are exact."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from planproof_schema.checks.cells import FIRST_DAY, LAST_DAY

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Moments = NDArray[np.datetime64]

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
NEVER = 2**60
"""Stands for a time that does not come. A few of them can be added up within 64 bits."""

_EARLIEST, _LATEST = np.datetime64(FIRST_DAY, "us"), np.datetime64(LAST_DAY, "us")


def to_ticks(minutes: Floats) -> Ints:
    """Durations, rounded down, so that rounding never pushes work over the end of a shift."""
    ticks = minutes * MINUTE * (1 + 4e-15)  # Lifts a whole number that floating point left just short.
    return np.minimum(ticks, NEVER).astype(np.int64)


def end_of_bare_day(moments: ArrayLike) -> Moments:
    """Deadlines: one at 00:00 means the end of that day."""
    exact = np.asarray(moments, "datetime64[us]")
    return np.where(exact == exact.astype("datetime64[D]"), exact + np.timedelta64(1, "D"), exact)


@dataclass(frozen=True)
class Clock:
    """Converts between ticks and the plant's wall clock.

    A wall time that a clock change repeats means its first occurrence; one that it skips means the
    moment of the change.
    """

    start: np.datetime64
    timezone: str | None = None

    @cached_property
    def end(self) -> int:
        """The tick at which simulated time runs out."""
        return int(self.ticks([_LATEST])[0])

    def ticks(self, wall: ArrayLike) -> Ints:
        """Blanks become `NEVER`."""
        moments = np.asarray(wall, "datetime64[us]")
        since_start = self._to_utc(np.clip(moments, _EARLIEST, _LATEST)) - self._utc_start
        return np.where(np.isnat(moments), NEVER, since_start.view(np.int64))

    def after_days(self, days: float) -> int:
        """The tick at which so many days have passed on the wall clock."""
        return int(self.ticks([self.start + np.timedelta64(round(days * DAY), "us")])[0])

    def deadlines(self, wall: ArrayLike) -> Ints:
        """One that ends as the plan starts has passed, even for an order with no work left."""
        ticks = self.ticks(end_of_bare_day(wall))
        return np.where(ticks == 0, -1, ticks)

    def wall(self, ticks: Ints) -> Moments:
        """To the nearest second. `NEVER` becomes blank."""
        known = ticks < NEVER
        rounded = (np.where(known, ticks, 0) + SECOND // 2) // SECOND * SECOND
        moments = self._utc_start + rounded.astype("timedelta64[us]")
        if self.timezone:
            moments = (
                pd.DatetimeIndex(moments, tz="UTC").tz_convert(self.timezone).tz_localize(None).to_numpy()
            )
        return np.where(known, moments, np.datetime64("NaT", "us"))

    @cached_property
    def _utc_start(self) -> Any:
        return self._to_utc(np.array([self.start], "datetime64[us]"))[0]

    def _to_utc(self, moments: Moments) -> Moments:
        if not self.timezone:
            return moments
        first = np.ones(len(moments), bool)
        local = pd.DatetimeIndex(moments).tz_localize(
            self.timezone, ambiguous=first, nonexistent="shift_forward"
        )
        return local.tz_convert(None).to_numpy("datetime64[us]")
