"""How the people's sheets look, on a screen and on paper."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from planproof.outputs.results_workbook.listings import Listing
from planproof.outputs.verdict import Verdict
from planproof.outputs.workbooks import FIRST_TYPED_DAY, in_sheets, write_text
from planproof_schema.columns import as_list

_BLUE, _ORANGE, _QUIET = "#2F6FAD", "#A84700", "#5B6875"
_TITLE_WIDTH, _TEXT_WIDTH = 20, 110
_WIDEST, _WIDEST_SENTENCE = 40, 70
_LINE_HEIGHT = 15
_MOST_PAGE_BREAKS = 1_023
_DAY, _MOMENT = "ddd d mmm yyyy", "ddd d mmm yyyy hh:mm"
_BEHIND = (
    "The sheets with names in small letters are the result files, for programs. "
    "There, a due time of 00:00 is the end of the day before."
)


def write_summary(
    book: Any, verdict: Verdict, origin: str, listings: list[Listing], advice: Sequence[str]
) -> None:
    sheet = _new_sheet(book, "Summary")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _TITLE_WIDTH)
    sheet.set_column(1, 1, _TEXT_WIDTH)
    wrapped = {"text_wrap": True, "valign": "top"}
    plain, label = book.add_format(wrapped), book.add_format({"bold": True, "valign": "top"})
    link = book.add_format({"font_color": _BLUE, "underline": 1, "bold": True, "valign": "top"})
    colour = _BLUE if verdict.holds else _ORANGE
    headline = book.add_format({**wrapped, "bold": True, "font_size": 16, "font_color": colour})
    sheet.set_row(0, 24 * _lines(verdict.headline, 0.6 * (_TITLE_WIDTH + _TEXT_WIDTH)))
    sheet.merge_range(0, 0, 0, 1, "", headline)
    write_text(sheet, 0, 0, verdict.headline, headline)
    write_text(sheet, 1, 0, origin, book.add_format({"font_color": _QUIET}))
    row = 3

    def paragraph(text: str) -> None:
        nonlocal row
        sheet.set_row(row, _LINE_HEIGHT * _lines(text, _TEXT_WIDTH) + 3)
        write_text(sheet, row, 1, text, plain)
        row += 1

    for listing in listings:
        sheet.write_url(row, 0, f"internal:'{listing.title}'!A1", link, listing.title)
        paragraph(f"{listing.gist}. {listing.note}")
    parts = {
        "Why": verdict.details,
        "What to do": advice,
        "How far to trust it": [*verdict.trust, *(line.strip() for line in verdict.caveats.lines)],
        "Further sheets": [_BEHIND],
    }
    for title, lines in parts.items():
        if lines:
            row += 1
            sheet.write_string(row, 0, title, label)
            for line in lines:
                paragraph(line)


def write_listing(book: Any, listing: Listing, origin: str) -> None:
    """The headers are the first row, so that sorting, filters and pivot tables find them."""
    for name, rows in in_sheets({listing.title: listing.rows}):
        sheet = _new_sheet(book, name)
        # An ampersand starts a code there, and a header has room for 255 characters.
        sheet.set_header(f"&L&B{name}&R&8 {origin[:110].replace('&', '&&')}")
        sheet.set_footer("&R&8Page &P of &N")
        if rows.empty:
            write_text(sheet, 0, 0, f"{listing.gist}.")
        else:
            _write_table(book, sheet, rows)
            sheet.freeze_panes(1, min(listing.frozen_columns, rows.shape[1] - 1))


def _new_sheet(book: Any, name: str) -> Any:
    sheet = book.add_worksheet(name)
    sheet.set_tab_color(_BLUE)
    sheet.set_landscape()
    sheet.set_margins(0.4, 0.4, 0.75, 0.6)
    sheet.fit_to_pages(1, 0)
    return sheet


def _write_table(book: Any, sheet: Any, rows: pd.DataFrame) -> None:
    def form(number_format: str, **more: object) -> Any:
        return book.add_format({"num_format": number_format, "valign": "top", **more})

    text, day, moment = form("@", text_wrap=True), form(_DAY, align="left"), form(_MOMENT, align="left")
    whole, fraction = (form(each, align="right", indent=2) for each in ("#,##0", "#,##0.00#"))
    numbers = [
        None if values.dtype.kind not in "fi" else fraction if (values.dropna() % 1).any() else whole
        for _, values in rows.items()
    ]
    heading = {"bold": True, "font_color": "white", "bg_color": _BLUE, "text_wrap": True}
    over_text, over_numbers = form("@", **heading), form("@", **heading, align="right", indent=2)
    widths = [_width(str(header), values) for header, values in rows.items()]
    sheet.set_row(0, 2 * _LINE_HEIGHT + 2)
    for place, (header, width) in enumerate(zip(rows.columns, widths, strict=True)):
        sheet.set_column(place, place, width)
        write_text(sheet, 0, place, header, over_numbers if numbers[place] else over_text)
    sheet.autofilter(0, 0, len(rows), len(widths) - 1)
    sheet.repeat_rows(0)
    _mark_trouble(book, sheet, rows)
    if "No." in rows:  # Each foreman gets pages of their own, with the columns that fit on them.
        sheet.print_area(
            0, 0, len(rows), rows.columns.get_loc("Material" if "Material" in rows else "Status")
        )
        sheet.set_h_pagebreaks((np.flatnonzero(rows["No."] == 1)[1:_MOST_PAGE_BREAKS] + 1).tolist())

    for row, cells in enumerate(zip(*(as_list(values) for _, values in rows.items()), strict=True), 1):
        lines = max(
            (_lines(cell, width) for cell, width in zip(cells, widths, strict=True) if isinstance(cell, str)),
            default=1,
        )
        if lines > 1:  # Not every spreadsheet fits it by itself.
            sheet.set_row(row, min(_LINE_HEIGHT * lines, 400))
        for place, cell in enumerate(cells):
            if isinstance(cell, datetime) and cell >= FIRST_TYPED_DAY:
                sheet.write_datetime(row, place, cell, moment if cell.hour or cell.minute else day)
            elif isinstance(cell, int | float):
                sheet.write_number(row, place, cell, numbers[place])
            elif cell is not None:
                write_text(sheet, row, place, str(cell), text)


def _mark_trouble(book: Any, sheet: Any, rows: pd.DataFrame) -> None:
    alarm = book.add_format({"font_color": _ORANGE, "bold": True})
    words = {"Status": ("late", "unfinished"), "Material": ("awaits",), "Action": ("expedite",)}
    for place, header in enumerate(rows.columns):
        for word in words.get(header, ()):
            rule = {"type": "text", "criteria": "begins with", "value": word, "format": alarm}
            sheet.conditional_format(1, place, len(rows), place, rule)


def _width(header: str, values: "pd.Series[Any]") -> float:
    """A header may take two lines, and leaves room for its filter's button."""
    known = values.dropna()
    if values.dtype.kind == "M":
        needed = 17 if (known == known.dt.normalize()).all() else 22
    elif values.dtype.kind in "fi":
        needed = len(f"{known.abs().max():,.0f}") + 5 + 4 * bool((known % 1).any())
    else:
        needed = int(1.1 * known.str.len().max()) + 2
    most = _WIDEST_SENTENCE if header in ("Why", "Among them") else _WIDEST
    return min(max(needed, max(map(len, header.split())) + 5, len(header) / 2 + 6), most)


def _lines(text: str, width: float) -> int:
    return 1 + int(len(text) // width)
