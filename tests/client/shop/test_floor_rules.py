import random

import pytest

from tests.plants import DAY_SHIFT, OPERATIONS, ORDERS, at, causes, finishes, order, run, sequence


def orders_of(*articles_and_quantities):
    """Numbered from 1, and all released on Monday."""
    return ORDERS + "".join(f"\n{n},{each},2027-02-01," for n, each in enumerate(articles_and_quantities, 1))


@pytest.mark.parametrize(
    ("done", "minutes", "paint_left"), [(0, 30 + 50 + 10, -10), (4, 30 + 10, 0), (10, 10, 0)]
)
def test_an_order_in_progress_does_only_what_is_left(done, minutes, paint_left):
    result = run(
        orders=f"{ORDERS},current_operation,done_quantity\n1,X,10,2027-02-01,,20,{done}",
        operations=f"{OPERATIONS}\nX,10,A,0,99\nX,20,B,30,5\nX,30,C,0,1",
        structures="parent_article,component_article,quantity,operation_number\nX,PAINT,1,20",
    )
    assert finishes(result) == {"1": minutes}
    assert result.stock.set_index("article_number").at["PAINT", "closing"] == paint_left


def test_an_order_takes_the_primary_resource_if_it_is_free_and_else_the_first_to_be():
    result = run(
        orders=orders_of("X,1", "X,1", "X,1"),
        operations=f"{OPERATIONS}\nX,10,NEW,0,30",
        alternatives=f"{OPERATIONS}\nX,10,AGED,5,20",
    )
    assert result.operations["resource_number"].tolist() == ["NEW", "AGED", "AGED"]
    assert finishes(result) == {"1": 30, "2": 25, "3": 50}


def test_a_supplier_takes_all_orders_at_once():
    result = run(
        orders=orders_of("X,1", "X,1", "X,1"),
        operations=f"{OPERATIONS}\nX,10,PLATER,1440,0",
        resources="resource_number,kind\nPLATER,supplier",
    )
    assert set(finishes(result).values()) == {1440}


def test_two_machines_wait_for_their_one_operator():
    result = run(
        orders=orders_of("X,1", "Y,1", "Z,1"),
        operations=f"{OPERATIONS},operator\nX,10,A,0,30,CREW\nY,10,B,0,30,CREW\nZ,10,B,0,10,",
    )
    # Order 3 needs no operator, so it passes order 2 at machine B.
    assert causes(result, "2") == {"queue": 10, "operator": 20, "processing": 30}


@pytest.mark.parametrize(
    ("hours", "finished"), [("14:00,22:00", at(days=1, hours=15)), ("16:00,22:00", None)]
)
def test_work_needs_the_machine_and_its_operator_on_shift(hours, finished):
    result = run(
        orders=orders_of("X,3"),
        operations=f"{OPERATIONS},operator\nX,10,M,0,60,CREW",
        resources="resource_number,calendar\nM,DAY\nCREW,LATE",
        shifts=f"{DAY_SHIFT}\nLATE,Mon-Fri,{hours}",
    )
    if finished:
        assert order(result, "1")["finished"] == finished
    else:
        assert "their calendars (DAY and LATE) do not meet" in order(result, "1")["reason"]


@pytest.mark.parametrize(
    ("rule", "expected", "minutes"),
    [
        # Its own setup, then red to white by the table, white to red by its own, and red again for free.
        ("fifo", ["1", "2", "3", "4"], 10 + 45 + 10 + 0 + 4),
        ("least_setup", ["1", "3", "4", "2"], 10 + 0 + 0 + 45 + 4),
    ],
)
def test_a_setup_depends_on_the_last_job(rule, expected, minutes):
    result = run(
        orders=orders_of("R,1", "W,1", "R,1", "R,1"),
        operations=f"{OPERATIONS},setup_family\nR,10,M,10,1,red\nW,10,M,10,1,white",
        changeovers="resource_number,from_family,to_family,setup_time\nM,red,white,45",
        settings=f"name,value\ndispatch_rule,{rule}",
    )
    assert (sequence(result, "M"), max(finishes(result).values())) == (expected, minutes)


def item_by_item(quantity, steps):
    """The finish of each step of a line on which one order is alone."""
    arrivals, ends = [0] * quantity, []
    for setup, cycle, lot in steps:
        done = [arrivals[0] + setup]
        for arrival in arrivals:
            done.append(max(done[-1], arrival) + cycle)
        arrivals = [done[min((item // lot + 1) * lot, quantity)] for item in range(quantity)]
        ends.append(done[-1])
    return ends


@pytest.mark.parametrize("seed", range(25))
def test_overlap_gives_what_moving_every_item_would(seed):
    draw = random.Random(seed)
    quantity = draw.randint(2, 30)
    steps = [(draw.randint(0, 20), draw.randint(1, 9), draw.randint(1, 8)) for _ in range(4)]
    rows = "".join(f"\nX,{n},M{n},{setup},{cycle},{lot}" for n, (setup, cycle, lot) in enumerate(steps))
    result = run(orders=orders_of(f"X,{quantity}"), operations=f"{OPERATIONS},transfer_quantity{rows}")
    assert result.operations["finished"].tolist() == [at(end) for end in item_by_item(quantity, steps)]


def test_overlap_waits_for_items_that_pause_overnight():
    result = run(
        orders=orders_of("X,10"),
        operations=f"{OPERATIONS},transfer_quantity\nX,10,A,0,60,1\nX,20,B,0,5,",
        resources="resource_number,calendar\nA,DAY\nB,",
        shifts=DAY_SHIFT,
    )
    assert result.operations.loc[1, ["started", "finished"]].tolist() == [
        at(hours=9),
        at(5, days=1, hours=10),
    ]


def test_orders_of_one_family_share_an_oven_if_they_fit_whole():
    result = run(
        orders=orders_of("X,6", "X,5", "Y,1", "X,4", "X,25"),
        operations=f"{OPERATIONS},setup_family\nX,10,OVEN,0,60,hot\nY,10,OVEN,0,60,mild",
        resources="resource_number,batch_size\nOVEN,10",
    )
    assert finishes(result) == {"1": 60, "4": 60, "2": 120, "3": 180, "5": 180 + 3 * 60}
    assert result.resources["busy_minutes"].tolist() == [360]


def test_the_next_operation_gets_what_survives():
    result = run(
        orders=orders_of("X,50"), operations=f"{OPERATIONS},scrap_rate\nX,10,A,0,1,0.09\nX,20,B,0,1,0.1"
    )
    # The losses 4.5 and 4.5 both round to 5.
    assert result.operations["quantity"].tolist() == [50, 45]
    assert order(result, "1")["good_quantity"] == 40


def test_a_plain_run_draws_nothing():
    result = run(
        orders=orders_of("X,100"),
        operations=f"{OPERATIONS}\nX,10,M,0,10",
        resources="resource_number,mtbf_hours,mttr_hours,time_cv\nM,1,1,0.5",
    )
    assert causes(result, "1") == {"processing": 1000}


def test_an_order_draws_the_same_whatever_else_the_plant_holds():
    def processing(*others):
        result = run(
            7,
            orders=orders_of("X,100", *others),
            operations=f"{OPERATIONS},scrap_rate\nX,10,M,0,1,0.2\nX,20,M,0,1,",
            resources=f"resource_number,time_cv,capacity\nM,0.5,{1 + len(others)}",
        )
        return order(result, "1")[["processing_minutes", "good_quantity"]].tolist()

    assert processing() == processing("X,3", "X,9") != [180, 80]


IN_PROGRESS = f"{ORDERS},priority,current_operation,done_quantity"


def test_a_running_order_keeps_its_unit_while_its_operator_is_away_and_leaves_its_family_behind():
    result = run(
        orders=f"{IN_PROGRESS}\nr,X,7,2027-02-01,,0,10,1\nu,Y,1,2027-02-01,,9,,",
        operations=f"{OPERATIONS},setup_family,operator\nX,10,M,100,10,F,CREW\nY,10,M,100,10,F,",
        alternatives="article_number,operation_number,resource_number\nX,10,N",
        resources="resource_number,kind,calendar\nM,,\nN,,\nCREW,operator,DAY",
        shifts=DAY_SHIFT,
    )
    assert finishes(result) == {"r": 480 + 60, "u": 480 + 60 + 10}


def test_an_order_at_a_supplier_does_not_come_back_because_one_item_has():
    result = run(
        orders=f"{IN_PROGRESS}\n1,X,10,2027-02-01,,0,10,1",
        operations=f"{OPERATIONS}\nX,10,PLATER,4320,0",
        resources="resource_number,kind\nPLATER,supplier",
    )
    assert finishes(result) == {"1": 4320}


def test_an_operators_efficiency_stretches_the_work_and_the_changeover():
    result = run(
        orders=orders_of("X,1", "Y,1"),
        operations=f"{OPERATIONS},setup_family,operator\nX,10,M,0,10,F,\nY,10,M,99,10,G,CREW",
        changeovers="resource_number,from_family,to_family,setup_time\nM,F,G,30",
        resources="resource_number,kind,efficiency\nM,,2\nCREW,operator,0.25",
    )
    assert finishes(result) == {"1": 5, "2": 5 + (30 + 10) * 2}


@pytest.mark.parametrize(("resource", "done_at"), [("SAW", "SAW2"), ("FILE", "FILE")])
def test_an_alternative_is_for_an_orders_own_operation_only_on_the_same_resource(resource, done_at):
    result = run(
        orders=orders_of("Y,1", "X,1"),
        operations=f"{OPERATIONS},order_number\nX,10,SAW,0,5,\nY,10,{resource},0,60,\n,10,{resource},0,5,2",
        alternatives="article_number,operation_number,resource_number\nX,10,SAW2",
    )
    assert result.operations["resource_number"].tolist() == [resource, done_at]


@pytest.mark.parametrize(("second", "done_at"), [("SAW", "SAW2"), ("FILE", "FILE")])
def test_with_no_route_of_the_articles_own_its_orders_must_agree_on_the_resource(second, done_at):
    result = run(
        orders=orders_of("X,1", "X,1", "Y,1"),
        operations=f"{OPERATIONS},order_number\n,10,SAW,0,5,1\n,10,{second},0,5,2\n,10,FILE,0,5,3",
        alternatives="article_number,operation_number,resource_number\nX,10,SAW2",
    )
    assert result.operations["resource_number"].tolist() == ["SAW", done_at, "FILE"]
