import numpy as np

from planproof_client.amhs.loop import Loop


def two_machines(vehicles, moves_per_hour=20, clearance=0, travel=12, handling=12):
    """The layout of the paper's Figure 6. The moves are those each way."""
    flows = np.array([[0, 1], [1, 0]]) * moves_per_hour / 3600
    return Loop(
        "BAY",
        vehicles,
        handling,
        handling,
        clearance,
        ("T1", "T2"),
        np.full(4, float(travel)),
        np.array([2, 1, 2, 1]),
        flows,
    )


def random_loop(seed):
    draw = np.random.default_rng(seed)
    size = int(draw.integers(2, 6))
    slots = draw.integers(1, 4, 2 * size)
    flows = draw.random((size, size)) * (1 - np.eye(size))
    return Loop(
        name="L",
        vehicles=int(draw.integers(1, slots.sum())),
        load_seconds=float(draw.integers(5, 20)),
        unload_seconds=float(draw.integers(5, 20)),
        clearance_seconds=float(draw.choice([0, 3])),
        machines=tuple(map(str, range(size))),
        travel=draw.integers(1, 15, 2 * size).astype(float),
        slots=slots,
        flows=flows / flows.sum() * draw.choice([2, 20]) / 3600,
    )
