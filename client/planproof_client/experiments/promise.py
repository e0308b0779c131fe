"""When a new order could be delivered, and whom that would make late."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planproof_client.analysis import Analysis, analyse
from planproof_client.analysis.comparison import Outcome, compare_runs
from planproof_client.analysis.totals import day_in_words
from planproof_client.experiments.payers import harm_of, who_pays
from planproof_client.experiments.twins import OWN, with_twins
from planproof_client.planning import Plan, break_down
from planproof_client.planning.lead_times import arrivals
from planproof_client.plant import Plant
from planproof_client.plant.amounts import needed, supplied
from planproof_client.plant.clock import NEVER
from planproof_client.shop import simulate
from planproof_schema.errors import InputError
from planproof_schema.tables.plant import MASTER_PLAN
from planproof_schema.values import LARGEST_NUMBER
from planproof_schema.wording import count_of, did_you_mean, first_few

WAYS = {"rush": "ahead of all other work", "in_turn": "in its turn", "last": "behind all other work"}


@dataclass(frozen=True)
class Promise:
    options: pd.DataFrame
    """For each way of fitting it in: way, date, and the commitments made_late or made_later."""
    made_late: pd.DataFrame
    """Both kinds of commitment, by way."""
    remarks: list[str] = field(default_factory=list)
    """Why it cannot finish, and which of its purchases have no lead time."""
    basis: Mapping[str, Any] = field(default_factory=dict)
    """The plan's start and the assumptions, under the keys of a run's summary."""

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
                sentences.append(f"{lead} {day_in_words(date)}, {date:%H:%M}, {WAYS[way]}: {harm}.")
                least = late, later
        return [*(sentences or ["It could never finish."]), *self.remarks]


class Supply(NamedTuple):
    """What a trial made and bought, as rows of the tables `orders` and `receipts`. Moments are text."""

    orders: list[dict[str, Any]]
    purchases: list[dict[str, Any]]


def find_dates(plan: Plan, article: str, quantity: float) -> Promise:
    """The new order uses only supply that the present plan never needs. The rest is made or bought."""
    return try_ways(plan, article, quantity, lambda done: None)[0]


def try_ways(
    plan: Plan, article: str, quantity: float, on_progress: Callable[[float], None]
) -> tuple[Promise, dict[str, Supply]]:
    """As `find_dates`, and with each way's supply."""
    if article not in (articles := plan.plant.articles):
        raise InputError(f"{article!r} is not an article of the plant{did_you_mean(article, articles)}")
    if not 0 < quantity <= LARGEST_NUMBER:
        raise InputError("the quantity must be a number above 0")
    trace = simulate(plan.plant)
    before, plant = analyse(plan, trace), with_twins(trace, article)
    priorities = plant.orders.priority
    ranks = (priorities.max(initial=0) + 1, 0, priorities.min(initial=0) - 1)
    options, made_late, supplies, due = [], [], {}, pd.Timestamp(plant.clock.start)
    for turn, (way, priority) in enumerate(zip(WAYS, ranks, strict=True), 1):
        on_progress(turn / (len(WAYS) + 1))
        needs = _needs(plant, plan.plant, article + OWN, quantity, due)
        orders, purchases = _at_once(needs, priority)
        both = plant.with_plan(orders, purchases, plant.delivery_rows, plant.start)
        date, after = _fitted_in(replace(plan, plant=both), article + OWN, quantity)
        comparison = compare_runs(*(Outcome(each.figures, each.tables) for each in (before, after)))
        payers = who_pays(comparison)
        made_late.append(payers.assign(way=way)[["way", *payers]])
        late, later = harm_of(payers)
        options.append({"way": way, "date": date, "made_late": late, "made_later": later})
        supplies[way] = Supply(_as_rows(orders, "stop_date"), _as_rows(purchases, "date"))
        due = due if pd.isna(date) else date  # Each way aims at what the one before it reached.
    found = Promise(
        pd.DataFrame(options).astype({"date": "datetime64[us]"}),
        pd.concat(made_late, ignore_index=True),
        [*_dead_end(after), *_without_lead_time(needs, plan.plant)],
    )
    return found, supplies


def _as_rows(rows: pd.DataFrame, moment: str) -> list[dict[str, Any]]:
    return [
        {
            "article_number": article.removesuffix(OWN),
            "quantity": quantity,
            moment: f"{when:%Y-%m-%d %H:%M:%S}",
        }
        for article, quantity, when in rows[["article_number", "quantity", moment]].itertuples(index=False)
    ]


def _bought(needs: Plan) -> "pd.Series[str]":
    rows = needs.planned_orders
    return rows.loc[rows["kind"] == "buy", "article_number"].str.removesuffix(OWN).drop_duplicates()


def _needs(plant: Plant, present: Plant, article: str, quantity: float, due: pd.Timestamp) -> Plan:
    """The break-down of the new order alone."""
    tables, wanted = plant.tables, {"article_number": [article], "quantity": quantity, "due_date": due}
    alone = {name: tables[name][:0] for name in ("orders", "sales_orders", "product_mix")} | {
        "receipts": tables["receipts"][tables["receipts"]["article_number"].str.endswith(OWN)],
        "master_plan": MASTER_PLAN.complete(pd.DataFrame(wanted)),
        **{name: tables[name][tables[name]["order_number"].isna()] for name in ("operations", "structures")},
    }
    needs = break_down(Plant({**tables, **alone}, plant.settings, fixed_start=plant.start))
    bought, received = _bought(needs), present.tables["receipts"]["article_number"]
    has_no_source = (bought + OWN == article) & ~bought.isin(received) & (not needs.plant.purchases)
    if len(unknown := bought[bought.isin(tables["orders"]["article_number"].unique()) | has_no_source]):
        raise InputError(
            f"article {unknown.iloc[0]} has no route, structure or lead time under its "
            "own number, so there is nothing to plan a new order by; add one to the tables"
        )
    return needs


def _at_once(needs: Plan, priority: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Its orders are all released at the plan's start, and its purchases are ordered then."""
    plant, start = needs.plant, pd.Timestamp(needs.plant.clock.start)
    orders, receipts = plant.tables["orders"], plant.tables["receipts"].tail(plant.purchases)
    orders = orders.assign(order_number=orders["order_number"] + OWN, start_date=start, priority=priority)
    return orders, receipts.assign(date=arrivals(plant, receipts["article_number"], plant.clock.start))


def _fitted_in(plan: Plan, article: str, quantity: float) -> tuple[pd.Timestamp, Analysis]:
    """When there is enough of the article, in a plan that has the new orders."""
    both = plan.plant
    trace = simulate(both)
    twin, register, wanted = both.articles.get_loc(article), trace.stock, needed(quantity)
    is_enough = (register.article == twin) & (register.level >= wanted)
    done = (
        0
        if supplied(float(both.opening_stock[twin])) >= wanted
        else register.time[is_enough].min(initial=NEVER)
    )
    return pd.Timestamp(both.clock.wall(np.array([done]))[0]), analyse(plan, trace)


def _dead_end(analysis: Analysis) -> list[str]:
    """Of the new order's unfinished parts, the one that waits for no other."""
    orders = analysis.tables["orders"]
    rows = orders[orders["order_number"].str.endswith(OWN) & (orders["status"] == "unfinished")]
    rows = rows.sort_values(
        "reason", key=lambda reasons: reasons.str.endswith("which cannot finish"), kind="stable"
    )
    return [
        f"{article} cannot be made: {reason}.".replace(OWN, "")
        for article, reason in rows[["article_number", "reason"]].head(1).to_numpy()
    ]


def _without_lead_time(needs: Plan, present: Plant) -> list[str]:
    bought = _bought(needs)
    lead_times = present.tables["articles"].set_index("article_number")["lead_time_days"]
    if not (lacking := bought[bought.map(lead_times).isna()].tolist()):
        return []
    return [
        f"It needs more {first_few(lacking)} than is spare. With no lead time, that is "
        "taken to come at once, "
        "or with the last open receipt: fill in lead_time_days."
    ]
