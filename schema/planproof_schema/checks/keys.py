"""Checks that keys are unique and that references lead somewhere."""

from functools import cache

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from planproof_schema.columns import Table, Tables, is_blank
from planproof_schema.findings import Findings
from planproof_schema.tables.countermeasures import COUNTERMEASURE_TABLES
from planproof_schema.tables.plant import ALTERNATIVES, OPERATIONS, ORDERS, PLANT_TABLES
from planproof_schema.values import as_text
from planproof_schema.wording import did_you_mean, first_few

OUTLASTS_ITS_RESOURCE = (
    "calendar_exceptions",
    "changeovers",
    "maintenance",
    *(each.name for each in COUNTERMEASURE_TABLES),
)
"""The planner's stored rows stay when the ERP system drops a resource, and apply again if it returns."""

_MOST_KEYS_TO_SEARCH_FOR_A_HINT = 5_000


def keys_of(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """What tells the rows apart. In an order's own route, the article plays no part."""
    keys = frame[list(table.key)]
    if table is OPERATIONS or table is ALTERNATIVES:
        return keys.assign(article_number=keys["article_number"].where(keys["order_number"].isna()))
    return keys


def check_unique(table: Table, frame: pd.DataFrame, findings: Findings) -> None:
    if not table.key or len(frame) < 2:
        return
    keys = keys_of(table, frame)
    if not keys.duplicated().any():
        return
    keys = keys.dropna(subset=[name for name in table.key if table[name].required])
    first = (
        keys.index.to_series().groupby([keys[name] for name in table.key], dropna=False).transform("first")
    )

    def why(label: int) -> str:
        cells = {name: keys.at[label, name] for name in table.key[:-1]}
        owners = [f"{name} {as_text(cell)}" for name, cell in cells.items() if pd.notna(cell)]
        scope = f" for {', '.join(owners)}" if owners else ""
        twin = ""
        if found := findings.origin_of(table.name, first[label]):
            has_others = len(findings.origins[table.name]) > 1
            twin = f" (first in row {found[1]}{f' of {found[0].file}' if has_others else ''})"
        cure = "change or remove one of the rows"
        if table is OPERATIONS and frame.loc[[label, first[label]], "valid_to"].notna().any():
            cure = "give the later row a valid_from, or remove one of them"
        return f"appears more than once{scope}{twin}; {cure}"

    findings.refuse(table, frame.loc[keys.index[keys.duplicated()]], table.key[-1], why)


def check_references(table: Table, tables: Tables, findings: Findings) -> None:
    for column in table:
        if column.refers_to and column.refers_to not in findings.unreadable:
            target = PLANT_TABLES[column.refers_to]
            known = tables[target.name][target.key[0]]
            if table is ALTERNATIVES and target is ORDERS and table.name not in findings.origins:
                continue  # Stored rows outlast their orders, and then apply to nothing.
            if table.name in OUTLASTS_ITS_RESOURCE and table.name not in findings.origins:
                _warn_of_dormant(table, target, tables[table.name][column.name], known, findings)
                continue
            refuse_unknown(table, tables[table.name], column.name, known, findings.place_of(target), findings)


def check_kind(table: Table, column: str, kinds: tuple[str, ...], tables: Tables, findings: Findings) -> None:
    """The resources that a column names must be of one of these kinds."""
    rows, resources = tables[table.name], tables["resources"]
    if not is_blank(rows[column]):
        others = resources.loc[~resources["kind"].isin(kinds), "resource_number"]
        why = f"is no {' or '.join(kinds)}; name one, or change its kind"
        findings.refuse(table, rows[rows[column].isin(others)], column, why)


def _warn_of_dormant(
    table: Table, target: Table, used: "pd.Series[str]", known: "pd.Series[str]", findings: Findings
) -> None:
    if gone := sorted(set(used.dropna()) - set(known)):
        findings.warn(f"table {table.name} has rows for {target.name} that are not there: {first_few(gone)}")


def refuse_unknown(
    table: Table, frame: pd.DataFrame, column: str, known: "pd.Series[str]", where: str, findings: Findings
) -> None:
    if is_blank(used := frame[column]):
        return
    cells, text = pa.array(used), pa.large_string()
    is_unknown = pc.and_not(cells.is_valid(), pc.is_in(cells.cast(text), pa.array(known).cast(text)))
    if not pc.any(is_unknown).as_py():
        return
    names, unknown = known.dropna().unique(), used[is_unknown.to_numpy(zero_copy_only=False)]
    searchable = len(names) <= _MOST_KEYS_TO_SEARCH_FOR_A_HINT and findings.limit is not None

    @cache
    def why(key: str) -> str:
        hint = did_you_mean(key, names) if searchable else ""
        return f"is not in {where}{hint}; correct it or add it there"

    findings.refuse(table, frame.loc[unknown.index], column, lambda label: why(unknown[label]))


def is_among(
    rows: pd.DataFrame, columns: list[str], known: pd.DataFrame, keys: list[str]
) -> "pd.Series[bool]":
    """For each row: whether these of its cells are those of some known row."""
    pairs = set(known[keys].itertuples(index=False, name=None))
    found = [each in pairs for each in rows[columns].itertuples(index=False, name=None)]
    return pd.Series(found, rows.index, dtype=bool)
