from pathlib import Path

import pandas as pd
import pytest

import planproof
from planproof_client.experiments.search.free_hours import free_hours
from tests.client.shop.random_plants import random_plant
from tests.commands import command
from tests.in_memory import searched
from tests.plants import DAY_SHIFT, LATHE_SHOP, OPERATIONS, ORDERS, at, plan, write_export


def test_a_free_measure_comes_first():
    found = searched(
        {
            "orders": f"{ORDERS}\n1,X,10,2027-02-01,2027-02-09\n2,X,10,2027-02-01 00:01,2027-02-09\n"
            "3,X,1,2027-02-01 00:02,2027-02-01 12:00",
            "operations": f"{OPERATIONS}\nX,10,M,0,60",
        }
    )
    assert found.sentences[:2] == [
        "Missed dates can go from 1 to 0, at no cost.",
        "Dispatch by edd as the plant's rule, which takes the earliest due date first.",
    ]


def test_the_cheapest_cure_is_found_and_its_cost_follows_the_assumptions():
    # Four more hours on each of two days will do. Two more on each, or four on one, save one order.
    found = searched(LATHE_SHOP, costs={"overtime_factor": 1, "shift_factor": 2, "outsourcing_days": 9})
    assert found.front[["cost", "missed"]].to_numpy().tolist() == [[0, 2], [4 * 100, 1], [2 * 4 * 100, 0]]
    quick_supplier = searched(LATHE_SHOP, costs={"outsourcing_days": 1, "outsourcing_factor": 1})
    assert quick_supplier.sentences[1].startswith("Outsource 25% of LATHE")
    assert quick_supplier.measures["cost"].sum() == 2 * 4 * 100  # Two of the six orders go.


def test_curing_one_bottleneck_exposes_the_next():
    plant = LATHE_SHOP | {
        "operations": f"{OPERATIONS}\nSHAFT,10,LATHE,0,240\nSHAFT,20,MILL,0,200",
        "resources": "resource_number,calendar\nLATHE,DAY\nMILL,DAY\nIDLE,DAY",
    }
    found = searched(plant)
    assert found.front["missed"].iloc[-1] == 0
    words = " ".join(found.measures["measure"])
    assert ("LATHE" in words, "MILL" in words, "IDLE" in words) == (True, True, False)


def test_a_shift_at_a_machine_keeps_its_operator_too(tmp_path):
    plant = LATHE_SHOP | {
        "operations": f"{OPERATIONS},operator\nSHAFT,10,LATHE,0,240,TURNER",
        "resources": "resource_number,calendar,kind\nLATHE,DAY,\nTURNER,DAY,operator",
    }
    assert (
        planproof.improve(write_export(tmp_path / "export", **plant), runs=150).front["missed"].iloc[-1] == 0
    )
    assert 'resource = "TURNER"' in Path("out/best.toml").read_text()


@pytest.mark.parametrize("seed", range(6))
def test_each_scenario_of_the_front_reproduces_its_figures(tmp_path, seed):
    export = tmp_path / "random"
    export.mkdir()
    for name, frame in plan(**random_plant(seed)).plant.tables.items():
        if len(frame):
            frame.to_csv(export / f"{name}.csv", index=False)
    found = planproof.improve(export, runs=30)
    assert len(found.trials) <= 30
    for trial, cost, missed in found.front[["trial", "cost", "missed"]].itertuples(index=False):
        summary = planproof.run(scenario=f"out/front/trial-{trial}.toml").summary
        assert (summary["scenario_cost"], summary["missed"]) == (cost, missed)
        assert not ((found.trials["cost"] <= cost) & (found.trials["missed"] < missed)).any()


def test_the_search_keeps_to_a_cost_and_stops_at_good_enough():
    assert searched(LATHE_SHOP, max_cost=1600).trials["cost"].max() <= 1600
    found = searched(LATHE_SHOP, max_late=1)
    assert found.trials.set_index("trial").at[found.best, "missed"] == 1


def test_the_command_writes_a_scenario_that_runs_and_spares_one_of_the_users(tmp_path):
    export = write_export(tmp_path / "export", **LATHE_SHOP)
    assert "overtime_factor=2" in command("improve", export, "--cost", "overtime_factor=2").stderr
    command("run", "--scenario", "out/best.toml", "--max-late", 0)
    assert pd.read_csv("out/cure.csv")["saves"].sum() == 2
    assert "no lever 'rule'" in command("improve", "--without", "timing,rule", status=2).stderr
    assert "no cost 'overtime'" in command("improve", "--cost", "overtime=2", status=2).stderr
    Path("out/best.toml").write_text("name = 'mine'")
    assert "would be overwritten" in command("improve", status=2).stderr


@pytest.mark.parametrize(
    ("shifts", "evening", "day_off", "shift"),
    [
        (DAY_SHIFT, ["Mon-Fri 16:00 to 18:00"], "Sat 08:00 to 16:00", "Mon-Fri 16:00 to 00:00"),
        (
            "calendar,days,start,end\nDAY,Mon-Thu,18:00,02:00",
            ["Tue-Fri 02:00 to 04:00"],
            "Fri 18:00 to 02:00",
            "Tue-Fri 02:00 to 10:00",
        ),
        (
            "calendar,days,start,end\nDAY,Mon-Fri,06:00,06:00",
            [],
            "Sat 06:00 to 14:00",
            "Sat-Sun 06:00 to 14:00",
        ),
    ],
)
def test_further_hours_go_next_to_the_present_ones(shifts, evening, day_off, shift):
    hours = free_hours(plan(**LATHE_SHOP | {"shifts": shifts}).plant.calendars.weeks["DAY"])
    assert (list(map(str, hours.evenings[:1])), str(hours.days_off[0]), str(hours.shifts[0])) == (
        evening,
        day_off,
        shift,
    )


def test_a_promise_gives_the_earliest_date_and_whom_it_hurts(tmp_path):
    found = planproof.promise("SHAFT", 2, write_export(tmp_path / "export", **LATHE_SHOP))
    options = found.options.set_index("way")
    # First, it takes Monday and pushes orders 3 and 4 into Wednesday. Last, it takes Thursday.
    assert options.loc["rush"].tolist() == [at(hours=16), 2, 2]
    assert options.loc["last"].tolist() == [at(days=3, hours=16), 0, 0]
    assert found.made_late.query("way == 'rush'").groupby("change")["number"].agg(sorted).to_dict() == {
        "newly_late": ["3", "4"],
        "later": ["5", "6"],
    }
    assert "1 Feb 2027, 16:00" in command("promise", "SHAFT", 2).stderr
    assert "did you mean 'SHAFT'" in command("promise", "SHAFTS", 2, status=2).stderr


def test_a_promise_uses_only_spare_stock_and_waits_for_what_must_be_bought(tmp_path):
    plant = {
        "settings": "name,value\nplan_start,2027-02-01",
        "master_plan": "article_number,quantity,due_date\nCART,2,2027-02-19",
        "structures": "parent_article,component_article,quantity\nCART,WHEEL,4",
        "operations": f"{OPERATIONS}\nCART,10,FIT,0,60",
        "articles": "article_number,lead_time_days\nCART,1\nWHEEL,5",
        "stock": "article_number,quantity\nWHEEL,12",
    }
    export = write_export(tmp_path / "export", **plant)
    assert planproof.promise("CART", 1, export).options["date"].min() == at(hours=1)
    four = planproof.promise("CART", 4).options
    assert (four["date"].min(), four["made_late"].max()) == (at(days=5, hours=4), 0)
    assert planproof.promise("WHEEL", 4).options["date"].min() == at()


def test_a_promised_order_neither_serves_other_deliveries_nor_waits_behind_their_priority(tmp_path):
    plant = LATHE_SHOP | {
        "orders": ORDERS,
        "settings": "name,value\nplan_start,2027-02-01",
        "articles": "article_number,lead_time_days\nSHAFT,1",
        "master_plan": "article_number,quantity,due_date\nSHAFT,2,2027-02-01\nSHAFT,2,2027-02-02",
        "article_priorities": "article_number,priority\nSHAFT,5",
    }
    options = planproof.promise("SHAFT", 2, write_export(tmp_path / "export", **plant)).options
    assert options.iloc[0].tolist() == ["rush", at(hours=16), 2, 0]


def test_hours_are_added_all_along_a_route_where_no_one_resource_would_do():
    plant = LATHE_SHOP | {
        "orders": f"{ORDERS}\n1,SHAFT,10,2027-02-05,2027-02-06",
        "operations": f"{OPERATIONS}\nSHAFT,10,LATHE,0,60\nSHAFT,20,MILL,0,24",
        "resources": "resource_number,calendar\nLATHE,DAY\nMILL,DAY",
    }
    assert searched(plant).front["missed"].tolist() == [1, 0]
