import pytest

from planproof_client.experiments.promise import find_dates
from planproof_client.plant.earliest import Earliest
from planproof_client.shop import simulate
from tests.plants import OPERATIONS, ORDERS, at, finishes, order, plan, run

PLAN = "article_number,quantity,due_date"
STRUCTURES = "parent_article,component_article,quantity"
MILL = {
    "settings": "name,value\nplan_start,2027-02-01",
    "operations": f"{OPERATIONS}\nFLOUR,10,MILL,0,6\nFEED,10,MIX,0,6",
    "structures": f"{STRUCTURES}\nFLOUR,BRAN,-1\nFEED,BRAN,1",
}
BOTH = f"{ORDERS}\n1,FLOUR,10,2027-02-01,\n2,FEED,10,2027-02-01,"


def closing(article, **changes):
    """The stock that a run leaves."""
    trace = simulate(plan(**MILL | changes).plant)
    return trace.stock.change[trace.plant.articles[trace.stock.article] == article].sum() / 1e6


def ordered(made):
    return made.planned_orders.groupby("article_number")["quantity"].sum().to_dict()


def test_an_order_waits_for_the_by_product_of_another():
    result = run(**MILL, orders=BOTH)
    assert finishes(result) == {"1": 60, "2": 120}
    assert order(result, "2")["waited_for_order"] == "1"
    bran = result.stock_register[result.stock_register["article_number"] == "BRAN"]
    assert bran[["kind", "reference", "quantity"]].to_numpy().tolist() == [
        ["made", "1", 10],
        ["used", "2", -10],
    ]


def test_the_links_and_the_earliest_times_know_who_brings_it():
    plant = plan(**MILL, orders=BOTH).plant
    assert (plant.links.supplier.tolist(), plant.links.party.tolist()) == ([0], [1])
    assert Earliest(plant).done.tolist() == simulate(plant).order_finished.tolist()


def test_one_of_which_too_little_comes_out_counts_as_bought():
    result = run(**MILL, orders=BOTH.replace("FEED,10", "FEED,30"))
    assert finishes(result) == {"1": 60, "2": 180}
    assert result.shortages[["article_number", "purchase_need"]].to_numpy().tolist() == [["BRAN", 30]]


def test_regrind_with_no_supply_data_does_not_wait_for_itself():
    structures = f"{STRUCTURES}\nFLOUR,BRAN,-1\nFLOUR,FEED,1\nFEED,BRAN,1"
    assert finishes(run(**MILL | {"structures": structures}, orders=BOTH)) == {"1": 120, "2": 60}


def test_regrind_with_a_lead_time_needs_a_first_fill():
    result = run(
        **MILL | {"structures": f"{STRUCTURES}\nFLOUR,BRAN,-1\nFLOUR,BRAN,1\nFEED,BRAN,1"},
        orders=BOTH,
        articles="article_number,lead_time_days\nFLOUR,\nFEED,\nBRAN,5",
    )
    assert "only when it ends itself" in order(result, "1")["reason"]
    assert "from order 1, which cannot finish" in order(result, "2")["reason"]


def test_three_thirds_are_enough_for_one():
    rows = [{"parent_article": "FLOUR", "component_article": "BRAN", "quantity": -1 / 3}]
    rows.append({"parent_article": "FEED", "component_article": "BRAN", "quantity": 1})
    orders = ORDERS + "".join(
        f"\n{n},{name},1,2027-02-01," for n, name in enumerate(["FLOUR"] * 3 + ["FEED"])
    )
    assert finishes(run(**MILL | {"structures": rows}, orders=orders))["3"] == 24


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"settings": "name,value\nmaterials,ignore"}, 10),
        ({"structures": f"{STRUCTURES},order_number\nFLOUR,BRAN,-1,\n,BRAN,-3,1"}, 30),
        ({"structures": f"{STRUCTURES},valid_from\nFLOUR,BRAN,-1,\nFLOUR,BRAN,-5,2027-02-02"}, 10),
        (
            {
                "structures": f"{STRUCTURES},unit\nFLOUR,BRAN,-250,g",
                "stock": "article_number,quantity,unit\nBRAN,0,kg",
            },
            2.5,
        ),
        (
            {
                "structures": f"{STRUCTURES},operation_number\nFLOUR,BRAN,-1,\nFLOUR,BRAN,-10,20",
                "operations": f"{OPERATIONS},scrap_rate\nFLOUR,10,MILL,0,6,0.2\nFLOUR,20,MILL,0,6,0.5",
            },
            10 + 80,
        ),
        (
            {
                "structures": f"{STRUCTURES}\nFLOUR,KIT,1\nKIT,GRAIN,1\nKIT,BRAN,-2",
                "stock": "article_number,quantity\nKIT,4",
            },
            12,
        ),
        (
            {
                "structures": f"{STRUCTURES}\nFLOUR,BRAN,-1\nFLOUR,KIT,1\nKIT,GRAIN,1\nKIT,BRAN,-2",
                "orders": f"{ORDERS},current_operation,done_quantity\n1,FLOUR,10,2027-02-01,,10,7",
            },
            30,
        ),
    ],
)
def test_how_much_comes_out(changes, expected):
    assert closing("BRAN", **{"orders": f"{ORDERS}\n1,FLOUR,10,2027-02-01,"} | changes) == expected


def test_the_break_down_buys_only_what_does_not_come_out_in_time():
    rows = "FLOUR,10,2027-02-10\nFEED,3,2027-02-05\nFEED,25,2027-02-20"
    made = plan(**MILL, master_plan=f"{PLAN}\n{rows}", orders=f"{ORDERS}\nopen,FLOUR,4,2027-02-08,")
    bran = made.planned_orders[made.planned_orders["article_number"] == "BRAN"]
    assert bran[["quantity", "stop_date"]].to_numpy().tolist() == [[3, at(days=3)], [15, at(days=18)]]
    pegs = made.pegging[made.pegging["article_number"] == "BRAN"]
    assert pegs[["order_number", "quantity"]].to_numpy().tolist() == [
        ["BUY-000001", 3],
        ["open", 4],
        ["PLAN-000002", 6],
        ["BUY-000002", 15],
    ]
    assert (simulate(made.plant).delivered <= made.plant.deliveries.due).all()


@pytest.mark.parametrize(("lead_time", "bought"), [("", {}), ("1", {"BRAN": 10})])
def test_one_with_no_other_source_is_waited_for_from_its_orders_start(lead_time, bought):
    made = plan(
        **MILL,
        master_plan=f"{PLAN}\nFLOUR,10,2027-02-10\nFEED,10,2027-02-10",
        articles=f"article_number,lead_time_days\nFLOUR,\nFEED,\nBRAN,{lead_time}",
    )
    assert ordered(made) == {"FEED": 10, "FLOUR": 10} | bought


def test_regrind_serves_only_later_orders():
    made = plan(
        **MILL | {"structures": f"{STRUCTURES}\nFLOUR,BRAN,1\nFLOUR,BRAN,-0.25"},
        master_plan=f"{PLAN}\nFLOUR,40,2027-02-10\nFLOUR,40,2027-02-20",
        articles="article_number,lead_time_days\nFLOUR,0\nFEED,\nBRAN,30",
    )
    assert made.planned_orders.loc[made.planned_orders["kind"] == "buy", "quantity"].tolist() == [40, 30]


def test_articles_that_come_out_of_each_other_are_no_cycle():
    made = plan(
        **MILL | {"structures": f"{STRUCTURES}\nFLOUR,FEED,-0.5\nFEED,FLOUR,-0.5"},
        master_plan=f"{PLAN}\nFLOUR,10,2027-02-10\nFEED,10,2027-02-10",
    )
    assert sorted(ordered(made).values()) == [5, 10]


def test_a_promise_takes_no_by_product_that_is_spoken_for():
    articles = "article_number,lead_time_days\nFLOUR,\nFEED,\nBRAN,2"
    made = plan(**MILL, orders=BOTH, articles=articles)
    assert find_dates(made, "FEED", 5).options["date"].min() == at(30, days=2)
