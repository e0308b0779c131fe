"""Answers a query as a stream: a header, the rows a chunk at a time, and their count."""

import uuid
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from typing import Any

import grpc
import pandas as pd
import sqlalchemy as sa

from planproof_schema.database.connection import Database, driver_message, is_lost
from planproof_schema.database.streaming import streamed_rows
from planproof_schema.errors import InputError
from planproof_schema.v1 import planproof_pb2 as pb
from planproof_schema.wire import chunks
from planproof_server.column_types import as_column, declared_types
from planproof_server.limits import LONGEST_SQL, Limits, OverLimit
from planproof_server.statements import Statement, prepare
from planproof_server.watchdog import Watchdog

_FIRST_ROWS = 100
_WIDEST_ROW = 3_000_000


def answer(
    database: Database, request: pb.QueryRequest, limits: Limits, context: grpc.ServicerContext
) -> Iterator[pb.QueryResponse]:
    if len(request.sql) > LONGEST_SQL or len(request.message_id) > 200:
        raise OverLimit(f"a query may have {LONGEST_SQL:,} characters and its id 200; shorten it")
    positional = [_value_of(each) for each in request.parameters if not each.name]
    named = {each.name: _value_of(each) for each in request.parameters if each.name}
    statement = prepare(request.sql, positional, named, is_sqlite=database.is_sqlite)
    message_id = request.message_id or uuid.uuid4().hex
    too_slow = OverLimit(
        f"the query took over {limits.query_seconds:g} seconds; narrow it, or raise --query-seconds"
    )
    with database.reading() as connection:
        interrupt = database.interrupter(connection)
        with Watchdog(interrupt, limits.query_seconds, context) as watchdog:
            try:
                with closing(_stream(connection, statement, limits, interrupt)) as responses:
                    for response in responses:
                        if watchdog.has_struck:
                            raise too_slow
                        response.message_id = message_id
                        yield response
            except sa.exc.DBAPIError as error:
                if watchdog.has_struck:
                    raise too_slow from None
                if is_lost(error):
                    raise
                raise InputError(f"the database refused the query: {driver_message(error)}") from None


def _value_of(parameter: pb.Parameter) -> object:
    field = parameter.WhichOneof("value")
    if field == "moment":
        # As it is stored in SQLite, which compares moments as text.
        return chunks.from_microseconds(parameter.moment).isoformat(sep=" ")
    return getattr(parameter, field) if field else None


def _stream(
    connection: sa.Connection, statement: Statement, limits: Limits, interrupt: Callable[[], None]
) -> Generator[pb.QueryResponse, None, None]:
    with streamed_rows(connection, statement.sql, statement.values, interrupt) as (names, fetch):
        rows = _as_frame(fetch(_FIRST_ROWS), names, declared_types(statement.tree, len(names)))
        types = list(map(chunks.type_of, rows.dtypes))
        columns = [
            pb.QueryResponse.Column(name=name, type=type_) for name, type_ in zip(names, types, strict=True)
        ]
        yield pb.QueryResponse(header=pb.QueryResponse.Header(columns=columns))
        row_count = 0
        while len(rows):
            row_count, size = row_count + len(rows), rows.size
            if row_count > limits.query_rows:
                raise OverLimit(
                    f"the query has over {limits.query_rows:,.0f} rows; narrow it, or raise --query-rows"
                )
            for chunk in chunks.encode("", rows):
                if chunk.ByteSize() > _WIDEST_ROW:
                    raise OverLimit(f"a row has over {_WIDEST_ROW:,} bytes; select less")
                size += chunk.ByteSize()
                yield pb.QueryResponse(rows=chunk)
            # Wide rows are fetched few at a time, so that memory stays bounded.
            wanted = min(
                chunks.ROWS_PER_CHUNK, 10 * len(rows), len(rows) * chunks.BYTES_PER_CHUNK // size + 1
            )
            rows = _as_frame(fetch(wanted), names, types)
        yield pb.QueryResponse(end=pb.QueryResponse.End(row_count=row_count))


def _as_frame(rows: Sequence[Sequence[Any]], names: list[str], types: list[pb.ColumnType]) -> pd.DataFrame:
    columns = zip(*rows, strict=True) if rows else [()] * len(names)
    return pd.concat(map(as_column, columns, types), axis="columns").set_axis(names, axis="columns")
