"""Where articles come from, other than orders: the opening stock and the receipts (rule 9)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Clock, Flags, Floats, Ints
from planproof_client.plant.draws import keys_of, uniform
from planproof_client.plant.lookup import positions
from planproof_schema.columns import Tables


@dataclass(frozen=True)
class Receipts:
    """Sorted by time."""

    time: Ints
    article: Ints
    quantity: Floats


def build_receipts(rows: pd.DataFrame, articles: "pd.Index[str]", clock: Clock) -> Receipts:
    rows = rows.sort_values(["date", "article_number", "quantity"])
    time = np.maximum(clock.ticks(rows["date"]), 0)
    return Receipts(time, positions(rows["article_number"], articles), rows["quantity"].to_numpy())


def actual_stock(tables: Tables, articles: "pd.Index[str]") -> Floats:
    return tables["stock"].set_index("article_number")["quantity"].reindex(articles, fill_value=0).to_numpy()


def random_stock(tables: Tables, articles: "pd.Index[str]", seed: int) -> Floats:
    """Uniform from 0 to twice the usual level: the actual stock, or else safety stock and half a lot."""
    actual, policy = (
        actual_stock(tables, articles),
        tables["articles"][["safety_stock", "lot_minimum"]].fillna(0),
    )
    usual = np.where(actual > 0, actual, policy["safety_stock"] + np.ceil(policy["lot_minimum"] / 2))
    drawn = 2 * usual * uniform(keys_of(articles), f"{seed} stock")
    return np.where(usual % 1 == 0, drawn.round(), drawn.round(3))


def without_supply_data(tables: Tables, articles: "pd.Index[str]") -> Flags:
    """The articles with no route, lead time, order or receipt."""
    routed = tables["operations"].loc[tables["operations"]["order_number"].isna(), "article_number"]
    supplied = pd.concat([routed, tables["orders"]["article_number"], tables["receipts"]["article_number"]])
    available = (tables["articles"]["lead_time_days"].fillna(0) == 0).to_numpy(copy=True)
    available[positions(supplied, articles)] = False
    return available
