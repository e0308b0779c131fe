"""`improve` on the truck example, against a shift at every overloaded resource."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import planproof
from benchmarks.plain_shop import as_tables
from benchmarks.timing import Ratio, require, timed
from planproof.examples.trucks import trucks
from planproof_client.experiments.search import Costs
from planproof_client.experiments.search.measures import Measures
from planproof_client.planning import break_down
from planproof_client.plant import Plant
from planproof_client.scenarios import Scenario


def measure() -> Iterator[Ratio | str]:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        before = planproof.run(planproof.example("trucks", Path(folder, "export")), out=out)
        found, seconds = timed(lambda: planproof.improve(out=out, minutes=10, workers=2))
        best = planproof.run(out=out, scenario=out / "best.toml").summary
        (plain_cure := out / "shifts.toml").write_text(_shifts_where_overloaded(before).text)
        shifts = planproof.run(out=out, scenario=plain_cure).summary
    require(best["missed"] == found.trials["missed"][found.best - 1], "best.toml does not reproduce its run")
    late = before.summary["deliveries"]["late"]
    yield Ratio(
        "late deliveries removed", late - best["deliveries"]["late"], late, at_least=0.9, unit="dates"
    )
    yield Ratio(f"the time for {len(found.trials)} runs over ten minutes", seconds, 600, at_most=1)
    what = f"its cost over that of {shifts['scenario']}, which leave {shifts['missed']} late"
    yield Ratio(what, best["scenario_cost"], shifts["scenario_cost"], at_most=1, unit="")


def _shifts_where_overloaded(result: planproof.Result) -> Scenario:
    """Overloaded means more work than hours over four weeks in a row."""
    weeks = result.capacity.pivot(index="week", columns="resource_number")
    excess = (weeks["required_minutes"] - weeks["available_minutes"]).rolling(4).sum().max()
    plant = break_down(Plant.from_tables(as_tables(trucks(1)))).plant
    measures = Measures(plant, np.datetime64(result.summary["last_finish"], "D"), Costs())
    overloaded = [measures.resources[number] for number in excess.index[excess > 0]]
    shifts = [measures.shift(each, measures.free_hours(each).shifts[0]) for each in overloaded]
    name = f"shifts at {', '.join(each.number for each in overloaded)}"
    return Scenario.of(name[:200], [change for shift in shifts for change in shift.changes])
