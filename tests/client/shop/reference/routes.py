"""What each order has to do: its stages, parts, ways and components (rules 2, 8 to 12, 17, 24 and 26)."""

import math
from collections import Counter
from functools import cache
from itertools import chain, groupby

from tests.client.shop.reference.hours import DAY, WEEK, minute_of, setting
from tests.client.shop.reference.orders import Order, Part, Step, Way
from tests.client.shop.reference.sampling import chosen, half_up

_SENT_OUT = {"operator": None, "tool": None, "interruptible": None}
"""How a supplier does the work as an alternative is its own affair."""


class Routes:
    def __init__(self, plant):
        self.plant = plant
        self.resources = {row["resource_number"]: row for row in plant["resources"]}
        self.lead_times = {row["article_number"]: row.get("lead_time_days") for row in plant["articles"]}
        self._route = cache(self._route)
        self.orders = [Order(row) for row in plant["orders"]]
        visits = [(order, row) for order in self.orders for row in self._rows_left(order)]
        open_visits = [visit for visit in visits if not _stands_at(*visit)]
        self.sampled = chosen(open_visits, "sample_rate")
        self.sent_back = chosen([visit for visit in visits if self._takes(*visit)], "rework_rate")
        self.spare = Counter({row["article_number"]: row["quantity"] for row in plant["stock"]})
        for order in sorted(self.orders, key=lambda each: (each.release, each.rank)):
            self._lay_out(order)

    def _route(self, order):
        rows = self.plant["operations"]
        own = [row for row in rows if row.get("order_number") == order.number]
        route = own or [row for row in rows if row["article_number"] == order.article]
        return sorted(_followed(order, route), key=lambda row: row["operation_number"])

    def _rows_left(self, order):
        current = order.row["current_operation"] or 0
        rows = [row for row in self._route(order) if row["operation_number"] >= current]
        return rows[order.row["done_quantity"] == order.row["quantity"] :]

    def _takes(self, order, row):
        return (
            row["sample_rate"] in (None, 1)
            or (order, row["operation_number"]) in self.sampled
            or (_stands_at(order, row) and row in self._rows_left(order))
        )

    def _side_by_side(self, order, rows):
        """Rows of the order's route, in their stages."""
        firsts = [row["operation_number"] for row in self._route(order) if row["parallel"] != "yes"]
        stages = groupby(rows, lambda row: sum(first <= row["operation_number"] for first in firsts))
        return [list(stage) for _, stage in stages]

    def _lay_out(self, order):
        order.good_items = order.row["quantity"]
        if not self._route(order):
            self._add_components(order, None)
        for row in self._route(order):
            is_running = _stands_at(order, row) and order.row["done_quantity"]
            if is_running or row not in self._rows_left(order):
                self._add_components(order, row["operation_number"], are_taken=True)
        for rows in self._side_by_side(order, self._rows_left(order)):
            self._add_first_pass(order, rows)
            for row in rows:
                if (order, row["operation_number"]) in self.sent_back:
                    self._add_repeat(order, row)
        is_running = any(step.done for step in order.steps)
        order.waits_until = 0 if is_running else order.row["wait_left"] or 0

    def _add_first_pass(self, order, rows):
        received, stage = order.good_items, []
        for row in rows:
            done = (order.row["done_quantity"] or 0) * _stands_at(order, row)
            if not done:
                self._add_components(order, row["operation_number"])
            if self._takes(order, row):
                step = self._add_step(order, stage, row, received - done, done)
                step.kit, order.kit = order.kit, Counter()
                order.good_items -= half_up(order.good_items - done, row["scrap_rate"])

    def _add_repeat(self, order, sender):
        last = sender["operation_number"]
        rows = [
            row
            for row in self._route(order)
            if (sender["rework_from"] or last) <= row["operation_number"] <= last and self._takes(order, row)
        ]
        for stage_rows in self._side_by_side(order, rows):
            stage = []
            for row in stage_rows:
                self._add_step(order, stage, row, order.good_items, sender=sender)

    def _add_step(self, order, stage, row, items, done=0, sender=None):
        passes = sum(step.row is row for step in order.steps)
        step = Step(order, row, len(order.steps), passes + 1, done, sender)
        resource = self.resources[row["resource_number"]]
        units = math.inf if resource["kind"] == "supplier" else resource["capacity"]
        count = max(1, min(row["split"] or 1, units, items))
        for index in range(count):
            part = Part(step, index + 1 if count > 1 else None, len(range(index, items, count)))
            part.ways = [self._way(part, each) for each in (row, *self._alternatives(step))]
            step.parts.append(part)
        if not (done or sender):
            self._follow_the_list(step)
        if not stage:
            order.stages.append(stage)
        stage.append(step)
        return step

    def _follow_the_list(self, step):
        for row in self.plant.get("sequence", ()):
            if (row["order_number"], row["operation_number"]) == (
                step.order.number,
                step.row["operation_number"],
            ):
                step.turn, step.keeps_free = row["position"], row.get("keep_free") == "yes"
                for part in step.parts:
                    part.ways = [way for way in part.ways if way.number == row["resource_number"]]

    def _alternatives(self, step):
        order, number = step.order, step.row["operation_number"]
        rows = [row for row in self.plant["alternatives"] if row["operation_number"] == number]
        is_the_articles = any(
            (row["article_number"], row["operation_number"], row["resource_number"])
            == (order.article, number, step.row["resource_number"])
            for row in self.plant["operations"]
        )
        own = [row for row in rows if row.get("order_number") == order.number]
        shared = [row for row in rows if row["article_number"] == order.article and is_the_articles]
        for row in () if step.done else own or shared:
            is_sent_out = self.resources[row["resource_number"]]["kind"] == "supplier"
            changes = {column: row[column] for column in ("resource_number", "setup_time", "cycle_time")}
            yield (step.row | changes | {"load_time": 0} | (_SENT_OUT if is_sent_out else {}))

    def _way(self, part, row):
        resource = self.resources[row["resource_number"]]
        efficiency = resource["efficiency"]
        if row["operator"]:
            efficiency *= self.resources[row["operator"]]["efficiency"]
        stretch = 1
        if setting(self.plant, "plain_downtime") == "expected" and resource["mtbf_hours"]:
            stretch += resource["mttr_hours"] / resource["mtbf_hours"]
        return Way(part, row, resource, efficiency, stretch)

    def _add_components(self, order, number, are_taken=False):
        """They gather in the order's kit, until a step takes them. By-products are still to come."""
        numbers = [row["operation_number"] for row in self._route(order)]
        for row in self._structure(order.article):
            later = (each for each in numbers if each >= (row["operation_number"] or 0))
            if number is None or number == next(later, numbers[-1]):
                is_taken = are_taken and (row["operation_number"] or 0) <= number
                self._add_need(order, row["component_article"], row["quantity"] * order.good_items, is_taken)

    def _structure(self, article):
        return [row for row in self.plant["structures"] if row["parent_article"] == article]

    def _add_need(self, order, article, amount, is_taken):
        if amount < 0:
            order.by_products[article] -= amount
            return
        kit = Counter() if is_taken else order.kit
        is_routed = any(row["article_number"] == article for row in self.plant["operations"])
        if is_routed or self.lead_times[article] or not self._structure(article):
            kit[article] += amount
            return
        taken = 0 if is_taken else min(amount, self.spare[article])
        self.spare[article] -= taken
        kit[article] += taken
        for row in self._structure(article):
            self._add_need(order, row["component_article"], row["quantity"] * (amount - taken), is_taken)

    def is_waited_for(self, article):
        """A by-product of whose supply nothing else is known."""
        kits = (each.kit for order in self.orders for each in (order, *order.steps))
        brought = sum(order.by_products[article] for order in self.orders)
        return not self._is_recycled(article) and sum(kit[article] for kit in kits) <= brought

    def _is_recycled(self, article):
        rows, reached = self.plant["structures"], {article}
        for _ in rows:
            users = {
                row["parent_article"]
                for row in rows
                if row["quantity"] > 0 and row["component_article"] in reached
            }
            outputs = {
                row["component_article"]
                for row in rows
                if row["quantity"] < 0 and row["parent_article"] in users
            }
            if article in outputs:
                return True
            reached |= users | outputs
        return False


def _followed(order, route):
    """The rows of its release, or else of the last minute that had its work, or else of the first."""
    current, minute = order.row["current_operation"], order.release
    if current:
        minute = min(minute, minute_of(order.row["start_date"]))
    for each in chain(range(minute, -WEEK, -1), range(minute, WEEK)) if route else ():
        rows = [row for row in route if _is_valid(row, each)]
        if any(current in (None, row["operation_number"]) for row in rows):
            return rows
    return []


def _is_valid(row, minute):
    since, last = row.get("valid_from"), row.get("valid_to")
    if since and minute < minute_of(since):
        return False
    return not last or minute < minute_of(last) + DAY * (minute_of(last) % DAY == 0)


def _stands_at(order, row):
    return row["operation_number"] == order.row["current_operation"]
