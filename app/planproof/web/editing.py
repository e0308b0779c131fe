"""The tables that a planner keeps by hand. An edit is checked like an export, and loaded like one."""

import hashlib
import json
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from planproof_client.connection import Connection
from planproof_etl.typed_in import read_typed_in
from planproof_schema.checks.settings import read_settings
from planproof_schema.columns import Tables, as_list
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings
from planproof_schema.merging import merge_and_check
from planproof_schema.tables.plant import KINDS_WITH_HOURS, PLANT_TABLES
from planproof_schema.tables.shop_rules import RULES_OF_SHIFTS
from planproof_schema.values import as_text

EDITED = {
    "resources": ["resource_number", "calendar", "x", "y"],
    "master_plan": ["article_number", "quantity", "period_start", "due_date"],
    "shifts": PLANT_TABLES["shifts"].names,
    "calendar_exceptions": PLANT_TABLES["calendar_exceptions"].names,
    "maintenance": PLANT_TABLES["maintenance"].names,
}
_TURN = threading.Lock()


def editable(tables: Tables) -> dict[str, Any]:
    """What the page's editors start from."""
    sheets, resources = {name: _as_text(tables, name) for name in EDITED}, tables["resources"]
    planned = [*tables["product_mix"]["family"].unique(), *tables["articles"]["article_number"].head(5_000)]
    return {
        "sheets": {
            name: {"columns": EDITED[name], "rows": rows, "version": _version(rows)}
            for name, rows in sheets.items()
        },
        "choices": {
            "calendar": sorted(tables["shifts"]["calendar"].unique()),
            "resource_number": sorted(resources["resource_number"]),
            "article_number": planned,
            "working": ["yes", "no"],
            "counted_in": PLANT_TABLES["maintenance"]["counted_in"].choices,
        },
        "tools": sorted(resources.loc[resources["kind"] == "tool", "resource_number"]),
        "sold": len(tables["sales_orders"]),
        "lacking": lacking(resources, tables["settings"]),
    }


def lacking(resources: pd.DataFrame, settings: pd.DataFrame) -> dict[str, list[str]]:
    """The resources that have no shift, and those that have no place."""
    has_default = bool(read_settings(settings, Findings()).default_calendar)
    no_shift = resources["kind"].isin(KINDS_WITH_HOURS) & resources["calendar"].isna() & (not has_default)
    no_place = (resources["kind"] == "machine") & (resources["x"].isna() | resources["y"].isna())
    return {
        name: sorted(resources.loc[rows, "resource_number"])
        for name, rows in (("shift", no_shift), ("place", no_place))
    }


def save(connection: Connection, edits: dict[str, tuple[str, list[list[str]]]]) -> None:
    """By table: the version that was edited, and its rows. All are saved, or none."""
    change_plant(connection, partial(_checked, edits=edits), "the planner's page")


def change_plant(connection: Connection, changed: Callable[[Tables], Tables], source: str) -> None:
    """`changed` gets the plant as it stands, and gives the tables to load."""
    with _TURN:
        connection.load_plant(changed(connection.fetch_plant()), source=source)


def _checked(stored: Tables, edits: dict[str, tuple[str, list[list[str]]]]) -> Tables:
    findings, typed = Findings(), {}
    zone = read_settings(stored["settings"], Findings()).timezone
    for name, (version, rows) in edits.items():
        if name == "shifts":  # A program may know only the columns of a weekly shift.
            rows = [row + [""] * len(RULES_OF_SHIFTS) * (len(row) < len(EDITED[name])) for row in rows]
        if name not in EDITED or any(len(row) != len(EDITED[name]) for row in rows):
            raise InputError(f"{name} cannot be edited in that form; reload the page")
        if version != _version(_as_text(stored, name)):
            raise InputError(f"{name} has changed since this page was opened; note your edits, and reload it")
        typed[name] = read_typed_in(PLANT_TABLES[name], EDITED[name], rows, zone, findings)
    # With the registers counted as loaded, a misspelt key is an error and not a new article.
    merge_and_check(stored, {name: stored[name] for name in ("articles", "resources")} | typed, findings)
    findings.raise_errors()
    return typed


def _as_text(tables: Tables, name: str) -> list[list[str]]:
    rows = tables[name][EDITED[name]]
    rows = rows.sort_values(["due_date", *EDITED[name]] if name == "master_plan" else EDITED[name])
    columns = (
        ["" if each is None else as_text(each) for each in as_list(values)] for _, values in rows.items()
    )
    return list(map(list, zip(*columns, strict=True)))


def _version(rows: list[list[str]]) -> str:
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()
