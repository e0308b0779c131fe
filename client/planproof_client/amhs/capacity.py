"""How much flow a loop can take, by simulation."""

import numpy as np

from planproof_client.amhs.loop import Loop
from planproof_client.amhs.vehicles import Fleet, Lot
from planproof_client.plant.clock import SECOND

_LEAST_MOVES = 12_000
_MOVES_FOR_EACH_WAITING_LOT = 20


def simulated_capacity(loop: Loop, seed: int) -> float:
    """The most moves a second, in the mix of its flows, at which no queue grows without end.

    Each lot that is delivered is replaced by a new one from the mix. So the backlog gathers at the machines
    that are served worst, and they set the pace. In a loop that is just flooded, the others would take their
    vehicles, and the moves that it made would be of another mix.
    """
    fleet, size, draw = Fleet(loop), len(loop.machines), np.random.default_rng(seed)
    backlog = max(10 * size + 5 * loop.vehicles, 150)
    moves = max(_LEAST_MOVES, _MOVES_FOR_EACH_WAITING_LOT * backlog)
    pairs = draw.choice(loop.flows.size, moves, p=loop.flows.ravel() / loop.flows.sum())
    step, now, requested = max(round(loop.travel.sum() / loop.vehicles * SECOND), SECOND), 0, []
    for pair in pairs.tolist():
        while fleet.lots >= backlog:
            fleet.advance(now := now + step)
        fleet.request(Lot(pair // size, pair % size, now))
        requested.append(now)
    settled = moves // 3
    return (moves - 1 - settled) * SECOND / (now - requested[settled])
