"""The dispatch rules `operation_due` and `atc`."""

import pytest

from planproof_client.plant.clock import MINUTE, NEVER
from planproof_client.plant.operation_dates import operation_due_dates
from tests.client.shop.random_plants import APART, EXACT, random_plant, under_rule
from tests.client.shop.reference import Reference
from tests.client.shop.test_against_reference import assert_alike
from tests.plants import DAY_SHIFT, OPERATIONS, at, orders_of, plan, run, sequence
from tests.seeds import seeds

DAY = 1440
STRUCTURES = "parent_article,component_article,quantity,operation_number"


def due_minutes(**tables):
    plant = plan(**tables).plant
    due = [None if ticks == NEVER else ticks / MINUTE for ticks in operation_due_dates(plant)]
    keys = zip(plant.orders.number[plant.jobs.order], plant.jobs.operation_number, strict=True)
    return dict(zip(keys, due, strict=True))


def test_dates_go_back_by_twice_the_work_on_shift_and_by_wait_times_round_the_clock():
    due = due_minutes(
        orders=orders_of(("A", 1, 0, 7 * DAY + 9 * 60), ("A", 1)),
        operations=f"{OPERATIONS},wait_time\nA,10,M,0,10,600\nA,20,M,0,45,",
        resources="resource_number,calendar\nM,DAY",
        shifts=DAY_SHIFT,
    )
    # 90 minutes before Monday 09:00 is Friday 15:30, and ten hours before that 05:30.
    assert due == {("1", 20): 7 * DAY + 540, ("1", 10): 4 * DAY + 330, ("2", 10): None, ("2", 20): None}


@pytest.mark.parametrize(
    ("own", "materials", "expected"), [(900, "wait", 440), (100, "wait", 100), (900, "ignore", 900)]
)
def test_a_component_is_due_when_the_operation_that_takes_it_should_start(own, materials, expected):
    due = due_minutes(
        orders=orders_of(("A", 1, 0, 500), ("PIN", 1, 0, own)),
        operations=f"{OPERATIONS}\nA,10,M,0,10\nA,20,M,0,30\nPIN,10,M,0,5",
        structures=f"{STRUCTURES}\nA,PIN,1,20",
        settings=f"name,value\nmaterials,{materials}",
    )
    assert due["2", 10] == expected


def test_a_planned_order_is_due_when_its_delivery_is():
    due = due_minutes(
        operations=f"{OPERATIONS}\nA,10,M,0,10\nPIN,10,M,0,5",
        articles="article_number,lead_time_days\nA,3\nPIN,1",
        structures=f"{STRUCTURES}\nA,PIN,1,",
        master_plan=[{"article_number": "A", "quantity": 2, "due_date": at(days=9)}],
        settings="name,value\nplan_start,2027-02-01",
    )
    assert sorted(due.values()) == [10 * DAY - 2 * 2 * 10, 10 * DAY]


def test_orders_that_supply_each_other_keep_their_own_dates():
    due = due_minutes(
        orders=orders_of(("A", 1, 0, 500), ("B", 1, 0, 700), ("PIN", 1)),
        operations=f"{OPERATIONS}\nA,10,M,0,10\nB,10,M,0,10\nPIN,10,M,0,5",
        structures="order_number,parent_article,component_article,quantity\n1,A,B,1\n2,B,A,1\n2,B,PIN,1",
    )
    assert due == {("1", 10): 500, ("2", 10): 700, ("3", 10): 680}


@pytest.mark.parametrize(("due", "expected"), [(200, ["2", "1"]), (240, ["1", "2"])])
def test_atc_takes_the_short_job_first_unless_it_has_slack(due, expected):
    # The mean work is 50, so 4 times the work is worth 3 × 50 × ln 4 = 208 minutes of slack.
    result = run(
        orders=orders_of(("A", 8, 0, 80), ("A", 2, 0, due)),
        operations=f"{OPERATIONS}\nA,10,M,0,10",
        settings="name,value\ndispatch_rule,atc",
    )
    assert sequence(result, "M") == expected


@pytest.mark.parametrize(("due", "expected"), [(400, ["1", "3", "2"]), (500, ["1", "2", "3"])])
def test_atc_saves_a_setup_unless_that_order_has_slack(due, expected):
    # A mean setup is worth 3 × 60 ÷ 0.5 = 360 minutes of slack. After order 1, order 3 has due − 120.
    result = run(
        orders=orders_of(("A", 1, 0, 10), ("B", 1, 0, 20), ("A", 1, 0, due)),
        operations=f"{OPERATIONS},setup_family\nA,10,M,30,30,F\nB,10,M,30,30,G",
        settings="name,value\ndispatch_rule,atc",
    )
    assert sequence(result, "M") == expected


@pytest.mark.parametrize("seed", seeds(6))
@pytest.mark.parametrize(("rule", "features"), [("operation_due", EXACT), ("atc", APART)], ids=["due", "atc"])
def test_a_random_plant_runs_as_it_does_minute_by_minute(rule, features, seed):
    plant = under_rule(random_plant(seed, features), rule)
    assert_alike(run(**plant), Reference(plant))
