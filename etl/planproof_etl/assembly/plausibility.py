"""Warnings about a plant that passes its checks, but is probably not what the export meant."""

import pandas as pd

from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import STANDARD_VALUES, TIMES, has_deliveries
from planproof_schema.wording import count_of, first_few


def warn_if_implausible(tables: Tables, findings: Findings) -> None:
    orders, operations = tables["orders"], tables["operations"]
    routed = pd.Series(operations.loc[operations["order_number"].isna(), "article_number"].dropna().unique())
    wanted = pd.concat([orders["article_number"], tables["sales_orders"]["article_number"]])
    ordered = pd.Series(wanted.dropna().unique(), dtype="str")
    unrouted = ordered[~ordered.isin(routed)]
    if len(routed) and len(near := unrouted[_loosely(unrouted).isin(_loosely(routed))]):
        findings.warn(
            f"{count_of(len(near), 'article')} with no route would have one but for letter case or leading "
            f"zeros, which count in a key: {first_few(near)}"
        )
    if (
        len(operations)
        and tables["history"].empty  # Else the times may be learned.
        and operations[STANDARD_VALUES].isna().all(axis=None)
        and all(tables[name][TIMES].isna().all(axis=None) for name in ("operations", "resources"))
    ):
        findings.warn("no operation or resource has any time, so all work takes none; check the time columns")
    components = tables["structures"].loc[tables["structures"]["quantity"] >= 0, "component_article"]
    is_ignored = tables["settings"]["value"].str.casefold().eq("ignore").any()
    if (
        tables["stock"].empty
        and not has_deliveries(tables)
        and not is_ignored
        and components.isin(routed).any()
    ):
        findings.warn(
            "there is no stock table, so every component that has a route starts at 0; "
            "export the stock, or set materials to ignore"
        )


def _loosely(keys: "pd.Series[str]") -> "pd.Series[str]":
    return keys.astype("str").str.lower().str.lstrip("0")
