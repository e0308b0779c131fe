"""Reads one of our columns by its rule: the cells, what is reckoned with them, and the default."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from planproof_etl.profiles.profile import ColumnRule
from planproof_etl.reading.cells import CellReader
from planproof_schema.columns import Column, Kind
from planproof_schema.tables.history import HISTORY
from planproof_schema.tables.plant import KINDS_WITH_UNITS, NO_DATE, ORDERS, RESOURCES, STRUCTURES
from planproof_schema.values import as_text, reader_for


def read_column(
    reader: CellReader,
    column: Column,
    rule: ColumnRule,
    cells: "pd.Series[Any] | None",
    earlier: pd.DataFrame,
) -> "pd.Series[Any]":
    selection, table = reader.selection, reader.selection.rule.table
    # A blank choice is usual, and means what the manual says.
    is_given = cells is not None and column.kind is not Kind.CHOICE
    may_be_undated = rule.default == as_text(NO_DATE)
    if cells is None:
        if rule.header and column.unit and rule.default is not None and not rule.when:
            reason = f"the list has no column {rule.header[0]}, which is taken as {rule.default}"
            reader.findings.note("defaulted", table.name, selection.sheet.file, reason, selection.rows)
        if may_be_undated:
            reason = "the list has no start date, so each is released at the plan's start"
            reader.findings.note("defaulted", table.name, selection.sheet.file, reason, selection.rows)
        cells = pd.Series(index=selection.rows, dtype="str", name=column.name)
    may_be_blank = may_be_undated or table is HISTORY
    typed = reader.read(replace(column, required=False) if may_be_blank else column, cells, rule)
    if (more := selection.cells(rule.plus)) is not None:
        typed = typed.add(reader.read(column, more, rule), fill_value=0)
    if (less := selection.cells(rule.minus)) is not None:
        taken = reader.read(replace(column, required=False), less, rule).fillna(0)
        rest = (typed - taken).clip(lower=0)
        # What a by-product has given already is listed with either sign.
        typed = rest.mask(typed < 0, (typed + taken.abs()).clip(upper=0)) if table is STRUCTURES else rest
    if (times := selection.cells(rule.time_header)) is not None:
        seconds = reader.seconds_into_day(column, times)
        if table is HISTORY:  # A booking with no time of day has not begun, or not ended.
            typed = typed.dt.normalize()
        else:
            seconds = seconds.fillna(0)
        typed += pd.to_timedelta(seconds % 86_400 if column.is_deadline else seconds, "s").dt.as_unit("us")
    if rule.divide_by != 1:
        typed = typed / _divisor(reader, column, rule)
    if (factors := selection.cells(rule.multiply_by)) is not None:
        typed = typed * reader.read(replace(column, unit=None), factors, ColumnRule()).fillna(1)
    if rule.is_rounded_up:
        typed = np.ceil(typed - 1e-9) + 0.0
    if column.kind is Kind.INTEGER:
        broken = typed.notna() & ((typed % 1 != 0) | (typed.abs() > 1e12))
        faulty = typed[broken].set_axis(typed.index[broken] + reader.offset).to_frame(column.name)
        reader.findings.refuse(table, faulty, column.name, "must be a whole number of at most 12 digits")
        typed = typed.mask(broken).astype("Int64")

    default = column.default if rule.default is None else rule.default
    meaning = "never late" if table is ORDERS and column.name == "stop_date" else default
    meaning = "the plan's start" if may_be_undated else meaning
    is_blank = is_noted = typed.isna() if may_be_undated else cells.isna()
    if table is RESOURCES and column.name == "capacity" and "kind" in earlier:
        is_noted = is_blank & earlier["kind"].fillna(table["kind"].default).isin(KINDS_WITH_UNITS)
    if (
        meaning is not None
        and is_given
        and is_noted.any()
        and not (rule.when or selection.rule.is_partial or selection.sheet.is_setup)
    ):
        reason = f"{cells.name} is blank, which is taken as {meaning}"
        reader.findings.note("defaulted", table.name, selection.sheet.file, reason, cells.index[is_noted])
    if rule.default is not None:
        typed = typed.mask(is_blank & typed.isna(), _default(column, rule, reader))
    return typed


def _default(column: Column, rule: ColumnRule, reader: CellReader) -> Any:
    try:
        return reader_for(column)(rule.default)
    except ValueError as fault:
        raise reader.fault(column.name, f"the profile's default {rule.default!r} {fault}") from None


def _divisor(reader: CellReader, column: Column, rule: ColumnRule) -> "float | pd.Series[float]":
    if not isinstance(rule.divide_by, tuple):
        return rule.divide_by
    cells = reader.selection.cells(rule.divide_by)
    if cells is None:
        return 1
    divisor = reader.read(replace(column, unit=None), cells, ColumnRule())
    return divisor.where(divisor != 0).fillna(1)
