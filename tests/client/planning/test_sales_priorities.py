"""A sales line's priority reaches all that serves it."""

import random

import pytest

from tests.plants import OPERATIONS, ORDERS, at, plan, run
from tests.seeds import seeds

SALES = "sales_order,article_number,quantity,due_date,priority"
START = "name,value\nplan_start,2027-02-01"
# TOP takes MID, which takes LOW. OTHER takes LOW too.
PLANT = {
    "settings": START,
    "operations": "\n".join(
        [OPERATIONS, *(f"{each},10,M,0,1" for each in ("TOP", "MID", "LOW", "OTHER", "X"))]
    ),
    "structures": "parent_article,component_article,quantity\nTOP,MID,1\nMID,LOW,1\nOTHER,LOW,1",
    "articles": "article_number,lead_time_days\nTOP,1\nMID,1\nLOW,1\nOTHER,2\nX,1",
}


def priorities(sold, **more):
    """By open order, and by the article of a planned one."""
    plant = plan(**PLANT | more, sales_orders=f"{SALES}\n{sold}").plant
    orders = plant.orders
    names = orders.number.where(~plant.is_planned, plant.articles[orders.article])
    assert names.is_unique
    return dict(zip(names, orders.priority, strict=True))


@pytest.mark.parametrize(
    ("top", "other", "shared"), [(5, 2, 5), (2, 5, 5), (-3, 0, 0), (-3, -1, -1), (4, -1, 4)]
)
def test_it_reaches_every_level_and_a_shared_lot_gets_the_highest(top, other, shared):
    found = priorities(f"1,TOP,1,2027-02-10,{top}\n2,OTHER,1,2027-02-10,{other}\n3,X,1,2027-02-10,0")
    assert found == {"TOP": top, "MID": top, "OTHER": other, "LOW": shared, "X": 0}


@pytest.mark.parametrize(("own", "sold", "both"), [(0, 5, 5), (2, 5, 5), (7, 5, 7), (2, -1, 2), (0, -1, -1)])
def test_an_open_order_that_is_pegged_to_a_line_keeps_its_own_priority_if_that_is_higher(own, sold, both):
    orders = f"{ORDERS},priority\nMO,MID,1,2027-02-02,2027-02-03,{own}"
    assert priorities(f"1,TOP,1,2027-02-10,{sold}", orders=orders)["MO"] == both


def test_an_open_order_that_names_a_sales_order_gets_its_priority_and_hands_it_down():
    orders = f"{ORDERS},sales_order\nMO,OTHER,1,2027-02-05,2027-02-08,1\nFREE,OTHER,1,2027-02-05,2027-02-08,9"
    assert priorities("1,X,1,2027-02-10,4", orders=orders) == {"MO": 4, "FREE": 0, "LOW": 4, "X": 4}


def test_where_the_lowest_is_most_urgent_orders_and_sales_share_one_scale():
    found = priorities(
        "1,X,1,2027-02-10,1\n2,OTHER,1,2027-02-10,3",
        orders=f"{ORDERS},priority\nTWO,MID,1,2027-02-20,,2\nNONE,MID,1,2027-02-20,,",
        settings=f"{START}\nmost_urgent,lowest",
        stock="article_number,quantity\nLOW,9",
    )
    assert found["X"] > found["TWO"] > found["OTHER"] > found["NONE"]


def test_a_chain_priority_is_added_to_that_of_the_sale():
    found = priorities("1,TOP,1,2027-02-10,5", order_changes="article_number,priority\nMID,-2")
    assert found == {"TOP": 5, "MID": 3, "LOW": 3}


def delivered(sold):
    result = run(**PLANT, sales_orders=f"{SALES}\n{sold}", stock="article_number,quantity\nX,600")
    return result.deliveries.set_index("sales_order")["delivered"].to_dict()


def test_the_urgent_line_of_a_day_gets_the_stock():
    assert delivered("1,X,600,2027-02-01,0\n2,X,600,2027-02-01,1") == {"2": at(), "1": at(600)}


def test_stock_is_not_kept_for_an_urgent_line_of_a_later_day():
    assert delivered("1,X,600,2027-02-01,0\n2,X,600,2027-02-03,1") == {"1": at(), "2": at(days=2)}


@pytest.mark.parametrize("seed", seeds(10))
def test_each_planned_order_has_the_highest_priority_of_the_lines_that_its_pegging_leads_to(seed):
    draw = random.Random(seed)
    sold = [
        f"{number},{draw.choice(['TOP', 'MID', 'OTHER'])},{draw.randint(1, 9)},"
        f"2027-02-{draw.randint(10, 15)},{draw.randint(-2, 4)}"
        for number in range(10)
    ]
    lots = "\n".join(f"{each},1,{draw.randint(1, 15)}" for each in ("TOP", "MID", "LOW", "OTHER", "X"))
    articles = f"article_number,lead_time_days,lot_minimum\n{lots}"
    made = plan(**PLANT | {"articles": articles}, sales_orders="\n".join([SALES, *sold]))
    of_line = made.plant.delivery_rows.set_index("delivery_number")["priority"]

    def highest(order):
        pegs = made.pegging[made.pegging["order_number"] == order]
        direct = pegs.loc[pegs["parent_order"].isna(), "delivery_number"].dropna()
        return max([*of_line[direct], *map(highest, pegs["parent_order"].dropna())])

    assert made.plant.orders.priority.tolist() == list(map(highest, made.plant.orders.number))
