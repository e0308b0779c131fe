"""What the report and the workbook say about each list."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from planproof_client.analysis import Result
from planproof_client.analysis.totals import day_in_words
from planproof_client.lists import has_customers
from planproof_client.plant import Plant
from planproof_schema.wording import count_of, money


class HandOut(NamedTuple):
    name: str
    """Of its result table."""
    title: str
    gist: str
    note: str
    """How to read it, and what it cannot know."""


def hand_outs(result: Result, plant: Plant) -> list[HandOut]:
    """None for a run that was stored without lists. Otherwise the call list is always among them."""
    lists = [_dispatch(result), _customers(result, plant), _purchases(result), _dates(result)]
    if not any(len(result.tables[each.name]) for each in lists):
        return []
    return [each for each in lists if len(result.tables[each.name]) or each.name == "customers"]


def origin_of(summary: Mapping[str, Any]) -> str:
    """A list leaves its report behind, so it carries this line."""
    parts = [f"PlanProof run {summary['run_id']}" if summary.get("run_id") else "PlanProof"]
    parts.append(f"The plan starts on {day_in_words(summary['plan_start'])}")
    if scenario := summary.get("scenario"):
        parts.append(f"Scenario “{scenario}”, not the plant as it is")
    if assumptions := summary.get("assumptions"):
        parts.append(f"Provisional: it rests on {count_of(len(assumptions), 'assumption')}")
    return ". ".join(parts) + "."


def _dispatch(result: Result) -> HandOut:
    rows = result.dispatch
    gist = f"{count_of(len(rows), 'job')} at {count_of(rows['resource_number'].nunique(), 'resource')}"
    until = day_in_words(rows["start"].max()) if len(rows) else ""
    note = f"What each resource starts until {until}, in that sequence."
    if rows["material_there"].count():
        note += " Material is there if today's stock holds it, after the work that takes it sooner."
    if (rows["origin"] == "planned").any():
        note += " A planned order is not yet in the ERP system."
    return HandOut("dispatch", "Dispatch list", gist, note)


def _customers(result: Result, plant: Plant) -> HandOut:
    rows = result.customers
    missed = rows[rows["status"] != "on_time"]
    note = "The customer with most at stake comes first. Days late count from day to day."
    gist = f"{count_of(len(missed), 'promise')} will be missed"
    if callees := missed["customer"].nunique():
        gist += f", to {count_of(callees, 'customer')}"
    if stake := missed["value"].sum():
        gist += f", worth {money(stake, result.summary.get('currency'))}"
    if rows["news"].count():
        gist += f"; news on {(rows['news'] != 'unchanged').sum():,}"
        note += " What is new is against the last baseline before this run."
    if result.orders["likely_date"].count():
        note += " Expected is the likely date. At risk is late in the simulation alone."
    if not has_customers(plant):
        gist = "The export names no customer"
        note = f"{gist}. Add a table sales_orders, or a column customer to the orders."
    elif rows.empty:
        gist = "No promise will be missed"
    return HandOut("customers", "Call list", gist, note)


def _purchases(result: Result) -> HandOut:
    counts = result.purchases["action"].value_counts()
    gist = ", ".join(
        f"{counts[each]:,} to {each}" for each in ("expedite", "order", "postpone") if each in counts
    )
    note = (
        "Expedite what late work waits for, and what is overdue. "
        "Order what the next days need, or each article's next lot. "
        "Postpone what comes a week or more before any order needs it."
    )
    pairs = result.purchases[["article_number", "action"]].query("action != 'postpone'").drop_duplicates()
    if pairs["article_number"].duplicated().any():
        note += " If an article is also to be ordered, what you expedite need not be."
    if "no_stock" in result.summary.get("assumptions", {}):
        note += " The export has no stock, so some of this may be there already."
    return HandOut("purchases", "Purchases", gist, note)


def _dates(result: Result) -> HandOut:
    rows = result.dates
    orders = int(rows["operation_number"].isna().sum())
    gist = f"{count_of(orders, 'open order')} and {count_of(len(rows) - orders, 'operation')}"
    note = "The simulated dates of the open orders, for the ERP system. PlanProof itself never writes to it."
    return HandOut("dates", "New dates", gist, note)
