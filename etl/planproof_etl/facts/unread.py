"""What an export holds, or should hold, and the load did not read."""

from typing import NamedTuple

from planproof_etl.reading.part import TablePart
from planproof_etl.recognition.detection import Layout
from planproof_etl.recognition.headers import split_unit
from planproof_schema.columns import Tables, squeeze
from planproof_schema.errors import Problem
from planproof_schema.tables.export_facts import Fact
from planproof_schema.tables.plant import DELIVERY_TABLES
from planproof_schema.wording import first_few

_DEMAND = {"orders", *DELIVERY_TABLES}
_LINES = {"sales_orders", "receipts"}


class Unread(NamedTuple):
    facts: list[Fact]
    problems: list[Problem]
    """About the lists that should have given rows. A load warns of them, and `check` fails."""


def find_unread(layout: Layout, parts: list[TablePart], stored: Tables) -> Unread:
    strangers = [sheet.file for sheet in layout.unknown if not sheet.is_verbatim and not sheet.is_aside]
    unread = Unread([Fact("unread_file", "", file) for file in (*strangers, *layout.unopened)], [])
    for known in (each for each in layout.known if any(part.selection.sheet is each.sheet for part in parts)):
        if new := known.new_headers:
            unread.facts.append(Fact("unread_file", f"the new column {first_few(new)}", known.sheet.file))
    filled = {part.rule.table.name for part in parts if len(part.rows) and not part.rule.is_partial}
    if filled & _DEMAND and "operations" not in filled and not len(stored.get("operations", ())):
        why = "is not understood, so no row is read from it, and there are no routes; try --profile guess"
        unread.problems.extend(Problem(why, file) for file in strangers)
    for sheet in dict.fromkeys(part.selection.sheet for part in parts):
        own = [part for part in parts if part.selection.sheet is sheet]
        for header, table in _unknown_lines(layout, own):
            why = (
                f"has the column {header!r}, which the profile does not know, so no row of "
                f"{table} is read from it"
            )
            unread.problems.append(
                Problem(f"{why}; export it in English, or add the header to a profile", sheet.file)
            )
            unread.facts.append(Fact("unread_file", f"the column {header}", sheet.file))
        main = [part for part in own if not part.rule.is_partial] or own
        table = main[0].rule.table.name
        has_ids = any(_has_only_ids(part) and len(part.rows) for part in own)
        # It is usual for all purchases to have arrived.
        if (
            any(len(part.rows) for part in main)
            or has_ids
            or (filled and (sheet.is_verbatim or table == "receipts"))
        ):
            continue
        if len(main[0].selection.data_rows.rows):
            unread.problems.append(
                Problem(
                    "has rows, but no row is read from it; see the notes, and check the export's filter",
                    sheet.file,
                )
            )
            unread.facts.append(Fact("unread_file", "all its rows are left out", sheet.file))
        elif (
            not filled
            or table == "operations"
            or (table in _DEMAND and not filled & _DEMAND and table != "master_plan")
        ):
            unread.problems.append(
                Problem("has only headers, so no row is read from it; export it again", sheet.file)
            )
    return unread


def _has_only_ids(part: TablePart) -> bool:
    return part.rule.table.name == "operations" and part.rule.is_partial


def _unknown_lines(layout: Layout, parts: list[TablePart]) -> list[tuple[str, str]]:
    """Headers like `Item Code (Parts)`, in a list that lacks the profile's `Item Code (Items)`."""
    headers, tables = parts[0].selection.data_rows.headers, {part.rule.table.name for part in parts}
    is_about_production = not tables & _LINES and any(
        part.rule.table.name != "history" and not _has_only_ids(part) for part in parts
    )
    known = {at for rule in layout.profile.tables for header in rule.headers() for at in headers.find(header)}
    found: dict[str, str] = {}
    for rule in layout.profile.tables if not parts[0].is_ours and is_about_production else ():
        if rule.record and rule.table.name not in (*tables, *_LINES, "history"):
            stems = {
                squeeze(split_unit(name)[0]) for header in rule.rows_with for name in header if "(" in name
            }
            for at, text in enumerate(headers.texts):
                if at not in known and "(" in text and squeeze(split_unit(text)[0]) in stems:
                    found.setdefault(rule.table.name, text)
    return [(header, table) for table, header in found.items()]
