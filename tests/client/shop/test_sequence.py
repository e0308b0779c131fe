"""Rule 32, on plants small enough to work out by hand."""

import pytest

from planproof_schema.errors import InputError
from tests.plants import OPERATIONS, at, finishes, order, orders_of, plan, run, sequence

LIST = "resource_number,position,order_number"
FULL = f"{LIST},operation_number,article_number,keep_free"
ARTICLES = "article_number\nA\nB\nPIN"


def shop(orders, listed, operations="A,10,M,0,60", resources="resource_number\nM\nN", **more):
    return {
        "orders": orders,
        "operations": f"{OPERATIONS}\n{operations}",
        "articles": ARTICLES,
        "resources": resources,
        "sequence": listed,
    } | more


def warnings(result):
    return [each for each in result.summary["warnings"] if "sequence" in each]


def test_the_turn_goes_before_priority_and_the_rest_follow_by_the_rule():
    orders = orders_of(*[("A", 1)] * 4)
    orders[1]["priority"] = 9
    result = run(**shop(orders, f"{LIST}\nM,2.5,1\nM,-1,4"))
    assert sequence(result, "M") == ["4", "1", "2", "3"]
    assert not warnings(result)


def test_a_machine_idles_for_the_turn_and_the_reason_says_so():
    result = run(**shop(orders_of(("A", 1, 0, 90), ("A", 1, 60)), f"{LIST}\nM,1,2\nM,2,1"))
    assert finishes(result) == {"2": 120, "1": 180}
    assert result.hold_ups[["order_number", "kind", "held_minutes"]].to_numpy().tolist() == [
        ["1", "sequence", 60]
    ]
    assert order(result, "1")["reason"] == "waited 2 hours at M, mostly for its turn in the sequence"


@pytest.mark.parametrize(
    ("keep_free", "expected", "held"), [("", {"1": 60, "2": 120}, []), ("yes", {"2": 90, "1": 150}, [30])]
)
def test_other_work_fills_the_gap_unless_the_machine_is_kept_free(keep_free, expected, held):
    result = run(**shop(orders_of(("A", 1), ("A", 1, 30)), f"{FULL}\nM,1,2,,,{keep_free}"))
    assert finishes(result) == expected
    assert result.hold_ups["held_minutes"].tolist() == held


def test_with_two_units_it_is_the_starts_that_are_in_sequence():
    orders = orders_of(("A", 1), ("A", 1), ("A", 3, 10))
    result = run(**shop(orders, f"{LIST}\nM,1,3\nM,2,2\nM,3,1", resources="resource_number,capacity\nM,2"))
    assert finishes(result) == {"3": 10 + 180, "2": 10 + 60, "1": 70 + 60}


def test_running_work_goes_first_and_uses_up_its_row():
    orders = orders_of(("A", 2), ("A", 1))
    orders[0] |= {"current_operation": 10, "done_quantity": 1}
    result = run(**shop(orders, f"{FULL}\nM,1,1,,,yes\nM,2,2,,,yes", "A,10,M,0,60\nA,20,M,0,5"))
    assert finishes(result) == {"1": 120 + 10, "2": 135}
    assert not warnings(result)


@pytest.mark.parametrize(("row", "finish"), [("N,,1", 25), ("N,1,1", 25), ("M,,2", 120)])
def test_a_row_pins_an_operation_with_the_times_of_that_resource(row, finish):
    alternatives = f"{OPERATIONS}\nA,10,N,5,20"
    result = run(**shop(orders_of(("A", 1), ("A", 1)), f"{LIST}\n{row}", alternatives=alternatives))
    assert finishes(result)[row[-1]] == finish


def test_a_supplier_that_is_pinned_needs_no_operator():
    plant = shop(
        orders_of(("A", 1), ("A", 1)),
        f"{LIST}\nS,,1\nS,,2",
        resources="resource_number,kind\nM,machine\nS,supplier\nCREW,operator",
        alternatives=f"{OPERATIONS}\nA,10,S,100,0",
    )
    assert finishes(run(**plant | {"operations": f"{OPERATIONS},operator\nA,10,M,0,60,CREW"})) == {
        "1": 100,
        "2": 100,
    }


def test_an_order_that_is_listed_twice_means_its_next_two_operations():
    listed = f"{LIST}\nM,4,1\nM,1,1\nM,2,2\nM,3,2"
    result = run(**shop(orders_of(("A", 1), ("A", 1)), listed, "A,10,M,0,60\nA,20,M,0,5"))
    assert sequence(result, "M") == ["1", "2", "2", "1"]


def test_rows_with_no_number_share_out_the_operations_so_that_each_has_one():
    alternatives = f"{OPERATIONS}\nA,10,N,0,7"
    listed = f"{LIST}\nM,1,1\nN,1,1"
    result = run(**shop(orders_of(("A", 1)), listed, "A,10,M,0,60\nA,20,M,0,5", alternatives=alternatives))
    assert finishes(result) == {"1": 7 + 5}
    assert not warnings(result)


def test_a_listed_order_may_ride_in_an_earlier_batch():
    plant = shop(orders_of(("A", 1), ("B", 1), ("A", 1)), f"{LIST}\nM,1,1\nM,2,2\nM,3,3")
    operations = f"{OPERATIONS},setup_family,batch_size\nA,10,M,0,60,F,2\nB,10,M,0,60,G,2"
    assert finishes(run(**plant | {"operations": operations})) == {"1": 60, "3": 60, "2": 120}


def test_rows_that_fit_nothing_get_one_warning_and_work_that_is_done_none():
    orders = orders_of(("A", 1), ("A", 1))
    orders[1]["current_operation"] = 20
    listed = f"{FULL}\nM,1,9,,,yes\nM,2,1,10,B,\nM,3,1,20,,\nM,4,2,10,,\nM,5,2,,,"
    result = run(**shop(orders, listed, "A,10,M,0,60\nA,20,N,0,5"))
    assert finishes(result) == {"1": 65, "2": 5}
    [warning] = warnings(result)
    assert "3 rows" in warning
    assert warning.endswith(
        ": order 9 at M (position 1), order 1 operation 10 at M (position 2), "
        "order 1 operation 20 at M (position 3); correct or remove those rows"
    )


def test_a_planned_order_can_be_listed():
    plant = shop(
        orders_of(("B", 1)),
        "",
        "A,10,M,0,60\nB,10,M,0,30",
        master_plan=[{"article_number": "A", "quantity": 1, "due_date": at(days=3)}],
        settings="name,value\nplan_start,2027-02-01",
    )
    [number] = plan(**plant).planned_orders["order_number"]
    assert sequence(run(**plant), "M") == ["1", number]
    result = run(**plant | {"sequence": f"{LIST}\nM,1,{number}\nM,2,1"})
    assert sequence(result, "M") == [number, "1"]
    assert not warnings(result)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("CREW,1,1,,,", "is no machine or supplier"),
        ("M,1,1,,,\nM,1,2,,,", "is given twice on resource M"),
        ("M,1,1,10,,\nM,2,1,10,,", "is listed twice for order 1"),
        (
            "M,1,1,20,,\nM,2,1,10,,",
            r"order 1 operation 20 at M \(position 1\) is listed before order 1 operation 10 at M",
        ),
        (
            "N,1,1,,,\nN,2,2,,,\nM,1,2,,,\nM,2,1,,,",
            r"order 1 at N \(position 1\) is listed before order 2 at N.*change places",
        ),
    ],
)
def test_a_list_that_cannot_be_kept_is_refused(rows, message):
    operations = "A,10,M,0,60\nA,20,M,0,5\nA,30,N,0,5\nB,10,N,0,5\nB,20,M,0,5"
    resources = "resource_number,kind\nM,machine\nN,machine\nCREW,operator"
    with pytest.raises(InputError, match=message):
        run(**shop(orders_of(("A", 1), ("B", 1)), f"{FULL}\n{rows}", operations, resources))


def test_a_parent_that_is_listed_before_its_component_is_passed_over():
    plant = shop(
        orders_of(("A", 1), ("PIN", 1)),
        f"{LIST}\nM,1,1\nM,2,2",
        "A,10,M,0,60\nPIN,10,M,0,5",
        structures="parent_article,component_article,quantity\nA,PIN,1",
    )
    result = run(**plant)
    assert finishes(result) == {"2": 5, "1": 65}
    [warning] = warnings(result)
    assert "1 operation" in warning
    assert "order 1 at M (position 1)" in warning


def test_only_the_turn_at_the_root_of_a_standstill_is_passed_over():
    # M awaits order 2, which stands at N behind order 1, whose PIN never comes.
    plant = shop(
        orders_of(("B", 1), ("A", 1), ("PIN", 1)),
        f"{LIST}\nN,1,1\nN,2,2\nM,1,2\nM,2,3",
        "A,10,N,0,60\nA,20,M,0,10\nB,10,N,0,5\nPIN,10,M,0,1",
        structures="parent_article,component_article,quantity\nB,RARE,1",
        articles="article_number,lead_time_days\nA,\nB,\nPIN,\nRARE,5",
    )
    result = run(**plant)
    assert (finishes(result)["2"], finishes(result)["3"]) == (70, 71)
    assert "for 1 operation of the table sequence" in warnings(result)[0]


def test_rows_for_work_that_is_sampled_out_or_sent_out_are_passed_over_silently():
    plant = shop(
        orders_of(("A", 1)),
        f"{FULL}\nM,1,1,,,yes\nN,1,1,20,,yes",
        resources="resource_number,kind\nM,machine\nN,machine\nS,supplier",
        outsourcing="resource_number,supplier,share,lead_time_days\nN,S,1,1",
    )
    result = run(**plant | {"operations": f"{OPERATIONS},sample_rate\nA,10,M,0,60,0\nA,20,N,0,5,"})
    assert finishes(result) == {"1": 1440}
    assert not warnings(result)


def test_a_pinned_operation_takes_whole_orders_if_a_rival_would():
    plant = shop(
        orders_of(("A", 4)),
        f"{LIST}\nN,,1",
        resources="resource_number,batch_size\nM,\nN,\nOVEN,9",
        alternatives=f"{OPERATIONS}\nA,20,OVEN,0,500",
    )
    result = run(**plant | {"operations": f"{OPERATIONS},transfer_quantity\nA,10,M,0,10,1\nA,20,N,0,20,"})
    assert finishes(result) == {"1": 4 * 10 + 4 * 20}


def test_a_turn_that_blocks_the_way_of_the_order_it_awaits_is_passed_over():
    # Order 1 stays on M for want of a place at N, which awaits order 2, which needs M.
    plant = shop(
        orders_of(("A", 1), ("A", 1)),
        f"{LIST}\nN,1,2\nN,2,1",
        "A,10,M,0,60\nA,20,N,0,5",
        "resource_number,queue_limit\nM,\nN,0",
    )
    result = run(**plant)
    assert finishes(result) == {"1": 65, "2": 125}
    assert "order 2 at N (position 1)" in warnings(result)[0]
