"""Work in progress over time."""

import numpy as np
import pandas as pd

from planproof_client.analysis.totals import area_since
from planproof_client.plant.clock import DAY, HOUR, MINUTE, Floats
from planproof_client.shop import Trace

_PERIODS = (MINUTE, 10 * MINUTE, HOUR, 4 * HOUR, DAY, 7 * DAY, 28 * DAY, 364 * DAY)
_MOST_PERIODS = 1_200


def wip_results(trace: Trace) -> pd.DataFrame:
    plant, orders = trace.plant, trace.plant.orders
    period = next(length for length in _PERIODS if trace.end <= length * _MOST_PERIODS)
    edges = np.append(np.arange(0, trace.end, period), trace.end)
    left = np.minimum(trace.order_finished, trace.end)
    cost = plant.tables["articles"]["standard_cost"].fillna(0).to_numpy()[orders.article]

    def mean(weights: Floats) -> Floats:
        area = area_since(orders.released, weights, edges) - area_since(left, weights, edges)
        means: Floats = np.maximum(np.diff(area) / np.diff(edges), 0).round(3)
        return means

    return pd.DataFrame(
        {
            "period_start": plant.clock.wall(edges[:-1]),
            "orders": mean(np.ones(len(orders))),
            "items": mean(orders.quantity),
            "value": mean(orders.quantity * cost).round(2),
        }
    )
