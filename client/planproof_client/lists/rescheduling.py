"""The purchases that come too late, and the open ones that come long before they are needed."""

import numpy as np
import pandas as pd

from planproof_client.lists.advice import CRUMB, Advice, needs_by_date
from planproof_client.lists.takings import Takings, downstream
from planproof_client.planning import Plan
from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER, Ints, Moments
from planproof_client.plant.lookup import NONE, positions
from planproof_client.shop import Trace

_WORTH_A_CALL = pd.Timedelta(days=7)
"""A receipt that is early by less is left alone."""


def _receipts(plant: Plant) -> pd.DataFrame:
    """In the sequence of `Plant.receipts`. One that is overdue comes at the plan's start."""
    rows = plant.tables["receipts"].reset_index(drop=True)
    rows = rows.assign(is_open=np.arange(len(rows)) < len(rows) - plant.purchases)
    rows = rows.sort_values(["date", "article_number", "quantity", "purchase_order", "supplier"])
    return rows.assign(arrival_date=plant.clock.wall(plant.receipts.time)).reset_index(drop=True)


def _to_chase(receipts: pd.DataFrame) -> Ints:
    """By receipt: itself. For a purchase that is not yet placed, the article's next one that is, if any."""
    own = pd.Series(np.arange(len(receipts)))
    placed = own.where(receipts["is_open"]).groupby(receipts["article_number"]).bfill()
    return placed.fillna(own).to_numpy(np.int64)


def to_expedite(plan: Plan, trace: Trace, takings: Takings) -> Advice:
    """A late commitment counts against a receipt for which it, or an order that it waited for, has waited.

    That receipt alone must be enough to make it late. And the wait must be half its lateness or more,
    unless the receipt comes only after the commitment's date.
    """
    plant, register = plan.plant, trace.stock
    came, took = register.time[takings.supply], register.time[takings.take]
    supplier, party = register.party[takings.supply], register.party[takings.take]
    is_awaited = (takings.wanted < came) & (came <= took)
    receipts = _receipts(plant)
    receipt = np.append(_to_chase(receipts), NONE)[np.cumsum(register.party == NONE) - 1][takings.supply]
    at = np.flatnonzero(is_awaited & (supplier == NONE))

    links = supplier[is_awaited], party[is_awaited]
    pair, missed = downstream(np.arange(len(at)), party[at], links, len(plant.due))
    at, lateness = at[pair], (trace.done - plant.due)[missed]
    counts = plan.is_commitment[missed] & (trace.done[missed] < NEVER) & (took[at] - came[at] < lateness)
    counts &= (2 * (took - takings.wanted)[at] >= lateness) | (came[at] > plant.due[missed])
    at, missed = at[counts], missed[counts]

    listed, row = np.unique(receipt[at], return_inverse=True)
    wanted = np.full(len(listed), NEVER)
    np.minimum.at(wanted, row, takings.wanted[at])
    needed = plant.clock.wall(wanted)
    rows = receipts.iloc[listed].assign(needed_date=needed, by_date=_days(needed))
    row, missed = np.unique([row, missed], axis=1)
    return Advice(rows, row, missed)


def to_postpone(plant: Plant) -> Advice:
    """Until the first order starts that the stock and the earlier receipts cannot serve.

    No order takes anything before its start, so the schedule stays as it is, and so does the safety stock.
    """
    if plant.settings.materials != "wait" or (plant.tables["structures"].empty and not len(plant.deliveries)):
        return Advice()
    rows = _receipts(plant).query("is_open")
    if rows.empty:
        return Advice()
    article = positions(rows["article_number"], plant.articles)
    free = plant.opening_stock - plant.tables["articles"]["safety_stock"].fillna(0).to_numpy()
    earlier = rows.groupby("article_number")["quantity"].cumsum() - rows["quantity"]
    rows = rows.assign(article=article, total=free[article] + earlier)
    needs = needs_by_date(plant)[["article", "total", "time"]].astype({"time": "Int64"})
    rows = pd.merge_asof(
        rows[(rows["total"] > -CRUMB) & (rows["quantity"] > 0)].sort_values("total", kind="stable"),
        needs.assign(total=needs["total"] - 1e-9).sort_values("total", kind="stable"),
        on="total",
        by="article",
        direction="forward",
    )
    needed = plant.clock.wall(rows["time"].to_numpy(np.int64, na_value=NEVER))
    rows = rows.assign(needed_date=needed, by_date=_days(needed))
    return Advice(rows[~(rows["by_date"] - rows["arrival_date"].dt.normalize() < _WORTH_A_CALL)])


def _days(moments: Moments) -> Moments:
    return moments.astype("datetime64[D]").astype("datetime64[us]")
