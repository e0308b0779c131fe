"""What the plant becomes when a load is laid over what the database holds."""

import pandas as pd

from planproof_schema.checks import check_plant
from planproof_schema.checks.keys import OUTLASTS_ITS_RESOURCE, keys_of
from planproof_schema.columns import Table, Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.assumed_cells import as_given, with_assumed
from planproof_schema.tables.export_facts import EXPORT_FACTS
from planproof_schema.tables.plant import ARTICLES, OPERATIONS, PLANT_TABLES, RESOURCES
from planproof_schema.wording import count_of, first_few


def merge_and_check(stored: Tables, loaded: Tables, findings: Findings) -> dict[str, pd.DataFrame]:
    """Every plant table, complete and checked. Errors are recorded, not raised.

    A loaded table replaces the stored one, but columns that it lacks keep their stored values on
    rows whose key survives. Articles and resources that were not loaded gain the keys in use. What
    was known of an export goes with its orders.
    """
    tables = {
        name: _merged(table, stored.get(name), loaded.get(name)) for name, table in PLANT_TABLES.items()
    }
    if "orders" in loaded and EXPORT_FACTS.name not in loaded:
        tables[EXPORT_FACTS.name] = EXPORT_FACTS.complete()
    if "orders" in loaded and "sales_orders" not in loaded and (kept := len(tables["sales_orders"])):
        findings.warn(
            f"the export has orders but no sales_orders, so the {count_of(kept, 'sales order line')} of an "
            "earlier load still count as demand; load today's too, or use --replace to drop them"
        )
    for register in (ARTICLES, RESOURCES):
        if register.name not in loaded and register.name not in findings.unreadable:
            tables[register.name] = _add_keys_in_use(register, tables, loaded, findings)
    check_plant(tables, findings)
    return tables


def _merged(table: Table, stored: pd.DataFrame | None, loaded: pd.DataFrame | None) -> pd.DataFrame:
    if loaded is None:
        return table.complete(stored)
    if table is RESOURCES:
        before = None if stored is None else as_given(stored)
        return with_assumed(_keep_missing_columns(table, before, as_given(loaded)))
    return table.complete(_keep_missing_columns(table, stored, loaded))


def _keep_missing_columns(table: Table, stored: pd.DataFrame | None, loaded: pd.DataFrame) -> pd.DataFrame:
    if stored is None or stored.empty:
        return loaded
    missing = [name for name in table.names if name in stored and name not in (*loaded, *table.key)]
    if table is OPERATIONS:  # A route that is loaded without dates must not inherit an end.
        missing = [name for name in missing if name != "valid_to"]
    if not table.key or not missing:
        return loaded
    key = list(table.key)
    kept = keys_of(table, stored).join(stored[missing]).drop_duplicates(key)
    matched = keys_of(table, table.complete(loaded)).merge(kept, on=key, how="left")
    return loaded.join(matched[missing].set_axis(loaded.index))


def keys_in_use(register: Table, tables: Tables) -> "pd.Index[str]":
    """The articles or resources that these complete tables name, sorted."""
    used = [
        frame[column.name]
        for name, frame in tables.items()
        for column in PLANT_TABLES[name]
        if column.refers_to == register.name
    ]
    if register is ARTICLES:
        planned = tables["master_plan"]["article_number"]
        used.append(planned[~planned.isin(tables["product_mix"]["family"])])
    return pd.Index(pd.concat(used).dropna().unique()).sort_values()


def implied_kinds(resources: "pd.Series[str]", tables: Tables) -> "pd.Series[str]":
    """As the use of each shows it. Blank for what may be a machine."""
    kinds = dict.fromkeys(tables["operations"]["operator"].dropna().unique(), "operator")
    kinds |= dict.fromkeys(tables["operations"]["tool"].dropna().unique(), "tool")
    kinds |= dict.fromkeys(tables["amhs_loops"]["loop"], "amhs")
    kinds |= dict.fromkeys(tables["conveyor_nodes"]["conveyor"], "conveyor")
    return resources.map(kinds).astype("str")


def _add_keys_in_use(register: Table, tables: Tables, loaded: Tables, findings: Findings) -> pd.DataFrame:
    (key,) = register.key
    known = tables[register.name]
    naming = {
        name: rows for name, rows in tables.items() if name in loaded or name not in OUTLASTS_ITS_RESOURCE
    }
    new = keys_in_use(register, naming).difference(pd.Index(known[key]))
    if new.empty:
        return known
    added = pd.DataFrame({key: new})
    if register is RESOURCES:
        added = with_assumed(added.assign(kind=implied_kinds(added[key], tables)))
    findings.warn(
        f"the export has no {register.name} table, so {count_of(len(new), register.name[:-1])} "
        f"came from the keys in use, with default values: {first_few(list(new))}"
    )
    return pd.concat([known, register.complete(added)], ignore_index=True)
