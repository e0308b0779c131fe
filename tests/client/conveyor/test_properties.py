import numpy as np
import pytest

from planproof_client.conveyor.cells import simulate_cells
from planproof_client.conveyor.compiler import Compiled
from planproof_client.conveyor.fluid import simulate_fluid
from planproof_schema.transport_links import quickest_ways
from tests.client.conveyor.networks import conveyor_tables, network, random_network
from tests.plants import tables
from tests.seeds import seeds


def assert_sound(compiled):
    now = compiled.net.now
    compiled.net.bring_up_to_date([*compiled.belts.values(), *compiled.places.values()])
    for belt in compiled.belts.values():
        batches = list(belt.batches())
        assert all(
            each.length >= 0 and 0 <= each.density <= belt.most_density * (1 + 1e-9) for each in batches
        )
        assert sum(each.length for each in batches) == pytest.approx(belt.length, abs=1e-5)
        assert belt.content == pytest.approx(belt.inputs[0].moved(now) - belt.outputs[0].moved(now), abs=1e-5)
    for place in compiled.places.values():
        assert -1e-6 <= place.level <= place.capacity + 1e-6
    for transition in compiled.net.flowing:
        assert 0 <= transition.flow <= transition.limit * (1 + 1e-9)
    for curve in (compiled.arrived, compiled.left):
        curve.record(now)
    inside = sum(each.content for each in compiled.belts.values()) + sum(
        each.level for each in compiled.places.values()
    )
    assert compiled.arrived.amounts[-1] == pytest.approx(compiled.left.amounts[-1] + inside, abs=1e-4)


@pytest.mark.parametrize("seed", seeds(36))
def test_items_are_conserved_and_never_overfill(seed):
    compiled = Compiled(network(**random_network(seed)), seed, has_curves=True)
    for until in np.linspace(0, 900, 14):
        compiled.net.advance(until)
        assert_sound(compiled)


@pytest.mark.parametrize("seed", range(20))
def test_looking_does_not_change_what_happens(seed):
    made = network(**random_network(seed))
    plain, watched = (simulate_fluid(made, 600, seed, names) for names in ((), made.segments))
    assert [each.left for each in watched.segments.values()] == pytest.approx(
        [each.left for each in plain.segments.values()], abs=0.05
    )


@pytest.mark.parametrize("seed", range(25))
def test_each_consignment_arrives_at_its_own_exit_and_no_sooner_than_it_can(seed):
    rows = random_network(seed, is_wild=False)
    given = tables(**conveyor_tables(**rows))
    rows["rates"] = [row for row in rows["rates"] if not row["from_second"]]
    rows["rates"] += [row | {"from_second": 300, "items_per_second": 0} for row in rows["rates"]]
    made = network(nodes=rows["nodes"], segments=rows["segments"], rates=rows["rates"])
    compiled, arrivals, expected = Compiled(made, seed, has_curves=True), {}, {}
    for source in (name for name, node in made.nodes.items() if node.kind == "source"):
        for sink, (seconds, way) in quickest_ways(given["conveyor_segments"], source).items():
            if made.nodes[sink].kind == "sink":
                compiled.net.advance(compiled.net.now + 7)
                expected[source, sink] = compiled.net.now + seconds
                compiled.send(way, 12, lambda now, key=(source, sink): arrivals.setdefault(key, now))
                compiled.arrived.record(compiled.net.now, jump=12)
    compiled.net.advance(1e6)
    assert_sound(compiled)
    assert arrivals.keys() == expected.keys()
    assert all(arrivals[key] > expected[key] for key in expected)
    assert all(compiled.gates[sink].moved(1e6) > 12 - 1e-4 for _, sink in expected)


def delivered_by_both(rows, seed):
    made = network(**rows)
    return [method(made, 900, seed).left.amounts[-1] for method in (simulate_fluid, simulate_cells)]


@pytest.mark.parametrize("seed", range(25))
def test_the_fluid_delivers_what_the_cells_do(seed):
    rows = random_network(seed, is_wild=False)
    rows["nodes"] = [node | {"priority_level": None} for node in rows["nodes"]]
    fluid, cells = delivered_by_both(rows, seed)
    assert fluid == pytest.approx(cells, rel=0.02, abs=3)


def test_they_mostly_agree_where_accumulation_overrides_a_merge():
    """On a belt that runs full, a single item's wait trips the override, and a fluid has no such waits."""
    drawn = {seed: random_network(seed, is_wild=False) for seed in range(25)}
    fluid, cells = np.transpose(
        [
            delivered_by_both(rows, seed)
            for seed, rows in drawn.items()
            if any(node.get("priority_level") for node in rows["nodes"])
        ]
    )
    apart = np.abs(fluid / cells - 1)
    assert np.median(apart) < 0.01
    assert apart.max() < 0.07


@pytest.mark.parametrize("seed", range(15))
def test_the_cells_conserve_items_in_any_network(seed):
    performance = simulate_cells(network(**random_network(seed)), 400, seed)
    inside = sum(each.content for each in (*performance.segments.values(), *performance.nodes.values()))
    assert performance.arrived.amounts[-1] == performance.left.amounts[-1] + inside
    assert all(each.entered == each.left + each.content for each in performance.segments.values())
