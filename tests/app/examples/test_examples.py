from pathlib import Path

import pandas as pd
import pytest

import planproof
from planproof.examples.trucks import OVERLOADS, overloaded_trucks
from tests.plants import plan


def test_the_truck_plant_has_its_stated_size_and_its_planted_bottlenecks():
    result = planproof.run(planproof.example("trucks", "trucks"))
    summary = result.summary
    assert result.deliveries["quantity"].sum() == pytest.approx(35_000 / 4, rel=0.02)
    assert summary["operations"] == pytest.approx(100_000, rel=0.1)
    assert len(result.resources) == pytest.approx(100, abs=10)
    assert 0.9 < summary["deliveries"]["on_time"] / summary["deliveries"]["total"] < 0.99
    assert summary["bottlenecks"][:2] == ["ROB-2", "MIL-5"]
    assert (summary["unfinished"], summary["warnings"]) == (0, [])
    assert summary["assumptions"] == {}
    sold = result.deliveries.dropna(subset="sales_order")
    assert sold["quantity"].sum() == pd.read_csv("trucks/sales_orders.csv")["quantity"].sum()
    assert result.deliveries.groupby("due")["quantity"].sum().between(139, 141).all()
    reasons = sold.loc[sold["status"] == "late", "reason"]
    assert all(reasons.str.contains(cause).any() for cause in ("ROB-2", "MIL-5", "until a receipt came"))


def test_the_overloaded_variant_has_more_work_than_hours_until_its_last_date():
    plant = plan(
        **{name: rows.astype(object).to_dict("records") for name, rows in overloaded_trucks(1).items()}
    ).plant
    for resource in (each for each in plant.resources if each.number in OVERLOADS):
        work = plant.workload.work[plant.jobs.resource == resource.index].sum()
        assert work > 1.05 * resource.capacity * resource.calendar.worked(int(plant.deliveries.due.max()))


def test_an_example_follows_its_seed_and_replaces_no_other_files():
    planproof.example("trucks", "plant", seed=5)
    first = pd.read_csv("plant/operations.csv")
    planproof.example("trucks", "plant", seed=5)
    with pytest.raises(planproof.InputError, match="--force"):
        planproof.example("trucks", "plant", seed=6)
    planproof.example("trucks", Path("plant"), seed=6, force=True)
    assert not pd.read_csv("plant/operations.csv").equals(first)
