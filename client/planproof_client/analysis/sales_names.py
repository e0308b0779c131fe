"""How sentences name what is sold."""

import pandas as pd


def line_names(rows: pd.DataFrame) -> "pd.Series[str]":
    """`SO-1/10`, or `SO-1` with no line. Blank for a row that has no sales order."""
    return rows["sales_order"] + ("/" + rows["line"]).fillna("")


def for_customer(rows: pd.DataFrame) -> "pd.Series[str]":
    """` for Firm A`, or nothing."""
    return (" for " + rows["customer"]).fillna("")
