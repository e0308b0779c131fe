"""Each lever on a plant that nothing else can cure, and what the planner may wish."""

import numpy as np
import pytest

from planproof_client.experiments.search import Costs
from planproof_client.experiments.search.catalogue import Catalogue
from planproof_client.experiments.search.measure import joined
from planproof_client.experiments.search.network import network_of
from planproof_client.experiments.search.slack import holders, latest_arrivals
from planproof_client.plant.clock import MINUTE, NEVER
from planproof_client.shop import simulate
from planproof_schema.errors import InputError
from planproof_schema.tables.settings import DISPATCH_RULES
from tests.client.shop.random_plants import ALL, random_plant
from tests.in_memory import searched
from tests.plants import (
    DAY_SHIFT,
    LATHE_SHOP,
    OPERATIONS,
    ORDERS,
    at,
    orders_of,
    plan,
    run,
    sequence,
    with_scenario,
)

START = "name,value\nplan_start,2027-02-01"
MINUTE_EACH = f"{OPERATIONS}\nX,10,M,0,1"

# Three days of work are due on Friday 12 February, and start on that Thursday.
SHORT_LEAD_TIME = {
    "settings": f"{START}\ndefault_calendar,DAY",
    "shifts": DAY_SHIFT,
    "master_plan": "article_number,quantity,due_date\nA,24,2027-02-12",
    "operations": f"{OPERATIONS}\nA,10,M,0,60",
    "articles": "article_number,lead_time_days,standard_cost\nA,1,365\nB,3,73",
    "structures": "parent_article,component_article,quantity\nA,B,1",
}
# The long order is there first, and nothing but waiting for the short one saves that.
URGENT_COMES_LATER = {"orders": orders_of(("X", 600, 1, 2000), ("X", 60, 60, 180)), "operations": MINUTE_EACH}
LATE_BOLTS = {
    "settings": START,
    "orders": f"{ORDERS}\n1,X,1440,2027-02-01,2027-02-08",
    "operations": MINUTE_EACH,
    "structures": "parent_article,component_article,quantity\nX,BOLT,1\nX,NUT,1",
    "receipts": "article_number,quantity,date\nBOLT,1440,2027-02-15\nNUT,1440,2027-02-04\nBOLT,9,2027-02-20",
}


def best(found):
    return found.front.set_index("trial").loc[found.best]


def rerun(found, plant):
    return with_scenario(best(found)["scenario"], **plant)


def test_an_order_starts_as_much_earlier_as_it_must_and_pays_for_its_stock():
    found = searched(SHORT_LEAD_TIME, {"holding_rate": 0.5}, without="capacity")
    # 24 items of 365 for a day at 50% a year. A fifth of that is the purchase's.
    assert found.sentences[0] == "Missed dates can go from 1 to 0, at a cost of 12."
    assert found.changes[["action", "article_number", "date", "new_date"]].to_numpy().tolist() == [
        ["start earlier", "A", at(days=10), at(days=9)],
        ["component earlier", "B", at(days=7), at(days=6)],
    ]
    assert found.sentences[1].startswith("Start order PLAN-000001 a day earlier")
    assert rerun(found, SHORT_LEAD_TIME).summary["missed"] == 0


def test_overtime_wins_where_it_costs_less_than_stock():
    dear = SHORT_LEAD_TIME | {"articles": "article_number,lead_time_days,standard_cost\nA,1,365000\nB,3,0"}
    found = searched(dear)
    assert "timing" not in set(found.measures["lever"])
    assert (best(found)["missed"], best(found)["cost"] < 24 * 1000 * 0.2) == (0, True)


def test_work_before_a_peak_moves_into_the_idle_days_though_it_is_on_time_itself():
    # Each order fills a day. One is due on Tuesday, one on Wednesday and three on Thursday, so all must move.
    plant = SHORT_LEAD_TIME | {
        "master_plan": "article_number,quantity,due_date\nA,8,2027-02-09\nA,8,2027-02-10\nA,24,2027-02-11",
        "articles": "article_number,lead_time_days,lot_maximum\nA,0,8",
        "structures": [],
    }
    found = searched(plant, without="capacity")
    assert (best(found)["missed"], len(found.measures)) == (0, 1)
    assert found.changes.set_index("order_number").at["PLAN-000001", "new_date"] <= at(days=4)


def test_an_open_order_starts_before_its_date_only_with_leave():
    plant = {
        "settings": START,
        "orders": f"{ORDERS}\n1,X,4000,2027-02-08,2027-02-09",
        "operations": MINUTE_EACH,
    }
    refused = searched(plant, max_cost=0)
    assert (refused.best, "--open-orders-earlier" in refused.sentences[-1]) == (1, True)
    assert (
        searched(plant, max_cost=0, open_orders_earlier=True)
        .sentences[1]
        .startswith("Start order 1 a day earlier")
    )


def test_an_order_that_comes_too_soon_is_held_back():
    plant = {"orders": orders_of(("X", 600, 0, 4000), ("X", 60, 60, 180)), "operations": MINUTE_EACH}
    assert searched(plant).sentences[1] == "Hold back order 1 by a day, to clear M."


def test_a_machine_is_kept_idle_for_an_urgent_order():
    found = searched(URGENT_COMES_LATER)
    assert found.sentences[:2] == [
        "Missed dates can go from 1 to 0, at no cost.",
        "Work in the listed sequence at M: order 2, then 1.",
    ]
    assert sequence(rerun(found, URGENT_COMES_LATER), "M") == ["2", "1"]


@pytest.mark.parametrize(
    ("operations", "more"),
    [
        (f"{OPERATIONS},batch_size\nX,10,M,600,0,600\nY,10,M,60,0,600", {}),
        (
            f"{OPERATIONS},tool\nX,10,M,0,1,DIE\nY,10,N,0,1,DIE",
            {"resources": "resource_number,kind\nM,\nN,\nDIE,tool"},
        ),
        (
            f"{OPERATIONS}\nX,10,M,0,1\nY,10,N,0,1",
            {
                "structures": "parent_article,component_article,quantity\nX,PIN,1\nY,PIN,1",
                "stock": "article_number,quantity\nPIN,600",
                "receipts": "article_number,quantity,date\nPIN,60,2027-02-01 10:00",
            },
        ),
    ],
    ids=["a batch machine", "a tool", "stock"],
)
def test_an_order_is_held_until_the_urgent_one_has_what_both_want(operations, more):
    plant = {"orders": orders_of(("X", 600, 1, 1300), ("Y", 60, 60, 180)), "operations": operations} | more
    assert searched(plant).sentences[:2] == [
        "Missed dates can go from 1 to 0, at no cost.",
        "Hold back order 1 until 1 Feb 2027 at 01:01.",
    ]


def test_a_lone_order_goes_to_the_faster_alternative():
    plant = {
        "orders": orders_of(("X", 100, 0, 60)),
        "operations": MINUTE_EACH,
        "alternatives": f"{OPERATIONS}\nX,10,NEW,0,0.5",
    }
    assert sequence(rerun(searched(plant), plant), "NEW") == ["1"]


def test_a_slow_alternative_is_left_alone():
    plant = {
        "orders": orders_of(("X", 10, 0, 15), ("X", 100, 1, 200)),
        "operations": MINUTE_EACH,
        "alternatives": f"{OPERATIONS}\nX,10,OLD,0,5",
    }
    assert sequence(run(**plant), "OLD") == ["2"]
    assert sequence(rerun(searched(plant), plant), "M") == ["1", "2"]


def test_the_planners_own_sequence_stays_in_front():
    plant = {
        "orders": orders_of(("X", 100, 0, 5000), ("X", 10, 0, 50), ("X", 600, 1, 2000), ("X", 60, 120, 200)),
        "operations": MINUTE_EACH,
        "sequence": "resource_number,position,order_number\nM,1,1\nM,2,2",
    }
    assert sequence(rerun(searched(plant, max_cost=0), plant), "M") == ["1", "2", "4", "3"]


def test_one_order_is_given_up_to_save_three_and_the_bound_says_that_one_must_be():
    plant = {"orders": orders_of(("X", 360, 0, 360), *[("X", 120, 0, 400)] * 3), "operations": MINUTE_EACH}
    found = searched(plant, max_cost=0)
    said = " ".join(found.sentences)
    assert best(found)["missed"] == 1
    assert "It gives up 1 date that was on time: 1." in said
    assert "At least 1" in said


@pytest.mark.parametrize(
    ("wished", "first"),
    [
        ({}, "2"),
        ({"objective": "lateness"}, "1"),
        ({"objective": "weighted"}, "1"),
        ({"objective": "weighted", "weigh_by": "priority"}, "2"),
    ],
)
def test_the_objective_decides_who_is_late(wished, first):
    # Order 1 first leaves the others 20 and 30 minutes late. Last, it is 20 late and they are on time.
    plant = {
        "orders": orders_of(("GOLD", 30, 0, 30), ("X", 10, 0, 35), ("X", 10, 0, 45)),
        "operations": f"{MINUTE_EACH}\nGOLD,10,M,0,1",
        "articles": "article_number,standard_cost\nX,1\nGOLD,100",
    }
    assert sequence(rerun(searched(plant, max_cost=0, **wished), plant), "M")[0] == first


def test_a_late_receipt_is_asked_for_by_the_last_day_that_will_do():
    found = searched(LATE_BOLTS, {"expedite_fixed": 75})
    assert found.sentences[0] == "Missed dates can go from 1 to 0, at a cost of 75."
    assert found.sentences[1].startswith("Ask for BOLT by 8 Feb 2027 instead of 15 Feb 2027.")
    assert found.changes[["article_number", "quantity"]].to_numpy().tolist() == [["BOLT", 1440]]


def test_no_receipt_comes_without_notice_and_a_date_beyond_any_sequence_is_named():
    found = searched(LATE_BOLTS, {"expedite_days": 9}, max_cost=0)
    assert found.best == 1
    assert found.sentences[1].startswith("No sequence can save order 1")


def test_an_earlier_start_and_an_earlier_receipt_are_tried_together():
    plant = SHORT_LEAD_TIME | {"receipts": "article_number,quantity,date\nB,24,2027-02-11"}
    assert searched(plant, without="capacity").measures["lever"].tolist() == ["timing", "supply"]


def test_a_quicker_service_slows_no_order():
    plant = {
        "orders": f"{ORDERS}\n1,X,1,2027-02-01,2027-02-03\n2,X,1,2027-02-01,2027-02-03\n"
        "3,Y,1,2027-02-01,2027-02-01",
        "operations": f"{OPERATIONS}\nX,10,PLATER,5760,0\nY,10,PLATER,600,0",
        "resources": "resource_number,kind\nPLATER,supplier",
    }
    assert best(searched(plant))["missed"] == 0


def test_a_supplier_is_paid_to_be_quicker():
    plant = {
        "orders": f"{ORDERS}\n1,X,1,2027-02-01,2027-02-03",
        "operations": f"{OPERATIONS}\nX,10,PLATER,5760,0",
        "resources": "resource_number,kind,resource_cost\nPLATER,supplier,10",
    }
    found = searched(plant)
    assert found.sentences[0] == f"Missed dates can go from 1 to 0, at a cost of {48 * 10 // 2}."
    assert found.sentences[1].startswith("Ask PLATER to take at most 2 days")


def test_a_conveyor_is_made_faster():
    # The ride of 600 seconds makes it a minute late. A quarter faster, it takes 480.
    plant = {
        "orders": orders_of(("X", 1, 0, 11)),
        "operations": f"{OPERATIONS}\nX,10,A,0,1\nX,20,B,0,1",
        "resources": "resource_number,kind\nA,\nB,\nBELT,conveyor",
        "conveyor_nodes": "conveyor,node,kind,machine\nBELT,ON,source,A\nBELT,OFF,sink,B",
        "conveyor_segments": "conveyor,segment,from_node,to_node,length_m,speed_m_per_second,items_per_m\n"
        "BELT,S,ON,OFF,600,1,10",
    }
    assert searched(plant, without="outsourcing").sentences[:2] == [
        "Missed dates can go from 1 to 0, at a cost of 5,000.",
        "Make BELT a quarter faster.",
    ]


def test_hours_are_bought_for_a_delivery_that_never_queued():
    plant = SHORT_LEAD_TIME | {
        "master_plan": "article_number,quantity,due_date\nA,10,2027-02-01",
        "structures": [],
    }
    assert searched(plant, max_cost=200).sentences[:2] == [
        f"Missed dates can go from 1 to 0, at a cost of {2 * 60 * 1.5:.0f}.",
        "Overtime at M, Mon-Fri 16:00 to 18:00, 1 Feb.",
    ]


@pytest.mark.parametrize(
    ("order", "without", "words"),
    [
        ("840,2027-02-01,2027-02-01", "units outsourcing", "A shift at M, Mon-Fri 16:00 to 00:00, 1 Feb."),
        ("540,2027-02-01,2027-02-01 16:00", "", "Overtime at M, Mon-Fri 06:00 to 08:00, 1 Feb."),
    ],
)
def test_hours_are_bought_only_for_the_day_that_lacks_them(order, without, words):
    plant = {
        "settings": f"{START}\ndefault_calendar,DAY",
        "shifts": DAY_SHIFT,
        "orders": f"{ORDERS}\n1,X,{order}\n2,X,6,2027-06-01,2027-06-09",
        "operations": MINUTE_EACH,
    }
    assert searched(plant, without=without).sentences[1] == words


def test_a_plant_on_three_shifts_gets_its_hours_at_the_weekend():
    plant = {
        "settings": f"{START}\ndefault_calendar,ALL",
        "shifts": "calendar,days,start,end\nALL,Mon-Fri,06:00,06:00",
        "orders": f"{ORDERS}\n1,X,{5 * 1440 + 60},2027-02-01,2027-02-07",
        "operations": MINUTE_EACH,
    }
    assert (
        searched(plant, without="shifts outsourcing")
        .sentences[1]
        .startswith("Overtime at M, Sat 06:00 to 14:00")
    )


def test_no_hour_is_paid_for_twice():
    made = plan(**LATHE_SHOP)
    catalogue, lathe = Catalogue(made.plant, np.datetime64("2027-02-03"), Costs()), made.plant.resources[0]
    hours = catalogue.free_hours(lathe)
    kept = {catalogue.overtime(lathe, hours.evenings[0], 1), catalogue.overtime(lathe, hours.days_off[0], 0)}
    shift = catalogue.shift(lathe, hours.shifts[0])
    assert joined(
        frozenset({*kept, catalogue.overtime(lathe, hours.evenings[0], 0)}), frozenset({shift})
    ) == {*kept, shift}


def test_a_lever_that_is_switched_off_is_never_tried():
    assert searched(URGENT_COMES_LATER, without="timing, sequence, capacity").best == 1
    tried = " ".join(searched(LATHE_SHOP, runs=40, without=["overtime", "rules"]).trials["measures"])
    assert ("Overtime" in tried, "Dispatch" in tried, "A shift" in tried) == (False, False, True)


def test_no_cure_has_more_changes_than_the_planner_will_make():
    later = orders_of(*[("X", 10, 3000, 9000)] * 8)[2:]
    plant, wished = (
        URGENT_COMES_LATER | {"orders": URGENT_COMES_LATER["orders"] + later},
        {"without": "timing capacity"},
    )
    assert searched(plant, max_changes=1, **wished).best == 1
    assert best(searched(plant, max_changes=2, **wished))["missed"] == 0


def test_frozen_days_keep_their_work_and_the_days_after_them_are_cured():
    # On each of two days, an urgent order queues behind a long one that has time.
    day = [("X", 10, 0, 9000), ("X", 300, 1, 9000), ("X", 30, 2, 60)]
    later = [(article, quantity, start + 2880, due + 2880) for article, quantity, start, due in day]
    plant = {"orders": orders_of(*day, *later), "operations": MINUTE_EACH}
    assert best(searched(plant))["missed"] == 0
    found = searched(plant, frozen_days=1, without="timing sequence capacity")
    assert sequence(rerun(found, plant), "M") == ["1", "2", "3", "4", "6", "5"]


def test_each_step_says_what_it_brings():
    orders = [*URGENT_COMES_LATER["orders"], *orders_of(*[("Y", 1, 0, 7000)] * 4)[2:]]
    plant = LATE_BOLTS | {
        "orders": orders,
        "operations": f"{MINUTE_EACH}\nY,10,N,0,1",
        "structures": "parent_article,component_article,quantity\nY,BOLT,1",
    }
    steps = searched(plant).measures[["lever", "saves", "missed_after"]]
    assert steps.to_numpy().tolist() == [["sequence", 1, 2], ["supply", 2, 0]]


def test_under_variation_a_margin_is_built_in_and_confirmed_on_fresh_seeds():
    # A plain run ends with Friday's shift, so about half of the replications are late.
    plant = SHORT_LEAD_TIME | {
        "master_plan": "article_number,quantity,due_date\nA,16,2027-02-12",
        "resources": "resource_number,time_cv\nM,0.2",
    }
    assert searched(plant).sentences == ["There is nothing to improve: 0 dates are missed."]
    found = searched(plant, runs=6, replications=20)
    assert list(found.measures["lever"]) == ["timing"]
    assert 0.2 < found.confirmation["before"]["mean"] < 0.8
    assert found.confirmation["after"]["mean"] <= 0.1
    assert any(each.startswith("It holds on 20 fresh seeds") for each in found.sentences)


@pytest.mark.parametrize(
    ("wished", "said"),
    [
        ({"objective": "latenes"}, "did you mean 'lateness'"),
        ({"without": "overtme"}, "did you mean 'overtime'"),
        ({"weigh_by": "value"}, "only with the objective"),
        ({"objective": "weighted"}, "nothing to weigh"),
        ({"frozen_days": -1}, "at least 0"),
        ({"replications": 1}, "from 2"),
    ],
)
def test_a_wish_that_cannot_be_is_refused(wished, said):
    with pytest.raises(InputError, match=said):
        searched(LATHE_SHOP, **wished)


def test_the_backward_pass_makes_room_on_the_machine():
    # Order 2 ends 30 minutes late behind order 1, so both had to start 30 minutes sooner.
    made = plan(
        settings=START, orders=orders_of(("X", 60, 100, 900), ("X", 60, 110, 190)), operations=MINUTE_EACH
    )
    network = network_of(simulate(made.plant), made.is_commitment)
    latest = latest_arrivals(network, network.due, holders(network, [0]))
    assert (latest[network.source >= 0] / MINUTE).tolist() == [70, 130]


@pytest.mark.parametrize("seed", range(12))
def test_the_network_gives_every_arrival_and_a_run_is_in_time_for_its_own_dates(seed):
    made = plan(**random_plant(seed, ALL))
    network = network_of(simulate(made.plant), made.is_commitment)
    before, after, lag = network.edges
    arrived = network.earliest.copy()
    np.maximum.at(arrived, after, network.finished[before] + lag)
    assert arrived.tolist() == network.arrived.tolist()
    own_dates = np.where(network.due < NEVER, network.finished, NEVER)
    latest = latest_arrivals(network, own_dates, holders(network, range(len(made.plant.resources))))
    assert (latest >= network.arrived).all()


def test_every_dispatch_rule_is_tried():
    tried = " ".join(
        searched(LATHE_SHOP, runs=100, max_cost=0, without="sequence priority").trials["measures"]
    )
    assert {rule for rule in DISPATCH_RULES if f"by {rule} as" not in tried} == {"fifo"}
