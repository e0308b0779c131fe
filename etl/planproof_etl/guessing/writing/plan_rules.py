"""The profile's rule for deliveries, in rows or with a column for each period."""

import re

from planproof_etl.guessing.writing.draft import Draft, Entry
from planproof_etl.guessing.writing.states import closed_rows
from planproof_etl.notation.periods import lacks_year
from planproof_etl.notation.words import is_total
from planproof_etl.vocabulary.meaning import ASIDE, meaning_of
from planproof_schema.wording import first_few

_THOUSANDS = re.compile(
    r"(?i)\b1[., ]?000\b|['’]000|thousand|tausend|\btsd\b|milliers|\bmiles\b|migliaia|\btys\b"
)
_OF_A_PLAN = ("plan", "required", "sales", "order", "planned", "make")
"""What a row of deliveries may be called, best first."""


def add_plan(draft: Draft) -> None:
    is_wide, skip = bool(draft.reading.periods), closed_rows(draft)
    columns = draft.headers(article_number="article", quantity="quantity", due_date="due")
    draft.add(
        "master_plan",
        columns,
        periods=is_wide,
        quantity_unit=draft.header("unit"),
        skip=skip + _other_figures(draft),
    )
    has_orders = any(each.gives("orders") for each in draft.solution.export)
    if has_orders and not is_wide and not draft.reading.sample.meaning.may_be("plan", "sales", "required"):
        draft.ask("are these deliveries to make? What the open orders do not cover is planned as new orders.")
    if is_wide and lacks_year(draft.reading.sample.headers.texts):
        draft.ask(
            "in which year does the plan begin? Its headers name none, so it is taken to begin near today."
        )
    if title := next(
        (text for texts in draft.reading.sample.titles for text in texts if _THOUSANDS.search(text)), None
    ):
        draft.ask(f"are the quantities thousands, as {title!r} suggests? They are read as single items.")


def ask_about_other_quantities(draft: Draft) -> None:
    """A backlog or a stock beside the periods."""
    numbers = [each for each in draft.unread if any(each.values) and each not in draft.reading.roles]
    if others := [
        each
        for each in numbers
        if not is_total(each.header) and not each.meaning.must_be(*ASIDE, "cost", "id", "total", "actual")
    ]:
        names = first_few([repr(each.title) for each in others])
        draft.ask(f"does {names} hold deliveries or stock? It is not read.", *others)


def _other_figures(draft: Draft) -> list[Entry]:
    """An article may have rows for its plan, its actual output and its stock. One kind is deliveries."""
    if (column := draft.own("figure")) is None:
        return []
    meanings = {text: meaning_of(text) for text in column.distinct}
    ranked = [
        text
        for concept in _OF_A_PLAN
        for text, each in meanings.items()
        if each.may_be(concept) and not each.must_be("actual", "stock")
    ]
    chosen = (ranked or column.distinct or [""])[0]
    draft.ask(
        f"are the deliveries the rows with {chosen!r} under {column.title!r}? Only those are read.", column
    )
    return [{"header": draft.header("figure"), "is_not": [chosen], "reason": f"it is no {chosen}"}]
