"""An open simulation database, and the two kinds of transaction on it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from planproof_schema.database.engines import create_engine, describe, parse_url
from planproof_schema.database.upgrade import VERSION_TABLE, upgrade
from planproof_schema.errors import ServiceError, Unavailable

_MYSQL_IS_AWAY = {1040, 1053, 1213, 1927, 2002, 2003, 2006, 2013, 2014, 2055, 4031}
"""Too many connections, shutdown, deadlock, and the ways of losing a connection or getting none."""


class Database:
    """Opening a database creates or upgrades its tables. Driver errors become `ServiceError`."""

    def __init__(self, url: str) -> None:
        parsed = parse_url(url)
        self.name = describe(parsed)
        self.is_sqlite = parsed.drivername == "sqlite"
        with self._translating_errors():
            self._engine = create_engine(parsed)
            try:
                with self._engine.connect() as connection:
                    upgrade(connection, self.name)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._engine.dispose()

    def ping(self) -> None:
        with self.reading() as connection:
            connection.exec_driver_sql(f"SELECT * FROM {VERSION_TABLE}").all()

    def interrupter(self, connection: sa.Connection) -> Callable[[], None]:
        """A function with which any thread can end the statement that this connection is running."""
        driver: Any = connection.connection.driver_connection
        if self.is_sqlite:
            return driver.interrupt
        thread_id = int(connection.exec_driver_sql("SELECT CONNECTION_ID()").scalar_one())

        def kill() -> None:
            with self._translating_errors(), self._engine.connect() as other:
                other.exec_driver_sql(f"KILL QUERY {thread_id}")

        return kill

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """A transaction that sees one state of all tables, and in which the database refuses to write."""
        with self._translating_errors(), self._engine.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("PRAGMA query_only = ON")
                connection.exec_driver_sql("BEGIN")
            else:
                connection.exec_driver_sql("START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that commits whole or not at all. Writers take turns; readers do not wait."""
        with self._translating_errors(), self._engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("PRAGMA query_only = OFF")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(f"SELECT * FROM {VERSION_TABLE} FOR UPDATE")
            yield connection

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.DBAPIError as error:
            kind = Unavailable if is_lost(error) else ServiceError
            raise kind(f"the database {self.name} failed: {driver_message(error)}") from None
        except OSError as error:
            raise ServiceError(f"the database {self.name} cannot be opened: {error}") from error


def is_lost(error: sa.exc.DBAPIError) -> bool:
    code = error.orig.args[0] if error.orig and error.orig.args else None
    return error.connection_invalidated or isinstance(error, sa.exc.InterfaceError) or code in _MYSQL_IS_AWAY


def driver_message(error: sa.exc.DBAPIError) -> str:
    """The database's own words, without the statement."""
    return str(error.orig.args[-1] if error.orig and error.orig.args else error.orig)
