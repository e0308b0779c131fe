"""What the missed dates mean for customers. The figures are those of the list of whom to call."""

import pandas as pd

from planproof_client.analysis import Result
from planproof_schema.wording import count_of, money


def sold_or_forecast(deliveries: pd.DataFrame) -> list[str]:
    """Only a plant with both kinds has anything to tell apart."""
    is_sold, is_missed = deliveries["sales_order"].notna(), deliveries["status"] != "on_time"
    if is_sold.all() or not is_sold.any() or not is_missed.any():
        return []
    sold, forecast = (int((is_missed & each).sum()) for each in (is_sold, ~is_sold))
    if not sold:
        lines = "the one sold line is" if is_sold.sum() == 1 else f"all {is_sold.sum():,} sold lines are"
        return [f"Only the master plan's forecast is hit: {lines} on time."]
    if not forecast:
        return ["Only sold lines are hit: the master plan's forecast is on time."]
    return [
        f"Of the {sold + forecast:,}, {count_of(sold, 'is a sold line', 'are sold lines')}, "
        f"and {count_of(forecast, 'is', 'are')} the master plan's forecast."
    ]


def stakes_in_words(result: Result) -> list[str]:
    rows = result.customers[result.customers["status"] != "on_time"]
    if rows.empty:
        return []
    orders = int(rows["order_number"].count())
    counts = {"sold line": len(rows) - orders, "open order": orders}
    sentence = "At stake: " + " and ".join(count_of(count, noun) for noun, count in counts.items() if count)
    if len(names := rows["customer"].dropna().unique()):
        whom = names[0] if len(names) == 1 else f"{len(names):,} customers"
        sentence += f" for {whom}" + " and others with no name" * rows["customer"].hasnans
    if (is_priced := rows["value"] > 0).any():
        value = money(rows["value"].sum(), result.summary.get("currency"))
        sentence += f", worth {'at least ' * (not is_priced.all())}{value}"
    if unlucky := len(rows) - _missed_in_the_simulation(result, rows):
        sentence += f". That counts {count_of(unlucky, 'that is', 'that are')} late only by the likely date"
    return [f"{sentence}."]


def _missed_in_the_simulation(result: Result, calls: pd.DataFrame) -> int:
    is_order = calls["order_number"].notna()
    return sum(
        int(keys.isin(rows.loc[rows["status"] != "on_time", name]).sum())
        for keys, rows, name in (
            (calls.loc[is_order, "order_number"], result.orders, "order_number"),
            (calls.loc[~is_order, "stable_key"], result.deliveries, "stable_key"),
        )
    )
