import numpy as np
import pytest

from planproof_client.analysis.active_periods import _ever_the_longest
from tests.client.shop.random_plants import random_plant
from tests.plants import DAY_SHIFT, OPERATIONS, ORDERS, order, run

STRUCTURES = "parent_article,component_article,quantity,operation_number"
# The robot welds the frame until 06:00 and the mast until 08:00. The truck is fitted by 09:00.
TRUCK = {
    "orders": f"{ORDERS}\n1,FRAME,1,2027-02-01,2027-02-01 07:00\n2,MAST,1,2027-02-01,\n"
    "3,TRUCK,1,2027-02-01,2027-02-01 05:00",
    "operations": f"{OPERATIONS}\nFRAME,10,ROBOT,0,360\nMAST,10,ROBOT,0,120\nTRUCK,10,FIT,0,60",
    "structures": f"{STRUCTURES}\nTRUCK,MAST,1,",
    "articles": "article_number,article_name\nFRAME,\nMAST,Triplex mast\nTRUCK,",
}


def delays(result):
    rows = result.resources[result.resources["delay_minutes"] > 0]
    return dict(zip(rows["resource_number"], rows["delay_minutes"], strict=True))


def test_lateness_goes_back_through_a_component_to_the_resource_that_held_that_up():
    result = run(**TRUCK)
    truck = order(result, "3")
    assert (
        truck["reason"]
        == "waited 8 hours for Triplex mast (MAST) from order 2, which waited 6 hours at ROBOT"
    )
    assert truck[["root_cause", "waited_for_order", "waited_for_article"]].tolist() == ["ROBOT", "2", "MAST"]
    assert delays(result) == {"ROBOT": 240}


def test_a_queue_before_the_last_wait_for_stock_did_not_set_the_date():
    result = run(
        orders=f"{ORDERS},priority\n1,OTHER,1,2027-02-01,,1\n2,TRUCK,1,2027-02-01,2027-02-01 09:00,",
        operations=f"{OPERATIONS}\nOTHER,10,SAW,0,480\nTRUCK,10,SAW,0,60\nTRUCK,20,FIT,0,60",
        structures=f"{STRUCTURES}\nTRUCK,BOLT,1,20",
        receipts="article_number,quantity,date\nBOLT,1,2027-02-01 10:00",
    )
    assert order(result, "2")["reason"] == "waited 1 hour for BOLT until a receipt came"
    assert delays(result) == {}


def test_a_component_that_was_released_too_late_is_named():
    late_mast = TRUCK["orders"].replace("2,MAST,1,2027-02-01", "2,MAST,1,2027-02-03")
    assert order(run(**TRUCK | {"orders": late_mast}), "3")["reason"].endswith(
        "released 2 days after it was needed"
    )


def test_the_longest_queue_is_no_bottleneck_if_it_makes_nothing_late():
    result = run(
        orders=f"{ORDERS}\n1,SLOW,1,2027-02-01,\n2,SLOW,1,2027-02-01,\n"
        "3,X,1,2027-02-01,2027-02-01 00:10\n4,X,1,2027-02-01,2027-02-01 00:15",
        operations=f"{OPERATIONS}\nSLOW,10,OVEN,0,5000\nX,10,SAW,0,10",
    )
    assert result.summary["bottlenecks"] == ["SAW", "OVEN"]
    assert delays(result) == {"SAW": 5}


def test_an_early_order_that_took_capacity_from_a_late_one_is_shown():
    rows = run(**TRUCK | {"orders": TRUCK["orders"].replace("07:00", "20:00")}).overtakings
    shown = ["order_number", "resource_number", "processing_minutes", "earliness_minutes", "waiting_order"]
    assert rows[shown].to_numpy().tolist() == [["1", "ROBOT", 360, 840, "2"]]
    # With only an hour to spare, the frame could not have let the mast's two hours go first.
    assert run(**TRUCK).overtakings.empty


def test_the_bottleneck_shifts_where_two_longest_active_periods_overlap():
    # Of Monday's 8 hours, A works the first 6 and B the last 4. B goes on for all of Tuesday's.
    rows = run(
        orders=f"{ORDERS}\n1,X,1,2027-02-01,\n2,Y,1,2027-02-01 12:00,\n3,Y,2,2027-02-01 12:00,",
        operations=f"{OPERATIONS}\nX,10,A,0,360\nY,10,B,0,240",
        shifts=DAY_SHIFT,
        settings="name,value\ndefault_calendar,DAY",
    ).bottlenecks
    assert rows.drop(columns="period_start").to_numpy().tolist() == [
        ["A", 0.5, 0.25, 0.625],
        ["B", 0.25, 0.25, 0.375],
        ["B", 1, 0, 1],
    ]


@pytest.mark.parametrize("seed", range(10))
def test_the_longest_periods_are_those_that_a_scan_of_every_moment_finds(seed):
    draw = np.random.default_rng(seed)
    starts = draw.integers(0, 300, 40)
    ends = starts + draw.permutation(60)[:40] + 1
    under_way = [np.flatnonzero((starts <= moment) & (moment < ends)) for moment in range(400)]
    longest = {each[(ends - starts)[each].argmax()] for each in under_way if len(each)}
    assert set(_ever_the_longest(starts, ends)) == longest


@pytest.mark.parametrize("seed", range(15))
def test_no_more_lateness_is_blamed_on_resources_than_there_is(seed):
    result = run(**random_plant(seed))
    assert result.resources["delay_minutes"].sum() <= result.summary["total_lateness_minutes"] + 0.01
    assert result.resources["missed"].sum() <= result.summary["missed"]
    assert (result.bottlenecks.groupby("period_start")["sole_share"].sum() <= 1.001).all()


def test_a_component_that_needs_longer_than_planned_is_blamed_rather_than_a_short_wait_of_its_own():
    result = run(
        **TRUCK
        | {
            "orders": f"{ORDERS}\n2,MAST,10,2027-02-01,2027-02-01 04:00\n"
            "3,TRUCK,1,2027-02-01,2027-02-01 05:00",
            "structures": f"{STRUCTURES}\nTRUCK,MAST,1,\nMAST,FRAME,1,",
            "receipts": "article_number,quantity,date\nFRAME,10,2027-02-01 01:00",
        }
    )
    assert order(result, "3")["reason"].endswith(
        "whose work, mostly at ROBOT, takes 16 hours longer than planned"
    )


def test_a_wait_that_pushes_work_over_a_weekend_is_no_fault_of_the_route():
    result = run(
        orders=f"{ORDERS}\n1,X,10,2027-02-05,2027-02-05\n2,X,10,2027-02-05,2027-02-05",
        operations=f"{OPERATIONS}\nX,10,M,0,20\nX,20,N,0,20",
        shifts=DAY_SHIFT,
        settings="name,value\ndefault_calendar,DAY",
    )
    assert order(result, "2")["reason"] == "waited 3.3 hours at M"


def test_a_stop_that_makes_an_order_late_is_named():
    result = run(
        orders=f"{ORDERS}\n1,X,1,2027-02-01,2027-02-05",
        operations=f"{OPERATIONS}\nX,10,M,0,50",
        calendar_exceptions="start,end,working,resource_number\n2027-02-01,2027-02-12,no,M",
    )
    assert order(result, "1")["reason"].endswith("as M is off shift for 12 days of it")
