"""The planner's own answers beside an export: a table, the workbook, and an example that was there before."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import planproof
from tests.commands import command
from tests.erp_lists import COMPLETE, SAP_OPERATIONS, SAP_ORDERS, counts, folder
from tests.plants import DAY_SHIFT

SAP = {"a 2024-06-10": SAP_ORDERS, "b": SAP_OPERATIONS}


def fill(path, **sheets):
    """As a spreadsheet would. Each sheet's cells are given by their row's first cell and their header."""
    book = openpyxl.load_workbook(path)
    for name, cells in sheets.items():
        header, *rows = book[name].iter_rows()
        for (key, column), value in cells.items():
            row = next(row for row in rows if row[0].value in (key, None))
            row[0].value = key
            row[[each.value for each in header].index(column)].value = value
    book.save(path)


def test_your_own_resources_may_name_only_some_of_an_erp_lists(url):
    planproof.load(folder(**SAP, resources="resource_number,capacity\nTURN,2"), db=url)
    loaded = planproof.load(folder(resources="resource_number,kind,capacity\nX1,supplier,\nTRUN,,3"), db=url)
    assert "names resources that nothing uses: TRUN (did you mean 'TURN'?)" in loaded.warnings[0]
    rows = planproof.query("SELECT resource_number, resource_name, kind, capacity FROM resources", db=url)
    assert sorted(rows.dropna().to_numpy().tolist()) == [
        ["TURN", "Lathes", "machine", 2],
        ["X1", "Outsourced plating", "supplier", 1],
    ]


def test_beside_our_own_layout_an_unknown_resource_is_still_an_error():
    with pytest.raises(planproof.InputError, match="'M' is not in resources"):
        planproof.load(folder(**COMPLETE | {"resources": "resource_number\nN"}))


@pytest.mark.parametrize("files", [SAP, COMPLETE], ids=["SAP", "our own layout"])
def test_the_workbook_as_it_is_written_changes_nothing(files):
    before = planproof.run(folder(**files))
    command("setup", "export", "export/setup.xlsx")
    after = planproof.run("export")
    assert after.orders.equals(before.orders)
    for key in ("assumptions", "plan_start", "warnings"):
        assert after.summary[key] == before.summary[key]
    with pytest.raises(planproof.InputError, match="--force"):
        planproof.setup("export/setup.xlsx")


def test_the_workbook_shows_each_resources_work_and_load():
    path = planproof.setup("setup.xlsx", folder(**SAP))
    rows = list(openpyxl.load_workbook(path, data_only=True)["resources"].values)
    # Two orders of three days each, in the 12 days from 10 June until 21 June ends.
    assert rows[1][:2] + rows[1][7:] == (
        "X1",
        "Outsourced plating",
        144,
        pytest.approx(0.5),
        "Is it a supplier?",
    )


@pytest.mark.parametrize("is_alone", [False, True], ids=["beside the export", "loaded after it"])
def test_the_filled_workbook_gives_a_verdict_that_is_not_provisional(is_alone):
    path = planproof.setup("setup.xlsx" if is_alone else "export/setup.xlsx", folder(**SAP))
    fill(
        path,
        settings={("default_calendar", "value"): "one shift", ("cycle_standard_value", "value"): 2},
        resources={("X1", "kind"): "supplier", ("TURN", "capacity"): 2, ("TURN", "efficiency"): 0.5},
        calendar_exceptions={("2024-06-10", "end"): "2024-06-10", ("2024-06-10", "working"): "no"},
    )
    result = planproof.run(path if is_alone else "export")
    # From Tuesday 07:00 they are turned side by side for 8 and 6 hours, and are then away for 3 days.
    assert result.orders["finished"].tolist() == [datetime(2024, 6, 14, 15), datetime(2024, 6, 14, 13)]
    assert (result.summary["provisional"], counts(result.summary)) == (False, {})


def test_the_workbook_lies_over_the_exports_own_tables_and_lets_new_resources_in():
    fill(
        planproof.setup("export/setup.xlsx", folder(**COMPLETE)), resources={("M", "calendar"): "two shifts"}
    )
    longer = {
        "operations": COMPLETE["operations"] + "\nX,20,N,0,6",
        "resources": "resource_number,capacity\nM,1\nN,1",
    }
    result = planproof.run(folder(**longer))
    assert result.operations["started"].tolist() == [datetime(2027, 2, 1, 6), datetime(2027, 2, 1, 8)]


def test_a_fault_in_the_workbook_is_named_by_sheet_and_row():
    fill(planproof.setup("export/setup.xlsx", folder(**SAP)), resources={("TURN", "calendar"): "2 shifts"})
    with pytest.raises(planproof.InputError, match=r"setup\.xlsx, sheet resources, row 3.*'two shifts'"):
        planproof.run("export")


def test_your_own_export_replaces_an_example_but_a_change_to_it_does_not(url):
    example = planproof.example("fab", "fab", seed=3)
    planproof.load(example, db=url)
    orders = "\n".join(Path("fab/orders.csv").read_text().splitlines()[:3])
    planproof.load(folder("change", orders=orders, shifts=DAY_SHIFT), db=url)
    assert planproof.query("SELECT * FROM amhs_loops", db=url).size > 0

    summary = planproof.run(folder(**SAP), db=url).summary
    assert "replaces the whole of the invented plant fab" in summary["warnings"][0]
    assert (summary["plan_start"], summary["accepted"]) == ("2024-06-10T00:00:00", [])
    assert planproof.query("SELECT resource_number FROM resources", db=url).size == 2


def test_an_export_of_other_articles_leaves_a_real_plants_tables():
    planproof.load(folder("first", **COMPLETE), db="plant.db")
    planproof.load(folder(**SAP), db="plant.db")
    assert planproof.query("SELECT calendar FROM shifts", db="plant.db")["calendar"].tolist() == ["DAY"]


def test_a_cell_of_the_workbook_that_hides_a_change_in_the_export_is_named():
    planproof.setup("export/setup.xlsx", folder(**COMPLETE))
    (warning,) = (
        each
        for each in planproof.load(folder(resources="resource_number,capacity\nM,3")).warnings
        if "setup" in each
    )
    assert warning.endswith(
        "sheet resources: overrules the export; blank these cells to follow it: M capacity"
    )


def test_your_own_articles_may_give_only_some_lead_times():
    rows = "Reference,Product,Quantity To Produce,Start,Components/Product,Components/Demand\nA,[P] Pin,1,2024-03-04,[W] Wire,2"
    assert counts(planproof.run(folder(list=rows)).summary)["no_lead_time"] == 1
    assert "no_lead_time" not in counts(
        planproof.run(folder(articles="article_number,lead_time_days\nW,0")).summary
    )
    assert sorted(planproof.query("SELECT article_name FROM articles")["article_name"]) == ["Pin", "Wire"]
