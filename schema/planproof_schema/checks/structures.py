"""Checks of the bills of material."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pandas as pd

from planproof_schema.columns import Tables
from planproof_schema.findings import FIRST_FEW, Findings
from planproof_schema.tables.plant import STRUCTURES

_LONGEST_PATH_SHOWN = 30


def check_structures(tables: Tables, findings: Findings) -> None:
    if (rows := tables["structures"]).empty:
        return
    ownerless = rows[rows["parent_article"].isna() & rows["order_number"].isna()]
    findings.refuse(
        STRUCTURES, ownerless, "parent_article", "is blank and so is the order number; fill in one"
    )
    backwards = rows[rows["valid_to"].dt.normalize() < rows["valid_from"].dt.normalize()]
    findings.refuse(STRUCTURES, backwards, "valid_to", "is before valid_from; correct one of them")
    # An order's own list is never exploded further, so a rework order may use its own article.
    # Nor is a by-product, which may well go back into what it came from.
    used = rows[rows["order_number"].isna() & ~(rows["quantity"] < 0)]
    _refuse_cycles(used.dropna(subset=["parent_article", "component_article"]), findings)


def _refuse_cycles(rows: pd.DataFrame, findings: Findings) -> None:
    parents: dict[str, dict[str, int]] = defaultdict(dict)
    for label, parent, component in zip(
        rows.index, rows["parent_article"].tolist(), rows["component_article"].tolist(), strict=True
    ):
        parents[component].setdefault(parent, label)
    for _ in range(FIRST_FEW):
        try:
            TopologicalSorter(parents).prepare()
        except CycleError as error:
            path = error.args[1]
            closing_row = parents[path[-1]].pop(path[-2])
            if len(path) > _LONGEST_PATH_SHOWN:
                path = [*path[: _LONGEST_PATH_SHOWN - 2], "…", *path[-2:]]
            why = (
                f"closes a cycle, {' → '.join(path)}; an article cannot be its own component, so remove a row"
            )
            findings.refuse(STRUCTURES, rows.loc[[closing_row]], "component_article", why)
        else:
            return
