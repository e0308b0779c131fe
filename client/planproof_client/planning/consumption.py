"""Sales orders consume the master plan of their period, so that what is sold is not planned twice."""

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Floats, Ints
from planproof_schema.tables.plant import NO_DATE


def periods(plan: pd.DataFrame) -> pd.DataFrame:
    """`first_day` and `last_day`, by row of the master plan.

    A row with no `period_start` reaches back to the row before it. The first one reaches back as far as
    the next lies ahead, and a lone one without limit.
    """
    days = pd.DataFrame({"name": plan["article_number"], "day": plan["due_date"].dt.normalize()})
    distinct = days.drop_duplicates().sort_values("day")
    before, after = (distinct.groupby("name")["day"].shift(step) for step in (1, -1))
    before = before.fillna(distinct["day"] - (after - distinct["day"]))
    distinct["first_day"] = (before + pd.Timedelta(days=1)).fillna(pd.Timestamp(NO_DATE))
    implied = days.merge(distinct, "left")["first_day"].set_axis(plan.index)
    first_day = plan["period_start"].dt.normalize().fillna(implied)
    return pd.DataFrame({"first_day": first_day, "last_day": days["day"]})


def unsold(forecast: pd.DataFrame, sales: pd.DataFrame, mix: pd.DataFrame) -> Floats:
    """What is left of each part of the forecast.

    A sale takes its own article first. Only once all have done so do they take the family's other variants.
    """
    if sales.empty or forecast.empty:
        return forecast["quantity"].to_numpy()
    left = _Forecast(forecast)
    days = pd.Series(_days(sales["due_date"]), sales.index)
    sold = sales["quantity"].sort_values().groupby([days, sales["article_number"]]).sum()
    of_article, of_family = (
        {key: np.asarray(at) for key, at in forecast.groupby(name).indices.items()}
        for name in ("article_number", "family")
    )
    beyond = [
        (article, day, left.take(of_article[article], day, quantity) if article in of_article else quantity)
        for (day, article), quantity in zip(sold.index, sold.tolist(), strict=True)
    ]
    families = mix[mix["family"].isin(of_family)].groupby("article_number")["family"].unique().to_dict()
    for article, day, quantity in beyond:
        if quantity > 0 and article in families:
            left.take(np.sort(np.concatenate([of_family[each] for each in families[article]])), day, quantity)
    return left.quantity


class _Forecast:
    def __init__(self, rows: pd.DataFrame) -> None:
        self.quantity: Floats = rows["quantity"].to_numpy(np.float64, copy=True)
        self._due, self._first, self._last = (
            _days(rows[name]) for name in ("due_date", "first_day", "last_day")
        )

    def take(self, parts: Ints, day: int, quantity: float) -> float:
        """From those whose period holds the day: back from it, and then forwards. Returns the rest."""
        parts = parts[(self._first[parts] <= day) & (day <= self._last[parts]) & (self.quantity[parts] > 0)]
        ahead = self._due[parts] - day
        parts = parts[np.lexsort((np.abs(ahead), ahead > 0))]
        there = self.quantity[parts]
        self.quantity[parts] = np.minimum((np.cumsum(there) - quantity).round(9).clip(0), there)
        return max(round(quantity - float(there.sum()), 9), 0)


def _days(moments: "pd.Series[pd.Timestamp]") -> Ints:
    return moments.to_numpy("datetime64[D]").view(np.int64)
