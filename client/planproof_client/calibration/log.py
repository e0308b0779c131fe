"""The history as columns of numbers: its bookings, and the steps that they add up to.

Times are minutes from the Monday before the first booking. Keys are positions.
"""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planproof_client.calibration.booked_routes import all_orders, operation_codes
from planproof_client.calibration.shrinking import nested
from planproof_client.plant.bookings import Routed, chances_of, items_of, lay_on_routes, opens_group
from planproof_client.plant.clock import Flags, Floats, Ints
from planproof_client.plant.lookup import NONE, positions
from planproof_schema.columns import Tables

_MINUTE = np.timedelta64(1, "m")


@dataclass(frozen=True)
class Bookings:
    """Sorted by step, then by start."""

    step: Ints
    resource: Ints
    crew: Ints
    """The operator, if that is a resource of the plant."""
    start: Floats
    end: Floats
    items: Floats
    scrap: Floats
    """NaN where nothing is said."""


@dataclass(frozen=True)
class Steps:
    """An order's operations that have a booking, and the one at which an open order stands.

    They are sorted by order, then as they follow each other.
    """

    order: Ints
    row: Ints
    """A position in the operations, or `NONE`."""
    resource: Ints
    article: Ints
    name: Ints
    quantity: Floats
    """The order's. NaN if that is not known."""
    standard: Floats
    """The bookings' own `standard_time`."""
    is_done: Flags
    is_current: Flags
    """Its order is at work on it, or is taken to wait for it."""

    def __len__(self) -> int:
        return len(self.order)


Columns = TypeVar("Columns", Bookings, Steps)


class Keys(NamedTuple):
    resources: "pd.Index[str]"
    articles: "pd.Index[str]"
    names: "pd.Index[str]"


@dataclass(frozen=True)
class Log:
    now: float
    orders: int
    """How many there are. The open ones come first, in the sequence of their table."""
    resources: "pd.Index[str]"
    """The plant's, and then those that only the history has."""
    articles: "pd.Index[str]"
    names: "pd.Index[str]"
    """Of operations."""
    bookings: Bookings
    steps: Steps
    routes: Routed
    is_left: Flags
    """By step of the `routes`."""
    chance: Floats
    """By step of the `routes`: its sample rate if the order may skip it, and else 1."""


def read_log(tables: Tables, now: datetime) -> Log:
    """The orders must have their progress."""
    history, operations, resources = tables["history"], tables["operations"], tables["resources"]
    everyone, own = all_orders(history, tables["orders"]), pd.Index(resources["resource_number"])
    keys = Keys(
        own.append(pd.Index(history["resource_number"].unique()).difference(own)),
        pd.Index(pd.concat([everyone["article_number"], operations["article_number"]]).dropna().unique()),
        pd.Index(pd.concat([history["operation_name"], operations["operation_name"]]).dropna().unique()),
    )
    first = history["start"].min().normalize()
    monday = np.datetime64(first - pd.Timedelta(days=first.weekday()))
    start, end = ((history[name].to_numpy() - monday) / _MINUTE for name in ("start", "end"))
    until = float((np.datetime64(now) - monday) / _MINUTE)
    resource, crew = (
        positions(history["resource_number"], keys.resources),
        positions(history["operator"], own),
    )
    crew[~np.append(resources["kind"] == "operator", False)[crew] | (crew == resource)] = NONE

    routes = lay_on_routes(history, _with_starts(everyone, tables["orders"], now), operations)
    step, is_off = routes.step_of.copy(), routes.step_of == NONE  # Steps off the route are numbered last.
    step[is_off] = len(routes.order) + nested(routes.order_of[is_off], operation_codes(history[is_off]))
    end, scrap = np.maximum(np.minimum(end, until), start), history["scrap_quantity"].to_numpy()
    bookings = Bookings(step, resource, crew, start, end, items_of(history), scrap)
    is_done, is_current, chance = _standing(routes, operations, tables["orders"])
    steps, number = _all_steps(tables, everyone, keys, routes, bookings, is_done, is_current)

    began = np.full(len(steps), np.inf)
    np.minimum.at(began, step, start)
    kept = np.flatnonzero(np.isfinite(began) | steps.is_current)
    is_numbered = np.bincount(steps.order[kept], np.isnan(number[kept]))[steps.order[kept]] == 0
    turn = np.where(is_numbered, number[kept], began[kept])
    kept = kept[np.lexsort((turn, ~steps.is_done[kept], steps.order[kept]))]
    place = np.full(len(steps), NONE)
    place[kept] = np.arange(len(kept))
    bookings = _picked(replace(bookings, step=place[step]), np.lexsort((start, place[step])))
    return Log(until, len(everyone), *keys, bookings, _picked(steps, kept), routes, ~is_done, chance)


def _with_starts(everyone: pd.DataFrame, orders: pd.DataFrame, now: datetime) -> pd.DataFrame:
    """What picks the open orders' dated operations. One that has not begun starts no sooner than now."""
    has_begun = (
        orders["current_operation"].notna() | (orders["done_quantity"] > 0) | (orders["running"] == "yes")
    )
    starts = orders["start_date"].where(has_begun | (orders["start_date"] > now), pd.Timestamp(now))
    return everyone.join(orders[["current_operation"]].assign(start_date=starts).reset_index(drop=True))


def _all_steps(
    tables: Tables,
    everyone: pd.DataFrame,
    keys: Keys,
    routes: Routed,
    bookings: Bookings,
    is_done: Flags,
    is_current: Flags,
) -> tuple[Steps, Floats]:
    """Those of the routes, booked or not, and then those off them; and their operation numbers."""
    history, operations = tables["history"], tables["operations"]
    size = max(len(routes.order), int(bookings.step.max()) + 1)
    longest_last = np.argsort(bookings.end - bookings.start, kind="stable")

    def padded(of_routes: NDArray[Any], blank: float) -> NDArray[Any]:
        return np.append(of_routes, np.full(size - len(of_routes), blank))

    def booked(values: NDArray[Any], of_routes: NDArray[Any], blank: float) -> NDArray[Any]:
        """What each step's longest booking says, or else its route."""
        by_step, at = padded(of_routes, blank), longest_last[~np.isnan(values[longest_last])]
        at = at[values[at] != blank]
        by_step[bookings.step[at]] = values[at]
        return by_step

    order = booked(routes.order_of, routes.order, NONE)
    number = operations["operation_number"].to_numpy()[routes.row]
    name = positions(operations["operation_name"], keys.names)[routes.row]
    booked_name = booked(positions(history["operation_name"], keys.names), name, NONE)
    routed_to = positions(operations["resource_number"], keys.resources)[routes.row]
    steps = Steps(
        order=order,
        row=padded(routes.row, NONE),
        resource=booked(bookings.resource, routed_to, NONE),
        article=positions(everyone["article_number"], keys.articles)[order],
        name=np.where(padded(name, NONE) == NONE, booked_name, padded(name, NONE)),
        quantity=everyone["quantity"].to_numpy()[order],
        standard=booked(history["standard_time"].to_numpy(), np.zeros(0), np.nan),
        is_done=padded(is_done, True),
        is_current=padded(is_current, False),
    )
    return steps, booked(history["operation_number"].to_numpy(), number, np.nan)


def _picked(columns: Columns, at: Ints) -> Columns:
    return type(columns)(**{name: values[at] for name, values in vars(columns).items()})


def _standing(routes: Routed, operations: pd.DataFrame, orders: pd.DataFrame) -> tuple[Flags, Flags, Floats]:
    """By step of a route: whether it is done, whether it is current, and the chance that it is taken.

    An open order waits for its first step that is surely left, or else for its first that may be.
    """
    is_open, number = routes.order < len(orders), operations["operation_number"].to_numpy()[routes.row]
    order, is_done = routes.order[is_open], ~is_open
    current = orders["current_operation"].to_numpy()[order]
    is_over = (orders["done_quantity"] >= orders["quantity"]).to_numpy()[order]
    is_done[is_open] = (number[is_open] < current) | ((number[is_open] == current) & is_over)
    chance = chances_of(operations)[routes.row]
    chance[routes.step_of[routes.step_of != NONE]] = 1
    chance[np.flatnonzero(is_open)[number[is_open] == current]] = 1
    left, is_current = np.flatnonzero(~is_done), np.zeros(len(number), bool)
    left = left[np.lexsort((chance[left] < 1, routes.order[left]))]
    is_current[left[opens_group(routes.order[left])]] = True
    return is_done, is_current, chance
