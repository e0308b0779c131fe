"""Keys by which a delivery and a planned order can be followed from run to run."""

import random

import pytest

from tests.plants import OPERATIONS, at, plan
from tests.seeds import seeds

PLANT = {
    "settings": "name,value\nplan_start,2027-02-01",
    "operations": f"{OPERATIONS}\nA,10,M,0,1\nB,10,M,0,1\nC,10,M,0,1",
    "articles": "article_number,lead_time_days,lot_maximum\nA,1,\nB,1,10\nC,1,",
}


def test_a_key_names_the_line_or_else_the_article_and_the_day():
    made = plan(
        **PLANT,
        sales_orders="""
            sales_order,line,article_number,quantity,due_date
            SO-1,10,A,1,2027-02-02
            SO-1,20,A,1,2027-02-03
            SO-1,20,A,1,2027-02-04
            SO-2,,A,1,2027-02-05
            SO-3,,A,1,2027-02-06
            SO-3,,A,2,2027-02-06
        """,
        master_plan="article_number,quantity,due_date\nB,15,2027-02-08\nF,1,2027-02-09",
        product_mix="family,article_number,share\nF,C,1",
    )
    assert made.plant.delivery_rows["stable_key"].tolist() == [
        *("SO-1/10", "SO-1/20@2027-02-03", "SO-1/20@2027-02-04", "SO-2/A"),
        *("SO-3/A@2027-02-06", "SO-3/A@2027-02-06#2", "B@2027-02-08", "F/C@2027-02-09"),
    ]
    assert made.planned_orders["stable_key"].tolist()[-3:] == [
        "B@2027-02-08",
        "B@2027-02-08#2",
        "C@2027-02-09",
    ]


@pytest.mark.parametrize("seed", seeds(8))
def test_one_more_row_shifts_the_numbers_but_no_key(seed):
    draw = random.Random(seed)

    def row(article, day):
        return {"article_number": article, "quantity": draw.randint(1, 30), "due_date": at(days=day)}

    def named(made):
        deliveries, orders = (
            rows.set_index("stable_key") for rows in (made.plant.delivery_rows, made.planned_orders)
        )
        assert deliveries.index.is_unique
        assert orders.index.is_unique
        return [
            set(deliveries[["article_number", "quantity", "due_date"]].itertuples()),
            set(orders[["article_number", "quantity", "stop_date"]].itertuples()),
        ]

    demand = {
        "master_plan": [row(draw.choice("AB"), draw.randint(5, 9)) for _ in range(8)],
        "sales_orders": [
            row(draw.choice("AB"), draw.randint(5, 9)) | {"sales_order": draw.choice("XYZ")} for _ in range(5)
        ],
    }
    table, new = [("master_plan", {}), ("sales_orders", {"sales_order": "X"})][seed % 2]
    before, after = (
        plan(**PLANT, **demand),
        plan(**PLANT, **demand | {table: [*demand[table], row("C", 3) | new]}),
    )
    assert [each.plant.delivery_rows["article_number"].iloc[0] == "C" for each in (before, after)] == [
        False,
        True,
    ]
    for old, now in zip(named(before), named(after), strict=True):
        assert old < now
        assert len(now - old) == 1
