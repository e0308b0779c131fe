"""An operation waits at all its resources, and leaves the other queues when one takes it (rule 12).

Which of several free resources gets it is settled in `contest`.
"""

import numpy as np

from planproof_client.shop.booking import Booking
from planproof_client.shop.shop import Shop


def install(shop: Shop) -> None:
    jobs, is_waiting, entrances = shop.plant.jobs, shop.floor.is_waiting, shop.router.entrances
    choices = np.bincount(jobs.primary, minlength=len(jobs))[jobs.primary]
    has_choice = np.flatnonzero(choices > 1)
    starts, ends = jobs.primary[has_choice], jobs.primary[has_choice] + choices[has_choice]
    rivals = dict(zip(has_choice.tolist(), map(range, starts.tolist(), ends.tolist()), strict=True))
    machine_entrances = {job: entrances[job] for job in rivals}

    def offer(primary: int) -> None:
        for job in rivals[primary]:
            machine_entrances[job](job)

    def withdraw(booking: Booking) -> None:
        for taken in (booking.job, *booking.riders):
            for job in rivals.get(taken, ()):
                is_waiting[job] = False

    for primary in set(starts.tolist()):
        entrances[primary] = offer
    for machine, _ in shop.machines_with(choices > 1):
        machine.amendments.append(withdraw)
        machine.is_contested = True
