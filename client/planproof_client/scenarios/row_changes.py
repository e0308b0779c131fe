"""The general changes, to the rows of any plant table."""

from typing import Any

import pandas as pd

from planproof_client.scenarios.draft import Draft, refuse_dates
from planproof_schema.tables.plant import PLANT_TABLES
from planproof_schema.toml_files import Section
from planproof_schema.values import as_text
from planproof_schema.wording import did_you_mean


def add_rows(change: Section, draft: Draft) -> None:
    table = _table(change)
    change.require("values", object)
    for entries in change.sections("values"):
        draft.add(table, **_values(entries, table, draft))


def set_rows(change: Section, draft: Draft) -> None:
    table = _table(change)
    change.require("values", dict)
    draft.set(table, _chosen(change, table, draft), _values(change.section("values"), table, draft))


def remove_rows(change: Section, draft: Draft) -> None:
    table = _table(change)
    change.require("where", dict)
    draft.tables[table] = draft.tables[table][~_chosen(change, table, draft)]


def _table(change: Section) -> str:
    change.require("table", str)
    refuse_dates(change, "put the dates among the row's values")
    return str(change.choice("table", tuple(PLANT_TABLES)))


def _values(entries: Section, table: str, draft: Draft) -> dict[str, Any]:
    cells = draft.cells(entries, table)
    draft.refer(entries, table, cells)
    return cells


def _chosen(change: Section, table: str, draft: Draft) -> "pd.Series[bool]":
    rows = draft.tables[table]
    chosen = pd.Series(True, rows.index)
    for name, value in draft.cells(change.section("where"), table).items():
        among = rows.loc[chosen, name]
        chosen &= rows[name].isna() if value is None else (rows[name] == value).fillna(False).astype(bool)
        if not chosen.any():
            hint = did_you_mean(value, among.dropna().head(5_000)) if isinstance(value, str) else ""
            shown = "" if value is None else as_text(value)
            raise change.fault("where", f"finds no row of {table} with {name} {shown!r}{hint}; correct it")
    if not chosen.any():
        raise change.fault("table", f"{table} has no rows; use add_rows")
    return chosen
