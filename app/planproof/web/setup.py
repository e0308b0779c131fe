"""The set-up's routes: its questions, and the saving of its answers."""

from datetime import MAXYEAR
from typing import Any

import pandas as pd
from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from planproof.use_cases.setting_up.answers import Answers, answered_tables
from planproof.use_cases.setting_up.questions import Questions, is_holiday
from planproof.web import editing
from planproof.web.desk import AtDesk, page
from planproof_client.analysis.totals import day_in_words
from planproof_client.plant.start import Occasion
from planproof_schema.columns import Tables, as_list
from planproof_schema.digests import digest_of
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings
from planproof_schema.merging import merge_and_check
from planproof_schema.tables.export_facts import export_date
from planproof_schema.tables.plant import has_demand
from planproof_schema.values import as_text
from planproof_schema.wording import count_of

router = APIRouter()

_CHANGED = ("settings", "export_facts", "shifts", "calendar_exceptions", "resources")
_ANSWERED = (
    "start_in_past",
    "start_behind_export",
    "no_hours",
    "no_units",
    "likely_supplier",
    "priority_direction",
)
"""The assumptions that have a step of their own."""
_SHOWN = ("resource_number", "resource_name", "kind", "calendar", "capacity", "efficiency", "setup_time")


@router.get("/setup")
def questions(request: Request, desk: AtDesk) -> Response:
    tables = desk.connection.fetch_plant(whole_history=True)
    if not has_demand(tables):
        return RedirectResponse("/load", 303)
    asked = Questions.of(tables, Occasion.of(desk.tasks.plan_start))
    plant, found = asked.plant, export_date(tables["export_facts"])
    calendars = {
        name: ", ".join(map(_in_words, rows.to_dict("records")))
        for name, rows in asked.shifts.groupby("calendar", sort=False)
    }
    return page(
        request,
        "setup",
        asked=asked,
        settings=plant.settings,
        today=as_text(asked.occasion.today(plant.settings)),
        export_date=found and (as_text(found[0]), found[1]),
        calendars=calendars,
        remaining={code: each for code, each in asked.basis["assumptions"].items() if code not in _ANSWERED},
        data=_for_the_script(asked) | {"version": _version(tables)},
    )


def _in_words(shift: dict[Any, Any]) -> str:
    given = {name: each for name, each in shift.items() if pd.notna(each)}
    terms = [f"every {given['every_weeks']} weeks"] if given.get("every_weeks", 1) > 1 else []
    for word, name in (("from", "valid_from"), ("until", "valid_to")):
        if name in given and given[name].year < MAXYEAR:
            terms.append(f"{word} {day_in_words(given[name])}")
    terms += [f"on {count_of(given['units'], 'unit')}"] if "units" in given else []
    return " ".join([f"{shift['days']} {shift['start']}–{shift['end']}", *terms])


def _for_the_script(asked: Questions) -> dict[str, Any]:
    rows = asked.resources[[*_SHOWN, "untimed", "may_be_supplier", "used_at"]].join(asked.times_on_offer)
    if asked.offer:
        rows = rows.join(asked.offer.resources.add_prefix("learned_"), on="resource_number")
    exceptions = asked.plant.tables["calendar_exceptions"]
    holidays = exceptions[is_holiday(exceptions)].sort_values("start")
    cells = zip(*(as_list(values) for _, values in rows.items()), strict=True)
    return {
        "resources": [dict(zip(rows.columns, each, strict=True)) for each in cells],
        "weeklyHours": asked.weekly_hours,
        "holidays": [
            [as_text(start), end[:10]] for start, end in zip(holidays["start"], holidays["end"], strict=True)
        ],
        "start": asked.plant.start.moment.date().isoformat(),
        "until": asked.until.isoformat(),
        "hasFinalTimes": asked.has_final_times,
    }


@router.post("/api/setup")
def save(desk: AtDesk, answers: Answers) -> None:
    def checked(stored: Tables) -> Tables:
        if answers.version != _version(stored):
            raise InputError("the plant has changed since this page was opened; reload it")
        findings = Findings()
        tables = answered_tables(stored, answers, findings)
        merge_and_check(stored, tables, findings)
        findings.raise_errors()
        return tables

    editing.change_plant(desk.connection, checked, "the page's set-up")


def _version(tables: Tables) -> str:
    return "".join(digest_of(name, tables[name])[:16] for name in _CHANGED if len(tables[name]))
