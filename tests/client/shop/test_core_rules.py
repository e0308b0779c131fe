import pytest

from tests.plants import OPERATIONS, ORDERS, SMALL_SHOP, at, causes, finishes, order, run, sequence

TEN_MINUTES_AN_ITEM = f"{OPERATIONS}\nX,10,M,0,10"


def test_an_order_queues_behind_the_one_that_is_due_sooner():
    result = run(**SMALL_SHOP)
    assert finishes(result) == {"A": 190, "B": 70}
    # A waits 10 minutes at the saw, and from 00:30 to 01:10 at the drill.
    assert causes(result, "A") == {"processing": 20 + 120, "queue": 10 + 40}
    assert order(result, "A")[["status", "lateness_minutes", "waited_most_at"]].tolist() == [
        "late",
        70,
        "DRILL",
    ]
    assert order(result, "B")["earliness_minutes"] == 20
    assert result.summary["bottlenecks"] == ["DRILL", "SAW"]


def test_load_cost_stock_and_work_in_progress_follow_from_the_times():
    result = run(**SMALL_SHOP)
    drill = result.resources.set_index("resource_number").loc["DRILL"]
    assert drill[["busy_minutes", "available_minutes", "queue_minutes"]].tolist() == [180, 190, 40]
    assert drill["utilization"] == pytest.approx(180 / 190)
    assert result.summary["cost"] == 0.5 * 60 + 3 * 30
    assert result.stock["closing"].tolist() == [6]
    # Little's law: the area under the curve is the sum of the lead times. The periods are minutes.
    assert result.wip["orders"].sum() == 190 + 70
    assert result.wip["value"].max() == 6 * 12.5


def test_a_blank_time_is_the_resources_and_zero_is_zero():
    result = run(
        orders=f"{ORDERS}\n1,X,3,2027-02-01,",
        operations=f"{OPERATIONS},load_time,unload_time\nX,10,M,,4,0,",
        resources="resource_number,setup_time,load_time,unload_time,efficiency\nM,6,100,2,0.8",
    )
    assert finishes(result) == {"1": (6 + 3 * (0 + 4 + 2)) / 0.8}


def test_nothing_is_released_before_the_plan_starts():
    result = run(
        orders=f"{ORDERS}\n1,X,1,2027-01-04,2027-01-08\n2,X,1,2027-02-02 06:00,",
        operations=TEN_MINUTES_AN_ITEM,
        settings="name,value\nplan_start,2027-02-01",
    )
    assert result.orders["released"].tolist() == [at(), at(days=1, hours=6)]
    assert order(result, "1")["reason"] == "due before the plan starts, by 23 days"


@pytest.mark.parametrize(
    ("stop_date", "status"),
    [
        ("2027-02-01", "on_time"),
        ("2027-02-01 00:00", "on_time"),
        ("2027-02-01 23:59", "late"),
        ("", "on_time"),
        ("9999-12-31", "on_time"),
    ],
)
def test_an_order_that_ends_at_midnight_is_on_time_for_that_day(stop_date, status):
    result = run(orders=f"{ORDERS}\n1,X,144,2027-02-01,{stop_date}", operations=TEN_MINUTES_AN_ITEM)
    assert order(result, "1")["status"] == status


def test_an_orders_own_route_replaces_its_articles():
    result = run(
        orders=f"{ORDERS}\n1,X,1,2027-02-01,\n2,X,1,2027-02-01,",
        operations=f"{OPERATIONS},order_number\nX,10,M,0,10,\n,100,N,0,1,2\n,20,P,0,2,2",
    )
    assert result.operations["resource_number"].tolist() == ["M", "P", "N"]


def test_an_order_with_no_route_finishes_on_release_with_a_warning():
    result = run(orders=f"{ORDERS}\n1,Y,5,2027-02-01,")
    assert finishes(result) == {"1": 0}
    assert "1 order with no route finished on release: 1" in result.summary["warnings"]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("fifo", "abcd"),
        ("edd", "bdca"),
        ("spt", "cabd"),
        # At minute 100 the ratios are a 900/30, b 200/40, c 500/20 and d 300/100.
        ("critical_ratio", "dbca"),
        ("least_setup", "adbc"),
    ],
)
def test_each_dispatch_rule_picks_its_own_sequence(rule, expected):
    result = run(
        orders=f"""{ORDERS}
            first,FIRST,1,2027-02-01,
            a,A,1,2027-02-01 00:01,2027-02-01 16:40
            b,B,1,2027-02-01 00:02,2027-02-01 05:00
            c,C,1,2027-02-01 00:03,2027-02-01 10:00
            d,D,1,2027-02-01 00:04,2027-02-01 06:40""",
        operations=f"{OPERATIONS}\nFIRST,1,M,0,100\nA,1,M,1,29\nB,1,M,3,37\nC,1,M,4,16\nD,1,M,2,98",
        settings=f"name,value\ndispatch_rule,{rule}",
    )
    assert "".join(sequence(result, "M")[1:]) == expected


def test_ties_go_by_priority_then_stop_date_then_the_shorter_number():
    result = run(
        orders=f"""{ORDERS},priority
            10,X,1,2027-02-01,,
            9,X,1,2027-02-01,,
            77,X,1,2027-02-01,2027-03-01,
            88,X,1,2027-02-01,,1""",
        operations=TEN_MINUTES_AN_ITEM,
    )
    assert sequence(result, "M") == ["88", "77", "9", "10"]


def test_an_order_that_arrives_as_a_unit_comes_free_is_considered():
    result = run(
        orders=f"{ORDERS},priority\n1,X,1,2027-02-01,,\n2,X,1,2027-02-01,,\nrush,Y,1,2027-02-01,,1",
        operations=f"{TEN_MINUTES_AN_ITEM}\nY,10,N,0,10\nY,20,INSTANT,0,0\nY,30,M,0,10",
    )
    assert sequence(result, "M") == ["1", "rush", "2"]


def test_work_that_would_outlast_the_calendar_is_unfinished_and_so_is_what_waits_behind_it():
    result = run(orders=f"{ORDERS}\n1,X,1e11,2027-02-01,\n2,X,1,2027-02-01,", operations=TEN_MINUTES_AN_ITEM)
    assert result.summary["unfinished"] == 2
    assert "before the year 2200" in order(result, "1")["reason"]
    assert "behind work that never ends" in order(result, "2")["reason"]
