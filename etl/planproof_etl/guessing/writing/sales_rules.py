"""The profile's rule for a list of sales orders."""

from datetime import datetime, timedelta

from planproof_etl.guessing.roles import ROLES
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.solving.cell_fit import are_flags, cell_points, state_words
from planproof_etl.guessing.writing.draft import Draft, Entry, rows_of, varies
from planproof_etl.guessing.writing.labels import labels
from planproof_etl.guessing.writing.material_rules import unit_of
from planproof_etl.guessing.writing.sales_values import value_of
from planproof_etl.guessing.writing.states import closed_rows, marked_rows
from planproof_schema.wording import first_few

_NOTHING_OR_LESS = r"0*[.,]?0*|-.*|.*-|\(.*\)"
_LONG_AGO = timedelta(90)
_NO_DEMAND = (
    *((role, "not_ordered", "it is no order") for role in ("document_type", "status", "line_status")),
    ("line_type", "no_article", "it is no article"),
)
"""Roles, each with a word list for rows to leave out, and the reason."""


def add_sales(draft: Draft) -> None:
    record, priority = _record(draft), draft.own("priority")
    quantity, options = _quantities(draft)
    columns = {
        "sales_order": _number(draft, has_record=bool(record)),
        "line": _line(draft),
        **labels(draft, customer="customer"),
        "article_number": draft.header("article"),
        "quantity": draft.header(quantity),
        "due_date": draft.entry("due", or_from=draft.header("other_due")),
        "priority": draft.entry("priority", ranks=priority and not priority.numbers, optional=True),
        "value": value_of(draft, quantity),
        "unit": unit_of(draft, quantity),
    }
    options |= {
        "record": record,
        "rows_with": [draft.header("article")] if record else None,
        "skip": [*_rows_that_are_not_open(draft), *_rows_without_a_date(draft, record)],
    }
    draft.add("sales_orders", columns, **options)
    _ask_about_the_past(draft)
    _ask_about_other_quantities(draft)
    _ask_about_unknown_articles(draft)
    _ask_about_unknown_numbers(draft)


def _record(draft: Draft) -> list[str]:
    """The headers that are filled only on an order's first line."""
    columns = draft.reading.columns
    if (number := columns.get("sales_order")) is None or not number.texts[:1] or not number.texts[0]:
        return []
    going_on = [at for at, text in enumerate(number.texts) if not text and columns["article"].texts[at]]
    roles = [role for role in ("sales_order", "customer", "due", "other_due", "status") if role in columns]
    shared = [role for role in roles if not any(columns[role].texts[at] for at in going_on)]
    is_one = (
        going_on
        and ("customer" in shared or "customer" not in roles)
        and len(number.distinct) == sum(map(bool, number.texts))
    )
    return [columns[role].name for role in shared] if is_one else []


def _number(draft: Draft, *, has_record: bool) -> Entry | str | None:
    """With none, a line gets a name that is the same tomorrow, as its row's number would not be."""
    if (number := draft.own("sales_order")) is None:
        return draft.entry("article", join=list(draft.headers(customer="customer", due="due").values()))
    lacks = rows_of(draft.reading, "sales_order", "article").dropna(subset="article")["sales_order"].isna()
    if has_record or not lacks.any():
        return draft.header("sales_order")
    draft.ask(
        f"are the rows with no {number.title!r} sold too? They are read as such, under their article.", number
    )
    return draft.entry("sales_order", or_from=draft.header("article"))


def _line(draft: Draft) -> Entry | None:
    """It is of no use unless it tells an order's rows apart."""
    line, reading = draft.own("sales_line"), draft.reading
    if line is None or not draft.has("sales_order"):
        return None
    if line.name not in draft.choices.roles:
        rows = rows_of(reading, "sales_order", "sales_line", "due").dropna()
        if rows.duplicated().any():
            draft.ask(
                f"is each row a delivery? Some have the same order, {line.title!r} and date. All are read.",
                line,
            )
            return None
        if varies(reading, "article", within=["sales_order", "sales_line"]):
            return None
    rows = rows_of(reading, "sales_order", "sales_line", "quantity").dropna()
    is_again = rows.duplicated(["sales_order", "sales_line"])
    if (quantity := draft.own("quantity")) and is_again.any() and rows.duplicated().equals(is_again):
        draft.ask(
            f"is {quantity.title!r} for each date of a line, or for all of them? It is read for each.",
            quantity,
        )
    return draft.entry("sales_line", optional=True)


def _quantities(draft: Draft) -> tuple[str, Entry]:
    """The role of the quantity that the line's value is for, and the keys that say how much of it is open."""
    quantity, value = draft.own("quantity"), draft.own("value")
    if quantity is None or (draft.has("open_quantity") and value and value.meaning.must_be("remaining")):
        return "open_quantity", {}
    if draft.has("open_quantity"):
        return "quantity", draft.headers(open_quantity="open_quantity")
    return "quantity", {} if quantity.meaning.must_be("remaining") else draft.headers(
        delivered_quantity="shipped"
    )


def _rows_that_are_not_open(draft: Draft) -> list[Entry]:
    quantity = draft.header("open_quantity") or draft.header("quantity")
    skip = [
        {"header": draft.header("article"), "is": [""], "reason": "it has no article"},
        *closed_rows(draft),
        *closed_rows(draft, "line_status"),
        *marked_rows(draft, "rejected", "it is cancelled"),
        {"header": quantity, "matches": _NOTHING_OR_LESS, "reason": "nothing is left to deliver"},
    ]
    for role, words, reason in _NO_DEMAND:
        if (column := draft.own(role)) and not (column.numbers or column.is_date or are_flags(column)):
            skip.append({"header": draft.header(role), "is": sorted(state_words(words)), "reason": reason})
    return skip


def _rows_without_a_date(draft: Draft, record: list[str]) -> list[Entry]:
    """A delivery needs one. A condition has one header, so that must be blank only where both are."""
    rows = rows_of(draft.reading, "article", "due", "other_due").dropna(subset="article")
    blanks = rows.drop(columns="article").isna()
    is_undated = blanks.all(axis="columns")
    role = next((str(each) for each in reversed(blanks.columns) if blanks[each].equals(is_undated)), None)
    if role is None or not is_undated.any() or (column := draft.reading.columns[role]).name in record:
        return []
    draft.ask(
        f"may the rows with no {column.title!r} be left out? A delivery needs a date, so they are.", column
    )
    return [{"header": column.name, "is": [""], "reason": "it has no due date"}]


def _ask_about_the_past(draft: Draft) -> None:
    """If nothing in it can close a line."""
    tells = ("status", "line_status", "shipped", "open_quantity")
    quantity = draft.own("quantity")
    if (
        draft.choices.kind
        or any(map(draft.has, tells))
        or (quantity and quantity.meaning.must_be("remaining"))
    ):
        return
    due = draft.reading.columns["due"]
    others = (
        each.columns.get("due") for each in draft.solution.plant if each.sample is not draft.reading.sample
    )
    today = min((min(days) for each in others if each and (days := _days(each))), default=datetime.now())
    days = _days(due)
    if 2 * sum(each < today - _LONG_AGO for each in days) > len(days):
        draft.ask("are its lines still open? Most were due long ago. They are read as open.", due)


def _days(column: SampleColumn) -> list[datetime]:
    return list(filter(None, column.moments or ()))


def _ask_about_other_quantities(draft: Draft) -> None:
    quantity = draft.own("quantity")
    if draft.has("open_quantity") or (quantity and quantity.meaning.must_be("remaining")):
        return
    if (shipped := draft.own("shipped")) and shipped.name not in draft.choices.roles:
        is_bare = not shipped.meaning.may_be("quantity", "piece")
        if is_bare and max(shipped.values) == 1 and quantity and max(quantity.values, default=0) > 1:
            draft.ask(
                f"is a 1 under {shipped.title!r} one item, or the whole line? It is read as one item.",
                shipped,
            )
    concepts = ["cancelled", *["invoice", "due", "done"] * (not draft.has("shipped"))]
    for column in draft.unread:
        meaning = column.meaning
        is_a_part = (
            meaning.must_be(*concepts) and meaning.must_be("quantity") and not meaning.may_be("promised")
        )
        if is_a_part and any(column.values):
            draft.ask(f"does {column.title!r} lessen what is open? It is not taken off.", column)


def _ask_about_unknown_numbers(draft: Draft) -> None:
    """With no other list of jobs, a key of each row under an unknown header may be the job's."""
    if draft.choices.kind or any(each.gives("orders") for each in draft.solution.export):
        return
    for column in (each for each in draft.unread if not each.meaning.is_known):
        is_a_key = cell_points(ROLES["order"], column) > 0 and all(
            each[-1].isdigit() for each in column.distinct
        )
        if is_a_key and len(column.distinct) == len(column.texts):
            draft.ask(
                f"does {column.title!r} number production orders? The rows are read as sales orders.", column
            )


def _ask_about_unknown_articles(draft: Draft) -> None:
    """They would pass for bought, and be on time."""
    own, export = draft.reading.columns["article"], draft.solution.plant
    lists = [
        each for each in export if each.sample is not draft.reading.sample and not each.gives("sales_orders")
    ]
    keys = [each.columns[role] for each in lists for role in ("article", "parent") if role in each.columns]
    if keys and own.name not in draft.choices.roles and not any(map(own.share_in, keys)):
        draft.ask(
            f"is {own.title!r} ({first_few(own.distinct[:3], 3)}) the article? No other list has these.", own
        )
