"""The workbook, as a planner and as a program read it."""

import zipfile
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

import planproof
from tests.plants import PUMP_SHOP, SMALL_SHOP, at, write_export

FOR_PEOPLE = ["Summary", "Dispatch list", "Call list", "Purchases", "New dates", "Missed dates"]


@pytest.fixture
def workbook(tmp_path):
    def made_of(plant):
        planproof.run(write_export(tmp_path / "export", **plant), xlsx=True)
        book = CalamineWorkbook.from_path("out/results.xlsx")
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}

    return made_of


def records(sheet):
    return [dict(zip(sheet[0], row, strict=True)) for row in sheet[1:]]


def test_the_summary_and_the_lists_lead_with_names_days_and_the_day_that_was_promised(workbook):
    sheets = workbook(PUMP_SHOP)
    assert list(sheets)[:7] == [*FOR_PEOPLE, "orders"]
    assert "will be late" in sheets["Summary"][0][0]
    assert any(
        row[1].startswith("2 promises will be missed, to 1 customer, worth 900 EUR")
        for row in sheets["Summary"]
    )
    call = records(sheets["Call list"])[1]
    wanted = {
        "Article name": "Valve",
        "Promised": date(2027, 2, 3),
        "Expected": date(2027, 2, 15),
        "Days late": 12,
    }
    assert call.items() >= (wanted | {"Value (EUR)": 500}).items()
    missed = {row["Number"]: (row["Due"], row["Days late"]) for row in records(sheets["Missed dates"])}
    assert missed == {
        "3": (date(2027, 2, 3), 12),
        "SO-2/10": (date(2027, 2, 3), 12),
        "SO-2/20": (date(2027, 2, 2), 1),
    }
    job = records(sheets["Dispatch list"])[0]
    assert (job["Resource name"], job["Start"], job["Order due"]) == ("Saw", at(hours=8), date(2027, 2, 3))

    # Behind them, a due day still ends at 00:00 of the next.
    assert records(sheets["orders"])[2]["due"] == date(2027, 2, 4)
    assert list(sheets)[-1] == "verdict"
    with zipfile.ZipFile("out/results.xlsx") as parts:
        for number in range(2, len(FOR_PEOPLE) + 1):
            text = parts.read(f"xl/worksheets/sheet{number}.xml").decode()
            assert 'state="frozen"' in text
            assert "<autoFilter" in text


def test_a_plant_with_no_customers_is_told_how_to_get_a_call_list(workbook):
    sheets = workbook(SMALL_SHOP)
    assert sheets["Call list"] == [["The export names no customer."]]
    assert any("Add a table sales_orders" in row[1] for row in sheets["Summary"])
    assert records(sheets["Missed dates"])[0]["Due"] == at(hours=2)


def test_users_text_stays_text(workbook):
    name = "=1+1 & <r>x</r>"
    sheets = workbook(PUMP_SHOP | {"sales_orders": PUMP_SHOP["sales_orders"].replace("Beta", name)})
    assert [row["Customer"] for row in records(sheets["Call list"])] == [name, name]
    with zipfile.ZipFile("out/results.xlsx") as parts:
        assert not any(b"<f>" in parts.read(each) for each in parts.namelist() if "worksheets" in each)
