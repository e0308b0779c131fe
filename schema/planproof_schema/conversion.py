"""Turns raw cells into typed columns, wherever they come from: a file, an upload or the database."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from planproof_schema.columns import LONGEST_KEY, LONGEST_TEXT, Column, Kind, Table, filled, is_blank
from planproof_schema.findings import Findings
from planproof_schema.values import LARGEST_NUMBER, Reader, reader_for


def convert(table: Table, raw: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The columns that `raw` holds, typed. A cell that cannot be read is recorded and left blank."""
    if raw.empty:
        no_rows, names = table.complete(), [name for name in table.names if name in raw]
        return (no_rows if names == table.names else no_rows[names]).reindex(raw.index)
    typed = {
        column.name: convert_column(table, column, raw[column.name], findings, context=raw)
        for column in table
        if column.name in raw
    }
    return pd.DataFrame(typed, index=raw.index, copy=False)


def convert_column(
    table: Table,
    column: Column,
    cells: "pd.Series[Any]",
    findings: Findings,
    read: Reader | None = None,
    context: pd.DataFrame | None = None,
) -> "pd.Series[Any]":
    """`read` replaces the standard reader. `context` holds the keys by which a message names a row."""
    if is_blank(cells):
        return pd.Series(filled(column.kind, len(cells)), cells.index, copy=False)
    if read is None and (ready := _all_at_once(column, cells)) is not None:
        return ready
    read = read or reader_for(column)

    # Exports repeat their values, so each distinct one is read once.
    codes, distinct = pd.factorize(cells)
    values: list[object] = []
    faults: dict[int, str] = {}
    for code, cell in enumerate(distinct.tolist()):
        if isinstance(cell, str):
            cell = cell.strip()
        try:
            values.append(None if cell == "" else read(cell))
        except ValueError as fault:
            values.append(None)
            faults[code] = str(fault)
    if faults:
        code_of = pd.Series(codes, cells.index)
        faulty = (cells.to_frame(column.name) if context is None else context)[np.isin(codes, list(faults))]
        findings.refuse(table, faulty, column.name, lambda label: faults[code_of[label]])
    by_code = pd.array([*values, None], dtype=column.kind.dtype)  # A missing cell has the code -1.
    typed: pd.Series[Any] = pd.Series(by_code.take(codes), index=cells.index, dtype=column.kind.dtype)
    return typed


def _all_at_once(column: Column, cells: "pd.Series[Any]") -> "pd.Series[Any] | None":
    """Cells that have the column's type already need no reading one by one."""
    if column.kind is Kind.NUMBER and cells.dtype.kind in "fi":
        return cells.astype("float64")
    if column.kind is Kind.INTEGER and cells.dtype.kind == "i" and not (cells.abs() > LARGEST_NUMBER).any():
        return cells.astype(column.kind.dtype)
    if column.kind is Kind.MOMENT and pd.api.types.is_datetime64_dtype(cells):
        return pd.Series(cells.to_numpy().astype("datetime64[s]").astype("datetime64[us]"), cells.index)
    if column.kind in (Kind.KEY, Kind.TEXT) and isinstance(cells.dtype, pd.StringDtype):
        texts = pc.utf8_trim_whitespace(pa.array(cells))
        shortest, longest = pc.min_max(pc.utf8_length(texts)).as_py().values()
        fits = (longest or 0) <= (LONGEST_KEY if column.kind is Kind.KEY else LONGEST_TEXT)
        if fits and not pc.any(pc.match_substring(texts, "\0")).as_py():
            typed = pd.Series(texts, cells.index, dtype=column.kind.dtype)
            return typed.mask(typed == "") if shortest == 0 else typed
    return None
