"""The profile's rule for the value of a sales line."""

from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.solving.relations import clashes
from planproof_etl.guessing.writing.draft import Draft, Entry

_AMOUNT = r"[^-(]*\d[^-]*"
"""Not blank, and not negative."""


def value_of(draft: Draft, quantity: str) -> Entry | None:
    """For the quantity in that role. A line's value has its discounts, so it goes before a price."""
    value, price, amounts = draft.own("value"), draft.own("price"), draft.reading.columns[quantity]
    is_for_the_rest = quantity == "open_quantity" or amounts.meaning.must_be("remaining")
    if value and price and is_for_the_rest and not value.meaning.must_be("remaining"):
        value = None  # It may be for all that was ordered.
    if value and value.meaning.must_be("remaining") and not is_for_the_rest and draft.has("shipped"):
        value = None  # What is delivered would be taken off twice.
    if not (money := value or price) or _has_several_currencies(draft, money):
        return None
    role = "value" if value else "price"
    options: Entry = {"when": {"header": draft.header(role), "matches": _AMOUNT}, "optional": True}
    if value:
        return draft.entry(role, **options)
    if _is_for_the_line(draft, money, amounts):
        draft.ask(
            f"is {money.title!r} for the whole line? It grows with the quantity, so it is read so.", money
        )
        return draft.entry(role, **options)
    return draft.entry(
        role, multiply_by=draft.header(quantity), divide_by=draft.header("price_base"), **options
    )


def _is_for_the_line(draft: Draft, price: SampleColumn, amounts: SampleColumn) -> bool:
    """A bare Price may be either. An article's price for one item hardly varies."""
    if price.meaning.may_be("unit", "each", "piece") or price.name in draft.choices.roles:
        return False
    pairs = zip(price.numbers or (), amounts.numbers or (), strict=False)
    for_one = [round(a / b, 2) if a and b else None for a, b in pairs]
    articles = draft.reading.columns["article"].texts
    return len(for_one) == len(articles) and (
        clashes(articles, for_one) == 0 and (clashes(articles, price.texts) or 0) > 0.5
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
