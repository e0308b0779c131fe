"""How good a run is. Commitments keep their sequence in all trials, so they are compared by position."""

from dataclasses import dataclass

import numpy as np

from planproof_client.experiments.search.wishes import Wishes
from planproof_client.planning import Plan
from planproof_client.plant.clock import DAY, MINUTE, NEVER, Floats, Ints
from planproof_schema.errors import InputError

_AS_LATE_AS_UNFINISHED = 365 * DAY


@dataclass(frozen=True)
class Goal:
    weights: Floats
    """By commitment."""
    counts_lateness: bool
    weighed_by: str | None = None

    @classmethod
    def of(cls, plan: Plan, wishes: Wishes) -> "Goal":
        if wishes.objective != "weighted":
            return cls(np.ones(plan.is_commitment.sum()), wishes.objective == "lateness")
        plant = plan.plant
        priority = np.append(plant.orders.priority, plant.deliveries.priority)[plan.is_commitment]
        if wishes.weigh_by == "priority" or (wishes.weigh_by is None and len(set(priority)) > 1):
            return cls(1 + priority - priority.min(initial=0), False, "priority")
        return cls(_values(plan), False, "value")

    def loss(self, lateness: Ints) -> float:
        if self.counts_lateness:
            return total_minutes(np.where(lateness == NEVER, _AS_LATE_AS_UNFINISHED, lateness))
        return round(float(self.weights[lateness > 0].sum()), 6)


def total_minutes(lateness: Ints) -> float:
    return sum(lateness[lateness < NEVER].tolist()) / MINUTE


def _values(plan: Plan) -> Floats:
    """A sales line's own, or else quantity times standard cost. One with neither counts as the median."""
    plant = plan.plant
    article, quantity = (
        np.append(getattr(plant.orders, name), getattr(plant.deliveries, name))
        for name in ("article", "quantity")
    )
    at_cost = quantity * plant.tables["articles"]["standard_cost"].to_numpy()[article]
    sold = plant.delivery_rows["value"].where(plant.delivery_rows["sales_order"].notna())
    own = np.append(np.full(len(plant.orders), np.nan), sold)
    values = np.where(np.isnan(own), at_cost, own)[plan.is_commitment]
    if len(values) and not (values > 0).any():
        raise InputError(
            "there is nothing to weigh the dates by; give the articles a standard_cost or the orders "
            "priorities or the sales orders values, or choose the objective `missed`"
        )
    return np.where(values > 0, values, np.median(values[values > 0])) if len(values) else values
