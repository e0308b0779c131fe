"""Builds the model of a plant and runs it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from simpy.core import Infinity

from planproof_client.garbage import collector_paused
from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.shop.assembly import Installed, install_features
from planproof_client.shop.features.variation import draw_workload
from planproof_client.shop.floor import Floor
from planproof_client.shop.shop import Shop
from planproof_client.shop.trace import Trace


@collector_paused()
def simulate(
    plant: Plant, seed: int | str | None = None, on_progress: Callable[[float], None] | None = None
) -> Trace:
    """Run until nothing more can happen. It does no I/O and keeps no state between calls.

    With a seed this is a replication, which draws failures, times, scrap, samples and rework. The last two
    change the jobs, so read those from the trace's plant. `on_progress` hears now and then what share of
    the orders has finished.
    """
    stream = None if seed is None else str(seed)
    plant = plant if stream is None else plant.with_luck(stream)
    floor = Floor(plant, plant.workload if stream is None else draw_workload(plant, stream))
    shop = Shop(floor, stream, on_progress)
    installed = install_features(shop)
    _run(shop)
    while shop.dispatcher.try_last_resorts():
        _run(shop)
    return _trace(shop, installed)


def _run(shop: Shop) -> None:
    """SimPy would hand a free unit to the first order that asks.

    Stepping by hand lets a whole instant pass before anyone chooses, at no cost in events.
    """
    floor = shop.floor
    peek, step, dispatch = floor.env.peek, floor.env.step, shop.dispatcher.dispatch
    ready, to_settle = shop.dispatcher.ready, shop.dispatcher.before_choosing
    now: Any = peek()
    while now != Infinity:
        floor.now = now
        step()
        if (following := peek()) != now and (ready or to_settle):
            dispatch()
            following = peek()
        now = following


def _trace(shop: Shop, installed: Installed) -> Trace:
    floor, plant, (materials, buffers, moves) = shop.floor, shop.plant, installed
    buffers.close()
    arrived, started, finished = _ints(floor.arrived), _ints(floor.started), _ints(floor.finished)
    jobs = np.arange(len(plant.jobs))
    # An operation is shown once: by the job that was done, or else by the primary one.
    is_begun = np.zeros(len(jobs), bool)
    is_begun[plant.jobs.primary[started < NEVER]] = True
    arrived[(started == NEVER) & (is_begun | (plant.jobs.primary != jobs))] = NEVER
    batch_leader = jobs.copy()
    batch_leader[list(floor.batch_leader)] = list(floor.batch_leader.values())
    order_finished, delivered = _ints(floor.order_finished), _ints(materials.delivered)
    rides = _ints([move.delivered for move in moves])
    for_stock = materials.waits()
    # After a wait time, an order's last move may be to ask for a ride or for stock that never comes.
    asked = [move.requested for move in moves] + [each.since for each in floor.notes.exclusions]
    asked += [wait.since for wait in for_stock if wait.party < len(order_finished)]
    times = np.concatenate(
        [plant.orders.released, arrived, started, finished, order_finished, delivered, rides, _ints(asked)]
    )
    end = int(times[times < NEVER].max(initial=0))
    _close_stops(shop, end)
    return Trace(
        plant=plant.with_times_away(floor.notes.away),
        workload=floor.workload,
        end=end,
        order_finished=order_finished,
        delivered=delivered,
        stock=shop.stock.register(),
        moves=moves,
        waits=for_stock,
        repairs=np.array(floor.repairs, np.int64).reshape(-1, 3),
        notes=floor.notes,
        arrived=arrived,
        started=started,
        finished=finished,
        unit=_ints(floor.unit),
        batch_leader=batch_leader,
    )


def _close_stops(shop: Shop, end: int) -> None:
    """Idle units have had their maintenance up to the end too, and none counts after it."""
    for machine in shop.machines:
        machine.units.available()
    stops = shop.floor.notes.stops
    stops[:] = sorted(each for each in stops if each.since < end or each.job != NONE)


def _ints(values: Sequence[int]) -> Ints:
    return np.array(values, np.int64)
