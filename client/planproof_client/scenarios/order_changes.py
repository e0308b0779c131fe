"""The changes to single orders and receipts, and to the sequence on a resource."""

from typing import Any

from planproof_client.scenarios.draft import Draft, read_dates, read_value, refuse_dates
from planproof_schema.columns import Column, Kind
from planproof_schema.tables.countermeasures import EXPEDITING, ORDER_CHANGES
from planproof_schema.toml_files import Section

_DAYS = Column("days", Kind.INTEGER, "", at_least=0, at_most=36_500)


def start_earlier(change: Section, draft: Draft) -> None:
    row = {"days_earlier": read_value(change, _DAYS)}
    if change.has("not_before"):
        row["not_before"] = read_value(change, ORDER_CHANGES["not_before"])
    draft.add_last("order_changes", **_orders(change, draft), **row)


def hold_back(change: Section, draft: Draft) -> None:
    if change.has("until"):
        row = {"hold_until": read_value(change, ORDER_CHANGES["hold_until"], "until")}
    else:
        row = {"days_earlier": -read_value(change, _DAYS)}
    draft.add_last("order_changes", **_orders(change, draft), **row)


def set_chain_priority(change: Section, draft: Draft) -> None:
    priority = read_value(change, ORDER_CHANGES["priority"])
    draft.add_last("order_changes", **_orders(change, draft), priority=priority)


def expedite(change: Section, draft: Draft) -> None:
    refuse_dates(change, "name the receipt's day as date, and the new one as by")
    date, by = read_value(change, EXPEDITING["date"]), read_value(change, EXPEDITING["new_date"], "by")
    if by.date() > date.date():
        raise change.fault("by", "is after date; correct one of them")
    draft.add_last("expediting", article_number=draft.article(change), date=date, new_date=by)


def set_sequence(change: Section, draft: Draft) -> None:
    """It follows what the table lists for that resource."""
    refuse_dates(change, "list the orders of those days")
    number = draft.resource(change, "machine", "supplier")["resource_number"]
    steps = [_step(change, place, each) for place, each in enumerate(change.require("orders", list), 1)]
    rows, keep_free = draft.tables["sequence"], "yes" if change.get("keep_free", bool) else None
    is_here = rows["resource_number"] == number
    last = max([0, *rows.loc[is_here, "position"].dropna()])
    is_replaced = rows["position"].isna() & rows["order_number"].isin(
        [each["order_number"] for each in steps]
    )
    draft.tables["sequence"] = rows[~(is_here & is_replaced)]
    common = {"resource_number": number, "keep_free": keep_free}
    draft.add_all("sequence", [common | step | {"position": last + at} for at, step in enumerate(steps, 1)])


def _step(change: Section, place: int, given: object) -> dict[str, Any]:
    """An order, or a list of the order, its operation and its article."""
    cells: list[Any] = given if isinstance(given, list) else [given]
    kinds = ((str, int), (int, float), (str, int))
    if not 0 < len(cells) <= 3 or any(
        type(cell) not in kind for cell, kind in zip(cells, kinds, strict=False)
    ):
        raise change.fault("orders", f'has {given!r} in place {place}; write "1002", or ["1002", 10]')
    order, operation, article = [*cells, None, None][:3]
    return {
        "order_number": str(order).strip(),
        "operation_number": operation,
        "article_number": article if article is None else str(article).strip(),
    }


def _orders(change: Section, draft: Draft) -> dict[str, Any]:
    if not change.has("order"):
        return {"article_number": draft.article(change), **read_dates(change)}
    refuse_dates(change, "the order has its dates, so take these out")
    what = "an open order (name planned ones by article, from and to)"
    return {"order_number": draft.key(change, "order", draft.tables["orders"]["order_number"], what)}
