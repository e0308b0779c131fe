"""Which of a route's dated rows an order follows (rule 2)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.plant.clock import NEVER, Clock, Flags, Floats, Ints
from planproof_client.plant.countermeasures import validity


class Followed(NamedTuple):
    kept: Flags
    """By pair of an order and a row."""
    is_out_of_date: Flags
    """By order: its route, or its current operation, has no row for its moment."""


def rows_followed(
    order: Ints, row: Ints, operations: pd.DataFrame, clock: Clock, moment: Ints, current: Floats
) -> Followed:
    """Those that are valid at each order's `moment`.

    If they lack its `current` operation, or there are none, it follows the route of the last moment that had
    it, or else of the first to come. So no order loses its work to a date.
    """
    since, until = (edge[row] for edge in validity(operations, clock))
    is_current = operations["operation_number"].to_numpy()[row] == current[order]
    decides = is_current | (np.bincount(order, is_current, len(moment)) == 0)[order]
    nearest = np.clip(moment[order], since, until - 1)
    past, coming = np.full(len(moment), -NEVER), np.full(len(moment), NEVER)
    has_begun = decides & (nearest <= moment[order])
    np.maximum.at(past, order[has_begun], nearest[has_begun])
    np.minimum.at(coming, order[decides], nearest[decides])
    chosen = np.where(past > -NEVER, past, np.where(coming < NEVER, coming, moment))
    return Followed((since <= chosen[order]) & (chosen[order] < until), chosen != moment)
