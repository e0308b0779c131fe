from dataclasses import replace

import pandas as pd
import pytest

from planproof.outputs.verdict import give_verdict
from planproof_schema.wording import money
from tests.in_memory import simulated
from tests.plants import OPERATIONS, ORDERS, write_export

SALES = "sales_order,line,customer,article_number,quantity,due_date,value"
# Each article has a machine of its own, which makes one in an hour. All is due when Monday ends.
SHOP = {
    "settings": "name,value\nplan_start,2027-02-01\ncurrency,EUR",
    "operations": "\n".join([OPERATIONS, *(f"{each},10,M{each},0,60" for each in "ABCD")]),
}
LATE_LINES = f"{SALES}\nS1,10,Alder,A,30,2027-02-01,1000\nS2,20,Birch,B,36,2027-02-01,250"


@pytest.fixture
def run(tmp_path):
    return lambda **tables: simulated(write_export(tmp_path / "export", **tables))


def said(result):
    return "\n".join(give_verdict(result).lines)


def test_it_names_a_sold_line_and_says_what_is_at_stake(run):
    text = said(run(**SHOP, sales_orders=f"{LATE_LINES}\nS3,10,Cedar,C,1,2027-02-01,99"))
    assert "Of 3 deliveries, 2 will be late." in text
    assert "The worst is S2/20 for Birch (36 × B), 12 hours late: waited 12 hours for B" in text
    assert "At stake: 2 sold lines for 2 customers, worth 1,250 EUR." in text
    assert "master plan" not in text


def test_it_tells_sold_lines_from_the_forecast(run):
    plan = "article_number,quantity,due_date\nD,48,2027-02-01"
    text = said(run(**SHOP, sales_orders=LATE_LINES, master_plan=plan))
    assert "The worst is a forecast of 48 × D, 1 day late" in text
    assert "Of the 3, 2 are sold lines, and 1 is the master plan's forecast." in text
    assert "The worst sold line is S2/20 for Birch (36 × B), 12 hours late" in text

    text = said(run(**SHOP, sales_orders=f"{SALES}\nS3,10,Cedar,C,1,2027-02-01,99", master_plan=plan))
    assert "Only the master plan's forecast is hit: the one sold line is on time." in text
    assert "At stake" not in text


def test_open_orders_have_customers_too_and_an_unknown_value_is_not_nothing(run):
    orders = f"{ORDERS},customer\n7,C,30,2027-02-01,2027-02-01,Alder"
    text = said(run(**SHOP, orders=orders))
    assert "It is order 7 for Alder, 6 hours late" in text
    assert "At stake: 1 open order for Alder." in text
    text = said(run(**SHOP, orders=orders, sales_orders=LATE_LINES))
    assert "At stake: 2 sold lines and 1 open order for 2 customers, worth at least 1,250 EUR." in text


def test_a_bottleneck_with_a_low_load_is_explained(run):
    # 18 hours of work on the first day, and one more after ten days.
    rows = ["1,A,9,2027-02-01,2027-02-01 10:00", "2,A,9,2027-02-01,2027-02-01 10:00", "3,A,1,2027-02-11,"]
    result = run(**SHOP, orders="\n".join([ORDERS, *rows]))
    lead = "Its load is only 8% over the whole run"
    assert f"{lead}, but work comes in waves: its peak load is 75%, and the late work" in said(result)
    older = result.resources.assign(peak_utilization=float("nan"), main_hold_up=pd.Series(dtype="str"))
    assert f"{lead}, quiet times included." in said(replace(result, resources=older))


def test_an_idle_oven_is_said_to_wait_for_its_batch(run):
    result = run(
        orders=f"{ORDERS}\n1,X,1,2027-02-01,2027-02-01 02:00\n2,X,1,2027-02-01 04:00,",
        operations=f"{OPERATIONS},setup_family,batch_size,batch_minimum,batch_wait\nX,10,OVEN,0,60,F,2,2,600",
    )
    assert "only 20% over the whole run: the late work waited mostly for its batch to fill." in said(result)


def test_delay_that_is_spread_evenly_has_no_main_bottleneck(run):
    orders = [f"{each}{turn},{each},1,2027-02-01,2027-02-01 01:00" for each in "ABCDE" for turn in (1, 2)]
    text = said(run(orders="\n".join([ORDERS, *orders]), operations=f"{SHOP['operations']}\nE,10,ME,0,60"))
    assert "main bottleneck" not in text
    assert (
        "spread over 5 of them. First comes MA: 1 missed date goes back to it, and 20% of the delay." in text
    )


@pytest.mark.parametrize(
    ("value", "currency", "words"),
    [
        (1200.5, "EUR", "1,201 EUR"),
        (12.5, "$", "$12.50"),
        (-3, "£", "-£3"),
        (99.999, None, "100"),
        (None, "$", "–"),
    ],
)
def test_money(value, currency, words):
    assert money(value, currency) == words
