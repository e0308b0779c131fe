"""Whom to call, and what is new to them since the run before."""

import numpy as np
import pandas as pd

from planproof_client.analysis.following import commitments, counterparts
from planproof_client.analysis.totals import in_days
from planproof_client.plant import Plant
from planproof_client.plant.clock import Flags
from planproof_client.plant.lookup import NONE, among, positions
from planproof_schema.columns import Tables, is_blank
from planproof_schema.tables.lists import CUSTOMERS

CALLED_TABLES = ("orders", "deliveries")
"""What `with_news` needs of the earlier run."""

_BY_EXPERIENCE = "on time in the simulation, but such orders have finished later than simulated"


def has_customers(plant: Plant) -> bool:
    orders = plant.tables["orders"]
    has_lines = not plant.tables["sales_orders"].empty
    return has_lines or not (is_blank(orders["customer"]) and is_blank(orders["sales_order"]))


def days_late(promised: "pd.Series[pd.Timestamp]", expected: "pd.Series[pd.Timestamp]") -> "pd.Series[float]":
    """As people count them: from day to day, whatever the time."""
    return in_days(expected.dt.normalize() - promised.dt.normalize()).clip(lower=0)


def call_list(results: Tables, plant: Plant) -> pd.DataFrame:
    """With nothing to compare with."""
    if not has_customers(plant):
        return CUSTOMERS.complete()
    rows = _promises(results, plant)
    return _in_turn(rows[rows["status"] != "on_time"])


def with_news(results: Tables, plant: Plant, earlier: Tables) -> pd.DataFrame:
    """A run that has none of these articles is of another plant, and tells nothing."""
    rows = _promises(results, plant)
    if not any(among(earlier[name]["article_number"], plant.articles).any() for name in CALLED_TABLES):
        return _in_turn(rows[rows["status"] != "on_time"])
    same = counterparts(commitments(earlier), commitments(results), set())
    before = _expected(earlier).loc[same.index].set_axis(same).reindex(rows.index)
    is_kept, was_kept = (each["status"] == "on_time" for each in (rows, before))
    now, then = (
        each["expected_date"].dt.normalize().fillna(pd.Timestamp.max.floor("D")) for each in (rows, before)
    )
    is_new = before["status"].isna()
    tests = {
        "recovered": is_kept,
        "new_and_late": is_new,
        "newly_late": was_kept,
        "later": now > then,
        "less_late": now < then,
    }
    rows["news"] = np.select(list(tests.values()), list(tests), "unchanged")
    rows["expected_before"] = before["expected_date"]
    return _in_turn(rows[~(is_kept & (was_kept | is_new))])


def _expected(results: Tables) -> pd.DataFrame:
    """The commitments as `commitments` labels them, with `expected_date` and the status that follows."""
    orders, deliveries = (results[name][results[name]["warm_up"] == "no"] for name in CALLED_TABLES)
    orders = orders[orders["origin"] == "open"]
    rows = pd.concat(
        [
            deliveries.rename(columns={"delivered": "simulated"}),
            orders.rename(columns={"finished": "simulated"}).assign(stable_key=orders["order_number"]),
        ],
        ignore_index=True,
    )
    is_likely_late = rows["likely_date"] > rows["due"]
    is_in_doubt = (rows["status"] == "late") & (rows["likely_date"] <= rows["due"])
    return rows.assign(
        expected_date=rows["likely_date"].fillna(rows["simulated"]),
        status=rows["status"].mask(is_likely_late, "late").mask(is_in_doubt, "at_risk"),
        reason=rows["reason"].mask(is_likely_late & (rows["status"] == "on_time"), _BY_EXPERIENCE),
    )


def _promises(results: Tables, plant: Plant) -> pd.DataFrame:
    """The sold lines, and the open orders that are promised to a customer by themselves."""
    rows, orders = _expected(results), plant.tables["orders"]
    own = orders[orders["customer"].notna() | orders["sales_order"].notna()]
    own = own[~_has_a_line(own, results, plant)]
    own = own[~_goes_into_another(own, plant)]
    is_line = rows["order_number"].isna() & rows["sales_order"].notna()
    rows = rows[is_line | among(rows["order_number"], own["order_number"])]
    articles = plant.tables["articles"].set_index("article_number").reindex(rows["article_number"])
    stop_dates = own.set_index("order_number")["stop_date"].reindex(rows["order_number"]).set_axis(rows.index)
    promised = rows["due_date"].fillna(stop_dates)
    return rows.assign(
        article_name=articles["article_name"].array,
        unit=plant.units.reindex(rows["article_number"]).array,
        promised_date=promised,
        days_late=days_late(promised, rows["expected_date"]).mask(rows["expected_date"] <= rows["due"], 0),
        value=rows["value"].fillna((rows["quantity"] * articles["standard_cost"].to_numpy()).round(2)),
    )


def _has_a_line(orders: pd.DataFrame, results: Tables, plant: Plant) -> Flags:
    """Its sales order has a line for its article, or most of its items go to lines of the same customer."""
    sales, pegs = plant.tables["sales_orders"], results["pegging"]
    named = among(*(each["sales_order"] + "\0" + each["article_number"] for each in (orders, sales)))
    whose = ["customer", "sales_order"]
    pegs = pegs.merge(orders[["order_number", *whose]], on="order_number").merge(
        results["deliveries"][["delivery_number", *whose]], on="delivery_number", suffixes=("", "_served")
    )
    is_theirs = (pegs["sales_order"] == pegs["sales_order_served"]).where(
        pegs["sales_order"].notna(), pegs["customer"] == pegs["customer_served"]
    )
    theirs = pegs[is_theirs].groupby("order_number")["quantity"].sum().reindex(orders["order_number"])
    return np.asarray(named | (2 * theirs.to_numpy() >= orders["quantity"].to_numpy()))


def _goes_into_another(orders: pd.DataFrame, plant: Plant) -> Flags:
    """It makes a component for another of these, of the same sales order."""
    if not orders["sales_order"].dropna().duplicated().any():
        return np.zeros(len(orders), bool)
    at, sold = positions(orders["order_number"], plant.orders.number), np.full(len(plant.due), NONE)
    sold[at] = pd.factorize(orders["sales_order"])[0]
    supplier, party, _ = plant.links
    return np.isin(at, supplier[(sold[supplier] != NONE) & (sold[supplier] == sold[party])])


def _in_turn(rows: pd.DataFrame) -> pd.DataFrame:
    """One call settles all of a customer's rows, so they stand together. The most at stake comes first."""
    is_missed = rows["status"] != "on_time"
    by_customer = pd.DataFrame({"stake": rows["value"].where(is_missed), "missed": is_missed})
    totals = by_customer.groupby(rows["customer"].fillna("")).transform("sum")
    ranked = rows.assign(stake=-totals["stake"], missed=-totals["missed"])
    ranked = ranked.sort_values(["stake", "missed", "customer", "promised_date", "stable_key"])
    return CUSTOMERS.complete(ranked.reset_index(drop=True))
