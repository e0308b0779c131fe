"""Checks that countermeasures name resources of a fitting kind, and dates in the right order."""

import pandas as pd

from planproof_schema.checks.calendars import check_validity
from planproof_schema.checks.keys import check_kind
from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.countermeasures import (
    COUNTERMEASURE_TABLES,
    EXTRA_UNITS,
    ORDER_CHANGES,
    OUTSOURCING,
)
from planproof_schema.tables.plant import KINDS_WITH_UNITS

_KINDS = (
    (EXTRA_UNITS, "resource_number", KINDS_WITH_UNITS),
    (OUTSOURCING, "resource_number", ("machine", "supplier")),
    (OUTSOURCING, "supplier", ("supplier",)),
)


def check_countermeasures(tables: Tables, findings: Findings) -> None:
    for table in COUNTERMEASURE_TABLES:
        if "valid_from" in table.names:
            check_validity(table, tables[table.name], findings)
    _check_order_changes(tables["order_changes"], findings)
    for table, column, kinds in _KINDS:
        check_kind(table, column, kinds, tables, findings)


def _check_order_changes(rows: pd.DataFrame, findings: Findings) -> None:
    if rows.empty:
        return
    is_for_order = rows["order_number"].notna()
    why = "is blank, and so is order_number; fill in one of them"
    findings.refuse(ORDER_CHANGES, rows[~is_for_order & rows["article_number"].isna()], "article_number", why)
    for name in ("valid_from", "valid_to"):
        why = "picks planned orders, but this row names an order; leave it blank"
        findings.refuse(ORDER_CHANGES, rows[is_for_order & rows[name].notna()], name, why)
