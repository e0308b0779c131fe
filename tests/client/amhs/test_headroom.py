import pytest

from planproof_client.amhs.simulation import simulate_loop
from planproof_client.amhs.sweeps import METHODS, Method
from tests.client.amhs.loops import random_loop, two_machines
from tests.seeds import seeds


@pytest.mark.parametrize("name", METHODS)
def test_one_vehicle_has_the_utilization_and_headroom_of_arithmetic(name):
    # A move is 12 s of loading, 12 s of travel and 12 s of unloading. A lap with two of them takes 96 s.
    loop, method = two_machines(1, moves_per_hour=25), Method(name, 200, 0)
    performance = method.measure(loop)
    assert performance.utilization(loop) == pytest.approx(50 * 36 / 3600, rel=0.03)
    assert method.headroom(loop, performance) == pytest.approx(75 / 50 - 1, abs=0.02)


@pytest.mark.parametrize("name", METHODS)
def test_an_overloaded_loop_has_less_than_no_headroom(name):
    loop, method = two_machines(1, moves_per_hour=50), Method(name, 20, 0)
    performance = method.measure(loop)
    assert performance.utilization(loop) == pytest.approx(75 * 36 / 3600, rel=0.03)
    assert method.headroom(loop, performance) == pytest.approx(75 / 100 - 1, abs=0.02)


@pytest.mark.parametrize("seed", seeds(4))
def test_a_loop_keeps_up_just_within_its_headroom_and_not_just_beyond(seed):
    loop, method = random_loop(seed), Method("simulate", 1, seed)
    most = loop.flows * (1 + method.headroom(loop, method.measure(loop)))
    hours = 8000 / most.sum() / 3600
    within, beyond = (simulate_loop(loop.with_flows(most * share), hours, seed + 1) for share in (0.93, 1.07))
    assert (within.is_stable, beyond.is_stable) == (True, False)
