"""Writes tables as an xlsx workbook, a sheet each. Text is always written as text, so never as a formula."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from planproof.outputs.files import write_bytes
from planproof.version import __version__
from planproof_etl.sources.workbook import OWN_PROPERTY
from planproof_schema.columns import Tables, as_list

ROWS_OF_A_SHEET = 1_048_575
_PROSE_WIDTH = 130
FIRST_TYPED_DAY = datetime(1900, 3, 1)
"""Excel's calendar is wrong before this."""


def write_workbook(tables: Tables, path: Path) -> None:
    with new_workbook(path) as book:
        write_sheets(book, tables)


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"constant_memory": True, "use_zip64": True}) as book:
        book.set_custom_property(OWN_PROPERTY, __version__)
        yield book
    write_bytes(path, [data.getvalue()])


def write_prose(book: Any, name: str, lines: list[str]) -> Any:
    """A sheet with a line in each row, and the first as its title."""
    sheet = book.add_worksheet(name)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    sheet.set_column(0, 0, _PROSE_WIDTH, book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.write_string(0, 0, lines[0], book.add_format({"bold": True, "font_size": 14, "text_wrap": True}))
    for row, line in enumerate(lines[1:], 1):
        sheet.set_row(row, 16 * (1 + len(line) // _PROSE_WIDTH))  # Not every spreadsheet fits it by itself.
        write_text(sheet, row, 0, line)
    return sheet


def write_sheets(book: Any, tables: Tables) -> None:
    for name, rows in in_sheets(tables):
        _write_sheet(book, name, rows)


def in_sheets(tables: Tables) -> Iterator[tuple[str, pd.DataFrame]]:
    """A table that is too long for one sheet goes on in the next."""
    for name, frame in tables.items():
        for number, start in enumerate(range(0, max(len(frame), 1), ROWS_OF_A_SHEET), 1):
            yield name if number == 1 else f"{name} ({number})", frame.iloc[start : start + ROWS_OF_A_SHEET]


def _write_sheet(book: Any, name: str, rows: pd.DataFrame) -> None:
    sheet = book.add_worksheet(name)
    # The format "@" keeps the zeros of a key that the planner types in later.
    text, day, moment = (
        book.add_format({"num_format": each}) for each in ("@", "yyyy-mm-dd", "yyyy-mm-dd hh:mm")
    )
    heading = book.add_format({"bold": True, "bottom": 1, "num_format": "@"})
    for place, (header, values) in enumerate(rows.items()):
        is_text = isinstance(values.dtype, pd.StringDtype)
        widest = values.head(1000).str.len().max() if is_text else 16 * (values.dtype.kind == "M")
        sheet.set_column(
            place, place, min(max(len(str(header)) + 3, widest + 2), 70), text if is_text else None
        )
        sheet.write_string(0, place, header, heading)
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.autofilter(0, 0, len(rows), rows.shape[1] - 1)

    for number, cells in enumerate(zip(*(as_list(values) for _, values in rows.items()), strict=True), 1):
        for place, cell in enumerate(cells):
            if isinstance(cell, str):
                write_text(sheet, number, place, cell)
            elif isinstance(cell, datetime) and cell >= FIRST_TYPED_DAY:
                sheet.write_datetime(number, place, cell, moment if cell.hour or cell.minute else day)
            elif isinstance(cell, int | float) and float(f"{cell:.16G}") == cell:
                sheet.write_number(number, place, cell)
            elif cell is not None:  # A typed cell would lose its last digit, or its date.
                sheet.write_string(number, place, str(cell))


def write_text(sheet: Any, row: int, column: int, text: str, *form: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass this on as markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *form)
    else:
        sheet.write_string(row, column, text, *form)
