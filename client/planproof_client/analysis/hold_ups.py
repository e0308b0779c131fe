"""Where each order lost time behind other work. Chains, bottlenecks and reasons are all read from this."""

import numpy as np
import pandas as pd

from planproof_client.analysis.causes import JobTimes
from planproof_client.analysis.rides import Rides
from planproof_client.plant.clock import NEVER
from planproof_client.shop import Trace


def find_hold_ups(trace: Trace, times: JobTimes, rides: Rides) -> pd.DataFrame:
    """A row for each job and resource that held it up: order, resource, since, ticks and stuck.

    `stuck` says that the order never left the resource.
    """
    jobs = trace.plant.jobs
    # A wait is shared between the machine and the operator as its time on shift was.
    on_shift = times.by_cause["queue"] + times.operator_wait
    for_operator = (times.held_up * (times.operator_wait / np.maximum(on_shift, 1))).astype(np.int64)
    stuck = (trace.arrived < NEVER) & (trace.finished == NEVER)
    at_machines = {"resource": jobs.resource, "ticks": times.held_up - for_operator, "stuck": stuck}
    at_operators = {"resource": jobs.operator, "ticks": for_operator, "stuck": False}
    on_the_way = {"resource": rides.resource, "ticks": rides.delay, "stuck": rides.delivered == NEVER}
    parts = [
        pd.DataFrame({"order": jobs.order, "since": trace.arrived, **part})
        for part in (at_machines, at_operators)
    ]
    parts.append(pd.DataFrame({"order": jobs.order[rides.job], "since": rides.requested, **on_the_way}))
    return pd.concat((part[(part["ticks"] > 0) | part["stuck"]] for part in parts), ignore_index=True)


def longest_by_order(hold_ups: pd.DataFrame) -> pd.DataFrame:
    """By order that has any: the resource at which it lost most, and the ticks."""
    rows = hold_ups.groupby(["order", "resource"], as_index=False)[["ticks"]].sum()
    return rows.sort_values("ticks", ascending=False, kind="stable").drop_duplicates("order")
