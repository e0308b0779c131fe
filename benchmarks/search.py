"""`improve` on the truck example, which timing can cure, and on its variant, which needs capacity."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import planproof
from benchmarks.plain_shop import as_tables
from benchmarks.timing import Ratio, require
from planproof.examples.trucks import overloaded_trucks
from planproof_client.experiments.search import Costs
from planproof_client.experiments.search.catalogue import Catalogue
from planproof_client.planning import break_down
from planproof_client.plant import Plant
from planproof_client.scenarios import Scenario

_CAPACITY = ("add_shift", "add_units", "outsource", "speed_up")
_SEEDS = (1, 2, 3, 4)


def measure() -> Iterator[Ratio | str]:
    for seed in _SEEDS:
        with tempfile.TemporaryDirectory() as folder:
            before, found, best = _cured("trucks", seed, Path(folder), runs=30)
        missed, unbought = before.summary["missed"], _without_capacity(found)
        what = f"seed {seed}: missed dates removed in 30 runs with no capacity, for {unbought['cost']:,.0f}"
        yield Ratio(what, missed - unbought["missed"], missed, at_least=0.95, unit="dates")
        levers = ", ".join(found.measures["lever"].unique())
        yield f"best.toml leaves {best['missed']}, for {best['scenario_cost']:,.0f}, by {levers}"
    with tempfile.TemporaryDirectory() as folder:
        before, found, best = _cured("trucks-overloaded", 1, Path(folder), minutes=5)
        (plain_cure := Path(folder, "shifts.toml")).write_text(_shifts_where_overloaded(before).text)
        shifts = planproof.run(out=Path(folder, "out"), scenario=plain_cure).summary
    missed = before.summary["missed"]
    what = f"overloaded: missed dates removed in {len(found.trials)} runs"
    yield Ratio(what, missed - best["missed"], missed, at_least=0.9, unit="dates")
    what = f"its cost over that of {shifts['scenario']}, which leave {shifts['missed']} late"
    yield Ratio(what, best["scenario_cost"], shifts["scenario_cost"], at_most=1, unit="")
    yield from found.sentences


def _cured(
    name: str, seed: int, folder: Path, **budget: Any
) -> tuple[planproof.Result, planproof.Improvement, Any]:
    """The plain run, the search, and the summary of `best.toml`."""
    out = folder / "out"
    before = planproof.run(planproof.example(name, folder / "export", seed=seed), out=out)
    found = planproof.improve(out=out, workers=2, **budget)
    best = planproof.run(out=out, scenario=out / "best.toml").summary
    require(best["missed"] == found.trials["missed"][found.best - 1], "best.toml does not reproduce its run")
    return before, found, best


def _without_capacity(found: planproof.Improvement) -> "pd.Series[Any]":
    """The point of the front that misses fewest."""
    kinds = [{change.kind for change in Scenario.read(text, "").changes} for text in found.front["scenario"]]
    return found.front[[each.isdisjoint(_CAPACITY) for each in kinds]].iloc[-1]


def _shifts_where_overloaded(result: planproof.Result) -> Scenario:
    """Overloaded means more work than hours over four weeks in a row."""
    weeks = result.capacity.pivot(index="week", columns="resource_number")
    excess = (weeks["required_minutes"] - weeks["available_minutes"]).rolling(4).sum().max()
    plant = break_down(Plant.from_tables(as_tables(overloaded_trucks(1)))).plant
    catalogue = Catalogue(plant, np.datetime64(result.summary["last_finish"], "D"), Costs())
    overloaded = [catalogue.resources[number] for number in excess.index[excess > 0]]
    shifts = [catalogue.shift(each, catalogue.free_hours(each).shifts[0]) for each in overloaded]
    name = f"shifts at {', '.join(each.number for each in overloaded)}"
    return Scenario.of(name[:200], [change for shift in shifts for change in shift.changes])
