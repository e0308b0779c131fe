import pytest

from tests.plants import OPERATIONS, ORDERS, at, causes, finishes, order, run

ROUTES = f"{OPERATIONS}\nCART,10,FIT,0,10\nCART,20,PACK,0,1\nWHEEL,10,CAST,0,5"
STRUCTURES = "parent_article,component_article,quantity,operation_number"
FOUR_WHEELS = f"{STRUCTURES}\nCART,WHEEL,4,"


def closing(result):
    return dict(zip(result.stock["article_number"], result.stock["closing"], strict=True))


def test_an_assembly_waits_for_its_parts_and_the_register_shows_it():
    result = run(
        orders=f"{ORDERS}\nc,CART,1,2027-02-01,2027-02-01 00:15\nw,WHEEL,3,2027-02-01,",
        operations=ROUTES,
        structures=FOUR_WHEELS,
        stock="article_number,quantity\nWHEEL,1",
    )
    assert causes(result, "c") == {"material": 15, "processing": 11}
    assert order(result, "c")["reason"] == "waited 15 min for WHEEL from order w"
    assert result.stock_register[["time", "kind", "reference", "level"]].to_numpy().tolist() == [
        [at(15), "made", "w", 4],
        [at(15), "used", "c", 0],
        [at(26), "made", "c", 1],
    ]
    assert result.shortages[["article_number", "missed", "wait_minutes"]].to_numpy().tolist() == [
        ["WHEEL", 1, 15]
    ]


def test_a_component_is_taken_at_its_own_operation():
    result = run(
        orders=f"{ORDERS}\nc,CART,1,2027-02-01,",
        operations=ROUTES,
        structures=f"{STRUCTURES}\nCART,BOX,1,20",
        receipts="article_number,quantity,date\nBOX,1,2027-02-01 00:30",
    )
    assert result.operations["started"].tolist() == [at(0), at(30)]


def test_an_order_takes_all_or_nothing_and_holds_up_nobody():
    result = run(
        orders=f"{ORDERS},priority\nbig,CART,2,2027-02-01,,9\nsmall,CART,1,2027-02-01,,",
        operations=ROUTES,
        structures=f"{FOUR_WHEELS}\nCART,BOLT,1,",
        stock="article_number,quantity\nWHEEL,7",
    )
    assert closing(result) == {"BOLT": -1, "CART": 1, "WHEEL": 3}
    assert order(result, "big")["reason"] == "needs 8 of WHEEL, and no order or receipt brings enough"
    shortages = result.shortages.set_index("article_number")
    assert (shortages.at["WHEEL", "never_covered"], shortages.at["BOLT", "purchase_need"]) == (5, 1)


@pytest.mark.parametrize(("usage", "items", "stock"), [(0.1, 3, 0.9), (2 / 3, 1, 2), (0.07, 100, 21)])
def test_decimal_usages_leave_no_crumb(usage, items, stock):
    result = run(
        orders=ORDERS + "".join(f"\n{number},CART,{items},2027-02-01," for number in range(3)),
        operations=ROUTES,
        structures=f"{STRUCTURES}\nCART,WHEEL,{usage},",
        stock=f"article_number,quantity\nWHEEL,{stock}",
    )
    assert (result.summary["unfinished"], closing(result)["WHEEL"]) == (0, 0)


def test_a_deadlock_is_named():
    result = run(
        orders=f"{ORDERS}\nc,CART,1,2027-02-01,\nw,WHEEL,4,2027-02-01,",
        operations=ROUTES,
        structures=f"{STRUCTURES},order_number\nCART,WHEEL,4,,\n,CART,0.25,,w",
    )
    assert order(result, "c")["reason"].endswith("each order waits for the next: c → w → c")


def test_materials_can_be_ignored():
    result = run(
        orders=f"{ORDERS}\nc,CART,1,2027-02-01,",
        operations=ROUTES,
        structures=FOUR_WHEELS,
        settings="name,value\nmaterials,ignore",
    )
    assert finishes(result) == {"c": 11}


def test_the_warm_up_is_simulated_but_not_counted():
    result = run(
        orders=f"{ORDERS}\n1,WHEEL,432,2027-02-01,2027-02-01\n2,WHEEL,144,2027-02-02,",
        operations=ROUTES,
        settings="name,value\nwarm_up_days,1",
    )
    # The first order runs for 36 hours and the second for 12.
    assert finishes(result) == {"1": 36 * 60, "2": 48 * 60}
    assert [result.summary[name] for name in ("orders", "late", "warm_up_orders")] == [1, 0, 1]
    assert result.resources.set_index("resource_number").at["CAST", "busy_minutes"] == 24 * 60


def test_a_random_opening_stock_follows_the_seed_and_centres_on_the_actual_one():
    def opening(seed):
        stock = [{"article_number": f"P{number}", "quantity": 100} for number in range(400)]
        settings = "name,value\ninitial_stock,random"
        return run(seed=seed, orders=f"{ORDERS}\n1,P0,1,2027-02-01,", stock=stock, settings=settings).stock[
            "opening"
        ]

    assert opening(1).equals(opening(1))
    assert not opening(1).equals(opening(2))
    # Uniform on 0 to 200, so the mean of 400 has a standard error of 2.9.
    assert opening(1).mean() == pytest.approx(100, abs=10)
