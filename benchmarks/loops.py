"""The errors of the two analytic methods against the simulation, and the speed of the estimate."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.loop_grid import LOADS, loops
from benchmarks.timing import Error, Ratio, best_seconds
from planproof_client.amhs.estimate import capacity_factor, estimate_loop
from planproof_client.amhs.loop import Loop
from planproof_client.amhs.markov import MOST_STATES, solve_chain
from planproof_client.amhs.simulation import simulate_loop
from planproof_client.amhs.states import rough_count

_GRIDS = (2, 3)
"""Seeds. The form of the estimate was chosen on the grids of seeds 1, 4, 5 and 6."""
_MOVES = 4_000


def measure() -> Iterator[Ratio | Error]:
    cases = [
        each.with_flows(each.flows * capacity_factor(each) * load)
        for seed in _GRIDS
        for each in loops(seed)
        for load in LOADS
    ]
    errors = pd.DataFrame([row for loop in cases for row in _errors(loop)])
    for method, rows in errors.groupby("method"):
        aims = (0.05, 0.1, 0.15) if method == "estimate" else (None, None, None)
        yield Error(
            f"{method}, {len(rows)} loops, throughput, median", rows["throughput"].abs().median(), aims[0]
        )
        yield Error(f"{method}, throughput, worst", max(rows["throughput"], key=abs), aims[1])
        yield Error(
            f"{method}, share of loops with throughput off by over 10%",
            (rows["throughput"].abs() > 0.1).mean(),
        )
        usual = rows.loc[~rows["is_crowded"], "throughput"]
        yield Error(
            f"{method}, throughput with at most a vehicle for each machine, worst", max(usual, key=abs)
        )
        yield Error(f"{method}, wait, median", rows["wait"].abs().median(), aims[2])
        yield Error(f"{method}, wait, worst", max(rows["wait"].dropna(), key=abs))
        yield Error(
            f"{method}, wait with a vehicle or more for each machine, median",
            rows.loc[rows["is_dense"], "wait"].median(),
        )
        yield Error(f"{method}, a lap's queuing and blocking, median", rows["delay"].median())

    size = 50
    large = replace(
        cases[-1], machines=tuple(map(str, range(size))), vehicles=30, flows=(1 - np.eye(size)) / 60_000
    )
    large = replace(large, travel=np.resize(large.travel, 2 * size), slots=np.tile([2, 1], size))
    (seconds,) = best_seconds(partial(_estimate_afresh, large))
    yield Ratio("the estimate for 50 machines and 30 vehicles over a second", seconds, 1, at_most=1)


def _estimate_afresh(loop: Loop) -> None:
    estimate_loop(replace(loop))


def _errors(loop: Loop) -> Iterator[dict[str, object]]:
    simulated = simulate_loop(loop, _MOVES / loop.flows.sum() / 3600, 1)
    methods = {"estimate": estimate_loop}
    if rough_count(loop.slots.tolist(), loop.vehicles) <= MOST_STATES:
        methods["markov"] = solve_chain
    for name, method in methods.items():
        performance, delay = method(loop), simulated.queuing.sum() + simulated.blocking.sum()
        yield {
            "method": name,
            "is_crowded": loop.vehicles > len(loop.machines),
            "is_dense": loop.vehicles >= len(loop.machines),
            "throughput": performance.throughput / simulated.throughput - 1,
            "wait": (performance.mean_wait or np.nan) / (simulated.mean_wait or np.nan) - 1,
            "delay": (performance.queuing.sum() + performance.blocking.sum()) / (delay or np.nan) - 1,
        }
