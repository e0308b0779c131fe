"""Scenarios that add, move, scale and rush sales orders."""

import re

import pytest

from planproof_schema.errors import InputError
from tests.plants import OPERATIONS, ORDERS, at, with_scenario

# An item takes an hour, and the work starts on Monday at 00:00.
PLANT = {
    "operations": f"{OPERATIONS}\nA,10,M,0,60\nB,10,M,0,60",
    "articles": "article_number,lead_time_days\nA,30\nB,30",
    "settings": "name,value\nplan_start,2027-02-01",
    "sales_orders": """
        sales_order,line,customer,article_number,quantity,due_date,value
        SO-1,10,Firm A,A,4,2027-02-02,400
        SO-1,10,Firm A,A,6,2027-02-04,600
        SO-1,20,Firm A,B,5,2027-02-03,
        SO-2,10,Firm B,B,30,2027-02-05,90
    """,
}
PLAN = "article_number,quantity,period_start,due_date\nA,20,2027-02-05,2027-02-05"


def deliveries(text, **more):
    rows = with_scenario(text, **PLANT | more).deliveries
    return {each.stable_key: (each.quantity, each.due_date.day) for each in rows.itertuples()}


def test_a_new_line_is_delivered_under_its_name_and_consumes_the_plan():
    text = """
        [[add_sales_order]]
        sales_order = "SO-9"
        line = 1
        customer = "Firm C"
        article = "A"
        quantity = 8
        due_date = 2027-02-05
        priority = 3
        value = 1000
    """
    rows = with_scenario(text, **PLANT, master_plan=PLAN).deliveries.set_index("stable_key")
    new = rows.loc["SO-9/1", ["customer", "quantity", "due_date", "priority", "value"]]
    assert new.tolist() == ["Firm C", 8, at(days=4), 3, 1000]
    assert rows.at["A@2027-02-05", "quantity"] == 12


def test_a_new_line_of_a_known_sales_order_is_for_its_customer():
    text = '[[add_sales_order]]\nsales_order = "SO-2"\narticle = "A"\nquantity = 1\ndue_date = 2027-02-09'
    last = with_scenario(text, **PLANT).deliveries.iloc[-1]
    assert (last["stable_key"], last["customer"]) == ("SO-2/A", "Firm B")


@pytest.mark.parametrize(
    ("keys", "days"),
    [
        ("days = 7", [9, 10, 11, 12]),
        ('days = 7\ncustomer = "Firm B"', [2, 3, 4, 12]),
        ('days = 7\narticle = "B"\nto = 2027-02-03', [2, 4, 5, 10]),
        ('due_date = 2027-02-20\nsales_order = "SO-1"\nline = 20', [2, 4, 5, 20]),
        ('days = -1\nsales_order = "SO-1"\nline = 10\nfrom = 2027-02-04', [2, 3, 3, 5]),
    ],
)
def test_the_lines_that_fit_all_keys_move(keys, days):
    assert [day for _, day in deliveries(f"[[move_sales]]\n{keys}").values()] == days


def test_the_parts_of_a_line_that_move_to_one_date_are_one_delivery():
    text = '[[move_sales]]\nsales_order = "SO-1"\nline = 10\ndue_date = 2027-02-20'
    last = with_scenario(text, **PLANT).deliveries.iloc[-1]
    assert last[["stable_key", "quantity", "value"]].tolist() == ["SO-1/10", 10, 1000]


def test_a_scaled_line_keeps_its_price_and_a_factor_of_0_cancels():
    text = """
        [[scale_sales]]
        article = "A"
        factor = 1.1
        [[scale_sales]]
        sales_order = "SO-2"
        factor = 0
    """
    rows = with_scenario(text, **PLANT).deliveries
    assert rows["quantity"].tolist() == [4, 5, 7]
    assert rows["value"].dropna().tolist() == [400, 700]


@pytest.mark.parametrize("whose", ['sales_order = "SO-2"', 'customer = "Firm B"'])
def test_a_rushed_sales_order_is_made_first(whose):
    orders = with_scenario(f"[[set_priority]]\n{whose}\npriority = 1", **PLANT).orders
    assert orders.set_index("quantity").at[30, "finished"] == at(hours=30)


def test_changes_to_the_master_plan_leave_what_is_sold():
    text = "[[move_plan]]\ndays = -1\n[[scale_plan]]\nfactor = 0.5"
    # Half of 20 are now due on the 4th, for which 6 are sold.
    assert deliveries(text, master_plan=PLAN) == deliveries("") | {"A@2027-02-04": (4, 4)}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("[[move_plan]]\ndays = 1", "finds no master plan; for the sales orders, use move_sales"),
        ('[[move_sales]]\ndays = 1\nsales_order = "SO-11"', "'SO-11' is not in the sales orders (did you"),
        ('[[move_sales]]\ndays = 1\nsales_order = "SO-2"\nline = 20', "'20' is not in the lines of SO-2"),
        ("[[move_sales]]\ndays = 1\nline = 20", "add sales_order"),
        ("[[move_sales]]\ndays = 1\ndue_date = 2027-02-09", "days"),
        ("[[scale_sales]]\nfactor = 2\nfrom = 2027-03-01", "finds no line of a sales order"),
        ("[[scale_sales]]\nfactor = 0", "the sales orders have only quantities of 0"),
        (
            '[[add_sales_order]]\nsales_order = "X"\narticle = "C"\nquantity = 1\ndue_date = 2027-02-05',
            "'C' is not an article of the plant",
        ),
        (
            '[[add_sales_order]]\nsales_order = "SO-2"\nline = 10\narticle = "B"\nquantity = 1\n'
            "due_date = 2027-02-05",
            "appears more than once with this date in sales order SO-2",
        ),
    ],
)
def test_a_change_that_cannot_be_made_is_refused(text, fault):
    with pytest.raises(InputError, match=re.escape(fault)):
        deliveries(text)


def test_rows_can_change_a_route_from_a_date_and_add_a_by_product():
    text = """
        [[add_rows]]
        table = "operations"
        values.article_number = "A"
        values.operation_number = 10
        values.resource_number = "M"
        values.cycle_time = 6
        values.valid_from = 2027-02-08
        [[set_rows]]
        table = "operations"
        where = { article_number = "A", valid_from = "" }
        values = { valid_to = 2027-02-07 }
        [[add_rows]]
        table = "structures"
        values = { parent_article = "A", component_article = "B", quantity = -0.5 }
    """
    orders = f"{ORDERS}\n1,A,10,2027-02-01,\n2,A,10,2027-02-08,"
    result = with_scenario(text, **PLANT | {"sales_orders": "", "orders": orders})
    assert result.orders["finished"].tolist() == [at(hours=10), at(days=7, hours=1)]
    assert result.stock.set_index("article_number").at["B", "closing"] == 10
