"""SQLAlchemy engines, set up so that SQLite and MySQL behave alike."""

from datetime import datetime
from pathlib import Path
from sqlite3 import SQLITE_LIMIT_LENGTH
from typing import Any

import sqlalchemy as sa

from planproof_schema.errors import InputError

LOCK_WAIT_SECONDS = 600
"""How long a writer waits for the one before it."""

_GREETING_SECONDS, _STATEMENT_SECONDS = 5, 3_600
_FORMS = "mysql://user:password@host/database or sqlite:///plant.db"


def parse_url(text: str) -> sa.URL:
    """A database URL with the driver that PlanProof uses. A bare path names an SQLite file."""
    if "://" not in text and "@" not in text:
        return sa.URL.create("sqlite", database=text)
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        # The text may hold a password, so it is not repeated.
        raise InputError(f"the database URL cannot be read; write it like {_FORMS}") from None
    if "@" in f"{url.host} {url.database}" and url.get_backend_name() != "sqlite":
        raise InputError("the database URL has a second @; write one in a password as %40")
    backend = url.get_backend_name()
    if backend not in ("sqlite", "mysql", "mariadb"):
        raise InputError(f"the simulation database cannot be {backend}; use {_FORMS}")
    if url.database in (None, "", ":memory:"):
        raise InputError(f"the database URL names no database or file; write it like {_FORMS}")
    if backend == "sqlite":
        return url.set(drivername="sqlite")
    return url.set(drivername="mysql+pymysql").update_query_dict({"charset": "utf8mb4"})


def describe(url: sa.URL) -> str:
    """The URL for a message: without its password or options."""
    if url.drivername == "sqlite":
        return str(url.database)
    return url.set(drivername="mysql", query={}).render_as_string(hide_password=True)


def create_engine(url: sa.URL) -> sa.Engine:
    """An engine whose driver begins no transaction on its own: `Database` says BEGIN."""
    pool: dict[str, Any] = {"max_overflow": -1, "hide_parameters": True}
    if url.drivername == "sqlite":
        Path(str(url.database)).parent.mkdir(parents=True, exist_ok=True)
        options = {"timeout": LOCK_WAIT_SECONDS, "isolation_level": None}
        engine = sa.create_engine(url, connect_args=options, **pool)
        # No query can then build a value that fills the memory.
        sa.event.listen(engine, "connect", lambda driver, _: driver.setlimit(SQLITE_LIMIT_LENGTH, 4_000_000))
        return engine
    session = (
        f"SET SESSION innodb_lock_wait_timeout = {LOCK_WAIT_SECONDS}, "
        # Strict, so that nothing is cut short in silence. The rest makes quotes and || mean what they
        # mean in SQLite.
        "sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION,ANSI_QUOTES,PIPES_AS_CONCAT'"
    )
    from pymysql import converters
    from pymysql.constants import FIELD_TYPE

    # PyMySQL's own reader of moments takes as long as all the rest of a row.
    readers = converters.conversions | {FIELD_TYPE.DATETIME: _read_moment}
    engine = sa.create_engine(
        url,
        isolation_level="REPEATABLE READ",
        # MySQL closes a connection that has idled for eight hours, less than the gap between two nights.
        pool_pre_ping=True,
        connect_args={
            "connect_timeout": _GREETING_SECONDS,
            "read_timeout": _GREETING_SECONDS,
            "init_command": session,
            "conv": readers,
        },
        **pool,
    )
    # A silent database is given up quickly at login and at that ping, but a statement may take its time.
    sa.event.listen(engine, "checkout", lambda driver, *_: _wait_for_answers(driver, _STATEMENT_SECONDS))
    sa.event.listen(engine, "checkin", lambda driver, *_: _wait_for_answers(driver, _GREETING_SECONDS))
    return engine


def _read_moment(text: str) -> datetime | str:
    try:
        return datetime.fromisoformat(text)
    except ValueError:  # Such as 0000-00-00, which the checks will name.
        return text


def _wait_for_answers(driver: Any, seconds: int) -> None:
    if driver is not None:
        driver._read_timeout = seconds  # PyMySQL has no public way to change it.
