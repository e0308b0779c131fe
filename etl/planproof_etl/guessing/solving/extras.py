"""The roles that describe a row, such as its customer. They go to the columns that are left over.

So they neither take a column from another role, nor decide a sheet's kind.
"""

from dataclasses import replace
from math import inf

from planproof_etl.guessing.choices import SheetChoices
from planproof_etl.guessing.kinds import SALES
from planproof_etl.guessing.roles import ROLES
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.solving.cell_fit import cell_points
from planproof_etl.guessing.solving.reading import Reading
from planproof_etl.guessing.solving.relations import clashes

_LEAST = 3.6
_MOST_DAYS_EARLIER = 7
"""A date that is confirmed for much earlier than it was asked for is the day of the confirmation."""


def with_extras(reading: Reading, choices: SheetChoices) -> Reading:
    if not reading.kind.extras:
        return reading
    chosen = {choices.roles.get(each.name): each for each in reading.sample.columns}
    columns = {**reading.columns, **{role: chosen[role] for role in reading.kind.extras if role in chosen}}
    # That role only shows that the list is one of purchases.
    sign = columns.pop("purchase", None)
    taken = {*reading.roles, *(reading.sample.columns[at] for at in reading.periods)} - {sign}
    free = [each for each in reading.sample.filled if each not in taken and each.name not in choices.roles]
    if reading.kind is SALES and "due" in columns and "other_due" not in chosen:
        columns |= _both_dates(columns["due"], free, is_chosen="due" in chosen)
    for role in (each for each in reading.kind.extras if each not in columns):
        points = {each: points_of(role, each) for each in free if each not in columns.values()}
        best = max(points, key=points.__getitem__, default=None)
        if best is None or points[best] < _LEAST:
            continue
        columns[role] = best
        if role in ("customer", "supplier") and (name := _name_beside(best, reading, choices)):
            columns = {other: each for other, each in columns.items() if each is not name} | {role: name}
    return replace(reading, columns=columns)


def points_of(role: str, column: SampleColumn) -> float:
    points = ROLES[role].header_points(column)
    return points + cell_points(ROLES[role], column) if points >= _LEAST else -inf


def _both_dates(due: SampleColumn, free: list[SampleColumn], *, is_chosen: bool) -> dict[str, SampleColumn]:
    """A line is due as it was promised, and until then as it was asked for."""
    dates = [each for each in free if each.is_date]
    if not is_chosen and not due.meaning.may_be("promised"):
        promised = (each for each in dates if each.meaning.may_be("promised") and _may_answer(each, due))
        if found := next(promised, None):
            return {"due": found, "other_due": due}
    asked = [each for each in dates if ROLES["due"].is_clear_in(each) and not each.meaning.may_be("promised")]
    if asked and due.meaning.may_be("promised"):
        return {"other_due": max(asked, key=ROLES["due"].header_points)}
    return {}


def _may_answer(promised: SampleColumn, asked: SampleColumn) -> bool:
    pairs = zip(promised.moments or (), asked.moments or (), strict=False)
    are_early = [(b - a).days > _MOST_DAYS_EARLIER for a, b in pairs if a and b]
    return promised.meaning.may_be("due") or 2 * sum(are_early) < len(are_early)


def _name_beside(number: SampleColumn, reading: Reading, choices: SheetChoices) -> SampleColumn | None:
    """A bare Name right behind a firm's number is the firm's, even if it was taken for the article's."""
    if number.meaning.must_be("name"):
        return None
    for column in reading.sample.columns[number.place + 1 : number.place + 2]:
        is_free = reading.roles.get(column) in (None, "article_name", "process")
        is_bare = {"name"} in column.meaning.senses and column.name not in choices.roles
        if is_free and is_bare and column.distinct and not column.numbers:
            article = reading.columns.get("article")
            is_the_articles = article and clashes(article.texts, column.texts) == 0
            repeats = clashes(number.texts, column.texts)
            has_codes = all(any(map(str.isdigit, each)) for each in number.distinct)
            if repeats == 0 or (repeats is None and has_codes and not is_the_articles):
                return column
    return None
