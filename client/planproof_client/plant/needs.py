"""The components that each order has yet to take, and the operation that takes them (rules 8 and 11)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.plant.amounts import needed
from planproof_client.plant.clock import Clock, Flags, Floats, Ints
from planproof_client.plant.countermeasures import validity
from planproof_client.plant.jobs import Jobs
from planproof_client.plant.lookup import NONE, own_rows_or_articles, positions
from planproof_client.plant.orders import Orders
from planproof_client.plant.scrap import Flow


@dataclass(frozen=True)
class Needs:
    order: Ints
    job: Ints
    """A step, or `NONE` if the order takes its components as it finishes."""
    article: Ints
    usage: Floats
    """Below 0 for a by-product."""

    def only(self, kept: Flags) -> "Needs":
        return self if kept.all() else Needs(*(column[kept] for column in vars(self).values()))

    def items(self, flow: Flow) -> Floats:
        """An operation takes components for the items that reach it."""
        return np.where(self.job == NONE, flow.good[self.order], np.append(flow.received, 0)[self.job])

    def amounts(self, flow: Flow) -> list[int]:
        return list(map(needed, (self.items(flow) * self.usage).tolist()))


class Listed(NamedTuple):
    """The rows of the orders' structures that are valid."""

    needs: Needs
    taken: Needs
    """The components that orders in progress have already."""
    by_products: Needs
    """They come out at the end, however far the order has come."""


def build_needs(
    orders: Orders, jobs: Jobs, structures: pd.DataFrame, articles: "pd.Index[str]", clock: Clock
) -> Listed:
    order, row = own_rows_or_articles(
        orders.article,
        positions(structures["order_number"], orders.number),
        positions(structures["parent_article"], articles),
    )
    released, route_start = orders.released[order], jobs.route_start[order]
    since, until = validity(structures, clock)
    is_valid = (since[row] <= released) & (released < until[row])

    number = np.fmax(structures["operation_number"].to_numpy()[row], route_start)
    current = np.fmax(orders.current_operation[order], route_start)
    is_taken = (number < current) | ((number == current) & orders.is_running[order])
    order, row, is_taken = order[is_valid], row[is_valid], is_taken[is_valid]
    rows = Needs(
        order=order,
        job=_job_at(jobs, order, number[is_valid]),
        article=positions(structures["component_article"], articles)[row],
        usage=structures["quantity"].to_numpy()[row],
    )
    is_used = rows.usage >= 0
    return Listed(rows.only(is_used & ~is_taken), rows.only(is_used & is_taken), rows.only(~is_used))


def _job_at(jobs: Jobs, order: Ints, number: Floats) -> Ints:
    """The order's first pass through that operation, or else through the next that it takes.

    With none left, it is the order's finish. An own route may end before that number: then it is its last.
    """
    steps = np.flatnonzero(jobs.is_step & ~jobs.is_repeat)
    if not len(steps):
        return np.full(len(order), NONE)
    its_order, its_number = jobs.order[steps], jobs.operation_number[steps]
    numbers = np.unique(its_number)
    keys = its_order * (len(numbers) + 1) + np.searchsorted(numbers, its_number)
    number = np.fmin(number, jobs.route_end[order])
    found = np.searchsorted(keys, order * (len(numbers) + 1) + np.searchsorted(numbers, number))
    return np.where(np.append(its_order, NONE)[found] == order, np.append(steps, NONE)[found], NONE)
