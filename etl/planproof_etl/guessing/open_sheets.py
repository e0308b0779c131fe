"""Guesses the sheets that detection has left open, beside those that it has read."""

from collections.abc import Iterator

from planproof_etl.guessing import kinds
from planproof_etl.guessing.choices import Choices
from planproof_etl.guessing.guess import Guess
from planproof_etl.guessing.lacks import find_lacks
from planproof_etl.guessing.sheets.header_choice import likeliest_headers
from planproof_etl.guessing.sheets.sample import Sample, sample_of
from planproof_etl.guessing.solving.reading import Reading
from planproof_etl.guessing.solving.solution import Solution, solve
from planproof_etl.guessing.writing.questions import ask_what_is_close
from planproof_etl.guessing.writing.rules import draft_of
from planproof_etl.recognition.detection import Layout
from planproof_etl.recognition.headers import HeaderRow
from planproof_etl.recognition.matching import Match, sheet_labels
from planproof_etl.recognition.sales_lists import unread_states
from planproof_etl.sources import Sheet, Source
from planproof_etl.vocabulary.meaning import meaning_of
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings

_MOST_SHEETS = 30
"""Of a database's many tables, only those with most known headers are opened."""
_WORK = {"orders", "operations"}
_KINDS = {
    "orders": kinds.ORDERS,
    "operations": kinds.OPERATIONS,
    "structures": kinds.BILL,
    "sales_orders": kinds.SALES,
    "master_plan": kinds.PLAN,
    "stock": kinds.STOCK,
    "receipts": kinds.RECEIPTS,
    "articles": kinds.ARTICLES,
    "resources": kinds.RESOURCES,
}
_ROLES = {
    "order_number": "order",
    "article_number": "article",
    "parent_article": "parent",
    "component_article": "component",
    "resource_number": "resource",
    "quantity": "quantity",
    "stop_date": "due",
    "setup_time": "setup",
    "cycle_time": "run",
}


def guess_open_sheets(
    source: Source, layout: Layout, choices: Choices, has_orders: bool, findings: Findings
) -> Guess | None:
    """None if every sheet is read already. `has_orders` says that the database holds some."""
    labels = sheet_labels(source)
    chosen = [sheet for sheet in source.sheets if labels[sheet] in choices and not sheet.is_setup]
    thin = [sheet for sheet in _thinly_read(layout) if sheet not in (*chosen, *layout.unknown)]
    unknown = [sheet for sheet in layout.unknown if not sheet.is_aside]
    headers = {sheet: likeliest_headers(sheet) for sheet in (*chosen, *unknown, *thin)}
    if not headers:
        return None
    likeliest = sorted(headers, key=lambda sheet: -_known_words(headers[sheet]))[:_MOST_SHEETS]
    opened = {sheet: headers[sheet] for sheet in source.sheets if sheet in likeliest}
    samples = list(_samples(opened, labels, findings))

    def solved(samples: list[Sample]) -> tuple[list[Solution], list[Reading]]:
        matches = [
            each for each in layout.matches if all(each.sheet is not sample.sheet for sample in samples)
        ]
        fixed = list(_fixed_readings(matches, labels))
        return solve(samples, fixed, choices, has_orders), fixed

    solutions, fixed = solved(samples)
    if no_better := [
        each.reading.sample
        for each in solutions
        if each.reading.sample.sheet in thin and not _reads_more(each, layout)
    ]:
        solutions, fixed = solved([each for each in samples if each not in no_better])
    drafts = list(map(draft_of, solutions))
    for draft in drafts:
        ask_what_is_close(draft)
    return Guess(drafts, find_lacks(drafts, fixed)) if drafts else None


def _known_words(headers: HeaderRow) -> int:
    return sum(meaning_of(text).is_known for text in headers.texts)


def _samples(
    headers: dict[Sheet, HeaderRow], labels: dict[Sheet, str], findings: Findings
) -> Iterator[Sample]:
    for sheet, row in headers.items():
        try:
            if (sample := sample_of(sheet, labels[sheet], row)).filled:
                yield sample
        except InputError as error:  # It may be no part of the export, so the others are still read.
            findings.warnings += error.problems


def _given_roles(matches: list[Match]) -> set[str]:
    return {
        _ROLES[name]
        for match in matches
        for name, rule in match.rule.columns.items()
        if name in _ROLES and match.places_of(rule.header)
    }


def _thinly_read(layout: Layout) -> list[Sheet]:
    """If the export lacks due dates or times: the sheets that may hold more than is read from them.

    Sales orders under our own headers always do if another column says what is delivered.
    """
    matches = [each for each in layout.matches if not each.sheet.is_verbatim and each.table != "history"]
    matches = [each for each in matches if all(each.sheet is not known.sheet for known in layout.known)]
    tables, roles = {each.table for each in layout.matches}, _given_roles(layout.matches)
    has_dates = "due" in roles if "orders" in tables else not tables.isdisjoint(kinds.DEMAND)
    # An ERP system's time for a whole order may be read as a setup.
    work = [each for each in layout.matches if each.table == "operations"]
    has_times = "run" in _given_roles(work) or "setup" in _given_roles(
        [each for each in work if not each.is_standard]
    )
    by_chance = [each for each in matches if each.rule.is_partial or 2 * each.found < len(each.headers.words)]
    thin = [*(each for each in matches if each.table in _WORK), *by_chance]
    thin = [*([] if has_dates and has_times else thin), *filter(unread_states, matches)]
    return list(dict.fromkeys(each.sheet for each in thin))


def _reads_more(solution: Solution, layout: Layout) -> bool:
    """Than the profile did, and no less."""
    reading = solution.reading
    if reading.kind is kinds.SALES:
        own = [each for each in layout.matches if each.sheet is reading.sample.sheet]
        return all(unread_states(each) or each.rule.is_partial for each in own)
    matches = [each for each in layout.matches if each.sheet is reading.sample.sheet and each.table in _WORK]
    before, tables = _given_roles(matches), {each.table for each in matches}
    wanted = ["due"] * reading.gives("orders") + ["run"] * reading.gives("operations")
    is_richer = any(role not in before and reading.has_clear(role) for role in wanted)
    is_more = tables < reading.kind.gives & _WORK or (tables == reading.kind.gives and is_richer)
    return is_more and before <= reading.columns.keys()


def _fixed_readings(matches: list[Match], labels: dict[Sheet, str]) -> Iterator[Reading]:
    """For the keys and quantities that they share with the open sheets."""
    matches = [
        each
        for each in matches
        if each.table in _KINDS and not each.rule.is_partial and not each.sheet.is_setup
    ]
    headers = {each.sheet: each.headers for each in matches}
    samples = {each.sheet: each for each in _samples(headers, labels, Findings())}
    for match in (each for each in matches if each.sheet in samples):
        sample = samples[match.sheet]
        columns = {
            _ROLES[name]: sample.columns[places[0]]
            for name, rule in match.rule.columns.items()
            if name in _ROLES and not rule.pattern
            if (places := match.places_of(rule.header)) and places[0] < len(sample.columns)
        }
        yield Reading(
            sample, _KINDS[match.table], {role: each for role, each in columns.items() if each.distinct}
        )
