"""The profile's rule for the value of what a sales line has still to deliver."""

from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.solving.relations import clashes
from planproof_etl.guessing.writing.draft import Draft, Entry

_AMOUNT = r"[^-(]*\d[^-]*"
"""Not blank, and not negative."""


def value_of(draft: Draft) -> Entry | None:
    """A line's value has its discounts, so it goes before a price."""
    value, price, ordered = (draft.own(role) for role in ("value", "price", "quantity"))
    if not (money := value or price) or _has_several_currencies(draft, money):
        return None
    if ordered and ordered.meaning.must_be("remaining"):
        is_for_the_rest = value and (value.meaning.must_be("remaining") or not price)
        return _whole(draft, "value") if is_for_the_rest else _product(draft, "price", "quantity")
    rest = "open_quantity" if draft.has("open_quantity") else "quantity"
    is_reduced = draft.has("open_quantity") or draft.has("shipped")
    if value and (value.meaning.must_be("remaining") or not is_reduced or not (ordered or price)):
        return _whole(draft, "value")
    role = "value" if value and ordered else "price"
    if role == "price" and price and ordered and _is_for_the_line(draft, price, ordered):
        draft.ask(
            f"is {price.title!r} for the whole line? It grows with the quantity, and is read so.", price
        )
        return _product(draft, role, rest, per="quantity")
    return _product(draft, role, rest, per="quantity" if role == "value" else "price_base")


def _whole(draft: Draft, role: str) -> Entry | None:
    return draft.entry(role, when={"header": draft.header(role), "matches": _AMOUNT}, optional=True)


def _product(draft: Draft, role: str, rest: str, per: str = "price_base") -> Entry | None:
    """The open quantity, times the money in `role`, over the quantity that this is for."""
    is_gross = rest == "quantity" and not draft.reading.columns[rest].meaning.must_be("remaining")
    return draft.entry(
        rest,
        minus=is_gross and draft.header("shipped"),
        multiply_by=draft.header(role),
        divide_by=draft.header(per),
        when={"header": draft.header(role), "matches": _AMOUNT},
        optional=True,
    )


def _is_for_the_line(draft: Draft, price: SampleColumn, ordered: SampleColumn) -> bool:
    """A bare Price may be either. An article's price for one item hardly varies."""
    if price.meaning.may_be("unit", "each", "piece") or price.name in draft.choices.roles:
        return False
    pairs = zip(price.numbers or (), ordered.numbers or (), strict=False)
    each_item = [round(a / b, 2) if a and b else None for a, b in pairs]
    articles = draft.reading.columns["article"].texts
    return len(each_item) == len(articles) and (
        clashes(articles, each_item) == 0 and (clashes(articles, price.texts) or 0) > 0.5
    )


def _has_several_currencies(draft: Draft, money: SampleColumn) -> bool:
    """Unless its header names one, or a person has chosen it."""
    if money.meaning.may_be("currency") or money.name in draft.choices.roles:
        return False
    for column in draft.reading.sample.filled:
        if column.meaning.must_be("currency") and not column.numbers and column.cells.nunique() > 1:
            draft.ask(
                f"is {money.title!r} in one currency? {column.title!r} has several, so it is not read.", money
            )
            return True
    return False
