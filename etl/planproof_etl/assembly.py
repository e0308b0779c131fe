"""Puts the parts together into the tables to load."""

from collections.abc import Mapping

import pandas as pd

from planproof_etl import order_lists
from planproof_etl.leading_zeros import restore_leading_zeros
from planproof_etl.mapping import Part
from planproof_etl.profile import STANDARD
from planproof_schema.columns import Table, Tables, squeeze
from planproof_schema.findings import Findings
from planproof_schema.merging import keys_in_use
from planproof_schema.plant_tables import ARTICLES, ORDERS, PLANT_TABLES, RESOURCES, SETTING_ROWS


def assemble(
    parts: list[Part], settings: Mapping[str, str], stored: Tables, findings: Findings
) -> dict[str, pd.DataFrame]:
    """Only the tables and columns that the export holds."""
    restore_leading_zeros(parts, stored, findings)
    of = {name: [part for part in parts if part.rule.table is table] for name, table in PLANT_TABLES.items()}
    tables = {"orders": _joined(of["orders"])} if of["orders"] else {}
    for register in (ARTICLES, RESOURCES):
        if whole := [part for part in of[register.name] if not part.rule.is_partial]:
            tables[register.name] = _register(register, whole)

    orders = tables.get("orders", stored.get("orders", ORDERS.complete()).copy())
    delivered = [part.progress["done_quantity"] for part in of["orders"] if "done_quantity" in part.progress]
    orders["delivered"] = pd.concat(delivered) if delivered else 0.0
    has_materials = bool(of["structures"]) or len(stored.get("structures", ())) > 0
    for part in of["operations"] + of["structures"] if "orders" not in findings.unreadable else ():
        if of["orders"] or len(orders):
            order_lists.drop_orphans(part, orders, findings)
        order_lists.divide_by_quantity(part, orders)
        order_lists.undo_efficiency(part, _efficiencies(tables, stored))
        order_lists.apply_progress(part, orders, has_materials, findings)
    order_lists.take_off_deliveries(orders)
    for name, its_parts in of.items():
        if its_parts and name not in ("orders", "articles", "resources"):
            tables[name] = _joined(its_parts)
    if "stock" in tables:
        tables["stock"] = _added_up(tables["stock"])
    if settings:
        tables["settings"] = _with_settings(settings, tables.get("settings"), stored.get("settings"))
    for register in (ARTICLES, RESOURCES):
        if partial := [part for part in of[register.name] if part.rule.is_partial]:
            tables[register.name] = _with_partial(register, _joined(partial), tables, stored)
    return tables


def _joined(parts: list[Part]) -> pd.DataFrame:
    return pd.concat([part.rows for part in parts])


def _efficiencies(tables: Tables, stored: Tables) -> pd.DataFrame:
    loaded = tables.get("resources", pd.DataFrame())
    return loaded if "efficiency" in loaded else stored.get("resources", loaded)


def _register(register: Table, parts: list[Part]) -> pd.DataFrame:
    """Where both the ERP system and the planner list it, the planner's cells win."""
    own = [part for part in parts if part.rule in STANDARD.tables]
    theirs = [part for part in parts if part.rule not in STANDARD.tables]
    if not own or not theirs:
        return _joined(parts)
    (key,) = register.key
    rows, others = _joined(own), _joined(theirs)
    return pd.concat([_filled_from(rows, others, key), others[~others[key].isin(rows[key])]])


def _filled_from(rows: pd.DataFrame, others: pd.DataFrame, key: str) -> pd.DataFrame:
    matched = others.groupby(key).first().reindex(rows[key]).set_axis(rows.index)
    return rows.assign(
        **{
            str(name): rows[name].fillna(values) if name in rows else values
            for name, values in matched.items()
        }
    )


def _with_partial(register: Table, partial: pd.DataFrame, tables: Tables, stored: Tables) -> pd.DataFrame:
    """A list that merely mentions articles gives them their names. It cannot say that another is unknown."""
    (key,) = register.key
    if register.name in tables:
        return _filled_from(tables[register.name], partial, key)
    known = stored.get(register.name, register.complete())
    complete = {
        name: table.complete(tables.get(name, stored.get(name))) for name, table in PLANT_TABLES.items()
    }
    keys = keys_in_use(register, complete).union(pd.Index(known[key]))
    rows = _unnumbered(pd.DataFrame({key: keys}))
    return _filled_from(_filled_from(rows, partial, key), known[list(partial)], key)


def _added_up(stock: pd.DataFrame) -> pd.DataFrame:
    """An ERP system lists stock by location. A row with a blank stays apart, to fail its check."""
    is_whole = stock.notna().all(axis="columns")
    totals = stock[is_whole].groupby("article_number")["quantity"].transform("sum").round(9)
    return pd.concat(
        [stock[is_whole].assign(quantity=totals).drop_duplicates("article_number"), stock[~is_whole]]
    )


def _with_settings(
    settings: Mapping[str, str], loaded: pd.DataFrame | None, stored: pd.DataFrame | None
) -> pd.DataFrame:
    """A profile's settings count where the export, or else the database, has none of that name."""
    rows = SETTING_ROWS.complete(loaded if loaded is not None else _unnumbered(SETTING_ROWS.complete(stored)))
    present = {squeeze(name) for name in rows["name"].dropna()}
    added = [pair for pair in settings.items() if squeeze(pair[0]) not in present]
    return pd.concat(
        [rows, _unnumbered(pd.DataFrame(added, columns=["name", "value"], dtype="str"), len(rows))]
    )


def _unnumbered(rows: pd.DataFrame, after: int = 0) -> pd.DataFrame:
    """A negative label says that a row stands in no file."""
    return rows.set_axis(pd.RangeIndex(-1 - after, -1 - after - len(rows), -1))
