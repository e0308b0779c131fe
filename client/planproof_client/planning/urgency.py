"""A sales order's priority reaches the orders that serve it, and their components."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planproof_client.planning.order_changes import Lots
from planproof_client.plant import Plant
from planproof_client.plant.clock import Ints


def with_sales_priorities(plant: Plant, deliveries: pd.DataFrame, lots: Lots, served: Ints) -> Plant:
    """`served` is, for each of the lots' pegs, its delivery if it has one.

    An open order that names a sales order serves it, whatever the pegging says. Its own priority stays if
    that is higher.
    """
    if not deliveries["urgency"].any():
        return plant
    is_direct = (served >= 0) & (served < len(deliveries))
    direct = np.full(len(lots), -np.inf)
    np.maximum.at(direct, lots.supplier[is_direct], deliveries["urgency"].to_numpy()[served[is_direct]])
    size = len(plant.orders)
    direct[:size] = np.fmax(direct[:size], _of_named_sales(plant, deliveries))
    reached = lots.handed_down(direct)
    own = np.append(plant.orders.priority, np.zeros(len(lots) - size))
    added = np.where((own == 0) | (reached > np.maximum(own, 0)), reached - own, 0)
    return replace(plant, added_priority=pd.Series(added, lots.number))


def _of_named_sales(plant: Plant, deliveries: pd.DataFrame) -> "pd.Series[float]":
    """By open order: that of the lines for its article, or else the highest of the sales order."""
    key = ["sales_order", "article_number"]
    orders = plant.tables["orders"].set_index("order_number").reindex(plant.orders.number)[key]
    of_line, of_all = (
        orders.merge(deliveries.groupby(by, as_index=False)[["urgency"]].max(), "left", by)["urgency"]
        for by in (key, key[:1])
    )
    return of_line.fillna(of_all)
