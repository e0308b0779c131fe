"""An order on a vehicle loop is one lot. It is carried by vehicles, or delayed by their estimate."""

import math
import zlib
from typing import Any

import numpy as np

from planproof_client.amhs.estimate import capacity_factor, estimate_loop
from planproof_client.amhs.loop import Loop, loop_of
from planproof_client.amhs.vehicles import Fleet, Lot, poisson_lots
from planproof_client.plant.clock import HOUR, NEVER, SECOND, Floats
from planproof_client.plant.resources import Resource
from planproof_client.plant.trips import count_rides
from planproof_client.shop.shop import Shop
from planproof_client.shop.trace import Move
from planproof_client.shop.transport.carrier import Carrier, OnDelivery, SteppedCarrier

_OVERLOADED = "its flows alone are more than it can carry"
_MOST_BACKGROUND_LOTS = 10_000
_LOAD_LEVELS, _HIGHEST_LEVEL = 10, 9
_MEMORY = HOUR
"""How long the estimate remembers a request when it judges the load."""


def loop_carrier(shop: Shop, resource: Resource, on_delivery: OnDelivery) -> Carrier:
    loop = loop_of(shop.plant.tables, resource.number)
    return (_Vehicles if loop.mode == "detailed" else _Estimate)(shop, resource, on_delivery, loop)


class _Vehicles(SteppedCarrier):
    def __init__(self, shop: Shop, resource: Resource, on_delivery: OnDelivery, loop: Loop) -> None:
        super().__init__(shop.floor, resource, on_delivery)
        self._place = {machine: place for place, machine in enumerate(loop.machines)}
        self._fleet = Fleet(loop, poisson_lots(loop, zlib.crc32(f"{shop.stream} {loop.name}".encode())))

    def _is_swamped(self) -> bool:
        return self._fleet.lots - len(self.aboard) > _MOST_BACKGROUND_LOTS

    def advance(self, until: int) -> None:
        while (
            self._fleet.next_step + 24 * HOUR < until
            and self._fleet.has_background
            and not self._is_swamped()
        ):
            self._fleet.advance(self._fleet.next_step + 24 * HOUR)
        if not self._is_swamped():
            self._fleet.advance(until)

    def next_step(self) -> int:
        return NEVER if self._is_swamped() else self._fleet.next_step

    def put_on(self, move: Move, items: float) -> None:
        def on_arrival(lot: Lot) -> None:
            self.deliver(move, lot.picked_up, lot.delivered)

        self._fleet.request(
            Lot(self._place[move.leg.origin], self._place[move.leg.target], self.own_now, on_arrival)
        )

    def why_stuck(self) -> str:
        return _OVERLOADED


class _Estimate(Carrier):
    """The mix of trips is that of the whole plan, and their rate that of the last hour or so.

    A burst beyond the capacity is no steady state, so lots then wait in turn, as at one server.
    """

    def __init__(self, shop: Shop, resource: Resource, on_delivery: OnDelivery, loop: Loop) -> None:
        super().__init__(shop.floor, resource, on_delivery)
        self._loop = loop
        self._place = {machine: place for place, machine in enumerate(loop.machines)}
        rides = (
            count_rides(shop.plant.trips, loop.name, loop.machines) + 1e-9
        )  # It may serve only alternatives.
        self._mix = rides / rides.sum()
        self._capacity = (
            capacity_factor(loop.with_flows(self._mix)) * (1 - 1 / capacity_factor(loop)) / SECOND
        )
        """Lots for each tick, beside the background."""
        self._turn = round(1 / self._capacity) if self._capacity > 0 else NEVER
        self._rate = 0.0
        self._backlog = self._last_request = 0
        self._times: dict[int, tuple[list[int], list[list[int]]]] = {}

    def carry(self, move: Move, items: float) -> None:
        if self._capacity <= 0:
            move.why_stuck = _OVERLOADED
            return
        now = self.own_now
        elapsed, self._last_request = now - self._last_request, now
        rate = self._rate * math.exp(-elapsed / _MEMORY)
        backlog = self._backlog - elapsed if self._backlog > elapsed else 0
        self._rate, self._backlog = rate + 1 / _MEMORY, backlog + self._turn
        level = int(_LOAD_LEVELS * rate * self._turn + 0.5)
        origin, target = self._place[move.leg.origin], self._place[move.leg.target]
        waits, rides = self._times.get(level) or self._estimate(level)
        picked_up = now + (backlog if backlog > waits[origin] else waits[origin])
        self.deliver(move, picked_up, picked_up + rides[origin][target])

    def _estimate(self, level: int) -> tuple[list[int], list[list[int]]]:
        if level > _HIGHEST_LEVEL:
            return self._times.get(_HIGHEST_LEVEL) or self._estimate(_HIGHEST_LEVEL)
        loop, rate = self._loop, max(level, 0.25) / _LOAD_LEVELS * self._capacity * SECOND
        while not (performance := estimate_loop(loop.with_flows(loop.flows + rate * self._mix))).is_stable:
            rate *= 0.8
        self._times[level] = _ticks(performance.waits), _ticks(performance.rides(loop))
        return self._times[level]


def _ticks(seconds: Floats) -> Any:
    return np.rint(seconds * SECOND).astype(np.int64).tolist()
