"""Figures that a planner sees side by side cannot contradict each other."""

import re

import pytest

from planproof_client.analysis.totals import in_words
from planproof_client.plant.clock import MINUTE
from tests.client.shop.random_plants import ALL, random_plant
from tests.plants import DAY_SHIFT, OPERATIONS, at, order, orders_of, run
from tests.seeds import seeds

_WAIT = re.compile(r"(?:waited|blocked for) ([\d.,]+ \w+)(?: at| for tool|, as) ([\w-]+)")


def minutes_of(words):
    number, unit = words.split()
    return float(number.replace(",", "")) * {"min": 1, "hour": 60, "day": 1440}[unit.removesuffix("s")]


def resource(result, number):
    return result.resources.set_index("resource_number").loc[number]


def test_the_longest_wait_counts_the_nights_as_the_reason_does():
    # The first takes two shifts, so the second waits from Monday 08:00 until Wednesday 08:00.
    result = run(
        orders=orders_of(("X", 16), ("X", 1, 1, 600)),
        operations=f"{OPERATIONS}\nX,10,M,0,60",
        resources="resource_number,calendar\nM,DAY",
        shifts=DAY_SHIFT,
        settings="name,value\ndispatch_rule,fifo",
    )
    assert order(result, "2")["reason"] == "waited 2 days at M"
    shown = ["longest_queue_minutes", "longest_wait_minutes", "mean_wait_minutes"]
    assert resource(result, "M")[shown].tolist() == [16 * 60, 48 * 60, 24 * 60]


def test_the_longest_wait_adds_up_an_orders_visits_and_the_reason_says_so():
    # Order 2 waits from 00:10 to 01:00. It is back at 01:20, and order 3 has M from 01:15 to 02:15.
    result = run(
        orders=orders_of(("BIG", 1), ("TWICE", 1, 10, 60), ("BIG", 1, 75)),
        operations=f"{OPERATIONS}\nBIG,10,M,0,60\nTWICE,10,M,0,10\nTWICE,20,N,0,10\nTWICE,30,M,0,10",
    )
    assert order(result, "2")["reason"] == "waited 1.8 hours at M, over 2 visits"
    shown = ["longest_queue_minutes", "longest_wait_minutes", "mean_wait_minutes"]
    assert resource(result, "M")[shown].tolist() == [55, 105, 105 / 4]


def test_a_wait_that_is_shorter_than_the_lateness_comes_with_the_others():
    # Order 3 waits 3 hours at M, and from 04:00 to 06:00 at N.
    result = run(
        orders=orders_of(("A", 3), ("B", 6), ("BOTH", 1, 1, 130)),
        operations=f"{OPERATIONS}\nA,10,M,0,60\nB,10,N,0,60\nBOTH,10,M,0,60\nBOTH,20,N,0,60",
        settings="name,value\ndispatch_rule,fifo",
    )
    told = order(result, "3")[["lateness_minutes", "reason"]].tolist()
    assert told == [290, "waited 3 hours at M, and waited 2 hours elsewhere"]


def test_a_delivery_has_waited_for_as_long_as_it_is_late():
    result = run(
        settings="name,value\nplan_start,2027-02-01",
        master_plan="article_number,quantity,due_date\nX,60,2027-02-01",
        operations=f"{OPERATIONS}\nX,10,M,0,60",
    )
    (delivery,) = result.deliveries.to_dict("records")
    assert delivery["lateness_minutes"] == 36 * 60
    assert delivery["reason"].startswith("waited 1.5 days for X")


@pytest.mark.parametrize(("days", "peak"), [(10, 18 / 24), (70, 18 / 168)], ids=["by day", "by week"])
def test_the_peak_load_is_that_of_the_busiest_period(days, peak):
    result = run(
        orders=orders_of(("X", 9), ("X", 9, 0, 600), ("X", 1, days * 1440)),
        operations=f"{OPERATIONS}\nX,10,M,0,60",
    )
    shown = resource(result, "M")[["utilization", "peak_utilization"]].tolist()
    assert shown == pytest.approx([19 / (24 * days + 1), peak], abs=1e-6)


def test_three_that_are_busiest_together_share_that_time():
    # A works from hour 0 to 10, B from 1 to 18, and C from 9 to 19.
    result = run(
        orders=orders_of(("A", 10), ("B", 17, 60), ("C", 10, 540)),
        operations=f"{OPERATIONS}\nA,10,A,0,60\nB,10,B,0,60\nC,10,C,0,60",
    )
    hours = [1 + 8 / 2 + 1 / 3, 8 / 2 + 1 / 3 + 8 / 2, 1 / 3 + 8 / 2 + 1]
    assert result.bottlenecks["share"].tolist() == pytest.approx([each / 19 for each in hours], abs=1e-4)


@pytest.mark.parametrize("seed", seeds(12))
def test_the_figures_of_any_plant_agree(seed):
    plant = random_plant(seed, ALL)
    if seed % 3 == 0:
        plant["master_plan"] = [{"article_number": "A0", "quantity": 40, "due_date": at(days=2)}]
    if seed % 4 == 0:
        plant["settings"] = [*plant.get("settings", []), {"name": "warm_up_days", "value": 1}]
    result = run(**plant)
    rows = result.resources.set_index("resource_number")

    for reason in [*result.orders["reason"].dropna(), *result.deliveries["reason"].dropna()]:
        for length, place in _WAIT.findall(reason):
            longest = in_words(rows.loc[place, "longest_wait_minutes"] * MINUTE)
            assert minutes_of(length) <= minutes_of(longest), reason
    assert (rows["mean_wait_minutes"] <= rows["longest_wait_minutes"]).all()
    assert not (rows["peak_utilization"] < rows["utilization"]).any()
    assert rows["peak_utilization"].isna().equals(rows["utilization"].isna())
    assert rows["main_hold_up"].notna().equals(rows["delay_minutes"] > 0)
    assert rows["missed"].sum() <= result.summary["missed"] - result.summary["overdue"]
    assert rows["delay_minutes"].sum() <= result.summary["total_lateness_minutes"] + 0.01

    periods = result.bottlenecks
    assert (periods.groupby("period_start")["share"].sum() <= 1 + 1e-9).all()
    most = periods["sole_share"] + periods["shifting_share"] / 2
    assert periods["share"].between(periods["sole_share"] - 3e-4, most + 3e-4).all()
