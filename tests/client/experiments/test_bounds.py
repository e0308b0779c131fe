"""The bounds are tight on small plants, and never above a run of a random one."""

import random
from dataclasses import replace

import pytest

from planproof_client.experiments.search.bounds import find_bounds
from planproof_client.plant.clock import NEVER
from planproof_client.plant.earliest import Earliest
from planproof_client.plant.overloads import overloaded_resources
from planproof_client.shop import simulate
from planproof_schema.tables.settings import DISPATCH_RULES
from tests.client.shop.random_plants import ALL, random_plant, under_rule
from tests.client.shop.random_sequences import run_and_list, some_of
from tests.plants import DAY_SHIFT, LATHE_SHOP, OPERATIONS, at, orders_of, plan
from tests.seeds import seeds

START = "name,value\nplan_start,2027-02-01"
STRUCTURES = "parent_article,component_article,quantity"


def outcome(**tables):
    made = plan(**tables)
    bounds = find_bounds(made)
    return len(bounds.hopeless), bounds.least_missed, bounds.sentences


def test_a_route_that_is_too_long_for_its_shifts_is_hopeless():
    # Monday 08:00 to 16:00 and two hours on Tuesday, then an hour's wait: 11:00, where 08:00 is due.
    assert outcome(
        orders=orders_of(("A", 10, 0, 1440 + 480), ("A", 1, 0, 5000)),
        operations=f"{OPERATIONS},wait_time\nA,10,M,0,60,60",
        resources="resource_number,calendar\nM,DAY",
        shifts=DAY_SHIFT,
    ) == (1, 1, ["No sequence can save order 1: even with no queue it ends 3 hours late."])


def test_an_order_with_no_route_ends_on_its_release():
    assert outcome(orders=orders_of(("A", 1, 0, 5), ("A", 1, 20, 10)))[:2] == (1, 1)


def test_overdue_dates_count_but_get_no_sentence():
    orders = orders_of(("A", 1, -200, -100))
    assert outcome(orders=orders, operations=f"{OPERATIONS}\nA,10,M,0,5", settings=START) == (1, 1, [])


@pytest.mark.parametrize(
    ("more", "minutes"),
    [
        ({}, 4 * 10 + 4 * 20),
        ({"operations": f"{OPERATIONS},transfer_quantity\nA,10,M,0,10,1\nA,20,N,0,20,"}, 10 + 4 * 20),
        ({"operations": f"{OPERATIONS},parallel\nA,10,M,0,10,\nA,20,N,0,20,yes"}, 4 * 20),
        ({"operations": f"{OPERATIONS},split\nA,10,M,0,10,2\nA,20,N,0,20,"}, 2 * 10 + 4 * 20),
        ({"alternatives": f"{OPERATIONS}\nA,20,M,5,0"}, 4 * 10 + 5),
        (
            {
                "alternatives": f"{OPERATIONS}\nA,20,M,5,0",
                "sequence": "resource_number,order_number\nN,1",
            },
            4 * 10 + 5,
        ),
    ],
)
def test_the_date_that_can_just_be_met_is_not_hopeless_and_a_minute_sooner_is(more, minutes):
    plant = {
        "operations": f"{OPERATIONS}\nA,10,M,0,10\nA,20,N,0,20",
        "resources": "resource_number,capacity\nM,2\nN,1",
    } | more
    assert outcome(orders=orders_of(("A", 4, 0, minutes)), **plant)[:2] == (0, 0)
    assert outcome(orders=orders_of(("A", 4, 0, minutes - 1)), **plant)[:2] == (1, 1)


def shelves(**more):
    return {
        "operations": f"{OPERATIONS}\nSHELF,10,M,0,10",
        "articles": "article_number\nSHELF\nBOLT",
        "structures": f"{STRUCTURES}\nSHELF,BOLT,4",
        "receipts": "article_number,quantity,date\nBOLT,3,2027-02-02\nBOLT,5,2027-02-09",
        "settings": START,
    } | more


def test_a_delivery_is_traced_to_the_component_that_comes_too_late():
    master_plan = [{"article_number": "SHELF", "quantity": 1, "due_date": at(days=4)}]
    assert outcome(**shelves(master_plan=master_plan)) == (
        1,
        1,
        ["No sequence can save delivery D-000001 (SHELF): BOLT comes only on 9 Feb 2027."],
    )


def test_many_of_a_kind_share_a_sentence():
    orders = orders_of(*[("SHELF", 1, 0, 100)] * 5, ("SHELF", 3), ("SHELF", 2, 0, 5), ("SHELF", 2, 0, 10))
    assert outcome(**shelves(orders=orders))[2] == [
        "No sequence can save orders 7, 8: even with no queue they end up to 15 min late.",
        "No sequence can save orders 1, 2, 3 and 2 more: BOLT comes too late, the last on 9 Feb 2027.",
        "No sequence can save order 6: there is never enough of BOLT.",
    ]


def test_a_machine_has_only_so_many_hours():
    assert outcome(**LATHE_SHOP) == (
        0,
        2,
        [
            "At least 2 of the 6 orders that are due at LATHE by 2 Feb 2027 must be late: "
            "they need 24 hours, and it has 16."
        ],
    )
    assert outcome(**LATHE_SHOP, extra_units="resource_number,units,valid_from\nLATHE,1,2027-02-02")[1] == 0


def test_one_long_order_is_given_up_for_three_short_ones_and_machines_add_up():
    orders = orders_of(
        ("A", 9, 0, 90), *[("A", 3, 0, 100)] * 3, *[("B", 6, 3000, 3100)] * 2, ("B", 1, 0, 3100)
    )
    assert outcome(orders=orders, operations=f"{OPERATIONS}\nA,10,M,0,10\nB,10,N,0,10")[:2] == (0, 2)


@pytest.mark.parametrize(("attendance", "missed"), [(1, 1), (0.5, 0)])
def test_an_operator_has_only_so_many_hours(attendance, missed):
    assert outcome(
        orders=orders_of(("A", 1, 0, 100), ("B", 1, 0, 100)),
        operations=f"{OPERATIONS},operator,attendance\nA,10,M,0,60,CREW,{attendance}\nB,10,N,0,60,CREW,{attendance}",
        resources="resource_number,kind\nM,machine\nN,machine\nCREW,operator",
    )[:2] == (0, missed)


def test_deliveries_cannot_share_the_same_items():
    master_plan = [{"article_number": "BOLT", "quantity": 2, "due_date": at(days=day)} for day in (2, 3)]
    assert outcome(**shelves(master_plan=master_plan))[1:] == (
        1,
        [
            "At least 1 of the 2 deliveries of BOLT that are due by 4 Feb 2027 must be late: "
            "they need 4, and there can be only 3."
        ],
    )


def with_measures(plant, draw):
    machine = draw.choice([row["resource_number"] for row in plant["resources"] if row["kind"] != "tool"])
    kinds = {row["resource_number"]: row["kind"] for row in plant["resources"]}
    if kinds[machine] != "supplier" and draw.random() < 0.4:
        dates = {"valid_from": at(draw.randrange(600)), "valid_to": at(draw.randrange(601, 1400))}
        plant["extra_units"] = [{"resource_number": machine, "units": 1} | dates]
    if kinds[machine] == "machine" and draw.random() < 0.3:
        plant["resources"].append({"resource_number": "OUT", "kind": "supplier"})
        plant["outsourcing"] = [
            {"resource_number": machine, "supplier": "OUT", "share": 0.5, "lead_time_days": 0.1}
        ]
    if draw.random() < 0.4:
        plant["master_plan"] = [
            {"article_number": "A0", "quantity": 40, "period_start": at(days=1), "due_date": at(days=4)}
        ]
    return plant


@pytest.mark.parametrize("seed", seeds(14))
def test_no_run_of_a_random_plant_beats_the_bounds(seed):
    draw = random.Random(seed)
    plant = with_measures(random_plant(seed, ALL), draw)
    made = plan(**plant)
    bounds, earliest = find_bounds(made), Earliest(made.plant)
    for row in plant["orders"]:
        row["priority"] = draw.randrange(3)
    first, rows = run_and_list(under_rule(plant, DISPATCH_RULES[seed % len(DISPATCH_RULES)]))
    listed = under_rule(plant, draw.choice(DISPATCH_RULES)) | {"sequence": some_of(rows, draw)}
    for trace in (first, simulate(plan(**listed).plant)):
        assert (earliest.done <= trace.done).all()
        is_missed = made.is_commitment & ((trace.done > made.plant.due) | (trace.done == NEVER))
        assert is_missed[bounds.hopeless].all()
        assert bounds.least_missed <= is_missed.sum()

        # With its own finishes as the dates, a run is as tight a witness as there can be.
        witness = replace(made.plant)
        vars(witness).update(vars(made.plant), due=trace.done)
        assert not overloaded_resources(witness, earliest, trace.done < NEVER)
    assert len(bounds.sentences) <= 5
