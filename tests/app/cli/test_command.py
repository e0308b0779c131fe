import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import planproof
from tests.commands import command, fresh_command
from tests.mariadb import free_port
from tests.plants import OPERATIONS, ORDERS, write_export


def test_a_run_writes_its_files_and_speaks_only_on_standard_error(export):
    done = fresh_command("run", export, "--out", "results")
    assert done.stdout == ""
    assert "Of 2 orders, 1 will be late." in done.stderr
    assert "The main bottleneck is Bench drill (DRILL)" in done.stderr
    assert pd.read_csv("results/orders.csv")["finished"].tolist() == [
        "2027-02-01T03:10:00",
        "2027-02-01T01:10:00",
    ]
    summary = json.loads(Path("results/summary.json").read_text())
    assert summary["last_finish"] == "2027-02-01T03:10:00"
    assert {"load", "fetch", "simulate", "store", "report"} <= summary["timings"].keys()
    rows = fresh_command(
        "query", "SELECT quantity FROM orders WHERE order_number = :n", "--param", "n=B", "--out", "results"
    )
    assert rows.stdout == "quantity\n2\n"


@pytest.mark.parametrize(("allowed", "status"), [(0, 1), (1, 0)])
def test_the_gate_sets_the_exit_status_and_the_results_are_written_anyway(export, allowed, status):
    command("run", export, "--max-late", allowed, status=status)
    assert Path("out/report.html").exists()


@pytest.mark.unmigrated
def test_bad_input_exits_with_2_and_lists_every_problem_with_its_place(export):
    write_export(
        export,
        orders=f"{ORDERS}\nA,SHELF,four,2027-02-01,\nB,SHELF,2,2027-02-30,",
        operations=f"{OPERATIONS}\nSHELF,10,DRIL,0,5",
    )
    lines = command("run", export, status=2).stderr.splitlines()
    assert [line.split(" is ")[0] for line in lines] == [
        "error: orders.csv, row 2, column quantity: 'four'",
        "error: orders.csv, row 3, column start_date: '2027-02-30'",
        "error: operations.csv, row 2, column resource_number: 'DRIL'",
    ]
    assert "did you mean 'DRILL'?" in lines[2]
    assert not Path("out").exists()


def test_a_database_that_cannot_be_opened_exits_with_3(export):
    Path("notes.db").write_text("This is no database, although its name says so.")
    assert "notes.db" in command("run", export, "--db", "notes.db", status=3).stderr


def test_a_service_that_is_not_there_exits_with_3():
    address = f"127.0.0.1:{free_port()}"
    assert address in command("runs", "--server", address, status=3, PLANPROOF_RETRY_SECONDS="0").stderr


def test_results_never_overwrite_an_export(export):
    before = (export / "orders.csv").read_text()
    planproof.load(export, db="plant.db")
    for source in (export, None):
        with pytest.raises(planproof.InputError, match="overwrit"):
            planproof.run(source, out=export, db="plant.db")
    assert (export / "orders.csv").read_text() == before


def test_text_that_looks_like_a_formula_stays_text_in_a_spreadsheet(tmp_path):
    planproof.run(write_export(tmp_path / "export", orders=f"{ORDERS}\n=1+1,@X,1,2027-02-01,"))
    assert Path("out/orders.csv").read_text("utf-8").splitlines()[1].startswith("'=1+1,'@X,1,")


def test_help_imports_nothing_heavy():
    code = "import sys, planproof.cli; print(*{'pandas', 'sqlalchemy', 'grpc', 'numpy'} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "\n"


def test_a_bottleneck_that_leads_by_its_delay_alone_has_that_named(tmp_path):
    # One order is 9 hours late at the oven. Two are 1 and 2 hours late at the saw.
    orders = ["1,A,9,2027-02-01,2027-02-09", "2,A,1,2027-02-01 00:01,2027-02-01 01:00"]
    orders += [f"{number},B,1,2027-02-01,2027-02-01 01:00" for number in (3, 4, 5)]
    operations = f"{OPERATIONS}\nA,10,OVEN,0,60\nB,10,SAW,0,60"
    export = write_export(tmp_path / "export", orders="\n".join([ORDERS, *orders]), operations=operations)
    said = command("run", export).stderr
    assert "bottleneck is OVEN: 1 missed date goes back to it, and 9 hours of lateness in all." in said
    assert "Next comes SAW: 2 missed dates go back to it, and 3 hours of lateness in all." in said
