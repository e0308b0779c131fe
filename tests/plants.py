"""Tiny plants, written as CSV text and run in memory."""

import io
from datetime import datetime, timedelta
from textwrap import dedent

import pandas as pd

from planproof_client.analysis import Result, analyse
from planproof_client.experiments.baseline import Baseline
from planproof_client.lists import with_expected_dates
from planproof_client.planning import break_down
from planproof_client.plant import Plant
from planproof_client.plant.plant import checked
from planproof_client.scenarios import BASELINE, Scenario
from planproof_client.shop import simulate
from planproof_schema.columns import as_list
from planproof_schema.conversion import convert
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import PLANT_TABLES
from planproof_schema.tables.results import CAUSES

MONDAY = datetime(2027, 2, 1)
ORDERS = "order_number,article_number,quantity,start_date,stop_date"
OPERATIONS = "article_number,operation_number,resource_number,setup_time,cycle_time"
DAY_SHIFT = "calendar,days,start,end\nDAY,Mon-Fri,08:00,16:00"

# The saw is done with B at 00:10 and with A at 00:30. The drill takes B until 01:10, and A until 03:10.
SMALL_SHOP = {
    "orders": f"{ORDERS}\nA,SHELF,4,2027-02-01,2027-02-01 02:00\nB,SHELF,2,2027-02-01,2027-02-01 01:30",
    "operations": f"{OPERATIONS}\nSHELF,10,SAW,0,5\nSHELF,20,DRILL,0,30",
    "articles": "article_number,article_name,standard_cost\nSHELF,Wall shelf,12.5",
    "resources": "resource_number,resource_name,resource_cost\nSAW,Panel saw,60\nDRILL,Bench drill,30",
}

# The lathe turns two orders in a day shift, so of six that are due on Tuesday, two end on Wednesday.
LATHE_SHOP = {
    "orders": "\n".join([ORDERS, *(f"{number},SHAFT,1,2027-02-01,2027-02-02" for number in range(1, 7))]),
    "operations": f"{OPERATIONS}\nSHAFT,10,LATHE,0,240",
    "articles": "article_number\nSHAFT",
    "resources": "resource_number,calendar,resource_cost\nLATHE,DAY,100",
    "shifts": DAY_SHIFT,
}

# The mill makes pumps for Alpha until Tuesday, and for Beta on Wednesday. The seals come on the 15th.
PUMP_SHOP = {
    "sales_orders": """
        sales_order,line,customer,article_number,quantity,due_date,value
        SO-1,10,Alpha,PUMP,4,2027-02-02,800
        SO-2,10,Beta,VALVE,2,2027-02-03,500
        SO-2,20,Beta,PUMP,2,2027-02-02,400
    """,
    "orders": f"""
        {ORDERS},sales_order,planner
        1,PUMP,4,2027-02-01,2027-02-02,SO-1,East
        2,PUMP,2,2027-02-01,2027-02-03,SO-2,West
        3,VALVE,2,2027-02-01,2027-02-03,SO-2,West
    """,
    "operations": f"{OPERATIONS}\nPUMP,10,MILL,0,240\nVALVE,10,SAW,0,30\nVALVE,20,BENCH,0,30",
    "structures": "parent_article,component_article,quantity,operation_number\nVALVE,SEAL,1,20",
    "receipts": "article_number,quantity,date,purchase_order,supplier\nSEAL,2,2027-02-15,PO-7,Gamma",
    "articles": "article_number,article_name,standard_cost\nPUMP,Pump,100\nVALVE,Valve,50\nSEAL,Seal,2",
    "resources": "resource_number,resource_name\nMILL,Mill\nSAW,Saw\nBENCH,Bench",
    "shifts": DAY_SHIFT,
    "settings": "name,value\nplan_start,2027-02-01\ndefault_calendar,DAY\ncurrency,EUR",
}


def orders_of(*rows):
    """Each is an article and a quantity, then perhaps its release and its due time in minutes."""
    return [
        {
            "order_number": str(number),
            "article_number": article,
            "quantity": quantity,
            "start_date": at(times[0] if times else 0),
            "stop_date": at(times[1]) if times[1:] else None,
        }
        for number, (article, quantity, *times) in enumerate(rows, 1)
    ]


def at(minutes=0, *, hours=0, days=0):
    return MONDAY + timedelta(days=days, hours=hours, minutes=minutes)


def csv(text):
    return "\n".join(line.strip() for line in dedent(text).strip().splitlines()) + "\n"


def tables(**given):
    """Each table is CSV text or a list of rows."""
    findings = Findings()
    typed = {
        name: convert(PLANT_TABLES[name], _cells(rows), findings) for name, rows in given.items() if len(rows)
    }
    findings.raise_errors()
    return typed


def _cells(rows):
    if isinstance(rows, str):
        return pd.read_csv(io.StringIO(csv(rows)), dtype=object, keep_default_na=False)
    return pd.DataFrame(rows, dtype=object)


def plan(seed=0, **given):
    return break_down(Plant.from_tables(tables(**given), seed))


def result_of(analysis):
    """Its summary holds the figures and the risk alone."""
    return Result(analysis.figures | {"risk": analysis.risk}, **analysis.tables)


def run(replication=None, **given):
    made = plan(**given)
    return result_of(analyse(made, simulate(made.plant, replication)))


def finishes(result):
    """Minutes after Monday 00:00, by order number."""
    minutes = (result.orders["finished"] - MONDAY) / timedelta(minutes=1)
    return dict(zip(result.orders["order_number"], minutes, strict=True))


def order(result, number):
    return result.orders.set_index("order_number").loc[number]


def causes(result, number):
    """The order's causes that are not 0."""
    row = order(result, number)
    return {name: minutes for name in CAUSES if (minutes := row[f"{name}_minutes"])}


def sequence(result, resource):
    done = result.operations[result.operations["resource_number"] == resource]
    return done.sort_values("started", kind="stable")["order_number"].tolist()


def write_export(folder, **texts):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(csv(text), "utf-8")
    return folder


def with_scenario(text, **given):
    scenario = Scenario.read(dedent(text), "what-if.toml", "what if")
    return result_of(Baseline(checked(tables(**given), Findings()), 0).run(scenario))


def listed(**given):
    """A plain run with its lists."""
    baseline = Baseline(checked(tables(**given), Findings()), 0)
    return result_of(with_expected_dates(baseline.unchanged, baseline.plan(BASELINE).plant))


def rows_of(frame, columns):
    """The cells of the columns that are named, with spaces between them. Blanks are None."""
    return list(zip(*(as_list(frame[name]) for name in columns.split()), strict=True))
