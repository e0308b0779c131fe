"""The changes to what is to be delivered: the master plan, and the sales orders."""

from typing import Any

import numpy as np
import pandas as pd

from planproof_client.plant.clock import end_of_bare_day
from planproof_client.scenarios.draft import FACTOR, Draft, read_dates, read_value, refuse_dates
from planproof_schema.columns import Column, Kind
from planproof_schema.tables.plant import SALES_ORDERS
from planproof_schema.toml_files import Section

_DAYS = Column("days", Kind.INTEGER, "", at_least=-36_500, at_most=36_500)
_PICKS_SALES = {
    "sales_order": "sales_order",
    "customer": "customer",
    "line": "line",
    "article": "article_number",
}


def move_plan(change: Section, draft: Draft) -> None:
    rows, days = draft.tables["master_plan"], pd.Timedelta(days=read_value(change, _DAYS))
    moved = {name: rows[name] + days for name in ("due_date", "period_start")}
    draft.set("master_plan", _plan_rows(change, draft, "move_sales"), moved)


def scale_plan(change: Section, draft: Draft) -> None:
    quantity = _scaled(draft.tables["master_plan"]["quantity"], read_value(change, FACTOR))
    draft.set("master_plan", _plan_rows(change, draft, "scale_sales"), {"quantity": quantity})


def move_sales(change: Section, draft: Draft) -> None:
    if change.has("due_date"):
        due = read_value(change, SALES_ORDERS["due_date"])
    else:
        due = draft.tables["sales_orders"]["due_date"] + pd.Timedelta(days=read_value(change, _DAYS))
    draft.set("sales_orders", sales_rows(change, draft), {"due_date": due})
    _join_parts(draft)


def scale_sales(change: Section, draft: Draft) -> None:
    """The price of one stays. A factor of 0 cancels."""
    rows = draft.tables["sales_orders"]
    quantity = _scaled(rows["quantity"], read_value(change, FACTOR))
    value = (rows["value"] * quantity / rows["quantity"]).round(2).where(rows["quantity"] > 0, rows["value"])
    draft.set("sales_orders", sales_rows(change, draft), {"quantity": quantity, "value": value})


def add_sales_order(change: Section, draft: Draft) -> None:
    refuse_dates(change, "name its day as due_date")
    names = ["sales_order", "quantity", "due_date"]
    names += filter(change.has, ("line", "customer", "priority", "value"))
    row: dict[str, Any] = {name: read_value(change, SALES_ORDERS[name]) for name in names}
    rows = draft.tables["sales_orders"]
    if len(customers := rows.loc[rows["sales_order"] == row["sales_order"], "customer"].dropna()):
        row.setdefault("customer", customers.min())
    draft.add("sales_orders", article_number=draft.article(change), **row)


def sales_rows(change: Section, draft: Draft) -> "pd.Series[bool]":
    """Those that fit all of the keys that the change gives."""
    rows = draft.tables["sales_orders"]
    if change.has("line") and not change.has("sales_order"):
        raise change.fault("line", "names a line of no sales order; add sales_order")
    chosen, where = pd.Series(True, rows.index), "the sales orders"
    for key in filter(change.has, _PICKS_SALES):
        cells = rows[_PICKS_SALES[key]]
        name = draft.key(change, key, cells[chosen], f"in {where}")
        chosen &= cells == name
        where = f"the lines of {name}"
    chosen &= _is_due(rows, change)
    if not chosen.any():
        raise change.fault("it", "finds no line of a sales order; correct it, or take the change out")
    return chosen


def _join_parts(draft: Draft) -> None:
    """The parts of a line that have come to share a date are one delivery."""
    rows, key = draft.tables["sales_orders"], ["sales_order", "line", "article_number", "due_date"]
    parts = rows[rows["line"].notna() & rows.duplicated(key, keep=False)]
    if parts.empty:
        return
    alike = parts.groupby([*key, "unit"], dropna=False)
    summed = {name: alike[name].transform("sum", skipna=False) for name in ("quantity", "value")}
    joined = parts.assign(**summed).drop_duplicates([*key, "unit"])
    draft.tables["sales_orders"] = pd.concat([rows.drop(parts.index), joined]).sort_index()


def _plan_rows(change: Section, draft: Draft, for_sales: str) -> "pd.Series[bool]":
    rows = draft.tables["master_plan"]
    chosen = _is_due(rows, change)
    if rows.empty and len(draft.tables["sales_orders"]):
        raise change.fault("it", f"finds no master plan; for the sales orders, use {for_sales}")
    if change.has("article"):
        chosen &= rows["article_number"] == draft.key(
            change, "article", rows["article_number"], "in the master plan"
        )
    if not chosen.any():
        raise change.fault("it", "finds no row of the master plan; correct it, or take the change out")
    return chosen


def _is_due(rows: pd.DataFrame, change: Section) -> "pd.Series[bool]":
    """Between the change's `from` and `to`."""
    chosen, dates = pd.Series(True, rows.index), read_dates(change)
    if "valid_from" in dates:
        chosen &= end_of_bare_day(rows["due_date"]) > np.datetime64(dates["valid_from"])
    if "valid_to" in dates:
        chosen &= end_of_bare_day(rows["due_date"]) <= end_of_bare_day([dates["valid_to"]])[0]
    return chosen


def _scaled(quantity: "pd.Series[float]", factor: float) -> "pd.Series[float]":
    """Whole quantities stay whole."""
    scaled = quantity * factor
    return scaled.mask(quantity % 1 == 0, (scaled + 0.5 + 1e-9) // 1)
