"""Where each order lost time behind other work. Chains, bottlenecks and reasons are all read from this."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from planproof_client.analysis.causes import JobTimes
from planproof_client.analysis.obstacles import KINDS, OPERATOR, QUEUE, Obstacle
from planproof_client.analysis.rides import Rides
from planproof_client.analysis.totals import by_number, minutes
from planproof_client.plant.clock import NEVER, Flags, Ints
from planproof_client.plant.lookup import NONE, rank_of_keys
from planproof_client.shop import Trace


def find_hold_ups(trace: Trace, times: JobTimes, rides: Rides) -> pd.DataFrame:
    """A row for each job and resource that held it up: order, resource, kind, since, ticks and stuck.

    `stuck` says that the order never left the resource.
    """
    jobs, rest, parts = trace.plant.jobs, times.held_up.copy(), []
    since = trace.arrived.copy()
    stuck = (trace.arrived < NEVER) & (trace.finished == NEVER)
    for each in trace.notes.exclusions:
        if each.is_before_ride and each.until == NEVER:
            since[each.step], stuck[each.step] = each.since, True
    for kind, resource, at, ticks in on_the_clock(times):
        rest[at] -= ticks
        at, ticks = at[times.counts[at]], ticks[times.counts[at]]
        parts.append((jobs.order[at], np.full(len(at), resource), np.full(len(at), kind), since[at], ticks))
    names = ["order", "resource", "kind", "since", "ticks"]
    at_machines = (jobs.order, _stuck_behind(trace, stuck), QUEUE, since, rest * times.counts)
    counts = np.bincount(jobs.step, times.counts, len(jobs))[rides.job] > 0
    on_the_way = (jobs.order[rides.job], rides.resource, QUEUE, rides.requested, rides.delay * counts)
    frames = [
        pd.DataFrame(dict(zip(names, columns, strict=True), stuck=is_stuck))
        for columns, is_stuck in (
            (at_machines, stuck),
            (np.concatenate([np.zeros((len(names), 0), np.int64), *parts], axis=1), False),
            (on_the_way, rides.delivered == NEVER),
        )
    ]
    return pd.concat((part[(part["ticks"] > 0) | part["stuck"]] for part in frames), ignore_index=True)


def longest_by_order(hold_ups: pd.DataFrame) -> pd.DataFrame:
    """By order that has any: the resource at which it lost most, and the ticks."""
    rows = hold_ups.groupby(["order", "resource"], as_index=False)[["ticks"]].sum()
    return rows.sort_values("ticks", ascending=False, kind="stable").drop_duplicates("order")


def hold_up_results(trace: Trace, times: JobTimes) -> pd.DataFrame | None:
    plant, jobs = trace.plant, trace.plant.jobs
    parts = [
        pd.DataFrame({"job": at, "kind": KINDS[kind], "resource": resource, "ticks": ticks})[ticks > 0]
        for kind, resource, at, ticks in on_the_clock(times)
        if kind != OPERATOR and ticks.any()
    ]
    if not parts:
        return None
    rows = pd.concat(parts).groupby(["job", "kind", "resource"], as_index=False).sum()
    rows = rows.iloc[np.argsort(rank_of_keys(plant.orders.number)[jobs.order[rows["job"]]], kind="stable")]
    at = rows["job"].to_numpy()
    return pd.DataFrame(
        {
            "order_number": plant.orders.number[jobs.order[at]],
            "operation_number": jobs.operation_number[at],
            "pass_number": jobs.pass_number[at],
            "split_part": np.where(jobs.part[at] > 0, jobs.part[at], np.nan),
            "kind": rows["kind"].array,
            "resource_number": by_number(
                plant.tables["resources"]["resource_number"], rows["resource"].to_numpy()
            ),
            "held_minutes": minutes(rows["ticks"].to_numpy()),
        }
    )


def on_the_clock(times: JobTimes) -> Iterator[Obstacle]:
    """A wait is shared among its obstacles as its time on shift was."""
    for each in times.obstacles:
        share = each.ticks / np.maximum(times.waited[each.jobs], 1)
        yield each._replace(ticks=(times.held_up[each.jobs] * share).astype(np.int64))


def _stuck_behind(trace: Trace, stuck: Flags) -> Ints:
    """By job: its resource. For one that has its place at a resource that stays blocked, the full one."""
    resource = trace.plant.jobs.resource
    if not (
        full := {
            each.resource: each.full for each in trace.notes.stops if each.until == NEVER and each.job != NONE
        }
    ):
        return resource
    resource = resource.copy()
    at = np.flatnonzero(stuck & (trace.admitted < NEVER) & (trace.started == NEVER))
    resource[at] = [full.get(each, each) for each in resource[at].tolist()]
    return resource
