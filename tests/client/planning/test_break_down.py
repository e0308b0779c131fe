import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from planproof import InputError
from planproof_client.planning.mix import level, split_by_shares
from tests.plants import DAY_SHIFT, OPERATIONS, ORDERS, at, plan, run

PLAN = "article_number,quantity,due_date"
STRUCTURES = "parent_article,component_article,quantity"
BIKES = {
    "settings": "name,value\nplan_start,2027-02-01",
    "master_plan": f"{PLAN}\nBIKE,10,2027-02-26",
    "operations": f"{OPERATIONS}\nBIKE,10,FIT,0,30\nWHEEL,10,TRUE,0,10",
    "structures": f"{STRUCTURES}\nBIKE,WHEEL,2\nWHEEL,SPOKE,36",
    "articles": "article_number,lead_time_days\nBIKE,2\nWHEEL,3\nSPOKE,10",
}


def proposals(*columns, **changes):
    rows = plan(**BIKES | changes).planned_orders
    return {
        article: group[list(columns)].to_numpy().tolist() for article, group in rows.groupby("article_number")
    }


def lots(article, **changes):
    return [quantity for (quantity,) in proposals("quantity", **changes).get(article, [])]


def test_each_level_is_offset_by_its_lead_time():
    assert proposals("kind", "quantity", "start_date", "stop_date") == {
        "BIKE": [["make", 10, at(days=23), at(days=25)]],
        "WHEEL": [["make", 20, at(days=20), at(days=23)]],
        "SPOKE": [["buy", 720, at(days=10), at(days=20)]],
    }


def test_needs_are_net_of_stock_safety_stock_receipts_and_open_orders():
    wheels = lots(
        "WHEEL",
        articles="article_number,safety_stock\nBIKE,\nWHEEL,4\nSPOKE,",
        stock="article_number,quantity\nBIKE,1\nWHEEL,5",
        receipts="article_number,quantity,date\nWHEEL,2,2027-02-10\nWHEEL,50,2027-06-01",
        orders=f"{ORDERS}\nopen,WHEEL,3,2027-02-01,",
    )
    assert wheels == [2 * (10 - 1) - (5 - 4) - 2 - 3]


def test_an_open_order_needs_components_too():
    assert sum(lots("SPOKE", orders=f"{ORDERS}\nopen,WHEEL,25,2027-02-20,")) == 25 * 36


@pytest.mark.parametrize(
    ("rule", "expected"), [("25,,", [25]), (",6,", [24]), (",,8", [8, 8, 4]), ("6,3,10", [9, 9, 6])]
)
def test_lots_keep_to_their_minimum_multiple_and_maximum(rule, expected):
    articles = f"article_number,lot_minimum,lot_multiple,lot_maximum\nBIKE,,,\nSPOKE,,,\nWHEEL,{rule}"
    assert lots("WHEEL", articles=articles) == expected


def test_scrap_is_made_up_for_on_every_level():
    operations = f"{OPERATIONS},scrap_rate\nBIKE,10,FIT,0,30,0.2\nWHEEL,10,TRUE,0,10,0.1"
    # 10 / 0.8 = 12.5, and 26 / 0.9 = 28.9.
    assert (lots("BIKE", operations=operations), lots("WHEEL", operations=operations)) == ([13], [29])


def test_the_structure_that_is_valid_at_an_orders_start_applies():
    changes = {
        "master_plan": f"{PLAN}\nBIKE,1,2027-02-12\nBIKE,5,2027-02-13",
        "structures": f"{STRUCTURES},valid_from,valid_to\nBIKE,WHEEL,1,,2027-02-10\nBIKE,SPOKE,1,2027-02-11,",
    }
    assert (lots("WHEEL", **changes), lots("SPOKE", **changes)) == ([1], [5])


def test_a_need_before_the_plans_start_is_flagged_and_makes_the_delivery_late():
    result = run(**BIKES | {"master_plan": f"{PLAN}\nBIKE,10,2027-02-08"})
    assert result.planned_orders.set_index("article_number")["days_behind"].to_dict() == {
        "WHEEL": 0,
        "BIKE": 0,
        "SPOKE": 2 + 3 + 10 - 7,
    }
    assert any("should have begun before the plan's start" in each for each in result.summary["warnings"])
    # The spokes come after 10 days. The wheels then take 200 minutes and the bikes 300.
    assert result.deliveries[["status", "delivered"]].to_numpy().tolist() == [["late", at(500, days=10)]]
    assert "lacked SPOKE until a receipt came" in result.deliveries["reason"].item()
    assert result.summary["missed"] == 1


def test_a_blank_lead_time_is_estimated_from_the_route_and_its_calendar():
    starts = proposals(
        "start_date",
        master_plan=f"{PLAN}\nBIKE,80,2027-02-26",
        articles="article_number\nBIKE\nWHEEL\nSPOKE",
        resources="resource_number,calendar\nFIT,DAY\nTRUE,",
        shifts=DAY_SHIFT,
    )
    # 40 hours are a week of day shifts, and a weekend is allowed for on top.
    assert starts["BIKE"] == [[at(days=25 - 7 - 2)]]


def test_each_order_is_pegged_to_the_demand_that_it_serves():
    made = plan(
        **BIKES
        | {
            "master_plan": f"{PLAN}\nBIKE,3,2027-02-19\nBIKE,4,2027-02-26",
            "articles": "article_number,lot_minimum\nBIKE,\nWHEEL,10\nSPOKE,",
        }
    )
    wheels = made.pegging[made.pegging["article_number"] == "WHEEL"]
    assert wheels[["quantity", "delivery_number"]].to_numpy().tolist() == [
        [6, "D-000001"],
        [4, "D-000002"],
        [4, "D-000002"],
    ]
    assert wheels["order_number"].nunique() == wheels["parent_order"].nunique() == 2


def test_a_family_is_split_and_levelled_over_the_working_days():
    result = run(
        master_plan=f"{PLAN},period_start\nBikes,30,2027-02-14,2027-02-01",
        product_mix="family,article_number,share\nBikes,CITY,150\nBikes,RACE,100\nBikes,CITY,50",
        operations=f"{OPERATIONS}\nCITY,10,FIT,0,30\nRACE,10,FIT,0,30",
        settings="name,value\ndefault_calendar,DAY",
        shifts=DAY_SHIFT,
    )
    by_day = result.deliveries.pivot(index="due", columns="article_number", values="quantity")
    assert by_day.index.tolist() == [at(days=day + 1) for day in (0, 1, 2, 3, 4, 7, 8, 9, 10, 11)]
    assert by_day.to_numpy().tolist() == [[2, 1]] * 10
    assert result.summary["deliveries"]["on_time"] == 20


@pytest.mark.parametrize("seed", range(30))
def test_splitting_and_levelling_keep_totals_and_stay_within_an_item(seed):
    draw = np.random.default_rng(seed)
    shares, total, days = (
        draw.random(draw.integers(1, 12)),
        int(draw.integers(1, 500)),
        int(draw.integers(6, 30)),
    )
    counts = split_by_shares(total, shares)
    assert counts.sum() == total
    assert (abs(counts - total * shares / shares.sum()) < 1).all()
    by_day = level(counts, days)
    assert by_day.sum(axis=1).tolist() == counts.tolist()
    assert np.ptp(by_day.sum(axis=0)) <= 1


@pytest.mark.parametrize("seed", range(25))
def test_a_random_plan_orders_what_recursion_says_and_can_be_delivered(seed):
    draw = random.Random(seed)
    names = [f"A{number}" for number in range(8)]
    usages = {
        (parent, part): draw.choice([1, 2, 0.5])
        for place, parent in enumerate(names)
        for part in names[place + 1 :]
        if draw.random() < 0.35
    }
    stock = {name: draw.randint(0, 30) for name in names}
    demand = [(draw.choice(names[:3]), draw.randint(1, 20), at(days=draw.randint(3, 40))) for _ in range(6)]

    def net(name):
        gross = sum(quantity for article, quantity, _ in demand if article == name)
        gross += sum(net(parent) * usage for (parent, part), usage in usages.items() if part == name)
        return max(gross - stock[name], 0)

    result = run(
        settings=BIKES["settings"],
        master_plan=PLAN + "".join(f"\n{article},{quantity},{day}" for article, quantity, day in demand),
        structures=STRUCTURES + "".join(f"\n{pair[0]},{pair[1]},{usage}" for pair, usage in usages.items()),
        stock=[{"article_number": name, "quantity": quantity} for name, quantity in stock.items()],
        operations=OPERATIONS + "".join(f"\n{name},10,M,5,1" for name in names),
    )
    ordered = Counter(result.planned_orders.groupby("article_number")["quantity"].sum().to_dict())
    assert [ordered[name] for name in names] == pytest.approx([net(name) for name in names], abs=0.01)
    assert result.summary["unfinished"] == result.summary["deliveries"]["unfinished"] == 0


def test_a_structure_of_two_thousand_levels_is_planned_and_explained():
    names = [f"L{level}" for level in range(2001)]
    result = run(
        settings=BIKES["settings"],
        master_plan=f"{PLAN}\nL0,1,2027-02-01",
        structures=STRUCTURES + "".join(f"\n{parent},{part},1" for parent, part in pairwise(names)),
        operations=OPERATIONS + "".join(f"\n{name},10,M,0,1" for name in names),
    )
    assert result.deliveries["delivered"].item() == at(2001)
    assert "lacked L2000" in result.deliveries["reason"].item()


def test_a_cycle_is_refused_with_its_path():
    with pytest.raises(InputError, match=r"(BIKE|WHEEL|SPOKE)( → \w+){2} → \1"):
        plan(**BIKES | {"structures": f"{BIKES['structures']}\nSPOKE,BIKE,1"})


def test_an_explosion_out_of_all_proportion_is_refused_at_once():
    with pytest.raises(InputError, match="SPOKE is out of all proportion"):
        lots("SPOKE", articles="article_number,lot_maximum\nBIKE,\nWHEEL,\nSPOKE,0.0001")


def test_the_static_view_puts_work_in_its_planned_week_whatever_the_capacity():
    result = run(
        orders=f"{ORDERS}\n1,X,30,2027-02-01,2027-02-05\n2,X,30,2027-02-01,2027-02-05",
        operations=f"{OPERATIONS}\nX,10,M,0,60",
        settings="name,value\ndefault_calendar,DAY",
        shifts=DAY_SHIFT,
    )
    hours = result.capacity[["required_minutes", "available_minutes", "busy_minutes"]] / 60
    assert hours.to_numpy().tolist() == [[60, 40, 40], [0, 40, 20]]


def test_an_article_that_only_its_orders_know_how_to_make_is_pointed_out():
    made = plan(
        master_plan=f"{PLAN}\nBIKE,10,2027-02-26",
        orders=f"{ORDERS}\n1,BIKE,2,2027-02-01,",
        operations=f"{OPERATIONS},order_number\n,10,FIT,0,30,1",
    )
    assert made.warnings[0].endswith("counted as bought, using no capacity: BIKE")


def test_a_family_inside_a_family_is_refused():
    with pytest.raises(InputError, match="'Racers' is a family itself"):
        plan(
            master_plan=f"{PLAN}\nAll,10,2027-02-26",
            product_mix="family,article_number,share\nAll,Racers,1\nRacers,BIKE,1",
        )
