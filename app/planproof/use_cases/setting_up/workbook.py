"""The set-up's questions as a workbook of PlanProof's own tables, which loads beside the export."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from planproof.outputs.caveats import Caveats
from planproof.outputs.workbooks import new_workbook, write_prose, write_text
from planproof.use_cases.setting_up.offer import Offer
from planproof.use_cases.setting_up.questions import Questions
from planproof_client.analysis.totals import day_in_words
from planproof_etl.sources.workbook import SETUP_SHEET
from planproof_schema.columns import Kind, as_list
from planproof_schema.tables.plant import KINDS_WITH_UNITS, SHIFTS
from planproof_schema.values import as_text

_STEPS = (
    "What your ERP system did not say",
    "Fill in the yellow cells, and keep this workbook in the folder of the export. It is read with each new "
    "export, and its cells win. A blank cell changes nothing.",
    "1. settings: what day it is, the working hours of all resources, and whose public holidays count.",
    "2. resources: which are suppliers, which have other hours, and their units and efficiency. "
    "A tool has only units.",
    "3. shifts: the working hours to choose from. Change them, or add your own. A shift may hold only from "
    "valid_from to valid_to, only every so many weeks from valid_from, or for only some units.",
    "4. calendar_exceptions: other closed days, each with its first and last day, and no under working.",
    "",
)
_HOURS_ROW = 3
"""That of `default_calendar` among the settings."""
_SPARE_ROWS = 20
_TOTALS = xl_col_to_name(len(SHIFTS.names))
"""The column of the sheet `shifts` that has each calendar's hours a week."""


class _Formula(NamedTuple):
    text: str
    value: float | str


class _Column(NamedTuple):
    header: str
    cells: list[Any]
    width: int
    is_asked: bool = True
    form: str = "@"
    choices: list[str] | str | None = None
    is_moot: Sequence[bool] = ()
    """By row: the question does not apply there."""


def write_questions(questions: Questions, path: Path) -> None:
    with new_workbook(path) as book:
        write_prose(book, SETUP_SHEET, [*_STEPS, *Caveats.of(questions.basis).lines])
        calendars = f"=shifts!$A$2:$A${len(questions.shifts) + _SPARE_ROWS}"
        settings = _write_sheet(book, "settings", _settings(questions))
        settings.data_validation(f"B{_HOURS_ROW}", {"validate": "list", "source": calendars})
        _write_sheet(book, "resources", _resources(questions, calendars))
        _write_sheet(book, "shifts", _shifts(questions), _SPARE_ROWS)
        _write_sheet(book, "calendar_exceptions", _exceptions(questions), _SPARE_ROWS)


def _settings(questions: Questions) -> list[_Column]:
    settings, values = questions.plant.settings, ". ".join(questions.standard_values.values())
    asked = {
        "plan_start": (
            "What day is it? Write today, or a date. Leave it blank if the export has its own date."
        ),
        "default_calendar": "When does the plant work? Choose from the sheet shifts.",
        "holidays": "Whose public holidays close it? Write a country or a region: DE, DE-BY, Sweden.",
        "most_urgent": "Which priority goes first: the highest number, or the lowest?",
    }
    if values:
        asked["setup_standard_value"] = (
            f"Where the processing time is 0, which number is the setup time? {values}."
        )
        asked["cycle_standard_value"] = "And which is the run time?"
    if questions.offer:
        asked["calibrate"] = (
            "Shall what you leave blank be learned from the history? Write yes. "
            f"It has {questions.offer.lessons['evidence']}."
        )
    asked["currency"] = "In which currency are costs and values? Write EUR or $, say. Nothing is converted."
    asked["accepted"] = "Which assumptions are right as they are? List their codes, as on the first sheet."
    given = vars(settings) | {"accepted": " ".join(settings.accepted), "holidays": questions.region}
    given["plan_start"] = questions.occasion.given or settings.plan_start
    return [
        _Column("name", list(asked), 24, False),
        _Column("value", [as_text(given[name] or "") for name in asked], 28),
        _Column("question", list(asked.values()), 110, False),
    ]


def _resources(questions: Questions, calendars: str) -> list[_Column]:
    rows = questions.resources
    notes = [
        " ".join(
            ["Is it a supplier?"] * looks
            + [f"Steps with no time: {count:,}. Give a setup_time."] * bool(count)
        )
        for looks, count in zip(rows["may_be_supplier"].tolist(), rows["untimed"].tolist(), strict=True)
    ]
    lines = {
        row["resource_number"]: row | {"line": line} for line, row in enumerate(rows.to_dict("records"), 2)
    }
    loads = [_load(questions, row, lines.get(row["used_at"], row)) for row in lines.values()]
    is_tool = rows["used_at"].notna().tolist()
    return [
        _Column("resource_number", as_list(rows["resource_number"]), 22, False),
        _Column("known as", as_list(rows["resource_name"]), 26, False),
        _Column("kind", as_list(rows["kind"]), 11, choices=[*KINDS_WITH_UNITS, "supplier"]),
        _Column("calendar", as_list(rows["calendar"]), 24, choices=calendars, is_moot=is_tool),
        _Column("capacity", as_list(rows["capacity"]), 10, form="0"),
        _Column(
            "efficiency",
            as_list(rows["efficiency"].mask(rows["efficiency"] == 1)),
            11,
            not questions.has_final_times,
            "0%",
            is_moot=is_tool,
        ),
        _Column("setup_time (min)", as_list(rows["setup_time"]), 17, form="General", is_moot=is_tool),
        _Column("hours of work", as_list(rows["hours"]), 14, False, "#,##0.0"),
        _Column(f"busy until {day_in_words(questions.span_end)}", loads, 24, False, "0%"),
        _Column("note", notes, 60, False),
        *(
            [_Column("what the history shows", _learned(questions.offer, rows), 110, False)]
            if questions.offer
            else []
        ),
    ]


def _learned(offer: Offer, resources: pd.DataFrame) -> list[str | None]:
    rows = offer.estimates[offer.estimates["estimate"].isin(["hours", "units", "time_factor", "time"])]
    return as_list(
        resources["resource_number"].map(rows.groupby("resource_number")["sentence"].agg(" ".join))
    )


def _load(questions: Questions, row: dict[Any, Any], paced_by: dict[Any, Any]) -> _Formula:
    """It follows the answers as they are typed. A calendar with no total in `shifts` has all 168 hours.

    `paced_by` is the row that gives the hours and the efficiency: the same one, except for a tool.
    """
    own, other = row["line"], paced_by["line"]
    calendar = f'IF(D{other}="",settings!$B${_HOURS_ROW},D{other})'
    weekly = f"IFERROR(1/(1/SUMIF(shifts!$A:$A,{calendar},shifts!${_TOTALS}:${_TOTALS})),168)"
    pace = f'MAX(E{own},1)*IF(F{other}="",1,F{other})'
    text = f'=IF(C{own}="supplier","",H{own}/({weekly}*{pace}*{questions.weeks:.4f}))'
    name = (
        questions.plant.settings.default_calendar if pd.isna(paced_by["calendar"]) else paced_by["calendar"]
    )
    units = 1 if pd.isna(row["capacity"]) else row["capacity"]
    offered = (
        (questions.weekly_hours.get(str(name)) or 168) * units * paced_by["efficiency"] * questions.weeks
    )
    return _Formula(text, "" if row["kind"] == "supplier" else row["hours"] / offered)


def _shifts(questions: Questions) -> list[_Column]:
    rows = questions.shifts
    totals = rows["calendar"].map(questions.weekly_hours).mask(rows["calendar"].duplicated())
    widths, forms = {Kind.KEY: 26, Kind.MOMENT: 18}, {Kind.INTEGER: "0"}
    return [
        *(
            _Column(
                each.name, as_list(rows[each.name]), widths.get(each.kind, 13), form=forms.get(each.kind, "@")
            )
            for each in SHIFTS
        ),
        _Column("hours a week, only for the column busy", as_list(totals), 38, form="General"),
    ]


def _exceptions(questions: Questions) -> list[_Column]:
    rows = questions.plant.tables["calendar_exceptions"]
    return [
        _Column("start", as_list(rows["start"]), 20),
        _Column("end", as_list(rows["end"]), 20),
        _Column("working", as_list(rows["working"]), 10, choices=["no", "yes"]),
        *(_Column(name, as_list(rows[name]), 24) for name in ("calendar", "resource_number")),
    ]


def _write_sheet(book: Any, name: str, columns: list[_Column], spare_rows: int = 0) -> Any:
    sheet, height = book.add_worksheet(name), len(columns[0].cells) + spare_rows
    heading, yellow = (
        book.add_format({"bold": True, "bottom": 1}),
        {"bg_color": "#fff7d6", "border": 1, "border_color": "#dde3e9"},
    )
    forms = [[book.add_format({"num_format": each.form} | fill) for fill in ({}, yellow)] for each in columns]
    for place, column in enumerate(columns):
        sheet.set_column(place, place, column.width)
        sheet.write_string(0, place, column.header, heading)
        if column.choices and height:
            sheet.data_validation(1, place, height, place, {"validate": "list", "source": column.choices})
    for row in range(height):
        for place, column in enumerate(columns):
            form = forms[place][column.is_asked and not (column.is_moot and column.is_moot[row])]
            cell = column.cells[row] if row < len(column.cells) else None
            if isinstance(cell, _Formula):
                sheet.write_formula(row + 1, place, cell.text, form, cell.value)
            elif isinstance(cell, str | datetime) and cell:
                write_text(sheet, row + 1, place, as_text(cell), form)
            else:
                sheet.write(row + 1, place, cell, form)
    sheet.freeze_panes(1, 1)
    return sheet
