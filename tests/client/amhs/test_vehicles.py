from collections import deque
from itertools import islice

import pytest
import simpy

from planproof_client.amhs.simulation import simulate_loop
from planproof_client.amhs.vehicles import Fleet, Lot, poisson_lots
from planproof_client.plant.clock import DAY, SECOND
from tests.client.amhs.loops import random_loop, two_machines


def circle_for_ever(loop, lots):
    """A second implementation: a restless process for each vehicle, and resources for slots and ports."""
    env, size = simpy.Environment(), len(loop.slots)
    slots = [simpy.Resource(env, int(count)) for count in loop.slots]
    ports = [simpy.Resource(env) for _ in slots]
    waiting = [deque(lot for lot in lots if 2 * lot.origin + 1 == station) for station in range(size)]
    times, everything_delivered = {}, env.event()

    def clear(station, slot, port):
        yield env.timeout(round(loop.clearance_seconds * SECOND))
        ports[station].release(port)
        slots[station].release(slot)

    def drive(station):
        lot, slot = None, slots[station].request()
        while True:
            yield env.timeout(round(loop.travel[station] * SECOND))
            yield (port := ports[station].request())
            if lot and station == 2 * lot.target:
                yield env.timeout(round(loop.unload_seconds * SECOND))
                times[id(lot)].append(env.now)
                lot = None
                if sum(map(len, times.values())) == 2 * len(lots):
                    everything_delivered.succeed()
            elif not lot and waiting[station] and waiting[station][0].requested < env.now:
                lot = waiting[station].popleft()
                times[id(lot)] = [env.now]
                yield env.timeout(round(loop.load_seconds * SECOND))
            yield (next_slot := slots[(station + 1) % size].request())
            env.process(clear(station, slot, port))
            station, slot = (station + 1) % size, next_slot

    places = [station for station, count in enumerate(loop.slots) for _ in range(count)]
    for vehicle in range(loop.vehicles):
        env.process(drive(places[vehicle * len(places) // loop.vehicles]))
    env.run(everything_delivered)
    return [times[id(lot)] for lot in lots]


@pytest.mark.parametrize("seed", range(30))
def test_skipping_idle_laps_gives_what_circling_would(seed):
    loop = random_loop(seed)
    lots, fleet = list(islice(poisson_lots(loop, seed), 15)), Fleet(loop)
    for lot in lots:
        fleet.advance(lot.requested)
        fleet.request(lot)
    fleet.advance(lots[-1].requested + DAY)
    assert [[lot.picked_up, lot.delivered] for lot in lots] == circle_for_ever(loop, lots)


def test_a_century_of_idling_is_skipped_and_counted():
    fleet = Fleet(two_machines(2))
    fleet.advance(36_500 * DAY)
    fleet.request(lot := Lot(0, 1, 36_500 * DAY))
    fleet.advance(36_501 * DAY)
    assert lot.delivered - lot.picked_up == 36 * SECOND
    assert fleet.counts()[0].tolist() == pytest.approx([2 * 36_501 * 86_400 / 48] * 4, abs=3)


def test_one_vehicle_laps_in_the_time_that_handling_leaves():
    performance = simulate_loop(two_machines(1), 400, 1)
    assert 3600 * performance.throughput == pytest.approx(
        (3600 - 3600 * performance.moves * 24) / 48, rel=0.001
    )
    assert 3600 * performance.moves == pytest.approx(40, rel=0.03)
    assert not performance.queuing.any()
    assert not performance.blocking.any()


def test_a_rare_lot_waits_half_a_lap():
    assert simulate_loop(two_machines(1, 0.2), 6000, 1).mean_wait == pytest.approx(48 / 2, rel=0.05)


def test_queuing_needs_a_second_slot_and_blocking_does_not():
    performance = simulate_loop(two_machines(3, handling=30), 50, 1)
    assert (performance.queuing > 0).tolist() == [True, False, True, False]
    assert (performance.blocking > 0).all()


def test_with_a_clearance_time_throughput_peaks_and_falls():
    throughputs = [simulate_loop(two_machines(size, clearance=7), 30, 1).throughput for size in range(1, 6)]
    assert throughputs[0] < throughputs[1] < max(throughputs[2:4]) > throughputs[4]


@pytest.mark.parametrize(("moves_per_hour", "is_stable"), [(32, True), (42, False)])
def test_an_overloaded_loop_is_unstable(moves_per_hour, is_stable):
    # One vehicle needs 96 s for a move each way, which allows 37.5 an hour.
    assert simulate_loop(two_machines(1, moves_per_hour), 100, 1).is_stable == is_stable
