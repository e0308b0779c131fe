"""The clock: what happens in each minute, and in which sequence."""

from collections import Counter, defaultdict

from tests.client.shop.reference.batches import held, let_go
from tests.client.shop.reference.floor import Floor
from tests.client.shop.reference.hours import DAY, WEEK, minute_of
from tests.client.shop.reference.orders import key_order
from tests.client.shop.reference.routes import Routes

_PATIENCE = 3 * WEEK
"""Longer than any rota or wait, so what has not started by then never will."""
_CAUSES_OFF_ROUTE = {"resting": "wait", "short": "material", "away": "processing"}


class Reference:
    def __init__(self, plant):
        routes = Routes(plant)
        self.floor = Floor(plant, routes)
        self.orders = sorted(routes.orders, key=lambda order: (-order.row["priority"], order.rank))
        self.lead_times, self.units = routes.lead_times, self.floor.units
        self.never_short = {"BOLT"} if routes.is_waited_for("BRAN") else {"BOLT", "BRAN"}
        self.limits = {row["resource_number"]: row.get("queue_limit") for row in plant["resources"]}
        self.stock = Counter({row["article_number"]: row["quantity"] for row in plant["stock"]})
        self.receipts = [(minute_of(row["date"]), row) for row in plant["receipts"]]
        self.all_units = [unit for units in self.units.values() for unit in units]
        self.parts = [part for order in self.orders for step in order.steps for part in step.parts]
        self.ways_by_group = defaultdict(list)
        for way in (way for part in self.parts for way in part.ways):
            self.ways_by_group[way.group].append(way)
        self.listed = [part for part in self.parts if part.step.turn is not None]
        self.queue = []
        """The steps with parts that wait."""
        self.finished = {}
        self.stopped = defaultdict(set)
        """The minutes, by resource, unit and kind of stop."""
        self.open_orders = list(self.orders)
        self.now = last_moved = 0
        while self.now < last_moved + _PATIENCE:
            self._minute()
            if self._is_under_way():
                last_moved = self.now
            elif self.is_at_rest():
                break
            self.now += 1

    def first_lacking(self, order):
        kits = [step.kit for step in order.open_steps if step.asked is None]
        for kit in [order.kit] if order.state == "short" else kits:
            return min(self._lacking(kit), key=key_order)
        return None

    def is_receipt_ahead(self, article):
        return any(minute > self.now and row["article_number"] == article for minute, row in self.receipts)

    def is_wholly_blocked(self, number):
        return number in self.units and all(unit.blocked_by for unit in self.units[number])

    def is_at_rest(self, but_for=()):
        ways = (way for way in self._waiting() if way not in but_for and self._is_in_turn(way))
        return not self._is_under_way() and all(self.is_wholly_blocked(way.number) for way in ways)

    def _is_under_way(self):
        return (
            self.floor.jobs
            or any(minute > self.now for minute, _ in self.receipts)
            or any(max(order.release, order.waits_until) > self.now for order in self.open_orders)
        )

    def _waiting(self):
        return [way for step in self.queue for part in step.waiting_parts for way in part.ways]

    def _is_in_turn(self, way):
        ahead = [part.step for part in self.listed if not part.way and part.ways[0].number == way.number]
        if way.step.done or not ahead:
            return True
        first = min(ahead, key=lambda step: step.turn)
        return not first.keeps_free if way.step.turn is None else way.step is first

    def _minute(self):
        ended = [job for job in self.floor.jobs if job.worked == job.minutes]
        for job in ended:
            self._end(job)
        for minute, row in self.receipts:
            if minute == self.now:
                self.stock[row["article_number"]] += row["quantity"]
        for order in list(self.open_orders):
            self._move_on(order)
        while any(self._serve(order) for order in self.open_orders if order.state != "unreleased"):
            pass
        for job in ended:
            self._block(job)
        if self.now == 0:
            self._resume()
        while job := self._choose():
            self._start(job)
        self._spend_the_minute()

    def _end(self, job):
        self.floor.end(job)
        down = job.minutes - job.setup - job.run
        for way in job.ways:
            way.part.state, way.part.finished = "done", self.now
            way.part.causes.update(processing=-down, down=down)
            way.order.waits_until = max(way.order.waits_until, self.now + way.step.wait_time)

    def _move_on(self, order):
        if order.state == "unreleased" and order.release == self.now:
            order.state = "resting"
        if order.waits_until > self.now:
            return
        if order.state == "away":
            self._finish(order)
        if order.state == "on_route" and all(part.state == "done" for part in order.open_parts):
            last = max(order.open_parts, key=lambda part: part.finished + part.step.wait_time)
            order.causes.update(last.causes)
            order.stages.pop(0)
            order.state, order.open_parts = "resting", []
        if order.state == "resting":
            order.state = "on_route" if order.stages else "short"
            order.open_parts = [part for step in order.open_steps for part in step.parts]
            for part in order.open_parts:
                part.state = "short"
            if not (order.stages or order.kit):
                self._finish(order)

    def _finish(self, order):
        order.state, self.finished[order.number] = "finished", self.now
        self.open_orders.remove(order)
        self.stock[order.article] += order.good_items
        self.stock.update(order.by_products)

    def _lacking(self, kit):
        return [
            each for each, amount in kit.items() if each not in self.never_short and self.stock[each] < amount
        ]

    def _serve(self, order):
        """Gives it the components that it waits for, if they are there. True if that has finished it."""
        for step in order.open_steps:
            if step.asked is None and not self._lacking(step.kit):
                self.stock.subtract(step.kit)
                self._ask(step)
        if order.state != "short" or self._lacking(order.kit):
            return False
        self.stock.subtract(order.kit)
        if days := self.lead_times[order.article]:
            order.state, order.waits_until = "away", self.now + DAY * days
            return False
        self._finish(order)
        return True

    def _ask(self, step):
        step.asked = self.now
        self.queue.append(step)
        for part in step.parts:
            part.state = "waiting"
        if any(self.limits[way.number] is None for way in step.parts[0].ways):
            step.placed = self.now

    def _block(self, job):
        """Keeps the unit for the orders that have gone straight on to ask at other resources."""
        for way in job.ways:
            stage = way.order.open_steps
            resources = {each.number for part in way.order.open_parts for each in part.ways}
            if way.number not in resources and way.step not in stage:
                job.unit.blocked_by.append(stage)

    def _give_places(self):
        def turn(step):
            return step.asked, not step.done, -step.order.row["priority"], step.order.rank, step.position

        for step in sorted((step for step in self.queue if step.placed is None), key=turn):
            for way in step.parts[0].ways:
                if sum(each.place == way.number for each in self.queue) < self.limits[way.number]:
                    step.place, step.placed = way.number, self.now
                    break

    def _resume(self):
        """What is running at the start holds its unit, its operator and its tool, on shift or not."""
        for way in sorted(self._waiting(), key=lambda way: (way.part.number or 1) > 1):
            is_running = way.step.done and way.part.state == "waiting"
            if is_running and (job := self.floor.offer(way, self.now, on_shift=False)):
                self._start(job)

    def _choose(self):
        self._give_places()
        for unit in self.all_units:
            if unit.blocked_by:
                unit.blocked_by = [each for each in unit.blocked_by if any(step.lacks_place for step in each)]
            if unit.services:
                unit.maintain()
        waiting = self._waiting()
        let_go(self, waiting)
        short = held(self, waiting)
        ready = (way for way in waiting if way not in short and self._is_in_turn(way))
        offers = filter(None, (self.floor.offer(way, self.now) for way in ready))
        return min(offers, key=lambda job: self.floor.rank(job.ways[0], self.now), default=None)

    def _start(self, job):
        job = self.floor.start(job, self._waiting(), self.now)
        for way in job.ways:
            way.part.state, way.part.way = "running", way
            if way.step.placed is None and not way.step.waiting_parts:
                way.step.placed = self.now
        self.queue = [step for step in self.queue if step.waiting_parts]

    def _why_waiting(self, part):
        return "waiting" if any(self.floor.works(way.number, self.now) for way in part.ways) else "off_shift"

    def _spend_the_minute(self):
        for job in self.floor.jobs:
            cause = self.floor.cause(job, self.now)
            for way in job.ways:
                if cause == "processing" and not job.worked:
                    way.part.started = self.now
                # One that has joined a batch that was running at the start waits until that goes on.
                has_begun = way.step.done or way.part.started is not None
                way.part.causes[cause if has_begun else self._why_waiting(way.part)] += 1
            job.worked += cause == "processing"
        for unit in self.all_units:
            unit.count("hours", 1)
            if unit.stopped_for:
                unit.stop_left -= self.floor.is_on_shift(unit, self.now)
                self.stopped[unit.resource, unit.index, "maintenance"].add(self.now)
            if unit.blocked_by:
                self.stopped[unit.resource, unit.index, "blocked"].add(self.now)
        for order in self.open_orders:
            if cause := _CAUSES_OFF_ROUTE.get(order.state):
                order.causes[cause] += 1
            for part in order.open_parts:
                if part.state == "waiting":
                    part.causes[self._why_waiting(part)] += 1
                elif part.state != "running":
                    part.causes["material" if part.state == "short" else "wait"] += 1
