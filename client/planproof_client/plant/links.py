"""Which order supplies which, if each article is used first in, first out."""

from typing import NamedTuple

import numpy as np

from planproof_client.plant.by_products import Outputs
from planproof_client.plant.clock import Floats, Ints
from planproof_client.plant.deliveries import Deliveries
from planproof_client.plant.lookup import NONE, groups
from planproof_client.plant.needs import Needs
from planproof_client.plant.orders import Orders
from planproof_client.plant.scrap import Flow
from planproof_client.plant.supplies import Receipts

_CRUMB = 1e-4
"""Of an item. Less than this is rounding."""


class Links(NamedTuple):
    """As the pegging has them, but for a plant with no master plan too. Open orders may form a circle."""

    supplier: Ints
    """An order."""
    party: Ints
    """The order that takes its items, or the number of orders plus the delivery."""
    job: Ints
    """The step that takes them. `NONE` for a delivery, and for an order that takes them as it finishes."""


def find_links(
    orders: Orders,
    outputs: Outputs,
    flow: Flow,
    needs: Needs,
    receipts: Receipts,
    deliveries: Deliveries,
    free_stock: Floats,
) -> Links:
    """Supplies count by their dates, and needs by their order's release."""
    supplier = np.append(np.full(len(receipts.time), NONE), outputs.order)
    coming = np.argsort(np.append(receipts.time, orders.due[outputs.order]), kind="stable")
    party = np.append(needs.order, len(orders) + np.arange(len(deliveries)))
    job = np.append(needs.job, np.full(len(deliveries), NONE))
    wanted = np.lexsort((job, job == NONE, party, np.append(orders.released[needs.order], deliveries.opens)))
    supply, need = first_in_first_out(
        free_stock,
        (
            np.append(receipts.article, outputs.article)[coming],
            np.append(receipts.quantity, outputs.quantity)[coming],
        ),
        (
            np.append(needs.article, deliveries.article)[wanted],
            np.append(needs.items(flow) * needs.usage, deliveries.quantity)[wanted],
        ),
    )
    supplier, need = supplier[coming[supply]], wanted[need]
    kept = (supplier != NONE) & (supplier != party[need])
    return Links(supplier[kept], party[need[kept]], job[need[kept]])


def first_in_first_out(
    stock: Floats, supplies: tuple[Ints, Floats], needs: tuple[Ints, Floats]
) -> tuple[Ints, Ints]:
    """Each pair of a supply and a need that it serves. Both are articles and quantities, in their sequence.

    The stock, by article, serves first.
    """
    pairs, needs_of = [np.zeros((2, 0), np.int64)], dict(groups(needs[0]))
    for article, coming in groups(supplies[0]):
        if (wanted := needs_of.get(article)) is None:
            continue
        brought = stock[article] + np.cumsum(np.append(0, supplies[1][coming]))
        taken = np.cumsum(np.append(0, needs[1][wanted]))
        edges = np.union1d(brought, taken)
        middles = ((edges[1:] + edges[:-1]) / 2)[np.diff(edges) > _CRUMB]
        middles = middles[(middles > max(brought[0], 0)) & (middles < min(brought[-1], taken[-1]))]
        pairs.append(
            np.array([coming[brought.searchsorted(middles) - 1], wanted[taken.searchsorted(middles) - 1]])
        )
    supply, need = np.hstack(pairs)
    return supply, need
