"""Decides which profile applies, and which sheet gives which table.

Our own tables go by their names first. An ERP system's lists go by their columns.
"""

from dataclasses import dataclass, field, replace
from functools import reduce

from planproof_etl.profiles.profile import STANDARD, LookUp, Profile
from planproof_etl.recognition import sales_lists
from planproof_etl.recognition.booking_lists import is_named_for_bookings, without_side_tables
from planproof_etl.recognition.cure_lists import is_chance_fit, lacking_columns
from planproof_etl.recognition.headers import header_rows
from planproof_etl.recognition.known_sheets import KnownSheet, find_known_sheets
from planproof_etl.recognition.maintenance_lists import is_named_for_maintenance
from planproof_etl.recognition.matching import (
    Match,
    Rows,
    label_of,
    look_up_rule,
    match_profile,
    match_rule,
    match_sheets,
    named,
    names_of,
)
from planproof_etl.sources import Sheet, Source
from planproof_schema.columns import squeeze
from planproof_schema.errors import Problem
from planproof_schema.findings import Findings
from planproof_schema.tables.lists import LISTS
from planproof_schema.tables.plant import PLANT_TABLES
from planproof_schema.tables.results import RESULT_TABLES
from planproof_schema.wording import did_you_mean, first_few

_LOOK_ALIKES = {"stock", "receipts", "master_plan", "alternatives", "settings", "articles", "resources"}
"""Many lists have these tables' few columns, so a sheet must also bear the name."""
_RESULT_NAMES = {
    squeeze(name) for name in RESULT_TABLES.keys() - PLANT_TABLES.keys() - {each.name for each in LISTS}
}


@dataclass(frozen=True)
class Candidates:
    """The profiles that may apply to an export."""

    general: list[Profile]
    """One of these is chosen."""
    is_named: bool = False
    """The user chose it, so it has the first pick."""
    tailored: list[Profile] = field(default_factory=list)
    """These were made for certain sheets, and take them before all others."""


@dataclass
class Layout:
    profile: Profile = STANDARD
    matches: list[Match] = field(default_factory=list)
    look_ups: dict[LookUp, Match] = field(default_factory=dict)
    known: list[KnownSheet] = field(default_factory=list)
    """The sheets that a tailored profile reads, or knows to be unrelated."""
    unknown: list[Sheet] = field(default_factory=list)
    """The other sheets that give no table."""
    unopened: list[str] = field(default_factory=list)
    """The files that could not be opened, and seem to be none of the tables."""


def detect(source: Source, candidates: Candidates, findings: Findings) -> Layout:
    rows = {sheet: list(header_rows(sheet)) for sheet in source.sheets}
    setup = [sheet for sheet in source.sheets if sheet.is_setup]
    answers = _standard_matches(setup, rows)
    data = [sheet for sheet in source.sheets if not sheet.is_setup]
    known = find_known_sheets(candidates.tailored, data, rows)
    source = replace(
        source, sheets=[sheet for sheet in data if all(each.sheet is not sheet for each in known)]
    )
    tailored = [match for each in known for match in each.matches]
    # With a profile of its own, a database's tables mean what that says, whatever they are called.
    ours_too = not (candidates.is_named and source.is_database and STANDARD not in candidates.general)
    by_name = _standard_matches(source.sheets * ours_too, rows)
    namesakes = [match for match in by_name if is_chance_fit(match, rows)]
    by_name = [match for match in by_name if not (match in namesakes or sales_lists.is_misnamed(match, rows))]
    profile, offered = _best_offer(candidates, by_name, source.sheets, rows)
    offered = without_side_tables(offered)
    matches = [match for match in (*tailored, *offered) if not match.missing]
    look_ups = _look_ups(matches, known, data, rows, findings)

    taken = {match.sheet for match in matches}
    by_name = [match for match in by_name if match.sheet not in taken]
    matches += [match for match in by_name if not match.missing]
    used = {match.sheet for match in (*matches, *look_ups.values())}
    faulty = [match for match in by_name if match.sheet not in used and not _is_another_list(match, matches)]
    faulty = [match for match in faulty if not _is_unrelated(match, source, matches)]
    faulty = [match for match in faulty if not _only_bears_the_name(match, matches, findings)]
    faulty += [match for match in tailored if match.missing]
    used |= {match.sheet for match in faulty}
    with_names_only = {each.sheet for each in matches} - {
        each.sheet for each in matches if not each.rule.is_partial
    }
    near = _near_misses(offered, matches, used - with_names_only)
    faulty += [match for match in near if not _can_be_left(match, matches, findings)]
    used |= {match.sheet for match in faulty}
    filled = {match.table for match in matches + faulty} - {"history"}  # Lists of bookings add up.
    matches += _by_columns(
        [each for each in source.sheets if each not in used and ours_too], filled, rows, findings
    )
    used |= {match.sheet for match in matches}
    _warn_of_namesakes([match for match in namesakes if match.sheet not in used], findings)

    in_use = [each for each in candidates.tailored if any(sheet.profile is each for sheet in known)]
    layout = Layout(
        reduce(Profile.over, [*in_use, *[profile] * (profile not in in_use)]),
        [*matches, *(each for each in answers if not each.missing)],
        look_ups,
        known,
        [sheet for sheet in source.sheets if sheet not in used],
    )
    _report(source, layout, faulty + [each for each in answers if each.missing], findings)
    layout.unknown += dict.fromkeys(match.sheet for match in faulty)
    return layout


def _standard_matches(sheets: list[Sheet], rows: Rows) -> list[Match]:
    return [
        match_rule(each, rule, rows[each]) for rule in STANDARD.tables for each in named(rule.file, sheets)
    ]


def _best_offer(
    candidates: Candidates, by_name: list[Match], sheets: list[Sheet], rows: Rows
) -> tuple[Profile, list[Match]]:
    """The general profile that finds most of its headers, with its matches, complete or not."""
    ours = {match.sheet: match.table for match in by_name if not match.missing}
    free = [sheet for sheet in sheets if candidates.is_named or sheet not in ours]
    offers = [(each, match_profile(each, free, rows)) for each in candidates.general if each is not STANDARD]
    profile, offered = max(
        offers,
        key=lambda offer: sum(each.found for each in offer[1] if not each.missing),
        default=(STANDARD, []),
    )
    tables = {match.table for match in offered if not match.missing}
    if not candidates.is_named and (not tables or ("orders" in tables and "orders" in ours.values())):
        return STANDARD, []
    return profile, offered


def _look_ups(
    matches: list[Match], known: list[KnownSheet], sheets: list[Sheet], rows: Rows, findings: Findings
) -> dict[LookUp, Match]:
    found = {}
    for match, look_up in [(each, wanted) for each in matches for wanted in each.rule.look_ups]:
        rule = look_up_rule(look_up)
        tried = [match_rule(each.sheet, rule, [each.headers]) for each in known if each.label == rule.file]
        if fitting := [each for each in tried or match_sheets(rule, sheets, rows) if not each.missing]:
            found[look_up] = fitting[0]
        else:
            wanted = first_few([header[0] for header in rule.needs], 8)
            why = f"looks values up in {look_up.file}, and the export has no such sheet with {wanted}; add it"
            findings.errors.append(Problem(why, match.sheet.file))
            findings.unreadable.add(match.table)
    return found


def _is_another_list(match: Match, matches: list[Match]) -> bool:
    """A sheet that happens to bear a table's name, beside one that does give that table."""
    return any(each.table == match.table for each in matches)


def _is_unrelated(match: Match, source: Source, matches: list[Match]) -> bool:
    """A database table or a text note may bear a table's name by chance."""
    may_be = source.is_database or match.sheet.file.lower().endswith(".txt")
    return may_be and match.found < 2 and match.table not in ("orders", "operations") and bool(matches)


def _only_bears_the_name(match: Match, matches: list[Match], findings: Findings) -> bool:
    """A log of repairs, or an ERP system's own list of sales orders, is no reason to refuse the export."""
    is_foreign = sales_lists.is_foreign(match, matches)
    if is_namesake := is_foreign or match.table == "maintenance":
        lacking = " or ".join(header[0] for header in match.missing)
        cure = "; rename its columns, or try --profile guess" * is_foreign
        findings.warn(
            f"has no column {lacking}, so it is not read as the table {match.table}{cure}", match.sheet.file
        )
    return is_namesake


def _can_be_left(match: Match, matches: list[Match], findings: Findings) -> bool:
    """An ERP system's orders can be simulated without its sales, purchases and orders' component lists."""
    is_extra = match.table in ("sales_orders", "receipts") or (
        match.table == "structures" and "parent_article" not in match.rule.columns and not match.rule.record
    )
    is_asked_for = match.rule.file or match.rule.query
    if can := is_extra and not is_asked_for and any(each.table == "orders" for each in matches):
        lacking = " or ".join(header[0] for header in match.missing)
        why = f"has no column {lacking}, so it is not read as the table {match.table}; export that too"
        findings.warn(why, match.sheet.file)
    return can


def _warn_of_namesakes(unread: list[Match], findings: Findings) -> None:
    for match in unread:
        if lacking := " or ".join(lacking_columns(match)):
            why = f"has no column {lacking}, so it is not read as the table {match.table}"
            findings.warn(why, match.sheet.file)


def _near_misses(offered: list[Match], matches: list[Match], used: set[Sheet]) -> list[Match]:
    """The nearest rule for each sheet that is clearly one of the profile's lists, but lacks a column."""
    nearest: dict[Sheet, Match] = {}
    lists = (each for each in offered if each.table != "history" or each.rule.file or each.rule.query)
    for match in sorted(lists, key=lambda each: (each.found, -len(each.missing))):
        is_meant = (
            match.rule.query or named(match.rule.file, [match.sheet]) or match.found > len(match.missing) + 1
        )
        # The rows that continue a list's records are a list of their own.
        has_rows = match.rule.record and any(map(match.headers.find, match.rule.rows_with))
        is_open = has_rows if match.sheet in used else is_meant
        if is_open and match.missing and not _is_another_list(match, matches):
            nearest[match.sheet] = match
    return list(nearest.values())


def _by_columns(sheets: list[Sheet], filled: set[str], rows: Rows, findings: Findings) -> list[Match]:
    """Our own tables under other names, such as `orders 2027-03-01.csv` or `export.csv`."""
    matches = []
    for sheet in sheets:
        names = names_of(sheet)
        tried = (match_rule(sheet, rule, rows[sheet]) for rule in STANDARD.tables)
        fitting = [match for match in tried if not match.missing and not is_chance_fit(match, rows)]
        if not fitting or _RESULT_NAMES.intersection(names) or _is_one_of_our_lists(fitting[0]):
            continue
        fitting = sales_lists.settled(fitting)
        bears_name = {each.table: any(squeeze(each.table) in name for name in names) for each in fitting}
        if not (fitting := _without_chance_fits(fitting, bears_name)):
            continue
        best = max(fitting, key=lambda each: (each.found, bears_name[each.table]))
        # A description of articles or resources is no look-alike once it has a column of theirs alone.
        is_distinct = best.table not in _LOOK_ALIKES or (
            len(list(best.rule.required())) == 1 and best.found > 1
        )
        if best.table == "history":  # A schedule has the same columns.
            is_distinct = is_named_for_bookings(label_of(sheet)) or bool(
                best.headers.find(("scrap_quantity",))
            )
        if best.table == "settings":  # A list of sales has a customer's name and a value too.
            is_distinct = is_distinct and len(best.headers.words) <= 4
        if best.table == sales_lists.SALES:
            is_distinct = sales_lists.is_surely_sales(best)
        if best.table not in filled and (bears_name[best.table] or is_distinct):
            matches.append(best)
            findings.note(
                "read_as", best.table, sheet.file, f"is read as the table {best.table}, by its columns"
            )
        elif best.table not in filled and best.found > 1 and best.table != "settings":
            findings.warn(
                f"has the columns of the table {best.table}; to load it, give it that name", sheet.file
            )
    return matches


def _is_one_of_our_lists(match: Match) -> bool:
    """A planner's own files are called dispatch or purchases too, so it takes the columns as well."""
    return any(
        squeeze(each.name) in names_of(match.sheet)
        and 4 * sum(bool(match.headers.find((name,))) for name in each.names) > 3 * len(each.names)
        for each in LISTS
    )


def _without_chance_fits(fitting: list[Match], bears_name: dict[str, bool]) -> list[Match]:
    """Any list about resources passes for their table, and a list of alternatives for operations."""
    unfit = {"operations"} if bears_name.get("alternatives") and not bears_name.get("operations") else set()
    for match in (each for each in fitting if each.table == "resources"):
        describes = match.found > 1 + bool(match.places_of(("resource_name",)))
        if bears_name["resources"] or (describes and not bears_name.get("maintenance")):
            unfit.add("maintenance")
        elif "maintenance" in bears_name or is_named_for_maintenance(label_of(match.sheet)):
            unfit.add("resources")
    return [each for each in fitting if each.table not in unfit]


def _report(source: Source, layout: Layout, faulty: list[Match], findings: Findings) -> None:
    for sheet in (each for each in layout.known if each.new_headers and each.matches):
        findings.warn(
            f"has new columns, which are not read: {first_few(sheet.new_headers)}", sheet.sheet.file
        )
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
            why = f"has no column {header[0]}{hint}; add or rename it, or try --profile guess"
            if (problem := Problem(why, match.sheet.file)) not in findings.errors:
                findings.errors.append(problem)

    for match in layout.matches:
        if states := first_few(list(map(repr, sales_lists.unread_states(match)))):
            findings.warn(
                f"{states} is not read, so each line counts as open with its whole quantity; "
                "export only what is open, or try --profile guess",
                match.sheet.file,
            )

    standard = [match for match in layout.matches if match.is_standard and not match.sheet.is_verbatim]
    for table in dict.fromkeys(match.table for match in standard if match.table != "history"):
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
