"""Every table, saved again in each form, gives the same tables."""

import csv
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from planproof_schema.database.engines import parse_url
from tests.etl import exports
from tests.etl.exports import Read, assert_same_tables, delimited, rows_of
from tests.plants import tables

PLANT = tables(
    orders="""order_number,article_number,quantity,start_date,stop_date,priority,current_operation,done_quantity
        0012,Gestell Ø40,1200,2027-03-04 13:45,2027-03-25,1,20,3
        12,"Bügel, 5"" weiß",2.5,2027-03-05,,0,,""",
    operations="""article_number,operation_number,resource_number,setup_time,cycle_time,scrap_rate,setup_family
        Gestell Ø40,10,Säge 1,30,0.25,0.02,a
        Gestell Ø40,20,6100,1440,1.125,,b
        "Bügel, 5"" weiß",10,6100,0,90,,a""",
    articles="""article_number,article_name,standard_cost,lead_time_days
        Gestell Ø40,Frame; welded,1234567.5,3
        "Bügel, 5"" weiß",Total station mount,0.5,""",
    resources="resource_number,capacity,efficiency,calendar,x\nSäge 1,2,0.85,Früh,-4.5\n6100,1,1,,3",
    settings="name,value\nplan_start,2027-03-01\ndispatch_rule,edd",
    shifts="calendar,days,start,end\nFrüh,Mon-Fri,06:00,14:30\nFrüh,Sat,22:00,02:00",
    calendar_exceptions="start,end,working\n2027-03-26,2027-03-29,no\n2027-04-03 08:00,2027-04-03 12:00,yes",
    alternatives="article_number,operation_number,resource_number,cycle_time\nGestell Ø40,10,6100,0.75",
    changeovers="resource_number,from_family,to_family,setup_time\n6100,a,b,12.5",
    structures='parent_article,component_article,quantity,valid_to\nGestell Ø40,"Bügel, 5"" weiß",0.125,9999-12-31',
    stock="article_number,quantity\nGestell Ø40,-1500",
    receipts="article_number,quantity,date\nGestell Ø40,10,2027-04-05",
    master_plan="article_number,quantity,due_date,period_start\nFrames,12000,2027-04-30,2027-04-01",
    product_mix="family,article_number,share\nFrames,Gestell Ø40,1",
)


def german(number):
    text = f"{abs(number):,}".translate(str.maketrans(",.", ".,"))
    return text + "-" * (number < 0)


def serial(moment):
    return f"{(moment - datetime(1899, 12, 30)) / timedelta(days=1):.8f}".rstrip("0").rstrip(".")


def untidy(rows):
    header, *body = rows
    header = [f" {name.replace('_', ' ').title()} " for name in header]
    body = [[f" {cell} " if isinstance(cell, str) else cell for cell in row] for row in body]
    rows = [
        ["Nightly list, plant 7"],
        [],
        header,
        *body[:1],
        [],
        header,
        *body[1:],
        [],
        ["Printed on 1 March"],
    ]
    return [[None, *row[:1], None, *row[1:]] for row in rows]


def on_dates(pattern, separator=","):
    return lambda rows: delimited(rows, separator, moment=lambda each: each.strftime(pattern))


TEXT_FORMS = {
    "plain": (".csv", "utf-8", delimited),
    "byte-order mark": (".CSV", "utf-8-sig", delimited),
    "all quoted": (".csv", "utf-8", lambda rows: delimited(rows, quoting=csv.QUOTE_ALL)),
    "old Mac lines": (".csv", "utf-8", lambda rows: delimited(rows, lineterminator="\r")),
    "Excel's Unicode text": (".txt", "utf-16", lambda rows: delimited(rows, "\t")),
    "UTF-16 with no mark": (".tsv", "utf-16-le", lambda rows: delimited(rows, "\t")),
    "text called xls": (".XLS", "utf-16", lambda rows: delimited(rows, "\t")),
    "bars": (".txt", "utf-8", lambda rows: delimited(rows, "|")),
    "framed": (".txt", "cp1252", exports.framed),
    "sep line": (".csv", "utf-8", lambda rows: "sep=;\r\n" + delimited(rows, ";")),
    "German": (
        ".csv",
        "cp1252",
        lambda rows: delimited(rows, ";", german, lambda each: f"{each:%d.%m.%Y %H:%M}"),
    ),
    "American": (
        ".csv",
        "cp1252",
        lambda rows: delimited(rows, ",", "{:,}".format, "{:%m/%d/%Y %I:%M %p}".format),
    ),
    "Swiss": (".csv", "utf-8", lambda rows: delimited(rows, ";", lambda each: f"{each:,}".replace(",", "'"))),
    "British": (".csv", "utf-8", on_dates("%d/%m/%Y %H:%M:%S")),
    "compact": (".csv", "utf-8", on_dates("%Y%m%d%H%M")),
    "short month": (".csv", "utf-8", on_dates("%d-%b-%Y %H:%M")),
    "long month": (".csv", "utf-8", on_dates("%A, %B %d, %Y %I:%M:%S %p", "\t")),
    "serial": (".csv", "utf-8", lambda rows: delimited(rows, moment=serial)),
    "untidy": (".csv", "utf-8", lambda rows: delimited(untidy(rows))),
}
WORKBOOKS = {".xlsx": exports.write_xlsx, ".xls": exports.write_xls, ".ods": exports.write_ods}


@pytest.fixture
def folder():
    """With what else lies about in a planner's folder."""
    (folder := Path("export")).mkdir()
    (folder / "~$orders.xlsx").write_bytes(b"\x05owner")
    (folder / "readme.txt").write_text("Exported every night, at 02:00.\nAsk IT.")
    (folder / "phone list.csv").write_text("Department,Extension\nStores,214")
    (folder / "broken.xlsx").write_bytes(b"PK\3\4 and nothing more")
    (folder / "logo.png").write_bytes(b"\x89PNG")
    return folder


def assert_reads_as_the_plant(source):
    read = Read(source)
    assert not read.errors
    assert_same_tables(read.tables, PLANT)


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_text(folder, form):
    extension, encoding, write = TEXT_FORMS[form]
    for name, frame in PLANT.items():
        (folder / f"{name.upper()}{extension}").write_bytes(write(rows_of(frame)).encode(encoding))
    assert_reads_as_the_plant(folder)
    assert_reads_as_the_plant(exports.zipped(folder))


@pytest.mark.parametrize("tidy", [list, untidy])
@pytest.mark.parametrize("extension", WORKBOOKS)
def test_a_sheet_for_each_table(extension, tidy):
    sheets = {name.replace("_", " ").title(): tidy(rows_of(frame)) for name, frame in PLANT.items()}
    WORKBOOKS[extension](f"plant{extension}", Notes=[["Checked"]], **sheets)
    assert_reads_as_the_plant(f"plant{extension}")


@pytest.mark.parametrize("extension", WORKBOOKS)
def test_a_workbook_for_each_table(folder, extension):
    for name, frame in PLANT.items():
        WORKBOOKS[extension](folder / f"{name}{extension}", Sheet1=rows_of(frame))
    assert_reads_as_the_plant(folder)


def test_parquet(folder):
    for name, frame in PLANT.items():
        frame.to_parquet(folder / f"dbo.{name}.parquet")
    assert_reads_as_the_plant(folder)


@pytest.mark.unmigrated
def test_a_live_database(url):
    exports.write_database(parse_url(url), PLANT)
    assert_reads_as_the_plant(url)


def test_files_with_the_date_in_their_names(folder):
    for name, frame in PLANT.items():
        (folder / f"{name}_2027-03-01.csv").write_text(delimited(rows_of(frame)), "utf-8")
    assert_reads_as_the_plant(folder)
