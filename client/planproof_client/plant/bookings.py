"""Lays the bookings of the history on their orders' routes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Clock, Flags, Floats, Ints
from planproof_client.plant.dated_routes import rows_followed
from planproof_client.plant.lookup import NONE, own_rows_or_articles, positions
from planproof_client.plant.orders import real_starts
from planproof_schema.checks.route_versions import has_dates

_MOST_OF_A_VISIT = 0.8
"""Once this share of the items is through, work elsewhere ends an order's visit to a resource."""


@dataclass(frozen=True)
class Routed:
    """A *step* is an order's operation. They are sorted by order, then along the route."""

    order: Ints
    """By step: a position in the orders."""
    row: Ints
    """By step: a position in the operations."""
    order_of: Ints
    """By booking, or `NONE`."""
    step_of: Ints
    """By booking. `NONE` if its order's route has no such step."""


def lay_on_routes(history: pd.DataFrame, orders: pd.DataFrame, operations: pd.DataFrame) -> Routed:
    """By its operation's number, or else by its name, or else by its resource.

    `orders` needs only the columns order_number, article_number and quantity. An order's dated operations are
    those of its first booking, or of its start_date if it has an earlier one.
    """
    numbers = pd.Index(orders["order_number"])
    articles = pd.Index(orders["article_number"].dropna().unique())
    own, article = (
        positions(operations["order_number"], numbers),
        positions(operations["article_number"], articles),
    )
    usable = np.flatnonzero(np.where(operations["order_number"].isna(), article, own) != NONE)
    usable = usable[np.argsort(operations["operation_number"].to_numpy()[usable], kind="stable")]
    wanted = positions(orders["article_number"], articles)
    order, at = own_rows_or_articles(
        np.where(wanted == NONE, len(articles), wanted), own[usable], article[usable]
    )
    row, order_of = usable[at], positions(history["order_number"], numbers)
    if has_dates(operations):
        kept = _are_followed(order, row, operations, orders, history["start"].groupby(order_of).min())
        order, row = order[kept], row[kept]

    step_of, is_left = np.full(len(history), NONE), order_of != NONE
    for column in ("operation_number", "operation_name", "resource_number"):
        if not is_left.any():
            break
        in_routes, known = pd.factorize(operations[column])
        booked = positions(history[column], known)
        says = is_left & (booked != NONE)  # A name that no route knows may be another wording.
        if column == "operation_number":
            says = _is_numbered_like_the_routes(history, booked, is_left)
        asking, width = np.flatnonzero(says & (booked != NONE)), len(known) + 1
        keys = order * width + in_routes[row] + 1
        by_key, key = np.argsort(keys, kind="stable"), order_of[asking] * width + booked[asking] + 1
        first, end = (np.searchsorted(keys[by_key], key, side) for side in ("left", "right"))
        visit = np.zeros(len(asking), np.int64)
        if (recurs := end - first > 1).any():
            is_back_to_back = by_key[first[recurs] + 1] == by_key[first[recurs]] + 1
            quantity = orders["quantity"].to_numpy()
            visit[recurs] = _visits(history, order_of, quantity, asking[recurs], key[recurs], is_back_to_back)
        found = end > first
        step_of[asking[found]] = by_key[np.minimum(first + visit, end - 1)[found]]
        is_left &= ~says
    return Routed(order, row, order_of, step_of)


def _are_followed(
    order: Ints,
    row: Ints,
    operations: pd.DataFrame,
    orders: pd.DataFrame,
    first_booking: "pd.Series[pd.Timestamp]",
) -> Flags:
    began = first_booking.reindex(range(len(orders))).to_numpy()
    if "start_date" in orders:
        began = np.fmin(began, real_starts(orders).to_numpy())
    current = orders.reindex(columns=["current_operation"])["current_operation"].to_numpy(np.float64)
    clock = Clock(np.datetime64(0, "us"))
    return rows_followed(order, row, operations, clock, clock.ticks(began).clip(max=clock.end), current).kept


def items_of(history: pd.DataFrame) -> Floats:
    """By booking: good or not."""
    return np.nan_to_num(history["quantity"].to_numpy()) + np.nan_to_num(history["scrap_quantity"].to_numpy())


def opens_group(sorted_keys: Ints) -> Flags:
    return np.diff(sorted_keys, prepend=NONE - 1) != 0


def stages_of(route: Ints, row: Ints, operations: pd.DataFrame) -> Ints:
    """Numbers these rows from 0, and parallel ones alike. They are sorted by route, then along it."""
    joins = (operations["parallel"] == "yes").to_numpy()[row]
    return np.cumsum(opens_group(route) | ~joins) - 1


def chances_of(operations: pd.DataFrame) -> Floats:
    """By row: the share of the orders that take it."""
    return operations["sample_rate"].fillna(1).to_numpy()


def _is_numbered_like_the_routes(history: pd.DataFrame, booked: Ints, has_order: Flags) -> Flags:
    """By booking. A number that no route has is a step that is gone, unless hardly any number is known."""
    has_number = has_order & history["operation_number"].notna().to_numpy()
    is_foreign = (booked[has_number] != NONE).sum() < has_number.sum() / 5
    return has_number & (not is_foreign or history["operation_number"].nunique() < 3)


def _visits(
    history: pd.DataFrame, order_of: Ints, quantity: Floats, asking: Ints, keys: Ints, is_back_to_back: Flags
) -> Ints:
    """For a route that comes back to a name or resource: to which visit each of these bookings belongs."""
    turn = np.argsort(np.lexsort((history["start"].to_numpy(), order_of)))[asking]
    in_turn, items = np.lexsort((turn, keys)), items_of(history)
    is_counted = np.bincount(order_of + 1, items)[order_of[asking] + 1] > 0
    shares = items[asking] / np.fmax(quantity[order_of[asking]], 1e-9)
    columns = (each[in_turn].tolist() for each in (keys, turn, shares, is_counted, is_back_to_back))
    visits, last_key, last_turn, visit, share = [], NONE, 0, 0, 0.0
    for key, now, more, counts, follows in zip(*columns, strict=True):
        was_away = now > last_turn + 1 and (share >= _MOST_OF_A_VISIT or not counts)
        if key != last_key:
            visit, share = 0, 0.0
        elif more >= 0 and (was_away or (follows and share > 1 - 1e-9)):
            visit, share = visit + 1, 0.0
        visits.append(visit)
        last_key, last_turn, share = key, now, share + more
    return np.array(visits, np.int64)[np.argsort(in_turn)]
