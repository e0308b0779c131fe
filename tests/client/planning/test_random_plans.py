"""The break-down of random plants, held against the stock that its own proposals lead to."""

import random
from collections import defaultdict

import pytest

from planproof_client.plant.clock import NEVER
from planproof_client.shop import simulate
from tests.plants import DAY_SHIFT, at, plan
from tests.seeds import seeds

MADE, BOUGHT = ["A", "B", "C", "D"], ["E", "F"]


def random_plan(seed, *, plain):
    """By-products come from articles earlier in the list. A `plain` one has no scrap and no multiples."""
    draw, names = random.Random(seed), MADE + BOUGHT
    operations = []
    for name in MADE:
        change = draw.randint(10, 40)
        for dates in ({"valid_to": at(days=change)}, {"valid_from": at(days=change + 1)}):
            row = {"article_number": name, "operation_number": 10, "resource_number": draw.choice("MN")}
            scrap = None if plain else draw.choice([None, 0.1, 0.3])
            operations.append(row | dates | {"setup_time": draw.choice([5, 900]), "scrap_rate": scrap})
    settings = {
        "plan_start": "2027-02-01",
        "default_calendar": "DAY",
        "lead_time_calendar": draw.choice([None, "DAY"]),
        "restore_safety_stock": draw.choice([None, "at_start"]),
    }
    return {
        "settings": [{"name": name, "value": value} for name, value in settings.items()],
        "shifts": DAY_SHIFT,
        "calendar_exceptions": "start,end,working\n2027-03-22,2027-03-26,no",
        "operations": operations,
        "articles": [
            {
                "article_number": name,
                "lead_time_days": draw.choice([None, 1, 3]),
                "lot_period_days": draw.choice([None, 3, 14]),
                "lot_multiple": None if plain else draw.choice([None, 8]),
                "safety_stock": draw.choice([0, 0, 6]),
            }
            for name in names
        ],
        "structures": [
            {"parent_article": parent, "component_article": part, "quantity": draw.choice([1, 2, -1])}
            for place, parent in enumerate(MADE)
            for part in names[place + 1 :]
            if draw.random() < 0.5
        ],
        "stock": [{"article_number": name, "quantity": draw.randint(0, 12)} for name in names],
        "master_plan": [
            {
                "article_number": draw.choice(names),
                "quantity": draw.randint(1, 20),
                "due_date": at(days=draw.randint(0, 30) + 60 * plain + 5),
            }
            for _ in range(14)
        ],
    }


def changes_by_day(given, proposals, recycled):
    """By article and day: what needs and by-products do to the stock."""
    changes = defaultdict(lambda: defaultdict(float))
    without_source = {row["article_number"] for row in given["articles"] if not row["lead_time_days"]} - {
        *MADE,
        *recycled,
    }
    for row in given["master_plan"]:
        changes[row["article_number"]][row["due_date"]] -= row["quantity"]
    for order in proposals.itertuples():
        for row in given["structures"]:
            if row["parent_article"] == order.article_number:
                is_at_start = row["quantity"] > 0 or row["component_article"] in without_source
                day = order.start_date if is_at_start else order.stop_date
                changes[row["component_article"]][day] -= row["quantity"] * order.quantity
    return changes


@pytest.mark.parametrize("seed", seeds(12))
def test_each_lot_is_just_enough_for_its_period(seed):
    given = random_plan(seed, plain=True)
    given["settings"] = given["settings"][:-1]
    made = plan(**given)
    proposals, recycled = made.planned_orders, made.plant.articles[made.plant.is_recycled]
    changes, lots = changes_by_day(given, proposals, recycled), []
    for article, stock in zip(given["articles"], given["stock"], strict=True):
        name, level = article["article_number"], stock["quantity"] - article["safety_stock"]
        days = sorted(changes[name].items())
        for place, (day, change) in enumerate(days):
            level += change
            if level < 0 and _has_need(given, proposals, name, day):
                ahead = [
                    each
                    for each in days[place + 1 :]
                    if (each[0] - day).days < (article["lot_period_days"] or 1)
                ]
                lot = -level - min(sum(more for _, more in ahead[:count]) for count in range(len(ahead) + 1))
                lots.append([name, day, lot])
                level += lot
    assert sorted(proposals[["article_number", "stop_date", "quantity"]].to_numpy().tolist()) == lots


def _has_need(given, proposals, name, day):
    users = [
        row["parent_article"]
        for row in given["structures"]
        if row["component_article"] == name and row["quantity"] > 0
    ]
    is_delivered = any(
        (row["article_number"], row["due_date"]) == (name, day) for row in given["master_plan"]
    )
    return is_delivered or (proposals["article_number"].isin(users) & (proposals["start_date"] == day)).any()


@pytest.mark.parametrize("seed", seeds(12))
def test_all_that_is_planned_can_be_done_and_no_order_is_pegged_beyond_what_it_brings(seed):
    made = plan(**random_plan(seed, plain=False))
    plant, trace = made.plant, simulate(made.plant)
    assert (trace.done < NEVER).all()
    order, article, quantity = plant.outputs
    brought = dict(
        zip(zip(plant.orders.number[order], plant.articles[article], strict=True), quantity, strict=True)
    )
    pegs = made.pegging[made.pegging["order_number"].isin(plant.orders.number)]
    for key, pegged in pegs.groupby(["order_number", "article_number"])["quantity"].sum().items():
        assert pegged <= brought[key] + 1e-5
    if plant.settings.restore_safety_stock == "at_start":
        is_kept = plant.surplus >= plant.tables["articles"]["safety_stock"] - 1e-5
        assert (is_kept | plant.is_always_available).all()
