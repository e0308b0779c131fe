"""The waits at each resource as the reasons count them: on the clock, and put down to what was lacking."""

import numpy as np
import pandas as pd

from planproof_client.analysis.causes import JobTimes
from planproof_client.analysis.hold_ups import on_the_clock
from planproof_client.analysis.obstacles import KINDS, OPERATOR, QUEUE, TOOL
from planproof_client.analysis.rides import Rides
from planproof_client.analysis.totals import total_by
from planproof_client.plant.clock import NEVER, Floats, Ints
from planproof_client.shop import Trace

RIDE = "ride"


def waits_at(
    trace: Trace, times: JobTimes, rides: Rides, hold_ups: pd.DataFrame, visits: Ints
) -> tuple[Floats, Ints]:
    """By resource: the ticks of a mean visit, and the most that one order lost there in all its visits.

    `visits` are those after the warm-up. The longest knows no warm-up, since a reason can name any order.
    """
    plant, jobs, size = trace.plant, trace.plant.jobs, len(trace.plant.resources)
    rest, reached = times.held_up.copy(), np.flatnonzero(trace.arrived < NEVER)
    parts, visits = [(rides.resource, rides.delay, rides.requested)], visits.copy()
    for kind, resource, at, ticks in on_the_clock(times):
        is_elsewhere = (jobs.resource[at] != resource) & (ticks > 0)
        at, ticks = at[is_elsewhere], ticks[is_elsewhere]
        rest[at] -= ticks
        parts.append((np.full(len(at), resource), ticks, trace.arrived[at]))
        if kind not in (OPERATOR, TOOL):  # It was held up by a full resource further on.
            visits[resource] += (trace.arrived[at] >= plant.warm_up_end).sum()
    parts.append((jobs.resource[reached], rest[reached], trace.arrived[reached]))
    holder, waited, since = np.concatenate(parts, axis=1)
    mean = total_by(holder, waited * (since >= plant.warm_up_end), size) / np.maximum(visits, 1)

    longest = np.zeros(size, np.int64)
    np.maximum.at(longest, holder, waited)  # An order's hold-ups leave out its quicker branches.
    by_order = hold_ups["ticks"].groupby(hold_ups["order"] * size + hold_ups["resource"], sort=False).sum()
    np.maximum.at(longest, by_order.index.to_numpy(np.int64) % max(size, 1), by_order.to_numpy(np.int64))
    return mean, longest


def main_hold_ups(trace: Trace, rides: Rides, hold_ups: pd.DataFrame) -> "pd.Series[str]":
    """By resource: the kind of wait to which most of its delay goes back."""
    delay = np.zeros((len(trace.plant.resources), len(KINDS)))
    resource, kind = (hold_ups[name].to_numpy(np.int64) for name in ("resource", "kind"))
    # Whoever waits for an operator or a tool stands in its queue.
    np.add.at(delay, (resource, np.where(np.isin(kind, (OPERATOR, TOOL)), QUEUE, kind)), hold_ups["delay"])
    words = np.array(KINDS, object)[delay.argmax(axis=1)]
    words[rides.resource] = RIDE
    return pd.Series(words, dtype="str").where(delay.sum(axis=1) > 0)
