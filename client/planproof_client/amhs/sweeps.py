"""A loop by any method, over fleet sizes and over loads."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from planproof_client.amhs.capacity import simulated_capacity
from planproof_client.amhs.estimate import capacity_factor, estimate_loop
from planproof_client.amhs.loop import Loop
from planproof_client.amhs.performance import LoopPerformance
from planproof_client.amhs.simulation import simulate_loop
from planproof_client.amhs.states import rough_count
from planproof_schema.errors import InputError

METHODS = ("simulate", "markov", "estimate")
NEAR_ENOUGH = 1.2
"""A fleet is good enough if its trips take at most this many times those of the best."""

_LOADS = (0.1, 0.25, 0.4, 0.55, 0.7, 0.85)
_LARGEST_FLEET = 200
_STATES_SOLVED_IN_PASSING = 4_000


@dataclass(frozen=True)
class Method:
    name: str
    hours: float
    seed: int

    def measure(self, loop: Loop) -> LoopPerformance:
        if self.name == "markov":
            from planproof_client.amhs.markov import solve_chain  # SciPy is slow to import.

            return solve_chain(loop)
        return simulate_loop(loop, self.hours, self.seed) if self.name == "simulate" else estimate_loop(loop)

    def headroom(self, loop: Loop, performance: LoopPerformance) -> float | None:
        """The share by which all flows could grow before a queue does without end. Negative in overload."""
        if not loop.flows.any():
            return None
        return float((performance.capacity or simulated_capacity(loop, self.seed)) / loop.flows.sum() - 1)


def sweep_fleet(loop: Loop, method: Method) -> pd.DataFrame:
    """Up to a little past the size at which the estimate's throughput stops growing."""
    sizes = range(1, min(int(loop.slots.sum()), _LARGEST_FLEET + 1))
    throughputs = [estimate_loop(loop.with_vehicles(size)).throughput for size in sizes]
    level = next(
        size for size, each in zip(sizes, throughputs, strict=True) if each >= 0.97 * max(throughputs)
    )
    last = max(level + 2, loop.vehicles + 1)
    return pd.DataFrame([row for size in sizes[:last] for row in _rows(loop.with_vehicles(size), method)])


def sweep_load(loop: Loop, method: Method) -> pd.DataFrame:
    """The same mix of moves, from light load to near the capacity."""
    capacity = loop.flows * capacity_factor(loop)
    return pd.DataFrame([row for load in _LOADS for row in _rows(loop.with_flows(capacity * load), method)])


def _rows(loop: Loop, chosen: Method) -> Iterator[dict[str, object]]:
    """By the chosen method, and by each analytic one that is quick."""
    is_small = rough_count(loop.slots.tolist(), loop.vehicles) <= _STATES_SOLVED_IN_PASSING
    for name in dict.fromkeys([chosen.name, *["markov"] * is_small, "estimate"]):
        with suppress(InputError):  # A chain with too many states.
            performance = Method(name, chosen.hours, chosen.seed).measure(loop)
            yield {
                "method": name,
                "vehicles": loop.vehicles,
                "requests_per_hour": 3600 * loop.flows.sum(),
                "stable": performance.is_stable,
                "throughput_per_hour": 3600 * performance.throughput,
                "mean_wait_seconds": performance.mean_wait,
                "mean_trip_seconds": performance.mean_trip(loop),
                "utilization": performance.utilization(loop),
            }


def recommend(fleets: pd.DataFrame, method: str, longest_wait: float | None) -> int | None:
    """The smallest stable fleet that keeps to the wait, or else whose trips are near enough to the best."""
    rows = fleets[(fleets["method"] == method) & fleets["stable"]].astype(
        {"mean_trip_seconds": float, "mean_wait_seconds": float}
    )
    if longest_wait is None:
        rows = rows[rows["mean_trip_seconds"] <= NEAR_ENOUGH * rows["mean_trip_seconds"].min()]
    else:
        rows = rows[rows["mean_wait_seconds"] <= longest_wait]
    return int(rows["vehicles"].min()) if len(rows) else None
