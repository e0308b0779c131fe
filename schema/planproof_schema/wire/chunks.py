"""Frames as typed column chunks, and back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from planproof_schema.columns import Tables
from planproof_schema.errors import InputError
from planproof_schema.v1 import planproof_pb2 as pb

ROWS_PER_CHUNK = 10_000
BYTES_PER_CHUNK = 1 << 20
"""Well under the 4 MiB that gRPC accepts by default."""

_BYTES_OF_A_HEADER = 2_000
_EPOCH = datetime(1970, 1, 1)
DTYPES = {
    pb.COLUMN_TYPE_UNSPECIFIED: "object",
    pb.COLUMN_TYPE_TEXT: "str",
    pb.COLUMN_TYPE_NUMBER: "float64",
    pb.COLUMN_TYPE_INTEGER: "Int64",
    pb.COLUMN_TYPE_MOMENT: "datetime64[us]",
}
_DTYPE_OBJECTS = {type_: pd.api.types.pandas_dtype(name) for type_, name in DTYPES.items()}


def to_microseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // timedelta(microseconds=1)


def from_microseconds(microseconds: int) -> datetime:
    return _EPOCH + timedelta(microseconds=microseconds)


def type_of(dtype: Any) -> pb.ColumnType:
    if isinstance(dtype, pd.StringDtype):
        return pb.COLUMN_TYPE_TEXT
    by_kind = {"f": pb.COLUMN_TYPE_NUMBER, "i": pb.COLUMN_TYPE_INTEGER, "M": pb.COLUMN_TYPE_MOMENT}
    return by_kind.get(dtype.kind, pb.COLUMN_TYPE_UNSPECIFIED)


def encode_tables(tables: Tables) -> Iterator[pb.TableChunk]:
    for name, frame in tables.items():
        yield from encode(name, frame)


def encode(table: str, frame: pd.DataFrame) -> Iterator[pb.TableChunk]:
    for start in range(0, max(len(frame), 1), ROWS_PER_CHUNK):
        yield from _encode_within_size(table, frame.iloc[start : start + ROWS_PER_CHUNK])


def _encode_within_size(table: str, rows: pd.DataFrame) -> Iterator[pb.TableChunk]:
    chunk = pb.TableChunk(table=table, row_count=len(rows))
    for name, dtype in zip(rows.columns.tolist(), rows.dtypes.tolist(), strict=True):
        chunk.columns.add(name=str(name), type=type_of(dtype))
    if len(rows):
        for column, (_, values) in zip(chunk.columns, rows.items(), strict=True):
            _encode_column(column, values.array)
    if len(rows) > 1 and chunk.ByteSize() > BYTES_PER_CHUNK:
        yield from _encode_within_size(table, rows.iloc[: len(rows) // 2])
        yield from _encode_within_size(table, rows.iloc[len(rows) // 2 :])
    else:
        yield chunk


def _encode_column(column: pb.ColumnChunk, values: Any) -> None:
    nulls = values.isna()
    if nulls.all():
        return
    if nulls.any():
        column.nulls.extend(nulls.tolist())
        values = values[~nulls]
    if column.type == pb.COLUMN_TYPE_TEXT:
        column.texts.extend(pa.array(values).to_numpy(zero_copy_only=False).tolist())
    elif column.type == pb.COLUMN_TYPE_NUMBER:
        column.numbers.extend(values.to_numpy().tolist())
    else:
        exact = values.to_numpy("datetime64[us]" if column.type == pb.COLUMN_TYPE_MOMENT else "int64")
        column.integers.extend(exact.view("int64").tolist())


def decode_tables(chunks: Iterable[pb.TableChunk]) -> dict[str, pd.DataFrame]:
    parts = defaultdict(list)
    for chunk in chunks:
        parts[chunk.table].append(decode(chunk))
    return {name: joined(frames) for name, frames in parts.items()}


def joined(frames: list[pd.DataFrame]) -> pd.DataFrame:
    if any(not each.columns.equals(frames[0].columns) for each in frames):
        raise InputError("the chunks of one table must have the same columns")
    return pd.concat(frames, ignore_index=True) if frames[1:] else frames[0]


def decode(chunk: pb.TableChunk) -> pd.DataFrame:
    if chunk.row_count == 0 and chunk.ByteSize() <= _BYTES_OF_A_HEADER:
        return _without_rows(chunk.SerializeToString()).copy(deep=False)
    return _decode(chunk)


@lru_cache(256)
def _without_rows(chunk: bytes) -> pd.DataFrame:
    """Most tables of a plant are empty, and an empty frame costs as much to make as a small one."""
    return _decode(pb.TableChunk.FromString(chunk))


def _decode(chunk: pb.TableChunk) -> pd.DataFrame:
    # By position, since a query may give two columns one name.
    columns = {at: _decode_column(column, chunk) for at, column in enumerate(chunk.columns)}
    frame = pd.DataFrame(columns, index=pd.RangeIndex(chunk.row_count), copy=False)
    frame.columns = pd.Index([column.name for column in chunk.columns])
    return frame


def _decode_column(column: pb.ColumnChunk, chunk: pb.TableChunk) -> Any:
    values: Any
    if column.type == pb.COLUMN_TYPE_TEXT:
        values = pa.array(column.texts[:], pa.large_string())
    elif column.type == pb.COLUMN_TYPE_NUMBER:
        values = np.array(column.numbers, dtype="float64")
    else:
        values = np.array(column.integers, dtype="int64")
    if column.type == pb.COLUMN_TYPE_MOMENT:
        values = values.view("datetime64[us]")

    nulls = np.array(column.nulls, dtype=bool) if column.nulls else np.full(chunk.row_count, len(values) == 0)
    if column.type not in DTYPES or len(nulls) != chunk.row_count or (~nulls).sum() != len(values):
        raise InputError(
            f"table {chunk.table}, column {column.name}: the values do not match the type and row count"
        )
    present: Any = pd.array(values, dtype=_DTYPE_OBJECTS[column.type], copy=False)
    return (
        present.take(np.where(nulls, -1, np.cumsum(~nulls) - 1), allow_fill=True) if nulls.any() else present
    )
