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
from planproof_schema.columns import squeeze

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
        if role == "for_sales_order" and not _may_be_sold(best, reading):
            continue
        columns[role] = best
        if role in ("customer", "supplier") and (name := _name_beside(best, reading, choices)):
            columns = {other: each for other, each in columns.items() if each is not name} | {role: name}
    if reading.kind is SALES and "customer" not in columns and (name := _name_of_the_order(reading, choices)):
        columns = {role: each for role, each in columns.items() if each is not name} | {"customer": name}
    return replace(reading, columns=columns)


def points_of(role: str, column: SampleColumn) -> float:
    points = ROLES[role].header_points(column)
    return points + cell_points(ROLES[role], column) if points >= _LEAST else -inf


def _may_be_sold(number: SampleColumn, orders: Reading) -> bool:
    """A bare Order is the sales order only beside a job's number."""
    own, meaning = orders.columns.get("order"), number.meaning
    is_a_job = own is not None and own.meaning.must_be("job", "make")
    return meaning.may_be("sales", "customer") or (is_a_job and not meaning.may_be("purchase", "job"))


def _both_dates(due: SampleColumn, free: list[SampleColumn], *, is_chosen: bool) -> dict[str, SampleColumn]:
    """A line is due as it was promised, and until then as it was asked for."""
    dates = [
        each
        for each in free
        if each.is_date and _firmness(each) != _firmness(due)
        if ROLES["due"].is_clear_in(each) or (each.meaning.may_be("promised") and _may_answer(each, due))
    ]
    firmest = max(dates, key=_firmness, default=None)
    if firmest and _firmness(firmest) > _firmness(due) and not is_chosen:
        return {"due": firmest, "other_due": due}
    others = [each for each in dates if _firmness(each) < _firmness(due)]
    return {"other_due": max(others, key=ROLES["due"].header_points)} if others else {}


def _firmness(date: SampleColumn) -> int:
    return 1 if date.meaning.may_be("promised") else -date.meaning.may_be("asked")


def _may_answer(promised: SampleColumn, asked: SampleColumn) -> bool:
    pairs = zip(promised.moments or (), asked.moments or (), strict=False)
    are_early = [(b - a).days > _MOST_DAYS_EARLIER for a, b in pairs if a and b]
    return promised.meaning.may_be("due") or 2 * sum(are_early) < len(are_early)


def _name_of_the_order(sales: Reading, choices: SheetChoices) -> SampleColumn | None:
    """A bare Name that goes with the order, and not with the article, is the customer's."""
    number, article = sales.columns.get("sales_order"), sales.columns.get("article")
    if number is None or article is None:
        return None
    for column in sales.sample.filled:
        is_free = sales.roles.get(column) in (None, "article_name") and column.name not in choices.roles
        is_bare = is_free and squeeze(column.header) == "name"
        if is_bare and clashes(number.texts, column.texts) == 0 and clashes(article.texts, column.texts):
            return column
    return None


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
