"""The profile's rules for bills, stock and purchases."""

from planproof_etl.guessing.kinds import DEMAND, INDENTED_BILL
from planproof_etl.guessing.solving.scales import ORDER
from planproof_etl.guessing.writing.draft import Draft, Entry, given
from planproof_etl.guessing.writing.labels import labels
from planproof_etl.guessing.writing.row_keys import order_key, record_of, rows_without_key
from planproof_etl.guessing.writing.states import closed_rows
from planproof_etl.guessing.writing.times import offer_scales, reword
from planproof_etl.guessing.writing.validity import validity
from planproof_etl.vocabulary.meaning import meaning_of


def add_structures(draft: Draft) -> None:
    reading, usage = draft.reading, draft.own("usage")
    columns = {
        "order_number": reading.owner == "order" and order_key(draft),
        "parent_article": reading.owner != "order"
        and (draft.header("parent") or _product_in_the_title(draft)),
        "component_article": draft.header("component"),
        "quantity": _usage(draft) or {"default": 1},
        "unit": unit_of(draft, "usage"),
    }
    if reading.kind is INDENTED_BILL:
        draft.add("structures", columns, level=draft.header("level"))
        return
    skip, record = [*rows_without_key(draft), *closed_rows(draft)], record_of(draft)
    if usage and _is_signed(draft):
        skip.append({"header": usage.name, "matches": "[^-].*", "reason": "it is what the operation makes"})
    if usage and 3 * sum(each < 0 for each in usage.values) > len(usage.values) > 0 and not _is_signed(draft):
        draft.ask(f"are the rows with a negative {usage.title!r} by-products? They are read as such.", usage)
    orphans = reading.owner == "order" and "skip"
    columns |= {} if orphans else validity(draft)
    draft.add(
        "structures",
        columns,
        record=record,
        rows_with=record and [draft.header("component")],
        orphans=orphans,
        skip=skip,
    )


def add_stock(draft: Draft) -> None:
    quantity = {"from": draft.header("on_hand"), "default": 0}
    draft.add(
        "stock",
        {"article_number": draft.header("article"), "quantity": quantity, "unit": unit_of(draft, "on_hand")},
    )


def add_receipts(draft: Draft) -> None:
    is_net = draft.reading.columns["ordered"].meaning.must_be("remaining")
    columns = {
        **draft.headers(article_number="article", date="arrival"),
        "quantity": draft.entry("ordered", minus=not is_net and draft.header("done_quantity")),
        "unit": unit_of(draft, "ordered"),
        **labels(draft, purchase_order="purchase_order", supplier="supplier"),
    }
    draft.add("receipts", columns, skip=closed_rows(draft))


def unit_of(draft: Draft, of_role: str) -> Entry | str | None:
    column = draft.own(of_role)
    return draft.header("unit") or given({"default": column and column.meaning.measure})


def _usage(draft: Draft) -> Entry | None:
    if (column := draft.own("usage")) is None:
        return None
    if "usage" in draft.solution.scales:
        offer_scales(draft, "usage")
        if draft.reading.kind is INDENTED_BILL:
            reword(draft, column, "for one of its parent")
            reword(draft, column, "for the top row's whole quantity", "for the whole order")
        if draft.solution.scales["usage"].best.per == ORDER:
            return draft.entry("usage", per="order")
    divisor = column.meaning.items * (-1 if _is_signed(draft) else 1)
    return draft.entry("usage", divide_by=divisor if divisor != 1 else draft.header("base"))


def _is_signed(draft: Draft) -> bool:
    """As frePPLe lists them: what an operation takes is negative, and what it makes positive.

    In any other bill, a negative quantity is a by-product.
    """
    columns = draft.reading.columns
    usage, component, parent = columns["usage"], columns["component"], columns.get("parent")
    if 3 * sum(each < 0 for each in usage.values) <= len(usage.values):
        return False
    if max(usage.values) <= 0 or (parent and parent.meaning.must_be("operation")):
        return True
    demand = (each.columns.get("article") for each in draft.solution.export if each.gives(*DEMAND))
    wanted = {text for each in demand if each for text in each.distinct}
    owners = parent.filled_down if parent else [None] * len(component.texts)
    rows = list(zip(owners, component.texts, usage.numbers or (), strict=True))
    is_its_own = any(part == owner and (number or 0) > 0 for owner, part, number in rows)
    is_wanted = any(part in wanted and (number or 0) > 0 for _, part, number in rows)
    return draft.reading.kind is not INDENTED_BILL and (
        is_its_own or (is_wanted and wanted.isdisjoint(owners))
    )


def _product_in_the_title(draft: Draft) -> Entry | None:
    """SAP's exploded bill begins at level 1, under a line such as `Material  A`."""
    for texts in draft.reading.sample.titles:
        if len(texts) > 1 and meaning_of(texts[0]).may_be("article", "material", "parent"):
            draft.ask(
                f"is this the bill of {texts[1]!r}, as its title says? Later files will be read as that too."
            )
            return {"default": texts[1]}
    return None
