"""The optimiser of the sequence: on shops small enough to work out, and by replay of what it proposes."""

import itertools
import random

import numpy as np
import pytest

from planproof_client.experiments.search.network import network_of
from planproof_client.experiments.search.optimiser import Optimiser, can_be_sequenced, compiling
from planproof_client.plant.clock import DAY, MINUTE, NEVER
from planproof_client.shop import simulate
from tests.client.shop.random_plants import ALL, random_plant
from tests.plants import DAY_SHIFT, OPERATIONS, at, orders_of, plan

SIMPLE = {"calendars", "holidays", "rotas", "changeovers", "alternatives", "waits", "scrap", "own_routes"}
"""With these, the quick model leaves nothing out."""


def shop(*orders, operations="PART,10,SAW,0,10", resources="resource_number\nSAW", **more):
    """By default, an order's quantity is its tens of minutes at the one saw."""
    articles = sorted({line.split(",")[0] for line in operations.split()})
    return {
        "settings": [{"name": "plan_start", "value": "2027-02-01"}],
        "orders": orders_of(*orders),
        "operations": "\n".join([OPERATIONS, *operations.split()]),
        "articles": [{"article_number": each} for each in articles],
        "resources": resources,
    } | more


def optimiser_for(given, weights=None, counts_lateness=False, only=None, frozen_until=0):
    """And the run that it starts from. `weights` are by order number."""
    made = plan(**given)
    plant, trace = made.plant, simulate(made.plant)
    resources = [each for each in can_be_sequenced(plant) if not only or plant.resources[each].number in only]
    by_party = np.ones(len(plant.due))
    for number, weight in (weights or {}).items():
        by_party[list(plant.orders.number).index(number)] = weight
    network = network_of(trace, made.is_commitment)
    return Optimiser(network, by_party, counts_lateness, resources, frozen_until), trace


def optimised(given, effort=2, **wishes):
    optimiser, trace = optimiser_for(given, **wishes)
    return optimiser.advance(effort, lambda: False), trace


def turns(schedule, trace):
    """Order numbers, by resource number."""
    plant = trace.plant
    return {
        plant.resources[resource].number: [plant.orders.number[order] for order in plant.jobs.order[jobs]]
        for resource, jobs in schedule.turns.items()
    }


def replayed(given, schedule, trace):
    plant, jobs = trace.plant, trace.plant.jobs
    rows = [
        {
            "resource_number": plant.resources[resource].number,
            "position": position,
            "order_number": plant.orders.number[jobs.order[job]],
            "operation_number": jobs.operation_number[job],
        }
        for resource, listed in schedule.turns.items()
        for position, job in enumerate(listed)
    ]
    return simulate(plan(**given, sequence=rows).plant)


# First come, first served, the long order ends at 60 and the others at 70 and 80: two are late.
LONG_ONE_FIRST = shop(("PART", 6, 0, 60), ("PART", 1, 0, 61), ("PART", 1, 0, 62))


def test_one_order_is_given_up_to_save_two():
    schedule, trace = optimised(LONG_ONE_FIRST)
    assert turns(schedule, trace)["SAW"][-1] == "1"
    assert schedule.loss == 1
    assert sorted(schedule.done // MINUTE) == [10, 20, 80]


def test_an_order_that_outweighs_the_two_is_not():
    assert optimised(LONG_ONE_FIRST, weights={"1": 3})[0] is None


def test_lateness_is_weighted_and_counted_in_days():
    # Giving up the long order makes it 20 minutes late, where the two were 9 and 18.
    schedule, _ = optimised(LONG_ONE_FIRST, weights={"1": 0.5}, counts_lateness=True)
    assert schedule.loss == pytest.approx(0.5 * 20 * MINUTE / DAY)


def test_a_machine_waits_for_an_urgent_order():
    schedule, trace = optimised(shop(("PART", 6, 0, 100), ("PART", 1, 5, 20)))
    assert turns(schedule, trace) == {"SAW": ["2", "1"]}
    assert schedule.loss == 0


def test_a_given_up_order_takes_the_first_gap_that_it_fits():
    given = shop(("PART", 6, 0, 60), ("PART", 1, 0, 61), ("PART", 1, 0, 62), ("PART", 1, 500, 510))
    schedule, trace = optimised(given)
    assert turns(schedule, trace)["SAW"][2:] == ["1", "4"]


def test_what_started_in_the_frozen_time_keeps_its_turn():
    assert optimised(LONG_ONE_FIRST, frozen_until=1)[0] is None
    given = shop(("PART", 1, 0, 900), ("PART", 6, 1, 900), ("PART", 1, 2, 20), ("PART", 1, 3, 30))
    assert turns(*optimised(given, frozen_until=1)) == {"SAW": ["1", "3", "4", "2"]}


def test_a_frozen_job_elsewhere_ends_when_it_did():
    # The two boxes leave the bench at 10 and 20.
    given = shop(
        *[("PART", 6, 30, 900), ("PART", 1, 35, 50), ("BOX", 1), ("BOX", 1)],
        operations="PART,10,SAW,0,10 BOX,10,BENCH,0,10",
        resources="resource_number\nSAW\nBENCH",
    )
    schedule, _ = optimised(given, only=["SAW"], frozen_until=25 * MINUTE)
    assert sorted(schedule.done // MINUTE) == [10, 20, 45, 105]


def test_a_running_job_stays_first_and_is_not_listed():
    given = shop(("PART", 3, 0, 900), ("PART", 6, 0, 900), ("PART", 1, 1, 40))
    given["orders"][0] |= {"current_operation": 10, "done_quantity": 1}
    schedule, trace = optimised(given)
    assert turns(schedule, trace) == {"SAW": ["3", "2"]}
    assert sorted(schedule.done // MINUTE) == [20, 30, 90]


def test_a_quicker_alternative_is_chosen():
    given = shop(
        ("PART", 6, 0, 30),
        resources="resource_number\nSAW\nLASER",
        alternatives=f"{OPERATIONS}\nPART,10,LASER,0,5",
    )
    assert turns(*optimised(given)) == {"SAW": [], "LASER": ["1"]}


def test_families_are_kept_together():
    # Four setups of 30 end at 160, and two at 100.
    given = shop(*((article, 1, 0, 100) for article in "ABAB"), operations="A, B,")
    given["operations"] = f"{OPERATIONS},setup_family\nA,10,SAW,30,10,RED\nB,10,SAW,30,10,BLUE"
    assert optimised(given)[0].loss == 0


def test_other_resources_keep_their_hours():
    # Order 2 is packed on Monday only if it leaves the saw by 15:00, which is 900 minutes in.
    given = shop(
        ("PLAIN", 90, 0, 5000),
        ("PACKED", 1, 1, 1440 + 500),
        operations="PLAIN,10,SAW,0,10 PACKED,10,SAW,0,10 PACKED,20,BENCH,0,90",
        resources="resource_number,calendar\nSAW,\nBENCH,DAY",
        shifts=DAY_SHIFT,
    )
    schedule, trace = optimised(given, only=["SAW"])
    assert turns(schedule, trace) == {"SAW": ["2", "1"]}
    assert schedule.done.min() == (8 * 60 + 90) * MINUTE


def test_a_component_is_made_in_time_for_its_assembly():
    given = shop(
        ("PART", 6, 0, 900),
        ("PIN", 1, 1),
        ("CART", 1, 0, 30),
        operations="PART,10,SAW,0,10 PIN,10,SAW,0,10 CART,10,BENCH,0,10",
        resources="resource_number\nSAW\nBENCH",
        structures="parent_article,component_article,quantity\nCART,PIN,1",
    )
    schedule, trace = optimised(given, only=["SAW"])
    assert turns(schedule, trace) == {"SAW": ["2", "1"]}
    assert schedule.loss == 0


def test_no_order_is_put_off_until_its_machine_has_closed_for_good():
    # After order 2, the 60 minutes of order 1 would not fit into the one shift.
    shifts = [{"calendar": "ONCE", "days": "Mon", "start": "00:00", "end": "01:15", "valid_to": at(days=1)}]
    given = shop(("PART", 6, 0), ("PART", 1, 20, 30), resources="resource_number,calendar\nSAW,ONCE")
    assert optimised(given | {"shifts": shifts})[0] is None


def test_batch_machines_and_suppliers_cannot_be_sequenced():
    given = shop(
        ("PART", 1),
        operations="PART,10,SAW,0,1 PART,20,OVEN,0,1 PART,30,PLATER,0,1",
        resources="resource_number,kind,batch_size\nSAW,machine,\nOVEN,machine,5\nPLATER,supplier,",
    )
    plant = plan(**given).plant
    assert [plant.resources[each].number for each in can_be_sequenced(plant)] == ["SAW"]


def test_with_nothing_to_sequence_or_to_gain_there_is_no_schedule():
    assert optimised(LONG_ONE_FIRST, only=["NO OTHER"])[0] is None
    optimiser, _ = optimiser_for(shop(("PART", 1, 0, 60)))
    assert optimiser.is_finished
    assert optimiser.advance(10**9, lambda: False) is None


def test_it_stops_when_out_of_time_and_gives_a_schedule_only_once():
    optimiser, _ = optimiser_for(LONG_ONE_FIRST)
    assert optimiser.advance(10**9, lambda: True) is None
    assert optimiser.advance(2, lambda: False).loss == 1
    assert optimiser.advance(2, lambda: False) is None


@pytest.mark.parametrize("seed", range(5))
def test_on_one_machine_it_finds_the_best_of_all_sequences(seed):
    draw = random.Random(seed)
    orders = [("PART", draw.randint(1, 9), draw.randrange(60), draw.randint(70, 200)) for _ in range(7)]

    def missed(sequence):
        now = count = 0
        for _, quantity, release, due in sequence:
            now = max(now, release) + 10 * quantity
            count += now > due
        return count

    schedule, trace = optimised(shop(*orders), effort=4)
    done = schedule.done if schedule else trace.done
    assert (done > trace.plant.due).sum() == min(map(missed, itertools.permutations(orders)))


def job_shop(orders, machines=5):
    draw = random.Random(1)
    operations = " ".join(
        f"A{order},{10 * place},M{machine},0,{draw.randint(1, 30)}"
        for order in range(orders)
        for place, machine in enumerate(draw.sample(range(machines), 4), 1)
    )
    return shop(
        *((f"A{order}", 1, 13 * order, 13 * order + draw.randint(100, 200)) for order in range(orders)),
        operations=operations,
        resources=[{"resource_number": f"M{each}"} for each in range(machines)],
    )


def test_a_shop_that_needs_windows_loses_most_of_its_missed_dates():
    given = job_shop(300)
    schedule, trace = optimised(given, effort=1)
    assert schedule.loss < (trace.done > trace.plant.due).sum() / 3
    assert replayed(given, schedule, trace).done.tolist() == schedule.done.tolist()


def test_the_outcome_does_not_depend_on_how_the_effort_is_portioned():
    at_once, trace = optimised(job_shop(9), effort=3, counts_lateness=True)
    optimiser, _ = optimiser_for(job_shop(9), counts_lateness=True)
    *_, last = filter(None, (optimiser.advance(1, lambda: False) for _ in range(3)))
    assert turns(last, trace) == turns(at_once, trace)


def pressed(given):
    """With dates that few orders meet."""
    for place, order in enumerate(given["orders"]):
        order["stop_date"] = order["start_date"] + (at(150 + 170 * (place % 7)) - at())
    return given


def in_a_few_rounds(given, **wishes):
    optimiser, trace = optimiser_for(given, **wishes)
    calls = itertools.count()
    return optimiser.advance(1, lambda: next(calls) > 12), trace


@pytest.mark.parametrize("seed", range(20))
def test_the_simulation_does_what_the_quick_model_expects(seed):
    given = pressed(random_plant(seed, SIMPLE))
    schedule, trace = in_a_few_rounds(given, counts_lateness=seed % 2 == 0)
    if schedule:
        assert replayed(given, schedule, trace).done.tolist() == schedule.done.tolist()


@pytest.mark.parametrize("seed", range(24))
def test_no_schedule_strands_an_order(seed):
    # Most plants with all features have no machine that can be sequenced.
    given = pressed(random_plant(seed, ALL if seed % 3 else ALL - {"queue_limits", "batches", "manning"}))
    wishes = {"counts_lateness": seed % 2 == 0, "frozen_until": 500 * MINUTE * (seed % 5 == 0)}
    schedule, trace = in_a_few_rounds(given, **wishes)
    if schedule:
        assert ((schedule.done == NEVER) == (trace.done == NEVER)).all()
        assert (replayed(given, schedule, trace).done == NEVER).sum() <= (trace.done == NEVER).sum()


def test_it_compiles_where_there_is_no_place_for_a_cache():
    assert compiling.compiled(eval("lambda number: number + 1"))(1) == 2  # It has no file to lie beside.
