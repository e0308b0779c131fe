"""A comparison follows each sales line, whatever has become of its number, date and quantity."""

import pytest

from planproof_client.analysis.comparison import Outcome, compare_runs
from tests.plants import OPERATIONS, ORDERS, with_scenario

SALES = "sales_order,line,customer,article_number,quantity,due_date"
# 24 items a day, from Monday 1 February.
PLANT = {
    "settings": "name,value\nplan_start,2027-02-01",
    "operations": f"{OPERATIONS}\nA,10,M,0,60\nB,10,N,0,60",
    "articles": "article_number,lead_time_days\nA,30\nB,30",
}


def outcome(sold="", scenario="", **more):
    result = with_scenario(scenario, **PLANT, sales_orders=sold and f"{SALES}\n{sold}", **more)
    return Outcome(result.summary | {"scenario_changes": scenario}, result.tables)


def changes(before, after):
    rows = compare_runs(before, after).changes
    return list(zip(rows["change"], rows["sales_order"].fillna(""), rows["quantity"], strict=True))


LATE = "SO-1,10,Firm A,A,30,2027-02-01"


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ("SO-1,10,Firm A,A,30,2027-02-02", [("recovered", "SO-1", 30)]),
        ("SO-1,10,Firm A,A,40,2027-02-01", [("later", "SO-1", 40)]),
        ("SO-2,10,Firm B,A,30,2027-02-01", [("new_and_late", "SO-2", 30), ("gone", "SO-1", 30)]),
        (f"SO-0,10,Firm B,B,1,2027-02-01\n{LATE}", []),
        (f"SO-1,10,Firm A,A,5,2027-02-09\n{LATE}", []),
    ],
)
def test_a_line_is_followed_by_its_name(now, expected):
    assert changes(outcome(LATE), outcome(now)) == expected


def test_the_second_date_of_a_line_is_not_taken_for_the_first_once_that_is_delivered():
    second = "SO-1,10,Firm A,A,60,2027-02-02"
    found = changes(outcome(f"SO-1,10,Firm A,A,5,2027-02-01\n{second}"), outcome(second))
    assert found == [("less_late", "SO-1", 60)]


def test_the_dates_of_a_line_that_a_scenario_moves_keep_their_turn():
    sold = f"{LATE}\nSO-1,10,Firm A,A,5,2027-02-02"
    assert changes(outcome(sold), outcome(sold, "[[move_sales]]\ndays = 1")) == [("recovered", "SO-1", 30)]


def test_a_run_of_an_older_format_is_matched_by_article_and_date():
    plan = "article_number,quantity,due_date\nA,30,2027-02-01\nB,30,2027-02-01"
    old = outcome(master_plan=plan)
    old = Outcome(old.summary, old.tables | {"deliveries": old.tables["deliveries"].assign(stable_key=None)})
    assert changes(old, outcome(master_plan=plan)) == []
    assert changes(old, outcome("SO-1,10,Firm A,A,40,2027-02-01", master_plan=plan)) == [
        ("later", "SO-1", 40)
    ]


def test_what_is_now_late_is_named_with_its_customer():
    def with_quantity(quantity):
        orders = f"{ORDERS},customer\n7,B,{quantity},2027-02-01,2027-02-01,Firm B"
        return outcome(f"SO-1,10,Firm A,A,{quantity + 1},2027-02-01", orders=orders)

    found = compare_runs(with_quantity(1), with_quantity(30))
    assert found.sentences[1] == "Now late for customers: SO-1/10 for Firm A, order 7 for Firm B."
    assert found.changes.iloc[0].to_dict().items() >= {"line": "10", "customer": "Firm A"}.items()
    assert list(found.changes)[-3:] == ["sales_order", "line", "customer"]
