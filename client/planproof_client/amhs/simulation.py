"""A loop alone, with Poisson requests."""

from collections.abc import Generator

import numpy as np
import simpy

from planproof_client.amhs.loop import Loop
from planproof_client.amhs.performance import LoopPerformance
from planproof_client.amhs.vehicles import Fleet, Lot, poisson_lots
from planproof_client.plant.clock import HOUR, SECOND, Ints
from planproof_client.plant.lookup import groups

WARM_UP_SHARE = 0.05


def simulate_loop(loop: Loop, hours: float, seed: int) -> LoopPerformance:
    """It measures for these hours, after a warm-up of a twentieth of them."""
    env, fleet = simpy.Environment(), Fleet(loop)
    since, until = round(WARM_UP_SHARE * hours * HOUR), round((1 + WARM_UP_SHARE) * hours * HOUR)
    lots: list[Lot] = []

    def request() -> Generator[simpy.Event, None, None]:
        for lot in poisson_lots(loop, seed):
            yield env.timeout(lot.requested - env.now)
            fleet.advance(lot.requested)
            fleet.request(lot)
            lots.append(lot)

    env.process(request())
    counts = []
    for moment in (since, until):
        env.run(moment + 1)
        fleet.advance(moment)
        counts.append(fleet.counts())
    visits, blockings, queued, blocked = counts[1] - counts[0]
    origin, requested, picked_up, delivered = (
        np.array([(lot.origin, lot.requested, lot.picked_up, lot.delivered) for lot in lots], np.int64)
        .reshape(-1, 4)
        .T
    )

    seconds, size = (until - since) / SECOND, len(loop.machines)
    counted = (since < picked_up) & (picked_up <= until)
    pick_ups = np.bincount(origin[counted], minlength=size)
    waited = np.bincount(origin[counted], (picked_up - requested)[counted] / SECOND, size)
    each_visit = 1 / np.maximum(visits, 1)
    return LoopPerformance(
        is_stable=not _has_growing_queue(origin, requested, picked_up, until),
        throughput=visits.mean() / seconds,
        moves=((since < delivered) & (delivered <= until)).sum() / seconds,
        waits=waited / np.where(pick_ups > 0, pick_ups, np.nan),
        pick_ups=pick_ups / seconds,
        queuing=queued / SECOND * each_visit,
        blocking=blocked / SECOND * each_visit,
        blocking_probability=blockings * each_visit,
        carrying=(delivered.clip(since, until) - picked_up.clip(since, until)).sum() / (until - since),
    )


def _has_growing_queue(origin: Ints, requested: Ints, picked_up: Ints, until: int) -> bool:
    """Whether some machine's queue has not once been empty for the last half of the run."""
    for _, at in groups(origin):
        was_empty = np.append(0, picked_up[at][:-1]) <= requested[at]
        if picked_up[at][-1] > until and requested[at][was_empty][-1] < until / 2:
            return True
    return False
