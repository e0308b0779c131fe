"""Whom to call, and what is new."""

import pytest

from planproof_client.analysis import Analysis
from planproof_client.lists import with_expected_dates, with_news
from tests.plants import OPERATIONS, ORDERS, PUMP_SHOP, SMALL_SHOP, at, listed, plan, rows_of

SALES = "sales_order,customer,article_number,quantity,due_date"


def test_late_lines_are_listed_by_customer_and_their_orders_are_not_listed_again():
    rows = listed(**PUMP_SHOP).customers
    assert rows_of(
        rows, "customer sales_order line article_name promised_date expected_date days_late value"
    ) == [
        ("Beta", "SO-2", "20", "Pump", at(days=1), at(days=2, hours=16), 1, 400),
        ("Beta", "SO-2", "10", "Valve", at(days=2), at(days=14, hours=9), 12, 500),
    ]
    assert "Seal (SEAL) until a receipt came" in rows["reason"][1]
    assert rows_of(rows, "news planner") == [(None, "West")] * 2


def test_open_orders_stand_for_their_customers_and_most_at_stake_comes_first():
    rows = listed(
        orders=f"""
            {ORDERS},customer,planner
            1,P,1,2027-02-01,2027-02-01,Alpha,East
            2,P,5,2027-02-01,2027-02-02,Beta,
            3,P,1,2027-02-01,2027-02-03,,
            4,P,1,2027-02-01,2027-03-01,Alpha,
        """,
        operations=f"{OPERATIONS}\nP,10,M,0,1500",
        articles="article_number,standard_cost,planner\nP,10,West",
    ).customers
    assert rows_of(rows, "customer order_number days_late value planner") == [
        ("Beta", "2", 5, 50, "West"),
        ("Alpha", "1", 1, 10, "East"),
    ]


def test_a_plant_with_no_customers_has_nobody_to_call():
    result = listed(**SMALL_SHOP)
    assert result.summary["missed"] == 1
    assert result.customers.empty


def bought(**days):
    """Each article is sold for day 5, and its receipt comes on the day given."""
    return {
        "sales_orders": "\n".join([SALES, *(f"S-{name},Alpha,{name},1,2027-02-06" for name in days)]),
        "receipts": [
            {"article_number": name, "quantity": 1, "date": at(days=day)} for name, day in days.items()
        ],
        "settings": "name,value\nplan_start,2027-02-01",
    }


def news(before, after):
    rows = with_news(listed(**after).tables, plan(**after).plant, listed(**before).tables)
    return {number: rest for number, *rest in rows_of(rows, "article_number news expected_before")}


def test_every_kind_of_news():
    found = news(bought(A=1, B=8, C=8, D=8, E=8, F=1, GONE=9), bought(A=8, B=9, C=7, D=8, E=1, F=2, G=8, H=1))
    assert found == {
        "A": ["newly_late", at(days=5)],
        "B": ["later", at(days=8)],
        "C": ["less_late", at(days=8)],
        "D": ["unchanged", at(days=8)],
        "E": ["recovered", at(days=8)],
        "G": ["new_and_late", None],
    }


def test_the_run_of_another_plant_brings_no_news():
    assert news(SMALL_SHOP, bought(A=8)) == {"A": [None, None]}


def test_the_likely_date_is_the_one_to_tell():
    given = bought(A=1, B=8, C=8, D=1)
    result, made = listed(**given), plan(**given)
    likely = [at(days=day) for day in (7, 5, 10, 5)]
    deliveries = result.deliveries.assign(likely_date=likely)
    analysis = Analysis(result.summary, result.tables | {"deliveries": deliveries})
    rows = with_expected_dates(analysis, made.plant).tables["customers"]
    assert rows_of(rows, "article_number status days_late") == [
        ("A", "late", 2),
        ("B", "at_risk", 0),
        ("C", "late", 5),
    ]
    assert "on time in the simulation" in rows["reason"][0]


def test_a_line_with_two_dates_brings_no_news_when_the_first_has_been_delivered():
    after = bought(A=8)
    before = after | {"sales_orders": after["sales_orders"] + "\nS-A,Alpha,A,1,2027-02-01"}
    found = news(before | {"stock": "article_number,quantity\nA,1"}, after)
    assert found == {"A": ["unchanged", at(days=8)]}


@pytest.mark.parametrize(
    ("sales_order", "line", "called"),
    [
        ("S1", "S1,Alpha,OTHER,1,2027-06-01", ["1"]),
        ("", "S1,Alpha,P,1,2027-06-01", ["1"]),
        ("", "S1,Beta,P,20,2027-06-01", ["1"]),
        ("", "S1,Alpha,P,20,2027-06-01", []),
        ("S1", "S1,Alpha,P,1,2027-06-01", []),
    ],
)
def test_a_late_open_order_is_listed_unless_a_line_stands_for_it(sales_order, line, called):
    rows = listed(
        orders=f"{ORDERS},customer,sales_order\n1,P,20,2027-02-01,2027-02-02,Alpha,{sales_order}",
        operations=f"{OPERATIONS}\nP,10,M,0,600",
        sales_orders=f"{SALES}\n{line}",
    ).customers
    assert rows["order_number"].tolist() == called


def test_the_order_for_a_component_is_no_second_promise():
    rows = listed(
        orders=f"{ORDERS},sales_order\n1,TOP,1,2027-02-01,2027-02-02,S1\n2,P,1,2027-02-01,2027-02-01,S1",
        operations=f"{OPERATIONS}\nP,10,M,0,6000\nTOP,10,M,0,5",
        structures="parent_article,component_article,quantity\nTOP,P,1",
    ).customers
    assert rows["order_number"].tolist() == ["1"]


def test_an_overdue_line_says_what_it_still_waits_for():
    given = bought(A=8)
    rows = listed(**given | {"sales_orders": given["sales_orders"].replace("02-06", "01-30")}).customers
    assert rows_of(rows, "days_late reason") == [
        (10, "due before the plan starts, by 1 day; then waited 8 days for A until a receipt came")
    ]


RIVALS = {
    "operations": f"{OPERATIONS}\nP,10,M,0,600",
    "stock": "article_number,quantity\nP,10",
    "settings": "name,value\nplan_start,2027-02-01",
}


def test_the_work_is_for_the_overdue_line_if_an_urgent_one_takes_the_stock():
    sales = f"{SALES},priority\nS1,Alpha,P,10,2027-01-25,0\nS2,Beta,P,10,2027-02-01,5"
    result = listed(**RIVALS, sales_orders=sales)
    assert result.dispatch["customer"].tolist() == result.customers["customer"].tolist() == ["Alpha"]


@pytest.mark.parametrize(("quantity", "warnings"), [(11, 1), (10, 0)])
def test_an_urgent_line_that_is_passed_for_want_of_a_few_is_named(quantity, warnings):
    sales = f"{SALES},priority\nS1,Alpha,P,{quantity},2027-02-01,9\nS2,Beta,P,5,2027-02-01,0"
    said = listed(**RIVALS, sales_orders=sales).summary["warnings"]
    assert sum("less urgent deliveries took what there was: S1/P" in each for each in said) == warnings
