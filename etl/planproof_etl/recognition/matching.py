"""How well one rule of a profile fits one sheet."""

import re
from collections import Counter
from dataclasses import dataclass

from planproof_etl.notation.file_names import without_day
from planproof_etl.profiles.profile import PLAN_BY_PERIOD, ColumnRule, Header, LookUp, Profile, TableRule
from planproof_etl.recognition.headers import HeaderRow
from planproof_etl.sources import Sheet, Source
from planproof_schema.columns import squeeze
from planproof_schema.tables.plant import ARTICLES, MASTER_PLAN

Rows = dict[Sheet, list[HeaderRow]]
"""The rows of each sheet that might hold its headers."""

_SOME_PERIODS: Header = ("for each day, week or month",)
_SAY_NOTHING = {
    "orders": ("customer", "sales_order", "planner", "erp_id"),
    "operations": ("valid_from", "valid_to", "erp_id"),
    "articles": ("planner",),
    "receipts": ("purchase_order", "supplier"),
    "sales_orders": ("line", "customer", "priority", "value", "unit"),
}
"""Of our own columns, those that lists of any kind have. They are no sign that a sheet is this table."""


@dataclass(frozen=True)
class Match:
    sheet: Sheet
    rule: TableRule
    headers: HeaderRow
    found: int
    missing: list[Header]

    @property
    def is_standard(self) -> bool:
        return self.rule.is_standard

    @property
    def table(self) -> str:
        return self.rule.table.name

    def places_of(self, header: Header) -> list[int]:
        return self.headers.find(header, is_loose=self.is_standard)


def names_of(sheet: Sheet) -> list[str]:
    """A worksheet goes by its own name, and by its file's if it is alone there. `dbo.` does not count."""
    *stem, name = sheet.name.split("/")
    if sheet.is_verbatim:
        name = re.sub(r" \(\d+\)$", "", name)  # A table that was too long for one worksheet.
    names = [name, *(stem if ", sheet " not in sheet.file else ())]
    return [squeeze(each) for name in names for each in (name, name.rpartition(".")[2])]


def label_of(sheet: Sheet) -> str:
    """Its name from night to night: the worksheet's, or else the file's without its date."""
    name = sheet.name.split("/")[-1 if ", sheet " in sheet.file else 0]
    return without_day(name).strip(" _-.") or name


def sheet_labels(source: Source) -> dict[Sheet, str]:
    """No two are the same."""
    counts = Counter(map(label_of, source.sheets))
    return {sheet: label_of(sheet) if counts[label_of(sheet)] == 1 else sheet.file for sheet in source.sheets}


def named(file: str | None, sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if file and squeeze(file) in names_of(sheet)]


def match_rule(sheet: Sheet, rule: TableRule, rows: list[HeaderRow]) -> Match:
    """With the row that has most of the rule's headers."""
    wanted, is_loose = rule.headers(), rule.is_standard

    def count(row: HeaderRow) -> int:
        return len({at for each in wanted for at in row.find(each, is_loose=is_loose)})

    if rule.has_periods:
        rows = sorted((row for row in rows if count(row)), key=lambda each: each.period_rank, reverse=True)
    counts = list(map(count, rows))
    found = max(counts, default=0)
    row = rows[counts.index(found)] if counts else HeaderRow(0, [])
    if rule.is_standard:
        idle = (rule.columns[name] for name in _SAY_NOTHING.get(rule.table.name, ()) if name in rule.columns)
        found -= len({at for each in idle for at in row.find(each.header, is_loose=True)})
    missing = [header for header in rule.required() if not row.find(header, is_loose=is_loose)]
    if rule.has_periods:
        found, missing = found + bool(row.periods), missing + [_SOME_PERIODS] * (not row.periods)
    elif missing and found and rule.is_standard and rule.table is MASTER_PLAN:
        by_period = match_rule(sheet, PLAN_BY_PERIOD, rows)
        if not by_period.missing:
            return by_period
    return Match(sheet, rule, row, found, missing)


def match_profile(profile: Profile, sheets: list[Sheet], rows: Rows) -> list[Match]:
    """But for the rules of the sheets that it knows by all their headers."""
    matches = []
    for rule in (each for each in profile.tables if each.file not in profile.sheets):
        if rule.query:
            name = query_name(profile, rule)
            matches += [match_rule(each, rule, rows[each]) for each in sheets if each.name == name]
        else:
            matches += match_sheets(rule, sheets, rows)
    return matches


def match_sheets(rule: TableRule, sheets: list[Sheet], rows: Rows) -> list[Match]:
    if with_name := named(rule.file, sheets):
        return [match_rule(sheet, rule, rows[sheet]) for sheet in with_name]
    # Under another name than the profile's, a sheet must have every column to be believed.
    own = {each.header for each in rule.columns.values()} & rule.headers()
    least = len(own) if rule.file else 2
    tried = (match_rule(sheet, rule, rows[sheet]) for sheet in sheets if not sheet.file.startswith("query "))
    return [
        match for match in tried if match.found >= least and not any(map(match.headers.find, rule.unless))
    ]


def query_name(profile: Profile, rule: TableRule) -> str:
    siblings = [each for each in profile.tables if each.table is rule.table]
    return f"for {rule.table.name}" + (f" {siblings.index(rule) + 1}" if len(siblings) > 1 else "")


def look_up_rule(look_up: LookUp) -> TableRule:
    """It finds the other sheet and its data rows, and gives no table."""
    theirs = tuple(header for _, header in (*look_up.keys, *look_up.columns))
    columns = {"article_number": ColumnRule(theirs[0])}
    return TableRule(ARTICLES, columns, look_up.file, needs=theirs)
