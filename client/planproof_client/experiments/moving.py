"""Expedites or moves one order, or one line of a sales order, by the changes of a scenario."""

from collections.abc import Iterable
from datetime import date
from typing import Any, Literal

import numpy as np
import pandas as pd

from planproof_client.experiments.baseline import Baseline
from planproof_client.planning import Plan
from planproof_client.planning.recipes import DAY_SECONDS, seconds
from planproof_client.plant import Plant
from planproof_client.plant.orders import last_rank
from planproof_client.scenarios import Change, Scenario
from planproof_schema.errors import InputError

Rank = Literal["first", "same", "last"]

_GONE = "is no longer in the plan; run the plant again, and choose it there"


def move_order(plan: Plan, key: str, rank: Rank, day: date | None) -> list[Change]:
    """`key` is its stable key, and `day` its new start."""
    plant, planned = plan.plant, plan.planned_orders
    numbers = planned.loc[(planned["stable_key"] == key) & (planned["kind"] == "make"), "order_number"]
    number = numbers.iloc[0] if len(numbers) else key
    if (at := plant.orders.number.get_indexer(pd.Index([number]))[0]) < 0:
        raise InputError(f"order {key} {_GONE}")
    (picks,) = picking(plan, [number])
    changes = []
    if rank != "same":
        step = float(np.ptp(_priorities(plant))) + 1
        changes.append(Change("set_chain_priority", picks | {"priority": step if rank == "first" else -step}))
    released = pd.Timestamp(plant.clock.wall(plant.orders.released[[at]])[0]).date()
    if day and day != released:
        _require_in_plan(day, plant)
        if plant.orders.is_running[at]:
            raise InputError(f"order {number} has begun, so its start cannot move; change its priority")
        kind = "start_earlier" if day < released else "hold_back"
        changes.append(Change(kind, picks | {"days": abs((day - released).days)}))
    return changes


def move_line(
    baseline: Baseline, start: Scenario, key: str, rank: Rank, day: date | None, days_earlier: int
) -> list[Change]:
    """Those of `start` too. `day` is its new due date, and its orders start `days_earlier`."""
    plant = baseline.plan(start).plant
    rows = plant.delivery_rows
    if (found := rows[(rows["stable_key"] == key) & rows["sales_order"].notna()]).empty:
        raise InputError(f"the sales order's line {key} {_GONE}")
    line, new = found.iloc[0], dict[str, Any]()
    if rank == "first":
        new["priority"] = as_in_tables(above_all(plant), baseline.plant(start))
    if day:
        _require_in_plan(day, plant)
        new["due_date"] = day
    changes = _with_line_changed(start.changes, line, rows, new)
    if days_earlier:
        plan = baseline.plan(Scenario.of("trial", changes))
        rows = plan.plant.delivery_rows
        is_it = _alike(rows, line) & (rows["due_date"] == pd.Timestamp(day or line["due_date"]))
        if not (serving := picking(plan, suppliers_of(plan, rows.loc[is_it, "delivery_number"]))):
            raise InputError(f"no order serves {key}, as stock or a receipt does; leave the days at 0")
        changes += [Change("start_earlier", picks | {"days": days_earlier}) for picks in serving]
    return changes


def _with_line_changed(
    changes: list[Change], line: "pd.Series[Any]", rows: pd.DataFrame, new: dict[str, Any]
) -> list[Change]:
    picks = {"sales_order": line["sales_order"], "article": line["article_number"]}
    picks |= {"line": line["line"]} if pd.notna(line["line"]) else {}
    for at, (kind, entries) in enumerate(changes):
        # A line is added after all other changes to the sales orders, so none of them would find it.
        if kind == "add_sales_order" and picks == {
            name: str(entries[name]) for name in ("sales_order", "article", "line") if name in entries
        }:
            return [*changes[:at], Change(kind, entries | new), *changes[at + 1 :]]
    if _alike(rows, line).sum() > 1:
        picks |= dict.fromkeys(("from", "to"), line["due_date"].date())
    kinds = {"priority": "set_priority", "due_date": "move_sales"}
    return [*changes, *(Change(kinds[name], picks | {name: value}) for name, value in new.items())]


def _alike(rows: pd.DataFrame, line: "pd.Series[Any]") -> "pd.Series[bool]":
    names = line[["sales_order", "line", "article_number"]].dropna()
    return (rows[names.index] == names).all(axis="columns")


def suppliers_of(plan: Plan, deliveries: Iterable[str]) -> list[str]:
    """The orders and purchases whose items go straight into these."""
    pegs = plan.pegging
    is_direct = pegs["parent_order"].isna() & pegs["delivery_number"].isin(list(deliveries))
    return pegs.loc[is_direct, "order_number"].drop_duplicates().tolist()


def picking(plan: Plan, numbers: Iterable[str]) -> list[dict[str, Any]]:
    """The keys by which changes name these. An article's planned orders of one day go together."""
    lots, found = plan.lots, dict[object, dict[str, Any]]()
    for lot in lots.number.get_indexer(pd.Index(list(numbers), dtype="str")).tolist():
        if lots.is_planned[lot]:
            article = plan.plant.articles[lots.article[lot]]
            day = pd.Timestamp(lots.stop[lot], unit="s").date()
            found[article, day] = {"article": article, "from": day, "to": day}
        else:
            found[lot] = {"order": lots.number[lot]}
    return list(found.values())


def days_after(plan: Plan, numbers: list[str], moment: np.datetime64) -> int:
    """By how many days, rounded up, the last of these starts after this moment."""
    latest = plan.lots.start[plan.lots.number.isin(numbers)].max()
    return -int((seconds([moment])[0] - latest) // DAY_SECONDS)


def above_all(plant: Plant) -> float:
    return float(_priorities(plant).max()) + 1


def below_all(plant: Plant) -> float:
    return float(_priorities(plant).min()) - 1


def _priorities(plant: Plant) -> "np.ndarray[Any, Any]":
    return np.concatenate([plant.orders.priority, plant.deliveries.priority, [0]])


def as_in_tables(urgency: float, plant: Plant) -> float:
    """The priority that gives it. Where the lowest is the most urgent, none ranks below a blank."""
    if plant.settings.most_urgent != "lowest":
        return urgency
    if urgency <= 0:
        return 0
    return float(last_rank(plant.tables) + 1 - urgency) or -1  # 0 would be a blank.


def _require_in_plan(day: date, plant: Plant) -> None:
    if day < (first := pd.Timestamp(plant.clock.start).date()):
        raise InputError(f"{day} is before the plan's start; choose {first} or a later day")
