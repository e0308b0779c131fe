"""An order is a line of stages. A stage has parallel steps, a step has parts, and a part has ways."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from tests.client.shop.reference.hours import DAY, minute_of


def key_order(key):
    return len(key), key


@dataclass(eq=False)
class Order:
    row: dict
    stages: list = field(default_factory=list)
    """Those that are not over yet. Each is a list of steps."""
    open_parts: list = field(default_factory=list)
    """Those of the stage that it is in."""
    good_items: int = 0
    kit: Counter = field(default_factory=Counter)
    """The components that no step takes."""
    by_products: Counter = field(default_factory=Counter)
    state: str = "unreleased"
    """Then resting, on_route, short, away and finished."""
    waits_until: int = 0
    causes: Counter = field(default_factory=Counter)

    @property
    def number(self):
        return self.row["order_number"]

    @property
    def article(self):
        return self.row["article_number"]

    @cached_property
    def due(self):
        stop = self.row["stop_date"]
        return math.inf if stop is None else minute_of(stop) + DAY * (minute_of(stop) % DAY == 0)

    @cached_property
    def release(self):
        return 0 if self.row["done_quantity"] else minute_of(self.row["start_date"])

    @cached_property
    def rank(self):
        return self.due, key_order(self.number)

    @property
    def steps(self):
        return [step for stage in self.stages for step in stage]

    @property
    def open_steps(self):
        return self.stages[0] if self.state == "on_route" else []


@dataclass(eq=False)
class Step:
    """One pass of an order through an operation."""

    order: Order
    row: dict
    position: int
    pass_number: int
    done: int
    """The items that were done at the plan's start. If there are any, it is running."""
    sender: dict | None
    """In a repeat: the row that has sent the order back."""
    turn: float | None = None
    """Its position in the table `sequence`."""
    keeps_free: bool = False
    kit: Counter = field(default_factory=Counter)
    parts: list = field(default_factory=list)
    asked: int | None = None
    """When it had its components and joined the queue."""
    place: str | None = None
    """The resource in whose limited queue it stands."""
    placed: int | None = None
    """When it got a place, or needed none any more."""

    @property
    def wait_time(self):
        return self.row["wait_time"] or 0

    @property
    def waiting_parts(self):
        return [part for part in self.parts if part.state == "waiting"]

    @property
    def lacks_place(self):
        return self.placed is None and bool(self.waiting_parts)


@dataclass(eq=False)
class Part:
    step: Step
    number: int | None
    items: int
    ways: list = field(default_factory=list)
    state: str = "ahead"
    """Then short, waiting, running and done."""
    way: "Way | None" = None
    started: int | None = None
    finished: int | None = None
    causes: Counter = field(default_factory=Counter)

    @property
    def arrived(self):
        return self.started if self.step.placed is None else min(self.started, self.step.placed)


@dataclass(eq=False)
class Way:
    """A part on its own resource or on an alternative."""

    part: Part
    row: dict
    resource: dict
    efficiency: float
    stretch: float
    is_let_go: bool = False
    """Its batch waits no longer, as nothing more can come."""

    @cached_property
    def step(self):
        return self.part.step

    @cached_property
    def order(self):
        return self.step.order

    @cached_property
    def number(self):
        return self.resource["resource_number"]

    @cached_property
    def position(self):
        return self.order.rank, self.step.position, self.part.number or 0, self.part.ways.index(self)

    @cached_property
    def attendance(self):
        share = self.row["attendance"]
        return 1 if share is None or not self.row["operator"] else share

    @cached_property
    def may_pause(self):
        return self.row["interruptible"] != "no" or bool(self.step.done)

    @cached_property
    def batch_size(self):
        return self.row["batch_size"] or self.resource["batch_size"] or 0

    @cached_property
    def minimum(self):
        return 0 if self.step.done else min(self.row["batch_minimum"] or 0, self.batch_size)

    @cached_property
    def group(self):
        """What those that can share a batch have in common."""
        if not self.row["setup_family"] or self.part.items > self.batch_size:
            return (self,)
        names = (self.row[column] for column in ("setup_family", "operator", "tool"))
        return self.number, *names, self.attendance, self.may_pause, self.batch_size

    def setup(self, last_family=None, changeovers=()):
        row, family = self.row, self.row["setup_family"]
        if self.resource["kind"] == "supplier":
            an_item = row["load_time"] + row["cycle_time"] * (not self.batch_size)
            still_away = self.step.done * an_item if "order_number" in row else 0
            return (row["setup_time"] + still_away) / self.efficiency
        if self.step.done:
            return 0
        minutes = 0 if family and family == last_family else row["setup_time"]
        for each in changeovers:
            if (each["resource_number"], each["from_family"], each["to_family"]) == (
                self.number,
                last_family,
                family,
            ):
                minutes = each["setup_time"]
        return minutes / self.efficiency

    def run(self, riders=()):
        """The minutes after the setup, without downtime."""
        batch = [self, *riders]
        handling = sum(way.part.items * way.row["load_time"] for way in batch)
        cycles = math.ceil(self.part.items / (self.batch_size or 1))
        return (handling + cycles * max(way.row["cycle_time"] for way in batch)) / self.efficiency
