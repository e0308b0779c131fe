"""Checks of the routes, and of everything that names an operation."""

import pandas as pd

from planproof_schema.checks.route_versions import check_route_versions
from planproof_schema.columns import Table, Tables, is_blank
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import ALTERNATIVES, OPERATIONS, ORDERS, RESOURCES, STRUCTURES

_NOT_IN_ROUTE = "is not an operation of that route; correct it or add it to the operations"


def check_routes(tables: Tables, findings: Findings) -> None:
    operations, orders, resources = tables["operations"], tables["orders"], tables["resources"]
    for table in (OPERATIONS, ALTERNATIVES):
        if len(rows := tables[table.name]):
            ownerless = rows[rows["article_number"].isna() & rows["order_number"].isna()]
            findings.refuse(
                table, ownerless, "article_number", "is blank and so is the order number; fill in one"
            )
    check_route_versions(operations, findings)
    own_operator = operations[operations["operator"] == operations["resource_number"]]
    findings.refuse(OPERATIONS, own_operator, "operator", "is the operation's own resource; leave it blank")
    overdone = orders[orders["done_quantity"] > orders["quantity"]]
    findings.refuse(
        ORDERS, overdone, "done_quantity", "is more than the order's quantity; correct one of them"
    )
    unrepaired = resources[(resources["mtbf_hours"] > 0) & resources["mttr_hours"].isna()]
    findings.refuse(RESOURCES, unrepaired, "mttr_hours", "is blank although the resource fails; fill it in")
    if not findings.unreadable & {"operations", "orders"} and not findings.refused_rows(
        OPERATIONS, "operation_number"
    ):
        _check_operation_numbers(tables, findings)


def _check_operation_numbers(tables: Tables, findings: Findings) -> None:
    operations, orders, structures = tables["operations"], tables["orders"], tables["structures"]
    if all(
        is_blank(rows[column])
        for rows, column in (
            (orders, "current_operation"),
            (operations, "rework_from"),
            (structures, "operation_number"),
            (tables["alternatives"], "operation_number"),
        )
    ):
        return
    article_of = orders.drop_duplicates("order_number").set_index("order_number")["article_number"]
    has_own_route = operations["order_number"].dropna().unique()

    def route(order: "pd.Series[str]", article: "pd.Series[str]") -> "pd.Series[str]":
        article = order.map(article_of).astype("str").fillna(article)
        return ("order " + order).where(order.isin(has_own_route), "article " + article)

    routes = route(operations["order_number"], operations["article_number"])
    # What is said of an article's operation also holds in its orders' own routes.
    by_article = "article " + operations["order_number"].map(article_of).astype("str")
    numbers = operations["operation_number"]
    in_routes = pd.MultiIndex.from_arrays([routes, numbers])
    in_articles = in_routes.append(pd.MultiIndex.from_arrays([by_article, numbers]))

    def refuse(table: Table, column: str, wanted: "pd.Series[str]", known: pd.Index) -> None:
        rows = tables[table.name]
        is_missing = ~pd.MultiIndex.from_arrays([wanted, rows[column]]).isin(known) & rows[column].notna()
        findings.refuse(table, rows[is_missing & wanted.isin(routes.unique())], column, _NOT_IN_ROUTE)

    refuse(ORDERS, "current_operation", route(orders["order_number"], orders["article_number"]), in_routes)
    refuse(
        STRUCTURES,
        "operation_number",
        route(structures["order_number"], structures["parent_article"]),
        in_articles,
    )
    refuse(OPERATIONS, "rework_from", routes, in_routes)
    others = tables["alternatives"]
    refuse(
        ALTERNATIVES, "operation_number", route(others["order_number"], others["article_number"]), in_articles
    )
