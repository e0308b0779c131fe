"""Joins each order to the operations that it has left, and those to their alternatives (rules 2, 11, 12)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Clock, Flags, Floats, Ints
from planproof_client.plant.dated_routes import rows_followed
from planproof_client.plant.lookup import NONE, join, own_rows_or_articles, positions
from planproof_client.plant.orders import Orders
from planproof_schema.checks.route_versions import has_dates
from planproof_schema.checks.settings import Settings
from planproof_schema.columns import Tables
from planproof_schema.tables.plant import STANDARD_VALUES, TIMES


class NamedRide(NamedTuple):
    """A row of a route that names a loop or a conveyor."""

    carrier: int
    operation_number: float
    wait: int
    """The ticks of wait time that follow the ride."""


def with_standard_values(rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Only an operation with no cycle time takes them, and a setup time of its own stays."""
    base = rows["standard_base_quantity"]
    times = {}
    for name, number, items in (
        ("setup_time", settings.setup_standard_value, 1),
        ("cycle_time", settings.cycle_standard_value, base.where(base > 0, 1)),
    ):
        if number:
            value = rows[STANDARD_VALUES[number - 1]]
            is_lacking = ~(rows["cycle_time"] > 0) & ~(rows[name] > 0) & (value > 0)
            times[name] = rows[name].mask(is_lacking, value / items)
    return rows.assign(**times)


def timed(rows: pd.DataFrame, resources: pd.DataFrame) -> pd.DataFrame:
    """Rows that name a resource, with its position, and its times in place of their blank ones."""
    resource = positions(rows["resource_number"], pd.Index(resources["resource_number"]))
    own, defaults = rows[TIMES].to_numpy(), resources[TIMES].to_numpy()[resource]
    return rows.assign(
        resource=resource, **dict(zip(TIMES, np.where(np.isnan(own), defaults, own).T, strict=True))
    )


def batch_sizes(own: Floats, resource: Ints, resources: pd.DataFrame) -> Floats:
    """The operations' own, or else those of their resources. 0 is one by one."""
    return np.where(np.isnan(own), resources["batch_size"].fillna(0).to_numpy()[resource], own)


def whole_routes(
    orders: Orders, operations: pd.DataFrame, articles: "pd.Index[str]", clock: Clock
) -> tuple[Ints, Ints]:
    """Pairs of an order and a row of `operations`, which must be sorted by operation number."""
    order, row = _of_any_date(orders, operations, articles)
    if not has_dates(operations):
        return order, row
    kept, _ = rows_followed(order, row, operations, clock, orders.route_date, orders.current_operation)
    return order[kept], row[kept]


def out_of_date(orders: Orders, operations: pd.DataFrame, articles: "pd.Index[str]", clock: Clock) -> Flags:
    """By order: it has to follow a route that is not valid at its release."""
    if not has_dates(operations):
        return np.zeros(len(orders), bool)
    order, row = _of_any_date(orders, operations, articles)
    return rows_followed(order, row, operations, clock, orders.route_date, orders.current_operation)[1]


def _of_any_date(orders: Orders, operations: pd.DataFrame, articles: "pd.Index[str]") -> tuple[Ints, Ints]:
    return own_rows_or_articles(
        orders.article,
        positions(operations["order_number"], orders.number),
        positions(operations["article_number"], articles),
    )


def still_to_do(orders: Orders, order: Ints, number: Floats, route_start: Floats) -> tuple[Ints, Floats]:
    """Which of these operations are left, and for those how many items are done already."""
    current = np.where(np.isnan(orders.current_operation), route_start, orders.current_operation)[order]
    done = np.where(number == current, orders.done_quantity[order], 0)
    left = np.flatnonzero((number >= current) & ((done == 0) | (done < orders.quantity[order])))
    return left, done[left]


def without_carriers(
    steps: Ints, order: Ints, carries: Flags, resource: Ints, number: Floats, wait: Ints
) -> tuple[Flags, dict[int, list[NamedRide]], dict[int, int]]:
    """An operation on a loop or conveyor is no job: it says how to get to the next one.

    `steps` are positions in the other columns, which go along the whole routes. It gives those that are
    kept, and `Jobs.named_rides` and `Jobs.under_way_from` by position among them.
    """
    is_kept = ~carries[steps]
    carriers: dict[int, list[NamedRide]] = {}
    under_way_from = {}
    riding = np.flatnonzero(~is_kept)
    for at, step in zip(riding.tolist(), np.cumsum(is_kept)[riding].tolist(), strict=True):
        row = steps[at]
        if at == 0 or order[steps[at - 1]] != order[row]:
            under_way_from[step] = next(
                int(resource[each]) for each in range(row, -1, -1) if not carries[each]
            )
        carriers.setdefault(step, []).append(
            NamedRide(int(resource[row]), float(number[row]), int(wait[row]))
        )
    return is_kept, carriers, under_way_from


def alternatives_of(
    orders: Orders, order: Ints, number: Floats, resource: Ints, tables: Tables, articles: "pd.Index[str]"
) -> tuple[Ints, pd.DataFrame]:
    """The other resources that can do these operations: whose they are, and their timed rows.

    An order's own rows replace its article's. To those, the same number on another resource is another
    operation.
    """
    rows = timed(tables["alternatives"], tables["resources"]).sort_values("resource")
    if rows.empty:
        return np.zeros(0, np.int64), rows
    names = ["article_number", "operation_number"]
    # An operation that moves on a date has several primary resources, and its alternatives stay.
    rows = rows.merge(_primaries(tables).rename(columns={"resource_number": "primary"}), "left", names)
    rows = rows[rows["order_number"].isna() | ~rows.duplicated(["order_number", *names, "resource"])]
    rows = rows.assign(primary=positions(rows["primary"], pd.Index(tables["resources"]["resource_number"])))
    numbers = pd.Index(rows["operation_number"].unique())

    def key(owner: Ints, number: Floats) -> Ints:
        place = numbers.get_indexer(pd.Index(number))
        return np.where((place == NONE) | (owner == NONE), NONE, owner * len(numbers) + place)

    # Orders and articles share one range of numbers: the articles come after the orders.
    is_own = rows["order_number"].notna().to_numpy()
    owners = (
        positions(rows["order_number"], orders.number),
        len(orders) + positions(rows["article_number"], articles),
    )
    keys = key(np.where(is_own, *owners), rows["operation_number"].to_numpy())
    by_key = np.argsort(keys, kind="stable")
    by_key = by_key[keys[by_key] != NONE]  # Stored rows outlast their orders.
    wanted = key(len(orders) + orders.article[order], number)
    if is_own.any():
        own = key(order, number)
        wanted = np.where(np.isin(own, keys[by_key]), own, wanted)
    owner, at = join(wanted, keys[by_key])
    rows, is_own = rows.iloc[by_key[at]], is_own[by_key[at]]
    applies = (rows["resource"].to_numpy() != resource[owner]) & (
        is_own | (rows["primary"].to_numpy() == resource[owner])
    )
    return owner[applies], rows[applies]


def _primaries(tables: Tables) -> pd.DataFrame:
    """The resource of each article's operation: in its route, or else in all its orders' own that agree."""
    names, rows = ["article_number", "operation_number", "resource_number"], tables["operations"]
    routes, own = rows[rows["order_number"].isna()], rows.dropna(subset="order_number")
    article_of = tables["orders"].set_index("order_number")["article_number"]
    own = own.assign(article_number=own["order_number"].map(article_of).astype("str"))[
        names
    ].drop_duplicates()
    own = own[~own["article_number"].isin(routes["article_number"])].drop_duplicates(names[:2], keep=False)
    return pd.concat([routes[names].drop_duplicates(), own]).dropna(subset="article_number")
