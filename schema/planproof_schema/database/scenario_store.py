"""Saves scenarios as their text. What that says is for the client to judge."""

import pandas as pd
import sqlalchemy as sa

from planproof_schema.conversion import convert
from planproof_schema.database.frames import insert_frame, read_frame, utc_now
from planproof_schema.database.metadata import SCENARIO_LIST
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings
from planproof_schema.tables.runs import SCENARIOS


def save_scenario(connection: sa.Connection, name: str, changes: str) -> None:
    findings = Findings()
    row = convert(
        SCENARIOS, pd.DataFrame([{"name": name, "saved_at": utc_now(), "changes": changes}]), findings
    )
    findings.raise_errors()
    if row.isna().any(axis=None):
        raise InputError("a scenario needs a name and a text")
    delete_scenario(connection, name.strip())
    insert_frame(connection, SCENARIO_LIST, row)


def delete_scenario(connection: sa.Connection, name: str) -> None:
    connection.execute(SCENARIO_LIST.delete().where(SCENARIO_LIST.c.name == name))


def list_scenarios(connection: sa.Connection) -> pd.DataFrame:
    return read_frame(connection, SCENARIOS, SCENARIO_LIST, Findings(), "ORDER BY name")
