"""New dates in the form that a profile gives."""

from datetime import datetime
from pathlib import Path
from textwrap import dedent

import pandas as pd
import pytest

from planproof_etl.profiles.profile_file import read_profile
from planproof_etl.write_back import NewDates, write_file
from planproof_schema.errors import InputError
from planproof_schema.tables.lists import DATES
from planproof_schema.tables.plant import ORDERS
from planproof_schema.toml_files import parse_toml


def march(day, hour=0):
    return datetime(2027, 3, day, hour)


ROWS = [
    ("0012", None, march(1, 8), march(29), "o1"),
    ("0012", 10, march(1, 8), march(1, 9), "w1"),
    ("0012", 20.5, march(28, 8), march(29), "w2"),
    ("A,\"B\"", None, march(2, 8), march(2, 9), "o2"),
    ("A,\"B\"", 10, march(2, 8), march(2, 9), "w3"),
]  # fmt: skip


def written(text, rows=ROWS, zone=None, **standing):
    (file,) = read_profile(
        parse_toml(f'[[write_back]]\nfile = "a.csv"\n{dedent(text)}', "own.toml"), "own"
    ).write_back
    dates = DATES.complete(
        pd.DataFrame(rows, columns=["order_number", "operation_number", "start", "end", "erp_id"])
    )
    orders = ORDERS.complete(pd.DataFrame({"order_number": dates["order_number"].unique(), **standing}))
    found = write_file(file, NewDates(dates, orders, None, zone))
    return found.text and found.text.splitlines(), "\n".join(found.notes)


def test_keys_stay_as_they_are_and_a_day_ends_at_midnight():
    lines, _ = written(
        """
        date_format = "%d.%m.%Y"
        columns = { Action = { text = "U" }, Order = "order_number", From = "start", To = "end" }
        """
    )
    assert lines == [
        "Action,Order,From,To",
        "U,0012,01.03.2027,28.03.2027",
        'U,"A,""B""",02.03.2027,02.03.2027',
    ]


def test_an_order_with_its_operations_and_the_time_in_a_column_of_its_own():
    lines, _ = written(
        """
        rows = "operations"
        record = ["Order", "Ends"]
        separator = ";"
        date_format = "%Y%m%d"
        [write_back.columns]
        Order = "order_erp_id"
        Ends = "order_end"
        Op = { from = "operation_number", digits = 4 }
        Day = "end"
        Time = { from = "end", date_format = "%H%M" }
        """
    )
    assert lines[1:] == [
        "o1;20270328;0010;20270301;0900",
        ";;20.5;20270329;0000",
        "o2;20270302;0010;20270302;0900",
    ]


def test_times_in_another_zone_follow_the_summer_time():
    text = 'time_zone = "UTC"\ncolumns = { id = "erp_id", from = "start", to = "end" }'
    # Berlin is one hour ahead until 28 March, and then two.
    assert written(text, zone="Europe/Berlin")[0][1] == "o1,2027-03-01 07:00:00,2027-03-28 22:00:00"
    lines, notes = written(text)
    assert lines is None
    assert "setting timezone" in notes


@pytest.mark.parametrize(
    ("row", "why"),
    [
        (("X", None, march(1), march(2), None), "an import would add a copy. Tick the box."),
        (("X", None, march(1), march(2), "17"), "an import would add a copy"),
        (("X", None, march(1), None, "o9"), "never finishes"),
        (("X", None, march(1), march(2), "=o9"), "as a formula"),
    ],
)
def test_a_row_that_could_do_harm_is_left_out(row, why):
    text = "id_pattern = '.*\\D.*'\nhow_to_export = 'Tick the box.'\ncolumns = { id = 'erp_id' }"
    lines, notes = written(text, [*ROWS, row])
    assert lines == ["id", "o1", "o2"]
    assert "a.csv leaves out 1 open order (X)" in notes
    assert why in notes


def test_two_rows_with_one_id_both_go():
    lines, _ = written("columns = { id = 'erp_id' }", [*ROWS, ("X", None, march(1), march(2), "o1")])
    assert lines == ["id", "o2"]


def test_no_operation_of_an_unfinished_order_is_written():
    rows = [("X", None, march(1), None, "o"), ("X", 10, march(1), march(2), "w")]
    assert written("rows = 'operations'\ncolumns = { id = 'erp_id' }", rows)[0] is None


def test_work_that_has_begun():
    standing = {"current_operation": [10, None], "running": ["yes", None]}
    columns = "date_format = '%d'\ncolumns = { id = 'erp_id', from = 'start' }"
    assert written(f"begun = 'keep_start'\n{columns}", **standing)[0] == ["id,from", "o1,", "o2,02"]
    assert written(f"begun = 'skip'\nrows = 'operations'\n{columns}", **standing)[0] == [
        "id,from",
        "w2,28",
        "w3,02",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("columns = { a = 'order_number', b = 'strat' }", "did you mean 'start'"),
        ("columns = { a = 'start' }", "do not say which order"),
        ("rows = 'operations'\ncolumns = { a = 'order_number' }", "do not say which operation"),
        ("columns = { a = 'erp_id', b = 'operation_number' }", "b must be one of"),
        ("date_format = 'dd.mm.yyyy'\ncolumns = { a = 'erp_id' }", "must be made of %Y"),
        ("time_zone = 'Mars'\ncolumns = { a = 'erp_id' }", "time_zone is not known"),
        ("rows = 'operations'\nrecord = ['b']\ncolumns = { a = 'erp_id' }", "not among the columns"),
        ("seperator = ';'\ncolumns = { a = 'erp_id' }", "did you mean 'separator'"),
        ("columns = { a = 'erp_id' }\n[[write_back]]\nfile = '../a.csv'", "with no folder"),
        ("columns = { a = 'erp_id' }\n[[write_back]]\nfile = 'Orders.csv'", "name of a result file"),
        (
            "columns = { a = 'erp_id' }\n[[write_back]]\nfile = 'A.csv'\ncolumns = { a = 'erp_id' }",
            "an earlier one",
        ),
    ],
)
def test_a_faulty_section_names_its_place_and_its_cure(text, message):
    with pytest.raises(InputError, match=r"own\.toml, write_back") as error:
        written(text)
    assert message in str(error.value)


def test_the_manuals_profile_for_odoo_16():
    manual = (Path(__file__).parents[2] / "docs" / "write-back.md").read_text("utf-8")
    text = manual.split("```toml")[1].split("```")[0]
    files = read_profile(parse_toml(text, "own.toml"), "own").write_back
    assert [each.rows for each in files] == ["orders", "operations"]
