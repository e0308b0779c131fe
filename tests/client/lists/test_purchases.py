"""What to order, to expedite and to postpone."""

import random

import pytest

from tests.plants import DAY_SHIFT, OPERATIONS, PUMP_SHOP, at, listed, orders_of, rows_of, run
from tests.seeds import seeds

DAY = 1440
BILL = "parent_article,component_article,quantity"
RECEIPTS = "article_number,quantity,date"
SHOP = {
    "operations": f"{OPERATIONS}\nP,10,M,0,60",
    "structures": f"{BILL}\nP,B,1",
    "settings": "name,value\nplan_start,2027-02-01",
}


def advice(**given):
    return rows_of(listed(**SHOP | given).purchases, "article_number action by_date missed")


def test_a_late_receipt_is_chased_for_the_order_and_for_the_delivery_behind_it():
    rows = listed(**PUMP_SHOP).purchases
    assert rows_of(rows, "article_name action by_date missed purchase_order supplier value needed_for") == [
        ("Seal", "expedite", at(), 2, "PO-7", "Gamma", 4, "3, SO-2/10")
    ]
    assert rows_of(rows, "needed_date arrival_date") == [(at(hours=9), at(days=14))]


def test_a_wait_that_costs_no_date_is_not_chased():
    assert advice(orders=orders_of(("P", 1, 0, 9 * DAY)), receipts=f"{RECEIPTS}\nB,1,2027-02-05") == []


def test_a_short_wait_is_not_blamed_for_a_long_lateness():
    # It waits a day, and would be eight days late without that.
    assert advice(orders=orders_of(("P", 240, 0, DAY)), receipts=f"{RECEIPTS}\nB,240,2027-02-02") == []


def test_every_receipt_that_is_too_late_is_chased_and_not_just_the_last():
    found = advice(
        orders=orders_of(("P", 1, 0, 4 * DAY)),
        structures=f"{BILL}\nP,B,1\nP,C,1\nP,D,1",
        receipts=f"{RECEIPTS}\nB,1,2027-02-22\nC,1,2027-02-15\nD,1,2027-02-03",
    )
    assert found == [("B", "expedite", at(), 1), ("C", "expedite", at(), 1)]


def test_a_receipt_can_wait_for_the_first_order_that_the_stock_does_not_cover():
    found = advice(
        orders=orders_of(("P", 5, 0), ("P", 5, 20 * DAY), ("P", 5, 23 * DAY)),
        stock="article_number,quantity\nB,5",
        receipts=f"{RECEIPTS}\nB,5,2027-02-02\nB,5,2027-02-20\nB,5,2027-02-21",
    )
    assert found == [("B", "postpone", at(days=20), 0), ("B", "postpone", None, 0)]


def test_a_receipt_that_restores_the_safety_stock_is_not_postponed():
    given = {"orders": orders_of(("P", 1, 30 * DAY)), "receipts": f"{RECEIPTS}\nB,5,2027-02-02"}
    assert advice(**given, articles="article_number,safety_stock\nP,\nB,2") == []
    assert advice(**given) == [("B", "postpone", at(days=30), 0)]


def test_with_no_bills_nothing_is_known_about_receipts():
    assert advice(orders=orders_of(("P", 1)), structures="", receipts=f"{RECEIPTS}\nB,5,2027-02-02") == []


def test_what_open_orders_lack_is_ordered_a_lead_time_before():
    result = listed(
        **SHOP,
        orders=orders_of(("P", 4, 0), ("P", 4, 10 * DAY), ("P", 4, 12 * DAY)),
        stock="article_number,quantity\nB,5",
        articles="article_number,lead_time_days\nP,\nB,3",
    )
    assert rows_of(result.purchases, "action by_date arrival_date quantity missed needed_for") == [
        ("order", at(days=7), at(days=10), 7, 2, "2, 3")
    ]


def test_the_break_downs_purchases_of_the_next_days_are_one_row_with_all_that_they_serve():
    # The gears are ordered on days 1, 3 and 21. The only bolts are ordered on day 23.
    result = listed(
        **SHOP | {"structures": f"{BILL}\nP,GEAR,2\nTOP,P,1\nLATER,P,1\nLATER,BOLT,1"},
        sales_orders="""
            sales_order,article_number,quantity,due_date
            S1,TOP,1,2027-02-06
            S2,P,3,2027-02-07
            S3,LATER,1,2027-02-26
        """,
        articles="article_number,lead_time_days\nTOP,1\nLATER,1\nP,1\nGEAR,2\nBOLT,1",
    )
    assert rows_of(result.purchases, "article_number action by_date quantity missed needed_for") == [
        ("GEAR", "order", at(days=1), 8, 2, "S1, S2"),
        ("BOLT", "order", at(days=23), 1, 1, "S3"),
    ]


def random_plant(seed):
    draw = random.Random(seed)
    orders = [
        (
            draw.choice("PQ"),
            draw.randint(1, 6),
            start := draw.randint(0, 40) * DAY,
            start + draw.randint(1, 6) * DAY,
        )
        for _ in range(12)
    ]
    receipts = [
        {
            "article_number": draw.choice("BC"),
            "quantity": draw.randint(3, 12),
            "date": at(days=draw.randint(0, 30)),
        }
        | {"purchase_order": f"PO-{number}"}
        for number in range(12)
    ]
    return SHOP | {
        "orders": orders_of(*orders),
        "operations": f"{OPERATIONS}\nP,10,M,0,200\nQ,10,N,0,100\nQ,20,M,0,100",
        "structures": f"{BILL},operation_number\nP,B,1,10\nP,C,0.5,10\nQ,C,1,20\nQ,P,0.25,10",
        "stock": f"article_number,quantity\nB,{draw.randint(0, 8)}\nC,{draw.randint(0, 8)}\nP,3",
        "receipts": receipts,
    }


def followed(plant, purchases, action):
    rows = purchases[purchases["action"] == action]
    dates = dict(rows_of(rows, "purchase_order by_date"))
    receipts = [
        row | {"date": dates.get(row["purchase_order"], row["date"]) or at(days=999)}
        for row in plant["receipts"]
    ]
    return run(**plant | {"receipts": receipts})


@pytest.mark.parametrize("seed", seeds(12))
def test_postponing_all_that_is_listed_moves_no_operation(seed):
    before = listed(**(plant := random_plant(seed)))
    after = followed(plant, before.purchases, "postpone")
    assert after.operations.equals(before.operations)


def test_expediting_what_is_listed_saves_most_of_the_dates_that_it_names():
    named = saved = 0
    for seed in seeds(12):
        before = listed(**(plant := random_plant(seed)))
        names = before.purchases.query("action == 'expedite'")["needed_for"].str.split(" and ").str[0]
        orders = list({number for each in names for number in each.split(", ")})
        after = followed(plant, before.purchases, "expedite")
        was, now = (each.orders.set_index("order_number").loc[orders, "status"] for each in (before, after))
        assert (was != "on_time").all()
        named, saved = named + len(orders), saved + (now == "on_time").sum()
    assert saved > named / 2 > 5


@pytest.mark.parametrize(
    ("receipts", "chased"), [("", None), (f"{RECEIPTS},purchase_order\nB,9,2027-03-01,PO-1", "PO-1")]
)
def test_where_a_new_purchase_would_come_too_late_it_is_chased_or_the_one_that_is_placed(receipts, chased):
    rows = listed(
        **SHOP,
        sales_orders="sales_order,article_number,quantity,due_date\nS1,P,1,2027-02-05",
        articles="article_number,lead_time_days\nP,1\nB,14",
        receipts=receipts,
    ).purchases
    assert rows_of(rows, "action by_date purchase_order missed") == [
        ("expedite", at(days=3), chased, 1),
        ("order", at(), None, 1),
    ]
    assert rows_of(rows, "needed_date arrival_date")[1] == (at(days=3), at(days=14))


def test_an_order_date_counts_working_days_if_lead_times_do():
    given = {"orders": orders_of(("P", 1, 7 * DAY)), "articles": "article_number,lead_time_days\nP,\nB,2"}
    calendar = {"shifts": DAY_SHIFT, "settings": SHOP["settings"] + "\nlead_time_calendar,DAY"}
    assert advice(**given) == [("B", "order", at(days=5), 1)]
    assert advice(**given, **calendar) == [("B", "order", at(days=3), 1)]


@pytest.mark.parametrize(
    ("receipt", "first"), [("\nB,1,2027-02-25", ("B", "expedite", at(), 1)), ("", ("B", "order", at(), 1))]
)
def test_a_receipt_after_the_due_date_is_chased_though_an_earlier_want_hides_the_wait(receipt, first):
    found = advice(
        orders=orders_of(("P", 1, 0, 4 * DAY)),
        operations=f"{OPERATIONS}\nP,10,M,0,60\nP,20,M,0,60",
        structures=f"{BILL},operation_number\nP,B,1,10\nP,C,1,20",
        articles="article_number,lead_time_days\nP,\nB,3\nC,3",
        receipts=f"{RECEIPTS}\nC,1,2027-02-20{receipt}",
    )
    assert sorted(found) == [first, ("C", "expedite", at(), 1)]


@pytest.mark.parametrize(("start", "action", "missed"), [(1, "expedite", 1), (20, "postpone", 0)])
def test_an_overdue_receipt_is_chased_if_the_next_days_need_it(start, action, missed):
    rows = listed(
        **SHOP, orders=orders_of(("P", 20, start * DAY)), receipts=f"{RECEIPTS},unit\nB,20,2027-01-15,kg"
    ).purchases
    assert rows_of(rows, "action by_date missed arrival_date unit") == [
        (action, at(days=start), missed, at(days=-17), "kg")
    ]


@pytest.mark.parametrize(("stock", "missed"), [(30, 0), (20, 1)])
def test_a_purchase_that_only_refills_the_safety_stock_saves_no_date(stock, missed):
    found = advice(
        sales_orders=[
            {"sales_order": f"S{day}", "article_number": "B", "quantity": 10, "due_date": at(days=day)}
            for day in (3, 4, 5)
        ],
        stock=f"article_number,quantity\nB,{stock}",
        articles=f"article_number,lead_time_days,safety_stock\nP,,\nB,1,{stock}",
    )
    assert found == [("B", "order", at(days=2), missed)]


def test_a_purchase_with_no_lead_time_arrives_when_the_run_has_it_arrive():
    rows = listed(
        **SHOP,
        sales_orders="sales_order,article_number,quantity,due_date\nS1,B,10,2027-02-05",
        receipts=f"{RECEIPTS}\nB,1,2027-06-20",
    ).purchases
    assert set(rows["arrival_date"]) == {at(days=139)}
