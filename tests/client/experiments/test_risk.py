import gc
import math
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import planproof
from planproof_client.analysis.intervals import wilson_interval
from planproof_client.experiments import replications
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.workers import Computing, Workers
from planproof_client.scenarios import BASELINE
from tests.plants import LATHE_SHOP, MONDAY, OPERATIONS, ORDERS, result_of, run, tables, write_export

VARYING = LATHE_SHOP | {"resources": "resource_number,calendar,time_cv\nLATHE,DAY,0.4\nIDLE,,"}


def replicated(count, **given):
    baseline = Baseline(tables(**given), 1)
    wanted = replications.Replications(count, 0)
    analysis = replications.with_risk(
        baseline.run(BASELINE), baseline.plan(BASELINE), BASELINE, Workers(baseline, Computing()), wanted
    )
    return result_of(analysis)


def test_chances_and_quantiles_are_those_of_the_distribution():
    result = replicated(
        800,
        orders=f"{ORDERS}\n1,X,1,2027-02-01,2027-02-01 02:00",
        operations=f"{OPERATIONS}\nX,10,M,0,60",
        resources="resource_number,time_cv\nM,1",
    )
    (row,) = result.orders.to_dict("records")
    # Exponential with a mean of an hour.
    assert row["on_time_low"] < 1 - math.exp(-2) < row["on_time_high"]
    hours = [(row[name] - MONDAY) / pd.Timedelta(hours=1) for name in ("p50_date", "p90_date")]
    assert hours == pytest.approx([math.log(2), math.log(10)], rel=0.15)
    times = result.replications["mean_lead_time_minutes"]
    interval = stats.t.interval(0.95, 799, times.mean(), stats.sem(times))
    assert list(result.summary["risk"]["mean_lead_time_minutes"].values())[1:] == pytest.approx(
        interval, abs=1e-3
    )


def test_quantiles_and_headlines_are_those_of_the_runs_one_by_one(monkeypatch):
    monkeypatch.setattr(replications, "_TICKS_IN_MEMORY", 50)
    result, singles = replicated(11, **VARYING), [run(f"1/{number}", **VARYING) for number in range(11)]
    finishes = np.array([each.orders["finished"] for each in singles]).astype("int64")
    for name, share in (("p50_date", 0.5), ("p90_date", 0.9)):
        assert (
            result.orders[name].astype("int64").tolist()
            == np.quantile(finishes, share, 0, method="inverted_cdf").tolist()
        )
    for name, values in result.replications.drop(columns="replication").items():
        assert values.tolist() == pytest.approx([each.summary[name] for each in singles], abs=0.002)


@pytest.mark.parametrize("successes", [0, 7, 20])
def test_the_interval_is_scipys_wilson_interval(successes):
    expected = stats.binomtest(successes, 20).proportion_ci(method="wilson")
    assert np.ravel(wilson_interval(np.array([successes / 20]), 20)) == pytest.approx(expected, abs=1e-6)


def test_a_plant_with_no_variation_says_so_and_claims_no_certainty():
    result = replicated(10, **LATHE_SHOP)
    assert result.summary["warnings"] == [replications.NO_VARIATION]
    assert result.orders["on_time_probability"].isna().all()


def test_the_dates_of_replications_do_not_pile_up_in_memory(monkeypatch):
    monkeypatch.setattr(replications, "_TICKS_IN_MEMORY", 2_000)
    monkeypatch.setattr(replications, "_SECONDS_FOR_A_TASK", 0)
    plant = VARYING | {
        "orders": "\n".join([ORDERS, *(f"{number},SHAFT,1,2027-02-01," for number in range(300))])
    }
    held = []
    baseline = Baseline(tables(**plant), 1)

    def measure(done):
        if done in (0.5, 1):
            gc.collect()
            held.append(tracemalloc.get_traced_memory()[0])

    wanted = replications.Replications(60, 0, measure)
    arguments = (
        baseline.run(BASELINE),
        baseline.plan(BASELINE),
        BASELINE,
        Workers(baseline, Computing()),
        wanted,
    )
    tracemalloc.start()
    replications.with_risk(*arguments)
    tracemalloc.stop()
    assert held[1] - held[0] < 30 * 300 * 8 / 2


def test_scenarios_are_compared_on_the_same_luck(tmp_path):
    export = write_export(tmp_path / "export", **VARYING)
    Path("idle.toml").write_text('[[add_units]]\nresource = "IDLE"')
    Path("lathe.toml").write_text('[[add_units]]\nresource = "LATHE"')
    runs = [
        planproof.run(export, scenario=each, replications=20) for each in (None, "idle.toml", "lathe.toml")
    ]
    paired = ["paired_mean", "paired_low", "paired_high"]
    assert runs[0].replications["missed"].std() > 0
    assert planproof.compare(1, 2).figures.loc[0, paired].tolist() == [0, 0, 0]
    test = stats.ttest_rel(runs[2].replications["missed"], runs[0].replications["missed"])
    assert planproof.compare(1, 3).figures.loc[0, paired[1:]].tolist() == pytest.approx(
        test.confidence_interval(), abs=1e-3
    )
    planproof.run(replications=20, seed=5)
    assert "cannot be paired" in planproof.compare(1, 4).sentences[-1]
