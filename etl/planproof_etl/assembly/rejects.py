"""Sets the faulty rows of an export aside, so that the sound ones can be loaded.

An order must never run on half a route or half a bill of material, so whatever depends on a
rejected row goes too. A fault in a calendar or a setting bears on every order, and still stops the load.
"""

import re
from dataclasses import asdict

import pandas as pd

from planproof_schema.columns import Tables
from planproof_schema.errors import Problem
from planproof_schema.findings import WHOLE_ROW, Findings, Refusal
from planproof_schema.merging import merge_and_check
from planproof_schema.tables.conveyors import CONVEYOR_TABLES
from planproof_schema.tables.loops import LOOP_TABLES
from planproof_schema.tables.plant import DELIVERY_TABLES, PLANT_TABLES

_WHOLE_OR_NOT_AT_ALL = {"settings", "shifts", "calendar_exceptions", "product_mix"}
_WHOLE_OR_NOT_AT_ALL |= {table.name for table in (*LOOP_TABLES, *CONVEYOR_TABLES)}
_OWNERS = {"operations": "article_number", "structures": "parent_article"}


def set_rejects_aside(tables: dict[str, pd.DataFrame], stored: Tables, findings: Findings) -> pd.DataFrame:
    """Removes rows from `tables`, and their errors from `findings`, which must have no limit.

    Returns a row for each problem, with the cells of its row.
    """
    rejected: list[dict[str, object]] = []
    warnings = list(findings.warnings)
    while True:
        findings.warnings = list(warnings)
        merge_and_check(stored, tables, findings)
        _refuse_dependants(tables, stored, findings)
        refusals = [each for each in findings.refusals if _can_be_set_aside(each, tables)]
        if not refusals:
            break
        findings.withdraw(refusals)
        for name in dict.fromkeys(each.table for each in refusals):
            tables[name] = tables[name].drop(
                [each.label for each in refusals if each.table == name], errors="ignore"
            )
        rejected += [
            _entry(
                each.table, each.problem, findings.cells_of(each.table, each.label), is_sequel=bool(rejected)
            )
            for each in refusals
            if each.problem.row is not None
        ]

    columns = ["table", "file", "row", "column", "value", "reason", "cells"]
    frame = pd.DataFrame(rejected, columns=columns).astype(dict.fromkeys(columns, "str") | {"row": "Int64"})
    for (table, file), rows in frame.groupby(["table", "file"]):
        numbers = pd.Index(rows["row"].unique()).sort_values()
        findings.note("rejected", str(table), str(file), "it is faulty, or depends on a row that is", numbers)
    return frame.sort_values(["file", "row"], kind="stable")


def _can_be_set_aside(refusal: Refusal, tables: Tables) -> bool:
    if refusal.table == "structures" and "structures" in tables and refusal.label < 0:
        return True  # An order's copy of its bill's by-product, which stands in no file.
    if refusal.problem.row is None or refusal.table in _WHOLE_OR_NOT_AT_ALL:
        return False
    if refusal.table not in _OWNERS or refusal.label not in tables[refusal.table].index:
        return True
    # Nobody knows whose route a row without an owner is missing from.
    return bool(
        tables[refusal.table]
        .loc[refusal.label]
        .filter(["order_number", _OWNERS[refusal.table]])
        .notna()
        .any()
    )


def _entry(table: str, problem: Problem, cells: dict[str, str], *, is_sequel: bool) -> dict[str, object]:
    text = " | ".join(f"{header}: {cell}" for header, cell in cells.items())
    reason = re.sub(r"^is not in (.*?)( \(did you.*|; correct.*)", r"is rejected in \1", problem.message)
    return asdict(problem) | {
        "table": table,
        "reason": reason if is_sequel else problem.message,
        "cells": text,
    }


def _refuse_dependants(tables: Tables, stored: Tables, findings: Findings) -> None:
    complete = {
        name: table.complete(tables.get(name, stored.get(name))) for name, table in PLANT_TABLES.items()
    }
    orders = complete["orders"]

    def refuse(name: str, is_hit: "pd.Series[bool]", column: str, why: str) -> None:
        rows = complete[name][is_hit]
        is_new = ~rows.index.isin(
            findings.refused_rows(PLANT_TABLES[name], WHOLE_ROW, *PLANT_TABLES[name].names)
        )
        findings.refuse(PLANT_TABLES[name], rows[is_new], column, why)

    for name, owner in _OWNERS.items():
        rows = complete[name]
        faulty = rows[
            rows.index.isin(findings.refused_rows(PLANT_TABLES[name], WHOLE_ROW, *PLANT_TABLES[name].names))
        ]
        if faulty.empty or name not in tables:
            continue
        is_general = rows["order_number"].isna()
        articles = set(faulty.loc[faulty["order_number"].isna(), owner].dropna())
        why = f"has a rejected row in {findings.place_of(PLANT_TABLES[name])}"
        refuse(name, is_general & rows[owner].isin(articles), owner, why)
        uses_general = orders["article_number"].isin(articles) & ~orders["order_number"].isin(
            rows["order_number"]
        )
        refuse(
            "orders",
            uses_general | orders["order_number"].isin(faulty["order_number"].dropna()),
            "order_number",
            why,
        )
        users = _with_users(articles, complete)
        for demand in DELIVERY_TABLES:
            refuse(demand, complete[demand]["article_number"].isin(users), "article_number", why)


def _with_users(articles: set[str], tables: Tables) -> set[str]:
    """These articles, all that contain them, and their families. None contains its by-products."""
    structures, mix = tables["structures"], tables["product_mix"]
    structures = structures[~(structures["quantity"] < 0)]
    parents = (
        structures.dropna(subset="parent_article").groupby("component_article")["parent_article"].agg(set)
    )
    found, frontier = set(articles), list(articles)
    while frontier:
        new = parents.get(frontier.pop(), set()) - found
        found |= new
        frontier += new
    return found | set(mix.loc[mix["article_number"].isin(found), "family"])
