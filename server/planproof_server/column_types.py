"""Gives a query's columns the same types on every database.

SQLite reports no types and returns moments as text, so the statement itself is consulted first.
"""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import pandas as pd
import pyarrow as pa
from sqlglot import exp
from sqlglot.errors import SqlglotError
from sqlglot.optimizer.annotate_types import annotate_types
from sqlglot.optimizer.qualify import qualify

from planproof_schema.database.metadata import METADATA
from planproof_schema.v1 import planproof_pb2 as pb
from planproof_schema.values import as_text, read_moment
from planproof_schema.wire.chunks import DTYPES

_SCHEMA: dict[str, object] = {
    name: {column.name: str(column.type) for column in table.columns}
    for name, table in METADATA.tables.items()
}
_USUAL = {str: pb.COLUMN_TYPE_TEXT, float: pb.COLUMN_TYPE_NUMBER, datetime: pb.COLUMN_TYPE_MOMENT}


def declared_types(tree: exp.Query, count: int) -> list[pb.ColumnType]:
    """The type of each selected column, as far as the tables' declarations tell."""
    try:
        qualified = qualify(tree.copy(), schema=_SCHEMA, validate_qualify_columns=False)
        selects = annotate_types(qualified, schema=_SCHEMA).selects
    except SqlglotError:
        selects = []
    if len(selects) != count:
        return [pb.COLUMN_TYPE_UNSPECIFIED] * count
    return [_type_of(select) for select in selects]


def _type_of(select: exp.Expr) -> pb.ColumnType:
    for family, column_type in (
        (exp.DataType.TEXT_TYPES, pb.COLUMN_TYPE_TEXT),
        (exp.DataType.INTEGER_TYPES, pb.COLUMN_TYPE_INTEGER),
        (exp.DataType.REAL_TYPES, pb.COLUMN_TYPE_NUMBER),
        (exp.DataType.TEMPORAL_TYPES, pb.COLUMN_TYPE_MOMENT),
    ):
        if select.is_type(*family):
            return column_type
    return pb.COLUMN_TYPE_UNSPECIFIED


def as_column(values: Sequence[Any], expected: pb.ColumnType) -> "pd.Series[Any]":
    """The values in the expected type if they fit it, else in the narrowest type that holds them."""
    kinds = set(map(type, values)) - {type(None)}
    if not kinds:
        return pd.Series(values, dtype=DTYPES[expected])
    if len(kinds) == 1 and _USUAL.get(next(iter(kinds))) == expected:
        return pa.array(values).to_pandas().astype(DTYPES[expected])
    if kinds <= {int, float, Decimal}:
        may_be_whole = kinds == {int} or (kinds == {Decimal} and expected == pb.COLUMN_TYPE_INTEGER)
        if may_be_whole and expected != pb.COLUMN_TYPE_NUMBER and all(map(_is_int64, set(values))):
            return pd.Series([None if value is None else int(value) for value in values], dtype="Int64")
        return pd.Series(values, dtype="float64")
    if expected == pb.COLUMN_TYPE_MOMENT or all(issubclass(kind, date) for kind in kinds):
        try:
            moments = {value: read_moment(value) for value in set(values) - {None}}
            return pd.Series(list(map(moments.get, values)), dtype="datetime64[us]")
        except ValueError:
            pass
    if kinds != {str}:
        values = [value if value is None or isinstance(value, str) else as_text(value) for value in values]
    return pd.Series(values, dtype="str")


def _is_int64(value: int | Decimal | None) -> bool:
    return value is None or (-(2**63) < value < 2**63 and value == int(value))
