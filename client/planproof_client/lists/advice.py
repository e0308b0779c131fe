"""What the parts of the list of purchases share."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from planproof_client.plant import Plant
from planproof_client.plant.clock import Ints, Moments


def _nobody() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True)
class Advice:
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)
    row: Ints = field(default_factory=_nobody)
    commitment: Ints = field(default_factory=_nobody)
    """With `row`: the pairs of a row's position and a party that is missed without it."""


def needs_by_date(plant: Plant) -> pd.DataFrame:
    """article, party, time, and the article's `total` up to and with each. Nothing is taken any sooner."""
    needs, deliveries, size = plant.needs, plant.deliveries, len(plant.orders)
    rows = pd.DataFrame(
        {
            "article": np.append(needs.article, deliveries.article),
            "party": np.append(needs.order, size + np.arange(len(deliveries))),
            "time": np.append(plant.orders.released[needs.order], deliveries.opens),
            "quantity": np.append(needs.items(plant.workload.flow) * needs.usage, deliveries.quantity),
        }
    )
    is_taken = (rows["party"] >= size) | (plant.settings.materials == "wait")
    rows = rows[is_taken & (rows["quantity"] > 0)].sort_values(["time", "party"], kind="stable")
    return rows.assign(total=rows.groupby("article")["quantity"].cumsum())


def receipts_in_turn(plant: Plant) -> pd.DataFrame:
    """In the sequence of `Plant.receipts`. One that is not open is a purchase of the break-down."""
    rows = plant.tables["receipts"].reset_index(drop=True)
    rows = rows.assign(is_open=np.arange(len(rows)) < len(rows) - plant.purchases)
    rows = rows.sort_values(["date", "article_number", "quantity", "purchase_order", "supplier"])
    return rows.rename(columns={"date": "arrival_date"}).reset_index(drop=True)


def days_of(moments: Moments | np.datetime64) -> Moments:
    return np.asarray(moments).astype("datetime64[D]").astype("datetime64[us]")
