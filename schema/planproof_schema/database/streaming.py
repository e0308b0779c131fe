"""Reads a statement's rows a few at a time, as the driver's own tuples."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import sqlalchemy as sa

from planproof_schema.errors import InputError, ServiceError

Fetch = Callable[[int], Sequence[Sequence[Any]]]

_CUT_SHORT = (1260, 1301, 1931)
"""MySQL only warns when a text or a recursion has reached its limit."""


@contextmanager
def streamed_rows(
    connection: sa.Connection, sql: str, values: tuple[object, ...], interrupt: Callable[[], None]
) -> Iterator[tuple[list[str], Fetch]]:
    """The columns' names, and a function that fetches up to so many rows."""
    driver: Any = connection.dialect.loaded_dbapi
    raw: Any = connection.connection.driver_connection
    cursor = raw.cursor() if connection.dialect.name == "sqlite" else raw.cursor(driver.cursors.SSCursor)
    try:
        cursor.execute(sql, values)
        yield [column[0] for column in cursor.description], cursor.fetchmany
        for _, code, words in raw.show_warnings() if getattr(cursor, "warning_count", 0) else ():
            if code in _CUT_SHORT:
                raise InputError(f"the database cut the result short: {words}; narrow the query")
    except driver.Error as error:
        raise sa.exc.DBAPIError.instance(None, None, error, driver.Error) from None
    except BaseException:
        with suppress(ServiceError):
            interrupt()  # Else closing would read all the rows that MySQL has yet to send.
        raise
    finally:
        with suppress(driver.Error, AttributeError):  # PyMySQL raises the latter once its socket is gone.
            cursor.close()
