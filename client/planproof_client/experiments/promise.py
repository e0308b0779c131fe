"""When a new order could be delivered, and whom that would make late."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from planproof_client.analysis import Result, analyse
from planproof_client.analysis.comparison import Outcome, compare_runs
from planproof_client.planning import Plan, break_down
from planproof_client.plant import Plant
from planproof_client.plant.lookup import sorted_by_key
from planproof_client.shop import simulate
from planproof_schema.errors import InputError, did_you_mean
from planproof_schema.findings import count_of
from planproof_schema.plant_tables import MASTER_PLAN, STOCK
from planproof_schema.values import LARGEST_NUMBER

WAYS = {"rush": "ahead of all other work", "in_turn": "in its turn", "last": "behind all other work"}


_OWN = " (new) "
"""Marks the new order's own article and orders. No key in a plant ends with a space."""
_SHOWN = ["way", "change", "kind", "number", "article_number", "quantity", "due", "lateness_minutes"]


@dataclass(frozen=True)
class Promise:
    options: pd.DataFrame
    """For each way of fitting it in: way, date, and the commitments made_late or made_later."""
    made_late: pd.DataFrame
    """Both kinds of commitment, by way."""

    @property
    def sentences(self) -> list[str]:
        options = self.options.dropna().sort_values(["date", "made_late", "made_later"], kind="stable")
        sentences: list[str] = []
        least = math.inf, math.inf
        for way, date, late, later in options.itertuples(index=False):
            if (late, later) < least:
                lead = "It could also be ready" if sentences else "The earliest date is"
                harms = [f"{count_of(late, 'other date')} would be missed"] * bool(late)
                harms += [f"{count_of(later, 'late date')} would slip further"] * bool(later)
                harm = ", and ".join(harms) or "no other date suffers"
                sentences.append(f"{lead} {date.day} {date:%b %Y, %H:%M}, {WAYS[way]}: {harm}.")
                least = late, later
        return sentences or ["It could never finish: it lacks a component, or working time."]


def find_dates(plan: Plan, article: str, quantity: float) -> Promise:
    """The new order uses only stock that the present plan never needs. The rest is made or bought."""
    if article not in (articles := plan.plant.articles):
        raise InputError(f"{article!r} is not an article of the plant{did_you_mean(article, articles)}")
    if not 0 < quantity <= LARGEST_NUMBER:
        raise InputError("the quantity must be a number above 0")
    before = analyse(plan, simulate(plan.plant))
    safety = plan.plant.tables["articles"]["safety_stock"].fillna(0)
    spare = (before.stock["minimum"] - safety).clip(lower=0).set_axis(articles)
    plant = _with_own_article(plan.plant, article, min(spare[article], quantity))
    spare[article + _OWN], priorities = spare[article], plant.orders.priority
    ranks = (priorities.max(initial=0) + 1, 0, priorities.min(initial=0) - 1)
    options, made_late, due = [], [], pd.Timestamp(plant.clock.start)
    for way, priority in zip(WAYS, ranks, strict=True):
        needs = _needs(plant, spare, article + _OWN, quantity, due)
        date, after = _fitted_in(replace(plan, plant=plant), needs, article + _OWN, priority)
        rows = compare_runs(*(Outcome(each.summary, each.tables) for each in (before, after))).changes
        late, later = (rows[rows["change"] == change] for change in ("newly_late", "later"))
        made_late += [
            each.assign(way=way, lateness_minutes=each["lateness_minutes_after"])[_SHOWN]
            for each in (late, later)
        ]
        options.append({"way": way, "date": date, "made_late": len(late), "made_later": len(later)})
        due = due if pd.isna(date) else date  # Each way aims at what the one before it reached.
    return Promise(
        pd.DataFrame(options).astype({"date": "datetime64[us]"}), pd.concat(made_late, ignore_index=True)
    )


def _with_own_article(plant: Plant, article: str, from_stock: float) -> Plant:
    """A twin of the article, so that no other demand takes the new order's items, nor it theirs."""
    tables = dict(plant.tables)
    for name in ("articles", "operations", "alternatives", "structures"):
        rows, key = tables[name], "parent_article" if name == "structures" else "article_number"
        own = rows[(rows[key] == article) & pd.isna(rows.get("order_number", np.nan))]
        tables[name] = pd.concat([rows, own.assign(**{key: article + _OWN})], ignore_index=True)
    tables["articles"] = sorted_by_key(tables["articles"], "article_number")
    opening = pd.Series(plant.opening_stock, plant.articles, copy=True)
    opening[article] -= from_stock
    tables["stock"] = _as_stock(opening)
    # The articles' priorities go into the present orders, so that the new ones have only their own.
    priority = pd.Series(plant.orders.priority, plant.orders.number)
    tables["orders"] = tables["orders"].assign(
        priority=tables["orders"]["order_number"].map(priority).astype(float)
    )
    tables["article_priorities"] = tables["article_priorities"][:0]
    settings = replace(plant.settings, plan_start=pd.Timestamp(plant.clock.start), initial_stock="actual")
    return replace(plant, tables=tables, settings=settings)


def _as_stock(quantities: "pd.Series[float]") -> pd.DataFrame:
    return STOCK.complete(quantities.rename_axis("article_number").reset_index(name="quantity"))


def _needs(plant: Plant, spare: "pd.Series[float]", article: str, quantity: float, due: pd.Timestamp) -> Plan:
    """The break-down of the new order alone."""
    tables, wanted = plant.tables, {"article_number": [article], "quantity": quantity, "due_date": due}
    alone = {name: tables[name][:0] for name in ("orders", "receipts", "product_mix")} | {
        "articles": tables["articles"].assign(safety_stock=0.0),
        "stock": _as_stock(spare),
        "master_plan": MASTER_PLAN.complete(pd.DataFrame(wanted)),
    }
    needs = break_down(Plant({**tables, **alone}, plant.settings))
    bought = needs.planned_orders.loc[needs.planned_orders["kind"] == "buy", "article_number"]
    is_unknown = bought.str.removesuffix(_OWN).isin(tables["orders"]["article_number"].unique())
    if len(unknown := bought[is_unknown | ((bought == article) & needs.plant.tables["receipts"].empty)]):
        raise InputError(
            f"article {unknown.iloc[0].removesuffix(_OWN)} has no route, structure or lead time under its "
            "own number, so there is nothing to plan a new order by; add one to the tables"
        )
    return needs


def _fitted_in(plan: Plan, needs: Plan, article: str, priority: float) -> tuple[pd.Timestamp, Result]:
    """All its orders are released at once, and each starts when its components are there."""
    plant, start = plan.plant, pd.Timestamp(plan.plant.clock.start)
    orders, receipts = needs.plant.tables["orders"], needs.plant.tables["receipts"]
    orders = orders.assign(order_number=orders["order_number"] + _OWN, start_date=start, priority=priority)
    lead_times = plant.tables["articles"].set_index("article_number")["lead_time_days"].fillna(0)
    days = pd.to_timedelta(receipts["article_number"].map(lead_times).astype(float), "D")
    receipts = receipts.assign(date=start + days)
    both = plant.with_plan(orders, receipts, plant.delivery_rows, start)
    trace = simulate(both)
    arrivals = both.clock.ticks(receipts.loc[receipts["article_number"] == article, "date"])
    is_it = both.orders.article == both.articles.get_loc(article)
    done = np.append(trace.order_finished[is_it], arrivals).max(initial=0)
    planned = pd.concat([plan.planned_orders, orders[["order_number"]]], ignore_index=True)
    result = analyse(replace(plan, plant=both, planned_orders=planned), trace)
    return pd.Timestamp(both.clock.wall(np.array([done]))[0]), result
