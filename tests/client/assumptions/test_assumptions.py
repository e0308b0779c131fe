"""Each gap in a complete plant gives its own assumption, and its cure takes that away."""

from datetime import datetime
from pathlib import Path

import pytest
from playwright.sync_api import expect
from python_calamine import load_workbook

import planproof
from tests.commands import command
from tests.erp_lists import COMPLETE, MILLING, ODOO, SAP_OPERATIONS, SAP_ORDERS, counts, folder, summary_of
from tests.in_memory import simulated
from tests.plants import OPERATIONS, ORDERS

ORDER, ROUTE, SETTINGS = (COMPLETE[name] for name in ("orders", "operations", "settings"))
BOLTS = {"structures": "parent_article,component_article,quantity\nX,BOLT,2"}
RANKED = f"{ORDERS},priority\n1,X,1,2027-02-01,2027-02-05,1\n2,X,1,2027-02-01,2027-02-05,3\n3,X,1,2027-02-01,2027-02-05,"
PLATER = {"operations": f"{ROUTE}\nX,20,P,0,6"}

GAPS = {
    "no_hours": (
        {"settings": "name,value\nplan_start,2027-02-01"},
        {"resources": "resource_number,capacity,calendar\nM,1,DAY"},
        "M",
    ),
    "no_units": (
        {"resources": "resource_number,capacity\nM,\nIDLE,"},
        {"resources": "resource_number,capacity\nM,1\nIDLE,"},
        "M",
    ),
    "no_route": (
        {"orders": f"{ORDER}\n2,Y,1,2027-02-01,2027-02-05"},
        {"operations": f"{ROUTE}\nY,10,M,0,1"},
        "2",
    ),
    "no_due_date": ({"orders": f"{ORDER}\n2,X,1,2027-02-01,9999-12-31"}, {"orders": ORDER}, "2"),
    "no_time": ({"operations": f"{ROUTE}\nX,20,M,,"}, {"operations": f"{ROUTE}\nX,20,M,,0"}, "X/20"),
    "likely_supplier": (
        PLATER
        | {
            "resources": "resource_number,resource_name,capacity\nM,External grinding,1\nP,Subcontract_plating,1"
        },
        {"resources": "resource_number,resource_name,capacity,kind\nM,,1,\nP,Subcontract_plating,1,machine"},
        "P",
    ),
    "near_keys": ({"operations": f"{ROUTE}\nx,20,M,0,1"}, {"operations": ROUTE}, "'X' and 'x'"),
    "no_lead_time": (
        BOLTS | {"stock": "article_number,quantity\nBOLT,19"},
        {"stock": "article_number,quantity\nBOLT,20"},
        "BOLT",
    ),
    "no_stock": (
        BOLTS | {"operations": f"{ROUTE}\nBOLT,10,M,0,1"},
        {"stock": "article_number,quantity\nBOLT,0"},
        "BOLT",
    ),
    "overdue_receipt": (
        {"receipts": "article_number,quantity,date\nX,1,2027-01-31"},
        {"receipts": "article_number,quantity,date\nX,1,2027-02-01"},
        "X",
    ),
    "unread_file": (
        {"lager": "Artikel,Bestand\nX,4"},
        {"lager": "article_number,article_name\nX,Shelf"},
        "lager.csv",
    ),
}


def test_a_complete_plant_holds():
    said = command("run", folder(**COMPLETE), "--max-late", 0).stderr
    assert "The plan holds: its one order is on time." in said
    assert "provisional" not in said.lower()


@pytest.mark.parametrize("code", GAPS)
def test_a_gap_is_counted_survives_a_rerun_and_goes_with_its_cure(code):
    gap, cure, example = GAPS[code]
    planproof.load(folder(**COMPLETE | gap))
    summary = planproof.run().summary
    assert (summary["provisional"], counts(summary)) == (True, {code: 1})
    entry = summary["assumptions"][code]
    assert (list(entry), entry["examples"]) == (["count", "text", "examples", "cure"], [example])
    assert counts(planproof.run(folder(**COMPLETE | gap | cure)).summary) == {}
    assert planproof.run(repeat=1).summary["assumptions"] == summary["assumptions"]


@pytest.mark.parametrize(
    ("one", "other", "count"),
    [
        ("AB 1", "AB1", 1),
        ("\uff21\uff22", "AB", 1),
        ("AB.", "AB", 1),
        ("1.200", "1200", 1),
        ("1 200", "1'200", 1),
        ("1.2", "12", 0),
        ("A-1", "A1", 0),
    ],
)
def test_which_keys_are_near(one, other, count):
    articles = f"article_number\nX\n{one}\n{other}"
    assert counts(summary_of(COMPLETE | {"articles": articles})).get("near_keys", 0) == count


def test_priorities_that_may_be_ranks_are_asked_about():
    assert counts(summary_of(COMPLETE | {"orders": RANKED})) == {"priority_direction": 2}
    for answer, sequence in (("lowest", ["1", "2", "3"]), ("highest", ["2", "1", "3"])):
        result = simulated(folder(settings=f"{SETTINGS}\nmost_urgent,{answer}"))
        assert (result.orders.sort_values("finished")["order_number"].tolist(), counts(result.summary)) == (
            sequence,
            {},
        )
    assert counts(summary_of(COMPLETE | {"orders": RANKED.replace(",3\n", ",1\n")})) == {}


def test_rejected_rows_make_the_verdict_provisional():
    files = COMPLETE | {"orders": f"{ORDER}\n2,X,many,2027-02-01,\n3,X,1,soon,"}
    assert counts(planproof.run(folder(**files), rejects="rejects.csv").summary) == {"rejected_rows": 2}


def test_an_assumption_can_be_accepted_for_good():
    files = COMPLETE | GAPS["no_units"][0] | GAPS["no_time"][0]
    summary = summary_of(files | {"settings": f'{SETTINGS}\naccepted,"No_Units, no_route"'})
    assert (list(summary["assumptions"]), summary["accepted"]) == (["no_time"], ["no_units"])
    with pytest.raises(planproof.InputError, match=r"settings\.csv, row 4.*did you mean 'no_units'"):
        summary_of(files | {"settings": f"{SETTINGS}\naccepted,no_unit"})


def test_units_stay_given_or_assumed_through_later_loads_and_the_workbook(url, sql):
    planproof.load(folder(**COMPLETE | PLATER | {"resources": "resource_number,capacity\nM,1\nP,"}), db=url)
    planproof.load(folder("names", resources="resource_number,resource_name\nM,Mill\nP,Press"), db=url)
    assert sql("SELECT capacity FROM resources") == [(1,), (1,)]
    for summary in (
        planproof.run(db=url).summary,
        planproof.run(planproof.export("all.xlsx", db=url)).summary,
    ):
        assert summary["assumptions"]["no_units"]["examples"] == ["P"]
    sql("UPDATE resources SET capacity = 2")
    assert counts(planproof.run(db=url).summary) == {}


def test_those_that_touch_most_work_come_first_wherever_the_verdict_stands(page):
    # Of 100 minutes, 90 are on a resource with no units, and 10 are for an order with no due date.
    files = COMPLETE | {
        "orders": f"{ORDERS}\n1,X,9,2027-02-01,2027-02-05\n<b>2</b>,Y,1,2027-02-01,",
        "operations": f"{OPERATIONS}\nX,10,M,0,10\nY,10,N,0,10",
        "resources": "resource_number,capacity\nM,\nN,1",
    }
    said = command("run", folder(**files), "--xlsx").stderr
    page.goto(Path("out/report.html").resolve().as_uri())
    expect(page.locator("#verdict li").first).to_be_visible()
    sheet = "\n".join(
        row[0] for row in load_workbook("out/results.xlsx").get_sheet_by_name("verdict").to_python()
    )
    assumptions = planproof.run().summary["assumptions"]
    assert list(assumptions) == ["no_units", "no_due_date"]
    parts = [
        "Provisionally, all 2 orders",
        *(each[key] for each in assumptions.values() for key in ("text", "cure")),
    ]
    for text in (said, page.locator("#verdict").inner_text(), sheet):
        places = [text.index(part) for part in parts]
        assert places == sorted(places)
        assert "plan holds" not in text
    swapped = files | {"operations": f"{OPERATIONS}\nX,10,M,0,1\nY,10,N,0,91"}
    assert list(summary_of(swapped)["assumptions"]) == ["no_due_date", "no_units"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (f"{ODOO}\nA,[P] Pin,5,2024-03-04,,Confirmed,Mill,60", "Add Deadline to the export"),
        (
            f"{ODOO}\nA,[P] Pin,5,2024-03-04,2024-03-09,Confirmed,Mill,0",
            "Export Work Orders/Expected Duration",
        ),
        (
            "Reference,Product,Quantity To Produce,Start,Deadline\nA,P,5,2024-03-04,2024-03-09",
            "Work Orders/Work Center",
        ),
    ],
    ids=["no due date", "no time", "no route"],
)
def test_a_gate_with_nothing_to_judge_names_the_fields_even_if_all_is_accepted(rows, words):
    folder(list=rows, settings="name,value\naccepted,no_due_date no_time no_route")
    assert words in command("run", "export", "--max-late", 9, status=2).stderr.splitlines()[-1]
    Path("night.toml").write_text('source = "export"\n[gate]\nmax_late = 9')
    assert words in planproof.nightly("night.toml").errors[0]


def test_a_bottleneck_that_may_be_a_supplier_is_doubted():
    summary = summary_of(
        {"list 2024-06-12": MILLING.replace("Mill,", "Kiln,").replace("600", "2880").replace("300", "1440")}
    )
    assert summary["assumptions"]["likely_supplier"]["examples"] == ["Kiln"]  # By its whole days.
    assert "go back to it. But it may be a supplier" in command("run", "export").stderr.replace("goes", "go")


def test_saps_standard_values_are_offered_and_count_once_they_are_named():
    files = {"a 2024-06-10": SAP_ORDERS, "b": SAP_OPERATIONS}
    found = summary_of(files)["assumptions"]
    assert found["no_time"]["examples"] == found["standard_values"]["examples"] == ["2/10"]
    assert "cycle_standard_value" in found["no_time"]["cure"]
    result = planproof.run(folder(settings="name,value\nsetup_standard_value,1\ncycle_standard_value,2"))
    # Order 1 keeps its 4 hours. Order 2 takes 30 minutes, and 1.5 hours for each 10 of its 20.
    turning = result.operations[result.operations["resource_number"] == "TURN"]
    assert turning["processing_minutes"].tolist() == [240, 30 + 2 * 90]
    assert not {"no_time", "standard_values"} & set(result.summary["assumptions"])
    assert (
        planproof.query("SELECT standard_value_2 FROM operations").count().item() == 2
    )  # Not the kilograms.


@pytest.mark.parametrize(
    ("header", "centres", "minutes", "is_assumed"),
    [
        ("Operations/Duration", "", 3 * 60, True),
        ("Operations/Cycles", "", 3 * 60, False),
        ("Operations/Duration", "Oven,100,50", 5 * 60, False),
        ("Operations/Duration", "Oven,100,1", 250 * 60, False),
    ],
)
def test_odoo_counts_a_bills_time_for_each_cycle_that_is_begun(header, centres, minutes, is_assumed):
    result = simulated(
        folder(
            orders="Reference,Product,Quantity To Produce,Start,State\nA,[B] Bun,250,2024-03-04,Confirmed",
            bills=f"Product,Quantity,Operations/Work Center,{header}\n[B] Bun,100,Oven,60",
            **{"centres": f"Work Center,Time Efficiency,Capacity\n{centres}"} if centres else {},
        )
    )
    assert result.orders["processing_minutes"].item() == minutes
    assert ("bill_quantity" in result.summary["assumptions"]) == is_assumed


BILL = "ID,Item to Manufacture,Quantity (Output Qty),Item Name,Item Code ({0}),Qty ({0})\nBOM-1,STOOL,2,Stool,PINE,3\n,,,,GLUE,1"
WORK_ORDER = (
    "ID,Item To Manufacture,Qty To Manufacture,Planned Start Date,Status\nWO-1,STOOL,4,2024-03-04,Not Started"
)


def test_erpnexts_components_are_read_and_lines_under_an_unknown_label_are_named():
    result = simulated(folder(a=WORK_ORDER, b=BILL.format("Components")))
    assert result.stock.set_index("article_number")["closing"].to_dict() == {
        "GLUE": -2,
        "PINE": -6,
        "STOOL": 4,
    }
    assert (
        "Item Code (Parts)" in summary_of({"b": BILL.format("Parts")})["assumptions"]["unread_file"]["text"]
    )
    assert "Item Code (Parts)" in command("check", "export", status=2).stderr


@pytest.mark.parametrize(
    ("files", "file"),
    [
        ({"list": ODOO}, "list.csv"),
        ({"list": MILLING.replace("Confirmed", "Done")}, "list.csv"),
        ({"a": SAP_ORDERS, "b": SAP_OPERATIONS.replace("REL", "DLT")}, "b.csv"),
        (COMPLETE | {"operations": OPERATIONS}, "operations.csv"),
        ({"orders": ORDER, "arbeitsplan": "Teil,Folge,Platz\nX,10,M"}, "arbeitsplan.csv"),
        (
            COMPLETE
            | {"receipts": "article_number,quantity,date", "phones": "Department,Extension\nStores,214"},
            None,
        ),
    ],
)
def test_check_does_not_pass_a_list_that_gives_no_row(files, file):
    errors = planproof.check(folder(**files)).query("severity == 'error'")
    assert errors["file"].tolist() == [file] * bool(file)
    assert errors["message"].str.contains("no row is read").all()


@pytest.mark.parametrize(
    "cell",
    ["2027-02-01 24:00", "2027-02-01T24:00:00", "01.02.2027 24:00", "20270201240000", "46419.99999999"],
)
def test_24_00_ends_its_day_for_a_deadline_and_begins_the_next_for_a_start(cell):
    result = simulated(folder(**COMPLETE | {"orders": f"{ORDERS}\n1,X,1,{cell},{cell}"}))
    assert result.orders[["released", "due"]].iloc[0].tolist() == [datetime(2027, 2, 2)] * 2


def test_24_00_in_a_column_of_its_own():
    orders = "Order;Material;Order quantity;Basic start date;Basic finish date;Basic finish time\n1;A;1;03.06.2024;21.06.2024;24:00:00"
    assert simulated(folder(a=orders)).orders["due"].item() == datetime(2024, 6, 22)


def test_open_work_that_a_profile_leaves_out_is_counted():
    more = "\n1;30;;;REL;0;10;TAG;0;;0;;1\n1;40;;;CNF;0;1;H;0;;0;;1\n1;50;;;REL;0;0;H;0;;0;;1\n9;10;;;REL;0;1;H;0;;0;;1"
    found = summary_of({"a": SAP_ORDERS, "b": SAP_OPERATIONS + more})["assumptions"]["left_out_work"]
    assert (found["count"], found["examples"]) == (1, ["b.csv (it has no work centre)"])


def test_standard_values_that_cannot_be_read_stop_no_load():
    summary = summary_of({"a": SAP_ORDERS, "b": SAP_OPERATIONS.replace(";99;", ";much;")})
    assert "b.csv, row 2, column Standard value 2 (VGE02): 'much' is not a time" in summary["warnings"][0]
    assert "standard_values" not in summary["assumptions"]


def test_rejected_rows_are_forgotten_with_the_corrected_file():
    planproof.load(folder(**COMPLETE), db="plant.db")
    for cell, expected in (("many", {"rejected_rows": 1}), ("4", {})):
        stock = folder("stock", stock=f"article_number,quantity\nX,1\nX,{cell}")
        assert counts(planproof.run(stock, db="plant.db", rejects="stock/rejects.csv").summary) == expected


def test_a_master_plan_that_stock_covers_has_a_verdict():
    covered = {
        "orders": ORDERS,
        "master_plan": "article_number,quantity,due_date\nX,1,2027-02-05",
        "stock": "article_number,quantity\nX,5",
    }
    assert summary_of(COMPLETE | covered)["no_verdict"] == []


def test_a_work_order_in_progress_keeps_its_machine_and_one_at_a_supplier_stays_away():
    rows = f"""{ODOO},Work Orders/Status,Work Orders/Quantity
        A,[P] Pin,5,2024-06-20,2024-06-28,Confirmed,Mill,600,In Progress,0
        B,[P] Pin,5,2024-06-03,2024-06-14,Confirmed,Mill,60,Ready,0
        C,[P] Pin,10,2024-06-03,2024-06-14,Confirmed,Plater,14400,In Progress,9"""
    export = folder(**{"list 2024-06-12": rows}, resources="resource_number,kind\nPlater,supplier")
    assert planproof.run(export, db="plant.db").orders["lead_time_minutes"].tolist() == [600, 660, 14400]
    planproof.load(folder(**{"list 2024-06-12": rows.replace("In Progress", "Ready")}), db="plant.db")
    assert planproof.query("SELECT running FROM orders", db="plant.db").count().item() == 0
