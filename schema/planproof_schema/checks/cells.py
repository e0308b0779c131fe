"""Checks of single cells against their column's declaration."""

import operator
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planproof_schema.columns import Column, Kind, Table
from planproof_schema.findings import Findings
from planproof_schema.tables.conveyors import CONVEYOR_TABLES
from planproof_schema.tables.loops import LOOP_TABLES
from planproof_schema.values import LARGEST_NUMBER, as_text

FIRST_DAY = datetime(1900, 1, 1)
LAST_DAY = datetime(2200, 1, 1)
"""Simulated time ends here."""


def check_cells(table: Table, frame: pd.DataFrame, findings: Findings) -> None:
    for column, (_, values) in zip(table, frame.items(), strict=True):
        for wrong, why in faults_of(column, values):
            if wrong.any():
                findings.refuse(table, frame[wrong], column.name, partial(_with_name, table, frame, why))


def _with_name(table: Table, frame: pd.DataFrame, why: str, label: Any) -> str:
    """An engineer knows a loop or a segment by its name rather than by its row."""
    if table not in (*LOOP_TABLES, *CONVEYOR_TABLES):
        return why
    keys = [(name, frame.at[label, name]) for name in table.key]
    return why + "".join(f" ({name} {as_text(key)})" for name, key in keys[-1:] if pd.notna(key))


def faults_of(column: Column, values: "pd.Series[Any]") -> Iterator[tuple[NDArray[np.bool_], str]]:
    """For each rule of the column: the values that break it, and what to say about them."""
    if column.required:
        yield values.array.isna(), "is blank; fill it in or remove the row"
    if column.kind in (Kind.NUMBER, Kind.INTEGER):
        numbers = values.to_numpy("float64", na_value=np.nan)
        for bound, breaks, words in (
            (column.at_least, operator.lt, "at least"),
            (column.above, operator.le, "above"),
            (column.at_most, operator.gt, "at most"),
            (column.below, operator.ge, "below"),
        ):
            if bound is not None:
                is_share = column.unit is None and words in ("at most", "below") and bound <= 10
                cure = "; write a percentage as 0.85 or 85%" if is_share else ""
                yield breaks(numbers, bound), f"must be {words} {as_text(bound)}{cure}"
        yield np.abs(numbers) > LARGEST_NUMBER, "is too large; a number has at most 12 digits"
    if column.kind is Kind.MOMENT and not column.open_ended:
        years = f"{FIRST_DAY.year} to {LAST_DAY.year - 1}"
        moments = values.to_numpy()
        yield (
            (moments < np.datetime64(FIRST_DAY)) | (moments >= np.datetime64(LAST_DAY)),
            f"must lie in the years {years}",
        )
