"""What `order_changes` and `expediting` do to a plan.

They come after the break-down, so its quantities, numbers and pegging stay as they are.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from planproof_client.planning.recipes import DAY_SECONDS, seconds
from planproof_client.planning.revisions import is_on_an_old_route, same_revision
from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER, Flags, Floats, Ints, end_of_bare_day
from planproof_client.plant.lookup import NONE, join, positions
from planproof_schema.wording import count_of, first_few

_DEEPEST = 1_000
"""Open orders may supply each other in a circle."""


class Moves(NamedTuple):
    """By lot: how many seconds earlier it starts, and stops."""

    start: Ints
    stop: Ints


@dataclass(frozen=True)
class Lots:
    """The open orders and then the proposals, before any change. Times are seconds on the wall clock."""

    number: "pd.Index[str]"
    article: Ints
    quantity: Floats
    start: Ints
    stop: Ints
    is_planned: Flags
    earliest: Ints
    latest: Ints
    """Its start can move between these: within the plan and one revision, and not once it runs."""
    supplier: Ints
    parent: Ints
    """With `supplier`, the pegs. `NONE` is a delivery."""

    @classmethod
    def of(cls, plant: Plant, proposals: pd.DataFrame, pegs: tuple[Ints, Ints], plan_start: int) -> "Lots":
        def column(of_orders: ArrayLike, name: str) -> Ints:
            return np.append(of_orders, proposals[name].to_numpy(np.int64)).astype(np.int64)

        orders, wall = plant.orders, plant.clock.wall
        article, start = column(orders.article, "article"), column(seconds(wall(orders.released)), "start")
        first, last = same_revision(plant, article, start)
        is_fixed = np.append(orders.is_running | is_on_an_old_route(plant), np.zeros(len(proposals), bool))
        return cls(
            number=orders.number.append(pd.Index(proposals["order_number"], dtype="str")),
            article=article,
            quantity=np.append(orders.quantity, proposals["quantity"]).astype(np.float64),
            start=start,
            stop=column(np.array(seconds(wall(orders.due)), np.int64), "stop"),
            is_planned=np.arange(len(article)) >= len(orders),
            earliest=np.where(is_fixed, start, np.maximum(first, plan_start)),
            latest=np.where(is_fixed, start, last),
            supplier=pegs[0],
            parent=pegs[1],
        )

    @classmethod
    def of_open_orders(cls, plant: Plant) -> "Lots":
        none = pd.DataFrame(columns=["order_number", "article", "quantity", "start", "stop"])
        return cls.of(plant, none, plant.links[:2], seconds([plant.clock.start])[0])

    def __len__(self) -> int:
        return len(self.number)

    def moves(self, days: Ints, not_before: Ints, held_until: Ints) -> Moves:
        """A planned component keeps its lead time, and is due on the day on which its parent starts."""
        pegs = (self.parent != NONE) & self.is_planned[self.supplier]
        supplier, parent = self.supplier[pegs], self.parent[pegs]
        floor, pulled = not_before.copy(), np.zeros(len(self), np.int64)
        own = np.maximum(days, -((self.latest - self.start) // DAY_SECONDS)) * DAY_SECONDS
        own = np.minimum(own, self.start - np.minimum(held_until, self.latest))
        while True:
            room = (self.start - np.maximum(floor, self.earliest)).clip(0)
            start = np.minimum(np.where(pulled > 0, np.maximum(own, pulled), own), room)
            new_day = (self.start - start)[parent] // DAY_SECONDS
            pull = (self.stop[supplier] // DAY_SECONDS - new_day) * DAY_SECONDS
            pulls = (start[parent] > 0) & (pull > pulled[supplier]) & (self.start[supplier] >= floor[parent])
            if not pulls.any():
                return Moves(start, pulled)
            np.maximum.at(pulled, supplier[pulls], pull[pulls])
            np.maximum.at(floor, supplier[pulls], floor[parent[pulls]])

    def priorities(self, own: Floats) -> Floats:
        """One that has none of its own gets the highest of those that it supplies."""
        added = own
        for _ in range(_DEEPEST):
            inherited = np.full(len(self), -np.inf)
            np.maximum.at(inherited, self.supplier, np.append(added, 0)[self.parent])
            before, added = added, np.where((own != 0) | np.isinf(inherited), own, inherited)
            if np.array_equal(before, added):
                break
        return added

    def handed_down(self, direct: Floats) -> Floats:
        """The highest of its own and of all that it supplies. −∞ stands for none, and comes back as 0."""
        reached, pegs = direct.copy(), self.parent != NONE
        for _ in range(_DEEPEST):
            before = reached.copy()
            np.maximum.at(reached, self.supplier[pegs], before[self.parent[pegs]])
            if np.array_equal(before, reached):
                break
        return np.where(np.isinf(reached), 0, reached)


class Asked(NamedTuple):
    """By lot: what the rows of `order_changes` come to. They add up."""

    days: Ints
    not_before: Ints
    held_until: Ints
    priority: Floats
    warnings: list[str]

    @classmethod
    def of(cls, plant: Plant, lots: Lots) -> "Asked":
        rows = plant.tables["order_changes"]
        row, lot = _chosen(rows, lots, plant.articles)
        days, priority = (
            np.bincount(lot, rows[name].fillna(0).to_numpy(float)[row], len(lots)).astype(np.float64)
            for name in ("days_earlier", "priority")
        )
        not_before, held_until = np.full((2, len(lots)), -NEVER)
        for latest, name in ((not_before, "not_before"), (held_until, "hold_until")):
            np.maximum.at(latest, lot, np.array(seconds(rows[name], -NEVER), np.int64)[row])
        idle = rows.iloc[np.setdiff1d(np.arange(len(rows)), row)]
        names = idle["order_number"].fillna(idle["article_number"])
        return cls(
            days.astype(np.int64), not_before, held_until, priority, _dormant("order_changes", "order", names)
        )


def _chosen(rows: pd.DataFrame, lots: Lots, articles: "pd.Index[str]") -> tuple[Ints, Ints]:
    """Each pair of a row and a lot that it picks."""
    named = positions(rows["order_number"], lots.number[~lots.is_planned])
    planned = np.flatnonzero(lots.is_planned)
    planned = planned[np.argsort(lots.article[planned], kind="stable")]
    article = np.where(rows["order_number"].isna(), positions(rows["article_number"], articles), NONE)
    row, at = join(article, lots.article[planned])
    since, until, due = (
        np.array(each, np.int64)
        for each in (
            seconds(rows["valid_from"], -NEVER),
            seconds(end_of_bare_day(rows["valid_to"])),
            seconds(end_of_bare_day(lots.stop[planned[at]].astype("datetime64[s]"))),
        )
    )
    is_due = (since[row] < due) & (due <= until[row])
    by_number = np.flatnonzero(named != NONE)
    return np.append(by_number, row[is_due]), np.append(named[by_number], planned[at[is_due]])


def with_order_changes(plant: Plant, lots: Lots) -> tuple[Plant, Moves]:
    """The plant with the priorities, and with its open orders moved. The proposals are the caller's."""
    asked = Asked.of(plant, lots)
    moves, rows = lots.moves(asked.days, asked.not_before, asked.held_until), plant.tables["orders"]
    at = positions(rows["order_number"], lots.number)
    moved = (lots.start - moves.start)[at].astype("datetime64[s]").astype("datetime64[us]")
    added = pd.Series(lots.priorities(asked.priority), lots.number)
    changed = replace(
        plant,
        tables={
            **plant.tables,
            "orders": rows.assign(start_date=rows["start_date"].mask(moves.start[at] != 0, moved)),
        },
        added_priority=added if plant.added_priority is None else added + plant.added_priority,
        warnings=(*plant.warnings, *asked.warnings),
    )
    return changed, moves


def with_expediting(plant: Plant) -> Plant:
    if (rows := plant.tables["expediting"]).empty:
        return plant
    receipts = plant.tables["receipts"]
    new_dates = rows.groupby(["article_number", rows["date"].dt.normalize()])["new_date"].min()
    keys = pd.MultiIndex.from_arrays([receipts["article_number"], receipts["date"].dt.normalize()])
    new = pd.Series(new_dates.reindex(keys).to_numpy(), receipts.index)
    names = new_dates.index[~new_dates.index.isin(keys)].get_level_values(0).to_series()
    return replace(
        plant,
        tables={
            **plant.tables,
            "receipts": receipts.assign(date=receipts["date"].mask(new < receipts["date"], new)),
        },
        warnings=(*plant.warnings, *_dormant("expediting", "receipt", names)),
    )


def _dormant(table: str, what: str, names: "pd.Series[str]") -> list[str]:
    if names.empty:
        return []
    return [
        f"table {table} has {count_of(len(names), 'row')} that found no such {what}, "
        f"for {first_few(names.drop_duplicates())}; correct the dates, or remove what is out of date"
    ]
