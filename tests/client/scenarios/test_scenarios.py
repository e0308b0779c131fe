from datetime import date
from pathlib import Path

import pandas as pd
import pytest

import planproof
from planproof import InputError
from planproof_client.analysis.comparison import Outcome, compare_runs
from planproof_client.scenarios import Change, Scenario
from tests.client.shop.random_plants import random_plant
from tests.client.shop.test_transport import LOOPS, PORTS
from tests.commands import command
from tests.plants import (
    LATHE_SHOP,
    OPERATIONS,
    ORDERS,
    at,
    finishes,
    run,
    tables,
    with_scenario,
    write_export,
)

SECOND_LATHE = 'name = "second lathe"\n[[add_units]]\nresource = "LATHE"\ncost = 900\n'
EVENING = '[[add_shift]]\nresource = "LATHE"\ndays = "Mon-Fri"\nstart = "16:00"\nend = "20:00"\n'
PLANNED = LATHE_SHOP | {
    "orders": [],
    "settings": "name,value\nplan_start,2027-02-01",
    "master_plan": "article_number,quantity,period_start,due_date\n"
    "SHAFT,10,2027-02-08,2027-02-21\nSHAFT,3,,2027-03-01",
}


def hours(text, **changed):
    """When the lathe shop's orders finish, in hours from Monday 00:00."""
    return [minutes / 60 for minutes in finishes(with_scenario(text, **LATHE_SHOP | changed)).values()]


def test_an_added_unit_works_beside_the_first():
    assert hours("") == [12, 16, 36, 40, 60, 64]
    assert hours(SECOND_LATHE) == [12, 12, 16, 16, 36, 36]


def test_a_unit_between_dates_finishes_its_job_and_takes_no_other():
    limited = SECOND_LATHE + "from = 2027-02-01T10:00:00\nto = 2027-02-01T11:00:00"
    assert hours(limited) == [12, 14, 18 + 16, 38, 42 + 16, 62]


def test_a_unit_for_a_day_counts_as_available_for_that_day():
    result = with_scenario(SECOND_LATHE + "to = 2027-02-01", **LATHE_SHOP)
    assert result.resources[["busy_minutes", "available_minutes"]].to_numpy().tolist() == [[1440, 1440]]


def test_an_added_shift_keeps_to_its_dates_and_to_holidays():
    assert hours(EVENING) == [12, 16, 20, 36, 40, 44]
    assert hours(EVENING + "from = 2027-02-02") == [12, 16, 36, 40, 44, 60]
    assert hours(EVENING.replace('resource = "LATHE"', 'calendar = "DAY"') + 'to = "2027-02-01"') == [
        12,
        16,
        20,
        36,
        40,
        60,
    ]
    holiday = "start,end,working\n2027-02-01,2027-02-01,no"
    assert hours(EVENING, calendar_exceptions=holiday) == [36, 40, 44, 60, 64, 68]


def test_an_added_shift_moves_no_delivery():
    saturdays = with_scenario(EVENING.replace("Mon-Fri", "Sat"), **PLANNED)
    assert saturdays.deliveries["due"].tolist() == run(**PLANNED).deliveries["due"].tolist()


def test_outsourcing_sends_its_share_away_for_the_lead_time():
    half = '[[outsource]]\nresource = "LATHE"\nshare = 0.5\nlead_time_days = 1.25\n'
    assert hours(half) == [30, 12, 30, 16, 30, 36]
    assert hours(half.replace("0.5", '"50%"')) == hours(half)
    assert hours(half + half) == [30] * 6
    assert hours(half + "from = 2027-02-02") == hours("")


def test_priorities_and_the_rule_change_the_sequence():
    assert hours("[[set_priority]]\norder = 6\npriority = 1")[5] == 12
    two = {
        "orders": f"{ORDERS}\n1,SHAFT,1,2027-02-01,2027-02-03\n2,PIN,1,2027-02-01,2027-02-04",
        "operations": f"{OPERATIONS}\nSHAFT,10,LATHE,0,240\nPIN,10,LATHE,0,60",
        "articles": "article_number\nSHAFT\nPIN",
    }
    for change in ('[[set_dispatch_rule]]\nrule = "spt"', '[[set_priority]]\narticle = "PIN"\npriority = 1'):
        assert hours(change, **two) == [13, 9]
    assert hours('[[set_priority]]\narticle = "PIN"\npriority = 1\nto = 2027-02-03', **two) == [12, 13]


def test_the_master_plan_can_be_moved_and_scaled():
    text = "[[scale_plan]]\nfactor = 1.5\n[[move_plan]]\ndays = 7\nfrom = 2027-03-01"
    deliveries = with_scenario(text, **PLANNED).deliveries
    assert deliveries["quantity"].sum() == 15 + 5
    assert deliveries["due"].tolist()[-2:] == [at(days=19), at(days=36)]


def test_a_moved_delivery_is_still_the_same_one_in_a_comparison():
    tight = PLANNED | {"master_plan": "article_number,quantity,due_date\nSHAFT,6,2027-02-01"}
    sides = run(**tight), with_scenario("[[move_plan]]\ndays = 1", **tight)
    sides[1].summary["scenario_changes"] = "[[move_plan]]\ndays = 1"
    found = compare_runs(*(Outcome(each.summary, each.tables) for each in sides))
    assert found.changes["change"].tolist() == ["less_late"]


def test_a_master_plan_of_nothing_leaves_the_open_orders():
    with pytest.raises(InputError, match="only quantities of 0"):
        with_scenario("[[scale_plan]]\nfactor = 0", **PLANNED)
    assert hours("[[scale_plan]]\nfactor = 0", master_plan=PLANNED["master_plan"]) == hours("")


def test_a_fleet_can_be_set():
    loop = {"amhs_loops": f"{LOOPS}\nL,1,10,10,", "amhs_ports": f"{PORTS}\nL,1,LATHE,9,9\nL,2,S,9,9"}
    plant = LATHE_SHOP | loop | {"resources": "resource_number,kind\nLATHE,\nL,amhs"}
    result = with_scenario('[[set_fleet]]\nloop = "L"\nvehicles = 2\n[[add_units]]\nresource = "L"', **plant)
    assert result.resources.set_index("resource_number").at["L", "capacity"] == 3
    with pytest.raises(InputError, match=r"what-if\.toml: leads to a fault.*vehicles"):
        with_scenario('[[set_fleet]]\nloop = "L"\nvehicles = 6', **plant)


def test_any_row_can_be_set_added_or_removed():
    text = """
        [[set_rows]]
        table = "resources"
        where = { resource_number = "LATHE" }
        values = { calendar = "", efficiency = 2 }
        [[remove_rows]]
        table = "orders"
        where = { order_number = 1, start_date = 2027-02-01 }
        [[add_rows]]
        table = "orders"
        values = [{ order_number = "7", article_number = "SHAFT", quantity = 2, start_date = 2027-02-02 }]
    """
    assert hours(text) == [2, 4, 6, 8, 10, 28]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            '[[add_units]]\nresource = "LAHTE"',
            r"add_units 1: resource 'LAHTE' is not a resource.*mean 'LATHE'",
        ),
        ('[[add_units]]\nresource = "LATHE"\nunit = 2', "unit is not known here.*'units'"),
        ('[[add_units]]\nresource = "LATHE"\nunits = 0', "units '0' must be at least 1"),
        ('[[add_unit]]\nresource = "LATHE"', "mean 'add_units'"),
        (EVENING.replace("20:00", "25:00"), "end '25:00' is not a time of day"),
        (EVENING + "from = 2027-02-03\nto = 2027-02-02", "to is before from"),
        ('[[set_priority]]\norder = "77"\npriority = 1', "'77' is not an open order"),
        ('[[set_fleet]]\nloop = "BAY"\nvehicles = 1', "'BAY' is not a loop"),
        ("[[scale_plan]]\nfactor = 2", "no row of the master plan"),
        ('[[set_dispatch_rule]]\nrule = "edd"\nto = 2027-02-02', "holds for the whole run"),
        (
            '[[remove_rows]]\ntable = "orders"\nwhere = { order_number = "77" }',
            "no row of orders with order_number '77'",
        ),
        ('[[set_rows]]\ntable = "order"\nvalues = {}', "mean 'orders'"),
        (
            '[[add_rows]]\ntable = "extra_units"\nvalues = { resource_number = "MILL", units = 1 }',
            "'MILL' is not in resources",
        ),
        ('[[add_units]]\nresource = "A"\n[[outsource]]\nresource = "B"', r"(?s)'A'.*'B'"),
        ("[[add_units]", "not valid TOML"),
    ],
)
def test_a_scenario_that_does_not_fit_is_refused_by_name(text, words):
    with pytest.raises(InputError, match=words):
        hours(text)


def test_changes_survive_being_written_as_text():
    changes = [
        Change(
            "set_rows",
            {"table": "shifts", "where": {"calendar": 'a"\\\n'}, "values": {"end": "17:00"}, "cost": 5},
        ),
        Change("add_units", {"resource": "]] ü", "from": date(2027, 2, 1), "cost": 2.5}),
    ]
    scenario = Scenario.of("it's", changes, ["one\n[[line]]"])
    assert (scenario.name, scenario.changes, scenario.cost) == ("it's", changes, 7.5)


@pytest.mark.parametrize("seed", range(12))
def test_units_between_dates_that_cover_the_run_are_like_more_capacity(seed):
    plant = random_plant(seed)
    resources = tables(**plant)["resources"]
    numbers = resources.loc[resources["kind"].fillna("machine") != "supplier", "resource_number"]
    undated, dated = (
        with_scenario("".join(f'[[add_units]]\nresource = "{each}"\n{dates}\n' for each in numbers), **plant)
        for dates in ("", "to = 2199-12-31")
    )
    pd.testing.assert_frame_equal(undated.orders, dated.orders)


def test_a_saved_scenario_applies_after_the_next_load_and_a_run_can_be_repeated(url, tmp_path):
    Path("lathe.toml").write_text(SECOND_LATHE)
    varying = LATHE_SHOP | {"resources": "resource_number,calendar,time_cv\nLATHE,DAY,0.3"}
    first = planproof.run(
        write_export(tmp_path / "one", **varying), db=url, scenario="lathe.toml", replications=4, seed=7
    )
    assert planproof.query("SELECT capacity FROM resources", db=url)["capacity"].tolist() == [1]

    longer = varying | {"operations": f"{OPERATIONS}\nSHAFT,10,LATHE,0,480"}
    second = planproof.run(write_export(tmp_path / "two", **longer), db=url, scenario="second lathe")
    assert (first.summary["missed"], second.summary["missed"], second.summary["scenario_cost"]) == (0, 2, 900)

    planproof.delete_scenario("second lathe", db=url)
    again = planproof.run(db=url, repeat=1)
    for name, rows in first.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], rows)
    runs = planproof.runs(db=url)
    assert runs["scenario"].tolist() == ["second lathe"] * 3
    assert runs["input_digest"][0] == runs["input_digest"][2]


def test_the_commands_save_run_compare_and_explain(tmp_path):
    Path("lathe.toml").write_text(SECOND_LATHE)
    command("run", write_export(tmp_path / "export", **LATHE_SHOP))
    command("scenarios", "--save", "lathe.toml")
    assert "did you mean 'second lathe'" in command("run", "--scenario", "second lath", status=2).stderr
    command("run", "--scenario", "second lathe")
    compared = command("compare", 1, 2)
    assert "Missed dates go down from 2 to 0: 2 recovered." in compared.stderr
    assert "recovered" in compared.stdout
    assert "is 16 hours late: waited 2.2 days at LATHE." in command("explain", 6).stdout
    assert planproof.explain("6", run=2).sentence.endswith("is on time.")
    assert "there is no run 9" in command("compare", 1, 9, status=2).stderr
