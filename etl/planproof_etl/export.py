"""The way from a source to checked tables: detect, select, map, assemble, check."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING
from zoneinfo import available_timezones

import pandas as pd

from planproof_etl.assembly.history import OF_ITS_ORDER
from planproof_etl.assembly.plausibility import warn_if_implausible
from planproof_etl.assembly.rejects import set_rejects_aside
from planproof_etl.assembly.tables import assemble
from planproof_etl.choosing import Chooser, Chosen
from planproof_etl.facts.dating import date_of_export
from planproof_etl.facts.gathering import facts_to_load, is_new_export, profile_facts, rejected_facts
from planproof_etl.facts.guessed import tell_of_guess
from planproof_etl.facts.open_lines import doubt_open_lines
from planproof_etl.facts.unread import find_unread
from planproof_etl.guidance import Guidance, Proposal, Purpose
from planproof_etl.notation.words import texts_of
from planproof_etl.options import Options
from planproof_etl.profiles.profile import Profile, TableRule
from planproof_etl.reading.conventions import Conventions
from planproof_etl.reading.data_rows import DataRows
from planproof_etl.reading.mapping import map_selection
from planproof_etl.reading.part import TablePart
from planproof_etl.reading.selection import Selection
from planproof_etl.recognition.dated_files import newest_folder, with_newest_only
from planproof_etl.recognition.detection import Layout
from planproof_etl.sources import Source, open_source
from planproof_schema.columns import Tables, squeeze
from planproof_schema.errors import InputError, Problem
from planproof_schema.findings import Findings
from planproof_schema.merging import merge_and_check

if TYPE_CHECKING:
    from planproof_etl.preview import Preview


@dataclass(frozen=True)
class Export:
    name: str
    profile: str
    tables: dict[str, pd.DataFrame]
    """Only the tables and columns that the export holds."""
    rejects: pd.DataFrame = field(default_factory=pd.DataFrame)
    proposal: Proposal | None = None
    """A profile for the sheets that no other knows. A check makes one even if it does not read by it."""
    facts: pd.DataFrame | None = None
    """The table `export_facts`, if the load changes it."""
    unread: list[Problem] = field(default_factory=list)
    """The lists from which no row was read."""
    is_setup: bool = False
    """It is a set-up workbook alone."""
    preview: "Preview | None" = None

    @property
    def is_history(self) -> bool:
        """It holds bookings alone."""
        return set(self.tables) == {"history"}

    @property
    def to_load(self) -> dict[str, pd.DataFrame]:
        return self.tables if self.facts is None else self.tables | {"export_facts": self.facts}


def read_export(
    source: str,
    options: Options,
    stored: Tables,
    findings: Findings,
    *,
    reject: bool = False,
    guidance: Guidance | None = None,
) -> Export:
    """Fills `findings` with all that would be wrong once the export lies over the stored tables.

    With `reject`, faulty rows are set aside where that is safe.
    """
    guidance = guidance or Guidance()
    chooser = Chooser(options, guidance)
    source = newest_folder(source, options.date_order, findings)
    with open_source(source, options.encoding, chooser.queries, cache(chooser.is_header)) as found:
        found = with_newest_only(found, options.date_order, findings)
        chosen = chooser.choose(found, len(stored.get("orders", ())) > 0, findings)
        layout, facts_of_guess = chosen.layout, tell_of_guess(chosen, findings)
        if not layout.matches and not findings.errors:
            findings.errors.append(Problem(_why_no_table(found, chosen, chooser), found.name))
        parts, zone = _parts(layout, options, stored, findings)
        closed = _with_closed_orders(parts, layout.profile, options, zone)
    profile = layout.profile
    tables, facts = assemble(parts, closed, profile.settings, stored, findings)
    rejects = set_rejects_aside(tables, stored, findings) if reject else pd.DataFrame()
    if not reject:
        warn_if_implausible(merge_and_check(stored, tables, findings), findings)

    unread = find_unread(layout, parts, stored)
    if is_new_export(tables, stored) and any(len(part.rows) for part in parts):
        facts += profile_facts(profile, parts)
        if not profile.is_replay:
            facts += date_of_export(parts, found.archive, profile, options, zone, findings)
    facts += [
        *facts_of_guess,
        *doubt_open_lines(parts, facts, findings),
        *unread.facts,
        *rejected_facts(rejects),
    ]
    return Export(
        found.name,
        profile.name,
        tables,
        rejects,
        chosen.proposal,
        facts=None
        if findings.errors or set(tables) == {"history"}
        else facts_to_load(tables, stored, facts, {part.file for part in parts}),
        unread=unread.problems,
        is_setup=bool(found.sheets) and all(sheet.is_setup for sheet in found.sheets),
        preview=_preview(found, chosen, chooser) if guidance.purpose is Purpose.PREVIEW else None,
    )


def _preview(source: Source, chosen: Chosen, chooser: Chooser) -> "Preview":
    from planproof_etl.preview import preview_of  # It imports the guess, which most loads do not need.

    return preview_of(source, chosen, may_guess=not chooser.is_named)


def _why_no_table(source: Source, chosen: Chosen, chooser: Chooser) -> str:
    if not source.sheets:
        return "holds no CSV, text, workbook or Parquet file; name the folder that holds the export"
    if chooser.is_guess or (chosen.proposal and chosen.layout.known):
        return "holds no list of orders, operations or deliveries; check that each has a row of headers"
    return "holds no table that PlanProof knows; pass --profile guess to have its columns worked out"


def _parts(
    layout: Layout, options: Options, stored: Tables, findings: Findings
) -> tuple[list[TablePart], str | None]:
    """With the plant's time zone."""
    selections: list[Selection] = []
    has_sales = len(stored.get("sales_orders", ())) > 0 or any(
        match.table == "sales_orders" for match in layout.matches
    )
    for sheet in dict.fromkeys(match.sheet for match in layout.matches):
        matches = [match for match in layout.matches if match.sheet is sheet]
        with _giving_up_on([match.table for match in matches], findings):
            data_rows = DataRows(matches, findings)
            look_ups = dict.fromkeys(each for match in matches for each in match.rule.look_ups)
            others = {each: DataRows([layout.look_ups[each]], Findings()) for each in look_ups}
            rules = (_beside_sales(match.rule) if has_sales else match.rule for match in matches)
            selections += [Selection(data_rows, rule, others, findings) for rule in rules]
    conventions, parts = Conventions(selections, options, findings, layout.profile), []
    zone = None
    for selection in selections:
        with _giving_up_on([selection.rule.table.name], findings):
            zone = _time_zone(selections, layout.profile, stored)
            parts.append(map_selection(selection, conventions, zone, findings))
    return [part for part in parts if part.rule.table.name not in findings.unreadable], zone


def _beside_sales(rule: TableRule) -> TableRule:
    """Goods that are made, and not yet free stock, would else be planned again for their sales order."""
    skip = tuple(each for each in rule.skip if not each.lapses_with_sales)
    return rule if skip == rule.skip else replace(rule, skip=skip)


def _with_closed_orders(
    parts: list[TablePart], profile: Profile, options: Options, zone: str | None
) -> list[TablePart]:
    """If there are bookings: the lists of orders once more, with no row left out. A faulty cell is blank."""
    if all(part.rule.table.name != "history" for part in parts):
        return []
    found, quiet = [], Findings()
    conventions = Conventions([part.selection for part in parts], options, quiet, profile)
    for part in (each for each in parts if each.rule.table.name == "orders" and each.rule.skip):
        columns = {
            name: each for name, each in part.rule.columns.items() if name in ("order_number", *OF_ITS_ORDER)
        }
        rule = replace(part.rule, columns=columns, skip=(), done_quantity=())
        with _giving_up_on([], quiet):
            selection = Selection(part.selection.data_rows, rule, part.selection.others, quiet)
            found.append(map_selection(selection, conventions, zone, quiet))
    return found


@contextmanager
def _giving_up_on(tables: list[str], findings: Findings) -> Iterator[None]:
    """One unreadable sheet must not hide the problems of the others."""
    try:
        yield
    except InputError as error:
        findings.errors += [problem for problem in error.problems if problem not in findings.errors]
        findings.unreadable.update(tables)


def _time_zone(selections: list[Selection], profile: Profile, stored: Tables) -> str | None:
    """It is needed before any date is read."""
    pairs = list(profile.settings.items())
    given = [each for each in selections if each.rule.table.name == "settings"]
    columns = [(each.cells(("name",)), each.cells(("value",))) for each in given]
    if all(each.sheet.is_setup for each in given) and "settings" in stored:
        columns.insert(0, (stored["settings"]["name"], stored["settings"]["value"]))
    for names, values in columns:
        if names is not None and values is not None:
            pairs += zip(texts_of(names).fillna(""), texts_of(values), strict=True)
    zone = {squeeze(name): value for name, value in pairs if pd.notna(value)}.get("timezone")
    return zone if zone and zone in _time_zones() else None


_time_zones = cache(available_timezones)
