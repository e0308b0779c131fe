"""A mean-value estimate for loops of any size. No constant in it is fitted; `docs/loops.md` derives it.

A lap takes its travel, its stops, and the delays behind other vehicles. Those follow from seeing each
machine as a queue in a closed ring: the variance of its stops, over the slack in the headway.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planproof_client.amhs.loop import Loop
from planproof_client.amhs.performance import LoopPerformance
from planproof_client.amhs.spacing import Spacing, least_headways, waits_for_a_vehicle
from planproof_client.plant.clock import Floats

_PRECISION = 1e-5


def estimate_loop(loop: Loop) -> LoopPerformance:
    """An overloaded loop is shown at its capacity, with all flows cut by the same share."""
    reserve = capacity_factor(loop)
    capacity = reserve * loop.flows.sum() if loop.flows.any() else None
    if reserve <= 1:
        loop = loop.with_flows(loop.flows * reserve)
    spacing = spacing_of(loop)
    share = _stopping(loop, spacing.lap / loop.vehicles)
    delay = max(spacing.lap - loop.travel.sum() - share @ loop.handling, 0)
    queuing, blocking = _where_delayed(loop, share, spacing.headway, delay)
    return LoopPerformance(
        is_stable=reserve > 1,
        throughput=loop.vehicles / spacing.lap,
        moves=loop.flows.sum(),
        waits=waits_for_a_vehicle(loop, spacing) if reserve > 1 else np.full(len(loop.machines), np.nan),
        pick_ups=loop.stops[1::2],
        queuing=queuing,
        blocking=blocking,
        blocking_probability=np.full(len(share), np.nan),
        capacity=capacity,
    )


def capacity_factor(loop: Loop) -> float:
    """By how much all flows could grow before every vehicle on the busiest stretch is loaded."""
    busiest = loop.loaded.max()
    if busiest == 0:
        return np.inf
    return 1 / (_even_headway(loop, lambda _: loop.stops / busiest) * busiest)


def spacing_of(loop: Loop) -> Spacing:
    headway = _even_headway(loop, lambda headway: _stopping(loop, headway))
    even = Spacing(loop.vehicles * headway, headway, headway)
    return even if loop.vehicles == 1 else _behind_a_leader(loop, even)


def _stopping(loop: Loop, headway: float) -> Floats:
    """By station: the share of the vehicles that stop."""
    return np.minimum(loop.stops * headway, 1)


@dataclass(frozen=True)
class _Queues:
    """By machine."""

    variance: Floats
    floor: Floats
    """The least mean headway."""

    @classmethod
    def of(cls, loop: Loop, share: Floats) -> "_Queues":
        variance = (share * (1 - share) * loop.handling**2).reshape(-1, 2).sum(axis=1)
        # A slow machine further on spaces a follower out too, unless the follower stops on the way.
        stopped = np.cumsum(np.tile((share * loop.handling).reshape(-1, 2).sum(axis=1), 2))
        ahead = np.maximum.accumulate((np.tile(least_headways(loop, share), 2) - stopped)[::-1])[::-1]
        return cls(variance, (ahead + stopped)[: len(variance)])

    def delay(self, headway: float, customers: int) -> float:
        """In one lap. Nobody waits behind itself, hence the last factor."""
        slack = headway - self.floor
        return np.inf if slack.min() <= 0 else (self.variance / slack).sum() * (1 - 1 / customers)


def _even_headway(loop: Loop, stopping: Callable[[float], Floats]) -> float:
    """The least at which both the vehicles and the free slots can get round. The slots travel backwards.

    The delays of each take a part of its spare time. Between two machines only the larger part counts. In a
    long ring the queues spill back, and the two parts add up, as in the exclusion process of traffic theory.
    """
    travel, free = loop.travel.sum(), int(loop.slots.sum()) - loop.vehicles
    clearing = len(loop.slots) * loop.clearance_seconds
    spilling = max(1 - 2 / len(loop.machines), 0)

    def is_enough(headway: float) -> bool:
        share = stopping(headway)
        queues = _Queues.of(loop, share)
        parts = []
        for customers, needed in ((loop.vehicles, travel + share @ loop.handling), (free, clearing)):
            spare, delay = customers * headway - needed, queues.delay(headway, customers)
            if delay >= spare:
                return False
            parts.append(delay / spare)
        return bool(max(parts) + spilling * min(parts) <= 1)

    return _least(is_enough, travel / loop.vehicles)


def _behind_a_leader(loop: Loop, even: Spacing) -> Spacing:
    """In light traffic the vehicle behind the longest gap finds most lots, and the others bunch up behind it.

    Its lap then sets the pace, and the others close up until their delays make theirs as long.
    """
    travel, handling, others = loop.travel.sum(), loop.load_seconds + loop.unload_seconds, loop.vehicles - 1
    requests, gap, spacing = loop.stops[1::2], travel, even
    for _ in range(40):
        finds = -np.expm1(-requests * gap)
        is_empty = np.linalg.solve(np.eye(len(finds)) + loop.still_on_board * finds, np.ones(len(finds)))
        lap = travel + handling * (is_empty @ finds)
        queues = _Queues.of(loop, _stopping(loop, lap / loop.vehicles))
        spare = lap - travel - handling * max(requests.sum() * lap - is_empty @ finds, 0) / others
        if lap <= even.lap or queues.delay(lap / loop.vehicles, loop.vehicles) >= spare:
            return even
        headway = _least(lambda each: queues.delay(each, loop.vehicles) <= spare, queues.floor.max())  # noqa: B023
        spacing = Spacing(lap, lap - others * headway, headway)
        if abs(spacing.longest - gap) < 1e-3 * gap:
            break
        gap = spacing.longest
    return spacing


def _least(is_enough: Callable[[float], bool], low: float) -> float:
    high = 2 * low
    while not is_enough(high):
        low, high = high, 2 * high
    while high - low > _PRECISION * high:
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high


def _where_delayed(loop: Loop, share: Floats, headway: float, delay: float) -> tuple[Floats, Floats]:
    """A rough split of a lap's delay, by how slow each station is. One slot leaves no room to queue."""
    cycle = (loop.travel + share * loop.handling + loop.clearance_seconds) / loop.slots
    caused = (share * loop.handling**2 + 1e-9) / np.maximum(headway - cycle, 1e-3 * headway)
    caused *= delay / caused.sum()
    return caused * (1 - 1 / loop.slots), np.roll(caused / loop.slots, -1)
