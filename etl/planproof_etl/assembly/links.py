"""What one list knows about another's rows: an order's customer, and an operation's ID in the ERP system."""

import pandas as pd

from planproof_etl.assembly.leading_zeros import spelt_like
from planproof_etl.reading.part import TablePart
from planproof_schema.columns import Tables, is_blank

_NAMED = ["order_number", "operation_name"]


def name_customers(orders: list[TablePart], sales: list[TablePart]) -> None:
    """An ERP system's order names its sales order, and only that names the customer."""
    if not sales:
        return
    lines = pd.concat([part.rows.reindex(columns=["sales_order", "customer"]) for part in sales])
    customers = lines.astype("str").groupby("sales_order")["customer"].first()
    for rows in (part.rows for part in orders if not part.is_ours and "sales_order" in part.rows):
        rows["sales_order"] = spelt_like(rows["sales_order"], customers.index.to_series())
        if not is_blank(named := rows["sales_order"].map(customers).astype("str")):
            rows["customer"] = named.fillna(rows["customer"]) if "customer" in rows else named


def identify_operations(routes: list[TablePart], lists: list[TablePart], stored: Tables) -> None:
    """`lists` only have IDs. One counts if its order has just one operation and one ID under that name."""
    ids = [part.rows for part in lists if {*_NAMED, "erp_id"} <= set(part.rows)]
    had_ids = "operations" in stored and not is_blank(stored["operations"]["erp_id"])
    for part in (each for each in routes if not each.is_ours and "erp_id" not in each.rows):
        numbers = part.rule.columns.get("operation_number")
        if ids and set(_NAMED) <= set(part.rows):
            found = [
                _the_only(part.rows, pd.concat(ids), key) for key in (_NAMED, [*_NAMED, "resource_number"])
            ]
            part.rows["erp_id"] = found[0].fillna(found[1])
        elif had_ids and numbers and numbers.is_position:
            # Else the stored IDs would stay, though a place in the list may now be another operation's.
            part.rows["erp_id"] = pd.Series(index=part.rows.index, dtype="str")


def _the_only(rows: pd.DataFrame, ids: pd.DataFrame, key: list[str]) -> "pd.Series[str]":
    single = ids[[*key, "erp_id"]].dropna().drop_duplicates().drop_duplicates(key, keep=False)
    found = rows[key].merge(single, "left")["erp_id"].set_axis(rows.index)
    return found.mask(rows.duplicated(key, keep=False)).astype("str")
