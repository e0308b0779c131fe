"""What all levers have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from planproof_client.experiments.search.costs import Costs
from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.measure import Action, Measure, Package, Touched, dates_of
from planproof_client.experiments.search.wishes import Wishes
from planproof_client.planning import Plan
from planproof_client.planning.recipes import DAY_SECONDS, seconds
from planproof_client.plant import Plant
from planproof_client.plant.clock import Flags, Ints
from planproof_client.plant.lookup import codes_of

WAYS = range(4)
"""Of weakening a measure."""


class Proposal(NamedTuple):
    measures: Package
    resource: str = ""
    """The best proposals for different resources are tried together too."""
    instead_of: Package = frozenset()


@dataclass(frozen=True)
class Ground:
    """What a search starts from."""

    plan: Plan
    costs: Costs
    wishes: Wishes

    @cached_property
    def frozen_until(self) -> int:
        return self.plan.plant.clock.after_days(self.wishes.frozen_days)

    def on_the_wall(self, ticks: int) -> int:
        """In seconds, as lots have their times."""
        return seconds(self.plan.plant.clock.wall(np.array([ticks])))[0]

    def moment(self, ticks: int) -> datetime:
        return moment_of(self.on_the_wall(ticks))

    @cached_property
    def head(self) -> Ints:
        """By lot. No change tells an article's planned lots of one day apart, so the first stands for all."""
        lots = self.plan.lots
        own = np.where(lots.is_planned, -1, np.arange(len(lots)))
        codes = codes_of(own, lots.article, lots.stop // DAY_SECONDS)
        return np.unique(codes, return_index=True)[1][codes]

    def may_wait(self, plant: Plant) -> Flags:
        """By order of a trial's plant: whether it can be held back."""
        orders = plant.orders
        is_later = orders.released >= max(self.frozen_until, plant.warm_up_end)
        return is_later & np.isnan(orders.current_operation) & ~orders.is_running

    def members(self, heads: Iterable[int]) -> Ints:
        return np.flatnonzero(np.isin(self.head, list(heads)))

    def picking(self, measures: Iterable[Measure]) -> Iterator[tuple[dict[str, Any], int]]:
        """The keys of changes that pick these measures' lots, each with its amount. Neighbours share one."""
        lots, articles, turn = self.plan.lots, self.plan.plant.articles, self._turn
        runs: list[list[Measure]] = []
        for each in sorted(measures, key=lambda each: turn[each.item]):
            last = runs[-1][-1] if runs else None
            if last and last.amount == each.amount and turn[last.item] + 1 == turn[each.item]:
                runs[-1].append(each)
            else:
                runs.append([each])
        for run in runs:
            first = run[0].item
            if not lots.is_planned[first]:
                yield {"order": lots.number[first]}, run[0].amount
            else:
                days = (moment_of(lots.stop[each.item]).date() for each in (run[0], run[-1]))
                yield {"article": articles[lots.article[first]], **dates_of(*days)}, run[0].amount

    def touched(self, action: str, lot: int, **more: Any) -> Touched:
        lots = self.plan.lots
        article = self.plan.plant.articles[lots.article[lot]]
        return Touched(action, lots.number[lot], article, float(lots.quantity[lot]), **more)

    def naming(self, lots: Ints) -> str:
        """`order 17`, `orders 17 and 18`, or `14 orders`."""
        numbers = list(self.plan.lots.number[lots[:3]])
        if len(lots) > 3:
            return f"{len(lots):,} orders"
        return f"orders {', '.join(numbers[:-1])} and {numbers[-1]}" if numbers[1:] else f"order {numbers[0]}"

    @cached_property
    def _turn(self) -> list[int]:
        """By head: a number that is one above that of its article's planned lots of the due day before."""
        lots, heads = self.plan.lots, np.unique(self.head)
        heads = heads[np.lexsort((lots.stop[heads], lots.article[heads], lots.is_planned[heads]))]
        is_apart = (np.diff(lots.article[heads], prepend=-1) != 0) | ~lots.is_planned[np.roll(heads, 1)]
        turn = np.zeros(len(lots), np.int64)
        turn[heads] = np.cumsum(1 + (is_apart | ~lots.is_planned[heads]))
        return list(turn.tolist())


class Lever(ABC):
    names: tuple[str, ...]
    """Those that its measures have as their `lever`."""

    def __init__(self, ground: Ground) -> None:
        self.ground = ground

    @abstractmethod
    def proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        """In batches. The next is asked for only if none of the last one has helped."""

    def actions(self, lines: list[list[Measure]]) -> Iterator[Action]:
        """One for each line, which is all its measures with the same words."""
        for line in lines:
            changes = [change for each in line for change in each.changes]
            yield Action(line[0].lever, line[0].words, frozenset(line), changes)

    def touched(self, actions: list[Action]) -> Iterator[list[Touched]]:
        """For each of its actions."""
        return ([] for _ in actions)

    def weaker(self, measure: Measure, way: int) -> Measure | None:
        """The same to a lesser degree, if there is one. Most levers know only one of the `WAYS`."""
        return None


def moment_of(wall_seconds: int) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=int(wall_seconds))
