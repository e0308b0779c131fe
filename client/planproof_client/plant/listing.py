"""Finds the operation that each row of the table `sequence` means (rule 32).

It looks at whole routes, so a row means the same whether or not its operation is sampled or sent out.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Floats, Ints
from planproof_client.plant.lookup import NONE, codes_of, join, positions
from planproof_client.plant.orders import Orders
from planproof_client.plant.routes import alternatives_of
from planproof_schema.columns import Tables


class Listing(NamedTuple):
    row: Ints
    """Along the whole routes: a position in the table, or `NONE`."""
    resource: Ints
    """The one that this row names."""
    strays: tuple[int, ...] = ()
    """The rows that fit no operation, not even one that is done."""


def find_listing(
    orders: Orders,
    routes: tuple[Ints, Floats, Ints],
    left: Ints,
    tables: Tables,
    articles: "pd.Index[str]",
) -> Listing:
    """`routes` are orders, operation numbers and resources. `left` are the positions that are not done."""
    rows, (order, number, resource) = tables["sequence"], routes
    if rows.empty:
        return Listing(*np.broadcast_to(NONE, (2, len(order))))
    its_order = positions(rows["order_number"], orders.number)
    its_resource = positions(rows["resource_number"], pd.Index(tables["resources"]["resource_number"]))
    made = np.append(orders.article, NONE)[its_order]
    makes_another = rows["article_number"].notna().to_numpy() & (
        positions(rows["article_number"], articles) != made
    )
    its_order[makes_another | (its_resource == NONE)] = NONE

    # Each way to do an operation of a listed order, along its route and with the primary resource first.
    at = np.flatnonzero(np.isin(order, its_order))
    owner, alternatives = alternatives_of(orders, order[at], number[at], resource[at], tables, articles)
    at, place = np.append(at, at[owner]), np.append(resource[at], alternatives["resource"].to_numpy(np.int64))
    along = np.argsort(at, kind="stable")
    at, place = at[along], place[along]
    keys = codes_of(np.append(order[at], its_order), np.append(place, its_resource))
    by_key = np.argsort(keys[: len(at)], kind="stable")
    row, way = join(keys[len(at) :], keys[by_key])
    way = by_key[way]

    wanted = rows["operation_number"].to_numpy(float)[row]
    listed, is_named = np.full(len(order), NONE), wanted == number[at[way]]
    listed[at[way[is_named]]] = row[is_named]
    is_left = np.zeros(len(order), bool)
    is_left[left] = True
    is_open = np.isnan(wanted) & (is_left & (listed == NONE))[at[way]]
    turn = rows["position"].to_numpy(float)
    ranked = np.flatnonzero(is_open)[np.lexsort((turn[row[is_open]], way[is_open]))]
    for operation, its_row in _next_operations(at[way[ranked]], row[ranked], its_resource, turn).items():
        listed[operation] = its_row

    is_placed = its_resource == NONE  # The load has warned of those.
    is_placed[listed[listed != NONE]] = True
    is_placed[row[np.isnan(wanted) & ~is_left[at[way]]]] = True
    return Listing(listed, np.append(its_resource, NONE)[listed], tuple(np.flatnonzero(~is_placed).tolist()))


def _next_operations(operation: Ints, row: Ints, resource: Ints, turn: Floats) -> dict[int, int]:
    """Gives the rows with no number the earliest operations that they can have, from these pairs.

    Where two resources could do one operation, a row gives way if that lets both have one.
    """
    choices: dict[int, list[int]] = defaultdict(list)
    for each, its_row in zip(operation.tolist(), row.tolist(), strict=True):
        choices[each].append(its_row)
    taken: dict[int, int] = {}

    def find_row(wanting: int, tried: set[int]) -> bool:
        for its_row in sorted(choices[wanting], key=taken.__contains__):
            if its_row not in tried:
                tried.add(its_row)
                if its_row not in taken or find_row(taken[its_row], tried):
                    taken[its_row] = wanting
                    return True
        return False

    for each in choices:
        find_row(each, set())
    # On each resource, an order's rows and its operations go in the same sequence.
    rows, operations = np.array(list(taken.items()), np.int64).reshape(-1, 2).T
    first = np.full(len(resource), NONE)
    first[row[::-1]] = operation[::-1]
    alike = codes_of(resource[rows], first[rows])
    rows, operations = rows[np.lexsort((turn[rows], alike))], operations[np.lexsort((operations, alike))]
    return dict(zip(operations.tolist(), rows.tolist(), strict=True))
