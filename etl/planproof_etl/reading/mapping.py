"""Turns a selection into typed rows of one of our tables."""

from dataclasses import replace
from typing import Any

import pandas as pd

from planproof_etl.notation.numbers import split_measure
from planproof_etl.notation.words import as_names, texts_of
from planproof_etl.profiles.profile import ColumnRule
from planproof_etl.reading.cells import CellReader
from planproof_etl.reading.columns import read_column
from planproof_etl.reading.conventions import Conventions
from planproof_etl.reading.further_columns import namesakes, optional_columns, summed_columns
from planproof_etl.reading.layouts.bookings import WORKED, settle_bookings
from planproof_etl.reading.layouts.intervals import INTERVALS, read_intervals
from planproof_etl.reading.layouts.levels import find_parents
from planproof_etl.reading.layouts.open_lines import further_quantities, keep_open_lines
from planproof_etl.reading.layouts.periods import spread_periods
from planproof_etl.reading.layouts.repeats import merge_repeats
from planproof_etl.reading.layouts.stages import find_stages
from planproof_etl.reading.part import TablePart
from planproof_etl.reading.selection import Selection
from planproof_etl.recognition.headers import split_unit
from planproof_schema.columns import Kind, squeeze
from planproof_schema.findings import WHOLE_ROW, Findings, row_numbers
from planproof_schema.tables.history import HISTORY
from planproof_schema.tables.plant import (
    OPERATIONS,
    ORDERS,
    RECEIPTS,
    RESOURCES,
    SALES_ORDERS,
    SETTING_ROWS,
)
from planproof_schema.tables.settings import SETTINGS, TODAY
from planproof_schema.tables.shop_rules import MAINTENANCE
from planproof_schema.units import WITH_UNITS, is_measure


def map_selection(
    selection: Selection, conventions: Conventions, zone: str | None, findings: Findings
) -> TablePart:
    rule, file = selection.rule, selection.sheet.file
    written = {
        name: cells for name, each in rule.columns.items() if (cells := selection.column(each)) is not None
    }
    units = _take_units_off(written) if rule.table.name in WITH_UNITS else None
    if "operation_name" in written and not rule.is_standard:
        written["operation_name"] = as_names(written["operation_name"])
    worked = [cells for cells in map(selection.column, rule.bookings.durations) if cells is not None]
    has_lines = rule.table in (SALES_ORDERS, RECEIPTS) and not rule.is_standard
    further = further_quantities(selection) if has_lines else {WORKED.name: worked[0]} if worked else {}
    offset = findings.add_origin(rule.table, file, written | further)
    broken = selection.data_rows.broken
    labels = selection.rows[selection.rows.isin(broken)] + offset
    findings.refuse(rule.table, labels.to_frame(), WHOLE_ROW, lambda label: broken[label - offset])
    reader = CellReader(selection, offset, conventions, zone, findings)
    rows = pd.DataFrame(index=selection.rows)
    for name in namesakes(reader, written):
        del written[name]
    intervals = [name for name in INTERVALS if name in written] if rule.table is MAINTENANCE else []
    for name, column_rule in rule.columns.items():
        is_given = name in written or column_rule.default is not None
        if is_given and not column_rule.is_optional and name not in intervals:
            rows[name] = read_column(reader, rule.table[name], column_rule, written.get(name), rows)
    for name in intervals:
        counts = rows.reindex(columns=["counted_in"])["counted_in"].eq("items")
        rows[name] = read_intervals(reader, rule.table[name], rule.columns[name], written[name], counts)
    rows = rows.assign(**optional_columns(reader, written), **summed_columns(reader))
    if rule.table is SETTING_ROWS and "value" in rows:
        rows["value"] = _setting_values(reader, rows, written["value"])

    if units is not None:
        rows["unit"] = units
    if rule.by_products or rule.by_product:
        comes_out = selection.where(rule.by_product) if rule.by_product else rows["quantity"].notna()
        rows["quantity"] = rows["quantity"].mask(comes_out, 0 - rows["quantity"].abs())

    numeric_keys = {
        name: cells.map(lambda cell: isinstance(cell, int | float)) & cells.notna()
        for name, cells in written.items()
        if rule.table[name].kind is Kind.KEY and not isinstance(cells.dtype, pd.StringDtype)
    }
    progress, sequence = {}, None
    if rule.done:
        progress["is_done"] = selection.where(rule.done)
    if rule.running:
        progress["is_running"] = selection.where(rule.running)
    if not has_lines and (done := selection.cells(rule.done_quantity)) is not None:
        progress["done_quantity"] = reader.read(ORDERS["done_quantity"], done, ColumnRule())
    if (sizes := selection.cells(rule.batch_size_of_routes)) is not None:
        progress["batch_size"] = reader.read(RESOURCES["batch_size"], sizes, ColumnRule())
    if (moments := selection.cells(rule.sort_by)) is not None:
        sequence = reader.read(replace(ORDERS["start_date"], required=False), moments, ColumnRule())
    frames = (pd.DataFrame(each, selection.rows) for each in (rows, numeric_keys, progress))
    rows, is_numeric, beside = (frame.set_axis(selection.rows + offset) for frame in frames)
    part = TablePart(rule, file, rows, is_numeric, beside, selection)
    merge_repeats(part, None if sequence is None else sequence.set_axis(rows.index), findings)
    if has_lines:
        keep_open_lines(part, reader)
    if rule.table is OPERATIONS:
        find_stages(part, findings)
    if (levels := selection.cells(rule.level)) is not None:
        find_parents(part, part.texts(levels), findings)
    if rule.table is HISTORY:
        settle_bookings(part, reader)
        part.numeric_keys = is_numeric.loc[row_numbers(part.rows.index) + offset].set_axis(part.rows.index)
    elif rule.has_periods:
        spread_periods(part, reader)
    elif len(part.rows) < len(rows):
        part.numeric_keys, part.progress = (each.loc[part.rows.index] for each in (is_numeric, beside))
    return part


def _take_units_off(written: dict[str, "pd.Series[Any]"]) -> "pd.Series[str] | None":
    """The units that stand with the quantities: in their cells, as in `500 g`, or else in their header."""
    if "unit" in written or (cells := written.get("quantity")) is None:
        return None
    texts, in_header = texts_of(cells), split_unit(str(cells.name))[1] or ""
    if in_header == "EINHEIT":  # As SAP names the field that holds the unit. Einheit would be a piece.
        in_header = ""
    parts = {text: each for text in texts.dropna().unique() if (each := split_measure(text))}
    if parts:
        written["quantity"] = cells.astype(object).mask(
            texts.isin(parts), texts.map({text: each[0] for text, each in parts.items()})
        )
    units = texts.map({text: each[1] for text, each in parts.items()}).astype("str")
    return units.fillna(in_header) if is_measure(in_header) else units if parts else None


def _setting_values(reader: CellReader, rows: pd.DataFrame, cells: "pd.Series[Any]") -> "pd.Series[str]":
    """Dates and numbers in the standard notation, which is all that the stored table may hold."""
    values, names = rows["value"].copy(), rows["name"].fillna("").map(squeeze)
    for setting in SETTINGS:
        at = (names == squeeze(setting.name)) & (values.str.casefold() != TODAY)
        if setting.kind in (Kind.MOMENT, Kind.NUMBER, Kind.INTEGER) and at.any():
            values[at] = texts_of(reader.read(replace(setting, name="value"), cells[at], ColumnRule()))
    return values
