"""The tables of the people's sheets: with names, days, and the due day as people say it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planproof.outputs.hand_outs import hand_outs
from planproof_client.analysis import Result
from planproof_client.analysis.sales_names import line_names
from planproof_client.lists import days_late
from planproof_client.plant import Plant
from planproof_schema.tables.lists import NEWS
from planproof_schema.wording import count_of


class Listing(NamedTuple):
    title: str
    gist: str
    note: str
    rows: pd.DataFrame
    """Under the headers that are shown."""
    frozen_columns: int


def listings(result: Result, plant: Plant) -> list[Listing]:
    """A column that is blank throughout is left out."""
    currency = result.summary.get("currency")
    value, names = f"Value ({currency})" if currency else "Value", _Names(result, plant)
    columns = {
        "dispatch": (_dispatch(result.dispatch), 4),
        "customers": (_customers(result.customers, value), 1),
        "purchases": (_purchases(result.purchases, value), 2),
        "dates": (_dates(result, names), 1),
    }
    found = [
        Listing(each.title, each.gist, each.note, pd.DataFrame(columns[each.name][0]), columns[each.name][1])
        for each in hand_outs(result, plant)
    ]
    if len(missed := _missed(result, names)):
        note = (
            "Every delivery and open order that is late or never finishes in the simulation, the worst first."
        )
        found.append(Listing("Missed dates", count_of(len(missed), "date"), note, missed, 2))
    return [each._replace(rows=each.rows.dropna(axis="columns", how="all")) for each in found]


class _Names:
    def __init__(self, result: Result, plant: Plant) -> None:
        self.articles = plant.tables["articles"].set_index("article_number")["article_name"]
        self.resources = result.resources.set_index("resource_number")["resource_name"]


def _in_words(codes: "pd.Series[str]") -> "pd.Series[str]":
    return codes.str.replace("_", " ")


def _dispatch(rows: pd.DataFrame) -> dict[str, Any]:
    material = ("awaits " + rows["awaited_article"]).mask(rows["material_there"] == "yes", "there")
    return {
        "Resource": rows["resource_number"],
        "Resource name": rows["resource_name"],
        "No.": rows["position"],
        "Order": rows["order_number"],
        "Operation": rows["operation_number"],
        "Operation name": rows["operation_name"],
        "Article": rows["article_number"],
        "Article name": rows["article_name"],
        "Quantity": rows["quantity"],
        "Unit": rows["unit"],
        "Start": rows["start"],
        "End": rows["end"],
        "Order due": rows["due_date"],
        "Status": _in_words(rows["status"]),
        "Material": material.fillna("not known") if material.count() else material,
        "Comes from": rows["comes_from"],
        "Open or planned": rows["origin"] if (rows["origin"] == "planned").any() else None,
        "Customer": rows["customer"],
        "Sales order": rows["sales_order"],
        "Planner": rows["planner"],
    }


def _customers(rows: pd.DataFrame, value: str) -> dict[str, Any]:
    is_later_that_day = (rows["status"] == "late") & (rows["days_late"] == 0).fillna(False)
    return {
        "Customer": rows["customer"],
        "Sales order": rows["sales_order"],
        "Line": rows["line"],
        "Order": rows["order_number"],
        "Article": rows["article_number"],
        "Article name": rows["article_name"],
        "Quantity": rows["quantity"],
        "Unit": rows["unit"],
        "Promised": rows["promised_date"],
        "Expected": rows["expected_date"].dt.normalize().mask(is_later_that_day, rows["expected_date"]),
        "Days late": rows["days_late"],
        "Status": _in_words(rows["status"]),
        value: rows["value"],
        "What is new": rows["news"].map(NEWS).astype("str"),
        "Expected before": rows["expected_before"].dt.normalize(),
        "Planner": rows["planner"],
        "Why": rows["reason"],
    }


def _purchases(rows: pd.DataFrame, value: str) -> dict[str, Any]:
    return {
        "Article": rows["article_number"],
        "Article name": rows["article_name"],
        "Action": rows["action"],
        "By": rows["by_date"],
        "Remark": pd.Series("not needed in this plan", rows.index, "str").where(rows["by_date"].isna()),
        "Quantity": rows["quantity"],
        "Unit": rows["unit"],
        "Purchase order": rows["purchase_order"],
        "Supplier": rows["supplier"],
        "Comes on": rows["arrival_date"].dt.normalize(),
        "Needed on": rows["needed_date"].dt.normalize(),
        value: rows["value"],
        "Planner": rows["planner"],
        "Missed without it": rows["missed"],
        "Among them": rows["needed_for"],
    }


def _dates(result: Result, names: _Names) -> dict[str, Any]:
    rows = result.dates
    orders = result.orders.set_index("order_number").reindex(rows["order_number"]).set_axis(rows.index)
    return {
        "Order": rows["order_number"],
        "Article": rows["article_number"],
        "Article name": rows["article_number"].map(names.articles).astype("str"),
        "Operation": rows["operation_number"],
        "Resource": rows["resource_number"],
        "Resource name": rows["resource_number"].map(names.resources).astype("str"),
        "New start": rows["start"],
        "New end": rows["end"],
        "Likely end": rows["likely_date"].dt.normalize(),
        "Old start": rows["old_start_date"],
        "Old due date": rows["old_stop_date"],
        "Status": _in_words(orders["status"]).where(rows["operation_number"].isna()),
        "Customer": orders["customer"],
        "Planner": orders["planner"],
    }


def _missed(result: Result, names: _Names) -> pd.DataFrame:
    orders, deliveries = result.orders[result.orders["origin"] == "open"], result.deliveries
    sold = line_names(deliveries)
    kind = np.where(sold.notna(), "sales order", "master plan")
    rows = pd.concat(
        [
            deliveries.assign(
                kind=kind, name=sold.fillna(deliveries["delivery_number"]), done=deliveries["delivered"]
            ),
            orders.assign(kind="open order", name=orders["order_number"], done=orders["finished"]),
        ],
        ignore_index=True,
    )
    rows = rows[(rows["status"] != "on_time") & (rows["warm_up"] == "no")]
    rows = rows.sort_values("lateness_minutes", ascending=False, na_position="first", kind="stable")
    # A deadline at midnight is the day that ends then.
    due = rows["due"].mask(rows["due"] == rows["due"].dt.normalize(), rows["due"] - pd.Timedelta(days=1))
    columns = {
        "Kind": rows["kind"].astype("str"),
        "Number": rows["name"],
        "Customer": rows["customer"],
        "Article": rows["article_number"],
        "Article name": rows["article_number"].map(names.articles).astype("str"),
        "Quantity": rows["quantity"],
        "Due": due,
        "Finished": rows["done"],
        "Days late": days_late(due, rows["done"]),
        "Status": rows["status"],
        "Likely": rows["likely_date"].dt.normalize(),
        "Chance on time (%)": (100 * rows["on_time_probability"]).round(),
        "Planner": rows["planner"],
        "Held up at": rows["root_cause"].map(names.resources).astype("str").fillna(rows["root_cause"]),
        "Why": rows["reason"],
    }
    return pd.DataFrame(columns)
