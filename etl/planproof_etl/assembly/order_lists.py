"""What an ERP system's lists of operations and components mean once their orders are known."""

import numpy as np
import pandas as pd

from planproof_etl.reading.layouts.stages import mark_parallel, stages_of
from planproof_etl.reading.part import TablePart
from planproof_schema.columns import is_blank
from planproof_schema.findings import Findings
from planproof_schema.tables.export_facts import Fact
from planproof_schema.tables.plant import OPERATIONS, STANDARD_VALUES, STRUCTURES, TIMES


def drop_orphans(
    part: TablePart, orders: pd.DataFrame, findings: Findings, *, is_forced: bool = False
) -> None:
    numbers = part.rows.get("order_number")
    if (part.rule.skips_orphans or is_forced) and numbers is not None:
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


def left_out_work(part: TablePart, orders: pd.DataFrame) -> list[Fact]:
    if not any(map(len, part.selection.doubted.values())):
        return []
    known = orders["order_number"].str.lstrip("0")
    counts = {why: each.str.lstrip("0").isin(known).sum() for why, each in part.selection.doubted.items()}
    return [
        Fact("left_out_work", str(count), f"{part.file} ({why})") for why, count in counts.items() if count
    ]


def blank_zero_times(part: TablePart, resources: pd.DataFrame) -> None:
    """An ERP system writes 0 for a time that nobody has entered, so an operation with only 0s has none."""
    if part.is_ours or part.rule.table is not OPERATIONS:
        return
    times = part.rows.columns.intersection(TIMES)
    has_none = (part.rows[times].fillna(0) == 0).all(axis="columns")
    part.rows.loc[has_none, times] = np.nan
    if part.rule.includes_efficiency and "setup_time" in resources and "setup_time" in times:
        # Final times hold the setup that the ERP system has for the resource, so it must not come back.
        with_setup = resources.loc[resources["setup_time"] > 0, "resource_number"]
        part.rows.loc[has_none & part.rows["resource_number"].isin(with_setup), "setup_time"] = 0


def apply_batch_sizes(part: TablePart, resources: list[TablePart]) -> list[Fact]:
    """A resource's own size beats the one that the list implies. Returns what remains an assumption."""
    if part.is_ours or part.rule.table is not OPERATIONS or "batch_size" not in part.rows:
        return []
    stated = pd.Series(index=part.rows.index, dtype="float64")
    for each in (each for each in resources if "batch_size" in each.progress):
        sizes = each.progress["batch_size"].groupby(each.rows["resource_number"]).first()
        stated = stated.fillna(part.rows["resource_number"].map(sizes[sizes > 0]).astype(float))
    sizes = stated.fillna(part.rows["batch_size"])
    part.rows["batch_size"] = sizes.where(sizes != 1)
    proof = part.rule.batch_size_certain_with
    if not proof or part.selection.data_rows.headers.find(proof) or "article_number" not in part.rows:
        return []
    doubted = part.rows.loc[stated.isna() & (part.rows["batch_size"] > 0), "article_number"].dropna()
    return [Fact("bill_quantity", article) for article in doubted.unique()]


def divide_by_quantity(part: TablePart, orders: pd.DataFrame) -> None:
    """Our times and usages are for one item, where these lists give them for the whole order."""
    names = [
        name for name, rule in part.rule.columns.items() if rule.is_for_whole_order and name in part.rows
    ]
    if names and "order_number" in part.rows:
        quantity = part.rows["order_number"].map(_quantities(orders)).astype(float)
        if part.rule.table is STRUCTURES and part.rule.columns["quantity"].minus:
            # What is not yet withdrawn is for the items that are not yet delivered.
            quantity -= (
                part.rows["order_number"].map(_quantities(orders, "delivered")).astype(float).fillna(0)
            )
        part.rows[names] = part.rows[names].div(quantity.where(quantity > 0).fillna(1), axis="index")


def undo_efficiency(part: TablePart, resources: pd.DataFrame) -> None:
    """The simulation divides by the efficiency, which these times have had done to them already."""
    if part.rule.includes_efficiency and "efficiency" in resources:
        known = resources.set_index("resource_number")["efficiency"]
        times = part.rows.columns.intersection(TIMES)
        efficiency = part.rows["resource_number"].map(known.where(known > 0)).astype(float).fillna(1)
        part.rows[times] = part.rows[times].mul(efficiency, axis="index")


def apply_progress(
    part: TablePart, orders: pd.DataFrame, resources: pd.DataFrame, has_materials: bool, findings: Findings
) -> None:
    """Leaves out the operations that are done, and notes in `orders` where each stands."""
    if part.progress.empty or "order_number" not in part.rows or part.rows.empty:
        return
    rows = part.rows[["order_number", "operation_number"]].join(part.progress)
    rows = rows.reindex(
        columns=["order_number", "operation_number", "is_done", "is_running", "done_quantity"]
    )
    rows = rows.assign(is_done=rows["is_done"].eq(True)).sort_values("operation_number", kind="stable")
    first = rows.drop_duplicates("order_number")
    current = rows[~rows["is_done"]].drop_duplicates("order_number")
    current = current.assign(label=current.index).set_index("order_number")
    is_complete = ~first["order_number"].isin(current.index)

    # An order's first operation stays as a marker where it says something: that the components are
    # taken, or that nothing is left, rather than that the article's route applies.
    markers = first[first["is_done"] & (is_complete | has_materials)]
    is_done = rows["is_done"]
    part.note("left_out", "it is done", rows.index[is_done], findings)
    markers = pd.concat([markers, rows[_still_count(part, rows, current)]])
    _drop_operations(part, rows.index[is_done].difference(markers.index), first.index[is_complete], current)

    quantity = _quantities(orders)
    _shorten_later_operations(
        part, rows[~rows["is_done"] & rows.duplicated(["order_number", "is_done"])], orders, resources
    )
    complete = first[is_complete].set_index("order_number")
    is_running = current["is_running"].eq(True)
    # An order that may get new dates must be known to have begun, so that its start stays.
    has_ids = "erp_id" in orders and not is_blank(orders["erp_id"])
    past = pd.concat([markers, first[first["is_done"] & has_ids]])["order_number"]
    begun = current[current.index.isin(past) | (current["done_quantity"] > 0) | is_running]
    if is_running.any():
        orders["running"] = (
            orders["order_number"].map(dict.fromkeys(current.index[is_running], "yes")).astype("str")
        )
    standing = pd.concat([begun, complete.assign(done_quantity=float("inf"))])
    standing = standing[standing.index.notna()]
    done = standing["done_quantity"].clip(upper=quantity.reindex(standing.index).fillna(0))
    for name, values in (("current_operation", standing["operation_number"]), ("done_quantity", done)):
        orders[name] = orders["order_number"].map(values).astype(float).fillna(orders.get(name, float("nan")))


def _still_count(part: TablePart, rows: pd.DataFrame, current: pd.DataFrame) -> "pd.Series[bool]":
    """The done operations that rework leads back to, and the last one if a wait time follows it."""
    rules = part.rows.reindex(index=rows.index, columns=["wait_time", "rework_from"])
    if rules.isna().all(axis=None):
        return pd.Series(False, rows.index)
    orders, numbers = rows["order_number"], rows["operation_number"]
    is_behind = numbers < orders.map(current["operation_number"]).astype(float)
    is_last = numbers == numbers.where(is_behind).groupby(orders).transform("max")
    if "parallel" in part.rows:  # An order does not wait for the wait time of a branch beside it.
        is_last &= ~orders.isin(current.index[part.rows.loc[current["label"], "parallel"] == "yes"])
    back_to = rules["rework_from"].where(~rows["is_done"]).groupby(orders).transform("min")
    return is_behind & ((numbers >= back_to) | (is_last & (rules["wait_time"] > 0)))


def _drop_operations(
    part: TablePart, labels: "pd.Index[int]", of_complete: "pd.Index[int]", current: pd.DataFrame
) -> None:
    """So that no rule of those that stay comes to mean another operation."""
    stages = stages_of(part) if "parallel" in part.rows else None
    before, part.rows = part.rows, part.rows.drop(labels)
    if stages is not None:
        mark_parallel(part, stages)
        part.rows.loc[current["label"], "parallel"] = None
    if "rework_from" in part.rows:
        gone = pd.MultiIndex.from_frame(before.loc[labels, ["order_number", "operation_number"]])
        is_lost = pd.MultiIndex.from_frame(part.rows[["order_number", "rework_from"]]).isin(gone)
        part.rows.loc[is_lost, "rework_from"] = np.nan
    for name in part.rows.columns.intersection(["wait_time", "rework_rate", "rework_from", "batch_minimum"]):
        part.rows.loc[of_complete, name] = np.nan


def _shorten_later_operations(
    part: TablePart, later: pd.DataFrame, orders: pd.DataFrame, resources: pd.DataFrame
) -> None:
    """An order stands at one operation. Items that are done at a later one shorten its time there,
    unless that is at a supplier.
    """
    begun = later[later["done_quantity"] > 0]
    quantity = begun["order_number"].map(_quantities(orders)).astype(float)
    delivered = begun["order_number"].map(_quantities(orders, "delivered")).astype(float).fillna(0)
    left = ((quantity - begun["done_quantity"]) / (quantity - delivered)).clip(0, 1).fillna(0)
    suppliers = resources.loc[resources["kind"] == "supplier", "resource_number"]
    left = left[(left == 0) | ~part.rows.loc[begun.index, "resource_number"].isin(suppliers)]
    for name in part.rows.columns.intersection([*TIMES, *STANDARD_VALUES]):
        times = part.rows.loc[left.index, name] * (0 if name == "setup_time" else left)
        part.rows.loc[left.index, name] = times.mask(left == 0, 0)


def take_off_deliveries(orders: pd.DataFrame) -> None:
    """What an order has put into stock already is no longer its to make."""
    delivered = orders.pop("delivered").fillna(0).clip(0, orders["quantity"].clip(lower=0))
    for name in orders.columns.intersection(["quantity", "done_quantity"]):
        orders[name] = orders[name].where(delivered == 0, (orders[name] - delivered).clip(lower=0))


def _quantities(orders: pd.DataFrame, column: str = "quantity") -> "pd.Series[float]":
    rows = orders.dropna(subset="order_number").drop_duplicates("order_number")
    return rows.set_index("order_number").reindex(columns=[column])[column]
