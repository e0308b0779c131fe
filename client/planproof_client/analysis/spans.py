"""The periods by which a run is shown."""

import numpy as np

from planproof_client.plant.clock import DAY, Clock, Ints
from planproof_client.shop import Trace

_LONGEST_RUN_BY_DAY = 28 * DAY
_MOST_WEEKS = 520


def mondays(clock: Clock, until: int) -> Ints:
    """At 00:00, from the one at or before the plan's start to the one after this time."""
    (last,) = clock.wall(np.array([until]))
    monday = np.busday_offset(clock.start.astype("datetime64[D]"), 0, "backward", weekmask="Mon")
    weeks = min((last - monday) // np.timedelta64(7, "D") + 1, _MOST_WEEKS)
    return clock.ticks(monday + np.arange(weeks + 1) * np.timedelta64(7, "D"))


def period_edges(trace: Trace, weeks: Ints) -> Ints:
    """The weeks, or the days of a short run."""
    if trace.end > _LONGEST_RUN_BY_DAY:
        return weeks
    clock = trace.plant.clock
    return clock.ticks(clock.start.astype("datetime64[D]") + np.arange(30))
