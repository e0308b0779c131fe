"""The open receipts that come long before they are needed."""

import numpy as np
import pandas as pd

from planproof_client.lists.advice import Advice, days_of
from planproof_client.plant import Plant
from planproof_client.plant.amounts import CRUMB
from planproof_client.plant.clock import NEVER
from planproof_client.plant.lookup import positions

_WORTH_A_CALL = pd.Timedelta(days=7)
"""A receipt that is early by less is left alone."""


def to_postpone(plant: Plant, needs: pd.DataFrame, receipts: pd.DataFrame) -> Advice:
    """Until the first order starts that the stock and the earlier receipts cannot serve.

    No order takes anything before its start, so the schedule stays as it is, and so does the safety stock.
    """
    if plant.settings.materials != "wait" or (plant.tables["structures"].empty and not len(plant.deliveries)):
        return Advice()
    rows = receipts.query("is_open")
    if rows.empty:
        return Advice()
    article = positions(rows["article_number"], plant.articles)
    free = plant.opening_stock - plant.tables["articles"]["safety_stock"].fillna(0).to_numpy()
    earlier = rows.groupby("article_number")["quantity"].cumsum() - rows["quantity"]
    rows = rows.assign(article=article, total=free[article] + earlier)
    needs = needs[["article", "total", "time"]].astype({"time": "Int64"})
    rows = pd.merge_asof(
        rows[(rows["total"] > -CRUMB) & (rows["quantity"] > 0)].sort_values("total", kind="stable"),
        needs.assign(total=needs["total"] - 1e-9).sort_values("total", kind="stable"),
        on="total",
        by="article",
        direction="forward",
    )
    needed = plant.clock.wall(rows["time"].to_numpy(np.int64, na_value=NEVER))
    rows = rows.assign(needed_date=needed, by_date=days_of(needed))
    comes = np.maximum(rows["arrival_date"].to_numpy(), plant.clock.start)
    return Advice(rows[~(rows["by_date"] - days_of(comes) < _WORTH_A_CALL)])
