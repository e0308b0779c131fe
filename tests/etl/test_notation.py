import random
from datetime import datetime, time, timedelta

import pytest

from planproof_etl.notation import dates, durations, numbers
from tests.etl.exports import read
from tests.plants import OPERATIONS, ORDERS

SEMICOLONS = ORDERS.replace(",", ";")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *{
            "1 200,50": 1200.5,
            "1\u202f200": 1200,
            "1.200,5": 1200.5,
            "1,200.5": 1200.5,
            "1’200.5": 1200.5,
        }.items(),
        *{"1.200.000": 1.2e6, "12,34,567": 1234567, "0,125": 0.125, ",5": 0.5, "1234,567": 1234.567}.items(),
        *{"12-": -12, "(12)": -12, "−12": -12, "1,5E+03": 1500, "85 %": 0.85, "2,5%": 0.025}.items(),
        *{"$1,200.00": 1200, "12,50 €": 12.5, "EUR 7": 7, "-$3": -3, "40 pcs": 40, "40 STK": 40}.items(),
    ],
)
def test_a_number_that_shows_its_form_is_read_by_it(text, expected):
    assert numbers.read_number(text, "point") == numbers.read_number(text, "comma") == expected


@pytest.mark.parametrize(
    "text", ["1.2.3", "1,20,0", "12 34", "1.200,5.5", "5 TSD", "3k", "(4", "1-2", "inf", "٣", "--3"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        numbers.read_number(text, "point")


@pytest.mark.parametrize(
    ("value", "minutes"),
    [
        *{
            "1:30:00": 90,
            "26:00:30": 1560.5,
            "1:30": 90,
            "1 day, 0:10:00": 1450,
            "1,5 h": 90,
            "1h 30m": 90,
        }.items(),
        *{
            "45 s": 0.75,
            "PT1H30M": 90,
            "2 Tage": 2880,
            time(0, 0, 45): 0.75,
            timedelta(hours=30): 1800,
        }.items(),
        (datetime(1900, 1, 1, 6), 1800),
    ],
)
def test_a_duration_may_carry_its_own_unit(value, minutes):
    assert durations.read_duration(value, "point", None, 60) == minutes


@pytest.mark.parametrize(
    "value",
    [
        *("2027/3/4 13:05", "4.3.27 13.05", "04. 03. 2027 13:05 Uhr", "20270304T130500", "4 März 2027 13:05"),
        *(
            "Mar 4th, 2027 at 1:05 p.m.",
            "04MAR2027 13:05",
            "Thu 4/3/2027 1:05PM",
            "2027-03-04T13:05:00.250+01:00",
        ),
        46450 + 785 / 1440,
        datetime(2027, 3, 4, 13, 4, 59, 999_600),
    ],
)
def test_a_moment_has_many_forms(value):
    assert dates.read_moment(value, "dmy", None).when == datetime(2027, 3, 4, 13, 5)


@pytest.mark.parametrize(
    "value", ["31.02.2027", "2027-13-01", "3/2027", "week 9", "4.3.", 12, "4.3.2027 25:00", "13:00 PM"]
)
def test_what_is_no_moment_is_refused(value):
    with pytest.raises(ValueError, match="is not a"):
        dates.read_moment(value, "dmy", None)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("6", "06:00"),
        ("0630", "06:30"),
        ("6.30", "06:30"),
        ("12:00 AM", "00:00"),
        ("10 pm", "22:00"),
        (0.25, "06:00"),
    ],
)
def test_a_time_of_day_has_many_forms(value, expected):
    assert dates.read_time_of_day(value) == expected


@pytest.mark.parametrize("seed", range(20))
def test_a_column_is_read_rightly_or_refused_but_never_misread(seed):
    draw = random.Random(seed)
    quantities = [draw.choice([draw.randrange(5000), draw.randrange(10**4) / 1000]) for _ in range(2)]
    days = [datetime(2027, draw.randint(1, 12), draw.randint(1, 16)) for _ in range(2)]
    marks, pattern = draw.choice([",.", ".,"]), draw.choice(["%d/%m/%Y", "%m/%d/%Y", "%m-%d-%y"])
    rows = [
        f"{number};X;{f'{quantity:,}'.translate(str.maketrans(',.', marks))};{day.strftime(pattern)};"
        for number, (quantity, day) in enumerate(zip(quantities, days, strict=True))
    ]
    result = read(orders="\n".join([SEMICOLONS, *rows]))
    if result.errors:
        assert all("--decimal" in line or "--date-order" in line for line in result.errors.splitlines())
        options = {
            "decimal": "point" if marks == ",." else "comma",
            "date_order": f"{pattern[1]}{pattern[4]}y",
        }
        result = read(options, orders="\n".join([SEMICOLONS, *rows]))
    assert result.rows("orders", "quantity", "start_date") == list(zip(quantities, days, strict=True))


def test_a_number_that_nothing_settles_names_its_place_and_the_option():
    assert read(orders=f"{SEMICOLONS}\n1;X;7;2027-03-04;\n2;X;1.200;2027-03-04;").errors == (
        "orders.csv, row 3, column quantity: '1.200' may have decimals or thousands, and nothing in the "
        "export says which; name the decimal mark with --decimal point or --decimal comma"
    )


def test_another_file_of_the_same_form_settles_it():
    operations = f"{OPERATIONS}\nX,10,M,0,0.5".replace(",", ";").replace(".", ",")
    assert read(orders=f"{SEMICOLONS}\n1;X;1.200;2027-03-04;", operations=operations).column(
        "orders", "quantity"
    ) == [1200]


def test_each_column_has_its_own_order_of_day_and_month():
    result = read(orders=f"{ORDERS}\n1,X,1,03/04/2027,03/04/2027\n2,X,1,13/04/2027,04/13/2027")
    assert result.rows("orders", "start_date", "stop_date")[0] == (datetime(2027, 4, 3), datetime(2027, 3, 4))


def test_dates_with_the_year_first_in_two_digits_need_the_option():
    orders = f"{ORDERS}\n1,X,1,27/03/04,\n2,X,1,27/03/19,"
    assert "ymd" in read(orders=orders).errors
    assert read({"date_order": "ymd"}, orders=orders).column("orders", "start_date")[1] == datetime(
        2027, 3, 19
    )


def test_utc_is_converted_to_the_plants_time_zone_and_refused_without_one():
    orders = f"{ORDERS}\n1,X,1,2027-07-01T06:00:00Z,"
    assert "timezone" in read(orders=orders).errors
    result = read(orders=orders, settings="name,value\nTime zone,Europe/Berlin\nplan_start,30.6.2027")
    assert result.column("orders", "start_date") == [datetime(2027, 7, 1, 8)]
    assert result.column("settings", "value")[1] == "2027-06-30"


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Setup time (h),Cycle time [s]", "1.5,30"),
        ("setup_time_hours,Cycle time in seconds", "1.5,30"),
        ("setup_time,setup_unit,cycle_time,cycle_time_unit", "1.5,STD,30,sec"),
        ("setup_time,cycle_time,Time unit", "5400,30,s"),
        ("setup_time,cycle_time,Unit", "5400,30,s"),
        ("setup_time,cycle_time,Unit", "90,0.5,pcs"),
        ("Setup time (h),Cycle time (min/pc)", "1:30,0:30"),
    ],
)
def test_a_unit_may_stand_in_the_header_or_in_a_column(columns, cells):
    result = read(operations=f"article_number,operation_number,resource_number,{columns}\nX,10,M,{cells}")
    assert result.rows("operations", "setup_time", "cycle_time") == [(90, 0.5)]


@pytest.mark.parametrize(
    ("columns", "cells"), [("Setup time (shifts)", "2"), ("setup_time,time_unit", "2,shifts")]
)
def test_an_unknown_unit_is_refused(columns, cells):
    result = read(operations=f"article_number,operation_number,resource_number,{columns}\nX,10,M,{cells}")
    assert "has the unit 'shifts'" in result.errors


@pytest.mark.parametrize(
    ("header", "cell"), [("efficiency", "85%"), ("Efficiency (%)", "85"), ("Efficiency %", "85 %")]
)
def test_a_percentage_may_be_marked_in_the_cell_or_the_header(header, cell):
    assert read(resources=f"resource_number,{header}\nM,{cell}").column("resources", "efficiency") == [0.85]


def test_stand_ins_for_a_blank_are_counted():
    result = read(
        orders=f"{ORDERS}\n1,X,1,2027-03-04,NULL\n2,X,1,2027-03-04,00.00.0000\n3,X,1,2027-03-04,1753-01-01"
    )
    assert result.column("orders", "stop_date") == [None] * 3
    assert "'NULL' in stop_date is taken for a blank (row 2)" in result.notes


def test_weekdays_and_answers_may_be_german():
    result = read(
        shifts="calendar,days,start,end\nA,Mo bis Do,6,14",
        calendar_exceptions="start,end,working\n1.5.2027,1.5.2027,Nein",
    )
    assert result.rows("shifts", "days", "start") == [("Mo-Thu", "06:00")]
    assert result.rows("calendar_exceptions", "end", "working") == [("2027-05-01", "no")]


@pytest.mark.parametrize("header", ["Cycle time (h/lot)", "Cycle time (per 100)", "Setup time (min/pc)"])
def test_a_time_on_another_basis_is_refused(header):
    assert (
        "where PlanProof has it for each"
        in read(operations=f"article_number,operation_number,resource_number,{header}\nX,10,M,2").errors
    )


def test_the_option_settles_a_column_that_groups_only_some_thousands():
    orders = f"{SEMICOLONS}\n1;X;1.200;2027-03-04;\n2;X;1500;2027-03-04;"
    assert read({"decimal": "comma"}, orders=orders).column("orders", "quantity") == [1200, 1500]
