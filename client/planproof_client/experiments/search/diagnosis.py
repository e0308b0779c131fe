"""Says in little space where a run's lateness comes from."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.analysis.causes import JobTimes, split_times
from planproof_client.analysis.chains import Chains, follow_chains
from planproof_client.analysis.hold_ups import find_hold_ups
from planproof_client.analysis.rides import Rides
from planproof_client.planning import Plan
from planproof_client.plant.clock import DAY, NEVER, Clock, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace

_MOST_SUSPECTS, _MOST_RESOURCES = 4, 10
_SHARE_TO_COVER = 0.9


class Suspect(NamedTuple):
    resource: str
    weeks: list[int]
    """Those that hold most of its delay, the worst first. Week 0 is that of the plan's start."""
    share: float
    """Of all the delay."""


@dataclass(frozen=True)
class Diagnosis:
    suspects: list[Suspect]
    """The worst first."""
    bystanders: list[Suspect]
    """Further resources on the chains, where late work may wait next."""


def first_monday(clock: Clock) -> np.datetime64:
    return np.busday_offset(clock.start.astype("datetime64[D]"), 0, "backward", weekmask="Mon")


def diagnose(plan: Plan, trace: Trace) -> Diagnosis:
    plant = trace.plant
    rides = Rides.of(trace)
    times = split_times(trace, rides)
    chains = follow_chains(trace, find_hold_ups(trace, times, rides), plan.is_commitment)
    waits = chains.hold_ups.assign(delay=chains.hold_ups["delay"] + chains.hold_ups["stuck"] * 30 * DAY)
    rows = pd.concat([waits, *_slow_work(trace, times, rides, chains)])
    rows = rows[(rows["delay"] > 0) & (rows["resource"] != NONE)]

    def week(ticks: Ints) -> Ints:
        return (plant.clock.wall(ticks.clip(max=trace.end)) - first_monday(plant.clock)) // np.timedelta64(
            7, "D"
        )

    suspects = []
    by_resource = rows.groupby("resource")["delay"].sum()
    for resource in _most(by_resource, 1)[:_MOST_RESOURCES]:
        own = rows[rows["resource"] == resource]
        since, ticks = own["since"].to_numpy(), own["ticks"].to_numpy()
        # A long wait counts for each week that it touches.
        weeks = np.concatenate([week(since + ticks * eighth // 8) for eighth in (0, 3, 6)])
        by_week = pd.Series(np.tile(own["delay"], 3)).groupby(weeks).sum()
        suspects.append(
            Suspect(
                plant.resources[resource].number, _most(by_week), by_resource[resource] / by_resource.sum()
            )
        )

    main = min(len(_most(by_resource, 0.98)), _MOST_SUSPECTS)
    return Diagnosis(suspects[:main], suspects[main:])


def _slow_work(trace: Trace, times: JobTimes, rides: Rides, chains: Chains) -> Iterator[pd.DataFrame]:
    """What is no queue, and yet shrinks for money: nights amid the work, a supplier's time, and rides."""
    jobs = trace.plant.jobs
    # No lateness goes back to an order that lost no time, though its chain is late.
    weight = np.where(chains.weight > 0, chains.weight, chains.carries_lateness / 4)
    is_on_chain = (trace.arrived >= chains.since[jobs.order]) & (trace.finished < NEVER) & times.counts
    took = np.where(is_on_chain, trace.finished - trace.arrived, 0)
    is_away = (trace.plant.tables["resources"]["kind"] == "supplier").to_numpy()[jobs.resource]
    at_work = times.by_cause["processing"] * ~is_away
    shrinks = np.maximum(took - _awaiting_lots(trace) - times.held_up - at_work, 0) / 2 + took / 1000
    columns = {"order": jobs.order, "resource": jobs.resource, "since": trace.arrived, "ticks": took}
    yield pd.DataFrame(columns).assign(delay=shrinks * weight[jobs.order])
    order = jobs.order[rides.job]
    took = rides.ticks * ((rides.requested >= chains.since[order]) & (rides.delivered < NEVER))
    columns = {"order": order, "resource": rides.resource, "since": rides.requested, "ticks": took}
    yield pd.DataFrame(columns).assign(delay=took / 5 * weight[order])


def _awaiting_lots(trace: Trace) -> Ints:
    """By job: the ticks after its arrival for which its last transfer lot was in a wait time."""
    jobs, ticks = trace.plant.jobs, np.zeros(len(trace.arrived), np.int64)
    done = np.flatnonzero(trace.finished < NEVER)
    follows = (jobs.order[done[1:]] == jobs.order[done[:-1]]) & ~jobs.is_branch[done[1:]]
    before, job = done[:-1][follows], done[1:][follows]
    ticks[job] = np.clip(
        trace.finished[before] + jobs.wait[before] - trace.arrived[job], 0, jobs.wait[before]
    )
    return ticks


def _most(amounts: "pd.Series[float]", share: float = _SHARE_TO_COVER) -> list[int]:
    """The fewest keys that make up this share, the largest first."""
    ranked = amounts.sort_values(ascending=False, kind="stable")
    return ranked.index[ranked.cumsum() - ranked < share * ranked.sum()].tolist()
