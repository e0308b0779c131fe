"""A live ERP database. All is read in one transaction, which cannot write and is never committed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import sqlalchemy as sa
import sqlglot
from sqlglot import exp

from planproof_etl.sources import limits
from planproof_etl.sources.sheets import Sheet, Source
from planproof_schema.errors import InputError, Problem, ServiceError

_READ_ONLY = {
    "sqlite": ("PRAGMA query_only = ON", "BEGIN"),
    "mysql": ("SET SESSION TRANSACTION READ ONLY", "START TRANSACTION WITH CONSISTENT SNAPSHOT"),
    "postgresql": ("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY",),
    "oracle": ("SET TRANSACTION READ ONLY",),
}
_SQL_DIALECTS = {
    "sqlite": "sqlite",
    "mysql": "mysql",
    "postgresql": "postgres",
    "oracle": "oracle",
    "mssql": "tsql",
}
_ROWS_AT_A_TIME = 20_000


@contextmanager
def open_database(text: str, queries: Mapping[str, str]) -> Iterator[Source]:
    """Each query, table and view is a sheet."""
    url = _url_of(text)
    name = url.set(query={}).render_as_string(hide_password=True)
    backend = url.get_backend_name()
    try:
        engine = sa.create_engine(url, poolclass=sa.NullPool)
    except (ImportError, sa.exc.ArgumentError) as error:
        raise InputError(f"{name} needs a driver that is not installed ({error}); add it with pip") from None
    try:
        with engine.connect() as connection:
            for statement in _READ_ONLY.get(backend, ()):
                connection.exec_driver_sql(statement)
            sheets = [_query_sheet(connection, *each, backend) for each in queries.items()]
            yield Source(name, sheets + _table_sheets(connection), is_database=True)
    except sa.exc.DBAPIError as error:
        raise ServiceError(f"the ERP database {name} failed: {_words_of(error)}") from None


def _url_of(text: str) -> sa.URL:
    try:
        url = sa.make_url(text) if "://" in text else sa.URL.create("sqlite", database=text)
    except (sa.exc.ArgumentError, ValueError):
        raise InputError(
            "the ERP database's URL cannot be read; write it like mysql://user:password@host/erp"
        ) from None
    if "@" in f"{url.host} {url.database}" and url.get_backend_name() != "sqlite":
        raise InputError("the ERP database's URL has a second @; write one in a password as %40")
    if url.get_backend_name() == "sqlite" and not Path(url.database or "").is_file():
        raise InputError(f"there is no database at {url.database}; name the export's folder, file or URL")
    if url.drivername in ("mysql", "mariadb", "mariadb+pymysql"):
        return url.set(drivername="mysql+pymysql")
    return url


def _table_sheets(connection: sa.Connection) -> list[Sheet]:
    inspector, quote = sa.inspect(connection), connection.dialect.identifier_preparer.quote
    sheets = []
    for table in sorted([*inspector.get_table_names(), *inspector.get_view_names()]):
        try:
            names = [column["name"] for column in inspector.get_columns(table)]
        except sa.exc.SQLAlchemyError:  # A broken view, or a table that this user may not see.
            continue
        sql, place = f"SELECT {', '.join(map(quote, names))} FROM {quote(table)}", f"table {table}"
        read = partial(_grid, connection, sql, place, [])
        sheets.append(Sheet(place, table, "typed", {0: names}, read, is_verbatim=True))
    return sheets


def _query_sheet(connection: sa.Connection, name: str, sql: str, backend: str) -> Sheet:
    place = f"query {name}"
    try:
        trees = [tree for tree in sqlglot.parse(sql, _SQL_DIALECTS.get(backend)) if tree]
    except sqlglot.errors.SqlglotError:
        trees = []
    if len(trees) != 1 or not isinstance(trees[0], exp.Query) or trees[0].find(exp.Into, exp.DML, exp.Lock):
        raise InputError([Problem("must be one SELECT; correct it in the profile", place)])
    names: list[str] = []
    grid = _grid(connection, sql, place, names)
    return Sheet(place, name, "typed", {0: names}, lambda: grid, is_verbatim=True)


def _grid(connection: sa.Connection, sql: str, place: str, names: list[str]) -> pd.DataFrame:
    """It fills `names` with those of the columns."""
    rows: list[tuple[Any, ...]] = []
    try:
        options = {"stream_results": True, "no_parameters": True}
        with connection.exec_driver_sql(sql, execution_options=options) as result:
            names[:] = result.keys()
            while some := result.fetchmany(_ROWS_AT_A_TIME):
                rows += map(tuple, some)
                limits.check_shape(len(rows), len(names), place)
    except sa.exc.DBAPIError as error:
        if error.connection_invalidated:
            raise
        raise InputError([Problem(f"was refused by the database: {_words_of(error)}", place)]) from None
    return pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1), columns=range(len(names)), dtype=object)


def _words_of(error: sa.exc.DBAPIError) -> str:
    return str(error.orig.args[-1] if error.orig and error.orig.args else error.orig).strip()
