"""The commands, on a plant whose only demand is sales orders."""

import os
from pathlib import Path

import pytest

import planproof
from planproof.examples.recognition import is_another_plant
from tests.plants import OPERATIONS, ORDERS, tables, write_export

SALES = "sales_order,line,customer,article_number,quantity,due_date"
# 24 items a day, from Monday 1 February.
PLANT = {
    "settings": "name,value\nplan_start,2027-02-01",
    "operations": f"{OPERATIONS}\nA,10,M,0,60\nB,10,N,0,60",
    "articles": "article_number,lead_time_days\nA,30\nB,30",
    "resources": "resource_number\nM\nN",
    "sales_orders": f"""
        {SALES}
        SO-1,10,Firm A,B,2,2027-02-01
        SO-1,20,Firm A,A,30,2027-02-01
        SO-2,,Firm B,B,3,2027-02-05
    """,
}


def exported(name="export", **changed):
    return write_export(Path(name), **{table: text for table, text in (PLANT | changed).items() if text})


def test_the_break_down_needs_no_master_plan():
    made = planproof.plan(exported())
    assert sorted(made.planned_orders["quantity"]) == [2, 3, 30]
    assert not any("nothing to break down" in each for each in made.warnings)


def test_explain_finds_a_line_by_each_of_its_names():
    planproof.run(exported())
    late = "Sales order SO-1, line 20 (D-000002), 30 × A for Firm A, is 6 hours late"
    for name in ("D-000002", "SO-1/20", "SO-1/A"):
        assert planproof.explain(name).sentence.startswith(late)
    whole = planproof.explain("SO-1")
    assert whole.sentence.startswith(late)
    assert whole.sentence.endswith("SO-1 has 1 more delivery, of which none is missed.")
    assert whole.lines[-1] == "Sales order SO-1, line 10 (D-000001), 2 × B for Firm A, is on time."
    assert planproof.explain("SO-2").sentence == "Sales order SO-2 (D-000003), 3 × B for Firm B, is on time."
    planned = planproof.explain("A@2027-02-01")
    assert "30 × A for Firm A (SO-1)" in planned.sentence
    assert planned.chain.equals(whole.chain)
    with pytest.raises(planproof.InputError, match="did you mean 'SO-1/20'"):
        planproof.explain("SO-1/200")


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("SO-1,10,Firm A,B,5,2027-02-01", "appears more than once with this date in sales order SO-1"),
        ("SO-1,10,Firm A,A,5,2027-02-09", "is for B too in sales order SO-1"),
    ],
)
def test_a_line_that_cannot_be_told_from_another_is_refused_with_its_place(row, fault):
    with pytest.raises(planproof.InputError) as refusal:
        planproof.load(exported(sales_orders=PLANT["sales_orders"] + row))
    (problem,) = refusal.value.problems
    assert (problem.file, problem.row, problem.column) == ("sales_orders.csv", 5, "line")
    assert fault in problem.message


def test_further_dates_and_rows_with_no_line_load_and_a_second_customer_is_a_warning():
    more = "SO-1,10,Firm A,B,5,2027-02-09\nSO-2,,Firm C,B,3,2027-02-05"
    warnings = planproof.load(exported(sales_orders=PLANT["sales_orders"] + more)).warnings
    assert any("1 sales order with more than one customer: SO-2" in each for each in warnings)
    assert planproof.query("SELECT COUNT(*) FROM sales_orders").iat[0, 0] == 5


def test_new_orders_over_older_sales_orders_say_that_those_still_count():
    planproof.load(exported(), db="plant.db")
    later = exported("later", sales_orders="", orders=f"{ORDERS}\n1,A,1,2027-02-01,2027-02-02")
    for replace, lines in ((False, 3), (True, 0)):
        warnings = planproof.load(later, replace=replace, db="plant.db").warnings
        assert any("3 sales order lines of an earlier load" in each for each in warnings) == bool(lines)
        assert planproof.query("SELECT COUNT(*) FROM sales_orders", db="plant.db").iat[0, 0] == lines


def test_a_night_takes_sales_orders_for_demand_and_watches_their_age_and_number():
    Path("nightly.toml").write_text('source = "export"')
    exported()
    assert planproof.nightly("nightly.toml").errors == []
    exported(orders=f"{ORDERS}\n1,A,1,2027-02-01,2027-02-02")
    os.utime("export/sales_orders.csv", (0, 0))
    with pytest.raises(planproof.InputError, match="is stale"):
        planproof.nightly("nightly.toml")
    exported(sales_orders=f"{SALES}\nSO-2,,Firm B,B,3,2027-02-05")
    with pytest.raises(planproof.InputError, match="sales_orders has 1 row, and had 3"):
        planproof.nightly("nightly.toml")


@pytest.mark.parametrize(("article", "is_another"), [("A", False), ("Z", True)])
def test_sales_of_other_articles_are_another_plant_than_the_example(article, is_another):
    stored = tables(articles=PLANT["articles"], product_mix="family,article_number,share\nF,A,1")
    loaded = tables(sales_orders=f"{SALES}\nSO-1,,,{article},1,2027-02-01")
    assert is_another_plant(loaded, stored) == is_another
