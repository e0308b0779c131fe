"""Compares what was read with what the files say, by meaning."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any

import pandas as pd

from benchmarks.disguised_exports.plant import FIRST_DAY, Order, Step, Truth

Tables = Mapping[str, pd.DataFrame]
_ROUNDING_MINUTES = 0.5


def judge(truth: Truth, tables: Tables) -> list[str]:
    """The differences in words. Rows of a kind that the files do not hold are differences too."""
    is_sold = "sales:alone" in truth.traits
    is_plan = is_sold or "layout:demand_plan" in truth.traits
    plan = [(order.article, order.quantity) for order in truth.orders if is_plan and not is_sold]
    bills = [(f"{part} in {key}", n) for key, parts in truth.bills.items() for part, n in parts.items()]
    structures = _rows(tables, "structures", "parent_article", "component_article", "quantity")
    return [
        *_orders([] if is_plan else truth.orders, tables, has_start="no_start" not in truth.traits),
        *_work(truth.orders, tables, is_plan=is_plan),
        *_totals("bill", bills, [(f"{part} in {key}", n) for key, part, n in structures]),
        *_totals("stock", truth.stock.items(), _rows(tables, "stock", "article_number", "quantity")),
        *_totals("master plan", plan, _rows(tables, "master_plan", "article_number", "quantity")),
        *(
            each
            for table in {"sales_orders": [], "receipts": [], **truth.rows}
            for each in _listed(table, truth, tables)
        ),
    ]


def _listed(table: str, truth: Truth, tables: Tables) -> Iterator[str]:
    right = truth.rows.get(table, [])
    names = list(right[0]) if right else ["article_number"]
    rows = _rows(tables, table, *names)
    if table == "articles":  # Other lists add theirs.
        rows = [row for row in rows if any(row[1:])]
    read, wanted = (
        Counter(tuple(map(_plain, row)) for row in each) for each in (rows, map(dict.values, right))
    )
    yield from (f"{table} lacks {row}" for row in wanted - read)
    yield from (f"{table} has {row} too" for row in read - wanted)


def _plain(cell: Any) -> str:
    if isinstance(cell, date):
        return f"{cell:%Y-%m-%d}"
    return f"{round(cell, 2):.10g}" if isinstance(cell, float | int) else str(cell)


def _orders(orders: list[Order], tables: Tables, *, has_start: bool) -> Iterator[str]:
    rows = _rows(tables, "orders", "order_number", "article_number", "quantity", "stop_date", "start_date")
    wanted, found = {str(order.number): order for order in orders}, Counter(row[0] for row in rows)
    yield from (f"order {number} is missing" for number in wanted if number not in found)
    yield from (f"order {number} is not in the files" for number in found if number not in wanted)
    yield from (f"order {number} is there {count} times" for number, count in found.items() if count > 1)
    for number, article, quantity, due, start in rows:
        if order := wanted.get(number):
            pairs = {"article": (article, str(order.article)), "quantity": (quantity, order.quantity)}
            days = {"due day": (due, order.due)} | ({"start day": (start, order.start)} if has_start else {})
            both = pairs | {name: (read and read.date(), day) for name, (read, day) in days.items()}
            for name, (read, right) in both.items():
                if read != right:
                    yield f"order {number} has the {name} {read}, not {right}"


def _work(orders: list[Order], tables: Tables, *, is_plan: bool) -> Iterator[str]:
    names = (
        "operation_number",
        "order_number",
        "article_number",
        "resource_number",
        "setup_time",
        "cycle_time",
    )
    routes: dict[tuple[str, str], list[Step]] = defaultdict(list)
    rows = sorted(_rows(tables, "operations", *names, "valid_to"), key=lambda row: row[0] or 0)
    for _, number, article, resource, setup, cycle, until in rows:
        if until and until.date() < FIRST_DAY:
            continue
        # A machine that is named by its column may keep the header's unit.
        step = Step(str(resource).split(" (")[0], setup or 0, cycle or 0)
        routes[("order", number) if number else ("article", article)].append(step)
    for order in orders:
        own, usual = ("order", str(order.number)), ("article", str(order.article))
        owner = usual if is_plan else own
        read, right = (
            _minutes(each, order.quantity) for each in (routes[owner] or routes[usual], order.steps)
        )
        if len(read) != len(right) or not all(
            a == b and math.isclose(x, y, rel_tol=0.01, abs_tol=_ROUNDING_MINUTES)
            for (a, x), (b, y) in zip(read, right, strict=True)
        ):
            yield f"{order.quantity} items of {' '.join(owner)} take {_told(read)}, not {_told(right)}"


def _minutes(steps: list[Step], quantity: int) -> list[tuple[str, float]]:
    return [(str(step.resource), step.setup_minutes + quantity * step.cycle_minutes) for step in steps]


def _told(work: list[tuple[str, float]]) -> str:
    return " > ".join(f"{minutes:.1f} min at {resource}" for resource, minutes in work) or "no work"


def _totals(what: str, right: Iterable[tuple[Any, ...]], read: Iterable[tuple[Any, ...]]) -> Iterator[str]:
    totals: dict[str, list[float]] = defaultdict(lambda: [0, 0])
    for side, rows in enumerate((read, right)):
        for key, quantity in rows:
            totals[str(key)][side] += quantity or 0
    for key, (found, wanted) in totals.items():
        if not math.isclose(found, wanted, rel_tol=1e-6):
            yield f"the {what} has {found:g} of {key}, not {wanted:g}"


def _rows(tables: Tables, table: str, *columns: str) -> list[tuple[Any, ...]]:
    """A blank, or a cell of a column that was not found, is None."""
    cells = tables.get(table, pd.DataFrame()).reindex(columns=list(columns)).astype(object)
    return list(cells.where(cells.notna(), None).itertuples(index=False, name=None))
