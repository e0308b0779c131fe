import numpy as np
import pandas as pd
import pytest

from planproof import InputError
from planproof_client.planning.lead_times import arrivals
from planproof_client.plant.working_days import DAY_SECONDS
from tests.plants import DAY_SHIFT, OPERATIONS, ORDERS, at, causes, finishes, plan, run

PLAN = "article_number,quantity,due_date"
EXCEPTIONS = "start,end,working,resource_number"
SETTINGS = "name,value\nplan_start,2027-02-01\ndefault_calendar,DAY"
IN_WORKING_DAYS = {"settings": f"{SETTINGS}\nlead_time_calendar,DAY", "shifts": DAY_SHIFT}


def bought(due, days, **more):
    articles = f"article_number,lead_time_days\nB,{days}"
    return plan(**IN_WORKING_DAYS | more, master_plan=f"{PLAN}\nB,1,{due}", articles=articles)


def test_working_days_are_counted_as_numpy_counts_them():
    closed = np.arange("2027-12-20", "2028-01-08", dtype="datetime64[D]")
    exceptions = f"{EXCEPTIONS}\n{closed[0]},{closed[-1]},no,"
    days, draw = (
        bought("2027-03-01", 1, calendar_exceptions=exceptions).plant.lead_days,
        np.random.default_rng(0),
    )
    for day, count in zip(
        draw.integers(20_500, 21_500, 500).tolist(), draw.integers(1, 700, 500).tolist(), strict=True
    ):
        for move, offset, roll in ((days.after, count, "forward"), (days.before, -count, "backward")):
            expected = np.busday_offset(np.datetime64(day, "D"), offset, roll, holidays=closed)
            assert move(day * DAY_SECONDS, count * DAY_SECONDS) // DAY_SECONDS == expected.astype(int)


@pytest.mark.parametrize(
    ("due", "days", "start", "arrival", "behind"),
    [
        ("2027-02-15", 2, 11, 15, 0),
        ("2027-02-14", 2, 10, 12, 0),
        ("2027-02-14", 0, 14, 14, 0),
        ("2027-02-02", 7, 1, 10, 10),
    ],
)
def test_a_purchase_starts_and_arrives_by_working_days(due, days, start, arrival, behind):
    made = bought(due, days, receipts="article_number,quantity,date\nB,0,2027-02-01")
    row = made.planned_orders.iloc[0]
    assert (row["start_date"].day, row["days_behind"]) == (start, behind)
    assert made.plant.tables["receipts"]["date"].iloc[-1].day == arrival


def test_public_holidays_do_not_count():
    plant = bought("2027-04-01", 2, settings=f"{IN_WORKING_DAYS['settings']}\nholidays,DE").plant
    # From the Thursday before Easter.
    assert arrivals(plant, pd.Series(["B"]), np.datetime64("2027-03-25"))[0] == np.datetime64("2027-03-31")


def test_a_purchase_that_is_moved_keeps_its_working_days():
    made = bought("2027-02-17", 2, order_changes="article_number,days_earlier\nB,4")
    assert made.plant.tables["receipts"]["date"].tolist() == [at(days=14)]


def test_a_subcontractor_does_not_work_on_days_off():
    result = run(
        **IN_WORKING_DAYS,
        orders=f"{ORDERS}\n1,PLATED,1,2027-02-04 10:00,",
        structures="parent_article,component_article,quantity\nPLATED,RAW,1",
        articles="article_number,lead_time_days\nPLATED,2\nRAW,",
    )
    assert finishes(result) == {"1": (7 * 24 + 10) * 60}
    assert sum(causes(result, "1").values()) == 4 * 24 * 60


def test_an_unknown_calendar_is_refused():
    with pytest.raises(InputError, match=r"'DAYS' is not in table shifts.*DAY"):
        bought("2027-02-15", 2, settings=f"{SETTINGS}\nlead_time_calendar,DAYS")


def test_after_the_last_shift_all_days_count():
    made = bought(
        "2027-06-07", 2, shifts="calendar,days,start,end,valid_to\nDAY,Mon-Fri,08:00,16:00,2027-03-31"
    )
    assert made.planned_orders["start_date"].item() == pd.Timestamp("2027-06-05")
    assert any("after that lead times count all days" in each for each in made.plant.warnings)


@pytest.mark.parametrize(
    ("more", "start"),
    [
        ({}, 23),
        ({"calendar_exceptions": f"{EXCEPTIONS}\n2027-02-15,2027-02-26,no,"}, 10),
        ({"calendar_exceptions": f"{EXCEPTIONS}\n2027-02-24,2027-02-24,no,"}, 22),
        (
            {"calendar_exceptions": f"{EXCEPTIONS}\n2027-02-22,2027-02-26,no,N\n2027-02-15,2027-02-19,no,M"},
            10,
        ),
        ({"calendar_exceptions": f"{EXCEPTIONS}\n2027-02-15,2027-02-26,no,OTHER"}, 23),
        ({"calendar_exceptions": f"{EXCEPTIONS}\n2027-02-24 09:00,2027-02-24 10:00,no,"}, 23),
        ({"calendar_exceptions": f"{EXCEPTIONS}\n2027-02-01,2027-02-19,no,"}, 23),
        (
            {
                "calendar_exceptions": f"{EXCEPTIONS}\n2027-02-24,2027-02-24,no,",
                "extra_shifts": "resource_number,days,start,end\nM,Sat,08:00,22:00\nN,Wed,16:00,22:00",
            },
            22,
        ),
    ],
)
def test_an_estimate_makes_up_for_the_days_that_its_route_loses(more, start):
    """Three days without any: one of work, and the weekend."""
    made = plan(
        settings=SETTINGS,
        shifts=DAY_SHIFT,
        master_plan=f"{PLAN}\nA,10,2027-02-26",
        operations=f"{OPERATIONS}\nA,10,M,0,6\nA,20,N,0,6\nZ,10,OTHER,0,6",
        **more,
    )
    assert made.planned_orders["start_date"].item().day == start
