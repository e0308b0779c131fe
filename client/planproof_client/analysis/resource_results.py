"""The results by resource. They leave out the warm-up."""

import numpy as np
import pandas as pd

from planproof_client.analysis.causes import JobTimes
from planproof_client.analysis.rides import Rides
from planproof_client.analysis.totals import minutes, total_by
from planproof_client.analysis.usage import Usage
from planproof_client.plant.clock import HOUR, NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace


def available_until(trace: Trace, times: Ints) -> Floats:
    """By resource and time: its units' ticks on shift so far. NaN for a supplier."""
    rows = [
        (each.capacity or np.nan) * each.calendar.worked_at(times).astype(float)
        + sum(
            units * (each.calendar.worked_at(times.clip(since, until)) - float(each.calendar.worked(since)))
            for units, since, until in each.extra_units
        )
        for each in trace.plant.resources
    ]
    return np.array(rows).reshape(-1, len(times))


def measured_span(trace: Trace) -> Ints:
    return np.array([min(trace.plant.warm_up_end, trace.end), trace.end])


def resource_results(
    trace: Trace, times: JobTimes, rides: Rides, usage: Usage, hold_ups: pd.DataFrame, roots: "pd.Series[str]"
) -> pd.DataFrame:
    """`usage` must have been measured at `measured_span` first. `roots` are the commitments' root causes."""
    plant, jobs = trace.plant, trace.plant.jobs
    size = len(plant.resources)
    (available,) = np.diff(available_until(trace, measured_span(trace))).T
    busy = np.maximum(usage.busy_until[:, 1] - usage.busy_until[:, 0], 0)

    counted = np.flatnonzero((trace.arrived >= plant.warm_up_end) & (trace.arrived < NEVER))
    attended = counted[jobs.operator[counted] != NONE]
    ridden = rides.requested >= plant.warm_up_end
    holder = np.concatenate([jobs.resource[counted], jobs.operator[attended], rides.resource[ridden]])
    queue = np.concatenate(
        [times.by_cause["queue"][counted], times.operator_wait[attended], rides.delay[ridden]]
    )
    finished = np.concatenate([trace.finished[counted], trace.finished[attended], rides.delivered[ridden]])
    longest_queue = np.zeros(size, np.int64)
    np.maximum.at(longest_queue, holder, queue)
    held_at = hold_ups["resource"].to_numpy()
    return plant.tables["resources"][["resource_number", "resource_name"]].assign(
        capacity=np.array([each.capacity for each in plant.resources], dtype=float),
        operations=total_by(holder, finished < NEVER, size),
        busy_minutes=minutes(busy).round(4),
        down_minutes=minutes(total_by(jobs.resource[counted], usage.down_by_job[counted], size)),
        available_minutes=minutes(available),
        utilization=(busy / np.maximum(available, 1)).round(6),
        queue_minutes=minutes(total_by(holder, queue, size)),
        longest_queue_minutes=minutes(longest_queue),
        missed=lambda rows: rows["resource_number"].map(roots.value_counts()).fillna(0),
        delay_minutes=minutes(total_by(held_at, hold_ups["delay"].to_numpy(), size)),
        cost=(busy / HOUR * [each.cost_per_hour for each in plant.resources]).round(2),
    )
