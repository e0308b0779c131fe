"""Lists that repeat an order for each operation, or an operation for each labour entry or machine."""

from typing import Any, Literal

import pandas as pd

from planproof_etl.reading.part import TablePart
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import ALTERNATIVES, OPERATIONS, ORDERS, TIMES

_TAKEN: dict[str, Literal["first", "min", "max"]] = {"first": "first", "least": "min", "most": "max"}
_OWNERS = ["order_number", "article_number"]


def merge_repeats(part: TablePart, sequence: "pd.Series[Any] | None", findings: Findings) -> None:
    """Also numbers the operations, where the list's own numbers do not put them in sequence.

    `sequence` has the moments by which operations with no numbers follow each other.
    """
    rule, assembly = part.rule, _assemblies(part)
    if rule.table is ORDERS and assembly.any():
        part.keep(assembly == assembly.groupby(part.rows["order_number"], dropna=False).transform("min"))
    key = [name for name in rule.table.key if name in part.rows]
    for name, column in rule.columns.items():
        if column.take and key and name in part.rows:
            part.rows[name] = part.rows.groupby(key, dropna=False)[name].transform(_TAKEN[column.take])
    if rule.is_step and not rule.columns["resource_number"].header:
        part.keep(part.rows.filter(TIMES).fillna(0).ne(0).any(axis="columns"))
    if rule.repeats:
        rows = part.rows.assign(assembly=assembly[part.rows.index])
        if "operation_number" in rule.columns:  # A report may describe each of an operation's rows anew.
            rows = rows.drop(columns="operation_name", errors="ignore")
        if rule.table is ORDERS or rule.is_partial:
            part.keep(~rows.duplicated())
        else:
            part.leave_out(rows.duplicated(), "it equals an earlier row in all that is read", findings)
    if rule.repeats in ("first", "others"):
        _part_from_alternatives(part, assembly[part.rows.index], findings)
    if rule.table is OPERATIONS:
        _number_operations(part, assembly[part.rows.index], sequence, findings)


def _assemblies(part: TablePart) -> "pd.Series[int]":
    """By row, 0 for the lowest in the list and up from there. A blank is the lowest."""
    if (cells := part.selection.cells(part.rule.assembly)) is None:
        return pd.Series(0, part.rows.index)
    texts = part.texts(cells).fillna("0").str.zfill(20)
    return texts.rank(method="dense").astype(int) - 1


def _part_from_alternatives(part: TablePart, assembly: "pd.Series[int]", findings: Findings) -> None:
    rows = part.rows.assign(assembly=assembly)
    operation = list(rows.columns.intersection([*_OWNERS, "assembly", "operation_number", "valid_from"]))
    is_further = rows.duplicated(operation) & ~rows.duplicated([*operation, "resource_number"])
    if part.rule.table is ALTERNATIVES:
        part.keep(is_further)
    else:
        part.leave_out(
            is_further,
            "an earlier row has the same operation, so this is at most an alternative",
            findings,
        )


def _number_operations(
    part: TablePart, assembly: "pd.Series[int]", sequence: "pd.Series[Any] | None", findings: Findings
) -> None:
    """An order runs its sub-assemblies one after another, from the highest down, and then its own route."""
    is_numbered = "operation_number" in part.rule.columns
    if is_numbered and not assembly.any():
        return
    rows = part.rows.reindex(columns=[*_OWNERS, "operation_number"]).assign(turn=-assembly)
    rows["moment"] = 0 if sequence is None else sequence[rows.index]
    rows = rows.sort_values(["turn", "operation_number", "moment"], kind="stable")
    routes = rows.groupby(_OWNERS, dropna=False)
    numbers = 10.0 * (routes.cumcount() + 1)
    if is_numbered:
        has_several = routes["turn"].transform("nunique") > 1
        numbers = numbers.where(has_several & rows["operation_number"].notna(), rows["operation_number"])
        reason = "its order has sub-assemblies, whose operations run first, so all are numbered anew"
        part.note("defaulted", reason, rows.index[has_several], findings)
        if "rework_from" in part.rows:
            _renumber_rework(part, rows.assign(anew=numbers))
    part.rows["operation_number"] = numbers


def _renumber_rework(part: TablePart, rows: pd.DataFrame) -> None:
    """An order goes back to an operation of the same sub-assembly."""
    key = [*_OWNERS, "turn", "operation_number"]
    wanted = rows[key].assign(operation_number=part.rows["rework_from"]).dropna(subset="operation_number")
    found = wanted.merge(rows[[*key, "anew"]].drop_duplicates(key), on=key, how="left").set_axis(wanted.index)
    part.rows["rework_from"] = found["anew"].fillna(found["operation_number"])
