"""Items move on in transfer lots, and the next operation may start on the first (rule 15).

A job's whole course is known when it starts, so the lots cost one event, the first one's arrival.
Batch resources, loops and conveyors take and hand on whole orders.
"""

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


def install(shop: Shop) -> None:
    jobs, flow = shop.plant.jobs, shop.floor.workload.flow
    has_lots = (jobs.transfer_quantity > 0) & (jobs.transfer_quantity < flow.passed_on)
    if not has_lots.any():
        return
    may_go_to_batch = np.bincount(jobs.primary, weights=jobs.batch_size > 0, minlength=len(jobs)) > 0
    sends = has_lots & (jobs.batch_size == 0) & (jobs.following != NONE) & ~may_go_to_batch[jobs.following]
    sends &= ~np.isin(jobs.following, list(shop.plant.trips))
    overlap = _Overlap(shop, set(np.flatnonzero(sends).tolist()))
    for machine, _ in shop.machines_with(sends | np.isin(jobs.primary, jobs.following[sends])):
        machine.amendments.append(overlap.amend)


class _Overlap:
    def __init__(self, shop: Shop, senders: set[int]) -> None:
        self._floor, self._router, self._jobs, self._senders = (
            shop.floor,
            shop.router,
            shop.plant.jobs,
            senders,
        )
        self._under_way: dict[int, _Lots] = {}
        """By the primary job of the operation that they go to."""

    def amend(self, booking: Booking) -> None:
        calendar, now = booking.calendar, self._floor.now
        incoming = self._under_way.pop(int(self._jobs.primary[booking.job]), None)
        if (incoming is None and booking.job not in self._senders) or calendar.finish(
            now, booking.length
        ) == NEVER:
            return
        began = calendar.worked(now)
        setbacks = np.zeros(1, np.int64)
        if incoming is None:
            incoming = _Lots(np.zeros(1), np.array([now]))
        else:
            # How far each lot, with those before it, sets the job back: it is worked no sooner than it comes.
            lags = calendar.worked_at(incoming.time) - began - _time_to_reach(booking, incoming.share_before)
            setbacks = np.maximum.accumulate(np.maximum(lags, 0))
            # With nothing to do on the last lot, the job would end at the close of the shift before it comes.
            setbacks[-1] += calendar.finish(now, booking.length + int(setbacks[-1])) < incoming.time[-1]
            booking.starved = int(setbacks[-1])
        if booking.job in self._senders and calendar.finish(now, booking.length) < NEVER:
            self._send(booking, began, incoming, setbacks)

    def _send(self, booking: Booking, began: int, incoming: _Lots, setbacks: Ints) -> None:
        job, floor, flow = booking.job, self._floor, self._floor.workload.flow
        items, lot = flow.passed_on[job], self._jobs.transfer_quantity[job]
        counts = np.arange(lot, items * (1 - 1e-12), max(lot, (items - lot) / _MOST_LOTS))
        done = self._jobs.done_quantity[job]
        shares = np.append(np.maximum(counts - done, 0) / max(items - done, 1e-12), 1)
        last_lot_needed = np.maximum(np.searchsorted(incoming.share_before, shares - 1e-12) - 1, 0)
        last_lot_needed[-1] = len(setbacks) - 1
        worked = began + _time_to_reach(booking, shares) + setbacks[last_lot_needed]
        times = np.maximum(booking.calendar.time_at(worked), incoming.time[last_lot_needed].clip(floor.now))

        step = self._router.following[job]
        self._router.following[job] = NONE
        self._under_way[step] = _Lots(np.append(0, counts / items), times)
        first_arrival = simpy.Timeout(floor.env, int(times[0]) - floor.now)
        first_arrival.callbacks.append(lambda _: self._router.entrances[step](step))


def _time_to_reach(booking: Booking, shares: Floats) -> Ints:
    """Ticks on shift from the start until these shares of the items are done, if none is waited for."""
    work = booking.setup + np.rint(booking.run * shares).astype(np.int64)
    if not booking.repairs:
        return work
    after, length = np.array(booking.repairs, np.int64).T
    ticks: Ints = work + np.append(0, np.cumsum(length))[np.searchsorted(after, work)]
    return ticks
