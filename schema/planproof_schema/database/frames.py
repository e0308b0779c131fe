"""Moves frames in and out of SQL tables in bulk, through the driver rather than row objects."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import sqlalchemy as sa
from numpy.typing import NDArray

from planproof_schema.columns import Table, is_blank
from planproof_schema.conversion import convert
from planproof_schema.findings import Findings

_ROWS_PER_INSERT = 20_000
_MOST_SQLITE_VALUES = 999


def read_frame(
    connection: sa.Connection, table: Table, source: sa.Table, findings: Findings, clause: str = ""
) -> pd.DataFrame:
    """The rows of `source`, typed as `table` declares. `clause` is SQL of our own, never a user's."""
    quote = connection.dialect.identifier_preparer.quote_identifier
    sql = f"SELECT {', '.join(map(quote, table.names))} FROM {source.name} {clause}"
    with connection.exec_driver_sql(sql) as result:
        rows = result.cursor.fetchall()
    if not rows:
        return table.complete()
    columns = zip(table.names, zip(*rows, strict=True), strict=True)
    raw = pd.DataFrame({name: _as_array(values) for name, values in columns}, copy=False)
    return convert(table, raw, findings)


def _as_array(values: Sequence[Any]) -> Any:
    try:
        array = pa.array(values)
    except (pa.ArrowException, OverflowError):  # SQLite lets a column mix types.
        return pd.Series(values, dtype=object)
    return np.full(len(values), np.nan) if array.type == pa.null() else array.to_pandas()


def insert_frame(connection: sa.Connection, target: sa.Table, frame: pd.DataFrame, **constants: int) -> None:
    """Append the rows. `constants` are further columns, with one value for all rows."""
    if frame.empty:
        return
    columns = {str(name): values for name, values in frame.items() if not is_blank(values)}
    columns |= {name: pd.Series(value, frame.index) for name, value in constants.items()}
    quote = connection.dialect.identifier_preparer.quote_identifier
    is_sqlite, width = connection.dialect.name == "sqlite", len(columns)
    sql = f"INSERT INTO {target.name} ({', '.join(map(quote, columns))}) VALUES "
    row = f"({', '.join(['?' if is_sqlite else '%s'] * width)})"
    for start in range(0, len(frame), _ROWS_PER_INSERT):
        cells = np.column_stack(
            [_cells(each.iloc[start : start + _ROWS_PER_INSERT]) for each in columns.values()]
        )
        # PyMySQL joins rows into long statements by itself. SQLite is twice as quick if we do.
        together = _MOST_SQLITE_VALUES // width if is_sqlite else 1
        even = len(cells) - len(cells) % together
        for count, rows in ((together, cells[:even]), (len(cells) - even, cells[even:])):
            if len(rows):
                values = list(map(tuple, rows.reshape(-1, count * width).tolist()))
                connection.exec_driver_sql(sql + ", ".join([row] * count), values)


def _cells(values: "pd.Series[Any]") -> NDArray[np.object_]:
    if values.dtype.kind == "M":
        # As text to the second, the form in which a person writes a moment in SQL.
        return pa.array(values.to_numpy("datetime64[s]")).cast(pa.string()).to_numpy(zero_copy_only=False)
    return values.to_numpy(dtype=object, na_value=None)  # type: ignore[call-overload]


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)
