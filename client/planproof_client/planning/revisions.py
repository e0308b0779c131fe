"""Between which engineering changes a start lies. Across one, an order would need other components."""

from collections import defaultdict

import numpy as np

from planproof_client.planning.recipes import seconds
from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER, Ints, end_of_bare_day
from planproof_client.plant.levels import phantom_lists
from planproof_client.plant.lookup import positions


def same_revision(plant: Plant, article: Ints, start: Ints) -> tuple[Ints, Ints]:
    """For each article and start: the first and the last second with the same structure."""
    first, last = np.full(len(article), -NEVER), np.full(len(article), NEVER)
    for changed, dates in _dates_of_changes(plant).items():
        at, edges = np.flatnonzero(article == changed), np.array(sorted({-NEVER, *dates, NEVER}))
        following = edges.searchsorted(start[at], side="right")
        first[at], last[at] = edges[following - 1], edges[following] - 1
    return first, last


def _dates_of_changes(plant: Plant) -> dict[int, set[int]]:
    """By article. Those of a phantom count for whatever contains it."""
    rows = plant.tables["structures"].reset_index(drop=True)
    dates: dict[int, set[int]] = defaultdict(set)
    dated = rows[rows["valid_from"].notna() | rows["valid_to"].notna()]
    if dated.empty:
        return {}
    of_order = np.append(plant.orders.article, -1)[positions(rows["order_number"], plant.orders.number)]
    parent = np.where(
        rows["order_number"].notna(), of_order, positions(rows["parent_article"], plant.articles)
    )
    edges = seconds(dated["valid_from"]), seconds(end_of_bare_day(dated["valid_to"]))
    for article, *own in zip(parent[dated.index].tolist(), *edges, strict=True):
        dates[article].update(own)
    component = positions(rows["component_article"], plant.articles)
    for phantom in reversed(phantom_lists(rows, plant.is_phantom, plant.articles, plant.clock)):
        for article in parent[component == phantom].tolist() if phantom in dates else ():
            dates[article] |= dates[phantom]
    return dates
