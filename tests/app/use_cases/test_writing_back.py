"""From an invented ERP export to the files that its system would import."""

from pathlib import Path

import pytest

import planproof
from tests.commands import command
from tests.plants import write_export

WORK = ",".join(
    f"Work Orders/{each}" for each in ("External ID", "Work Center", "Expected Duration", "Status")
)
ODOO = f"""
    External ID,Reference,Product,Quantity To Produce,Start,State,{WORK}
    __export__.mo_1,MO/1,A,10,2027-03-01 08:00:00,In Progress,__export__.wo_1,Saw,30,Finished
    ,,,,,,__export__.wo_2,Mill,60,Ready
    __export__.mo_2,MO/2,A,10,2027-03-01 08:10:00,Confirmed,__export__.wo_3,Mill,45,Ready
    ,,,,,,__export__.wo_4,Bench,15,Waiting"""
ORDERS, WORK_ORDERS = Path("out/dates-odoo-1-orders.csv"), Path("out/dates-odoo-2-work-orders.csv")


def lines(path):
    return path.read_bytes().decode("ascii").splitlines()


def test_odoo(tmp_path):
    planproof.run(write_export(tmp_path / "odoo", a=ODOO))
    # MO/1 is past its saw, so Odoo would refuse a new start. It has the mill until 09:00.
    expected = {
        ORDERS: ["id,date_start,date_finished", "__export__.mo_2,2027-03-01 09:00:00,2027-03-01 10:00:00"],
        WORK_ORDERS: [
            "id,workorder_ids/id,workorder_ids/date_start,workorder_ids/date_finished",
            "__export__.mo_1,__export__.wo_2,2027-03-01 08:00:00,2027-03-01 09:00:00",
            "__export__.mo_2,__export__.wo_3,2027-03-01 09:00:00,2027-03-01 09:45:00",
            ",__export__.wo_4,2027-03-01 09:45:00,2027-03-01 10:00:00",
        ],
    }
    assert {path: lines(path) for path in expected} == expected

    Path("later.toml").write_text('[[set_priority]]\norder = "MO/2"\npriority = 1')
    what_if = planproof.run(scenario="later.toml").summary
    assert not ORDERS.exists()
    assert "a scenario's dates are not written" in " ".join(what_if["notes"])
    assert "is the scenario" in command("dates", "--run", what_if["run_id"]).stderr

    ORDERS.unlink()
    files = planproof.dates()
    assert (files.paths, files.warnings, files.summary["run_id"]) == ([ORDERS, WORK_ORDERS], [], 1)
    assert {path: lines(path) for path in expected} == expected


def test_without_ids_no_file_is_written_and_no_old_one_stays(tmp_path):
    planproof.run(write_export(tmp_path / "first", a=ODOO), db="plant.db")
    without = ODOO.replace("Work Orders/External ID", "Note").replace("\n    External ID", "\n    Remark")
    notes = planproof.run(write_export(tmp_path / "second", a=without), db="plant.db").summary["notes"]
    assert not WORK_ORDERS.exists()
    assert "Export the manufacturing orders with the fields External ID and" in " ".join(notes)


def test_erpnext(tmp_path):
    operations = ",".join(f"{each} (Operations)" for each in ("Operation", "Workstation", "Time", "Status"))
    export = write_export(
        tmp_path / "erpnext",
        a=f"""ID,Status,Item To Manufacture,Qty To Manufacture,Planned Start Date,{operations}
            WO-1,In Process,A,6,2027-03-01 08:00:00,Cut,Saw,30,Completed
            ,,,,,Paint,Booth,45,Work in Progress
            WO-2,Not Started,A,4,2027-03-01 08:10:00,Paint,Booth,20,Pending
            ,,,,,Pack,Bench,10,Pending""",
        b="""ID,Work Order,Operation,Workstation,Status
            JC-1,WO-1,Cut,Saw,Completed
            JC-2,WO-1,Paint,Booth,Work In Progress
            JC-3,WO-2,Paint,Booth,Cancelled
            JC-4,WO-2,Paint,Booth,Open
            JC-5,WO-2,Pack,Bench,Open
            JC-6,WO-2,Pack,Bench,Open""",
    )
    assert "error" not in planproof.check(export)["severity"].tolist()
    planproof.run(export)
    said = command("dates", "--profile", "erpnext").stderr
    assert lines(Path("out/dates-erpnext-work-orders.csv")) == [
        "ID,Planned Start Date,Planned End Date",
        "WO-1,,2027-03-01 08:45:00",
        "WO-2,2027-03-01 08:45:00,2027-03-01 09:15:00",
    ]
    assert lines(Path("out/dates-erpnext-job-cards.csv"))[1:] == [
        "JC-4,2027-03-01 08:45:00,2027-03-01 09:05:00,20",
    ]
    assert "leaves out 1 operation (WO-1): work on it has begun" in said
    assert "leaves out 1 operation (WO-2): the export lacks the ID" in said


def test_our_own_layout_with_a_profile_that_only_writes(tmp_path):
    planproof.run(
        write_export(
            tmp_path / "export",
            orders="order_number,article_number,quantity,start_date\n007,A,10,2027-03-01",
            operations="article_number,operation_number,resource_number,cycle_time\nA,10,M,6",
        )
    )
    with pytest.raises(planproof.InputError, match="pass --profile with erpnext or odoo"):
        planproof.dates()
    assert "an import would add a copy" in command("dates", "--profile", "odoo", status=2).stderr
    assert not list(Path("out").glob("dates-*"))
    Path("own.toml").write_text(
        '[[write_back]]\nfile = "new.txt"\ncolumns = { Job = "order_number", End = "end" }'
    )
    (path,) = planproof.dates(profile="own.toml").paths
    assert lines(path) == ["Job,End", "007,2027-03-01 01:00:00"]
