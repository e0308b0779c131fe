"""The export as it would have been on a day in the past.

An ERP system knows an order's article, quantity and route from its release, so these are taken from today's
tables, or else from all the order's bookings. No time and no item that was booked after that day gets in.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from planproof_client.calibration.booked_routes import (
    all_orders,
    alternatives_for,
    booked_routes,
    with_resources,
)
from planproof_client.plant.bookings import items_of, lay_on_routes
from planproof_client.plant.lookup import NONE, among
from planproof_schema.checks.settings import with_settings
from planproof_schema.columns import Tables
from planproof_schema.tables.plant import ARTICLES, DELIVERY_TABLES, ORDERS, PLANT_TABLES, has_deliveries
from planproof_schema.values import as_text

STAND_IN = "like "
"""Begins the number of an order that stands for those still to come."""

_OF_TODAY = (
    "structures",
    "stock",
    "receipts",
    *DELIVERY_TABLES,
    "product_mix",
    "export_facts",
    "article_priorities",
    "order_changes",
    "expediting",
    "sequence",
    "outsourcing",
)
_NO_ARTICLE = "unknown"
_DAY, _WEEK = timedelta(days=1), timedelta(weeks=1)
_LONGEST_BOOKING = timedelta(weeks=13)
_MOST_WEEKS_AHEAD = 4
_FAR_DUE = timedelta(weeks=4)


@dataclass(frozen=True)
class Past:
    tables: Tables
    """Today's, with a route for every order of the history."""
    orders: pd.DataFrame
    """By number: article_number, quantity, its bookings' `start` and `end`, and whether it `is_open`."""
    looks_ahead: bool
    """Whether the export holds work that has not begun. Then the export of that day gets some too."""

    @classmethod
    def of(cls, tables: Tables, history: pd.DataFrame, now: datetime, through: "pd.Index[str]") -> "Past":
        """`history` is the part of the tables' that counts. The open orders `through` have no step left."""
        everyone, open_orders = all_orders(history, tables["orders"]), tables["orders"]["order_number"]
        spans = _spans(history, now)
        is_listed = among(spans.index.to_series(), open_orders)
        is_open = is_listed & ~among(spans.index.to_series(), through)
        orders = spans.join(everyone.set_index("order_number")).assign(is_open=is_open)
        orders["article_number"] = orders["article_number"].fillna(_NO_ARTICLE)
        operations = _with_every_route(tables["operations"], history, everyone)
        booked = operations[~among(operations["order_number"], tables["operations"]["order_number"])]
        articles = pd.concat([tables["articles"]["article_number"], orders["article_number"]]).unique()
        changed = {
            **{name: PLANT_TABLES[name].complete() for name in _OF_TODAY},
            "history": history,
            "operations": operations,
            "alternatives": alternatives_for(open_orders, booked, tables["alternatives"]),
            "articles": ARTICLES.complete(pd.DataFrame({"article_number": articles})),
            "resources": with_resources(tables["resources"], operations["resource_number"]),
        }
        unbegun = len(open_orders) - is_listed.sum()
        looks_ahead = has_deliveries(tables) or unbegun > len(open_orders) / 10
        return cls({**tables, **changed}, orders, bool(looks_ahead))

    def export_of(self, day: datetime) -> dict[str, pd.DataFrame]:
        """Its orders are those that had a booking, and were not finished."""
        history = self.tables["history"][self.tables["history"]["end"] <= day]
        begun = history.groupby("order_number").agg(
            start_date=("start", "min"), stop_date=("stop_date", "min")
        )
        begun = begun.join(self.orders)
        if begun["quantity"].hasnans:
            by_step = history.groupby(
                ["order_number", "resource_number", "operation_number", "operation_name"], dropna=False
            )
            most = by_step["quantity"].sum().groupby("order_number").max()
            begun["quantity"] = begun["quantity"].fillna(most.clip(lower=1))
        begun["stop_date"] = begun["stop_date"].fillna(begun["start_date"] + _FAR_DUE)
        orders = begun[begun["is_open"] | (begun["end"] > day)].reset_index()

        in_progress, stood_in_for = orders["order_number"], orders["order_number"].head(0)
        # Orders that had begun before the history seem to begin in its first days.
        weeks = min((day - history["start"].min()) // _WEEK - 1, _MOST_WEEKS_AHEAD)
        if self.looks_ahead and weeks > 0:
            recent = begun[begun["start_date"] > day - weeks * _WEEK].reset_index()
            stood_in_for = recent["order_number"]
            later = {name: recent[name] + weeks * _WEEK for name in ("start_date", "stop_date")}
            orders = pd.concat(
                [orders, recent.assign(order_number=STAND_IN + recent["order_number"], **later)],
                ignore_index=True,
            )
        return {
            **self.tables,
            "history": history,
            "orders": ORDERS.complete(orders),
            **{
                name: _rows_for(self.tables[name], in_progress, stood_in_for)
                for name in ("operations", "alternatives")
            },
            "shifts": _reaching_back(self.tables["shifts"], day),
            "settings": with_settings(
                self.tables["settings"], {"plan_start": as_text(day), "warm_up_days": None}
            ),
        }


def _rows_for(rows: pd.DataFrame, orders: "pd.Series[str]", stood_in_for: "pd.Series[str]") -> pd.DataFrame:
    """Those of the articles and of these orders, and copies for the stand-ins."""
    own = rows["order_number"]
    copies = rows[among(own, stood_in_for)]
    copies = copies.assign(order_number=STAND_IN + copies["order_number"])
    return pd.concat([rows[own.isna() | among(own, orders)], copies], ignore_index=True)


def _reaching_back(shifts: pd.DataFrame, day: datetime) -> pd.DataFrame:
    """A calendar that has no shift until after that day is taken to have worked as in its first weeks.

    The rows that begin in its first cycle go back by whole cycles, so that a rota keeps its turn.
    """
    since, calendar = shifts["valid_from"], shifts["calendar"]
    first = since.fillna(day).groupby(calendar).transform("min")
    if not (first > day).any():
        return shifts
    cycle = shifts["every_weeks"].fillna(1).astype(np.int64) * pd.Timedelta(_WEEK)
    moves = (first > day) & (since < first + cycle)
    return shifts.assign(valid_from=since.mask(moves, since + (day - since) // cycle * cycle))


def _spans(history: pd.DataFrame, now: datetime) -> pd.DataFrame:
    """By order. Neither a mistyped end nor a late posting of no items makes one longer."""
    start, order = history["start"], history["order_number"]
    end = history["end"].where(history["end"].between(start, start + _LONGEST_BOOKING), start)
    end = end.where(end <= now + _DAY, start).clip(upper=pd.Series(now, end.index))
    last_items = end.where(items_of(history) > 0).groupby(order).transform("max")
    end = end.mask(start > last_items + _WEEK)
    return pd.DataFrame({"start": start.groupby(order).min(), "end": end.groupby(order).max()})


def _with_every_route(operations: pd.DataFrame, history: pd.DataFrame, orders: pd.DataFrame) -> pd.DataFrame:
    """An order's bookings give its route if its article's does not fit most of them.

    They also give back the first steps of an own route, which ERP lists leave out once they are done.
    """
    routed = lay_on_routes(history, orders, operations)
    is_off, order = routed.step_of == NONE, routed.order_of
    is_astray = np.bincount(order, is_off)[order] > np.bincount(order)[order] / 2
    first_number = operations.groupby("order_number")["operation_number"].min()
    has_own = among(history["order_number"], first_number.index)
    first_on_route = history["start"].mask(is_off).groupby(order).transform("min")
    is_needed = np.where(has_own, is_off & ~(history["start"] > first_on_route), is_astray)
    if not is_needed.any():
        return operations
    routes = booked_routes(history[is_needed])
    number, limit = routes["operation_number"], routes["order_number"].map(first_number).astype(float)
    excess = (number.groupby(routes["order_number"]).transform("max") - limit + 1).clip(lower=0).fillna(0)
    return pd.concat([operations, routes.assign(operation_number=number - excess)], ignore_index=True)
