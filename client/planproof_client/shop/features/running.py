"""An order that is running at the start keeps its unit, operator, tool and setup family (rule 11)."""

import numpy as np

from planproof_client.plant.clock import NEVER
from planproof_client.shop.floor import RUNNING
from planproof_client.shop.shop import Shop


def install(shop: Shop) -> None:
    jobs, floor = shop.plant.jobs, shop.floor
    begun = np.flatnonzero(jobs.is_running).tolist()
    for job in begun:  # An export may show more of them than there are units. The others come next.
        floor.precedence[job] += RUNNING

    def resume() -> None:
        shop.dispatcher.before_choosing.remove(resume)
        # What is held is not idle, so maintenance that is due at once must not get there first.
        catch_ups = {machine.units: machine.units.catch_up for machine in shop.machines}
        for units in catch_ups:
            units.catch_up = None
        # A split order is sure of one unit only, so its further parts take what is left.
        in_turn = sorted(begun, key=lambda job: (jobs.part[job] > 1, floor.precedence[job]))
        for job in in_turn if floor.now == 0 else ():
            if floor.is_waiting[job] and floor.work[job]:
                _hold(shop, job)
        for units, catch_up in catch_ups.items():
            units.catch_up = catch_up

    if begun:
        shop.dispatcher.before_choosing.append(resume)


def _hold(shop: Shop, job: int) -> None:
    """It takes them at once, as any job keeps them through a pause, and starts when all are on shift."""
    floor, machine = shop.floor, shop.machines[shop.plant.jobs.resource[job]]
    if (opens := machine.opening(job)) < NEVER:
        machine.start(job)
        for each in (job, *(rider for rider, leader in floor.batch_leader.items() if leader == job)):
            floor.started[each] = opens
