"""What each method says about a loop."""

from dataclasses import dataclass

import numpy as np

from planproof_client.amhs.loop import Loop
from planproof_client.plant.clock import Floats


@dataclass(frozen=True)
class LoopPerformance:
    """Rates are for a second, and times are seconds."""

    is_stable: bool
    throughput: float
    """θ: the vehicles that reach a station."""
    moves: float
    waits: Floats
    """By machine: from a request until loading starts. NaN where nothing is picked up, or without bound."""
    pick_ups: Floats
    """By machine."""
    queuing: Floats
    """By station, for each vehicle that comes: its wait for the port."""
    blocking: Floats
    """By station, for each vehicle that comes: its wait for a slot of the next station."""
    blocking_probability: Floats
    states: int | None = None
    capacity: float | None = None
    """The most moves that it could make in the same mix, if the method tells that in passing."""
    carrying: float | None = None
    """The mean number of vehicles with a lot, if it was measured."""

    def utilization(self, loop: Loop) -> float:
        """The share of the vehicles' time from when loading starts until unloading ends."""
        carrying = self.carrying
        if carrying is None:
            carrying = (self.rides(loop) * loop.flows).sum() * self.moves / max(loop.flows.sum(), 1e-300)
        return min(float(carrying) / loop.vehicles, 1)

    def rides(self, loop: Loop) -> Floats:
        """From machine to machine: from when loading starts until unloading ends."""
        return (
            loop.load_seconds
            + loop.between(loop.travel + self.queuing + np.roll(self.blocking, 1))
            + loop.unload_seconds
        )

    def mean_trip(self, loop: Loop) -> float | None:
        """From a request until unloading ends."""
        wait = self.mean_wait
        return (
            None if wait is None else wait + float((self.rides(loop) * loop.flows).sum() / loop.flows.sum())
        )

    @property
    def mean_wait(self) -> float | None:
        used = self.pick_ups > 0
        if not self.is_stable or not used.any():
            return None
        return float(self.waits[used] @ self.pick_ups[used] / self.pick_ups.sum())
