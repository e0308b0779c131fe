import os
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from filelock import FileLock
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

import planproof
from tests.commands import command
from tests.plants import LATHE_SHOP, OPERATIONS, ORDERS, write_export
from tests.processes import background


@pytest.fixture
def night(tmp_path):
    def prepare(config="", **changed):
        write_export(tmp_path / "job" / "export", **LATHE_SHOP | changed)
        Path("job/nightly.toml").write_text(f'source = "export"\nplan_start = 2027-02-01\n{config}')
        return "job/nightly.toml"

    return prepare


def outcomes():
    cases = ElementTree.parse("job/out/junit.xml").iter("testcase")
    return {case.get("name"): case[0].tag for case in cases}


def count(table, **where):
    return planproof.query(f"SELECT COUNT(*) FROM {table}", **where or {"out": "job/out"}).iat[0, 0]


def test_a_nights_search_keeps_to_the_wishes_and_its_list_is_in_the_workbook(night):
    wishes = (
        'runs = 12\nwithout = ["timing, rules", "priority", "sequence", "overtime"]\nobjective = "lateness"'
    )
    planproof.nightly(night(f"xlsx = true\n[improve]\n{wishes}"))
    lines = [
        row[0]
        for row in CalamineWorkbook.from_path("job/out/results.xlsx").get_sheet_by_name("to do").to_python()
    ]
    assert lines[0].startswith("Lateness can go from 1.2 days to 0 min")
    assert lines[1].startswith("A shift at LATHE")


def test_the_second_night_leads_with_what_changed(night, page):
    command("nightly", night("[gate]\nmax_late = 2"))
    Path("lathe.toml").write_text('name = "<b>second</b> lathe"\n[[add_units]]\nresource = "LATHE"')
    planproof.save_scenario("lathe.toml", out="job/out")
    # Order 6 gets a later date, and 7 is new, goes first, and pushes 4 into Wednesday.
    orders = LATHE_SHOP["orders"].replace(
        "6,SHAFT,1,2027-02-01,2027-02-02", "6,SHAFT,1,2027-02-01,2027-02-05"
    )
    config = night(
        "[gate]\nmax_late = 2\nmax_newly_late = 0\n[improve]\nruns = 40",
        orders=f"{orders}\n7,SHAFT,1,2027-02-01,2027-02-01",
        resources=LATHE_SHOP["resources"] + "\nMILL,DAY,",
    )
    assert "1 newly late, and max_newly_late is 0" in command("nightly", config, status=1).stderr
    assert outcomes() == {
        "export": "system-out",
        "gate max_late": "system-out",
        "gate max_newly_late": "failure",
        "scenario <b>second</b> lathe": "system-out",
        "search": "system-out",
    }
    page.goto(Path("job/out/report.html").resolve().as_uri())
    lead = page.locator("main > section").first
    expect(lead).to_contain_text("Missed dates stay at 2: 1 newly late, 1 recovered, 1 later than before.")
    expect(lead).to_contain_text("New resources: MILL.")
    expect(lead).to_contain_text("Missed dates can go from 2 to 0")
    page.locator("#changes").get_by_role("button", name="4", exact=True).click()
    expect(page.locator("#chain .sentence")).to_contain_text("at LATHE")
    page.keyboard.press("Escape")
    page.get_by_role("link", name="<b>second</b> lathe").click()
    expect(page.locator("#lead")).to_contain_text("Missed dates go down from 2 to 0")


@pytest.mark.parametrize(
    ("changed", "age_hours", "words"),
    [
        ({"orders": ORDERS}, 0, "is empty"),
        ({"orders": f"{ORDERS}\n1,SHAFT,1,2027-02-01,2027-02-02"}, 0, "orders has 1 row, and had 6"),
        ({"operations": OPERATIONS}, 0, "operations has 0 rows"),
        ({}, 30, "is stale"),
        ({"orders": LATHE_SHOP["orders"].replace("SHAFT,1", "SHAFT,x")}, 0, "is not a number"),
    ],
)
def test_a_bad_export_fails_the_night_and_loads_nothing(night, changed, age_hours, words):
    planproof.nightly(night())
    config = night(**changed)
    os.utime("job/export/orders.csv", (time.time() - 3600 * age_hours,) * 2)
    with pytest.raises(planproof.InputError, match=words):
        planproof.nightly(config)
    assert (outcomes(), count("orders"), count("runs")) == ({"export": "error"}, 6, 1)
    assert "The night failed" in Path("job/out/report.html").read_text()
    assert "2 will be late" in Path("job/out/last-good-report.html").read_text()


def test_an_old_shift_table_is_no_stale_export_and_a_shrunken_one_can_be_accepted(night):
    config = night()
    os.utime("job/export/shifts.csv", (0, 0))
    planproof.nightly(config)
    shrunken = night(orders=f"{ORDERS}\n1,SHAFT,1,2027-02-01,2027-02-02")
    assert planproof.nightly(shrunken, accept_export=True).changes.changes["change"].tolist() == ["gone"] * 2


def test_an_export_that_is_only_copied_anew_is_found_stale(night, url, sql):
    config = night(f'db = "{url}"\nkeep_nights = 2')
    assert [planproof.nightly(config).errors for _ in range(3)] == [[]] * 3
    sql("UPDATE runs SET stored_at = '2020-01-01 00:00:00' WHERE run_id = 1")
    assert "has not changed for" in planproof.nightly(config).errors[0]


def test_a_scenario_that_no_longer_fits_is_named_and_the_rest_goes_on(night):
    planproof.nightly(night())
    Path("rush.toml").write_text('[[set_priority]]\norder = "6"\npriority = 1')
    planproof.save_scenario("rush.toml", out="job/out")
    config = night(orders=LATHE_SHOP["orders"].replace("\n6,", "\n7,"))
    assert "'6' is not an open order" in command("nightly", config, status=2).stderr
    assert (outcomes()["scenario rush"], count("runs")) == ("error", 2)


def test_only_the_jobs_own_old_runs_are_pruned_with_their_input(night, url):
    for quantity in range(1, 5):
        config = night(
            f'db = "{url}"\nkeep_nights = 2',
            orders=LATHE_SHOP["orders"].replace("SHAFT,1", f"SHAFT,{quantity}"),
        )
        planproof.nightly(config)
        if quantity == 1:
            planproof.run(db=url)
    assert planproof.runs(db=url)["run_id"].tolist() == [5, 4, 2]
    assert (count("run_orders", db=url), count("frozen_orders", db=url)) == (3 * 6, 3 * 6)
    assert planproof.run(db=url, repeat=2).summary["missed"] == 2


def test_two_nights_at_once_take_turns(night):
    config = night()
    with background("nightly", config) as one, background("nightly", config) as other:
        assert (one.wait(), other.wait()) == (0, 0)
        assert (one.said() + other.said()).count("Missed dates stay at 2") == 1
    with FileLock("job/out/.nightly.lock"):
        assert "another night" in command("nightly", night("wait_minutes = 0"), status=3).stderr
    assert outcomes() == {"export": "system-out"}


def test_a_misspelt_key_is_refused(night):
    with pytest.raises(planproof.InputError, match=r"nightly\.toml, gate: max_lat is not known"):
        planproof.nightly(night("[gate]\nmax_lat = 0"))
