"""Tells which commitment of one run is which of another, though the numbers of deliveries shift."""

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from planproof_schema.columns import Tables

_OF_SALES = ["sales_order", "line", "customer"]
_OF_BOTH = ["article_number", "quantity", "due", "status", "lateness_minutes", "reason"]


def commitments(tables: Tables) -> pd.DataFrame:
    """The deliveries and open orders. A run of an older format has blanks for what it did not know."""
    orders, deliveries = (tables[name][tables[name]["warm_up"] == "no"] for name in ("orders", "deliveries"))
    orders = orders[orders["origin"] == "open"]
    rows = pd.concat(
        [
            deliveries.assign(kind="delivery", number=deliveries["delivery_number"]),
            orders.assign(kind="order", number=orders["order_number"]),
        ],
        ignore_index=True,
    )
    texts = ["family", "stable_key", *_OF_SALES]
    return rows.reindex(columns=["kind", "number", *_OF_BOTH, *texts]).astype(dict.fromkeys(texts, "str"))


def moved_by_scenario(before: Mapping[str, Any], after: Mapping[str, Any]) -> set[str]:
    """Of `move_plan` and `move_sales`, those in which the runs with these summaries differ."""
    old, new = (tomllib.loads(each.get("scenario_changes") or "") for each in (before, after))
    return {kind for kind in ("move_plan", "move_sales") if old.get(kind) != new.get(kind)}


def counterparts(old: pd.DataFrame, new: pd.DataFrame, moved: set[str]) -> "pd.Series[int]":
    """By label of an old commitment that is still there: its label among the new ones."""
    lacks_keys = any(each["stable_key"].hasnans for each in (old, new))
    found: list[pd.Series[int]] = []
    for was, now in zip(*(_keys(each, moved, lacks_keys=lacks_keys) for each in (old, new)), strict=True):
        free_old, free_new = was.dropna(), now.dropna()
        for pairs in found:
            free_old = free_old[~free_old.index.isin(pairs.index)]
            free_new = free_new[~free_new.index.isin(pairs)]
        at = _in_turn(free_new).get_indexer(_in_turn(free_old))
        found.append(pd.Series(free_new.index[at[at >= 0]], free_old.index[at >= 0]))
    return pd.concat(found)


def _keys(rows: pd.DataFrame, moved: set[str], *, lacks_keys: bool) -> Iterator["pd.Series[str]"]:
    """What is tried, one after the other, on those that are left. Blank where a key does not apply.

    These are the parts of `stable_key`. That changes for a line when one of its two dates is delivered,
    and for the master plan when a scenario moves it, so the parts follow more.
    """
    is_delivery, due = rows["kind"] == "delivery", "\0" + rows["due"].astype("str")
    yield rows["number"].where(~is_delivery)
    line = (rows["sales_order"] + "\0" + rows["line"].fillna(rows["article_number"])).where(is_delivery)
    if "move_sales" not in moved:
        yield line + due
    yield line
    planned = (rows["article_number"] + "\0" + rows["family"].fillna("")).where(is_delivery & line.isna())
    yield planned if "move_plan" in moved else planned + due
    if lacks_keys:  # What is sold could then only stand in the master plan.
        yield (rows["article_number"] + due).where(is_delivery)


def _in_turn(keys: "pd.Series[str]") -> "pd.Index[str]":
    return pd.Index(keys + "\0" + keys.groupby(keys).cumcount().astype("str"))
