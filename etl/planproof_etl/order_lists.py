"""What an ERP system's lists of operations and components mean once their orders are known."""

import pandas as pd

from planproof_etl.mapping import Part
from planproof_schema.findings import Findings


def drop_orphans(part: Part, orders: pd.DataFrame, findings: Findings) -> None:
    numbers = part.rows.get("order_number")
    if part.rule.skips_orphans and numbers is not None:
        # One list may have kept the leading zeros that another has lost.
        known = orders["order_number"].dropna()
        by_value = known.set_axis(known.str.lstrip("0"))
        twins = numbers.str.lstrip("0").map(by_value[~by_value.index.duplicated(keep=False)]).astype("str")
        part.rows["order_number"] = numbers = numbers.where(numbers.isin(known), twins.fillna(numbers))
        is_orphan = numbers.notna() & ~numbers.isin(known)
        if len(known) and len(numbers) and is_orphan.all():
            findings.warn(
                f"none of its {part.rule.table.name} belongs to an open order; check the export", part.file
            )
        part.leave_out(is_orphan, "its order is left out, or is not in the list of orders", findings)


def divide_by_quantity(part: Part, orders: pd.DataFrame) -> None:
    """Our times and usages are for one item, where these lists give them for the whole order."""
    names = [
        name for name, rule in part.rule.columns.items() if rule.is_for_whole_order and name in part.rows
    ]
    if names and "order_number" in part.rows:
        quantity = part.rows["order_number"].map(_quantities(orders)).astype(float)
        part.rows[names] = part.rows[names].div(quantity.where(quantity > 0).fillna(1), axis="index")


def undo_efficiency(part: Part, resources: pd.DataFrame) -> None:
    """The simulation divides by the efficiency, which these times have had done to them already."""
    if part.rule.includes_efficiency and "efficiency" in resources:
        known = resources.drop_duplicates("resource_number").set_index("resource_number")["efficiency"]
        times = [name for name in part.rows.columns if name.endswith("_time")]
        efficiency = part.rows["resource_number"].map(known.where(known > 0)).astype(float).fillna(1)
        part.rows[times] = part.rows[times].mul(efficiency, axis="index")


def apply_progress(part: Part, orders: pd.DataFrame, has_materials: bool, findings: Findings) -> None:
    """Leaves out the operations that are done, and notes in `orders` where each stands."""
    if part.progress.empty or "order_number" not in part.rows or part.rows.empty:
        return
    rows = part.rows[["order_number", "operation_number"]].join(part.progress)
    rows = rows.reindex(columns=["order_number", "operation_number", "is_done", "done_quantity"])
    rows = rows.assign(is_done=rows["is_done"].eq(True)).sort_values("operation_number", kind="stable")
    first = rows.drop_duplicates("order_number")
    current = rows[~rows["is_done"]].drop_duplicates("order_number").set_index("order_number")
    is_complete = ~first["order_number"].isin(current.index)

    # An order's first operation stays as a marker where it says something: that the components are
    # taken, or that nothing is left, rather than that the article's route applies.
    markers = first[first["is_done"] & (is_complete | has_materials)]
    if (is_done := rows["is_done"]).any():
        findings.note(
            "left_out", "operations", part.file, "it is done", rows.index[is_done].sort_values() - part.offset
        )
    part.rows = part.rows.drop(rows.index[is_done].difference(markers.index))

    quantity = _quantities(orders)
    _shorten_later_operations(
        part, rows[~rows["is_done"] & rows.duplicated(["order_number", "is_done"])], orders
    )
    complete = first[is_complete].set_index("order_number")
    begun = current[current.index.isin(markers["order_number"]) | (current["done_quantity"] > 0)]
    standing = pd.concat([begun, complete.assign(done_quantity=float("inf"))])
    standing = standing[standing.index.notna()]
    done = standing["done_quantity"].clip(upper=quantity.reindex(standing.index).fillna(0))
    for name, values in (("current_operation", standing["operation_number"]), ("done_quantity", done)):
        orders[name] = orders["order_number"].map(values).astype(float).fillna(orders.get(name, float("nan")))


def _shorten_later_operations(part: Part, later: pd.DataFrame, orders: pd.DataFrame) -> None:
    """An order stands at one operation. Items that are done at a later one shorten its time there."""
    begun = later[later["done_quantity"] > 0]
    quantity = begun["order_number"].map(_quantities(orders)).astype(float)
    delivered = begun["order_number"].map(_quantities(orders, "delivered")).astype(float).fillna(0)
    left = ((quantity - begun["done_quantity"]) / (quantity - delivered)).clip(0, 1).fillna(0)
    for name in (name for name in part.rows.columns if name.endswith("_time")):
        part.rows.loc[begun.index, name] *= 0 if name == "setup_time" else left


def take_off_deliveries(orders: pd.DataFrame) -> None:
    """What an order has put into stock already is no longer its to make."""
    delivered = orders.pop("delivered").fillna(0).clip(0, orders["quantity"].clip(lower=0))
    for name in orders.columns.intersection(["quantity", "done_quantity"]):
        orders[name] = orders[name].where(delivered == 0, (orders[name] - delivered).clip(lower=0))


def _quantities(orders: pd.DataFrame, column: str = "quantity") -> "pd.Series[float]":
    rows = orders.dropna(subset="order_number").drop_duplicates("order_number")
    return rows.set_index("order_number").reindex(columns=[column])[column]
