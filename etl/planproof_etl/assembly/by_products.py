"""An order's own list replaces its article's, but an ERP system may keep by-products only in the bill."""

import pandas as pd

from planproof_etl.assembly.registers import unnumbered
from planproof_etl.reading.part import TablePart


def with_by_products(structures: pd.DataFrame, parts: list[TablePart], orders: pd.DataFrame) -> pd.DataFrame:
    """Unless the export lists the orders' own by-products, each gets those of its article."""
    own = [part for part in parts if "order_number" in part.rows]
    lacking = [part.rows["order_number"] for part in own if part.rule.lacks_by_products]
    if not lacking or "parent_article" not in structures or any(part.rule.by_products for part in own):
        return structures
    is_general = structures["order_number"].isna() & structures["parent_article"].notna()
    general = structures[is_general & (structures["quantity"] < 0)].drop(columns="order_number")
    takers = orders[orders["order_number"].isin(pd.concat(lacking).dropna())].drop_duplicates("order_number")
    owners = takers[["order_number", "article_number"]].rename(columns={"article_number": "parent_article"})
    added = general.dropna(subset="component_article").merge(owners).drop(columns="parent_article")
    return pd.concat([structures, unnumbered(added)]) if len(added) else structures
