"""What two sheets say about each other's readings, and what a whole export must have."""

from collections.abc import Sequence
from functools import cache

from planproof_etl.guessing.kinds import DEMAND
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.sheets.sample import Sample
from planproof_etl.guessing.solving.reading import Reading

_SAME_THING = {
    "order": "order",
    "resource": "resource",
    "article": "article",
    "parent": "article",
    "component": "article",
}
_SHARED, _LOOKED_UP = 4, 5
_UNSHARED = {"order": 7, "article": 4}
_TWICE = 30
"""For a table that two sheets give."""


def overlap(one: SampleColumn, other: SampleColumn) -> float:
    """From 0 to 1. Any two columns of small numbers have some in common, so that counts for less."""
    share = max(one.share_in(other), other.share_in(one))
    are_small = all(each.values and max(each.values) < 1000 for each in (one, other))
    are_ids = any(
        each.counts_rows and not each.meaning.may_be("order", "job", "article", "resource")
        for each in (one, other)
    )
    return 0 if are_ids and one.counts_rows == other.counts_rows else share * (0.4 if are_small else 1)


class Links:
    def __init__(self, has_orders: bool) -> None:
        """`has_orders` says that the database holds orders for operations to belong to."""
        self._has_orders = has_orders
        self.overlap = cache(overlap)
        self._bears = cache(self._has_numbers)
        self.between = cache(self._between)

    def of_whole(self, readings: Sequence[Reading]) -> float:
        orders = [each for each in readings if each.gives("orders")]
        routes = [each for each in readings if each.gives("operations")]
        of_orders = any(each.owner == "order" and each.gives("operations", "structures") for each in readings)
        has_orphans = of_orders and not orders and not self._has_orders
        has_demand = any(each.gives(*DEMAND) for each in readings)
        return (
            -4 * (not has_demand)
            - 8 * (not routes)
            - 20 * has_orphans
            - _TWICE * self._works_to_sales(readings)
        )

    def _works_to_sales(self, readings: Sequence[Reading]) -> bool:
        """If the work bears the numbers of the customers' orders, these are the production orders."""
        for sales in (each for each in readings if "sales_order" in each.columns):
            number, others = sales.columns["sales_order"], [each for each in readings if each is not sales]
            work = [each for each in others if self._bears(each.sample, each.gives("structures"), number)]
            if work and not any(self._lists_other_orders(each, number, work) for each in others):
                return True
        return False

    def _has_numbers(self, sample: Sample, is_a_bill: bool, number: SampleColumn) -> bool:
        """By its headers, so that no other reading of that sheet gets round it."""
        is_work = is_a_bill or any(
            each.meaning.must_be("resource", "operation") and not each.meaning.may_be("line")
            for each in sample.filled
        )
        keys = (each for each in sample.filled if each.meaning.may_be("order", "job", "sales", "case"))
        return is_work and any(self.overlap(number, each) > 0.1 for each in keys)

    def _lists_other_orders(self, reading: Reading, number: SampleColumn, work: list[Reading]) -> bool:
        """To which that work belongs. They have numbers of their own, or all that an order needs."""
        if not (reading.gives("orders") and reading.has_clear("order") and "article" in reading.columns):
            return False
        own, is_whole = reading.columns["order"], all(map(reading.has_clear, ("article", "quantity", "due")))
        is_theirs = reading in work or any(
            self.overlap(own, column) > 0.1 for each in work for column in each.sample.filled
        )
        return is_theirs and (is_whole or not self.overlap(own, number))

    def _between(self, one: Reading, other: Reading) -> float:
        if not one.columns or not other.columns:
            return 0
        shares: dict[str, float] = {}
        for role, column in one.columns.items():
            for theirs, second in other.columns.items():
                if (thing := _SAME_THING.get(role)) and thing == _SAME_THING.get(theirs):
                    # What is ordered is more often a parent than a component.
                    is_odd = "component" in (role, theirs) and any(
                        each.gives(*DEMAND) for each in (one, other)
                    )
                    shares[thing] = max(
                        shares.get(thing, 0), self.overlap(column, second) * (0.5 if is_odd else 1)
                    )
        unshared = _must_share(one, other) or _must_share(other, one)
        return (
            sum(_SHARED * share**0.5 for share in shares.values())
            - (_UNSHARED[unshared] if unshared and not shares.get(unshared) else 0)
            + _LOOKED_UP
            * (shares.get("article", 0) > 0 and (_lends_times(one, other) or _lends_times(other, one)))
            - self._clash(one, other)
            - _TWICE * (self._heads_sales(one, other) or self._heads_sales(other, one))
        )

    def _heads_sales(self, heads: Reading, lines: Reading) -> bool:
        """Orders with no articles, whose numbers a list of sales lines has, are the heads of those lines."""
        order, number = heads.columns.get("order"), lines.columns.get("sales_order")
        is_bare = heads.kind.gives == {"orders"} and not heads.has_clear("article")
        return bool(is_bare and order and number and self.overlap(order, number) > 0.5)

    def _clash(self, one: Reading, other: Reading) -> float:
        both = one.kind.gives & other.kind.gives
        if (
            one.kind is not other.kind
            and len(one.sample.headers.words) > 3
            and one.sample.is_twin_of(other.sample)
        ):
            return _TWICE
        if not both or both in ({"articles"}, {"resources"}, {"history"}):
            return 0
        if both <= {"operations", "structures"} and (one.owner == "order") != (other.owner == "order"):
            if both == {"operations"} and any(
                each.owner == "order" and not each.has_times for each in (one, other)
            ):
                return _TWICE  # It would replace the routes with nothing. Such a list is one of bookings.
            # Articles' routes are usual beside orders' own, but odd beside orders with one machine each.
            return 12 if one.gives("orders") or other.gives("orders") else 3
        if one.kind is other.kind and one.sample.is_twin_of(other.sample):
            # Tabs that name no resource are each one resource's.
            return -7 * (one.gives("operations") and "resource" not in one.columns and not one.steps)
        return _TWICE if both & {"orders", "operations", "structures"} else 12


def _lends_times(articles: Reading, work: Reading) -> bool:
    has_no_time = work.gives("operations") and work.has_clear("resource") and not work.has_clear("run")
    return has_no_time and articles.gives("articles") and "run" in articles.columns


def _must_share(demand: Reading, routes: Reading) -> str | None:
    """The key by which routes or components belong to the demand."""
    if demand.gives("orders", "master_plan") and routes.gives("operations") and not routes.gives("orders"):
        return routes.owner
    if demand.gives("sales_orders") and routes.gives("operations") and routes.owner == "article":
        return "article"
    if demand.gives("orders") and routes.gives("structures") and routes.owner == "order":
        return "order"
    return None
