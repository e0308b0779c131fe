"""A sheet's rows under its headers, without titles, totals and other rows that are no data."""

import re
from typing import Any

import pandas as pd

from planproof_etl.notation.words import any_contains, is_total, texts_of
from planproof_etl.profiles.profile import STAMPS, Condition, Header
from planproof_etl.reading.stray_rows import Roles, find_stray_rows
from planproof_etl.recognition.hints import hint_for
from planproof_etl.recognition.matching import Match
from planproof_schema.columns import Kind, is_blank
from planproof_schema.errors import InputError, Problem
from planproof_schema.findings import FIRST_FEW, Findings
from planproof_schema.wording import first_few


class DataRows:
    """The index of its cells holds the sheet's row numbers."""

    def __init__(self, matches: list[Match], findings: Findings) -> None:
        """`matches` are all those of one sheet. Raises `InputError` if it cannot be read."""
        self.sheet, self.headers = matches[0].sheet, max(matches, key=lambda each: each.found).headers
        self.is_standard = matches[0].is_standard
        grid = self.sheet.read().loc[self.headers.number + 1 :]
        findings.warnings += [Problem(remark, self.sheet.file) for remark in self.sheet.remarks]
        if self.sheet.form == "typed":
            grid = grid.apply(_trimmed) if len(grid) else grid
        width = len(self.headers.texts)
        grid = grid.reindex(columns=range(max(width, grid.shape[1])))
        is_filled = grid.notna().any(axis="columns")
        self._grid: pd.DataFrame = grid if is_filled.all() else grid[is_filled]
        if not self.sheet.is_verbatim:
            for reason, rows in self._stray_rows(matches).items():
                findings.note("left_out", matches[0].table, self.sheet.file, reason, rows)
                self._grid = self._grid.drop(rows)
        self.broken = self._broken_rows(width) if self.sheet.is_text else {}
        """What is wrong with rows whose cells cannot be trusted, by row number."""
        self._known = {
            at for each in matches for header in each.rule.headers() for at in self._places(header)
        }
        if self.is_standard and not self.sheet.is_setup:
            self._warn_of_unused(matches[0], findings)

    @property
    def rows(self) -> "pd.Index[int]":
        return self._grid.index

    def cells(self, header: Header) -> "pd.Series[Any] | None":
        """Named for the header as it is written."""
        if not (places := self._places(header)):
            return None
        first, *others = places
        cells = self.cells_at(first)
        for other in others:
            if not self._grid[other].equals(self._grid[first]) or self.headers.texts[other] != cells.name:
                why = f"has both {cells.name!r} and {self.headers.texts[other]!r}; remove or rename one"
                raise InputError([Problem(why, self.sheet.file)])
        return cells

    def cells_at(self, place: int) -> "pd.Series[Any]":
        return self._grid[place].rename(self.headers.texts[place])

    def _places(self, header: Header) -> list[int]:
        places = self.headers.find(header, is_loose=self.is_standard)
        return [at for at in places if len(places) == 1 or not is_blank(self._grid[at])] or places[:1]

    def _stray_rows(self, matches: list[Match]) -> dict[str, "pd.Index[int]"]:
        read, words, required, continuing = set(), set(), set(), set()
        for rule in (match.rule for match in matches):
            read |= {at for header in rule.headers() for at in self._places(header)}
            read |= set(self.headers.periods if rule.has_periods else ())
            required |= {at for header in rule.required() for at in self._places(header)}
            lines = (*rule.rows_with, rule.alternatives, rule.after.header if rule.after else ())
            continuing |= {at for header in lines if rule.record for at in self._places(header)}
            for name, column in rule.columns.items():
                if (
                    rule.table[name].kind not in (Kind.NUMBER, Kind.INTEGER) and name != "line"
                ):  # Totals add it.
                    words |= set(self._places(column.header) + self._places(column.or_header))
        orders = [match.rule for match in matches if match.table == "orders" and not match.rule.repeats]
        key = next((at for rule in orders for at in self._places(rule.columns["order_number"].header)), None)
        return find_stray_rows(self._grid, self.headers.texts, Roles(read, words, required, continuing, key))

    def _broken_rows(self, width: int) -> dict[int, str]:
        grid, separator = self._grid, self.sheet.form
        why = f"has more cells than the header; put quotes around a cell that holds {separator!r}"
        broken = dict.fromkeys(grid.index[grid.iloc[:, width:].notna().any(axis="columns")].tolist(), why)
        for _, cells in grid.items():
            if not (isinstance(cells.dtype, pd.StringDtype) and any_contains(cells, "\n")):
                continue
            long = cells[cells.str.contains("\n", regex=False)]
            if len(swallowing := long.index[long.str.count(re.escape(separator)) >= max(width - 1, 1)]):
                why = "has a stray quote, which takes in the next row as text; remove it, or double it"
                raise InputError(
                    Problem(why, self.sheet.file, row) for row in swallowing[:FIRST_FEW].tolist()
                )
        return broken

    def beside(self, header: Header) -> "pd.Series[Any] | None":
        """The column to the right of this one, if no rule knows it, or only as "unit"."""
        place = next(iter(self._places(header)), -1) + 1
        is_free = place not in self._known or place in self._places(("unit", "uom"))
        return self._grid[place] if 0 < place < len(self.headers.texts) and is_free else None

    def _warn_of_unused(self, match: Match, findings: Findings) -> None:
        used = {at for header in match.rule.headers() for at in self.headers.find(header, is_loose=True)}
        used |= set(self.headers.periods if match.rule.has_periods else ())
        used |= {at for name in STAMPS for at in self.headers.find((name,))}
        lacking = [name for name, column in match.rule.columns.items() if not self._places(column.header)]
        unused = [
            text + hint_for(text, lacking)
            for at, text in enumerate(self.headers.texts)
            if text
            and at not in used
            and text != "row_id"
            and not (match.rule.has_periods and is_total(text))
        ]
        if unused:
            names = first_few(sorted(unused, key=lambda text: "did you mean" not in text), 8)
            findings.warn(f"these columns are not used: {names}", self.sheet.file)


def holds(condition: Condition, cells: "pd.Series[Any]") -> "pd.Series[bool]":
    texts = texts_of(cells).fillna("")
    matching = [text for text in texts.unique() if re.fullmatch(condition.pattern, text, re.IGNORECASE)]
    return texts.isin(matching) != condition.is_negated


def _trimmed(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    """Databases pad their fixed-width texts."""
    if cells.dtype == object and pd.api.types.infer_dtype(cells) == "string":
        cells = cells.astype("str")
    return cells.str.strip().replace("", None) if isinstance(cells.dtype, pd.StringDtype) else cells
