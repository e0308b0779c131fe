"""Assumptions about what day it is, and about when things are due."""

from datetime import timedelta

import numpy as np
import pandas as pd

from planproof_client.analysis.totals import day_in_words
from planproof_client.assumptions.assumption import MOST_EXAMPLES, Assumption, erp_fields, named
from planproof_client.planning import Plan
from planproof_client.plant import Plant
from planproof_client.plant.clock import Flags
from planproof_client.plant.start import EARLIEST, Occasion
from planproof_schema.tables.export_facts import export_date, facts_of
from planproof_schema.wording import count_of

_DAY, _LONGEST_WEEKEND, _LONGEST_LULL = (timedelta(days) for days in (1, 4, 365))


def start_in_past(plan: Plan, occasion: Occasion) -> list[Assumption]:
    plant, yesterday = plan.plant, occasion.today(plan.plant.settings) - _DAY
    if plant.start.source != EARLIEST or plant.start.moment >= yesterday:
        return []
    early = plant.orders.released <= plant.clock.ticks([np.datetime64(yesterday)])[0]
    lead = "Nothing says what day it is"
    cure = "Pass --plan-start with the day of the export, or `today`; or put that day in its file's name."
    if facts_of(plant.tables["export_facts"], "replay"):
        lead = "The profile replays finished orders on their own dates"
        cure = "Accept this for a replay. To plan these orders from another day, pass --plan-start."
    text = (
        f"{lead}, so the run starts on {day_in_words(plant.start.moment)}, "
        f"and releases {count_of(int(early.sum()), 'order')} in the past."
    )
    return [_about_the_start("start_in_past", plant, early, text, cure)]


def start_behind_export(plan: Plan, occasion: Occasion) -> list[Assumption]:
    """A start that is set once goes stale. One that is given for a single run is meant."""
    plant, facts = plan.plant, plan.plant.tables["export_facts"]
    if plant.start.source != "setting" and not (occasion.is_night and plant.start.source == "option"):
        return []
    if found := export_date(facts):
        day, words = found[0], f"the export is of {day_in_words(found[0])}"
    elif occasion.is_night and not facts_of(facts, "replay"):
        today = occasion.today(plant.settings)
        day, words = today - _DAY, f"tonight's export came on {day_in_words(today)}"
    else:
        return []
    if plant.start.moment >= day:
        return []
    early = plant.orders.released < plant.clock.ticks([np.datetime64(day)])[0]
    text = (
        f"The plan's start has fallen behind its export: it is set to {day_in_words(plant.start.moment)}, "
        f"but {words}. So the run releases {count_of(int(early.sum()), 'order')} in the past."
    )
    place = "the settings" if plant.start.source == "setting" else "the nightly file and the command"
    cure = f"Take plan_start out of {place}, and the start follows the export."
    return [_about_the_start("start_behind_export", plant, early, text, cure)]


def doubtful_date(plan: Plan, occasion: Occasion) -> list[Assumption]:
    """The date that was found for the export does not fit what else is known."""
    plant, start = plan.plant, plan.plant.start
    if start.source != "export":
        return []
    today, rows = occasion.today(plant.settings), plant.tables["orders"]
    first = rows.loc[~rows["order_number"].isin(plant.planned_numbers), "start_date"].min()
    if stamps := facts_of(plant.tables["export_facts"], "later_stamp"):
        why = f"{stamps[0].source} is of {day_in_words(stamps[0].value)}"
    elif occasion.is_night and start.moment < today - _LONGEST_WEEKEND:
        why = f"it came on {day_in_words(today)}"
    elif pd.notna(first) and start.moment < min(first, today) - _LONGEST_LULL:
        why = f"none of its orders starts before {day_in_words(first)}"
    else:
        return []
    early = plant.orders.released < plant.clock.ticks([np.datetime64(today)])[0]
    text = f"The export is taken to be of {day_in_words(start.moment)}, but {why}."
    cure = (
        "Give the right day, or `today`, as --plan-start, as plan_start in the settings, or "
        "in the page's set-up."
    )
    return [_about_the_start("doubtful_date", plant, early, text, cure)]


def _about_the_start(code: str, plant: Plant, early: Flags, text: str, cure: str) -> Assumption:
    """Work that is done in the past frees capacity for all the rest, so it bears on every order."""
    examples = plant.orders.number[early][:MOST_EXAMPLES].tolist()
    return Assumption(code, int(early.sum()), text, examples, cure, orders=np.ones(len(early), bool))


def no_due_date(plan: Plan) -> list[Assumption]:
    plant = plan.plant
    undated = plant.orders.due >= plant.clock.end  # ERP systems write 9999-12-31 for none.
    numbers = plant.orders.number[undated].tolist()
    text = f"{count_of(len(numbers), 'order has', 'orders have')} no due date, and can never be late"
    return named("no_due_date", numbers, text, _cure_for_dates(plant), orders=undated)


def why_no_dates(plan: Plan) -> list[str]:
    if (plan.plant.due[plan.is_commitment] < plan.plant.clock.end).any():
        return []
    if not plan.is_commitment.any():
        return ["No order or delivery falls after the warm-up. Shorten warm_up_days."]
    return [f"No order has a due date. {_cure_for_dates(plan.plant)}"]


def _cure_for_dates(plant: Plant) -> str:
    fields = erp_fields(plant, "due_date")
    return f"Add {fields} to the export, and fill it in." if fields else "Fill in stop_date in the orders."
