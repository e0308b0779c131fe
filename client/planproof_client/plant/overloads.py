"""Groups of orders or deliveries that cannot all be on time, as they want more than there is.

A resource counts as a stream of hours that can be shared at will, and an article as a stream of items.
Then Moore and Hodgson's rule gives the fewest that must be late.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from planproof_client.plant.amounts import ITEM
from planproof_client.plant.clock import NEVER, Flags, Floats, Ints
from planproof_client.plant.earliest import Earliest
from planproof_client.plant.lookup import NONE, groups
from planproof_client.plant.operation_dates import on_shift_until
from planproof_client.plant.plant import Plant

_MOST_WINDOWS = 16
_ORDERS_IN_ALL_WINDOWS = 50_000
"""Of one resource. Where it has many orders, fewer windows are tried."""


class Overload(NamedTuple):
    late: int
    """At least so many of its parties."""
    parties: Ints
    source: int
    """The resource for orders, and the article for deliveries."""
    since: int
    until: int
    wanted: float
    """Ticks on shift, or items."""
    offered: float


class _Demands(NamedTuple):
    """On one resource: a row for each order, by deadline."""

    order: Ints
    since: Ints
    until: Ints
    ticks: Floats

    def only(self, kept: Flags) -> "_Demands":
        return _Demands(self.order[kept], self.since[kept], self.until[kept], self.ticks[kept])


def overloaded_resources(plant: Plant, earliest: Earliest, counts: Flags) -> list[Overload]:
    """Among the orders that count. No two share one, so their numbers add up. The worst is first."""
    trials = []
    for resource, demands in _demands(plant, earliest, counts):
        starts = np.unique(demands.since)
        windows = min(len(starts), _MOST_WINDOWS, 1 + _ORDERS_IN_ALL_WINDOWS // len(demands.order))
        for since in starts[np.arange(windows) * len(starts) // windows].tolist():
            inside = demands.only(demands.since >= since)
            if found := _overload(plant, resource, inside):
                trials.append((found, inside))
    overloads, is_free = [], np.ones(len(plant.orders), bool)
    for trial, inside in sorted(trials, key=lambda each: (-each[0].late, len(each[0].parties))):
        if found := _overload(plant, trial.source, inside.only(is_free[inside.order])):
            overloads.append(found)
            is_free[found.parties] = False
    return sorted(overloads, key=lambda each: -each.late)


def overdrawn_articles(plant: Plant, earliest: Earliest, counts: Flags) -> list[Overload]:
    """Among the deliveries that count. The worst is first."""
    claims, overloads = earliest.claims, []
    wanted = np.flatnonzero((claims.party >= len(plant.orders)) & counts[claims.party])
    wanted = wanted[np.argsort(plant.due[claims.party[wanted]], kind="stable")]
    for article, own in groups(claims.article[wanted]):
        supply, parties = earliest.supply(article), claims.party[wanted[own]]
        items, due = claims.quantity[wanted[own]], plant.due[parties]
        offered = supply.total[supply.time.searchsorted(due, side="right") - 1]
        late, size = _fewest_late(items - 1 / ITEM, offered)
        if late:
            overloads.append(
                Overload(
                    late, parties[:size], article, 0, due[size - 1], items[:size].sum(), offered[size - 1]
                )
            )
    return sorted(overloads, key=lambda each: -each.late)


def _fewest_late(wanted: Floats, offered: Floats) -> tuple[int, int]:
    """`offered` is all that there is by each one's deadline. Also gives how many of the first show it."""
    if not len(over := np.flatnonzero(np.cumsum(wanted) > offered)):
        return 0, 0
    kept: list[float] = []
    total, late, size = 0.0, 0, 0
    for count, (own, limit) in enumerate(
        zip(wanted[: over[-1] + 1].tolist(), offered.tolist(), strict=False), 1
    ):
        heappush(kept, -own)
        if (total := total + own) > limit:
            total, late, size = total + heappop(kept), late + 1, count
    return late, size


def _overload(plant: Plant, index: int, demands: _Demands) -> Overload | None:
    if not len(demands.order):
        return None
    resource, since = plant.resources[index], int(demands.since.min())
    # An extra unit finishes its job when its time is up, so here it stays for good.
    units = [
        (resource.capacity or 0, since),
        *((each.units, max(each.since, since)) for each in resource.extra_units),
    ]
    offered = np.zeros(len(demands.order))
    for count, first in units:
        worked = on_shift_until(plant.useful_hours[index], np.append(first, np.maximum(demands.until, first)))
        offered += float(count) * (worked[1:] - worked[0])
    late, size = _fewest_late(demands.ticks * (1 - 1e-9), offered)
    if not late:
        return None
    wanted, until = demands.ticks[:size].sum(), demands.until[size - 1]
    return Overload(late, demands.order[:size], index, since, until, wanted, offered[size - 1])


def _demands(plant: Plant, earliest: Earliest, counts: Flags) -> Iterator[tuple[int, _Demands]]:
    """Of machines, operators and tools. Work counts only where no alternative gets round that resource."""
    jobs, workload = plant.jobs, plant.workload
    if not (is_counted := (counts & (plant.due < NEVER))[jobs.order]).any():
        return
    # A job that can share a cycle bears the part of it that it fills.
    may_share = (jobs.family != NONE) & (workload.quantity < jobs.batch_size)
    saved = may_share * (1 - workload.quantity / np.where(may_share, jobs.batch_size, 1) * (1 - 1e-5))
    run = np.maximum(earliest.work - earliest.setup - saved * workload.cycle - may_share, 0)
    attendance = np.where(jobs.attendance < 1, np.maximum(jobs.attendance - 1 / ITEM, 0), 1)
    whole, attended = earliest.setup + run, earliest.setup * ~jobs.is_running + run * attendance
    firsts, deadline = np.flatnonzero(jobs.is_primary), plant.due[jobs.order] - _tails(plant, earliest)
    rows = []
    for holder, ticks in ((jobs.resource, whole), (jobs.operator, attended), (jobs.tool, whole)):
        least = np.minimum.reduceat(ticks * (holder == holder[jobs.primary]), firsts)
        kept = is_counted[firsts] & (holder[firsts] != NONE) & (least > 0)
        rows.append((holder[firsts[kept]], firsts[kept], least[kept]))
    holder, job, ticks = map(np.concatenate, zip(*rows, strict=True))
    for resource, at in groups(holder):
        if plant.resources[resource].capacity is not None:
            order, place = np.unique(jobs.order[job[at]], return_inverse=True)
            since, until = np.full(len(order), NEVER), np.full(len(order), -NEVER)
            np.minimum.at(since, place, earliest.start[job[at]])
            np.maximum.at(until, place, deadline[job[at]])
            by = np.argsort(until, kind="stable")
            total = np.bincount(place, ticks[at]).astype(np.float64)
            yield resource, _Demands(order[by], since[by], until[by], total[by])


def _tails(plant: Plant, earliest: Earliest) -> Ints:
    """By job: the least time from its end to its order's finish. Work that may overlap does not count."""
    jobs = plant.jobs
    overlaps = np.bincount(jobs.order, earliest.may_send_lots, len(plant.orders)) > 0
    firsts = np.flatnonzero(jobs.is_primary)
    own = np.minimum.reduceat(earliest.work * ~overlaps[jobs.order] + jobs.wait, firsts)
    longest = np.zeros(len(jobs), np.int64)
    np.maximum.at(longest, jobs.stage[firsts], own)
    through = np.cumsum(longest)  # It may wrap around, and its differences hold all the same.
    last = np.searchsorted(jobs.order, jobs.order, side="right") - 1
    tails: Ints = through[last] - through + jobs.wait + plant.away[jobs.order]
    return tails
