"""Between which engineering changes a start lies. Across one, an order has another structure or route."""

from collections import defaultdict

import numpy as np
import pandas as pd

from planproof_client.planning.recipes import seconds
from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER, Flags, Ints, end_of_bare_day
from planproof_client.plant.levels import phantom_lists
from planproof_client.plant.lookup import NONE, groups, positions
from planproof_schema.checks.route_versions import has_dates


def same_revision(plant: Plant, article: Ints, start: Ints) -> tuple[Ints, Ints]:
    """For each article and start: the first and the last second with the same structure and route."""
    first, last = np.full(len(article), -NEVER), np.full(len(article), NEVER)
    dates = _dates_of_changes(plant)
    for own, at in groups(article) if dates else ():
        edges = np.array(sorted({-NEVER, *dates.get(own, ()), NEVER}))
        following = edges.searchsorted(start[at], side="right")
        first[at], last[at] = edges[following - 1], edges[following] - 1
    return first, last


def is_on_an_old_route(plant: Plant) -> Flags:
    """By order: it began before a change that lies before its release, and would cross that if it moved."""
    orders, found = plant.orders, np.zeros(len(plant.orders), bool)
    if has_dates(rows := plant.tables["operations"]):
        dates = _by_article(rows, _owners(plant, rows, "article_number"))
        at = np.flatnonzero(orders.route_date < orders.released)
        began, released = (
            seconds(plant.clock.wall(each[at])) for each in (orders.route_date, orders.released)
        )
        for order, since, until in zip(at.tolist(), began, released, strict=True):
            found[order] = any(since < each <= until for each in dates.get(int(orders.article[order]), ()))
    return found


def _dates_of_changes(plant: Plant) -> dict[int, set[int]]:
    """By article. Those of a phantom count for whatever contains it."""
    rows, operations = plant.tables["structures"], plant.tables["operations"]
    dates: dict[int, set[int]] = defaultdict(set)
    if has_dates(rows):
        parent = _owners(plant, rows, "parent_article")
        dates.update(_by_article(rows, parent))
        component = np.where(rows["quantity"] < 0, NONE, positions(rows["component_article"], plant.articles))
        for phantom in reversed(phantom_lists(rows, plant.is_phantom, plant.articles, plant.clock)):
            for article in parent[component == phantom].tolist() if phantom in dates else ():
                dates[article] |= dates[phantom]
    if has_dates(operations):
        for article, own in _by_article(operations, _owners(plant, operations, "article_number")).items():
            dates[article] |= own
    return dates


def _owners(plant: Plant, rows: pd.DataFrame, column: str) -> Ints:
    """By row: its article, or its order's."""
    of_order = np.append(plant.orders.article, NONE)[positions(rows["order_number"], plant.orders.number)]
    return np.where(rows["order_number"].notna(), of_order, positions(rows[column], plant.articles))


def _by_article(rows: pd.DataFrame, owner: Ints) -> dict[int, set[int]]:
    is_dated = (rows["valid_from"].notna() | rows["valid_to"].notna()).to_numpy()
    dated, dates = rows[is_dated], defaultdict[int, set[int]](set)
    edges = seconds(dated["valid_from"]), seconds(end_of_bare_day(dated["valid_to"]))
    for article, *own in zip(owner[is_dated].tolist(), *edges, strict=True):
        dates[article].update(own)
    return dates
