import pytest

from tests.plants import OPERATIONS, ORDERS, at, plan

START = "name,value\nplan_start,2027-02-01"
SALES = "sales_order,article_number,quantity,due_date,priority"


def daily(columns, cells, **more):
    """Ten a day from 8 to 17 February."""
    given = {
        "settings": START,
        "master_plan": [
            {"article_number": "A", "quantity": 10, "due_date": at(days=7 + n)} for n in range(10)
        ],
        "operations": f"{OPERATIONS}\nA,10,M,0,1",
        "articles": f"article_number,{columns}\nA,{cells}",
    }
    return plan(**given | more)


def lots(made):
    rows = made.planned_orders
    return list(zip(rows["stop_date"].dt.day, rows["quantity"], strict=True))


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("lot_period_days", "7", [(8, 70), (15, 30)]),
        ("lot_period_days", "3.5", [(8, 40), (12, 40), (16, 20)]),
        ("lot_period_days,lot_multiple", "4,25", [(8, 50), (13, 50)]),
        ("lot_period_days,lot_maximum", "10,60", [(8, 60), (8, 40)]),
        ("lot_period_days,safety_stock", "5,7", [(8, 57), (13, 50)]),
    ],
)
def test_one_order_covers_the_period(columns, cells, expected):
    assert lots(daily(columns, cells)) == expected


def test_the_period_begins_with_the_first_need_that_stock_leaves():
    made = daily("lot_period_days", "7", stock="article_number,quantity\nA,25")
    assert lots(made) == [(10, 65), (17, 10)]
    assert made.pegging["quantity"].tolist() == [5, *[10] * 7]


def test_a_receipt_counts_only_from_its_day():
    made = daily("lot_period_days", "10", receipts="article_number,quantity,date\nA,45,2027-02-15")
    assert lots(made) == [(8, 70)]


def test_scrap_is_made_up_for_once():
    operations = f"{OPERATIONS},scrap_rate\nA,10,M,0,1,0.2"
    assert lots(daily("lot_period_days", "10", operations=operations)) == [(8, 125)]


def with_safety_stock(settings=START, **more):
    given = {
        "settings": f"{settings}\nrestore_safety_stock,at_start",
        "master_plan": "article_number,quantity,due_date\nA,10,2027-02-26",
        "operations": f"{OPERATIONS}\nA,10,M,0,1",
        "articles": "article_number,lead_time_days,safety_stock\nA,2,5\nIDLE,4,30",
        "stock": "article_number,quantity\nIDLE,12",
    }
    return plan(**given | more)


def dated(made):
    columns = ["article_number", "quantity", "start_date", "stop_date", "days_behind"]
    return made.planned_orders[columns].to_numpy().tolist()


def test_missing_safety_stock_is_ordered_at_the_start():
    made = with_safety_stock()
    assert dated(made) == [
        ["A", 5, at(), at(days=2), 0],
        ["A", 10, at(days=23), at(days=25), 0],
        ["IDLE", 18, at(), at(days=4), 0],
    ]
    assert made.pegging["order_number"].tolist() == ["PLAN-000002"]


def test_a_receipt_that_comes_as_soon_restores_it():
    receipts = "article_number,quantity,date\nIDLE,10,2027-02-05\nIDLE,10,2027-02-06"
    assert dated(with_safety_stock(receipts=receipts))[-1][:2] == ["IDLE", 8]


def test_with_no_fixed_start_it_is_ordered_with_the_first_proposal():
    made = with_safety_stock("name,value")
    assert made.plant.start.moment == at(days=23)
    assert [row[:3] for row in dated(made)] == [["A", 15, at(days=23)], ["IDLE", 18, at(days=23)]]


def test_a_plant_with_only_open_orders_is_told_that_nothing_is_ordered():
    made = with_safety_stock(master_plan=[], orders=f"{ORDERS}\n1,A,1,2027-02-01,")
    assert made.planned_orders.empty
    assert "restore_safety_stock does nothing" in made.warnings[0]


def test_within_a_day_stock_goes_to_the_urgent_line_and_its_orders():
    made = plan(
        settings=START,
        sales_orders=f"{SALES}\nCALM,A,10,2027-02-10 09:00,0\nRUSH,B,10,2027-02-10,5\nRUSH,A,10,2027-02-10,5",
        operations=f"{OPERATIONS}\nA,10,M,0,1\nB,10,M,0,1",
        structures="parent_article,component_article,quantity\nA,PIN,1\nB,PIN,1",
        stock="article_number,quantity\nA,10\nPIN,10",
    )
    served = made.pegging.merge(made.plant.delivery_rows, on="delivery_number", suffixes=("", "_sold"))
    assert sorted(zip(served["article_number"], served["sales_order"], strict=True)) == [
        ("A", "CALM"),
        ("B", "RUSH"),
        ("PIN", "CALM"),
    ]
