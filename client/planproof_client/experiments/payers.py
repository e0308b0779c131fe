"""Who pays for a change: the dates that it makes late or later, with their customers."""

import pandas as pd

from planproof_client.analysis.comparison import Comparison

_SHOWN = [
    *("change", "kind", "number", "article_number", "quantity", "due", "lateness_minutes"),
    *("customer", "sales_order", "line", "lateness_minutes_before"),
]


def who_pays(comparison: Comparison) -> pd.DataFrame:
    """The newly late come first. `lateness_minutes` is blank for one that can no longer finish."""
    rows = comparison.changes.rename(columns={"lateness_minutes_after": "lateness_minutes"})
    return rows.loc[rows["change"].isin(["newly_late", "later"]), _SHOWN]


def harm_of(payers: pd.DataFrame) -> tuple[int, int]:
    """How many are newly late, and how many later."""
    late = int((payers["change"] == "newly_late").sum())
    return late, len(payers) - late
