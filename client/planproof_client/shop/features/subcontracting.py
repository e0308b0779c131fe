"""An order for a subcontracted level takes its components, and is then away for its lead time (rule 9)."""

import numpy as np
import simpy

from planproof_client.plant.levels import time_away
from planproof_client.plant.working_days import shifted
from planproof_client.shop.shop import Shop


def install(shop: Shop) -> None:
    plant, floor, entrances = shop.plant, shop.floor, shop.router.entrances
    sent_out = np.flatnonzero(plant.away)
    lead_times = time_away(plant.orders, plant.jobs, plant.tables, plant.articles)
    ticks = dict(zip((len(plant.jobs) + sent_out).tolist(), lead_times[sent_out].tolist(), strict=True))
    ways_out = {step: entrances[step] for step in ticks}

    def send_away(step: int) -> None:
        back = floor.now + ticks[step]
        if plant.lead_days and back <= plant.clock.end:
            back = max(back, shifted(plant.clock, floor.now, ticks[step], plant.lead_days.after))
            floor.notes.away[step - len(plant.jobs)] = back - floor.now
        if back <= plant.clock.end:
            simpy.Timeout(floor.env, back - floor.now).callbacks.append(lambda _: ways_out[step](step))

    for step in ticks:
        entrances[step] = send_away
