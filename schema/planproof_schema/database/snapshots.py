"""Frozen copies of a run's input. A table's content is stored once, however many runs use it."""

import pandas as pd
import sqlalchemy as sa

from planproof_schema.columns import Tables
from planproof_schema.database.frames import insert_frame, read_frame
from planproof_schema.database.metadata import FROZEN, RUN_INPUTS, SNAPSHOTS
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import PLANT_TABLES


def freeze(connection: sa.Connection, run_id: int, tables: Tables, digests: dict[str, str]) -> None:
    for name, digest in digests.items():
        snapshot_id = connection.scalar(
            sa.select(SNAPSHOTS.c.snapshot_id).where(SNAPSHOTS.c.digest == digest)
        )
        if snapshot_id is None:
            snapshot_id = connection.execute(
                SNAPSHOTS.insert().values(table_name=name, digest=digest)
            ).lastrowid
            insert_frame(connection, FROZEN[name], tables[name], snapshot_id=snapshot_id)
        connection.execute(
            RUN_INPUTS.insert().values(run_id=run_id, table_name=name, snapshot_id=snapshot_id)
        )


def thaw(connection: sa.Connection, run_id: int) -> dict[str, pd.DataFrame]:
    tables = {name: table.complete() for name, table in PLANT_TABLES.items()}
    findings = Findings()
    for row in connection.execute(sa.select(RUN_INPUTS).where(RUN_INPUTS.c.run_id == run_id)).all():
        name, clause = row.table_name, f"WHERE snapshot_id = {row.snapshot_id:d}"
        tables[name] = read_frame(connection, PLANT_TABLES[name], FROZEN[name], findings, clause)
    findings.raise_errors()
    return tables


def drop_unused(connection: sa.Connection) -> None:
    is_unused = SNAPSHOTS.c.snapshot_id.not_in(sa.select(RUN_INPUTS.c.snapshot_id))
    for row in connection.execute(sa.select(SNAPSHOTS).where(is_unused)).all():
        for table in (FROZEN[row.table_name], SNAPSHOTS):
            connection.execute(table.delete().where(table.c.snapshot_id == row.snapshot_id))
