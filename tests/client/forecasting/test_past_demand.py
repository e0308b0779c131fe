"""The export of a past day has none of today's demand, and follows the routes of its own time."""

import pandas as pd

from planproof_client.forecasting.past import Past
from planproof_client.planning import break_down
from planproof_client.plant import Plant
from planproof_client.plant.plant import checked
from planproof_schema.findings import Findings
from tests.plants import OPERATIONS, ORDERS, at, tables

# The route changed on 8 February. Order 1 began before that, and order 2 after.
TODAY = {
    "operations": f"""
        {OPERATIONS},valid_from,valid_to
        A,10,SAW,0,1,,
        A,20,OLD,0,1,,2027-02-07
        A,20,NEW,0,1,2027-02-08,
    """,
    "orders": f"{ORDERS}\n2,A,5,2027-02-09,2027-02-20",
    "history": """
        order_number,article_number,order_quantity,operation_number,resource_number,start,end,quantity
        1,A,5,10,SAW,2027-02-01 08:00,2027-02-01 09:00,5
        1,A,5,20,OLD,2027-02-12 08:00,2027-02-12 09:00,5
        2,A,5,10,SAW,2027-02-09 08:00,2027-02-09 09:00,5
    """,
    "sales_orders": "sales_order,article_number,quantity,due_date,priority\nSO-1,A,500,2027-02-11,9",
}


def test_todays_sales_orders_and_routes_do_not_reach_into_the_past():
    given = checked(tables(**TODAY), Findings())
    past = Past.of(given, given["history"], at(days=14), pd.Index([], dtype="str"))
    plant = break_down(Plant.from_tables(past.export_of(at(days=9)))).plant
    assert past.looks_ahead
    assert (len(plant.deliveries), plant.orders.priority.tolist()) == (0, [0, 0])
    left = zip(plant.orders.number[plant.jobs.order], plant.jobs.resource, strict=True)
    assert {(order, plant.resources[each].number) for order, each in left} == {("1", "OLD"), ("2", "NEW")}
