"""A query's parameters on their way out, and its reply on the way back."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time
from itertools import islice
from numbers import Integral, Real
from typing import Any

import pandas as pd

from planproof_schema.errors import InputError, ServiceError
from planproof_schema.v1 import planproof_pb2 as pb
from planproof_schema.wire import chunks

Parameters = Mapping[str, object] | Sequence[object]
"""A mapping fills the placeholders `:name`, a sequence each `?` in turn."""


def encode_parameters(parameters: Parameters) -> list[pb.Parameter]:
    if isinstance(parameters, Mapping):
        return [_encode(name, value) for name, value in parameters.items()]
    return [_encode("", value) for value in parameters]


def _encode(name: str, value: object) -> pb.Parameter:
    if value is None or value is pd.NaT:
        return pb.Parameter(name=name)
    if isinstance(value, str):
        return pb.Parameter(name=name, text=value)
    if isinstance(value, Integral):
        return pb.Parameter(name=name, integer=int(value))
    if isinstance(value, Real):
        return pb.Parameter(name=name, number=float(value))
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        return pb.Parameter(name=name, moment=chunks.to_microseconds(moment.replace(tzinfo=None)))
    raise InputError(f"a parameter must be text, a number, a date or None, not {type(value).__name__}")


class Reply:
    """The answer to a query. It is a stream, so read it once: by `frames`, `rows`, `field` or `frame`."""

    def __init__(self, responses: Iterator[pb.QueryResponse]) -> None:
        first = next(responses)
        self._responses = responses
        self._columns = first.header.columns
        self.message_id: str = first.message_id
        self.names = [column.name for column in self._columns]
        self.types = [
            pb.ColumnType.Name(column.type).removeprefix("COLUMN_TYPE_").lower() for column in self._columns
        ]
        self.row_count: int | None = None
        """Known once the last row has been read."""

    def frames(self) -> Iterator[pd.DataFrame]:
        """The rows a chunk at a time, so that memory stays bounded however many there are."""
        if self.row_count is not None:
            raise ValueError("this reply has been read; keep its frame, or query again")
        for response in self._responses:
            if response.HasField("end"):
                self.row_count = response.end.row_count
            else:
                yield chunks.decode(response.rows)
        if self.row_count is None:
            raise ServiceError("the reply broke off before its last row")

    def frame(self) -> pd.DataFrame:
        """All rows."""
        no_rows = pb.TableChunk(
            columns=[pb.ColumnChunk(name=each.name, type=each.type) for each in self._columns]
        )
        return pd.concat(list(self.frames()) or [chunks.decode(no_rows)], ignore_index=True)

    def rows(self) -> Iterator[Any]:
        """Named tuples, with None for NULL: `row.order_number` or `row[0]`."""
        for frame in self.frames():
            yield from frame.astype(object).where(frame.notna(), None).itertuples(index=False, name="Row")

    def field(self) -> Any:
        """The first field of the first row, as for `SELECT COUNT(*)`. None if there is no row."""
        rows = list(islice(self.rows(), 2))  # Asking for a second lets an error at the end come through.
        return rows[0][0] if rows else None
