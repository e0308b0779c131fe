"""The steps of the history and the operations of the routes, in one list of the places where work is done.

An estimate is made for the whole list at once: the steps give the evidence, the operations take the result.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from planproof_client.calibration.floor_rules import FloorRules
from planproof_client.calibration.log import Log
from planproof_client.calibration.shrinking import nested
from planproof_client.plant.bookings import opens_group
from planproof_client.plant.clock import Flags, Floats, Ints
from planproof_client.plant.lookup import NONE, codes_of, positions
from planproof_schema.checks.route_versions import has_dates
from planproof_schema.columns import Tables

Array = TypeVar("Array", Floats, Ints, Flags)


@dataclass(frozen=True)
class Sites:
    steps: int
    """How many of them, the first ones, are steps."""
    resource: Ints
    article: Ints
    name: Ints
    rules: FloorRules
    order: Ints
    """By step."""
    row: Ints
    """By step: its row of the operations, or `NONE`."""

    @classmethod
    def of(cls, log: Log, tables: Tables) -> "Sites":
        steps, operations, orders = log.steps, tables["operations"], tables["orders"]
        order = positions(operations["order_number"], pd.Index(orders["order_number"]))
        article = positions(operations["article_number"], log.articles)
        article[order != NONE] = positions(orders["article_number"], log.articles)[order[order != NONE]]
        route = np.where(order == NONE, len(orders) + article, order)
        if has_dates(operations):
            route = codes_of(route, operations["valid_from"].to_numpy("datetime64[us]").view(np.int64))
        return cls(
            len(steps),
            np.append(steps.resource, positions(operations["resource_number"], log.resources)),
            np.append(steps.article, article),
            np.append(steps.name, positions(operations["operation_name"], log.names)),
            FloorRules(operations, tables["resources"], route),
            steps.order,
            steps.row,
        )

    @cached_property
    def levels(self) -> list[Ints]:
        """The resource, the operation there, and the article's."""
        operation = nested(self.resource, self.name)
        return [self.resource, operation, nested(operation, self.article)]

    @cached_property
    def before(self) -> Ints:
        """The last site of the stage before it in its order or route, or `NONE`."""
        first = np.searchsorted(self.stage, self.stage)
        return self._joined(
            np.where(opens_group(self.order)[first], NONE, first - 1), self.rules.surely_before
        )

    @cached_property
    def after(self) -> Ints:
        """The first site of the next stage, or `NONE`."""
        first = np.searchsorted(self.stage, self.stage, "right")
        is_next = np.append(self.order, NONE)[first] == self.order
        return self._joined(np.where(is_next, first, NONE), self.rules.following)

    @cached_property
    def stage(self) -> Ints:
        """By step: a rising number, which parallel ones share."""
        leader, size = self.rules.leader, len(self.resource)
        alike = self.of_steps(size + self.of_rows(self.levels[2])[leader], 0)
        key = np.where(self.row == NONE, alike, self.of_steps(leader, 0))
        joins = self.of_steps(self.rules.is_parallel, False) & ~opens_group(key)
        return np.cumsum(opens_group(self.order) | ~joins) - 1

    def of_steps(self, by_row: Array, blank: int) -> Array:
        """A finished order's own route has left the export. The same operation of its article stands in."""
        return np.append(by_row, blank)[self._like]

    @cached_property
    def _like(self) -> Ints:
        operation, rows = self.levels[2], np.flatnonzero(self.of_rows(self.article) != NONE)
        sibling = np.full(int(operation.max()) + 1, NONE)
        sibling[self.of_rows(operation)[rows]] = rows
        return np.where(self.row == NONE, sibling[operation[: self.steps]], self.row)

    def _joined(self, of_steps: Ints, of_rows: Ints) -> Ints:
        return np.append(of_steps, np.where(of_rows == NONE, NONE, self.steps + of_rows))

    def of_rows(self, by_site: Array) -> Array:
        return by_site[self.steps :]

    def evidence(self, by_step: Floats | Flags) -> Floats:
        """With 0 for the operations."""
        return np.append(by_step, np.zeros(len(self.resource) - self.steps))
