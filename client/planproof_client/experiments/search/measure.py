"""What the search takes and drops, and the list of things to do that it comes to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple

from planproof_client.plant.lookup import NONE
from planproof_client.scenarios import Change

Span = tuple[date, date]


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
    span: tuple[date, ...] = ()
    """Its first and last day, if it is bought by the day."""
    subject: str = field(default="", compare=False)
    """A new measure replaces one with the same subject."""
    changes: tuple[Change, ...] = field(default=(), compare=False)
    """Unless its lever writes them for the whole line."""
    follows: str = field(default="", compare=False)
    """It makes no sense without a measure of this subject."""
    hours: frozenset[tuple[str, int]] = field(default=frozenset(), compare=False)
    """The resource, with each minute of the week that it adds."""
    on_days: "Callable[[Span], Measure] | None" = field(default=None, compare=False)
    """Makes the same for another span."""

    def shares_hours_with(self, other: "Measure") -> bool:
        return (
            not self.hours.isdisjoint(other.hours)
            and self.span[0] <= other.span[1]
            and other.span[0] <= self.span[1]
        )


Package = frozenset[Measure]


def joined(measures: Package, *packages: Package) -> Package:
    """No hour is paid for twice: there too, the new measure replaces the old."""
    for package in packages:
        subjects, timed = {each.subject for each in package} - {""}, [each for each in package if each.hours]
        kept = (each for each in measures if each.subject not in subjects)
        measures = package.union(each for each in kept if not any(map(each.shares_hours_with, timed)))
    return measures


def is_whole(measures: Package) -> bool:
    return {each.follows for each in measures} <= {"", *(each.subject for each in measures)}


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
    """By how much it moves orders and receipts, or for how long it lasts, in all."""

    @property
    def cost(self) -> float:
        return cost_of(self.changes)


def cost_of(changes: Iterable[Change]) -> float:
    return sum(entries.get("cost", 0) for _, entries in changes)


def dates_of(first: date, last: date) -> dict[str, Any]:
    return {"from": first, "to": last}
