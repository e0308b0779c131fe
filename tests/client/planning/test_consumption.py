"""Sales orders consume the master plan of their period."""

import random
from collections import Counter

import pandas as pd
import pytest

from tests.plants import DAY_SHIFT, OPERATIONS, at, plan
from tests.seeds import seeds

PLANT = {
    "operations": f"{OPERATIONS}\nA,10,M,0,1\nB,10,M,0,1\nC,10,M,0,1",
    "shifts": DAY_SHIFT,
    "settings": "name,value\nplan_start,2027-02-01\ndefault_calendar,DAY",
}
MIX = "family,article_number,share\nF,A,3\nF,B,1"


def forecast(*rows):
    """Each is an article, a quantity, and the day of February. Perhaps the day on which its period starts."""
    return [
        {
            "article_number": article,
            "quantity": quantity,
            "due_date": at(days=day - 1),
            "period_start": at(days=since[0] - 1) if since else None,
        }
        for article, quantity, day, *since in rows
    ]


def sales(*rows):
    return [{"sales_order": f"SO-{number}"} | row for number, row in enumerate(sold_rows(rows), 1)]


def sold_rows(rows):
    return [
        {name: row[name] for name in ("article_number", "quantity", "due_date")} for row in forecast(*rows)
    ]


def deliveries(master_plan, sales_orders, **more):
    return plan(**PLANT, master_plan=master_plan, sales_orders=sales_orders, **more).plant.delivery_rows


def unsold(planned, sold, **more):
    """By article and day of February."""
    rows = deliveries(forecast(*planned), sales(*sold), **more)
    left = rows[rows["sales_order"].isna()]
    return {(each.article_number, each.due_date.day): each.quantity for each in left.itertuples()}


def test_a_sale_takes_its_own_day_then_the_days_before_then_those_after():
    week = [("A", 100, 12, 8)]
    assert unsold(week, [("A", 30, 10)]) == {("A", 8): 20, ("A", 9): 10, ("A", 11): 20, ("A", 12): 20}
    assert unsold(week, [("A", 70, 10)]) == {("A", 11): 10, ("A", 12): 20}


def test_what_is_sold_beyond_the_plan_is_delivered_and_leaves_other_periods_alone():
    rows = deliveries(forecast(("A", 10, 5, 5), ("A", 10, 8, 8)), sales(("A", 25, 5)))
    assert rows["quantity"].tolist() == [25, 10]


@pytest.mark.parametrize(
    ("day", "left"),
    [
        (5, [10, 10]),
        (6, [6, 10]),
        (12, [6, 10]),
        (13, [10, 6]),
        (19, [10, 6]),
        (20, [10, 10]),
    ],
)
def test_a_row_with_no_period_start_reaches_back_to_the_row_before(day, left):
    assert list(unsold([("A", 10, 12), ("A", 10, 19)], [("A", 4, day)]).values()) == left


def test_a_lone_row_with_no_period_start_takes_in_all_sales_up_to_its_date():
    assert unsold([("A", 10, 26)], [("A", 3, 1), ("A", 2, 26), ("A", 4, 27)]) == {("A", 26): 5}


def test_a_line_that_is_overdue_from_before_the_period_comes_on_top():
    rows = deliveries(forecast(("A", 10, 1, 1)), sales(("A", 4, -3)))
    assert rows[["quantity", "due_date"]].to_numpy().tolist() == [[4, at(days=-4)], [10, at()]]


def test_a_time_of_day_does_not_take_a_sale_out_of_its_period():
    sold = [sales(("A", 4, 5))[0] | {"due_date": at(days=4, hours=15)}]
    assert deliveries(forecast(("A", 10, 5, 5)), sold)["quantity"].sum() == 10


@pytest.mark.parametrize(
    ("sold", "left"),
    [
        ([("B", 5, 5)], {("A", 5): 30, ("B", 5): 5}),
        ([("B", 25, 5)], {("A", 5): 15}),
        ([("B", 25, 5), ("A", 20, 5)], {}),
        ([("C", 25, 5)], {("A", 5): 30, ("B", 5): 10}),
    ],
)
def test_a_sale_takes_its_own_share_of_a_family_and_then_the_other_articles(sold, left):
    assert unsold([("F", 40, 5, 5)], sold, product_mix=MIX) == left


def test_a_sale_in_another_unit_counts_in_its_articles():
    sold = [sales(("A", 2500, 5))[0] | {"unit": "g"}]
    articles = "article_number,unit,standard_cost\nA,kg,4\nB,,\nC,,"
    rows = deliveries(forecast(("A", 10, 5)), sold, articles=articles)
    assert rows[["quantity", "value"]].to_numpy().tolist() == [[2.5, 10], [7.5, 30]]


def test_a_line_with_nothing_left_to_deliver_is_no_delivery():
    assert deliveries([], sales(("A", 0, 5), ("B", 1, 5)))["sales_order"].tolist() == ["SO-2"]


def random_demand(draw):
    """Three weeks, for the family F and the article C."""
    planned = [
        (name, draw.randint(1, 60), monday + 6, monday)
        for name in "FC"
        for monday in (1, 8, 15)
        if draw.random() < 0.8
    ]
    sold = [
        (draw.choice("ABC"), draw.randint(1, 25), draw.randint(1, 28)) for _ in range(draw.randint(1, 14))
    ]
    return planned, sold


@pytest.mark.parametrize("seed", seeds(12))
def test_each_period_comes_to_the_larger_of_its_plan_and_its_sales(seed):
    def by_week(rows):
        totals = Counter()
        for article, quantity, day, *_ in rows:
            totals["C" if article == "C" else "F", (day - 1) // 7] += quantity
        return totals

    planned, sold = random_demand(random.Random(seed))
    rows = deliveries(forecast(*planned), sales(*sold), product_mix=MIX)
    found = zip(rows["article_number"], rows["quantity"], rows["due_date"].dt.day, strict=True)
    assert by_week(found) == by_week(planned) | by_week(sold)
    assert sorted(rows.loc[rows["sales_order"].notna(), "quantity"]) == sorted(each[1] for each in sold)


@pytest.mark.parametrize("seed", seeds(6))
def test_the_sequence_of_the_rows_changes_nothing(seed):
    draw = random.Random(seed)
    planned, sold = random_demand(draw)
    given = [
        forecast(*planned, ("A", 9, 10), ("A", 7, 10, 3)),
        [
            each | {"sales_order": draw.choice("XY"), "priority": draw.randrange(2)}
            for each in sales(*sold, *sold)
        ],
    ]
    shuffled = [draw.sample(rows, len(rows)) for rows in given]
    pd.testing.assert_frame_equal(*(deliveries(*each, product_mix=MIX) for each in (given, shuffled)))
