"""What each order has to do: its stages, parts, ways and components (rules 2, 8 to 12, 17, 24 and 26)."""

import math
from collections import Counter
from itertools import groupby

from tests.client.shop.reference.hours import setting
from tests.client.shop.reference.orders import Order, Part, Step, Way
from tests.client.shop.reference.sampling import chosen, half_up

_SENT_OUT = {"operator": None, "tool": None, "interruptible": None}
"""How a supplier does the work as an alternative is its own affair."""


class Routes:
    def __init__(self, plant):
        self.plant = plant
        self.resources = {row["resource_number"]: row for row in plant["resources"]}
        self.lead_times = {row["article_number"]: row.get("lead_time_days") for row in plant["articles"]}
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
        return sorted(route, key=lambda row: row["operation_number"])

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

    def _add_components(self, order, number):
        """They gather in the order's kit, until a step takes them."""
        for row in self._structure(order.article):
            if number is None or number == (
                row["operation_number"] or self._route(order)[0]["operation_number"]
            ):
                self._add_need(order.kit, row["component_article"], row["quantity"] * order.good_items)

    def _structure(self, article):
        return [row for row in self.plant["structures"] if row["parent_article"] == article]

    def _add_need(self, kit, article, amount):
        is_routed = any(row["article_number"] == article for row in self.plant["operations"])
        if is_routed or self.lead_times[article] or not self._structure(article):
            kit[article] += amount
            return
        taken = min(amount, self.spare[article])
        self.spare[article] -= taken
        kit[article] += taken
        for row in self._structure(article):
            self._add_need(kit, row["component_article"], row["quantity"] * (amount - taken))


def _stands_at(order, row):
    return row["operation_number"] == order.row["current_operation"]
