"""What the search takes and drops, and the list of things to do that it comes to."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple

from planproof_client.plant.lookup import NONE
from planproof_client.scenarios import Change


@dataclass(frozen=True, order=True)
class Measure:
    """The least that can be taken or dropped on its own."""

    lever: str
    words: str
    """A lever's measures with the same words make one line of the list."""
    item: int = NONE
    """The week of overtime, the lot, or the like."""
    amount: int = 0
    """The days, or the priority. For capacity, it tells a second of the same from the first."""
    steps: tuple[tuple[int, float], ...] = ()
    """Of a sequence: lots with their operation numbers."""
    subject: str = field(default="", compare=False)
    """A new measure replaces one with the same subject."""
    changes: tuple[Change, ...] = field(default=(), compare=False)
    """Unless its lever writes them for the whole line."""
    follows: "Measure | None" = field(default=None, compare=False)
    """It makes no sense without this one."""


Package = frozenset[Measure]


def joined(measures: Package, *packages: Package) -> Package:
    for package in packages:
        replaced = {each.subject for each in package if each.subject}
        measures = package.union(each for each in measures if each.subject not in replaced)
    return measures


class Touched(NamedTuple):
    """An order, an operation or a receipt that an action names."""

    action: str
    order_number: str | None
    article_number: str
    quantity: float
    resource_number: str | None = None
    operation_number: float | None = None
    position: int | None = None
    date: datetime | None = None
    new_date: datetime | None = None


@dataclass(frozen=True)
class Action:
    """One line of the list."""

    lever: str
    words: str
    measures: Package
    changes: list[Change]
    size: int = 1
    """How many changes the planner has to make for it."""
    days: int = 0
    """By how much it moves orders and receipts, in all."""

    @property
    def cost(self) -> float:
        return cost_of(self.changes)


def cost_of(changes: Iterable[Change]) -> float:
    return sum(entries.get("cost", 0) for _, entries in changes)


def dates_of(first: date, last: date) -> dict[str, Any]:
    return {"from": first, "to": last}
