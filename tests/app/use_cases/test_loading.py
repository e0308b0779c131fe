"""The nightly load: what survives it, what it reports, and the ways out of the database."""

import zipfile
from pathlib import Path

import pandas as pd
import pytest
from python_calamine import load_workbook

import planproof
from planproof.outputs import workbooks
from tests.commands import command
from tests.etl.exports import assert_same_tables, read
from tests.etl.test_forms import PLANT
from tests.plants import DAY_SHIFT, OPERATIONS, ORDERS, SMALL_SHOP, finishes, tables, write_export


def test_the_planners_data_survives_and_changed_resources_are_reported(url, sql, tmp_path):
    own = {
        "resources": "resource_number,capacity,calendar,x,y,geometry\nSAW,1,DAY,1,2,box\nDRILL,1,DAY,3,4,",
        "shifts": DAY_SHIFT,
        "calendar_exceptions": "start,end,working,resource_number\n2027-03-01,2027-03-01,no,DRILL",
    }
    planproof.load(write_export(tmp_path / "first", **SMALL_SHOP | own), db=url)
    tonight = {
        "resources": "resource_number,capacity\nSAW,2\nMILL,1",
        "operations": f"{OPERATIONS}\nSHELF,10,SAW,0,5",
    }
    summary = planproof.load(write_export(tmp_path / "second", **tonight), db=url)

    assert sql("SELECT capacity, calendar, x, geometry FROM resources WHERE resource_number = 'SAW'") == [
        (2, "DAY", 1, "box")
    ]
    assert sql("SELECT resource_number FROM calendar_exceptions") == [("DRILL",)]
    reported = [
        ("new", "MILL"),
        ("gone", "DRILL"),
        ("changed", "SAW from 1 to 2"),
        ("no_shift", "MILL"),
        ("no_place", "MILL"),
    ]
    assert [(note.kind, note.examples) for note in summary.notes] == reported
    assert set(sql("SELECT kind, examples FROM load_notes WHERE load_id = 2 AND kind <> 'loaded'")) == set(
        reported
    )
    assert planproof.run(db=url).summary["orders"] == 2


def test_an_erp_list_that_mentions_articles_leaves_their_other_columns_and_the_other_articles(tmp_path):
    articles = "article_number,article_name,safety_stock\nTB,Old name,5\nLG,Leg,9"
    planproof.load(write_export(tmp_path / "own", articles=articles), db="plant.db")
    odoo = "Reference,Product,Quantity To Produce,Start\nMO/1,[TB] Table,1,2027-02-01\nMO/2,[CH] Chair,1,2027-02-01"
    planproof.load(write_export(tmp_path / "odoo", list=odoo), db="plant.db")
    rows = planproof.query(
        "SELECT article_name, COALESCE(safety_stock, 0) FROM articles ORDER BY 1", db="plant.db"
    )
    assert rows.to_numpy().tolist() == [["Chair", 0], ["Leg", 9], ["Table", 5]]


def test_sound_rows_are_loaded_and_no_order_runs_on_half_a_route(tmp_path):
    export = write_export(
        tmp_path / "export",
        orders=f"{ORDERS}\n1,X,1,2027-02-01,\n2,X,lots,2027-02-01,\n3,Y,1,2027-02-01,\n4,X,1,2027-02-01,\n5,X,1,2027-02-01,",
        operations=f"{OPERATIONS},order_number\nX,10,M,0,5,\nY,10,M,0,5,\nY,20,M,0,-5,\n,10,M,0,1,4\n,20,,0,1,4\n,10,M,0,1,2",
    )
    result = planproof.run(export, rejects="rejects.csv")
    assert finishes(result) == {"1": 5, "5": 10}
    rejects = pd.read_csv("rejects.csv")
    assert rejects.groupby("file")["row"].agg(list).to_dict() == {
        "operations.csv": [3, 4, 5, 6, 7],
        "orders.csv": [3, 4, 5],
    }
    assert rejects[["value", "reason", "cells"]].iloc[5].tolist() == [
        "lots",
        "is not a number; write it like 1200.5",
        "order_number: 2 | article_number: X | quantity: lots | start_date: 2027-02-01",
    ]
    assert any("3 rows of orders rejected" in note for note in result.summary["notes"])


@pytest.mark.parametrize(
    "fault",
    [
        {"operations": f"{OPERATIONS}\nSHELF,10,SAW,0,5\n,20,DRILL,0,5"},
        {"shifts": "calendar,days,start,end\nDAY,Mon-Fry,08:00,16:00"},
        {"orders": f"{ORDERS}\n1,SHELF,1,03/04/2027,"},
    ],
)
@pytest.mark.unmigrated
def test_a_fault_that_bears_on_every_order_still_stops_the_load(tmp_path, fault):
    with pytest.raises(planproof.InputError):
        planproof.load(write_export(tmp_path / "export", **SMALL_SHOP | fault), rejects="rejects.csv")
    assert not Path("out").exists()


AWKWARD = [
    "=1+1",
    "+1",
    "-1",
    "@A1",
    "'=x",
    "007",
    "1E+05",
    "NULL",
    "Total",
    "#N/A",
    "a\r\nb",
    "_x0041_",
    "<r>&</r>",
    "1.200",
]


def test_the_plant_loads_back_from_its_workbook_identically(connection, monkeypatch):
    articles = pd.DataFrame({"article_number": AWKWARD, "article_name": AWKWARD, "standard_cost": 0.1 + 0.2})
    exceptions = tables(calendar_exceptions="start,end,working\n1900-01-05 08:00:30,2027-01-01 00:00,no")
    connection.load_plant(PLANT | exceptions | {"articles": pd.concat([PLANT["articles"], articles])})
    before = connection.fetch_plant()
    monkeypatch.setattr(workbooks, "ROWS_OF_A_SHEET", 10)
    planproof.export("plant.xlsx", server=connection.address)
    planproof.load("plant.xlsx", server=connection.address, replace=True)
    assert_same_tables(connection.fetch_plant(), before)
    with pytest.raises(planproof.InputError, match="--force"):
        planproof.export("plant.xlsx", server=connection.address)


def test_results_as_a_workbook_hold_no_formula(tmp_path):
    command("run", write_export(tmp_path / "export", orders=f"{ORDERS}\n=1+1,@X,1,2027-02-01,"), "--xlsx")
    assert load_workbook("out/results.xlsx").get_sheet_by_name("orders").to_python()[1][:3] == [
        "=1+1",
        "@X",
        1,
    ]
    with zipfile.ZipFile("out/results.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_a_row_with_too_many_cells_can_be_rejected_and_its_dependants_say_why(tmp_path):
    faults = {
        "resources": "resource_number,capacity\nSAW,1,spare\nDRILL,1",
        "stock": "article_number,quantity\nSHELF,1",
    }
    planproof.load(write_export(tmp_path / "export", **SMALL_SHOP | faults), rejects="rejects.csv")
    reasons = pd.read_csv("rejects.csv").drop_duplicates("file").set_index("file")["reason"]
    assert reasons["resources.csv"].startswith("has more cells than the header")
    assert reasons["operations.csv"] == "is rejected in resources.csv"


def test_a_blank_capacity_is_noted_only_where_it_counts():
    resources = "resource_number,kind,capacity\nSAW,,\nDRILL,machine,2\nPLATER,supplier,"
    assert (
        "capacity is blank, which is taken as 1 (row 2)"
        in read(**SMALL_SHOP | {"resources": resources}).notes
    )


def test_a_route_that_is_loaded_without_dates_no_longer_ends(tmp_path):
    ending = f"{OPERATIONS},valid_to\nSHELF,10,SAW,0,5,2027-03-01\nSHELF,20,DRILL,0,30,"
    for route, ends in ((ending, 1), (SMALL_SHOP["operations"], 0)):
        planproof.load(write_export(tmp_path / "export", **SMALL_SHOP | {"operations": route}))
        assert planproof.query("SELECT COUNT(valid_to) FROM operations").iat[0, 0] == ends
