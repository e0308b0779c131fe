"""What day it is."""

import os
import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

import pytest

import planproof
from tests.commands import command
from tests.erp_lists import MILLING, ODOO, counts, folder, summary_of
from tests.etl.exports import Read
from tests.in_memory import simulated
from tests.plants import OPERATIONS, ORDERS, at, order, run

SETTING = "name,value\nplan_start,2024-06-11"
TODAY = f"{date.today()}T00:00:00"


def stamped(header, *stamps):
    rows = MILLING.splitlines()
    return "\n".join(f"{row},{cell}" for row, cell in zip(rows, (header, *stamps), strict=True))


def date_of(source, **options):
    read = Read(source, **options)
    assert not read.errors
    return next(iter(read.export.facts.query("fact == 'date'")["value"]), None)


@pytest.mark.parametrize(
    ("name", "more", "given", "day", "source"),
    [
        ("list 2024-06-12", {"settings": SETTING}, date(2024, 6, 10), "2024-06-10T00:00", "option"),
        ("list 2024-06-12", {"settings": SETTING}, None, "2024-06-11T00:00", "setting"),
        ("list 2024-06-12", {}, None, "2024-06-12T00:00", "export"),
        ("list", {}, None, "2024-06-07T00:00", "export"),
        ("list", {"list": MILLING}, None, "2024-03-04T08:00", "earliest"),
    ],
)
def test_each_source_of_the_start_beats_those_after_it(name, more, given, day, source):
    files = {name: stamped("Last Updated on", "2024-06-07 17:30:00", "2024-05-02 09:00:00")} | more
    summary = summary_of(files, plan_start=given)
    assert (summary["plan_start"], summary["plan_start_source"]) == (f"{day}:00", source)
    assert ("start_in_past" in summary["assumptions"]) == (source == "earliest")
    assert ("start_behind_export" in summary["assumptions"]) == (source == "setting")


@pytest.mark.parametrize(
    ("name", "day"),
    [
        *(
            (name, "2024-06-13")
            for name in ("a_2024-06-13", "EXPORT_20240613083015", "a 13.06.2024", "a 13.06.24")
        ),
        *((name, "2024-06-13") for name in ("a 06-13-2024", "a_13062024", "13 Jun 2024", "a June 13, 2024")),
        ("a 2024-01-01 to 2024_06_13", "2024-06-13"),
        *(
            (name, "2024-06-13")
            for name in ("a_13.06.2024 09.30.15", "a 13-06-2024 06-05", "a_13.06.2024_06_00")
        ),
        *((name, None) for name in ("orders v1.2.10", "a 2024-01-01 to 2099-03-31")),
        ("a 03.06.2024", "2024-06-03"),
        *(
            (name, None)
            for name in ("a 03-06-2024", "a 2199-01-01", "plant 4700120240613", "a 2024-13-40", "week 2024")
        ),
    ],
)
def test_a_date_in_the_name_of_the_orders(name, day):
    assert date_of(folder(**{name: MILLING})) == day


def test_an_option_settles_a_name_that_reads_two_ways():
    export = folder(**{"a 03-06-2024": MILLING})
    assert "--date-order" in Read(export).warnings
    assert date_of(export, date_order="mdy") == "2024-03-06"


def test_a_zips_name_counts_but_no_folder_file_time_or_calendar_does():
    export = folder(
        "pilot 2024-01-15", list=MILLING, **{"shifts 2024-02-01": "calendar,days,start,end\nD,Mon,8:00,9:00"}
    )
    os.utime(export / "list.csv", (1.7e9, 1.7e9))
    assert date_of(export) is None
    with zipfile.ZipFile("night 2024-06-12.zip", "w") as archive:
        archive.write(export / "list.csv", "list.csv")
    assert date_of("night 2024-06-12.zip") == "2024-06-12"


def test_a_stamp_may_be_a_finished_orders_but_not_in_the_future_or_unreadable():
    rows = (
        stamped("write_date", "2199-01-01", "soon") + "\nC,[P] Pin,1,2024-01-02,,Done,Mill,5,09.06.2024 23:10"
    )
    assert date_of(folder(list=rows)) == "2024-06-09"


def test_a_replay_keeps_its_dates():
    Path("ours.toml").write_text(
        'replay = true\n[orders.columns]\norder_number = "Reference"\narticle_number = "Product"\n'
        'quantity = "Quantity To Produce"\nstart_date = "Start"'
    )
    assert (
        summary_of({"list 2024-06-12": MILLING}, profile="ours.toml")["plan_start"] == "2024-03-04T08:00:00"
    )


def test_the_exports_date_stays_with_its_orders(url):
    planproof.load(folder("first", **{"list 2024-06-12": MILLING}), db=url)
    planproof.load(folder("calendar", shifts="calendar,days,start,end\nD,Mon,8:00,9:00"), db=url)
    assert planproof.run(db=url).summary["plan_start"] == "2024-06-12T00:00:00"
    assert planproof.run(folder("second", list=MILLING), db=url).summary["plan_start_source"] == "earliest"


def test_overdue_orders_are_told_apart_and_blamed_on_no_resource():
    said = command("run", folder(**{"list 2024-06-12": MILLING})).stderr
    assert "Of 2 orders, 2 will be late.\n1 of them was overdue" in said
    assert "The other late one is order B, 3 hours late: waited 10 hours at Mill." in said
    assert "The plan starts on 12 Jun 2024: the date in the name of list 2024-06-12.csv." in said
    result = planproof.run()
    assert result.summary["overdue"] == 1
    assert result.orders["root_cause"].fillna("").tolist() == ["", "Mill"]
    assert result.resources[["missed", "delay_minutes"]].to_numpy().tolist() == [[1, 180]]


def test_what_was_due_yesterday_is_overdue_even_with_no_work_left():
    result = run(
        orders=f"{ORDERS}\n1,X,1,2027-01-04,2027-01-31", settings="name,value\nplan_start,2027-02-01"
    )
    assert (order(result, "1")["status"], result.summary["overdue"], result.summary["missed"]) == (
        "late",
        1,
        1,
    )


def test_a_repeat_starts_as_its_run_did():
    first = planproof.run(folder(list=MILLING), plan_start="2024-06-12 06:00")
    again = planproof.run(repeat=1)
    assert again.orders.equals(first.orders)
    assert again.summary["plan_start_evidence"] == first.summary["plan_start_evidence"]
    with pytest.raises(planproof.InputError, match="a repeat takes its plant, start"):
        planproof.run(repeat=1, plan_start="today")


def test_every_answer_takes_the_start():
    plant = {"orders": f"{ORDERS}\n1,X,1,2024-03-04,2024-03-05", "operations": f"{OPERATIONS}\nX,10,M,0,60"}
    planproof.load(folder(**plant, master_plan="article_number,quantity,due_date\nX,3,2024-03-20"))
    day = datetime(2024, 6, 12)
    assert planproof.plan(plan_start=day).planned_orders["start_date"].tolist() == [day]
    assert planproof.promise("X", 2, plan_start=day).options["date"].min() == day + timedelta(hours=2)
    assert "2 dates were overdue" in planproof.improve(plan_start=day).sentences[-1]
    assert "the day of the run" in command("promise", "X", 2, "--plan-start", "today").stderr
    assert "'soon' is not a date" in command("run", "--plan-start", "soon", status=2).stderr


def test_no_measure_begins_before_the_plan():
    """From a Wednesday, ten hours of work are due that night, on a machine that works eight."""
    export = folder(
        orders=f"{ORDERS}\n1,X,10,2024-06-03,2024-06-12",
        operations=f"{OPERATIONS}\nX,10,M,0,60",
        resources="resource_number,calendar\nM,days",
        shifts="calendar,days,start,end\ndays,Mon-Fri,08:00,16:00",
    )
    planproof.load(export)
    found = planproof.improve(plan_start="2024-06-12", out="out")
    assert "18:00, 12 Jun" in found.measures["measure"].item()
    assert "from = 2024-06-12" in Path("out/best.toml").read_text()
    assert '<div id="assumptions">' in Path("out/improve.html").read_text("utf-8")


def test_the_setting_may_be_today():
    assert summary_of({"list": MILLING, "settings": "name,value\nplan_start,Today"})["plan_start"] == TODAY


def test_a_run_that_starts_yesterday_is_not_in_the_past():
    days = [date.today() - timedelta(back) for back in (1, 9, 5, -3)]
    rows = [f"{number},[P] Pin,1,{day},2199-01-01,Confirmed,Mill,5" for number, day in enumerate(days)]
    assert "start_in_past" not in summary_of({"list": "\n".join([ODOO, rows[0]])})["assumptions"]
    assert counts(summary_of({"list": "\n".join([ODOO, *rows[1:]])}))["start_in_past"] == 2


def test_a_night_takes_its_own_day_and_says_when_a_set_start_is_behind():
    folder(list=MILLING)
    Path("night.toml").write_text('source = "export"\n[gate]\nmax_late = 0')
    night = planproof.nightly("night.toml")
    assert (night.result.summary["plan_start"], len(night.failures)) == (TODAY, 1)

    Path("night.toml").write_text('source = "export"\nplan_start = 2024-03-04\n[gate]\nmax_late = 0')
    said = command("nightly", "night.toml").stderr
    suite = ElementTree.parse("out/junit.xml").find("testsuite")
    for text in (said, suite.find("system-out").text):
        assert "has fallen behind its export" in text
        assert "Take plan_start out of the nightly file" in text
    assert "provisionally passed" in suite.find("testcase[@name='gate max_late']")[0].text
    # The start is no part of the plant, or an export that is only copied anew would never be found stale.
    assert planproof.runs()["input_digest"].nunique() == 1


def test_with_no_start_the_plan_begins_with_a_proposal_that_is_earlier_than_any_order():
    result = run(
        orders=f"{ORDERS}\n1,X,1,2027-03-01,",
        operations=f"{OPERATIONS}\nX,10,M,0,60\nY,10,M,0,60",
        articles="article_number,lead_time_days\nX,\nY,2",
        master_plan="article_number,quantity,due_date\nY,1,2027-02-03",
    )
    assert (result.summary["plan_start"], result.summary["missed"]) == (at().isoformat(), 0)


def test_a_later_stamp_beats_the_name_of_another_file_and_puts_that_of_the_orders_in_doubt():
    rows = stamped("Last Updated on", "2024-06-07", "2024-05-02")
    assert (
        date_of(folder("one", list=rows, **{"stock 2021-05-03": "article_number,quantity\nP,1"}))
        == "2024-06-07"
    )
    summary = summary_of({"list 2024-05-20": rows})
    assert summary["plan_start"] == "2024-05-20T00:00:00"
    assert summary["assumptions"]["doubtful_date"]["text"].endswith("under Last Updated on is of 7 Jun 2024.")


def test_a_date_long_before_every_order_or_before_tonight_is_in_doubt():
    assert (
        "none of its orders starts before 4 Mar 2024"
        in summary_of({"list 2021-05-03": MILLING})["assumptions"]["doubtful_date"]["text"]
    )
    assert (
        "doubtful_date"
        not in simulated(folder("june", **{"list 2024-06-12": MILLING})).summary["assumptions"]
    )
    Path("night.toml").write_text('source = "june"')
    assert (
        "but it came on"
        in planproof.nightly("night.toml").result.summary["assumptions"]["doubtful_date"]["text"]
    )
