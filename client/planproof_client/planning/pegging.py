"""Which order serves which need. A party is an open order, a delivery or a proposal, in that sequence."""

import math

import numpy as np

from planproof_client.planning.recipes import seconds
from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER
from planproof_client.plant.deliveries import Deliveries
from planproof_client.plant.lookup import NONE
from planproof_client.plant.working_days import DAY_SECONDS

Need = tuple[int, int, int]
"""When, for which party (`NONE` for safety stock), and the amount."""


class Pegging:
    def __init__(self, plant: Plant, deliveries: Deliveries) -> None:
        self.pegs: list[int] = []
        """Rows end to end: the supplying party, the article, the amount, and the party served."""
        self.delivery_of = [NONE] * len(plant.orders) + list(range(len(deliveries)))
        """By party: the first delivery that it serves."""
        self._first_day = seconds([plant.clock.start])[0] // DAY_SECONDS if plant.fixed_start else -NEVER
        self._urgency: list[float] | None = None
        """By party, if there are sales orders: the highest priority that it has or serves. −∞ is none."""
        if len(plant.tables["sales_orders"]):
            own = plant.orders.priority
            self._urgency = [*np.where(own == 0, -np.inf, own).tolist(), *deliveries.priority.tolist()]

    def new_party(self) -> int:
        self.delivery_of.append(NONE)
        if self._urgency is not None:
            self._urgency.append(-math.inf)
        return len(self.delivery_of) - 1

    def peg(self, article: int, sources: list[tuple[int, int]], needs: list[Need]) -> None:
        """First in, first out. A negative first source is the safety stock that is missing."""
        delivery_of, urgency, remaining = self.delivery_of, self._urgency, iter(sources)
        if urgency is not None:
            needs = sorted(needs, key=lambda need: _turn(need[0], urgency[need[1]], self._first_day))
        source, left = NONE, 0
        for _, party, amount in needs:
            while amount > 0:
                while left <= 0:
                    source, more = next(remaining)
                    left += more
                used = amount if amount < left else left
                amount -= used
                left -= used
                if source != NONE:
                    self.pegs += (source, article, used, party)
                    if delivery_of[source] == NONE:
                        delivery_of[source] = delivery_of[party]
                    if urgency is not None and urgency[source] < urgency[party]:
                        urgency[source] = urgency[party]


def _turn(moment: int, urgency: float, first_day: int) -> tuple[int, float, int, int]:
    """Within a day, as the stockroom serves: by priority, and a time of day before the whole day.

    All that is overdue is served on the plan's first day.
    """
    day, time = divmod(moment, DAY_SECONDS)
    return max(day, first_day), 0 if urgency == -math.inf else -urgency, day, time or DAY_SECONDS
