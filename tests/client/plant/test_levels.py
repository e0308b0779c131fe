"""Phantoms, subcontracted levels, and purchases with no lead time."""

import random
from itertools import pairwise

import pytest

import planproof
from tests.plants import OPERATIONS, ORDERS, at, causes, finishes, order, run, write_export
from tests.seeds import seeds

STRUCTURES, STOCK, PLAN = (
    "parent_article,component_article,quantity",
    "article_number,quantity",
    "article_number,quantity,due_date",
)
START = "name,value\nplan_start,2027-02-01"
# A cart takes a kit, which is two pins. The pins of order p are ready at 02:00.
CARTS = {
    "settings": START,
    "orders": f"{ORDERS}\nc,CART,3,2027-02-01,\np,PIN,6,2027-02-01,",
    "operations": f"{OPERATIONS}\nCART,10,FIT,0,10\nPIN,10,TURN,0,20",
    "structures": f"{STRUCTURES}\nCART,KIT,1\nKIT,PIN,2",
}


def closing(result):
    return dict(zip(result.stock["article_number"], result.stock["closing"], strict=True))


@pytest.mark.parametrize(("kits", "minutes", "pins_left"), [(0, 150, 0), (1, 150, 2), (3, 30, 6)])
def test_what_there_is_of_a_phantom_goes_first_and_then_its_components(kits, minutes, pins_left):
    result = run(**CARTS, stock=f"{STOCK}\nKIT,{kits}")
    assert (finishes(result)["c"], closing(result)["KIT"], closing(result)["PIN"]) == (minutes, 0, pins_left)
    assert "counted as phantoms, which take no time: KIT" in result.summary["warnings"][-1]


def test_phantoms_may_be_nested_deeply_and_meet_again():
    pairs = [(f"L{level}", f"R{level}") for level in range(1500)]
    links = [f"{parent},{part},0.5" for upper, lower in pairwise(pairs) for parent in upper for part in lower]
    structures = "\n".join([STRUCTURES, "CART,L0,2", *links, "L1499,PIN,1", "R1499,PIN,1"])
    result = run(**CARTS | {"structures": structures}, master_plan=f"{PLAN}\nCART,4,2027-02-09")
    assert finishes(result)["c"] == 150
    assert result.planned_orders[["article_number", "quantity"]].to_numpy().tolist() == [
        ["PIN", 2],
        ["CART", 1],
    ]


def test_an_article_whose_orders_have_their_own_routes_is_no_phantom():
    own = {
        "orders": CARTS["orders"] + "\nk,KIT,1,2027-02-01,",
        "operations": f"{OPERATIONS},order_number\nCART,10,FIT,0,10,\nPIN,10,TURN,0,20,\n,10,FIT,0,5,k",
    }
    assert order(run(**CARTS | own), "c")["reason"] == "needs 3 of KIT, and no order or receipt brings enough"


@pytest.mark.parametrize("seed", seeds(20))
def test_a_plan_through_random_phantoms_uses_what_recursion_says_and_starves_nobody(seed):
    draw = random.Random(seed)
    names = [f"A{number}" for number in range(7)]
    routed = {names[0], *draw.sample(names, 3)}
    usages = {
        (parent, part): draw.choice([1, 3, 0.5, 1 / 3])
        for place, parent in enumerate(names)
        for part in names[place + 1 :]
        if draw.random() < 0.5
    }
    stock = {name: draw.choice([0, 0, 4, 15]) for name in names}
    demand = [(draw.choice(names[:3]), draw.randint(1, 20), at(days=draw.randint(3, 20))) for _ in range(6)]

    def short(name):
        gross = sum(quantity for article, quantity, _ in demand if article == name)
        return (
            gross
            + sum(max(short(parent), 0) * each for (parent, part), each in usages.items() if part == name)
            - stock[name]
        )

    result = run(
        settings=START,
        master_plan=PLAN + "".join(f"\n{article},{quantity},{day}" for article, quantity, day in demand),
        structures=STRUCTURES
        + "".join(f"\n{parent},{part},{usage}" for (parent, part), usage in usages.items()),
        stock=STOCK + "".join(f"\n{name},{quantity}" for name, quantity in stock.items()),
        operations=OPERATIONS + "".join(f"\n{name},10,M,5,1" for name in routed),
    )
    ordered = result.planned_orders.groupby("article_number")["quantity"].sum()
    assert {name: ordered.get(name, 0) for name in routed} == pytest.approx(
        {name: max(short(name), 0) for name in routed}, abs=0.1
    )
    assert result.summary["unfinished"] == result.summary["deliveries"]["unfinished"] == 0


def test_a_subcontracted_level_takes_its_components_and_then_its_lead_time():
    result = run(
        **CARTS
        | {
            "orders": (
                f"{ORDERS}\nc,CART,3,2027-02-01,2027-02-02\np,PIN,6,2027-02-01,"
                "\nk,KIT,3,2027-02-01,2027-02-02"
            )
        },
        articles="article_number,lead_time_days\nCART,\nPIN,\nKIT,4",
    )
    assert causes(result, "k") == {"material": 120, "processing": 4 * 1440}
    assert finishes(result)["c"] == 120 + 4 * 1440 + 30
    assert order(result, "c")["reason"].endswith("from order k, which is away for its lead time of 4 days")


WHEELS = {
    "settings": START,
    "orders": f"{ORDERS}\n1,CART,1,2027-02-01,2027-02-02",
    "operations": f"{OPERATIONS}\nCART,10,FIT,0,60",
    "structures": f"{STRUCTURES}\nCART,WHEEL,4",
    "receipts": "article_number,quantity,date\nWHEEL,1,2027-02-03\nWHEEL,3,2027-02-10",
}


def test_a_purchase_with_no_lead_time_comes_with_the_last_receipt():
    result = run(**WHEELS, master_plan=f"{PLAN}\nCART,2,2027-02-03")
    assert result.planned_orders.query("kind == 'buy'")["quantity"].tolist() == [4]
    assert result.orders["finished"].tolist() == [at(days=9, hours=1), at(days=9, hours=2)]


def test_a_promise_names_the_component_with_no_lead_time_and_takes_nobodys_receipt(tmp_path):
    found = planproof.promise("CART", 1, write_export(tmp_path / "export", **WHEELS))
    assert found.options.set_index("way").loc["last"].tolist() == [at(days=9, hours=2), 0, 0]
    assert "It needs more WHEEL than is spare. With no lead time" in found.sentences[-1]


@pytest.mark.parametrize(
    ("wheels", "needed"), [(4, 1), (6, 2)], ids=["needed later", "needed by an order that starves"]
)
def test_a_promise_leaves_the_stock_that_an_open_order_needs(tmp_path, wheels, needed):
    plant = WHEELS | {
        "orders": f"{ORDERS}\n1,CART,{needed},2027-02-03,2027-02-04",
        "articles": "article_number,lead_time_days\nCART,\nWHEEL,30",
        "receipts": "article_number,quantity,date",
        "stock": f"{STOCK}\nWHEEL,{wheels}",
    }
    options = planproof.promise("CART", 1, write_export(tmp_path / "export", **plant)).options
    assert options[["date", "made_late"]].to_numpy().tolist() == [[at(days=30, hours=1), 0]] * 3


def test_a_promise_that_can_never_be_kept_says_why(tmp_path):
    plant = WHEELS | {"calendar_exceptions": "start,end,working\n2027-02-01,9999-12-31,no"}
    found = planproof.promise("CART", 1, write_export(tmp_path / "export", **plant))
    assert found.sentences[1].startswith("CART cannot be made: operation 10 at FIT cannot finish")


@pytest.mark.parametrize(
    ("carts", "ready"), [(2, at(days=2, hours=2)), (3, at(days=9, hours=3)), (4, at(days=30, hours=4))]
)
def test_a_promise_uses_receipts_from_the_day_on_which_they_are_spare(tmp_path, carts, ready):
    # Order 1 takes 4 of the first 12 wheels. So 8 are spare from 3 February, and 12 from the 10th.
    plant = WHEELS | {
        "operations": f"{OPERATIONS}\nCART,10,FIT,0,60",
        "resources": "resource_number,capacity\nFIT,2",
        "articles": "article_number,lead_time_days\nCART,\nWHEEL,30",
        "receipts": "article_number,quantity,date\nWHEEL,12,2027-02-03\nWHEEL,4,2027-02-10",
    }
    options = planproof.promise("CART", carts, write_export(tmp_path / "export", **plant)).options
    assert options[["date", "made_later"]].to_numpy().tolist() == [[ready, 0]] * 3
