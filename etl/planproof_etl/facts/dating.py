"""Finds the day on which an export was made: in its files' names, or else in its latest stamp or bookings.

File times and workbook properties are no evidence, since copying and saving change them.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from planproof_etl.notation import dates
from planproof_etl.notation.file_names import days_in
from planproof_etl.options import Options
from planproof_etl.profiles.profile import STAMPS, Profile
from planproof_etl.reading.conventions import Conventions
from planproof_etl.reading.part import TablePart
from planproof_etl.reading.selection import Selection
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings
from planproof_schema.tables.export_facts import Fact

_PLANNERS_OWN = ("settings", "shifts", "calendar_exceptions", "resources", "maintenance", "export_facts")
"""A date in the name of such a file says when the planner wrote it."""
_MOVING = ("stock", "sales_orders")
_FIRST_DAY = date(2000, 1, 1)
_MANY_PIECES_OF_WORK = 100

Evidence = tuple[date, str]


def date_of_export(
    parts: list[TablePart],
    archive: str,
    profile: Profile,
    options: Options,
    zone: str | None,
    findings: Findings,
) -> list[Fact]:
    """Its `date`, if it has one, and a `later_stamp` that puts that in doubt."""
    today = datetime.now(ZoneInfo(zone) if zone else None).date()
    data = [
        part
        for part in parts
        if part.rule.table.name not in _PLANNERS_OWN and not part.selection.sheet.is_setup
    ]
    stamps = (*_stamped(data, profile, options, zone), *_last_booked(data, today))
    stamp = max((each for each in stamps if _FIRST_DAY <= each[0] <= today), default=None)

    def named(names: list[str]) -> Evidence | None:
        days = (each for name in names for each in _named(name, options.date_order, today, findings))
        return max(days, default=None)

    of_orders = named(_files_of([part for part in data if part.rule.table.name == "orders"])) or named(
        [archive]
    )
    # Another file may be older than the export, as routes often are. A later stamp shows that.
    found = of_orders or max(
        filter(None, [named(_files_of(data)), stamp]), key=lambda each: each[0], default=None
    )
    facts = [Fact("date", found[0].isoformat(), found[1])] if found else []
    if (
        found and stamp and stamp[0] > found[0] + timedelta(days=1)
    ):  # A night's export may bear the day before.
        facts.append(Fact("later_stamp", stamp[0].isoformat(), stamp[1]))
    return facts


def _named(name: str, order: str | None, today: date, findings: Findings) -> Iterator[Evidence]:
    days = days_in(name, order)
    if len(days) > 1 and min(days[-1].readings) > today:
        return  # It names the span that the list covers.
    for text, readings in days:
        if len(past := [day for day in readings if day <= today]) > 1:
            findings.warn(f"{text} in its name can be read as two dates; pass --date-order dmy or mdy", name)
        elif past:
            yield past[0], f"the date in the name of {name}"


def _stamped(
    parts: list[TablePart], profile: Profile, options: Options, zone: str | None
) -> Iterator[Evidence]:
    """Master data may have been changed last years ago, so only what moves with the orders counts."""
    moving = [part for part in parts if "order_number" in part.rows or part.rule.table.name in _MOVING]
    moving = [part for part in moving if part.rule.table.name != "history" and not part.rule.is_partial]
    selections = [part.selection for part in parts]
    for part in {part.selection.sheet: part for part in moving}.values():
        for cells in _stamps(part, profile):
            words = f"the latest stamp in {part.file}, under {cells.name}"
            yield from ((day, words) for day in _days_of(cells, part, selections, options, zone))


def _last_booked(parts: list[TablePart], today: date) -> Iterator[Evidence]:
    """The day that several pieces of work have reached, as one may be mistyped, or its clock left running.

    Bookings that all lie before the open orders are an archive, and say nothing of the export's day.
    """
    lists, orders = (
        [each for each in parts if each.rule.table.name == name] for name in ("history", "orders")
    )
    if not lists:
        return
    rows = pd.concat([each.rows[["order_number", "resource_number", "end"]] for each in lists])
    rows = rows[rows["end"] < pd.Timestamp(today + timedelta(days=1))]
    ends = rows.groupby(["order_number", "resource_number"], sort=False)["end"].max()
    witnesses = 2 if len(ends) < _MANY_PIECES_OF_WORK else 3
    if len(ends) < witnesses:
        return
    last = ends.nlargest(witnesses).iloc[-1]
    if any(
        rows["order_number"].isin(each.rows["order_number"]).any()
        or each.rows["start_date"].between(pd.Timestamp(_FIRST_DAY), last).any()
        for each in orders
    ):
        yield last.date(), f"the last bookings in {lists[-1].file}"


def _files_of(parts: list[TablePart]) -> list[str]:
    """A database's tables are no files."""
    sheets = (part.selection.sheet for part in parts)
    return sorted({sheet.file_name for sheet in sheets if not sheet.file.startswith(("table ", "query "))})


def _stamps(part: TablePart, profile: Profile) -> Iterator["pd.Series[Any]"]:
    """Of all the list's rows, since a finished order's stamp is as good as any."""
    planned = {name for rule in part.rule.columns.values() for name in (*rule.header, *rule.or_header)}
    for header in (*STAMPS, *profile.stamps):
        with suppress(InputError):
            if (cells := part.selection.data_rows.cells((header,))) is not None and cells.name not in planned:
                yield cells.dropna()


def _days_of(
    cells: "pd.Series[Any]", part: TablePart, selections: list[Selection], options: Options, zone: str | None
) -> set[date]:
    """A stamp that cannot be read is no reason to stop a load."""
    doubts, days = Findings(), set()
    order = Conventions(selections, options, doubts).date_order(part.selection, cells)
    for cell in () if doubts.errors else cells.unique():
        with suppress(ValueError):
            if moment := dates.read_moment(cell, order, zone or "UTC"):
                days.add(moment.when.date())
    return days
