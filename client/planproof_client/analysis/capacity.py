"""The static capacity view, which assumes that nothing ever queues, beside what the simulation did."""

import numpy as np
import pandas as pd

from planproof_client.analysis.resource_results import available_until
from planproof_client.analysis.spans import mondays
from planproof_client.analysis.totals import minutes, total_by
from planproof_client.plant.clock import Floats, Ints
from planproof_client.plant.workload import loads
from planproof_client.shop import Trace


def week_edges(trace: Trace) -> Ints:
    """Mondays at 00:00, from the one at or before the plan's start to the one after all work."""
    _, planned = _planned_times(trace)
    return mondays(trace.plant.clock, max(trace.end, planned.max(initial=0)))


def capacity_results(trace: Trace, edges: Ints, busy_until: Floats) -> pd.DataFrame:
    plant, jobs = trace.plant, trace.plant.jobs
    at, planned = _planned_times(trace)
    week = np.zeros(len(jobs), np.int64)
    week[at] = np.searchsorted(edges, planned, side="right") - 1
    required = np.zeros((len(plant.resources), len(edges)))  # The last column is for beyond the last week.
    for its_jobs, holder, ticks in loads(jobs, plant.workload):
        np.add.at(required, (holder, week[its_jobs]), ticks)
    weeks = len(edges) - 1
    return pd.DataFrame(
        {
            "resource_number": plant.tables["resources"]["resource_number"].repeat(weeks).array,
            "week": np.tile(plant.clock.wall(edges[:-1]), len(plant.resources)),
            "required_minutes": minutes(required[:, :-1].ravel()).round(2),
            "available_minutes": minutes(np.diff(available_until(trace, edges.clip(0))).ravel()),
            "busy_minutes": minutes(np.diff(busy_until).ravel().clip(0)).round(2),
        }
    )


def _planned_times(trace: Trace) -> tuple[Ints, Ints]:
    """The primary jobs, and the middle of each when its order's work is spread from release to due time.

    Wait times take their part of that span first, and shrink alike if they do not fit into it.
    """
    jobs, orders = trace.plant.jobs, trace.plant.orders
    at = np.flatnonzero(jobs.is_primary)
    order, work = jobs.order[at], trace.plant.workload.work[at].astype(float)
    done = pd.Series(work).groupby(order).cumsum().to_numpy() - work / 2
    share = done / np.maximum(total_by(order, work, len(orders)), 1)[order]
    wait, end = jobs.wait_until_next[at].astype(float), trace.plant.clock.end
    waited = orders.wait_after_release[order] + pd.Series(wait).groupby(order).cumsum().to_numpy() - wait
    all_waits = orders.wait_after_release + total_by(order, wait, len(orders))
    until = np.where(orders.due < end, orders.due, np.minimum(orders.released + all_waits, end))
    allowed = np.maximum(until - orders.released, 0)
    for_waits = np.minimum(all_waits, allowed)
    since_release = (
        waited * (for_waits / np.maximum(all_waits, 1))[order] + share * (allowed - for_waits)[order]
    )
    return at, orders.released[order] + since_release.astype(np.int64)
