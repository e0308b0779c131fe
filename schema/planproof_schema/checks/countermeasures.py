"""Checks that countermeasures name resources of a fitting kind, and dates in the right order."""

from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.countermeasures import COUNTERMEASURE_TABLES, EXTRA_UNITS, OUTSOURCING
from planproof_schema.tables.plant import KINDS_WITH_UNITS

_KINDS = (
    (EXTRA_UNITS, "resource_number", KINDS_WITH_UNITS),
    (OUTSOURCING, "resource_number", ("machine",)),
    (OUTSOURCING, "supplier", ("supplier",)),
)


def check_countermeasures(tables: Tables, findings: Findings) -> None:
    for table in COUNTERMEASURE_TABLES:
        if len(rows := tables[table.name]):
            last, first = rows["valid_to"], rows["valid_from"]
            backwards = rows[last < first.mask(last == last.dt.normalize(), first.dt.normalize())]
            findings.refuse(table, backwards, "valid_to", "is before valid_from; correct one of them")
    resources = tables["resources"]
    for table, column, kinds in _KINDS:
        if len(rows := tables[table.name]):
            others = resources.loc[~resources["kind"].isin(kinds), "resource_number"]
            why = f"is no {' or '.join(kinds)}; name one, or change its kind"
            findings.refuse(table, rows[rows[column].isin(others)], column, why)
