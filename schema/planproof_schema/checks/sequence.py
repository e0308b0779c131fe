"""Checks that the table `sequence` gives each turn and each operation once.

Its orders may be planned ones, so only a run can tell whether they are there.
"""

import pandas as pd

from planproof_schema.checks.keys import check_kind
from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.countermeasures import SEQUENCE


def check_sequence(tables: Tables, findings: Findings) -> None:
    rows = tables[SEQUENCE.name]
    if rows.empty:
        return
    check_kind(SEQUENCE, "resource_number", ("machine", "supplier"), tables, findings)
    why = "is given twice on resource {}; give each of its rows a position of its own"
    _refuse_twins(rows, "resource_number", "position", why, findings)
    why = "is listed twice for order {}; remove one of the rows"
    _refuse_twins(rows, "order_number", "operation_number", why, findings)


def _refuse_twins(rows: pd.DataFrame, owner: str, column: str, why: str, findings: Findings) -> None:
    rows = rows.dropna(subset=[owner, column])
    twins = rows[rows.duplicated([owner, column])]
    findings.refuse(SEQUENCE, twins, column, lambda label: why.format(twins.at[label, owner]))
