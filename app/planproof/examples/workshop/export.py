"""The tables that the shop's ERP system would give out, on one Monday at 00:00."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from planproof.examples.workshop.floor import Booking
from planproof.examples.workshop.orders import Order, Step
from planproof.examples.workshop.resources import Resource
from planproof.examples.workshop.traits import Traits
from planproof_schema.columns import Tables

Row = dict[str, Any]

_PLAN_START = datetime(2027, 3, 1)


@dataclass(frozen=True)
class Export:
    traits: Traits
    minute: int
    due: dict[str, int]
    customers: dict[str, str]
    """By article, as each is made to one customer's drawing."""

    def moment(self, minute: int) -> datetime:
        return _PLAN_START + timedelta(minutes=minute - self.minute)

    def tables(
        self, resources: list[Resource], orders: list[Order], history: list[Booking], worked: list[Booking]
    ) -> Tables:
        """`orders` are the open ones. `worked` is all that was really done so far, and gives the progress."""
        articles = {each.article.number: each for each in [*(each.order for each in history), *orders]}
        examples = [articles[number] for number in sorted(articles)]
        progress = _progress(orders, worked) if self.traits.progress_stated else {}
        rows: dict[str, list[Row]] = {
            "settings": [{"name": "plan_start", "value": _PLAN_START.date().isoformat()}],
            "resources": [{"resource_number": each.number, "resource_name": each.name} for each in resources],
            "articles": [
                {"article_number": order.article.number, "article_name": order.article.name}
                for order in examples
            ],
            "operations": [
                self._operation(order, step)
                for order in (examples if self.traits.article_routes else orders)
                for step in order.steps
            ],
            "orders": [self._order(order) | progress.get(order.number, {}) for order in orders],
            "history": [self._booking(each) for each in sorted(history, key=lambda each: each.start)],
        }
        return {name: pd.DataFrame(table) for name, table in rows.items()}

    def _day(self, minute: int) -> str:
        return self.moment(minute).date().isoformat()

    def _order(self, order: Order) -> Row:
        return {
            "order_number": order.number,
            "article_number": order.article.number,
            "quantity": order.quantity,
            "start_date": self._day(order.released),
            "stop_date": self._day(self.due[order.number]),
            "customer": self.customers[order.article.number],
        }

    def _operation(self, order: Order, step: Step) -> Row:
        item_minutes = step.item_minutes
        if self.traits.article_routes:
            owner = {"article_number": order.article.number}
            # An article has one cycle time, which is that for its usual quantity.
            item_minutes *= (order.article.usual_quantity / order.quantity) ** (self.traits.growth - 1)
        else:
            owner = {"order_number": order.number}
        standards = {
            "setup_time": round(step.setup_minutes / step.resource.factor),
            "cycle_time": round(item_minutes / step.resource.factor, 3),
        }
        return {**owner, **_step(step), **(standards if self.traits.standards else {})}

    def _booking(self, booking: Booking) -> Row:
        order = booking.order
        return {
            "order_number": order.number,
            "article_number": order.article.number,
            "order_quantity": order.quantity,
            **_step(booking.step),
            "start": self.moment(booking.start).isoformat(" ", "minutes"),
            "end": self.moment(booking.end).isoformat(" ", "minutes"),
            "quantity": booking.good,
            "scrap_quantity": booking.scrap,
            "operator": f"OP-{booking.operator:02}",
            "stop_date": self._day(self.due[order.number]),
        }


def _step(step: Step) -> Row:
    return {
        "operation_number": step.number,
        "operation_name": step.resource.operation,
        "resource_number": step.resource.number,
    }


def _progress(orders: list[Order], worked: list[Booking]) -> dict[str, Row]:
    """The first step that is not finished, and its good items. Blank for an order that has not begun."""
    good: Counter[tuple[str, int]] = Counter()
    scrap: Counter[tuple[str, int]] = Counter()
    for booking in worked:
        good[booking.order.number, booking.step.number] += booking.good
        scrap[booking.order.number, booking.step.number] += booking.scrap
    progress: dict[str, Row] = {}
    for order in orders:
        progress[order.number] = {"current_operation": None, "done_quantity": None}
        if (order.number, order.steps[0].number) not in good:
            continue
        items = order.quantity
        for step in order.steps:
            items -= scrap[order.number, step.number]
            if (done := good[order.number, step.number]) < items:
                progress[order.number] = {"current_operation": step.number, "done_quantity": done}
                break
    return progress
