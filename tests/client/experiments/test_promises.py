"""Promises among sales orders, the scenarios that keep them, and the moves of single orders."""

import random
from datetime import date

import pandas as pd
import pytest

from planproof_client.analysis.comparison import Outcome, compare_runs
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.keeping import Offer, keep
from planproof_client.experiments.moving import move_line, move_order
from planproof_client.experiments.payers import harm_of, who_pays
from planproof_client.experiments.promise import find_dates, try_ways
from planproof_client.scenarios import BASELINE, Scenario
from planproof_schema.errors import InputError
from tests.plants import DAY_SHIFT, LATHE_SHOP, OPERATIONS, ORDERS, at, plan, tables

SALES = "sales_order,line,customer,article_number,quantity,due_date,priority"
START = "name,value\nplan_start,2027-02-01"
# Each item takes half a day shift.
SHOP = {
    "operations": OPERATIONS + "".join(f"\n{name},10,LATHE,0,240" for name in "ABC"),
    "articles": "article_number,lead_time_days\nA,1\nB,1\nC,1",
    "resources": LATHE_SHOP["resources"],
    "shifts": DAY_SHIFT,
    "settings": START,
}
TWO_SALES = SHOP | {"sales_orders": f"{SALES}\nS1,10,Firm A,A,2,2027-02-01,1\nS2,10,Firm B,B,2,2027-02-02,9"}
EITHER_SCALE = pytest.mark.parametrize("most_urgent", ["highest", "lowest"])


def baseline_of(plant):
    return Baseline(tables(**plant), 0)


def outcome(analysis):
    return Outcome(analysis.figures, analysis.tables)


def kept(baseline, article, quantity, way, day=None, start=BASELINE, **names):
    """The trial's option, the scenario's date and harm, and what was kept."""
    found, supplies = try_ways(baseline.plan(start), article, quantity, lambda done: None)
    option, before = found.options.set_index("way").loc[way], outcome(baseline.run(start))
    harm = option["made_late"], option["made_later"]
    offer = Offer(article, quantity, way, day or option["date"].date(), supplies[way], harm, **names)
    result = keep(baseline, start, before, offer, lambda done: None)
    after = result.analysis.tables
    payers = who_pays(compare_runs(before, outcome(result.analysis)))
    return option, result.sale.rows(after)["done"].iloc[-1], harm_of(payers), result


def after(baseline, changes, table, column):
    return baseline.run(Scenario.of("x", changes)).tables[table].set_index("stable_key")[column].to_dict()


@EITHER_SCALE
def test_a_rush_passes_every_sale_and_names_the_customers_who_pay(most_urgent):
    plant = TWO_SALES | {"settings": f"{START}\nmost_urgent,{most_urgent}"}
    found = find_dates(plan(**plant), "C", 2)
    assert found.options["date"].tolist() == [at(hours=16), at(days=2, hours=16), at(days=2, hours=16)]
    assert set(found.made_late.query("way == 'rush'")["customer"]) <= {"Firm A", "Firm B"}
    assert found.made_late.query("way == 'rush'")["sales_order"].str.startswith("S").all()
    for way in ("rush", "last"):
        option, done, harm, _ = kept(baseline_of(plant), "C", 2, way)
        assert (done, harm) == (option["date"], (option["made_late"], option["made_later"]))


def test_a_kept_promise_does_not_live_on_what_open_orders_make():
    _, done, harm, result = kept(baseline_of(LATHE_SHOP), "SHAFT", 2, "rush", customer="Firm A")
    assert (done, harm) == (at(hours=16), (2, 2))
    own = result.analysis.tables["orders"].query("customer == 'Firm A'")
    assert own[["order_number", "quantity"]].to_numpy().tolist() == [["NEW-1-1", 2]]

    with_sales = TWO_SALES | {"orders": f"{ORDERS}\n1,C,2,2027-02-01,"}
    _, done, _, result = kept(baseline_of(with_sales), "C", 2, "last")
    assert (done, len(result.analysis.tables["orders"])) == (at(days=3, hours=16), 4)


def test_a_lead_time_that_is_too_short_does_not_break_the_promise():
    # Eight items take four days, and the break-down would allow them one.
    option, done, _, _ = kept(baseline_of(TWO_SALES), "C", 8, "last")
    assert done == option["date"] == at(days=7, hours=16)


def test_a_promise_cannot_start_before_a_plan_that_has_no_fixed_start():
    plant = TWO_SALES | {"settings": "", "articles": "article_number,lead_time_days\nA,0\nB,0\nC,14"}
    _, done, _, result = kept(baseline_of(plant), "C", 2, "rush")
    assert (done, result.analysis.tables["orders"]["released"].min()) == (at(hours=16), at())


def test_promises_stack_and_a_known_sales_order_gets_a_further_line():
    baseline = baseline_of(TWO_SALES)
    first = kept(baseline, "C", 2, "last", sales_order="S1")[3]
    start = Scenario.of("first", first.changes)
    _, done, _, second = kept(baseline, "C", 2, "last", start=start, sales_order="S1")
    assert (first.sale.line, second.sale.line, done) == ("20", "30", at(days=3, hours=16))
    changes = move_line(baseline, start, "S1/20", "first", date(2027, 2, 1), 0)
    assert after(baseline, changes, "deliveries", "delivered")["S1/20"] == at(hours=16)


def test_a_purchase_for_a_promise_takes_working_days_if_the_plant_counts_so():
    plant = TWO_SALES | {
        "structures": "parent_article,component_article,quantity\nC,STEEL,1",
        "articles": f"{SHOP['articles']}\nSTEEL,6",
        "stock": "article_number,quantity\nSTEEL,0",
    }
    # Six days after Monday is Sunday. Six working days after it is the Tuesday of the next week.
    for setting, days in (("", 7), ("\nlead_time_calendar,DAY", 8)):
        option, done, _, _ = kept(baseline_of(plant | {"settings": START + setting}), "C", 1, "rush")
        assert done == option["date"] == at(days=days, hours=12)


@pytest.mark.parametrize("seed", range(4))
def test_a_rush_that_is_kept_holds_in_random_plants(seed):
    draw = random.Random(seed)
    sales = [
        f"S{turn},,,{draw.choice('AB')},{draw.randint(1, 3)},{at(days=draw.randrange(12))},{turn % 3}"
        for turn in range(5)
    ]
    plant = SHOP | {
        "sales_orders": "\n".join([SALES, *sales]),
        "master_plan": f"article_number,quantity,due_date\nA,{draw.randint(1, 6)},2027-02-12",
        "structures": "parent_article,component_article,quantity\nA,C,1\nB,C,1",
        "stock": f"article_number,quantity\nC,{draw.randint(0, 12)}",
        "settings": f"{START}\ndispatch_rule,{draw.choice(['fifo', 'edd', 'spt'])}",
    }
    option, done, _, _ = kept(baseline_of(plant), draw.choice("AB"), draw.randint(1, 4), "rush")
    assert done.date() <= option["date"].date()


@EITHER_SCALE
def test_an_expedited_line_passes_the_most_urgent(most_urgent):
    rows = [f"S{turn},10,,{name},2,2027-02-02,{turn}" for turn, name in enumerate("ABC")]
    settings = f"{START}\nmost_urgent,{most_urgent}"
    baseline = baseline_of(SHOP | {"sales_orders": "\n".join([SALES, *rows]), "settings": settings})
    changes = move_line(baseline, BASELINE, "S0/10", "first", None, 0)
    assert after(baseline, changes, "orders", "finished")["A@2027-02-02"] == at(hours=16)


def test_one_part_of_a_line_is_moved_and_its_orders_start_earlier():
    baseline = baseline_of(
        SHOP | {"sales_orders": f"{SALES}\nS,10,,A,2,2027-02-03,0\nS,10,,A,2,2027-02-10,0"}
    )
    changes = move_line(baseline, BASELINE, "S/10@2027-02-10", "same", date(2027, 2, 12), 2)
    assert after(baseline, changes, "orders", "released") == {
        "A@2027-02-03": at(days=1),
        "A@2027-02-12": at(days=8),
    }


def test_open_and_planned_orders_move_to_the_day():
    plant = SHOP | {
        "orders": f"{ORDERS},running,current_operation\n1,B,2,2027-02-03,,,\n2,C,1,2027-02-01,,yes,10",
        "sales_orders": f"{SALES}\nS,10,,A,2,2027-02-10,0",
    }
    baseline = baseline_of(plant)
    present = baseline.plan(BASELINE)
    for key in ("1", "A@2027-02-10"):
        for day in (date(2027, 2, 2), date(2027, 2, 11)):
            assert after(baseline, move_order(present, key, "same", day), "orders", "released")[
                key
            ] == pd.Timestamp(day)
    for key, day, words in (("2", 5, "has begun"), ("3", 5, "no longer in the plan")):
        with pytest.raises(InputError, match=words):
            move_order(present, key, "same", date(2027, 2, day))
    with pytest.raises(InputError, match="before the plan's start"):
        move_order(present, "1", "same", date(2027, 1, 31))


def test_an_order_goes_first_or_last_whatever_the_others_priorities():
    orders = f"{ORDERS},priority\n1,A,2,2027-02-01,,-4\n2,B,2,2027-02-01,,7\n3,C,2,2027-02-01,,0"
    baseline = baseline_of(SHOP | {"orders": orders})
    for key, rank, day in (("1", "first", 0), ("2", "last", 2)):
        changes = move_order(baseline.plan(BASELINE), key, rank, None)
        assert after(baseline, changes, "orders", "finished")[key] == at(days=day, hours=16)
