from datetime import datetime

import pytest

from tests.plants import DAY_SHIFT, OPERATIONS, ORDERS, at, causes, order, run

EXCEPTIONS = "start,end,working,calendar,resource_number"


def work(hours, start="2027-02-01", shifts=DAY_SHIFT, kind="machine", **more):
    return run(
        orders=f"{ORDERS}\n1,X,{hours},{start},",
        operations=f"{OPERATIONS}\nX,10,M,0,60",
        resources=f"resource_number,calendar,kind\nM,DAY,{kind}",
        shifts=shifts,
        **more,
    )


def finish(*arguments, **options):
    return order(work(*arguments, **options), "1")["finished"]


def test_work_pauses_overnight_and_resumes():
    assert causes(work(10), "1") == {"processing": 600, "off_shift": (8 + 16) * 60}


def test_work_that_ends_with_the_shift_ends_then():
    assert finish(40) == at(days=4, hours=16)


def test_a_night_shift_belongs_to_the_day_on_which_it_starts():
    # Friday's runs into Saturday. The next begins on Monday evening.
    shifts = "calendar,days,start,end\nDAY,Mon-Fri,22:00,06:00"
    assert finish(7, "2027-02-06", shifts) == at(days=7, hours=23)


def test_overlapping_shifts_count_once():
    assert finish(11, shifts=f"{DAY_SHIFT}\nDAY,Mon,12:00,18:00") == at(days=1, hours=9)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2027-02-01,2027-02-02,no,,", at(days=2, hours=9)),
        ("2027-02-01,2027-02-02 00:00,no,,", at(days=1, hours=9)),
        ("2027-02-01 05:00,2027-02-01 07:00,yes,DAY,", at(hours=6)),
        ("2027-02-01,2027-02-01,no,,\n2027-02-01 13:00,2027-02-01 15:00,yes,,M", at(hours=14)),
        ("2027-02-01,2027-02-01,no,,\n2027-02-01 13:00,2027-02-01 15:00,yes,,", at(days=1, hours=9)),
    ],
    ids=["bare end date", "midnight", "overtime", "narrower scope wins", "closed wins in a scope"],
)
def test_exceptions_change_the_hours(rows, expected):
    assert finish(1, calendar_exceptions=f"{EXCEPTIONS}\n{rows}") == expected


def test_the_plants_holidays_do_not_stop_a_supplier():
    assert finish(1, kind="supplier", calendar_exceptions=f"{EXCEPTIONS}\n2027-02-01,2027-02-05,no,,") == at(
        hours=9
    )


@pytest.mark.parametrize(
    ("saturday", "hours", "sunday"), [("2027-03-27", 7, (3, 28)), ("2027-10-30", 9, (10, 31))]
)
def test_a_night_across_a_clock_change_has_seven_or_nine_hours(saturday, hours, sunday):
    shifts = "calendar,days,start,end\nDAY,Sat,22:00,06:00"
    settings = "name,value\ntimezone,Europe/Berlin"
    assert finish(hours, saturday, shifts, settings=settings) == datetime(2027, *sunday, 6)


def test_years_of_work_end_on_the_right_day():
    assert finish(40 * 52 * 10 + 1) == at(days=7 * 52 * 10, hours=9)


def test_a_calendar_that_runs_out_is_named():
    result = work(9, calendar_exceptions=f"{EXCEPTIONS}\n2027-02-02,9999-12-31,no,,M")
    assert order(result, "1")["status"] == "unfinished"
    assert "calendar DAY has no more working time" in order(result, "1")["reason"]


NIGHTS = "calendar,days,start,end\nDAY,Mon-Fri,22:00,06:00"


@pytest.mark.parametrize(
    ("closed", "finished"),
    [
        ("2027-02-02,2027-02-02", at(days=2, hours=23)),  # Monday night whole, and none of Tuesday's.
        ("2027-02-02 00:00,2027-02-03 00:00", at(days=2, hours=23)),  # 2 hours before it, and 6 after.
        ("2027-02-02 02:00,2027-02-02", at(days=3, hours=3)),  # 4 hours before it, and none of Tuesday's.
    ],
)
def test_a_holiday_takes_the_shifts_that_start_on_it_and_a_stop_cuts_them(closed, finished):
    assert (
        finish(9, "2027-02-01 12:00", NIGHTS, calendar_exceptions=f"{EXCEPTIONS}\n{closed},no,,") == finished
    )


@pytest.mark.parametrize("end", ["2027-02-02", "2027-02-02 23:59:59"])
def test_the_night_before_a_holiday_is_worked_whole(end):
    holiday = f"{EXCEPTIONS}\n2027-02-02,{end},no,,"
    assert finish(8, "2027-02-01 12:00", NIGHTS, calendar_exceptions=holiday) == at(days=1, hours=6)


def test_a_working_day_with_no_hours_has_all_24_and_a_warning():
    result = work(20, "2027-02-06", calendar_exceptions=f"{EXCEPTIONS}\n2027-02-06,2027-02-06,yes,,")
    assert order(result, "1")["finished"] == at(days=5, hours=20)
    assert any("means all 24 hours: 2027-02-06" in each for each in result.summary["warnings"])
