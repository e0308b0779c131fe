"""Turns the trial of a promise into a scenario.

A trial keeps the new order apart from the plan. A scenario cannot: its sale shares stock and lots with the
rest, and consumes the master plan. So several ways of writing it are simulated, and the best is kept.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import count
from typing import Any, NamedTuple

import pandas as pd

from planproof_client.analysis import Analysis
from planproof_client.analysis.comparison import Outcome, compare_runs
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.moving import (
    above_all,
    as_in_tables,
    below_all,
    days_after,
    picking,
    suppliers_of,
)
from planproof_client.experiments.payers import harm_of, who_pays
from planproof_client.experiments.promise import Supply
from planproof_client.planning import Plan
from planproof_client.planning.recipes import seconds
from planproof_client.scenarios import Change, Scenario
from planproof_schema.columns import Tables
from planproof_schema.tables.plant import has_deliveries

_MOST_DRAFTS = 4


@dataclass(frozen=True)
class Offer:
    article: str
    quantity: float
    way: str
    day: date
    """It is promised for the end of this."""
    supply: Supply
    harm: tuple[int, int]
    """How many dates the trial made late, and later."""
    customer: str | None = None
    sales_order: str | None = None


class Sale(NamedTuple):
    """How a run's results name a promised order."""

    sales_order: str
    line: str | None
    orders: list[str]
    """The open orders that were added to make its article."""

    def rows(self, tables: Tables) -> pd.DataFrame:
        """Its delivery and those orders, with the moment at which each is `done`."""
        deliveries, orders = tables["deliveries"], tables["orders"]
        lines = deliveries[_is_line(deliveries, self)].rename(columns={"delivered": "done"})
        own = orders[orders["order_number"].isin(self.orders)].rename(columns={"finished": "done"})
        return pd.concat([lines, own]).sort_values("done", na_position="last", kind="stable")


class Kept(NamedTuple):
    changes: list[Change]
    sale: Sale
    analysis: Analysis


def keep(
    baseline: Baseline, start: Scenario, before: Outcome, offer: Offer, on_progress: Callable[[float], None]
) -> Kept:
    """The first draft that keeps the date at no more harm than the trial's, or else the nearest to that."""
    deadline, tried = pd.Timestamp(offer.day) + pd.Timedelta(days=1), []
    for turn, (changes, sale) in enumerate(_Drafts(baseline, start, offer).all()):
        on_progress(turn / _MOST_DRAFTS)
        analysis = baseline.run(Scenario.of("trial", changes))
        comparison = compare_runs(before, Outcome(analysis.figures, analysis.tables))
        done = sale.rows(analysis.tables)["done"].iloc[-1]
        delay = math.inf if pd.isna(done) else max((done - deadline).total_seconds(), 0)
        harm = harm_of(who_pays(comparison))
        tried.append(((delay, harm), Kept(changes, sale, analysis)))
        if not delay and harm <= offer.harm:
            break
    return min(tried, key=lambda each: each[0])[1]


class _Drafts:
    def __init__(self, baseline: Baseline, start: Scenario, offer: Offer) -> None:
        self._baseline, self._start, self._offer = baseline, start.changes, offer
        self._given, self._present = baseline.plant(start), baseline.plan(start)
        plant = self._present.plant
        self._urgency = {"rush": above_all(plant), "in_turn": 0, "last": below_all(plant)}[offer.way]
        self._sale = _name(offer.sales_order, self._given.tables)
        self._shared: dict[str, Any] = {"sales_order": self._sale.sales_order}
        self._shared |= {"customer": offer.customer} if offer.customer else {}
        if priority := as_in_tables(self._urgency, self._given):
            self._shared["priority"] = priority

    def all(self) -> Iterator[tuple[list[Change], Sale]]:
        offer, sold = self._offer, []
        # The first sale would start a break-down, which buys whatever the other orders lack.
        if has_deliveries(self._given.tables) or offer.article not in _made(offer.supply):
            line = {"line": self._sale.line} if self._sale.line else {}
            terms = {"article": offer.article, "quantity": offer.quantity, "due_date": offer.day}
            sold = [Change("add_sales_order", self._shared | line | terms)]
            if not self._borrows(plan := self._plan(sold)):
                yield from self._broken_down(sold, plan)
        if offer.supply.orders:
            yield self._with_own_orders(sold, offer.day)
            if offer.way == "in_turn":  # Its turn went by the earlier dates of the trial.
                yield self._with_own_orders(sold, None)

    def _plan(self, changes: list[Change]) -> Plan:
        return self._baseline.plan(Scenario.of("trial", [*self._start, *changes]))

    def _borrows(self, plan: Plan) -> bool:
        """Whether it would take what open orders make for somebody of whom the plant knows nothing."""

        def taken(plan: Plan) -> float:
            pegs = plan.pegging
            is_open = pegs["order_number"].isin(self._given.tables["orders"]["order_number"])
            return float(pegs.loc[is_open & pegs["article_number"].isin(made), "quantity"].sum())

        made = _made(self._offer.supply)
        return taken(plan) > taken(self._present) + 1e-6

    def _broken_down(self, sold: list[Change], plan: Plan) -> Iterator[tuple[list[Change], Sale]]:
        """Planned back from its date, and then started at once."""
        rows, start = plan.plant.delivery_rows, self._present.plant.clock.start
        serving = suppliers_of(plan, rows.loc[_is_line(rows, self._sale), "delivery_number"])
        serving = plan.planned_orders.loc[
            plan.planned_orders["order_number"].isin(serving), "order_number"
        ].tolist()
        changes = [*self._start, *sold, *self._not_in_the_past(plan)]
        if self._urgency and "priority" not in self._shared:
            ranked = (picks | {"priority": self._urgency} for picks in picking(plan, serving))
            changes += [Change("set_chain_priority", each) for each in ranked]
        yield changes, self._sale
        if serving and (days := days_after(plan, serving, start)) > 0:
            terms = {"days": days, "not_before": pd.Timestamp(start).to_pydatetime()}
            earlier = [Change("start_earlier", picks | terms) for picks in picking(plan, serving)]
            yield [*changes, *earlier], self._sale

    def _not_in_the_past(self, plan: Plan) -> list[Change]:
        """Where nothing fixes the plan's start, the break-down would move it for the sale."""
        start = self._present.plant.clock.start
        early = plan.lots.number[plan.lots.is_planned & (plan.lots.start < seconds([start])[0])]
        until = {"until": pd.Timestamp(start).to_pydatetime()}
        return [Change("hold_back", picks | until) for picks in picking(plan, early)]

    def _with_own_orders(self, sold: list[Change], stop: date | None) -> tuple[list[Change], Sale]:
        """The trial's orders as open ones, and its purchases as receipts."""
        supply, taken = self._offer.supply, self._present.plant.orders.number
        numbers = (number for turn in count(1) if (number := f"{self._sale.sales_order}-{turn}") not in taken)
        terms = self._shared | {"start_date": pd.Timestamp(self._present.plant.clock.start).to_pydatetime()}
        terms |= {"stop_date": stop} if stop else {}
        orders = [{"order_number": next(numbers), **each, **terms} for each in supply.orders]
        changes = [
            Change("add_rows", {"table": table, "values": row})
            for table, rows in (("orders", orders), ("receipts", supply.purchases))
            for row in rows
        ] + sold
        plan = self._plan(changes)
        priorities = pd.Series(plan.plant.orders.priority, plan.plant.orders.number)
        changes += self._not_in_the_past(plan)
        changes += [  # An article's own priority is added to an order's, and some ranks have no number.
            Change("set_chain_priority", {"order": each["order_number"], "priority": float(off)})
            for each in orders
            if (off := self._urgency - priorities[each["order_number"]])
            and (off > 0 or self._offer.way != "rush")
        ]
        own = [each["order_number"] for each in orders if each["article_number"] == self._offer.article]
        return [*self._start, *changes], self._sale._replace(orders=own)


def _made(supply: Supply) -> list[str]:
    return [each["article_number"] for each in supply.orders]


def _name(wanted: str | None, tables: Tables) -> Sale:
    """A sales order that the plant has gets a further line."""
    sales = tables["sales_orders"]
    taken = {*sales["sales_order"], *tables["orders"]["sales_order"]}
    name = wanted or next(each for turn in count(1) if (each := f"NEW-{turn}") not in taken)
    if (lines := sales.loc[sales["sales_order"] == name, "line"]).empty:
        return Sale(name, None, [])
    return Sale(name, next(str(each) for each in count(10, 10) if str(each) not in set(lines)), [])


def _is_line(deliveries: pd.DataFrame, sale: Sale) -> "pd.Series[bool]":
    return (deliveries["sales_order"] == sale.sales_order) & (
        deliveries["line"].fillna("") == (sale.line or "")
    )
