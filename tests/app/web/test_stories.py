"""What the run of a move or a promise says first."""

from datetime import date

import pytest

from planproof.web.stories import story_of
from planproof.web.subjects import Moved, Promised, subject_of
from planproof_client.analysis.comparison import Outcome, compare_runs
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.moving import move_line, move_order
from planproof_client.scenarios import BASELINE, Change, Scenario
from tests.plants import LATHE_SHOP, at, tables

# The lathe needs two days for a sale, but the break-down allows one.
SOLD = LATHE_SHOP | {
    "orders": "",
    "articles": "article_number,lead_time_days\nSHAFT,1",
    "sales_orders": "sales_order,line,article_number,quantity,due_date\n"
    "S,10,SHAFT,5,2027-02-04\nS,10,SHAFT,1,2027-02-18",
    "settings": "name,value\nplan_start,2027-02-01",
}


def told(plant, subject, changes_of):
    baseline = Baseline(tables(**plant), 0)
    scenario = Scenario.of("x", changes_of(baseline), [subject.as_comment()])
    before, after = (
        Outcome(run.figures | {"scenario_changes": each.text}, run.tables)
        for each in (BASELINE, scenario)
        for run in [baseline.run(each)]
    )
    story = story_of(before, after, compare_runs(before, after))
    return " ".join([story.headline, *story.details]), story.payers["number"].tolist()


def of_order(plant, key, rank, day=None):
    subject = Moved(kind="order", key=key, day=day)
    return told(plant, subject, lambda baseline: move_order(baseline.plan(BASELINE), key, rank, day))


def test_an_open_order_gains_what_others_pay():
    words, payers = of_order(LATHE_SHOP, "6", "first")
    assert words.startswith("Order 6 finishes 2.2 days earlier, on 1 Feb 2027 at 12:00. It was 16 hours late")
    assert "1 other date is newly late, and 1 late date slips further." in words
    assert payers == ["4", "5"]


def test_an_order_that_is_held_back_is_not_among_those_who_pay():
    words, payers = of_order(LATHE_SHOP, "1", "same", date(2027, 2, 4))
    assert "It was on time, and is now 1.5 days late." in words
    assert "No other date suffers. Others gain: 1 late date is now on time" in words
    assert payers == []


def test_a_planned_order_tells_of_its_delivery():
    words, _ = of_order(SOLD, "SHAFT@2027-02-04", "same", date(2027, 2, 1))
    assert "It is released on 1 Feb 2027, instead of 3 Feb 2027." in words
    assert "Its delivery S/10 now leaves on its due day, 4 Feb 2027, instead of 5 Feb 2027." in words


def test_a_part_of_a_line_is_followed_to_its_new_day():
    key, day = "S/10@2027-02-18", date(2027, 2, 16)
    subject = Moved(kind="delivery", key=key, day=day)
    words, _ = told(SOLD, subject, lambda baseline: move_line(baseline, BASELINE, key, "same", day, 0))
    assert words.startswith("S/10 now leaves on its due day, 16 Feb 2027, instead of 18 Feb 2027.")


def test_a_promise_that_the_scenario_misses_is_warned_of():
    day = date(2027, 2, 9)
    subject = Promised(sales_order="N", line=None, orders=[], day=day, tried=at(days=8), harm=(0, 0))
    sale = {"sales_order": "N", "article": "SHAFT", "quantity": 6, "due_date": day}
    words, _ = told(SOLD, subject, lambda _: [Change("add_sales_order", sale)])
    assert words.startswith("Do not promise 9 Feb 2027: in this scenario N is ready on 10 Feb 2027 at 16:00.")
    assert "The trial had it ready on 9 Feb 2027" in words


@pytest.mark.parametrize("text", [None, "name = 'x'", "# For the page: {", '# For the page: {"kind": "x"}'])
def test_a_comment_that_was_edited_is_no_subject(text):
    assert subject_of(text) is None
