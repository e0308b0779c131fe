"""The late orders that `improve` leaves in a minute at no cost, against CP-SAT and the dispatch rules."""

import json
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import planproof
from benchmarks.due_shops import DueShop
from benchmarks.timing import Ratio, require
from planproof_client.planning import break_down
from planproof_client.plant import Plant
from planproof_client.plant.clock import MINUTE
from planproof_client.plant.lookup import groups
from planproof_client.shop import simulate
from planproof_schema.tables.settings import DISPATCH_RULES

_HERE = Path(__file__).parent
_SOLVER = _HERE.parent / ".venv-solver"
_MINUTES = 1
_CLASSICS = {"ft06": 140, "la01": 160, "ft10": 140, "la16": 140, "la21": 150, "ta01": 140}
"""Each job is due after so many percent of its work."""

Starts = list[list[int] | None]
"""By order: the minutes at which its operations start, or None if it is late."""


def measure() -> Iterator[Ratio | str]:
    require(_SOLVER.exists(), "OR-Tools and job-shop-lib are not installed; use `make bench`")
    ours = theirs = 0
    for name, shop in _classics():
        (at_first, late), (by_solver, is_proved) = _late_with_improve(shop), _late_with_cp_sat(shop)
        ours, theirs = ours + late, theirs + by_solver
        proof = ", which no schedule beats" if is_proved else ""
        yield f"{name}: {at_first} late at first, {late} with improve, {by_solver} with CP-SAT{proof}"
    yield Ratio("late in the classic shops, improve over CP-SAT", ours, theirs, at_most=1.25, unit="orders")

    shop = DueShop.busy()
    _, late = _late_with_improve(shop)
    by_rules = {rule: _dispatched(shop, rule).count(None) for rule in DISPATCH_RULES}
    for rival, theirs in ({"CP-SAT": _late_with_cp_sat(shop)[0]} | by_rules).items():
        what = f"late of {len(shop.orders):,} orders, improve over {rival}"
        yield Ratio(what, late, theirs, at_most=0.99, unit="orders")


def _classics() -> Iterator[tuple[str, DueShop]]:
    (path,) = _SOLVER.glob("lib/*/site-packages/job_shop_lib/benchmarking/benchmark_instances.json")
    instances = json.loads(path.read_text())
    for name, percent in _CLASSICS.items():
        machines, minutes = instances[name]["machines_matrix"], instances[name]["duration_matrix"]
        label = f"{name}, {len(machines)} × {len(machines[0])}, due at {percent / 100}"
        yield label, DueShop.classic(machines, minutes, percent)


def _late_with_improve(shop: DueShop) -> tuple[int, int]:
    """Before, and in a run of `best.toml`."""
    with tempfile.TemporaryDirectory() as folder:
        export, out = shop.write(Path(folder, "export")), Path(folder, "out")
        before = planproof.run(export, out=out).summary
        planproof.improve(export, out=out, minutes=_MINUTES, max_cost=0)
        best = planproof.run(out=out, scenario=out / "best.toml").summary
    require(not best["scenario_cost"], "improve has spent money")
    return before["missed"], best["missed"]


def _dispatched(shop: DueShop, rule: str) -> Starts:
    plant = break_down(Plant.from_tables(shop.tables(rule))).plant
    trace, starts = simulate(plant), dict.fromkeys(range(len(shop.orders)))
    for order, jobs in groups(plant.jobs.order):
        if trace.done[order] <= plant.due[order]:
            starts[int(plant.orders.number[order]) - 1] = (trace.started[jobs] // MINUTE).tolist()
    return list(starts.values())


def _late_with_cp_sat(shop: DueShop) -> tuple[int, bool]:
    """And whether it has proved that to be the least. It is given the best rule's schedule to start from."""
    hint = min((_dispatched(shop, rule) for rule in DISPATCH_RULES), key=lambda each: each.count(None))
    _check(shop, hint)
    command = [_SOLVER / "bin" / "python", _HERE / "rival_models" / "in_cp_sat.py"]
    problem = json.dumps([shop.orders, hint, 60 * _MINUTES])
    done = subprocess.run(command, input=problem, capture_output=True, text=True)
    require(done.returncode == 0, done.stderr)
    starts, is_proved = json.loads(done.stdout)
    _check(shop, starts)
    return starts.count(None), is_proved


def _check(shop: DueShop, starts: Starts) -> None:
    on_machine = defaultdict(list)
    for order, own in zip(shop.orders, starts, strict=True):
        if own:
            spans = [(start, start + minutes) for start, minutes in zip(own, order.minutes, strict=True)]
            require(
                _are_in_turn([(0, order.release), *spans, (order.due, 0)]),
                "a schedule breaks a route or a date",
            )
            for machine, span in zip(order.machines, spans, strict=True):
                on_machine[machine].append(span)
    require(all(_are_in_turn(sorted(each)) for each in on_machine.values()), "a schedule overbooks a machine")


def _are_in_turn(spans: list[tuple[int, int]]) -> bool:
    return all(end <= start for (_, end), (start, _) in pairwise(spans))
