"""Levels of a structure with no route: subcontracted if they have a lead time, else phantoms (rule 9)."""

from collections import defaultdict
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planproof_client.plant.amounts import supplied
from planproof_client.plant.clock import DAY, MINUTE, Clock, Flags, Floats, Ints, to_ticks
from planproof_client.plant.countermeasures import validity
from planproof_client.plant.jobs import Jobs
from planproof_client.plant.lookup import positions
from planproof_client.plant.needs import Needs
from planproof_client.plant.orders import Orders
from planproof_client.plant.scrap import Flow
from planproof_schema.columns import Tables


class Part(NamedTuple):
    article: int
    usage: float
    valid_from: int
    valid_until: int


def phantoms(tables: Tables, articles: "pd.Index[str]") -> Flags:
    """An article whose orders have routes of their own takes work, so it is none."""
    operations, orders = tables["operations"], tables["orders"]
    components = tables["structures"][tables["structures"]["quantity"] >= 0]
    found = (
        _has_structure(components, articles)
        & (tables["articles"]["lead_time_days"].fillna(0) == 0).to_numpy()
    )
    if found.any():
        worked = orders.loc[
            orders["order_number"].isin(operations["order_number"].dropna()), "article_number"
        ]
        routed = operations.loc[operations["order_number"].isna(), "article_number"]
        found[positions(pd.concat([routed, worked]), articles)] = False
    return found


def time_away(orders: Orders, jobs: Jobs, tables: Tables, articles: "pd.Index[str]") -> Ints:
    if not (has_no_route := np.isnan(jobs.route_start)).any():
        return np.zeros(len(orders), np.int64)
    has_own_list = orders.number.isin(tables["structures"]["order_number"].dropna())
    is_sent_out = has_no_route & (
        has_own_list | _has_structure(tables["structures"], articles)[orders.article]
    )
    days = tables["articles"]["lead_time_days"].fillna(0).to_numpy()[orders.article]
    return to_ticks(days * is_sent_out * (DAY // MINUTE))


def _has_structure(rows: pd.DataFrame, articles: "pd.Index[str]") -> Flags:
    return articles.isin(rows.loc[rows["order_number"].isna(), "parent_article"].unique())


def phantom_lists(
    structures: pd.DataFrame, is_phantom: Flags, articles: "pd.Index[str]", clock: Clock
) -> dict[int, list[Part]]:
    """By phantom, each before those that it contains."""
    rows = structures[
        structures["order_number"].isna() & structures["parent_article"].isin(articles[is_phantom])
    ]
    parent, component = (positions(rows[name], articles) for name in ("parent_article", "component_article"))
    lists = defaultdict(list)
    for article, *part in sorted(
        zip(
            *(each.tolist() for each in (parent, component, rows["quantity"], *validity(rows, clock))),
            strict=True,
        )
    ):
        lists[article].append(Part(*part))
    inner_first = TopologicalSorter(
        {key: [each.article for each in parts if each.usage >= 0] for key, parts in lists.items()}
    )
    return {key: lists[key] for key in reversed(list(inner_first.static_order())) if key in lists}


def through_phantoms(
    needs: Needs, released: Ints, flow: Flow, lists: dict[int, list[Part]], supply: Floats
) -> Needs:
    """What there is of a phantom goes to the orders that start first.

    The others take its components, and get its by-products.
    """
    is_phantom = np.isin(needs.article, list(lists))
    wanted: dict[int, dict[tuple[int, int, int, float], float]] = defaultdict(lambda: defaultdict(float))
    """By phantom, and by release, order, job and items: the usage. Paths that meet again add up."""
    columns = needs.article, needs.usage, released[needs.order], needs.order, needs.job, needs.items(flow)
    for article, usage, *cells in zip(*(each[is_phantom].tolist() for each in columns), strict=True):
        wanted[article][tuple(cells)] += usage

    added: list[tuple[int, int, int, float]] = []
    for phantom, parts in lists.items():
        left = max(float(supply[phantom]), 0)
        for taker, usage in sorted(wanted.pop(phantom, {}).items()):
            start, order, job, items = taker
            taken = min(left, items * usage) if supplied(left) else 0
            left -= taken
            if taken:
                added.append((order, job, phantom, taken / items))
            if supplied(short := items * usage - taken):
                for part in (each for each in parts if each.valid_from <= start < each.valid_until):
                    if part.article in lists and part.usage >= 0:
                        wanted[part.article][taker] += short / items * part.usage
                    else:
                        added.append((order, job, part.article, short / items * part.usage))
    listed = needs.order, needs.job, needs.article, needs.usage
    joined: list[Any] = [
        np.append(old[~is_phantom], np.array([row[at] for row in added], old.dtype))
        for at, old in enumerate(listed)
    ]
    return Needs(*joined)
