"""The results by article: levels, the register, and shortages."""

import numpy as np
import pandas as pd

from planproof_client.analysis.totals import by_number, minutes
from planproof_client.plant.amounts import ITEM, as_quantities
from planproof_client.plant.clock import NEVER
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace, Wait


def stock_results(trace: Trace) -> pd.DataFrame:
    plant, register = trace.plant, trace.stock
    levels = pd.Series(as_quantities(register.level)).groupby(register.article)
    opening = pd.Series(plant.opening_stock)
    return pd.DataFrame(
        {
            "article_number": plant.articles,
            "opening": opening,
            "minimum": np.fmin(opening, levels.min().reindex(opening.index)),
            "closing": levels.last().reindex(opening.index).fillna(opening),
        }
    )


def stock_register(trace: Trace) -> pd.DataFrame:
    plant, register = trace.plant, trace.stock
    deliveries = plant.delivery_rows["delivery_number"]
    is_kind = [register.party == NONE, register.party >= len(plant.orders), register.change < 0]
    return pd.DataFrame(
        {
            "entry": np.arange(len(register.time)) + 1,
            "time": plant.clock.wall(register.time),
            "article_number": plant.articles[register.article],
            "kind": by_number(
                pd.Index(["received", "delivered", "used", "made"]), np.select(is_kind, [0, 1, 2], 3)
            ),
            "reference": by_number(plant.orders.number.append(pd.Index(deliveries)), register.party),
            "quantity": as_quantities(register.change),
            "level": as_quantities(register.level),
        }
    )


def shortages(trace: Trace, stock: pd.DataFrame) -> pd.DataFrame:
    """The articles that made most miss their dates come first."""
    plant, register = trace.plant, trace.stock
    overdrawn = (register.level < 0) & plant.is_always_available[register.article]
    if not (trace.waits or overdrawn.any()):
        return pd.DataFrame()
    waits = pd.DataFrame(trace.waits, columns=Wait._fields).astype(
        dict.fromkeys(Wait._fields, "int64") | {"amount": "float64"}
    )
    done, due = trace.done, plant.due
    rows = (
        waits.assign(
            missed=((done > due) | (done == NEVER))[waits["party"]],
            ticks=(waits["until"].clip(upper=trace.end) - waits["since"]).clip(lower=0).astype(float),
            unmet=waits["amount"].where(waits["until"] == NEVER, 0) / ITEM,
        )
        .groupby("article")
        .agg(
            since=("since", "min"),
            held_up=("party", "size"),
            missed=("missed", "sum"),
            ticks=("ticks", "sum"),
            unmet=("unmet", "sum"),
        )
    )
    bought = pd.Series(register.time[overdrawn]).groupby(register.article[overdrawn]).min().to_frame("since")
    rows = pd.concat([rows, bought.assign(held_up=0, missed=0, ticks=0.0, unmet=0.0)])
    levels = stock.iloc[rows.index].set_axis(rows.index)
    rows = rows.assign(
        article_number=levels["article_number"],
        first_short=plant.clock.wall(rows["since"].to_numpy()),
        wait_minutes=minutes(rows["ticks"].to_numpy()),
        never_covered=(rows["unmet"] - levels["closing"]).where(rows["unmet"] > 0, 0).round(5),
        purchase_need=(0 - levels["minimum"]).where(rows["held_up"] == 0, 0),
    )
    return rows.sort_values(["missed", "wait_minutes", "purchase_need"], ascending=False, kind="stable")
