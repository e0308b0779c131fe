"""Random numbers that are the same on any machine, and with any version of a library."""

import numpy as np

from planproof_client.experiments.search.optimiser.compiling import compiled, inner
from planproof_client.plant.clock import Ints

_MODULUS, _FACTOR = 2**31 - 1, 48271
"""Park and Miller's generator, whose products fit into 64 bits."""
_LN_2 = 0.693


def new_stream() -> Ints:
    return np.array([20270201], np.int64)


@inner
def fraction(stream: Ints) -> float:
    """Between 0 and 1, and neither."""
    stream[0] = stream[0] * _FACTOR % _MODULUS
    return stream[0] / _MODULUS


@compiled
def below(stream: Ints, count: int) -> int:
    return int(fraction(stream) * count)


@inner
def exponential(stream: Ints) -> float:
    """With a mean of about 1. The logarithm is taken as straight between the powers of 2."""
    drawn, halvings = fraction(stream), 0
    while drawn < 0.5:
        drawn, halvings = 2 * drawn, halvings + 1
    return _LN_2 * (halvings + 2 - 2 * drawn)
