"""What the columns of one sheet say about each other, as points for the roles that they are given."""

from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

from planproof_etl.guessing.kinds import (
    ARTICLES,
    BILL,
    CHOICE_OF_RESOURCES,
    HISTORY,
    INDENTED_BILL,
    ORDERS,
    RECEIPTS,
    RESOURCES,
    SALES,
    STOCK,
    Kind,
    Shape,
)
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_schema.columns import squeeze


class Relation(NamedTuple):
    roles: tuple[str, ...]
    points: Callable[..., float]
    """From the columns in these roles."""


def relations_of(kind: Kind) -> list[Relation]:
    if kind is HISTORY:
        return _of_bookings()
    found = [
        Relation(("start", "due"), _due_follows_start),
        Relation(("run", "time_unit"), _stands_beside),
        Relation(("setup", "setup_unit"), _stands_beside),
        Relation(("article", "article_name"), _is_fixed_by),
        Relation(("run", "setup"), _is_its_fixed_part),
        Relation(("run", "base"), _is_its_base),
        Relation(("order", "base"), lambda *_: -1),
    ]
    if kind in (ARTICLES, STOCK):
        found.append(Relation(("article",), lambda key: -5 * key.meaning.must_be("route", "bill")))
    if "orders" in kind.gives:  # In a route, Order may be the sequence.
        found.append(Relation(("step",), lambda step: -4 * ({"order"} in step.meaning.senses)))
    if kind in (SALES, RECEIPTS):
        found += [
            Relation(("article",), lambda key: -5 * (_are_positions(key) and not key.meaning.may_be("id"))),
            Relation(("status",), _closes_a_line),
            Relation(("quantity",), lambda amount: -2.5 * amount.meaning.may_be("value")),
            Relation(("sales_order", "sales_line"), _ascends),
            Relation(
                ("sales_order", "sales_line"),
                lambda order, line: -4 * (line.counts_rows and len(order.distinct) > 1),
            ),
            Relation(("sales_order", "sales_line", "article"), _names_one_article),
        ]
    if kind is RESOURCES:
        found.append(Relation(("resource",), lambda key: -5 * key.meaning.must_be("operation")))
    if kind is CHOICE_OF_RESOURCES:
        found.append(Relation(("article", "resource", "run"), _offers_a_choice))
    elif "operations" in kind.gives and kind.shape is Shape.ROWS:
        found += [
            Relation(("order", "article"), _is_the_orders_article),
            Relation(("order", "quantity"), _is_fixed_by),
            Relation(("order", "step"), _ascends),
            Relation(("article", "step"), _ascends),
            Relation(("order", "resource"), _varies_within),
            Relation(("order", "step", "assembly"), _tells_assemblies_apart),
        ]
    elif kind is ORDERS or "operations" in kind.gives:
        found.append(Relation(("order",), _is_unique))
    elif kind in (ARTICLES, RESOURCES):
        found.append(Relation(tuple(kind.keys), lambda key: 2 * _is_unique(key) - 3))
    elif kind is BILL:
        found.append(Relation(("parent", "component"), _is_a_bill))
        found.append(Relation(("parent", "component", "level"), _has_each_parent))
    elif kind is INDENTED_BILL:
        found.append(Relation(("parent", "component"), _names_only_the_top))
    return [each for each in found if set(each.roles) <= set(kind.roles)]


def _of_bookings() -> list[Relation]:
    return [
        Relation(("resource",), lambda key: -3 * (not key.meaning.may_be("resource", "department", "group"))),
        Relation(("process",), lambda name: -3 * (not name.meaning.may_be("operation"))),
        Relation(("article",), _is_a_booked_article),
        Relation(("step",), _is_a_booked_step),
        Relation(("event", "worked"), lambda *_: -4),
        Relation(("order", "article"), _is_fixed_by),
        Relation(("order", "order_quantity"), _is_fixed_by),
        Relation(("order", "due"), _is_fixed_by),
        Relation(("due",), lambda due: -9 * (not due.meaning.must_be("due", "required"))),
        Relation(("began", "ended"), _end_follows_start),
        Relation(("began_clock", "ended_clock"), _clock_follows_clock),
        Relation(("began", "began_clock"), _lacks_its_time),
        Relation(("ended", "ended_clock"), _lacks_its_time),
        Relation(("worked", "time_unit"), _stands_beside),
    ]


def clashes(keys: Sequence[Hashable], values: Sequence[Hashable]) -> float | None:
    """Of the rows that repeat a key, the share with another value than its first. None if none repeats."""
    first: dict[Hashable, Hashable] = {}
    repeats = differing = 0
    for key, value in zip(keys, values, strict=True):
        if key is not None and value is not None:
            repeats += key in first
            differing += first.setdefault(key, value) != value
    return differing / repeats if repeats else None


def _due_follows_start(start: SampleColumn, due: SampleColumn) -> float:
    pairs = [(a, b) for a, b in zip(start.moments or (), due.moments or (), strict=False) if a and b]
    forwards, backwards = (
        sum(a.date() < b.date() for a, b in pairs),
        sum(a.date() > b.date() for a, b in pairs),
    )
    return 1 - 5 * backwards / (forwards + backwards) if forwards + backwards else 0


def _is_a_booked_article(article: SampleColumn) -> float:
    """In process mining, a variant is a sequence of activities."""
    if "variant" in squeeze(article.header):
        return -9
    return 2 if article.meaning.may_be("article", "material") else -3


def _is_a_booked_step(step: SampleColumn) -> float:
    """A log may number its own rows, or those of a case."""
    is_an_index = "index" in squeeze(step.header) or step.counts_rows
    return (
        0 if step.meaning.may_be("operation") or (step.meaning.may_be("sequence") and not is_an_index) else -9
    )


def _end_follows_start(start: SampleColumn, end: SampleColumn) -> float:
    pairs = [(a, b) for a, b in zip(start.moments or (), end.moments or (), strict=False) if a and b]
    return 2 - 12 * sum(a > b for a, b in pairs) / len(pairs) if pairs else 0


def _clock_follows_clock(start: SampleColumn, end: SampleColumn) -> float:
    """Within a shift, which may run over midnight."""
    pairs = zip(start.clocks or (), end.clocks or (), strict=False)
    spans = [(b - a) % 86_400 for a, b in pairs if a is not None and b is not None]
    return 8 * sum(each <= 12 * 3600 for each in spans) / len(spans) - 4 if spans else 0


def _lacks_its_time(day: SampleColumn, clock: SampleColumn) -> float:
    return -9 if day.has_times_of_day else 0.5 * (clock.place == day.place + 1)


def _stands_beside(value: SampleColumn, unit: SampleColumn) -> float:
    return 1.5 * (unit.place == value.place + 1)


def _is_its_base(run: SampleColumn, base: SampleColumn) -> float:
    """A time is for a batch, or for 1, 100 or 1,000. Any other lot size is just a lot size."""
    if run.meaning.must_be("lot"):
        return 1.5
    if set(base.values) <= {0, 1, 10, 100, 1000, 10_000}:
        return 1
    return 0 if base.meaning.may_be("quantity", "cavity") else -2.4


def _is_its_fixed_part(run: SampleColumn, setup: SampleColumn) -> float:
    """frePPLe has `duration` beside `duration per unit`."""
    return 4 * (run.meaning.must_be("each") and squeeze(run.header).startswith(squeeze(setup.header) + "per"))


def _is_fixed_by(key: SampleColumn, value: SampleColumn) -> float:
    share = clashes(key.filled_down, value.texts)
    return 0 if share is None else 0.7 - 3 * share


def _is_the_orders_article(order: SampleColumn, article: SampleColumn) -> float:
    """An article may have several orders, but an order has one article."""
    share = clashes(order.filled_down, article.texts)
    is_clear = article.meaning.must_be("article") and order.meaning.must_be("order", "job")
    return 0 if share is None else 0.5 - (2 if is_clear else 6) * share


def _varies_within(order: SampleColumn, resource: SampleColumn) -> float:
    """A customer or a planner stays the same all through an order."""
    share = clashes(order.filled_down, resource.texts)
    return 0 if share is None else 0.7 if share > 0.1 else -2


def _ascends(owner: SampleColumn, step: SampleColumn) -> float:
    rows = [
        (key, value)
        for key, value in zip(owner.filled_down, step.numbers or (), strict=False)
        if value is not None
    ]
    changes = [b[1] - a[1] for a, b in pairwise(rows) if a[0] == b[0]]
    if not any(changes):
        return -2 * (clashes(owner.filled_down, step.texts) == 0 and len(changes) > 1)
    return 2 * sum(each > 0 for each in changes) / sum(each != 0 for each in changes) - 1.2


def _tells_assemblies_apart(order: SampleColumn, step: SampleColumn, assembly: SampleColumn) -> float:
    """It is needed where an order has one operation number twice. Each order's own route is number 0."""
    if clashes(list(zip(order.filled_down, step.texts, strict=True)), assembly.texts):
        return 3 if 0 in assembly.values or assembly.meaning.may_be("assembly") else -3
    return 0.3 * (0 in assembly.values) - 3 * (min(assembly.values, default=2) > 1)


def _are_positions(column: SampleColumn) -> bool:
    """SAP calls a line an item."""
    return column.are_whole and min(column.values) in (1, 10) and max(column.values) < 1000


def _closes_a_line(status: SampleColumn) -> float:
    """A production order that is confirmed is finished, but a line that is confirmed is only promised.

    Numbers under Delivered are items, even on a day when they are all 0.
    """
    meaning = status.meaning
    is_other = meaning.may_be("promised") or (meaning.may_be("shipped") and bool(status.numbers))
    return -20 * (is_other and not meaning.may_be("status"))


def _names_one_article(order: SampleColumn, line: SampleColumn, article: SampleColumn) -> float:
    return -4 * (clashes(list(zip(order.filled_down, line.texts, strict=True)), article.texts) or 0)


def _offers_a_choice(article: SampleColumn, resource: SampleColumn, run: SampleColumn) -> float:
    """Lines that fill or pack are listed with their speeds, and steps with their times."""
    return 0.5 if run.meaning.must_be("rate") and clashes(article.filled_down, resource.texts) else -4


def _is_unique(key: SampleColumn) -> float:
    share = len(key.distinct) / max(sum(map(bool, key.texts)), 1)
    return 1.5 if share > 0.97 else 3 * (share - 1)


def _is_a_bill(parent: SampleColumn, component: SampleColumn) -> float:
    """A parent's rows stand together, and no row has one article on both sides."""
    same = sum(a == b for a, b in zip(parent.filled_down, component.texts, strict=True)) / len(parent.texts)
    runs = [sum(a != b for a, b in pairwise(each.filled_down)) for each in (parent, component)]
    is_its_name = clashes(parent.filled_down, component.texts) in (0, None)
    return (
        1.5 * (runs[0] < runs[1])
        - 1.5 * (runs[0] > runs[1])
        - 8 * same
        - (4 if len(parent.texts) > 2 else 1.5) * is_its_name
    )


def _has_each_parent(parent: SampleColumn, component: SampleColumn, level: SampleColumn) -> float:
    return 0 if len(level.distinct) == 1 or _has_sub_assemblies(parent, component) else -7


def _names_only_the_top(parent: SampleColumn, component: SampleColumn) -> float:
    """A column with each row's own parent makes the levels needless."""
    is_named = parent.meaning.may_be("parent", "article", "material", "bill")
    repeats = 2 * sum(a == b for a, b in pairwise(parent.filled_down)) >= len(parent.texts)
    return 1 if is_named and repeats and not _has_sub_assemblies(parent, component) else -12


def _has_sub_assemblies(parent: SampleColumn, component: SampleColumn) -> bool:
    below = {b for a, b in zip(parent.filled_down, component.texts, strict=True) if a and a != b}
    return not below.isdisjoint(parent.distinct)
