"""Orders that are moved and ranked after the break-down, and receipts that are expedited."""

import numpy as np
import pytest

from planproof_client.plant.links import first_in_first_out
from planproof_schema.errors import InputError
from tests.plants import OPERATIONS, ORDERS, at, finishes, plan, run, sequence, with_scenario

# A cart is due on day 20 and on day 25. It starts 2 days before, its frame 3 before that, and the steel 10.
CARTS = {
    "settings": "name,value\nplan_start,2027-02-01",
    "master_plan": "article_number,quantity,due_date\nCART,1,2027-02-21\nCART,1,2027-02-26",
    "articles": "article_number,lead_time_days\nCART,2\nFRAME,3\nSTEEL,10",
    "structures": "parent_article,component_article,quantity\nCART,FRAME,1\nFRAME,STEEL,5",
    "operations": f"{OPERATIONS}\nCART,10,FIT,0,60\nFRAME,10,WELD,0,60",
}
FIRST_CART = {"article_number": "CART", "valid_to": "2027-02-21"}


def days(made):
    """The start and the stop of each article's planned orders."""
    rows = made.planned_orders.sort_values("order_number")
    return {
        article: [
            ((start - at()).days, (stop - at()).days)
            for start, stop in own[["start_date", "stop_date"]].to_numpy()
        ]
        for article, own in rows.groupby("article_number")
    }


def test_an_order_that_starts_earlier_takes_its_components_and_purchases_along():
    made = plan(**CARTS, order_changes=[FIRST_CART | {"days_earlier": 4}])
    assert days(made) == {
        "CART": [(14, 20), (23, 25)],
        "FRAME": [(11, 14), (20, 23)],
        "STEEL": [(1, 11), (10, 20)],
    }
    assert made.plant.tables["receipts"]["date"].tolist() == [at(days=11), at(days=20)]


def test_nothing_starts_before_the_plan_and_no_purchase_beats_its_lead_time():
    changes = [FIRST_CART | {"days_earlier": 9}]
    assert days(plan(**CARTS, order_changes=changes))["STEEL"][0] == (0, 6)
    assert min(finishes(run(**CARTS, order_changes=changes)).values()) == 10 * 1440 + 60


def test_not_before_holds_for_the_components_too():
    made = plan(
        **CARTS, order_changes=[{"article_number": "CART", "days_earlier": 9, "not_before": at(days=8)}]
    )
    # The first steel is ordered on day 5, which is before that, so it stays as it is.
    assert days(made) == {
        "CART": [(9, 20), (14, 25)],
        "FRAME": [(8, 9), (11, 14)],
        "STEEL": [(5, 15), (8, 11)],
    }


def test_holding_back_moves_no_component_and_rows_add_up():
    made = plan(
        **CARTS,
        order_changes=[{"article_number": "CART", "days_earlier": -1}, FIRST_CART | {"days_earlier": -1}],
    )
    assert days(made) == days(plan(**CARTS)) | {"CART": [(20, 20), (24, 25)]}


@pytest.mark.parametrize("changed", ["FRAME", "KIT"])
def test_no_order_crosses_an_engineering_change(changed):
    # From day 18 a frame takes tubes, itself or in a phantom kit. The frames start on days 15 and 20.
    rows = f"{changed},STEEL,5,,2027-02-18\n{changed},TUBE,5,2027-02-19,\nCART,FRAME,1,,\nFRAME,KIT,1,,"
    plant = CARTS | {"structures": f"parent_article,component_article,quantity,valid_from,valid_to\n{rows}"}
    plant["articles"] += "\nTUBE,1\nKIT,0"
    for moved, starts in ((4, [11, 18]), (-4, [17, 24])):
        made = plan(**plant, order_changes=[{"article_number": "FRAME", "days_earlier": moved}])
        assert [start for start, _ in days(made)["FRAME"]] == starts


@pytest.mark.parametrize("seed", range(4))
def test_numbers_quantities_and_pegging_stay_whatever_moves(seed):
    draw, before = np.random.default_rng(seed), plan(**CARTS)
    rows = [
        {"article_number": each, "days_earlier": int(draw.integers(-3, 30))} for each in ("CART", "FRAME")
    ]
    after = plan(**CARTS, order_changes=rows)
    kept = ["order_number", "article_number", "quantity", "delivery_number"]
    assert after.planned_orders[kept].equals(before.planned_orders[kept])
    assert after.pegging.equals(before.pegging)
    assert after.planned_orders["start_date"].min() >= at()


def test_a_priority_passes_down_the_chain_of_planned_orders():
    made = plan(**CARTS, order_changes=[FIRST_CART | {"priority": 3}])
    orders = made.plant.orders
    raised = made.planned_orders.set_index("order_number").loc[orders.number[orders.priority == 3]]
    assert raised[["article_number", "delivery_number"]].to_numpy().tolist() == [
        ["FRAME", "D-000001"],
        ["CART", "D-000001"],
    ]


def test_a_priority_reaches_the_open_order_that_supplies_it_and_a_shared_one_keeps_the_higher():
    plant = {
        "orders": f"{ORDERS}\nOTHER,PIN,1,2027-02-01,2027-02-02\nF,FRAME,2,2027-02-01,2027-02-03\n"
        "C1,CART,1,2027-02-01,2027-02-09\nC2,CART,1,2027-02-01,2027-02-09",
        "structures": "parent_article,component_article,quantity\nCART,FRAME,1",
        "operations": f"{CARTS['operations']}\nPIN,10,WELD,0,60",
    }
    assert sequence(run(**plant), "WELD") == ["OTHER", "F"]
    result = with_scenario(
        """
        [[set_chain_priority]]
        order = "C1"
        priority = -1
        [[set_chain_priority]]
        order = "C2"
        priority = 1
        """,
        **plant,
    )
    assert (sequence(result, "WELD"), sequence(result, "FIT")) == (["F", "OTHER"], ["C2", "C1"])


def test_open_orders_move_but_neither_a_running_one_nor_the_plans_start():
    plant = {
        "orders": f"{ORDERS},done_quantity\n1,X,2,2027-02-01,,1\n2,X,1,2027-02-01,,\n3,X,1,2027-02-05,,",
        "operations": f"{OPERATIONS}\nX,10,M,0,60",
    }
    text = "".join(
        f'[[{kind}]]\norder = "{order}"\ndays = {count}\n'
        for kind, order, count in (("hold_back", 1, 2), ("hold_back", 2, 2), ("start_earlier", 3, 30))
    )
    assert finishes(with_scenario(text, **plant)) == {"1": 60, "2": 2 * 1440 + 60, "3": 120}


def test_a_planned_purchase_can_be_expedited_and_rows_that_find_nothing_are_named():
    rows = [{"article_number": "STEEL", "date": at(days=day), "new_date": at(days=2)} for day in (15, 16)]
    result = run(**CARTS, expediting=rows, order_changes=[{"order_number": "GONE", "priority": 1}])
    arrivals = result.stock_register.query("article_number == 'STEEL' and quantity > 0")["time"]
    assert arrivals.tolist() == [at(days=2), at(days=20)]
    said = " ".join(result.summary["warnings"])
    assert "1 row that found no such receipt, for STEEL" in said
    assert "1 row that found no such order, for GONE" in said


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[[start_earlier]]\norder = "PLAN-000001"\ndays = 1', "name planned ones by article"),
        ('[[hold_back]]\narticle = "CART"\ndays = -1', "days '-1'"),
        ('[[expedite]]\narticle = "STEEL"\ndate = 2027-02-03\nby = 2027-02-09', "by is after date"),
        ('[[set_sequence]]\nresource = "FIT"\norders = ["1", ["2", "ten"]]', "in place 2"),
        ('[[add_rows]]\ntable = "order_changes"\nvalues = { priority = 1 }', "fill in one of them"),
    ],
)
def test_a_wrong_change_is_refused_with_its_cure(text, said):
    with pytest.raises(InputError, match=said):
        with_scenario(text, **CARTS)


@pytest.mark.parametrize("seed", range(20))
def test_first_in_first_out_agrees_with_counting_item_by_item(seed):
    draw = np.random.default_rng(seed)
    stock = draw.integers(-2, 4, 3)
    supplies, needs = ((draw.integers(0, 3, 8), draw.integers(0, 5, 8)) for _ in range(2))
    expected = set()
    for article in range(3):
        brought, taken = (
            [at for at in range(8) if side[0][at] == article for _ in range(side[1][at])]
            for side in (supplies, needs)
        )
        items = ([None] * max(stock[article], 0) + brought)[max(-stock[article], 0) :]
        expected |= {pair for pair in zip(items, taken, strict=False) if pair[0] is not None}
    assert set(zip(*first_in_first_out(stock, supplies, needs), strict=True)) == expected
