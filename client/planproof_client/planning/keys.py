"""Keys that stay the same from run to run, while the numbers of deliveries and planned orders shift."""

import numpy as np
import pandas as pd


def delivery_keys(rows: pd.DataFrame) -> "pd.Series[str]":
    """`SO-1/10` for a line that is sold, and `FAMILY/ARTICLE@2027-03-08` for one of the master plan.

    A line keeps its key when its date moves, unless only the date tells it from another.
    """
    day = _day(rows["due_date"])
    sold = rows["sales_order"] + "/" + rows["line"].fillna(rows["article_number"])
    sold = sold.mask(sold.duplicated(keep=False), sold + day)
    return _told_apart(sold.fillna((rows["family"] + "/").fillna("") + rows["article_number"] + day))


def proposal_keys(article: "pd.Series[str]", needed: "pd.Series[pd.Timestamp]") -> "pd.Series[str]":
    """`ARTICLE@2027-03-08`, by the day of need."""
    return _told_apart(article + _day(needed))


def _day(moments: "pd.Series[pd.Timestamp]") -> "pd.Series[str]":
    days, place = np.unique(moments.to_numpy("datetime64[D]"), return_inverse=True)
    return pd.Series(pd.array([f"@{day}" for day in days], dtype="str").take(place), moments.index)


def _told_apart(keys: "pd.Series[str]") -> "pd.Series[str]":
    """The second of several alike gets `#2`."""
    turn = keys.groupby(keys).cumcount()
    if not turn.any():
        return keys
    return keys.mask(turn > 0, keys + "#" + (turn + 1).astype("str"))
