"""The search weighs sales lines by their own priority and value, and names them."""

from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from planproof.use_cases.improving import write_improvement
from planproof_client.experiments.search.wishes import LEVERS
from tests.in_memory import searched
from tests.plants import LATHE_SHOP, OPERATIONS

SALES = "sales_order,line,customer,article_number,quantity,due_date,priority,value"
# 24 items a day, from Monday 1 February. At cost, B is worth far more.
PLANT = {
    "settings": "name,value\nplan_start,2027-02-01\ncurrency,EUR",
    "operations": f"{OPERATIONS}\nA,10,M,0,60\nB,10,M,0,60\nC,10,M,0,60",
    "articles": "article_number,lead_time_days,standard_cost\nA,9,1\nB,9,100\nC,9,1",
}
ONLY_PRIORITY = [each for each in LEVERS if each != "priority"]


def search(sold, **wishes):
    return searched(PLANT | {"sales_orders": f"{SALES}\n{sold}"}, without=ONLY_PRIORITY, runs=20, **wishes)


def test_a_lines_own_value_wins_over_its_cost_and_over_another_lines_priority():
    sold = "SO-1,10,Firm A,A,20,2027-02-01,0,9000\nSO-2,10,Firm B,B,20,2027-02-01,7,500"
    found = search(sold, objective="weighted", weigh_by="value")
    assert "their weight by value from 9,000 EUR to 500 EUR" in found.sentences[0]
    assert "It gives up 1 date that was on time: SO-2/10 for Firm B." in found.sentences


@pytest.mark.parametrize(("priority", "left"), [(0.5, 1.5), (3, 2)])
def test_an_urgent_line_is_given_up_only_for_lines_that_weigh_more_together(priority, left):
    sold = f"1,,,A,20,2027-02-01,{priority},\n2,,,B,10,2027-02-01,0,\n3,,,C,10,2027-02-01,0,"
    found = search(sold, objective="weighted")
    assert (found.objective, found.front["objective"].min()) == ("Missed dates, weighted by priority", left)


def test_a_line_that_nothing_can_save_is_named():
    sentence = "No sequence can save delivery SO-1/10 (A for Firm A): A comes only on 2 Feb 2027."
    assert sentence in search("SO-1,10,Firm A,A,30,2027-02-01,0,").sentences


def test_costs_come_with_the_currency():
    found = searched(LATHE_SHOP | {"settings": "name,value\ncurrency,$"}, runs=12)
    cost = round(found.measures["cost"].sum())
    assert cost > 0
    assert found.sentences[0].endswith(f"at a cost of ${cost:,}.")
    write_improvement(found, Path("out"))
    header, first, *_ = CalamineWorkbook.from_path("out/improve.xlsx").get_sheet_by_name("steps").to_python()
    assert (header[2:4], first[3]) == (["cost", "currency"], "$")
    assert f"for ${cost:,}." in Path("out/best.toml").read_text()
