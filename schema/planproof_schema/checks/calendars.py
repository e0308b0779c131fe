"""Checks that every calendar in use exists, and that exceptions cover some time."""

import pandas as pd

from planproof_schema.checks.keys import refuse_unknown
from planproof_schema.checks.settings import Settings
from planproof_schema.columns import Tables, squeeze
from planproof_schema.findings import Findings
from planproof_schema.plant_tables import CALENDAR_EXCEPTIONS, RESOURCES, SETTING_ROWS, SHIFTS


def exception_ends(exceptions: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    """The moment at which each exception is over: a bare date includes its day."""
    text = exceptions["end"]
    ends = pd.to_datetime(text, format="ISO8601").dt.as_unit("us")
    return ends.where(text.str.contains(":"), ends + pd.Timedelta(days=1))


def check_calendars(tables: Tables, settings: Settings, findings: Findings) -> None:
    resources, exceptions, rows = tables["resources"], tables["calendar_exceptions"], tables["settings"]
    empty = exceptions[exception_ends(exceptions) <= exceptions["start"]]
    findings.refuse(CALENDAR_EXCEPTIONS, empty, "end", "is not after the start; correct one of them")
    if findings.unreadable & {"shifts", "calendar_exceptions"}:
        return

    where = findings.place_of(SHIFTS)
    with_shifts = tables["shifts"]["calendar"]
    # A calendar may consist of exceptions alone, but then something has to use it.
    defined = pd.concat([with_shifts, exceptions["calendar"]])
    in_use = pd.concat(
        [with_shifts, resources["calendar"], pd.Series([settings.default_calendar], dtype="str")]
    )
    default = rows[[squeeze(str(name)) == "defaultcalendar" for name in rows["name"]]] if len(rows) else rows
    refuse_unknown(RESOURCES, resources, "calendar", defined, where, findings)
    refuse_unknown(SETTING_ROWS, default, "value", defined, where, findings)
    refuse_unknown(CALENDAR_EXCEPTIONS, exceptions, "calendar", in_use, where, findings)
