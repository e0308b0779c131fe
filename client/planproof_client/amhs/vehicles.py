"""The vehicles of one loop: one way round, never passing, and first encountered, first served.

Times are ticks. A vehicle costs one step for each station, when it reaches the port. There it learns
how long it will stand, and with that each time that depends on it is worked out ahead.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush

import numpy as np

from planproof_client.amhs.loop import Loop
from planproof_client.plant.clock import NEVER, SECOND, Floats, Ints


@dataclass(slots=True)
class Lot:
    origin: int
    target: int
    """These two are machines."""
    requested: int
    on_arrival: Callable[["Lot"], None] | None = None
    """It hears of the lot when unloading begins, by which time `delivered` is known."""
    picked_up: int = NEVER
    delivered: int = NEVER


Vehicle = Lot | None
"""A vehicle is known only by what it carries."""


@dataclass(slots=True, eq=False, repr=False)
class _Station:
    index: int
    travel: int
    free_slots: deque[int]
    """From when each slot that nobody has taken is clear."""
    before: "_Station" = field(init=False)
    after: "_Station" = field(init=False)
    coming: deque[tuple[int, Vehicle]] = field(default_factory=deque)
    """The vehicles that have a slot and not yet the port, with their arrivals."""
    port_free: int | None = 0
    """None while it is not known when the vehicle at the port will leave."""
    at_port: Vehicle = None
    ready: int | None = None
    """When that vehicle could leave, while it waits to learn of a free slot."""
    lots: deque[Lot] = field(default_factory=deque)
    visits: int = 0
    blockings: int = 0
    queued_ticks: int = 0
    blocked_ticks: int = 0


class Fleet:
    """`advance` moves it on. The caller's clock decides when, so an idle fleet can be left alone."""

    def __init__(self, loop: Loop, background: Iterator[Lot] | None = None) -> None:
        self._load, self._unload, self._clearance = (
            round(seconds * SECOND)
            for seconds in (loop.load_seconds, loop.unload_seconds, loop.clearance_seconds)
        )
        self._stations = stations = [
            _Station(index, round(travel * SECOND), deque([0] * slots))
            for index, (travel, slots) in enumerate(
                zip(loop.travel.tolist(), loop.slots.tolist(), strict=True)
            )
        ]
        for station, after in zip(stations, [*stations[1:], stations[0]], strict=True):
            station.after, after.before = after, station
        self._steps: list[tuple[int, int]] = []
        """A heap of the times at which vehicles reach ports, with the stations."""
        self._background = background or iter(())
        self._next_lot = next(self._background, None)
        self.lots = 0
        """Those that wait or ride."""
        # The vehicles start evenly spread over the slots.
        slots = [station for station in stations for _ in station.free_slots]
        for vehicle in range(loop.vehicles):
            station = slots[vehicle * len(slots) // loop.vehicles]
            station.coming.append((station.free_slots.pop() + station.travel, None))
            if station.port_free is not None:
                self._admit(station)

    @property
    def next_step(self) -> int:
        return self._steps[0][0]

    @property
    def has_background(self) -> bool:
        return self._next_lot is not None

    def request(self, lot: Lot) -> None:
        """The fleet must be advanced to its time. A vehicle at the port at that very tick misses it."""
        self._stations[2 * lot.origin + 1].lots.append(lot)
        self.lots += 1

    def counts(self) -> Floats:
        """Four rows by station: visits, blockings, ticks queued and ticks blocked."""
        rows = [
            (each.visits, each.blockings, each.queued_ticks, each.blocked_ticks) for each in self._stations
        ]
        return np.array(rows, np.float64).T

    def advance(self, until: int) -> None:
        """Take every step up to and including this time."""
        while (lot := self._next_lot) and lot.requested <= until:
            self._take_steps(lot.requested)
            self.request(lot)
            self._next_lot = next(self._background, None)
        self._take_steps(until)

    def _take_steps(self, until: int) -> None:
        steps, stations = self._steps, self._stations
        seen: dict[object, tuple[int, Floats]] = {}
        while steps[0][0] <= until:
            if not self.lots and steps[0][1] == 0 and self._skip_laps(until, seen):
                continue
            now, index = heappop(steps)
            station = stations[index]
            station.visits += 1
            if (lot := station.at_port) is None:
                if station.lots and station.lots[0].requested < now:
                    station.at_port = lot = station.lots.popleft()
                    lot.picked_up = now
                    now += self._load
            elif index == 2 * lot.target:
                station.at_port = None
                self.lots -= 1
                lot.delivered = now = now + self._unload
                if lot.on_arrival:
                    lot.on_arrival(lot)
            station.ready = now
            self._leave(station)

    def _leave(self, station: _Station) -> None:
        """Work out when its vehicle leaves, if that can be known, and then the same for those it blocks."""
        while (ready := station.ready) is not None and (after := station.after).free_slots:
            leaves = after.free_slots.popleft()
            if leaves > ready:
                station.blockings += 1
                station.blocked_ticks += leaves - ready
            else:
                leaves = ready
            after.coming.append((leaves + after.travel, station.at_port))
            if after.port_free is not None:
                self._admit(after)
            station.ready = station.at_port = None
            station.port_free = leaves + self._clearance
            station.free_slots.append(station.port_free)
            if station.coming:
                self._admit(station)
            station = station.before

    def _admit(self, station: _Station) -> None:
        arrives, station.at_port = station.coming.popleft()
        reaches = max(arrives, station.port_free or 0)
        station.queued_ticks += reaches - arrives
        station.port_free = None
        heappush(self._steps, (reaches, station.index))

    def _skip_laps(self, until: int, seen: dict[object, tuple[int, Floats]]) -> bool:
        """Empty vehicles settle into a pattern that repeats. Once one has, whole repeats are skipped."""
        now = self._steps[0][0]
        pattern = (
            tuple(sorted((time - now, index) for time, index in self._steps)),
            *(
                (
                    *(time - now for time in each.free_slots),
                    None,
                    *(time - now for time, _ in each.coming),
                    *(None if time is None else time - now for time in (each.port_free, each.ready)),
                )
                for each in self._stations
            ),
        )
        if pattern not in seen:
            seen[pattern] = now, self.counts()
            return False
        then, counts = seen[pattern]
        if then == now or not (repeats := (until - now) // (now - then)):
            return False
        self._shift(repeats * (now - then), repeats * (self.counts() - counts).astype(np.int64))
        seen.clear()
        return True

    def _shift(self, ticks: int, counts: Ints) -> None:
        self._steps[:] = [(time + ticks, index) for time, index in self._steps]
        for each, (visits, blockings, queued, blocked) in zip(self._stations, counts.T.tolist(), strict=True):
            each.free_slots = deque(time + ticks for time in each.free_slots)
            each.coming = deque((time + ticks, vehicle) for time, vehicle in each.coming)
            each.port_free, each.ready = (
                None if time is None else time + ticks for time in (each.port_free, each.ready)
            )
            each.visits += visits
            each.blockings += blockings
            each.queued_ticks += queued
            each.blocked_ticks += blocked


def poisson_lots(loop: Loop, seed: int) -> Iterator[Lot]:
    """The requests of the loop's flows, without end."""
    rate, draw, now = loop.flows.sum(), np.random.default_rng(seed), 0
    while rate > 0:
        gaps = np.minimum(draw.exponential(SECOND / rate, 1000), NEVER).astype(np.int64)
        pairs = draw.choice(loop.flows.size, 1000, p=loop.flows.ravel() / rate)
        for gap, pair in zip(gaps.tolist(), pairs.tolist(), strict=True):
            now += gap
            yield Lot(pair // len(loop.machines), pair % len(loop.machines), now)
