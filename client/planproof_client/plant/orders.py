"""The orders, a column for each attribute."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Clock, Flags, Floats, Ints, to_ticks
from planproof_client.plant.countermeasures import priorities
from planproof_client.plant.lookup import positions, rank_of_keys
from planproof_client.plant.start import EARLIEST, Start
from planproof_schema.checks.settings import Settings
from planproof_schema.columns import Tables
from planproof_schema.tables.plant import NO_DATE


@dataclass(frozen=True)
class Orders:
    """An order is its position here. They are sorted as ties are broken: by stop date, then by number."""

    number: "pd.Index[str]"
    article: Ints
    """A position in the plant's articles."""
    quantity: Floats
    priority: Floats
    """Higher goes first."""
    released: Ints
    route_date: Ints
    """Which picks its dated operations: its release, or for one that has begun its start, even if earlier."""
    due: Ints
    """`NEVER` for an order with no stop date."""
    current_operation: Floats
    """NaN for an order that has not begun."""
    done_quantity: Floats
    is_running: Flags
    """Its current operation has begun."""
    waits_until: Ints
    """When the wait time that it is in at the plan's start ends. 0 if it is in none."""
    waiting_since: Ints
    """When its last booking ended, before the plan's start. 0 with no history."""

    def __len__(self) -> int:
        return len(self.number)

    @cached_property
    def wait_after_release(self) -> Ints:
        """The part of that wait which does not run beside the wait for its release."""
        return np.maximum(self.waits_until - self.released, 0)


def wait_ticks(minutes: "pd.Series[float]", clock: Clock) -> Ints:
    """Blanks are 0. One that outlasts simulated time is cut to just that, so waits can be added up."""
    ticks: Ints = np.minimum(to_ticks(np.asarray(minutes.fillna(0), np.float64)), clock.end + 1)
    return ticks


def urgency(priorities: "pd.Series[float]", tables: Tables, settings: Settings) -> "pd.Series[float]":
    """Turned so that higher goes first. Orders and sales orders share one scale."""
    if settings.most_urgent != "lowest":
        return priorities
    return (last_rank(tables) + 1 - priorities).where(priorities != 0, 0)


def last_rank(tables: Tables) -> float:
    """The least urgent priority, where the lowest goes first."""
    return float(
        max(tables[name]["priority"].to_numpy().max(initial=0) for name in ("orders", "sales_orders"))
    )


def real_starts(orders: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    """Blank where the start date stands for none."""
    return orders["start_date"].where(orders["start_date"] > NO_DATE)


def build_orders(
    tables: Tables, settings: Settings, start: Start, articles: "pd.Index[str]", clock: Clock
) -> Orders:
    rows = tables["orders"]
    rows = rows.assign(priority=urgency(rows["priority"], tables, settings))
    due = clock.deadlines(rows["stop_date"])
    ranked = np.lexsort((rank_of_keys(rows["order_number"]), due))
    rows = rows.iloc[ranked]
    is_running = ((rows["done_quantity"] > 0) | (rows["running"] == "yes")).to_numpy()
    # It is in the plant now, whatever its start date says. The earliest order's start is no such "now".
    is_there = is_running & (start.source != EARLIEST)
    is_wholly_done = ((rows["done_quantity"] > 0) & (rows["done_quantity"] >= rows["quantity"])).to_numpy()
    released = np.where(is_there, 0, np.maximum(clock.ticks(rows["start_date"]), 0))
    began = clock.ticks(rows["began"] if "began" in rows else real_starts(rows))
    return Orders(
        number=pd.Index(rows["order_number"]),
        article=positions(rows["article_number"], articles),
        quantity=rows["quantity"].to_numpy(),
        priority=priorities(rows, due[ranked], tables, clock),
        released=released,
        route_date=np.where(
            is_running | rows["current_operation"].notna(), np.minimum(began, released), released
        ),
        due=due[ranked],
        waiting_since=np.minimum(clock.ticks(rows["waiting_since"]), 0)
        if "waiting_since" in rows
        else np.zeros(len(rows), np.int64),
        current_operation=rows["current_operation"].to_numpy(),
        done_quantity=rows["done_quantity"].fillna(0).to_numpy(),
        is_running=is_running,
        waits_until=np.where(is_running & ~is_wholly_done, 0, wait_ticks(rows["wait_left"], clock)),
    )
