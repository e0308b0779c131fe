"""The backward pass: how late each thing could have happened, with every date still kept."""

from collections.abc import Collection

import numpy as np

from planproof_client.experiments.search.network import JOB, Network
from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import DAY, NEVER, Flags, Ints
from planproof_client.plant.lookup import NONE, groups

_FAR_ENOUGH = 400 * DAY
"""After the run's end. A date beyond that is as good as none."""


def holders(network: Network, resources: Collection[int]) -> Ints:
    """By node: the first of these resources that it holds, as machine, operator or tool. Else `NONE`."""
    jobs, found = network.trace.plant.jobs, np.full(len(network), NONE)
    at = np.flatnonzero(network.kind == JOB)
    for resource in reversed(list(resources)):
        for column in (jobs.resource, jobs.operator, jobs.tool):
            found[at[column[network.source[at]] == resource]] = resource
    return found


def latest_arrivals(network: Network, due: Ints, holder: Ints) -> Ints:
    """By node. `NEVER` where no date depends on it, and below 0 where even the plan's start is too late.

    A job that has a `holder` must make way for the next on its unit, and needs no wait of its own. Any other
    waits as long as it did.
    """
    calendars, needed = _working_times(network, holder != NONE)
    follower, far = _followers(network, holder), network.trace.end + _FAR_ENOUGH
    _, after, lag = (each.tolist() for each in network.edges)
    first_edge = np.searchsorted(network.edges.before, np.arange(len(network) + 1)).tolist()
    latest: list[int] = [*due.tolist(), NEVER]  # The last is for no follower.
    for node in range(len(network) - 1, -1, -1):
        end = min(latest[node], latest[follower[node]])
        for edge in range(first_edge[node], first_edge[node + 1]):
            if (limit := latest[after[edge]] - lag[edge]) < end:
                end = limit
        if end > far:
            end = NEVER
        elif needed[node]:
            end = _start_for(calendars[node], end, needed[node])
        latest[node] = end
    return np.array(latest[:-1], np.int64)


def _start_for(calendar: Calendar, end: int, work: int) -> int:
    """The last time from which this much work is done by `end`."""
    spare = (calendar.worked(end) if end > 0 else end) - work
    return spare if spare < 0 else min(calendar.finish(0, spare + 1) - 1, end)


def _working_times(network: Network, is_held: Flags) -> tuple[dict[int, Calendar], list[int]]:
    """By node: its hours, and how much of them it needs."""
    at, (all_hours, of_jobs) = np.flatnonzero(network.kind == JOB), network.trace.plant.hours_of_jobs
    since = np.where(is_held, network.started, network.arrived)
    calendars: dict[int, Calendar] = {}
    needed = np.zeros(len(network), np.int64)
    for position, own in groups(of_jobs[network.source[at]]):
        hours, nodes = all_hours[position], at[own]
        needed[nodes] = hours.worked_at(network.finished[nodes]) - hours.worked_at(since[nodes])
        calendars |= dict.fromkeys(nodes.tolist(), hours)
    return calendars, needed.tolist()


def _followers(network: Network, holder: Ints) -> list[int]:
    """By node: the job for which its end made room on its holder, or `NONE`."""
    follower = [NONE] * len(network)
    held = np.flatnonzero(holder != NONE)
    for _, own in groups(holder[held]):
        nodes = held[own]
        by_end = nodes[np.argsort(network.finished[nodes], kind="stable")].tolist()[::-1]
        ended: list[int] = []
        for node in nodes.tolist():
            while by_end and by_end[-1] < node and network.finished[by_end[-1]] <= network.started[node]:
                ended.append(by_end.pop())
            if ended:
                follower[ended.pop()] = node
    return follower
