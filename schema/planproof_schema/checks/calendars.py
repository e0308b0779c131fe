"""Checks that every calendar in use exists, and that exceptions cover some time."""

import math

import pandas as pd

from planproof_schema.checks.keys import refuse_unknown
from planproof_schema.checks.settings import Settings
from planproof_schema.columns import Table, Tables, is_blank, squeeze
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import (
    CALENDAR_EXCEPTIONS,
    KINDS_WITH_HOURS,
    RESOURCES,
    SETTING_ROWS,
    SHIFTS,
)
from planproof_schema.wording import count_of, first_few


def has_whole_last_day(exceptions: pd.DataFrame) -> "pd.Series[bool]":
    """A bare date does, and so does a closure from 00:00 to 23:59."""
    end, start = exceptions["end"], exceptions["start"]
    is_all_day = (
        end.str.contains(" 23:59") & (start == start.dt.normalize()) & (exceptions["working"] == "no")
    )
    return ~end.str.contains(":") | is_all_day


def is_in_whole_days(exceptions: pd.DataFrame) -> "pd.Series[bool]":
    return has_whole_last_day(exceptions) & (exceptions["start"] == exceptions["start"].dt.normalize())


def exception_ends(exceptions: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    """The moment at which each exception is over: a bare date includes its day."""
    ends = pd.to_datetime(exceptions["end"], format="ISO8601").dt.as_unit("us")
    return ends.mask(has_whole_last_day(exceptions), ends.dt.normalize() + pd.Timedelta(days=1))


def check_validity(table: Table, rows: pd.DataFrame, findings: Findings) -> None:
    if not is_blank(rows["valid_to"]):
        last, first = rows["valid_to"], rows["valid_from"]
        backwards = rows[last < first.mask(last == last.dt.normalize(), first.dt.normalize())]
        findings.refuse(table, backwards, "valid_to", "is before valid_from; correct one of them")


def check_calendars(tables: Tables, settings: Settings, findings: Findings) -> None:
    resources, exceptions, rows = tables["resources"], tables["calendar_exceptions"], tables["settings"]
    if len(exceptions):
        empty = exceptions[exception_ends(exceptions) <= exceptions["start"]]
        findings.refuse(CALENDAR_EXCEPTIONS, empty, "end", "is not after the start; correct one of them")
        _warn_of_days_without_hours(exceptions, findings)
    _check_rotas(tables, settings, findings)
    if findings.unreadable & {"shifts", "calendar_exceptions"}:
        return

    where = findings.place_of(SHIFTS)
    with_shifts = tables["shifts"]["calendar"]
    # A calendar may consist of exceptions alone, but then something has to use it.
    defined = pd.concat([with_shifts, exceptions["calendar"]])
    names = rows["name"].map(lambda name: squeeze(str(name)))
    refuse_unknown(RESOURCES, resources, "calendar", defined, where, findings)
    refuse_unknown(SETTING_ROWS, rows[names == "defaultcalendar"], "value", defined, where, findings)
    refuse_unknown(SETTING_ROWS, rows[names == "leadtimecalendar"], "value", with_shifts, where, findings)
    if len(exceptions):
        in_use = pd.concat(
            [with_shifts, resources["calendar"], pd.Series([settings.default_calendar], dtype="str")]
        )
        refuse_unknown(CALENDAR_EXCEPTIONS, exceptions, "calendar", in_use, where, findings)


def _check_rotas(tables: Tables, settings: Settings, findings: Findings) -> None:
    shifts, resources = tables["shifts"], tables["resources"]
    check_validity(SHIFTS, shifts, findings)
    ends = shifts.loc[shifts["calendar"] == settings.lead_time_calendar, "valid_to"]
    if len(ends) and ends.notna().all():
        findings.warn(
            f"the shifts of the lead_time_calendar {settings.lead_time_calendar} end on "
            f"{ends.max():%Y-%m-%d}, and after that lead times count all days; extend them"
        )
    if not is_blank(shifts["every_weeks"]):
        adrift = shifts[(shifts["every_weeks"] > 1).fillna(False) & shifts["valid_from"].isna()]
        why = "is blank, but every_weeks is counted from it; give the first day of a week that has this shift"
        findings.refuse(SHIFTS, adrift, "valid_from", why)
    if not is_blank(shifts["units"]):
        most = shifts["units"].astype(float).fillna(math.inf).groupby(shifts["calendar"]).max()
        manned = resources["calendar"].fillna(settings.default_calendar or "").map(most).astype(float)
        spare = resources[resources["kind"].isin(KINDS_WITH_HOURS) & (resources["capacity"] > manned)]
        if len(spare):
            findings.warn(
                f"{count_of(len(spare), 'resource has', 'resources have')} units that no shift mans: "
                f"{first_few(sorted(spare['resource_number']))}; raise the shifts' units, or leave them blank"
            )


def _warn_of_days_without_hours(exceptions: pd.DataFrame, findings: Findings) -> None:
    rows = exceptions[(exceptions["working"] == "yes") & has_whole_last_day(exceptions)].dropna(subset="end")
    if len(rows):
        findings.warn(
            f"{count_of(len(rows), 'working day')} in calendar_exceptions with no hours, which "
            "means all 24 hours: "
            f"{first_few(sorted(rows['end']))}; give start and end a time of day"
        )
