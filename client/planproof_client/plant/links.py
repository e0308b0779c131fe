"""Which order supplies which, if each article is used first in, first out."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.plant.amounts import CRUMB
from planproof_client.plant.by_products import Outputs
from planproof_client.plant.clock import Floats, Ints
from planproof_client.plant.deliveries import Deliveries
from planproof_client.plant.lookup import NONE
from planproof_client.plant.needs import Needs
from planproof_client.plant.orders import Orders
from planproof_client.plant.scrap import Flow
from planproof_client.plant.supplies import Receipts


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
    coming, comes_from, comes_to = _end_to_end(*supplies, stock)
    wanted, wanted_from, wanted_to = _end_to_end(*needs, np.zeros(len(stock)))
    # Complex numbers sort by their real part first, so one search serves all articles.
    article, of_needs = supplies[0][coming], needs[0][wanted]
    first = np.searchsorted(of_needs + 1j * wanted_to, article + 1j * comes_from, side="right")
    count = (np.searchsorted(of_needs + 1j * wanted_from, article + 1j * comes_to) - first).clip(0)
    supply = np.repeat(np.arange(len(coming)), count)
    need = np.arange(len(supply)) + (first - (np.cumsum(count) - count))[supply]
    shared = np.minimum(comes_to[supply], wanted_to[need]) - np.maximum(comes_from[supply], wanted_from[need])
    return coming[supply[shared > CRUMB]], wanted[need[shared > CRUMB]]


def _end_to_end(article: Ints, quantity: Floats, before: Floats) -> tuple[Ints, Floats, Floats]:
    """Their positions by article, and from where to where each reaches in its article's total."""
    at = np.argsort(article, kind="stable")
    article, quantity = article[at], quantity[at]
    ends = before[article] + pd.Series(quantity).groupby(article).cumsum().to_numpy()
    return at, np.where(np.diff(article, prepend=NONE) != 0, before[article], np.roll(ends, 1)), ends
