"""Invented loops of many sizes, on which the analytic methods are held against the simulation."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from planproof_client.amhs.loop import Loop

MACHINES = (2, 3, 5, 10, 20, 30)
VEHICLES_FOR_EACH_MACHINE = (0.25, 0.6, 1, 1.5)
LOADS = (0.2, 0.5, 0.8)
"""Shares of the capacity."""


def loops(seed: int) -> Iterator[Loop]:
    """Times and flows are drawn. In every other loop, half of the moves start or end at a stocker."""
    draw = np.random.default_rng(seed)
    for number, (size, density) in enumerate(product(MACHINES, VEHICLES_FOR_EACH_MACHINE)):
        flows = draw.random((size, size)) * (1 - np.eye(size))
        if (number + number // 4) % 2:
            flows[0] *= size / 2
            flows[:, 0] *= size / 2
        handling = draw.uniform(8, 25)
        yield Loop(
            name=f"L{number}",
            vehicles=max(round(size * density), 1),
            load_seconds=handling,
            unload_seconds=handling * draw.uniform(0.8, 1.2),
            clearance_seconds=draw.choice([0, 2, 5]),
            machines=tuple(f"M{place}" for place in range(size)),
            travel=np.column_stack([draw.uniform(6, 14, size), draw.uniform(2, 10, size)]).ravel()
            * draw.uniform(0.6, 1.4),
            slots=np.tile([2, 1], size),
            flows=flows / flows.sum(),
        )
