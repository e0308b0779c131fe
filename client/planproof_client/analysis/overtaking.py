"""The paper's sign of poor synchronisation: early orders that took capacity while late ones waited."""

import numpy as np
import pandas as pd

from planproof_client.analysis.causes import JobTimes
from planproof_client.analysis.chains import Chains
from planproof_client.analysis.totals import by_number, minutes
from planproof_client.plant.clock import NEVER
from planproof_client.plant.lookup import groups
from planproof_client.shop import Trace


def overtaking_results(trace: Trace, times: JobTimes, chains: Chains) -> pd.DataFrame:
    """An order counts as early if it could have let the waiting one go first and still be on time."""
    plant, jobs, orders = trace.plant, trace.plant.jobs, trace.plant.orders
    is_needed = chains.carries_lateness[jobs.order]
    is_done = trace.finished < NEVER
    waits = is_needed & is_done & (times.held_up > 0) & (trace.arrived >= chains.since[jobs.order])
    slack = (orders.due - trace.order_finished)[jobs.order]
    is_early = ~is_needed & is_done & (slack > 0) & (times.by_cause["processing"] > 0)
    involved = np.flatnonzero(waits | is_early)
    pairs = [np.zeros((2, 0), np.int64)]
    for _, at in groups(jobs.resource[involved]):
        late, early = involved[at][waits[involved[at]]], involved[at][is_early[involved[at]]]
        if not len(late):
            continue
        late = late[np.argsort(trace.arrived[late], kind="stable")]
        # Of those that have come so far, the one that waits until last.
        until = np.maximum.accumulate(trace.started[late])
        last = np.maximum.accumulate(np.where(trace.started[late] == until, np.arange(len(late)), 0))
        come = np.searchsorted(trace.arrived[late], trace.started[early], side="right")
        early, waiting = early[come > 0], late[last[come[come > 0] - 1]]
        could_yield = slack[early] >= trace.finished[waiting] - trace.started[waiting]
        pairs.append(
            np.array([early, waiting])[:, (trace.started[waiting] > trace.started[early]) & could_yield]
        )
    early, waiting = np.concatenate(pairs, axis=1)
    rows = {
        "order_number": orders.number[jobs.order[early]],
        "resource_number": by_number(plant.tables["resources"]["resource_number"], jobs.resource[early]),
        "started": plant.clock.wall(trace.started[early]),
        "processing_minutes": minutes(times.by_cause["processing"][early]),
        "earliness_minutes": minutes(np.where(orders.due[jobs.order[early]] < NEVER, slack[early], np.nan)),
        "waiting_order": orders.number[jobs.order[waiting]],
    }
    return pd.DataFrame(rows).sort_values("processing_minutes", ascending=False, kind="stable")
