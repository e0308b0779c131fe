import json
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

import planproof
from tests.client.conveyor.networks import conveyor_tables
from tests.client.conveyor.test_rules import line
from tests.client.shop.test_transport import BAY, FLOWS, LOOPS, sorter
from tests.commands import command
from tests.plants import write_export

AWKWARD = "<b>$x$ 订单"


@pytest.fixture
def bay(tmp_path):
    tables = {"amhs_loops": f"{LOOPS}\nBAY,1,15,15,", "amhs_flows": f"{FLOWS}\nBAY,{AWKWARD},B,20"}
    return write_export(
        tmp_path / "bay", amhs_ports=BAY["amhs_ports"].replace(",A,", f",{AWKWARD},"), **tables
    )


def assert_plots_load(page, path, count):
    page.goto(Path(path).resolve().as_uri())
    assert (
        page.eval_on_selector_all("img", "images => images.map(each => each.naturalWidth > 0)")
        == [True] * count
    )


def test_a_sweep_recommends_the_smallest_fleet_that_will_do(bay, page):
    summary = json.loads(
        command("amhs", bay, "--method", "markov", "--sweep", "--max-wait", 100, "--json").stdout
    )
    # One vehicle needs 270 s for each move, so it cannot make 20 an hour.
    assert (summary["stable"], summary["mean_wait_seconds"], summary["states"]) == (False, None, 12)
    fleets = (
        pd.DataFrame(summary["fleets"]).query("method == 'markov'").set_index("vehicles")["mean_wait_seconds"]
    )
    assert fleets[summary["recommended_vehicles"]] <= 100 < fleets[summary["recommended_vehicles"] - 1]
    assert_plots_load(page, "out/amhs.html", 3)
    expect(page.locator("td").first).to_have_text(AWKWARD)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loop": "BAI"}, "there is no loop 'BAI'"),
        ({"vehicles": 6}, "from 1 to 5 vehicles"),
        ({"method": "guess"}, "no method"),
    ],
)
def test_a_wrong_option_is_named(bay, options, message):
    with pytest.raises(planproof.InputError, match=message):
        planproof.amhs(bay, **options)


@pytest.mark.parametrize("method", ["fluid", "cells"])
def test_a_conveyor_study_gives_figures_and_plots(tmp_path, page, method):
    study = planproof.conveyor(
        write_export(tmp_path / "line", **conveyor_tables(**line(0.75))), seconds=160, method=method
    )
    assert study.summary["delivered"] == {"OUT": pytest.approx(90, abs=1)}
    assert study.summary["segments"]["S"]["accumulation_m"] == pytest.approx(20, abs=1)
    assert_plots_load(page, study.page, 3)


def test_machines_a_loop_and_a_conveyor_run_through_the_service(connection, tmp_path):
    ports = BAY["amhs_ports"].replace(",B,", ",PICK,")
    plant = sorter() | BAY | {"amhs_ports": ports, "operations": BAY["operations"].replace(",B,", ",LEFT,")}
    planproof.run(write_export(tmp_path / "plant", **plant), server=connection.address)
    assert connection.query("SELECT transport_minutes FROM run_orders").field() == pytest.approx(6 + 1 / 60)


def test_the_fab_spends_time_in_transport_on_every_loop():
    folder = planproof.example("fab", "fab")
    pd.read_csv(folder / "orders.csv").head(24).to_csv(folder / "orders.csv", index=False)
    detailed = planproof.run(folder, db="plant.db")
    (folder / "amhs_loops.csv").write_text(
        (folder / "amhs_loops.csv").read_text().replace("detailed", "estimate")
    )
    estimated = planproof.run(folder, db="plant.db")
    assert detailed.moves["resource_number"].nunique() == 7
    assert estimated.orders["transport_minutes"].mean() == pytest.approx(
        detailed.orders["transport_minutes"].mean(), rel=0.15
    )


def test_the_sortation_facility_has_the_papers_size():
    study = planproof.conveyor(planproof.example("sortation", "sortation"))
    assert pd.read_csv("sortation/conveyor_segments.csv")["length_m"].sum() == pytest.approx(
        3 * 1609.34, abs=1
    )
    assert study.tables["segments"]["content"].sum() == pytest.approx(4500, rel=0.1)
    assert planproof.run().summary["unfinished"] == 0
