"""Stock is counted in whole millionths of an item ("amounts"), so that decimal usages leave no crumbs.

A need is rounded down and a supply to the nearest, so three needs of 2/3 always fit into 2.
"""

import math

from planproof_client.plant.clock import Floats

ITEM = 1_000_000
CRUMB = 1e-4
"""Of an item. Less than this is rounding."""
_LIFTED = ITEM * (1 + 4e-15)  # Lifts a whole number that floating point left just short.


def needed(quantity: float) -> int:
    return int(quantity * _LIFTED)


def supplied(quantity: float) -> int:
    return round(quantity * ITEM)


def yielded(quantity: float) -> int:
    """A by-product is rounded up, so that three thirds are enough for a need of 1."""
    return math.ceil(quantity * ITEM * (1 - 1e-13))


def as_quantities(amounts: Floats) -> Floats:
    """For results, without the last digit, which may be a need's rounding."""
    return (amounts / ITEM).round(5) + 0.0  # −0.0 becomes 0.0.
