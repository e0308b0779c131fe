"""Picks the rows and cells of a list that a rule asks for. They are still as they were written."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from planproof_etl.notation.words import texts_of
from planproof_etl.profiles.profile import Caveat, ColumnRule, Condition, Header, LookUp, TableRule
from planproof_etl.reading.data_rows import DataRows, holds
from planproof_etl.reading.look_ups import LookedUp
from planproof_schema.columns import Kind
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import ORDERS, RECEIPTS, SALES_ORDERS, TIMES
from planproof_schema.wording import count_of, first_few


class Selection:
    def __init__(
        self, data_rows: DataRows, rule: TableRule, others: Mapping[LookUp, DataRows], findings: Findings
    ) -> None:
        """`others` are the sheets in which values are looked up."""
        self.data_rows, self.rule, self.sheet = data_rows, rule, data_rows.sheet
        self.rows, self.others = data_rows.rows, others
        starts = self._any_filled(rule.record) if rule.record else pd.Series(True, self.rows)
        self._record = self.rows.to_series().where(starts).ffill()
        """By row: the number of the row that begins its record. Blank above the first."""
        sub_starts = self._any_filled(rule.sub_record)
        self._sub_record = self.rows.to_series().where(starts | sub_starts).ffill()
        is_own = self._any_filled(rule.rows_with) if rule.rows_with else starts
        self._looked_up = {
            each: LookedUp(each, [self._own_cells(own) for own, _ in each.keys], others[each])
            for each in rule.look_ups
        }
        self._is_own = is_own
        placed = sub_starts if rule.sub_record else is_own
        self._position = placed.groupby(self._record.fillna(0)).cumsum() if rule.record else placed.cumsum()

        def leave_out(is_out: "pd.Series[bool]", reason: str) -> None:
            counted = self.rows[is_out & is_own[self.rows]]
            if len(counted) and not rule.is_partial:
                findings.note("left_out", rule.table.name, self.sheet.file, reason, counted)
            self.rows = self.rows[~is_out]

        state = next(
            (each for each in (rule.done, *rule.skip) if each and each.header not in rule.required()), None
        )
        if state and (rule.done or rule.table is ORDERS) and self.cells(state.header) is None:
            findings.warn(
                f"has no column {state.header[0]}, so all its {rule.table.name} count as open",
                self.sheet.file,
            )
        states = [each.header for each in rule.skip if each.others and rule.table in (SALES_ORDERS, RECEIPTS)]
        if states and all(self.cells(header) is None for header in states):
            findings.warn(f"has no column {states[0][0]}, so closed orders count too", self.sheet.file)
        for condition in filter(None, (rule.done, *rule.skip)):
            self._warn_of_unknown_states(condition, findings)
        self.doubted: dict[str, pd.Series[str]] = {}
        """By reason: the order numbers of the open operations with a time that were left out in doubt."""
        for condition in rule.skip:
            is_out = self.where(condition)
            if condition.is_doubt:
                self.doubted[condition.reason] = self._orders_with_work(is_out)
            leave_out(is_out, condition.reason)
        if rule.one_record_for and (keys := self.column(rule.columns[rule.one_record_for])) is not None:
            record = self._record[self.rows]
            first = record.groupby(texts_of(keys), dropna=False).transform("first")
            leave_out(record > first, "an earlier one in the list is for the same article")
        if rule.record or rule.rows_with:
            self.rows = self.rows[is_own[self.rows]]
        for each in self._looked_up.values():
            each.note_misses(self.rows, rule.table.name, self.sheet.file, findings)
        for caveat in rule.caveats:
            self._warn_of(caveat, findings)

    @property
    def records(self) -> "pd.Series[int]":
        """By row, with those that are skipped: the number of the row that begins its record."""
        return self._record[self._is_own]

    def listed(self, header: Header) -> "pd.Series[str] | None":
        """The filled cells of each row and of those that continue it, by that row's number."""
        if (cells := self.data_rows.cells(header)) is None:
            return None
        owners = self.data_rows.rows.to_series().where(self._is_own).groupby(self._record).ffill().dropna()
        return texts_of(cells)[owners.index].set_axis(pd.Index(owners.astype(int))).dropna()

    def allows(self, conditions: tuple[Condition, ...]) -> "pd.Series[bool]":
        """Where they all hold. A list without a header is as if that cell were blank."""
        is_met = pd.Series(True, self.rows)
        for each in conditions:
            is_met &= self.where(each) | self._lacks(each)
        return is_met

    def cells(self, header: Header) -> "pd.Series[Any] | None":
        look_up = self.rule.look_up_of(header)
        return self._looked_up[look_up].cells(header, self.rows) if look_up else self._own_cells(header)

    def cells_at(self, place: int) -> "pd.Series[Any]":
        return self._chosen(self.data_rows.cells_at(place))

    def _own_cells(self, header: Header) -> "pd.Series[Any] | None":
        cells = self.data_rows.cells(header)
        if cells is None:
            return None
        if (records := self.records_sharing(header)) is not None:
            return cells.reindex(records).set_axis(self.rows)
        return self._chosen(cells)

    def records_sharing(self, header: Header) -> "pd.Series[int] | None":
        """If rows share this header's cells: by row, the number of the row that has them."""
        found = next((name for name in header if self.data_rows.headers.find((name,))), None)
        spellings = {found} if found else set(header)
        for headers, records in ((self.rule.record, self._record), (self.rule.sub_record, self._sub_record)):
            if any(spellings.intersection(shared) for shared in headers):
                return records[self.rows].fillna(0).astype(int)
        return None

    def _chosen(self, cells: "pd.Series[Any]") -> "pd.Series[Any]":
        return cells if len(cells) == len(self.rows) else cells[self.rows]

    def where(self, condition: Condition) -> "pd.Series[bool]":
        cells = self.cells(condition.header)
        return pd.Series(False, self.rows) if cells is None else holds(condition, cells)

    def unknown_states(self, condition: Condition) -> "pd.Series[str]":
        """The cells that the profile knows neither as closed nor as open."""
        if condition.others is None or (cells := self.cells(condition.header)) is None:
            return pd.Series(dtype="str")
        is_known = holds(replace(condition, pattern=f"{condition.pattern}|{condition.others}"), cells)
        return texts_of(cells[~is_known]).rename(str(cells.name))

    def column(self, rule: ColumnRule) -> "pd.Series[Any] | None":
        """The cells for one of our columns, before defaults."""
        if rule.is_position and self.rule.table is SALES_ORDERS:
            return self._line_numbers()
        if rule.is_position:
            return 10 * self._position[self.rows].rename("its place in the list")
        if rule.is_row_number:
            return ("row " + self.rows.to_series().astype("str")).rename("its row")
        cells, others = self.cells(rule.header), self.cells(rule.or_header)
        if cells is None or others is None:
            cells = others if cells is None else cells
        else:
            cells = cells.astype(object).where(cells.notna(), others.astype(object))
        if cells is None:
            return None
        if rule.fills_down:
            cells = cells.ffill()
        if rule.when:
            cells = cells.where(self.allows(rule.when))
        if rule.pattern or rule.values:
            texts = texts_of(cells)
            changed = {text: _rewritten(text, rule) for text in texts.dropna().unique()}
            cells = cells.astype(object).where(texts.map(changed) == texts, texts.map(changed).astype(object))
        for suffixes in (each for each in map(self.cells, rule.join) if each is not None):
            cells = (texts_of(cells) + ("/" + texts_of(suffixes)).fillna("")).rename(str(cells.name))
        if rule.take and cells.hasnans:
            cells = cells.where(cells.notna(), cells.groupby(self._keys(), dropna=False).transform("first"))
        return cells

    def cells_of_kind(self, *kinds: Kind) -> Iterator["pd.Series[Any]"]:
        for name, rule in self.rule.columns.items():
            if (
                self.rule.table[name].kind in kinds
                and (cells := self.data_rows.cells(rule.header)) is not None
            ):
                yield cells
        if self.rule.has_periods and Kind.NUMBER in kinds:
            yield from map(self.data_rows.cells_at, self.data_rows.headers.periods)

    def _line_numbers(self) -> "pd.Series[str]":
        """Skipped lines count too, so that the others keep their numbers."""
        cells = self.data_rows.cells(self.rule.columns["sales_order"].header)
        orders = self._record if cells is None else texts_of(cells).ffill()
        numbers = self._is_own.groupby(orders, dropna=False).cumsum()
        return numbers[self.rows].astype("str").rename("its place in the order")

    def _warn_of(self, caveat: Caveat, findings: Findings) -> None:
        if (cells := self.cells(caveat.when[0].header)) is None:
            return
        is_open = ~self.where(self.rule.done) if self.rule.done else True
        if len(rows := self.rows[self.allows(caveat.when) & is_open]):
            places = f"{count_of(len(rows), 'row')} ({first_few(list(map(str, rows)))})"
            findings.warn(f"{cells.name!r} in {places} {caveat.text}", self.sheet.file)

    def _warn_of_unknown_states(self, condition: Condition, findings: Findings) -> None:
        if len(cells := self.unknown_states(condition)):
            words = first_few(list(map(repr, cells.unique())))
            findings.warn(f"{words} under {cells.name} is not known, and is read as open", self.sheet.file)

    def _keys(self) -> list["pd.Series[str]"]:
        rules = [self.rule.columns[name] for name in self.rule.table.key if name in self.rule.columns]
        keys = [self.column(replace(each, take=None)) for each in rules]
        return [texts_of(each) for each in keys if each is not None] or [texts_of(self.rows.to_series())]

    def _orders_with_work(self, chosen: "pd.Series[bool]") -> "pd.Series[str]":
        rule, has_time = self.rule, pd.Series(False, self.rows)
        for name in (name for name in TIMES if name in rule.columns):
            if (cells := self.cells(rule.columns[name].header)) is not None:
                has_time |= texts_of(cells).str.contains("[1-9]")
        numbers = self.column(rule.columns["order_number"]) if "order_number" in rule.columns else None
        is_open = ~self.where(rule.done) if rule.done else True
        return pd.Series(dtype="str") if numbers is None else texts_of(numbers)[chosen & has_time & is_open]

    def _lacks(self, condition: Condition) -> bool:
        is_missing = self.data_rows.cells(condition.header) is None
        return is_missing and bool(holds(condition, pd.Series([None], dtype="str")).item())

    def _any_filled(self, headers: tuple[Header, ...]) -> "pd.Series[bool]":
        filled = pd.Series(False, self.data_rows.rows)
        for cells in map(self.data_rows.cells, headers):
            if cells is not None:
                filled |= cells.notna()
        return filled


def _rewritten(text: str, rule: ColumnRule) -> object:
    if rule.pattern and (match := re.search(rule.pattern, text)):
        text = match[1] or ""
    is_a_word = rule.other_words is not None and not text[:1].isdigit()
    return rule.values.get(text.casefold(), rule.other_words if is_a_word else text)
