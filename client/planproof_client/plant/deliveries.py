"""The deliveries that sales orders and a master plan ask for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Clock, Floats, Ints
from planproof_client.plant.lookup import positions
from planproof_schema.columns import Column, Kind, Table
from planproof_schema.tables.results import DELIVERIES

_AS_IN_RESULTS = (
    *("delivery_number", "stable_key", "sales_order", "line", "customer", "family"),
    *("article_number", "quantity", "due_date", "priority", "value"),
)
DELIVERY_ROWS = Table(
    "deliveries",
    "What the break-down knows of each.",
    (
        *(DELIVERIES[name] for name in _AS_IN_RESULTS),
        Column("urgency", Kind.NUMBER, "Its priority, turned so that higher goes first.", default=0),
    ),
)


@dataclass(frozen=True)
class Deliveries:
    """In the order of the rows that they were built from."""

    article: Ints
    quantity: Floats
    opens: Ints
    """From the start of its due day, a delivery leaves as soon as the stock is there."""
    due: Ints
    priority: Floats
    """Higher goes first."""

    def __len__(self) -> int:
        return len(self.article)


def build_deliveries(rows: pd.DataFrame, articles: "pd.Index[str]", clock: Clock) -> Deliveries:
    return Deliveries(
        article=positions(rows["article_number"], articles),
        quantity=rows["quantity"].to_numpy(),
        opens=np.maximum(clock.ticks(rows["due_date"].dt.normalize()), 0),
        due=clock.deadlines(rows["due_date"]),
        priority=rows["urgency"].to_numpy(),
    )
