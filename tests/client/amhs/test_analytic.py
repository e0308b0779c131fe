import numpy as np
import pytest

from benchmarks.loop_grid import loops
from planproof import InputError
from planproof_client.amhs.estimate import capacity_factor, estimate_loop
from planproof_client.amhs.markov import Chain, solve_chain
from planproof_client.amhs.simulation import simulate_loop
from planproof_client.amhs.states import as_in_the_paper, steps_from
from tests.client.amhs.loops import random_loop, two_machines

# Nazzal and McGinnis, Table A-1, sorted. Its state 7 is printed f00000, which has only one vehicle.
TABLE_A1 = """
    0000se 0000sf 000ee0 000ef0 000fe0 000ff0 000sb0 000se0 000sf0 000sk0 000ss0 0e00e0 0e00f0 0e00s0 0e0e00
    0e0f00 0f00e0 0f00f0 0f00s0 0f0e00 0f0f00 0s00e0 0s00f0 0s00s0 0s0e00 0s0f00 0s0s00 0se000 0sf000 e000e0
    e000f0 e000s0 e00e00 e00f00 e00s00 ee0000 ef0000 f000e0 f000f0 f000s0 f00e00 f00f00 f00s00 fe0000 ff0000
    s000s0 s00e00 s00f00 s00s00 sb0000 se0000 sf0000 sk0000 ss0000
"""
SLOTS = [2, 1, 2, 1]


def test_the_states_are_those_of_table_a1():
    assert (
        sorted(as_in_the_paper(state, SLOTS) for state in Chain(two_machines(2)).states) == TABLE_A1.split()
    )


def test_the_steps_are_those_of_the_papers_example():
    assert [as_in_the_paper(step.following, SLOTS) for step in steps_from(("e", "e", "", ""), SLOTS)] == [
        "sb0000",
        "e000e0",
    ]


@pytest.mark.parametrize("method", [solve_chain, estimate_loop])
@pytest.mark.parametrize("seed", range(6))
def test_one_vehicle_is_exact(method, seed):
    loop = random_loop(seed).with_vehicles(1)
    loop = loop.with_flows(loop.flows * capacity_factor(loop) / 2)
    handling = loop.flows.sum() * (loop.load_seconds + loop.unload_seconds)
    assert method(loop).throughput == pytest.approx((1 - handling) / loop.travel.sum(), rel=1e-4)


@pytest.mark.parametrize("method", [solve_chain, estimate_loop])
def test_an_overloaded_loop_is_shown_at_its_capacity(method):
    assert method(two_machines(1, 37)).is_stable
    performance = method(two_machines(1, 38))
    assert (performance.is_stable, performance.mean_wait, 3600 * performance.moves) == (
        False,
        None,
        pytest.approx(75, rel=1e-4),
    )


@pytest.mark.parametrize("method", [solve_chain, estimate_loop])
def test_a_loop_without_traffic_just_circles(method):
    performance = method(two_machines(2, 0))
    assert (performance.is_stable, performance.mean_wait, performance.throughput) == (
        True,
        None,
        pytest.approx(2 / 48, rel=1e-3),
    )


def test_loaded_vehicles_are_counted_on_every_stretch_that_they_cross():
    loop, size = random_loop(3), len(random_loop(3).machines)
    expected, seconds = np.zeros(2 * size), np.zeros((size, size))
    for origin, target in np.ndindex(size, size):
        station = 2 * origin + 1
        while station != 2 * target:
            station = (station + 1) % (2 * size)
            expected[station] += loop.flows[origin, target]
            seconds[origin, target] += loop.travel[station]
    assert loop.loaded == pytest.approx(expected)
    assert loop.between(loop.travel) == pytest.approx(seconds)


def test_the_chains_lap_is_its_travel_handling_queuing_and_blocking():
    chain = solve_chain(loop := two_machines(3))
    delays = chain.queuing.sum() + chain.blocking.sum()
    assert 3 / chain.throughput == pytest.approx(
        48 + loop.stops @ loop.handling / chain.throughput + delays, rel=1e-4
    )
    assert chain.throughput == pytest.approx(simulate_loop(loop, 200, 1).throughput, rel=0.1)
    assert (chain.blocking_probability[0::2] > solve_chain(two_machines(2)).blocking_probability[0::2]).all()


def test_a_chain_with_too_many_states_points_to_the_estimate():
    with pytest.raises(InputError, match="use --method estimate"):
        solve_chain(list(loops(1))[-1])


def test_the_estimate_is_near_the_simulation_over_a_grid():
    errors = []
    for loop in list(loops(7))[1:16:2]:
        loop = loop.with_flows(loop.flows * capacity_factor(loop) / 2)
        estimate, simulated = estimate_loop(loop), simulate_loop(loop, 1500 / loop.flows.sum() / 3600, 1)
        errors.append(
            [estimate.throughput / simulated.throughput - 1, estimate.mean_wait / simulated.mean_wait - 1]
        )
    assert (np.median(np.abs(errors), axis=0) < [0.05, 0.25]).all()


@pytest.mark.parametrize("seed", range(40))
def test_the_estimate_keeps_within_what_is_possible(seed):
    loop = random_loop(seed)
    performance = estimate_loop(loop)
    assert 0 < performance.throughput <= loop.vehicles / loop.travel.sum()
    assert not performance.is_stable or 0 < performance.mean_wait < np.inf
    assert (performance.queuing >= 0).all()


def test_the_estimate_allows_for_queues_that_spill_back_in_a_long_crowded_loop():
    loop = list(loops(7))[-1]  # 30 machines and 45 vehicles.
    loop = loop.with_flows(loop.flows * capacity_factor(loop) * 0.8)
    simulated = simulate_loop(loop, 2500 / loop.flows.sum() / 3600, 1)
    assert estimate_loop(loop).throughput == pytest.approx(simulated.throughput, rel=0.07)
