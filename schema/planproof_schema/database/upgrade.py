"""Brings a database to this release's format, or says why it cannot be used."""

import threading
from pathlib import Path

import sqlalchemy as sa

from planproof_schema.database.engines import LOCK_WAIT_SECONDS
from planproof_schema.database.metadata import METADATA
from planproof_schema.errors import ServiceError
from planproof_schema.wording import first_few

VERSION_TABLE = "alembic_version"
MIGRATIONS = Path(__file__).with_name("migrations")
# Taken from the file names, so that a database that is up to date opens without importing Alembic.
REVISIONS = sorted(path.name[:4] for path in MIGRATIONS.glob("versions/[0-9]*.py"))

_ALEMBIC_CONTEXT = threading.Lock()
"""Alembic keeps the migration under way in module globals."""


def upgrade(connection: sa.Connection, name: str) -> None:
    if _revision(connection, name) == REVISIONS[-1]:
        return
    # Another process may be doing the same, so take a lock. Alembic then looks again.
    if connection.dialect.name == "sqlite":
        # With a write-ahead log, a run can read while a load writes.
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
        _migrate(connection)
        return
    connection.rollback()
    lock = "MD5(CONCAT('planproof ', DATABASE()))"
    connection.exec_driver_sql(f"SELECT GET_LOCK({lock}, {LOCK_WAIT_SECONDS})")
    try:
        _migrate(connection)
    finally:
        connection.exec_driver_sql(f"SELECT RELEASE_LOCK({lock})")


def _revision(connection: sa.Connection, name: str) -> str | None:
    present = set(sa.inspect(connection).get_table_names())
    if VERSION_TABLE not in present:
        if clashes := sorted(present & METADATA.tables.keys()):
            raise ServiceError(
                f"the database {name} has tables that PlanProof did not make ({first_few(clashes)}); "
                "give PlanProof a database of its own"
            )
        return None
    revision: str | None = connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar()
    if revision is not None and revision not in REVISIONS:
        raise ServiceError(
            f"the database {name} has format {revision}, from a newer release of PlanProof or from another "
            f"program; this release reads formats up to {REVISIONS[-1]}. "
            "Upgrade PlanProof, or use another database"
        )
    return revision


def _migrate(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _ALEMBIC_CONTEXT:
        command.upgrade(config, "head")
    connection.commit()
