"""Decides which profile applies, and which sheet gives which table.

Our own tables go by their names first. An ERP system's lists go by their columns.
"""

import re
from dataclasses import dataclass, field, replace

from planproof_etl.profiles.profile import STANDARD, Header, Profile, TableRule
from planproof_etl.recognition.headers import HeaderRow, header_rows
from planproof_etl.sources import Sheet, Source
from planproof_schema.columns import squeeze
from planproof_schema.errors import Problem
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import PLANT_TABLES
from planproof_schema.tables.results import RESULT_TABLES
from planproof_schema.wording import did_you_mean, first_few

_LOOK_ALIKES = {"stock", "receipts", "master_plan", "alternatives", "settings", "articles", "resources"}
"""Many lists have these tables' few columns, so a sheet must also bear the name."""
_RESULT_NAMES = {squeeze(name) for name in RESULT_TABLES.keys() - PLANT_TABLES.keys()}


@dataclass(frozen=True)
class Match:
    sheet: Sheet
    rule: TableRule
    headers: HeaderRow
    found: int
    missing: list[Header]

    @property
    def is_standard(self) -> bool:
        return self.rule in STANDARD.tables

    @property
    def table(self) -> str:
        return self.rule.table.name


@dataclass
class Layout:
    profile: Profile = STANDARD
    matches: list[Match] = field(default_factory=list)
    unknown: list[Sheet] = field(default_factory=list)
    """The sheets that give no table."""
    unopened: list[str] = field(default_factory=list)
    """The files that could not be opened, and seem to be none of the tables."""
    is_understood: bool = True


def detect(source: Source, profiles: list[Profile], is_named: bool, findings: Findings) -> Layout:
    """`is_named` says that the user chose the one profile, which then has the first pick."""
    rows = {sheet: list(header_rows(sheet)) for sheet in source.sheets}
    setup = [sheet for sheet in source.sheets if sheet.is_setup]
    answers = [_match(sheet, rule, rows) for rule in STANDARD.tables for sheet in _named(rule, setup)]
    source = replace(source, sheets=[sheet for sheet in source.sheets if not sheet.is_setup])
    # With a profile of its own, a database's tables mean what that says, whatever they are called.
    ours_too = not (is_named and source.is_database and STANDARD not in profiles)
    named = [
        _match(sheet, rule, rows)
        for rule in STANDARD.tables * ours_too
        for sheet in _named(rule, source.sheets)
    ]
    ours = {match.sheet for match in named if not match.missing}
    free = [sheet for sheet in source.sheets if is_named or sheet not in ours]
    offers = [(profile, _matches(profile, free, rows)) for profile in profiles if profile is not STANDARD]
    profile, offered = max(
        offers,
        key=lambda offer: sum(each.found for each in offer[1] if not each.missing),
        default=(STANDARD, []),
    )
    matches = [match for match in offered if not match.missing]
    has_our_orders = any(match.table == "orders" and not match.missing for match in named)
    if not is_named and (not matches or (has_our_orders and any(each.table == "orders" for each in matches))):
        profile, offered, matches = STANDARD, [], []

    taken = {match.sheet for match in matches}
    named = [match for match in named if match.sheet not in taken]
    matches += [match for match in named if not match.missing]
    faulty = [match for match in named if match.missing and not _is_another_list(match, matches)]
    faulty = [match for match in faulty if not _is_unrelated(match, source, matches)]
    used = {match.sheet for match in matches + faulty}
    faulty += _near_misses(offered, matches, used)
    used |= {match.sheet for match in faulty}
    filled = {match.table for match in matches + faulty}
    matches += _by_columns(
        [each for each in source.sheets if each not in used and ours_too], filled, rows, findings
    )
    used |= {match.sheet for match in matches}

    layout = Layout(profile, matches, [sheet for sheet in source.sheets if sheet not in used])
    layout.matches = [*matches, *(each for each in answers if not each.missing)]
    _report(source, layout, faulty + [each for each in answers if each.missing], findings)
    layout.unknown += [match.sheet for match in faulty]
    layout.is_understood = bool(matches) and not faulty
    return layout


def _names_of(sheet: Sheet) -> list[str]:
    """A worksheet goes by its own name, and by its file's if it is alone there. `dbo.` does not count."""
    *stem, name = sheet.name.split("/")
    if sheet.is_verbatim:
        name = re.sub(r" \(\d+\)$", "", name)  # A table that was too long for one worksheet.
    names = [name, *(stem if ", sheet " not in sheet.file else ())]
    return [squeeze(each) for name in names for each in (name, name.rpartition(".")[2])]


def _named(rule: TableRule, sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if rule.file and squeeze(rule.file) in _names_of(sheet)]


def _match(sheet: Sheet, rule: TableRule, rows: dict[Sheet, list[HeaderRow]]) -> Match:
    """With the row that has most of the rule's headers."""
    wanted, is_loose = rule.headers(), rule in STANDARD.tables
    counts = [len({at for each in wanted for at in row.find(each, is_loose=is_loose)}) for row in rows[sheet]]
    found = max(counts, default=0)
    row = rows[sheet][counts.index(found)] if counts else HeaderRow(0, [])
    missing = [header for header in rule.required() if not row.find(header, is_loose=is_loose)]
    return Match(sheet, rule, row, found, missing)


def _matches(profile: Profile, sheets: list[Sheet], rows: dict[Sheet, list[HeaderRow]]) -> list[Match]:
    matches = []
    for rule in profile.tables:
        if rule.query:
            matches += [_match(each, rule, rows) for each in sheets if each.name == query_name(profile, rule)]
        elif named := _named(rule, sheets):
            matches += [_match(sheet, rule, rows) for sheet in named]
        else:
            # Under another name than the profile's, a sheet must have every column to be believed.
            least = len({each.header for each in rule.columns.values() if each.header}) if rule.file else 2
            tried = (_match(sheet, rule, rows) for sheet in sheets if not sheet.file.startswith("query "))
            matches += [
                match
                for match in tried
                if match.found >= least and not any(map(match.headers.find, rule.unless))
            ]
    return matches


def query_name(profile: Profile, rule: TableRule) -> str:
    siblings = [each for each in profile.tables if each.table is rule.table]
    return f"for {rule.table.name}" + (f" {siblings.index(rule) + 1}" if len(siblings) > 1 else "")


def _is_another_list(match: Match, matches: list[Match]) -> bool:
    """A sheet that happens to bear a table's name, beside one that does give that table."""
    return any(each.table == match.table for each in matches)


def _is_unrelated(match: Match, source: Source, matches: list[Match]) -> bool:
    """A database table or a text note may bear a table's name by chance."""
    may_be = source.is_database or match.sheet.file.lower().endswith(".txt")
    return may_be and match.found < 2 and match.table not in ("orders", "operations") and bool(matches)


def _near_misses(offered: list[Match], matches: list[Match], used: set[Sheet]) -> list[Match]:
    """The nearest rule for each sheet that is clearly one of the profile's lists, but lacks a column."""
    nearest: dict[Sheet, Match] = {}
    for match in sorted(offered, key=lambda each: (each.found, -len(each.missing))):
        is_meant = (
            match.rule.query or _named(match.rule, [match.sheet]) or match.found > len(match.missing) + 1
        )
        # The rows that continue a list's records are a list of their own.
        has_rows = match.rule.record and any(map(match.headers.find, match.rule.rows_with))
        is_open = has_rows if match.sheet in used else is_meant
        if is_open and match.missing and not _is_another_list(match, matches):
            nearest[match.sheet] = match
    return list(nearest.values())


def _by_columns(
    sheets: list[Sheet], filled: set[str], rows: dict[Sheet, list[HeaderRow]], findings: Findings
) -> list[Match]:
    """Our own tables under other names, such as `orders 2027-03-01.csv` or `export.csv`."""
    matches = []
    for sheet in sheets:
        names = _names_of(sheet)
        fitting = [match for rule in STANDARD.tables if not (match := _match(sheet, rule, rows)).missing]
        if not fitting or _RESULT_NAMES.intersection(names):
            continue
        bears_name = {each.table: any(squeeze(each.table) in name for name in names) for each in fitting}
        best = max(fitting, key=lambda each: (each.found, bears_name[each.table]))
        # A description of articles or resources is no look-alike once it has a column of theirs alone.
        is_distinct = best.table not in _LOOK_ALIKES or (
            len(list(best.rule.required())) == 1 and best.found > 1
        )
        if best.table not in filled and (bears_name[best.table] or is_distinct):
            matches.append(best)
            findings.note(
                "read_as", best.table, sheet.file, f"is read as the table {best.table}, by its columns"
            )
        elif best.table not in filled and best.found > 1:
            findings.warn(
                f"has the columns of the table {best.table}; to load it, give it that name", sheet.file
            )
    return matches


def _report(source: Source, layout: Layout, faulty: list[Match], findings: Findings) -> None:
    for match in faulty:
        findings.unreadable.add(match.table)
        known = {at for header in match.rule.headers() for at in match.headers.find(header)}
        unused = [text for at, text in enumerate(match.headers.texts) if text and at not in known]
        for header in match.missing:
            near = did_you_mean(header[0], unused, 0.5)
            hint = (
                near.replace("did you mean", "is it")
                or f" among {first_few(list(filter(None, match.headers.texts)), 8)}"
            )
            why = f"has no column {header[0]}{hint}; add or rename it, or name it in a profile"
            findings.errors.append(Problem(why, match.sheet.file))

    standard = [match for match in layout.matches if match.is_standard and not match.sheet.is_verbatim]
    for table in dict.fromkeys(match.table for match in standard):
        if len(files := [match.sheet.file for match in standard if match.table == table]) > 1:
            findings.errors.append(
                Problem(f"{' and '.join(files)} each hold the table {table}; remove all but one")
            )
            findings.unreadable.add(table)
    layout.matches = [match for match in layout.matches if match.table not in findings.unreadable]

    filled = {match.table for match in layout.matches}
    is_incomplete = not filled or (layout.profile is not STANDARD and not {"orders", "operations"} <= filled)
    for stem, problem in source.unreadable.items():
        rules = [rule for rule in (*STANDARD.tables, *layout.profile.tables) if rule.file]
        tables = {rule.table.name for rule in rules if squeeze(str(rule.file)) in squeeze(stem)} - filled
        is_text_note = str(problem.file).lower().endswith((".txt", ".dat"))
        (findings.errors if tables or (is_incomplete and not is_text_note) else findings.warnings).append(
            problem
        )
        findings.unreadable |= tables
        layout.unopened += [str(problem.file)] * (not is_text_note)
    if files := [sheet.file for sheet in layout.unknown if not sheet.is_verbatim and layout.matches]:
        findings.warn(f"no table was taken from {first_few(files)}")
