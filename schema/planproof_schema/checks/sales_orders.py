"""Checks that the lines of a sales order can be told apart."""

from typing import Any

import pandas as pd

from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import SALES_ORDERS
from planproof_schema.wording import count_of, first_few

_LINE = ["sales_order", "line"]


def check_sales_orders(tables: Tables, findings: Findings) -> None:
    """The table has no key: a line may be delivered on several dates, and need not have a name."""
    rows = tables["sales_orders"]
    if rows.empty:
        return
    _check_lines(rows.dropna(subset=[*_LINE, "article_number", "due_date"]), findings)
    customers = rows[["sales_order", "customer"]].dropna().drop_duplicates()
    if shared := sorted(set(customers.loc[customers["sales_order"].duplicated(), "sales_order"])):
        findings.warn(
            f"{count_of(len(shared), 'sales order')} with more than one customer: {first_few(shared)}; "
            "if they are different orders, give each a number of its own",
            findings.place_of(SALES_ORDERS),
        )


def _check_lines(rows: pd.DataFrame, findings: Findings) -> None:
    rows = rows[rows.duplicated(_LINE, keep=False)]
    if rows.empty:
        return
    article = rows.groupby(_LINE)["article_number"].transform("first")

    def two_articles(label: Any) -> str:
        return (
            f"is for {article[label]} too in sales order {rows.at[label, 'sales_order']!s}; "
            "give each article a line of its own, or leave the line blank"
        )

    def twice(label: Any) -> str:
        return (
            f"appears more than once with this date in sales order {rows.at[label, 'sales_order']!s}; "
            "add up the quantities in one row, or remove the copy"
        )

    findings.refuse(SALES_ORDERS, rows[rows["article_number"] != article], "line", two_articles)
    findings.refuse(SALES_ORDERS, rows[rows.duplicated([*_LINE, "due_date"])], "line", twice)
