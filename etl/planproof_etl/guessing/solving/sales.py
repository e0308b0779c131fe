"""Tells open sales orders from production orders, purchases, a forecast, and what was sold in the past.

All of these have an article, a quantity and a date, so it takes the signs in the other columns.
"""

from collections.abc import Mapping
from functools import cached_property
from math import inf

from planproof_etl.guessing.kinds import HISTORY, ORDERS, PLAN, RECEIPTS, SALES, STOCK, Kind
from planproof_etl.guessing.roles import ROLES
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.sheets.sample import Sample
from planproof_etl.guessing.solving.cell_fit import cell_points

Columns = Mapping[str, SampleColumn]

_OF_THE_ORDERING = frozenset({"date", "order", "sales", "document", "filler", "purchase", "customer"})
_NEARLY_ALL = 0.9


class SalesSigns:
    def __init__(self, sample: Sample) -> None:
        self._sample, self._name = sample, sample.meaning

    def points(self, kind: Kind, columns: Columns) -> float:
        """What they add to a reading."""
        if self.is_past and kind is not HISTORY:
            return -40
        if kind is SALES:
            return self._for_sales(columns)
        if self.is_about_sales and self._has_dates and _misreads_sales(kind, columns):
            return -20
        if kind in (ORDERS, PLAN) and not (self._has_customers or self._jobs(None)):
            return -8 * any(each.filled_share > _NEARLY_ALL for each in self._suppliers)
        if kind not in (PLAN, RECEIPTS) or not self._has_customers or self._jobs(None):
            return 0
        if kind is RECEIPTS:
            return -8 * (not self._is_of_purchases)
        is_forecast = self._name.may_be("plan") and not self._clear("sales_order")
        return -3 * (not is_forecast and not _is_a_forecast(columns["quantity"]))

    @cached_property
    def is_about_sales(self) -> bool:
        return not self._is_of_purchases and (
            self._has_customers or self._name.must_be("sales") or bool(self._sales_numbers)
        )

    @cached_property
    def has_lines(self) -> bool:
        """As a register of customers or of prices has not."""
        return self._has_dates and bool(self._clear("article") and self._clear("quantity"))

    @cached_property
    def is_past(self) -> bool:
        """Its rows are invoices, or each has the day on which it was shipped. Nothing in it is open."""
        if not self.is_about_sales or self._has_work or self._jobs(None) or self._clear("open_quantity"):
            return False
        full = [each for each in self._sample.filled if all(each.texts)]
        return self._name.must_be("invoice") or any(map(_proves_a_delivery, full))

    def _for_sales(self, columns: Columns) -> float:
        number, quantity = columns.get("sales_order"), columns.get("quantity")
        if _is_day_of_ordering(columns["due"]):
            return -inf
        is_a_book = self._has_customers and ROLES["due"].is_clear_in(columns["due"])
        if number is None and (not is_a_book or self._clear("sales_order")):
            return -20
        is_said = number in self._sales_numbers
        is_named = self._name.must_be("sales", "backlog") or (
            self._name.must_be("customer") and self._name.may_be("order")
        )
        return (
            -2.5
            + (2.5 if is_said else bool(number and number.meaning.may_be("sales")))
            + 2 * self._has_customers
            + 2 * bool(self._clear("value") or self._clear("price"))
            + 1 * ("shipped" in columns and columns["shipped"].meaning.may_be("shipped"))
            + 2.5 * is_named
            + 4 * self._name.must_be("customer")  # For any other kind, that name is a register's.
            - 9 * bool(self._jobs(number))
            - 3 * bool(self._clear("start", "start"))
            - 6 * (not is_said and any(each.meaning.must_be("sales") for each in self._sales_numbers))
            - 5 * self._has_work
            - 14 * (self._is_of_purchases and not is_said)
            - 8 * bool(quantity and _is_a_forecast(quantity))
            - 4 * (number is None and self._name.may_be("plan"))
        )

    def _clear(self, role: str, *concepts: str) -> list[SampleColumn]:
        """The columns whose headers say that role, and one of these concepts if any are given."""
        return [
            each
            for each in self._sample.filled
            if ROLES[role].is_clear_in(each) and cell_points(ROLES[role], each) > -2
            if not concepts or each.meaning.must_be(*concepts)
        ]

    @cached_property
    def _has_dates(self) -> bool:
        """And no name that says they are those of a stock or a bill."""
        return any(each.is_date for each in self._sample.filled) and not self._name.must_be("stock", "bill")

    @cached_property
    def _has_work(self) -> bool:
        machines = self._clear("resource", "resource")
        has_times = any(each.meaning.must_be("setup", "run") for each in self._sample.filled)
        return has_times or any(not each.meaning.may_be("line") for each in machines)

    @cached_property
    def _has_customers(self) -> bool:
        return any(not each.meaning.may_be("vague") for each in self._clear("customer"))

    @cached_property
    def _suppliers(self) -> list[SampleColumn]:
        return [each for each in self._clear("supplier") if not each.meaning.may_be("vague")]

    @cached_property
    def _sales_numbers(self) -> list[SampleColumn]:
        """A customer's PO is that firm's own number."""
        found = self._clear("sales_order", "sales", "customer")
        return [each for each in found if not each.meaning.may_be("purchase")]

    @cached_property
    def _is_of_purchases(self) -> bool:
        """Beside a customer, a purchase order is the customer's."""
        has_numbers = bool(self._clear("purchase_order", "purchase"))
        is_named = self._name.must_be("purchase", "supplier", "receipt")
        is_sold = self._has_customers or self._name.must_be("customer", "sales")
        return bool(self._suppliers) or ((has_numbers or is_named) and not is_sold)

    def _jobs(self, number: SampleColumn | None) -> list[SampleColumn]:
        """The numbers of production orders, if nearly all rows have one.

        Beside a number that says sales, a bare Order is that too.
        """
        bare = ["order"] * (number in self._sales_numbers)
        return [
            each
            for each in self._clear("order", "job", "make", *bare)
            if each is not number and each.filled_share > _NEARLY_ALL
            if not each.meaning.may_be("customer", "purchase")
        ]


def _misreads_sales(kind: Kind, columns: Columns) -> bool:
    """As when it takes what was sold for stock, or the lines' numbers for machines."""
    if kind is STOCK:
        return not columns["on_hand"].meaning.may_be("stock", "location")
    if "component" in columns:
        return not ROLES["component"].is_clear_in(columns["component"])
    if kind in (PLAN, RECEIPTS):
        return _is_day_of_ordering(columns["due" if kind is PLAN else "arrival"])
    resource = columns.get("resource")
    has_times = not columns.keys().isdisjoint(("run", "setup"))
    return bool(resource and resource.numbers and resource.meaning.may_be("line") and not has_times)


def _is_a_forecast(quantity: SampleColumn) -> bool:
    return quantity.meaning.must_be("plan")


def _is_day_of_ordering(column: SampleColumn) -> bool:
    """Such as Order date, which no line is due on."""
    meaning = column.meaning
    return meaning.must_be("order", "sales", "document") and all(
        sense <= _OF_THE_ORDERING for sense in meaning.senses
    )


def _proves_a_delivery(column: SampleColumn) -> bool:
    meaning = column.meaning
    if column.is_date:
        was_sent = meaning.must_be("done") and meaning.may_be("shipped")
        return was_sent or meaning.must_be("invoice") or (meaning.must_be("actual") and meaning.may_be("due"))
    is_a_number = any(sense <= {"invoice", "id", "document", "sales"} for sense in meaning.senses)
    return (
        meaning.must_be("invoice")
        and is_a_number
        and not meaning.unknown_words
        and all(len(each) > 3 and each[-1].isdigit() for each in column.distinct)
    )
