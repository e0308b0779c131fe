"""Operation due dates, item by item and minute by minute, and the apparent tardiness cost (rule 4)."""

import math
from collections import defaultdict
from functools import cache
from statistics import mean

from tests.client.shop.reference.hours import DAY, minute_of

_ALLOWANCE, _K1, _K2 = 2, 3, 0.5


class Dates:
    """It must be made before the orders move."""

    def __init__(self, plant, routes, works):
        self.works, self.lead_times = works, routes.lead_times
        self.stages = {order: list(order.stages) for order in routes.orders}
        self.users = _users(plant, routes.orders)
        self.ways = defaultdict(list)
        for step in (step for order in routes.orders for step in order.steps):
            for way in (way for part in step.parts for way in part.ways):
                self.ways[way.number].append(way)
        self.due, self._start, self._worked = cache(self._due), cache(self._start), cache(self._worked)

    def cost(self, way, setup, now):
        """Minus the index's logarithm."""
        if (due := self.due(way.step)) == math.inf:
            return math.inf
        all_here = self.ways[way.number]
        slack = self._worked(way.number, due) - _work(way) - self._worked(way.number, now)
        mean_work = mean(map(_work, all_here))
        cost = math.log(_work(way)) + max(slack, 0) / (_K1 * mean_work)
        if way.row["setup_family"] and way.resource["kind"] != "supplier":
            mean_setup = mean(each.setup() for each in all_here if each.row["setup_family"])
            cost += setup / (_K2 * (mean_setup or mean_work))
        return round(cost, 7)

    def _need(self, order):
        needs = [order.due]
        for user, step in self.users[order]:
            away = DAY * (self.lead_times[user.article] or 0)
            needs.append(self._start(step) if step else self._need(user) - away)
        return min(needs)

    def _due(self, step):
        stages = self.stages[step.order]
        later = stages[[step in stage for stage in stages].index(True) + 1 :]
        ahead = next((stage for stage in later if step.sender or not stage[0].sender), None)
        return (min(map(self._start, ahead)) if ahead else self._need(step.order)) - step.wait_time

    def _start(self, step):
        return min(self._back(part.ways[0], self.due(step)) for part in step.parts)

    def _back(self, way, minute):
        left = _ALLOWANCE * _work(way)
        while left > 0 and minute < math.inf:
            minute -= 1
            left -= minute < 0 or self.works(way.number, int(minute))
        return minute

    def _worked(self, number, minute):
        return min(minute, 0) + sum(self.works(number, each) for each in range(int(minute)))


def _work(way):
    return way.setup() + way.run()


def _users(plant, orders):
    """By order: the orders that take its items, each with the step, or None for its finish."""
    items = defaultdict(list)
    for row in plant["stock"]:
        items[row["article_number"]] += [None] * row["quantity"]
    supplies = [
        (minute_of(row["date"]), None, row["article_number"], row["quantity"]) for row in plant["receipts"]
    ]
    supplies += [(each.due, each, each.article, each.good_items) for each in sorted(orders, key=_rank)]
    for _, maker, article, quantity in sorted(supplies, key=lambda supply: supply[0]):
        items[article] += [maker] * quantity
    users = defaultdict(list)
    for order in sorted(orders, key=lambda each: (each.release, each.rank)):
        for step, kit in [*((step, step.kit) for step in order.steps), (None, order.kit)]:
            for article, quantity in kit.items():
                for maker in set(items[article][:quantity]):
                    users[maker].append((order, step))
                del items[article][:quantity]
    return users


def _rank(order):
    return order.rank
