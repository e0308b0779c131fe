"""Parquet. Its rows are numbered from 1, as it has no header row."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from planproof_etl.sources import limits
from planproof_etl.sources.sheets import Sheet
from planproof_schema.errors import InputError, Problem


def parquet_sheet(file: str, name: str, data: bytes) -> Sheet:
    with _naming_faults(file):
        parquet = pq.ParquetFile(pa.BufferReader(data))

    def read() -> pd.DataFrame:
        limits.check_shape(parquet.metadata.num_rows, parquet.metadata.num_columns, file)
        batches, size = [], 0
        with _naming_faults(file):
            for batch in parquet.iter_batches(10_000):
                limits.UNPACKED_BYTES.check(size := size + batch.nbytes, file)
                batches.append(batch)
            columns = pa.Table.from_batches(batches, parquet.schema_arrow).columns
            grid = pd.DataFrame(dict(enumerate(map(_as_series, columns))), copy=False)
        return grid.set_axis(pd.RangeIndex(1, len(grid) + 1))

    return Sheet(file, name, "typed", {0: parquet.schema_arrow.names}, read)


def _as_series(column: pa.ChunkedArray) -> "pd.Series[Any]":
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_float32(column.type):  # By way of its digits, or 0.1 would become 0.10000000149.
        column = column.cast(pa.string()).cast(pa.float64())
    if pa.types.is_nested(column.type):
        column = pa.chunked_array(
            [[None if each is None else str(each) for each in column.to_pylist()]], pa.string()
        )
    # As floats, long integer keys with a blank among them would lose digits.
    return column.to_pandas(integer_object_nulls=True)


@contextmanager
def _naming_faults(file: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            [Problem(f"is not a readable Parquet file ({error}); export it again", file)]
        ) from None
