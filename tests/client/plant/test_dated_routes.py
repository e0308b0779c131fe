import pytest

from planproof import InputError
from planproof_client.experiments.promise import find_dates
from planproof_schema.checks.route_versions import in_versions
from tests.plants import OPERATIONS, ORDERS, at, plan

DATED = f"{OPERATIONS},valid_from,valid_to"
CHANGE = f"{DATED}\nA,10,SAW,0,1,,\nA,20,OLD,0,6,,2027-02-09\nA,20,NEW,0,3,2027-02-10,"
PLAN = "article_number,quantity,due_date"


def starting(day):
    return f"name,value\nplan_start,2027-02-{day:02}"


def routes(made):
    plant, found = made.plant, {}
    for order, resource in zip(plant.jobs.order, plant.jobs.resource, strict=True):
        found.setdefault(plant.orders.number[order], []).append(plant.resources[resource].number)
    return found


def test_an_order_follows_the_rows_of_its_release_with_their_alternatives():
    made = plan(
        orders=f"{ORDERS}\n1,A,1,2027-02-09 23:59,\n2,A,1,2027-02-10,",
        operations=CHANGE,
        alternatives="article_number,operation_number,resource_number\nA,20,SPARE\nA,20,NEW",
    )
    assert routes(made) == {"1": ["SAW", "OLD", "NEW", "SPARE"], "2": ["SAW", "NEW", "SPARE"]}
    assert not made.warnings


def test_an_order_that_has_begun_keeps_its_route():
    made = plan(
        settings=starting(15),
        orders=f"{ORDERS},current_operation\n1,A,1,2027-02-05,,10\n2,A,1,2027-02-05,,\n3,A,1,1900-01-01,,",
        history="order_number,resource_number,start,end\n3,SAW,2027-02-08 08:00,2027-02-08 09:00",
        operations=CHANGE,
        order_changes="order_number,hold_until\n1,2027-02-20",
    )
    assert routes(made) == {"1": ["SAW", "OLD"], "2": ["SAW", "NEW"], "3": ["OLD"]}


def test_an_order_with_no_valid_work_follows_the_nearest_route_and_is_named():
    made = plan(
        orders=f"{ORDERS},current_operation\n1,A,1,2027-02-01,,\n2,A,1,2027-02-25,,\n3,A,1,2027-02-12,,10",
        operations=f"{DATED}\nA,10,OLD,0,6,2027-02-03,2027-02-09\nA,20,NEW,0,3,2027-02-10,2027-02-20",
    )
    assert routes(made) == {"1": ["OLD"], "2": ["NEW"], "3": ["OLD"]}
    assert "3 orders found no valid route" in made.warnings[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            (",2027-02-10", "2027-02-10,"),
            "up to and including 2027-02-10; give that row the valid_to 2027-02-09",
        ),
        ((",", "2027-02-10,"), "overlaps an earlier row of article A, operation 10, which has no valid_to"),
        ((",2027-02-10", ","), "more than once for article_number A; give the later row a valid_from"),
        (("2027-02-10,", "2027-02-10,"), "for article_number A, valid_from 2027-02-10; change or remove"),
        (("2027-02-10,2027-02-09",), "is before valid_from"),
    ],
)
def test_dates_that_contradict_each_other_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        plan(
            orders=f"{ORDERS}\n1,A,1,2027-02-01,",
            operations=DATED + "".join(f"\nA,10,M,0,1,{each}" for each in rows),
        )


def test_a_gap_gets_a_warning():
    made = plan(orders=f"{ORDERS}\n1,A,1,2027-02-01,", operations=CHANGE.replace("02-10", "02-11"))
    assert any("a gap" in each and "article A, operation 20" in each for each in made.plant.warnings)


def test_each_version_gets_a_whole_set_of_rows():
    rows = in_versions(plan(orders=f"{ORDERS}\n1,A,1,2027-02-01,", operations=CHANGE).plant.operations)
    assert rows["resource_number"].tolist() == ["SAW", "SAW", "OLD", "NEW"]
    assert rows["valid_from"].dropna().tolist() == [at(days=9)] * 2
    assert rows["valid_to"].dropna().tolist() == [at(days=8)] * 2


SLOWER = f"{DATED},scrap_rate\nA,10,OLD,0,1,,2027-02-09,0.5\nA,10,NEW,5000,1,2027-02-10,,"


def test_a_planned_order_has_the_scrap_and_the_lead_time_of_its_own_route():
    rows = "".join(f"\nA,10,2027-02-{day}" for day in ("05", "13", "14"))
    made = plan(settings=starting(1), master_plan=PLAN + rows, operations=SLOWER)
    # The second would have to start on the 9th with the new route, and on the 12th with the old.
    lots = made.planned_orders[["quantity", "start_date"]].to_numpy().tolist()
    assert lots == [[20, at(days=3)], [20, at(days=8)], [10, at(days=9)]]
    assert list(routes(made).values()) == [["OLD"], ["OLD"], ["NEW"]]


def test_no_order_is_moved_across_a_change():
    made = plan(
        settings=starting(1),
        master_plan=f"{PLAN}\nA,10,2027-02-20",
        operations=SLOWER,
        order_changes="article_number,days_earlier\nA,10",
    )
    assert made.planned_orders["start_date"].item() == at(days=9)


def test_a_promise_is_made_on_the_route_of_the_plans_start():
    made = plan(settings=starting(9), orders=f"{ORDERS}\n1,A,2,2027-02-20,", operations=SLOWER)
    assert set(find_dates(made, "A", 1500).options["date"]) == {at(3000, days=8)}
