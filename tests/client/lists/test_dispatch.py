"""The foreman's list, and the dates for the ERP system."""

import pytest

from tests.plants import OPERATIONS, ORDERS, PUMP_SHOP, SMALL_SHOP, at, listed, orders_of, rows_of

START = "name,value\nplan_start,2027-02-01"
BILL = "parent_article,component_article,quantity,operation_number"


def test_each_resource_has_its_work_in_sequence_with_names_and_the_due_date():
    rows = listed(**SMALL_SHOP).dispatch
    assert rows_of(rows, "resource_name position order_number quantity start end comes_from status") == [
        ("Panel saw", 1, "B", 2, at(0), at(10), None, "on_time"),
        ("Panel saw", 2, "A", 4, at(10), at(30), None, "late"),
        ("Bench drill", 1, "B", 2, at(10), at(70), "SAW", "on_time"),
        ("Bench drill", 2, "A", 4, at(70), at(190), "SAW", "late"),
    ]
    assert rows_of(rows, "article_name due_date material_there")[0] == ("Wall shelf", at(90), None)


@pytest.mark.parametrize(("days", "orders"), [("", ["1", "2"]), (1, ["1"]), (8, ["1", "2", "3"])])
def test_the_days_ahead_count_from_the_first_work(days, orders):
    starts = [("P", 1, 1440 * day + 600) for day in (20, 26, 27)]
    rows = listed(
        orders=orders_of(*starts),
        operations=f"{OPERATIONS}\nP,10,M,0,5",
        settings=f"{START}\ndispatch_days,{days}",
    ).dispatch
    assert rows["order_number"].tolist() == orders


def test_material_is_there_only_for_as_long_as_the_opening_stock_lasts():
    # Three pins cover order 1's two and order 2's first. Nothing is known of the glue.
    rows = listed(
        orders=orders_of(("P", 1, 0), ("P", 1, 60), ("Q", 1, 0)),
        operations=f"{OPERATIONS}\nP,10,A,0,5\nP,20,B,0,5\nP,30,C,0,5\nQ,10,D,0,5",
        structures=f"{BILL}\nP,PIN,1,10\nP,PIN,1,20\nP,CAP,1,20\nQ,GLUE,1,10",
        stock="article_number,quantity\nPIN,3\nCAP,1",
        receipts="article_number,quantity,date\nPIN,1,2027-02-03\nCAP,1,2027-02-02",
        settings=START,
    ).dispatch
    assert rows_of(rows, "resource_number order_number material_there awaited_article") == [
        ("A", "1", "yes", None),
        ("A", "2", "yes", None),
        ("B", "1", "yes", None),
        ("B", "2", "no", "PIN"),
        ("C", "1", "yes", None),
        ("C", "2", "yes", None),
        ("D", "3", None, None),
    ]


def test_work_goes_on_the_list_of_the_resource_that_does_it():
    result = listed(
        orders=orders_of(("P", 1), ("P", 1)),
        operations=f"{OPERATIONS}\nP,10,A,0,60\nP,20,C,0,5",
        alternatives="article_number,operation_number,resource_number\nP,10,B",
    )
    assert rows_of(result.dispatch, "resource_number order_number comes_from") == [
        *[("A", "1", None), ("B", "2", None)],
        *[("C", "1", "A"), ("C", "2", "B")],
    ]
    assert result.dates["resource_number"].dropna().tolist() == ["A", "C", "B", "C"]


def test_an_order_that_never_starts_is_on_no_dispatch_list_and_has_no_dates():
    result = listed(
        orders=orders_of(("P", 1)),
        operations=f"{OPERATIONS}\nP,10,A,0,60",
        structures=f"{BILL}\nP,PIN,1,",
        articles="article_number,lead_time_days\nP,\nPIN,3",
    )
    assert result.dispatch.empty
    assert rows_of(result.dates, "operation_number start end") == [(None, None, None), (10, None, None)]


def test_each_open_order_has_its_new_dates_and_then_those_of_its_operations():
    rows = listed(**PUMP_SHOP).dates.query("order_number == '3'")
    seal = at(days=14, hours=8)
    assert rows_of(rows, "operation_number resource_number start end old_start_date old_stop_date") == [
        (None, None, at(hours=8), at(days=14, hours=9), at(), at(days=2)),
        (10, "SAW", at(hours=8), at(hours=9), None, None),
        (20, "BENCH", seal, at(days=14, hours=9), None, None),
    ]


def test_planned_orders_get_no_dates_and_a_split_operation_gets_one_row():
    result = listed(
        orders=orders_of(("P", 4)),
        master_plan="article_number,quantity,due_date\nP,10,2027-02-05",
        operations=f"{OPERATIONS},split\nP,10,A,0,30,2",
        resources="resource_number,capacity\nA,2",
    )
    assert set(result.dispatch["origin"]) == {"open", "planned"}
    assert rows_of(result.dates, "order_number operation_number end") == [
        ("1", None, at(60)),
        ("1", 10, at(60)),
    ]


def test_only_an_orders_own_rows_have_a_key_in_the_erp_system():
    rows = listed(
        orders=f"{ORDERS},erp_id\n1,P,1,2027-02-01,,mo_1\n2,P,1,2027-02-01,,mo_2",
        operations=f"{OPERATIONS},order_number,erp_id\nP,10,A,0,5,,route_1\nP,10,A,0,5,2,wo_9",
    ).dates
    assert rows_of(rows, "order_number erp_id") == [("1", "mo_1"), ("1", None), ("2", "mo_2"), ("2", "wo_9")]
