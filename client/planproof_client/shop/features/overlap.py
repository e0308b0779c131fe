"""Items move on in transfer lots, and the next operation may start on the first (rule 15).

A job's whole course is known when it starts, so the lots cost one event, the first one's arrival.
Batch resources, loops, conveyors and branches take and hand on whole orders. Work that cannot pause
takes them, and rework goes back whole.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import simpy

from planproof_client.plant.clock import NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.shop.booking import Booking
from planproof_client.shop.shop import Shop

_MOST_LOTS = 10_000
"""Beyond this many, the lots after the first are made larger."""


class _Lots(NamedTuple):
    share_before: Floats
    """The share of the order's items that went ahead of each lot."""
    time: Ints
    """When each comes."""


def install(shop: Shop) -> None:
    jobs, flow = shop.plant.jobs, shop.floor.workload.flow
    has_lots = (jobs.transfer_quantity > 0) & (jobs.transfer_quantity < flow.passed_on)
    if not has_lots.any():
        return
    is_whole = (jobs.batch_size > 0) | jobs.is_branch
    takes_whole = jobs.takes_whole | (
        np.bincount(jobs.primary, weights=is_whole | ~jobs.is_interruptible, minlength=len(jobs)) > 0
    )
    goes_on = (jobs.following != NONE) & (jobs.operation_number[jobs.following] > jobs.operation_number)
    sends = has_lots & ~is_whole & goes_on & ~takes_whole[jobs.following]
    sends &= ~np.isin(jobs.following, list(shop.plant.trips))
    overlap = _Overlap(shop, set(np.flatnonzero(sends).tolist()))
    for machine, _ in shop.machines_with(sends | np.isin(jobs.primary, jobs.following[sends])):
        machine.amendments.append(overlap.amend)


class _Overlap:
    def __init__(self, shop: Shop, senders: set[int]) -> None:
        self._floor, self._router, self._senders = shop.floor, shop.router, senders
        self._jobs = shop.plant.jobs
        self._primary: list[int] = self._jobs.primary.tolist()
        self._under_way: dict[int, _Lots] = {}
        """By the primary job of the operation that they go to."""

    def amend(self, booking: Booking) -> None:
        incoming, sends = self._under_way.pop(self._primary[booking.job], None), booking.job in self._senders
        if not (incoming or sends):
            return
        calendar, now = booking.calendar, self._floor.now
        if calendar.finish(now, booking.length) == NEVER:
            return
        began = calendar.worked(now)
        if incoming:
            # How far each lot, with those before it, sets the job back: it is worked no sooner than it comes.
            lags = calendar.worked_at(incoming.time) - began - _time_to_reach(booking, incoming.share_before)
            setbacks = np.maximum.accumulate(np.maximum(lags, 0))
            # With nothing to do on the last lot, the job would end at the close of the shift before it comes.
            if calendar.finish(now, booking.length + int(setbacks[-1])) < int(incoming.time[-1]):
                setbacks[-1] += 1
            booking.starved = int(setbacks[-1])
        if not sends or (incoming and calendar.finish(now, booking.length) == NEVER):
            return

        share_before, shares = self._cut(booking.job)
        worked = began + _time_to_reach(booking, shares)
        if incoming:
            last_needed = np.maximum(incoming.share_before.searchsorted(shares - 1e-12) - 1, 0)
            last_needed[-1] = len(setbacks) - 1
            times = np.maximum(calendar.time_at(worked + setbacks[last_needed]), incoming.time[last_needed])
        else:
            times = calendar.time_at(worked)
        self._send(booking.job, _Lots(share_before, np.maximum(times, now)))

    def _cut(self, job: int) -> tuple[Floats, Floats]:
        return _cut_into_lots(
            self._floor.workload.flow.passed_on.item(job),
            self._jobs.transfer_quantity.item(job),
            self._jobs.done_quantity.item(job),
        )

    def _send(self, job: int, lots: _Lots) -> None:
        step = self._router.following[job]
        self._router.following[job] = NONE
        # `waits` holds the first lot back at the entrance.
        wait = self._jobs.wait.item(job)
        self._under_way[step] = lots._replace(time=lots.time + wait) if wait else lots
        first_arrival = simpy.Timeout(self._floor.env, int(lots.time[0]) - self._floor.now)
        first_arrival.callbacks.append(lambda _: self._router.entrances[step](step))


@lru_cache(256)
def _cut_into_lots(items: float, lot: float, done: float) -> tuple[Floats, Floats]:
    """For each lot: the share of all items that goes ahead of it, and of the work left that completes it."""
    counts = np.arange(lot, items * (1 - 1e-12), max(lot, (items - lot) / _MOST_LOTS))
    return np.append(0, counts / items), np.append(np.maximum(counts - done, 0) / max(items - done, 1e-12), 1)


def _time_to_reach(booking: Booking, shares: Floats) -> Ints:
    """Ticks on shift from the start until these shares of the items are done, if none is waited for."""
    work = booking.setup + np.rint(booking.run * shares).astype(np.int64)
    if not booking.repairs:
        return work + booking.paused
    after, length = np.array(booking.repairs, np.int64).T
    ticks: Ints = work + booking.paused + np.append(0, np.cumsum(length))[np.searchsorted(after, work)]
    return ticks
