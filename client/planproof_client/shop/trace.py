"""What happened in one simulation, as times only. The analysis draws the results from it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.plant.workload import Workload
from planproof_schema.transport_links import Leg


class StockRegister(NamedTuple):
    """The changes in the order in which they happened. Quantities are amounts."""

    time: Ints
    article: Ints
    change: Floats
    level: Floats
    party: Ints
    """The order, or the number of orders plus the delivery. `NONE` for a receipt."""


class Wait(NamedTuple):
    """An order or a delivery that had to wait for stock."""

    party: int
    """The order, or the number of orders plus the delivery."""
    since: int
    until: int
    article: int
    """What came last, or what never came."""
    amount: int
    supplier: int
    """The order that brought it. `NONE` for a receipt, or if nothing came."""


@dataclass(slots=True)
class Move:
    """One ride on a loop or a conveyor."""

    job: int
    """The primary job that it leads to."""
    resource: int
    leg: Leg
    requested: int
    seconds_to_pass: float = 0
    """On a conveyor: how long its items take to pass the narrowest point."""
    picked_up: int = NEVER
    delivered: int = NEVER
    why_stuck: str = ""
    wait: int = 0
    """The ticks of wait time that follow it, if its route names it."""


class Stop(NamedTuple):
    """A unit is in maintenance, or blocked by a job that it has finished."""

    resource: int
    unit: int
    since: int
    until: int
    job: int = NONE
    full: int = NONE
    """The resource at which that job's order has no place."""


class Exclusion(NamedTuple):
    """A step has to wait for a place in the queue of its resource."""

    step: int
    since: int
    until: int
    is_before_ride: bool


@dataclass(frozen=True)
class Notes:
    """What only some plants' rules have to tell. The dictionaries are by job."""

    stops: list[Stop] = field(default_factory=list)
    exclusions: list[Exclusion] = field(default_factory=list)
    set_up: dict[int, int] = field(default_factory=dict)
    """When the setup ended, for a job whose run needs less than a whole operator."""
    crew_tier: dict[int, int] = field(default_factory=dict)
    """If it is not the first."""
    batch_ready: dict[int, int] = field(default_factory=dict)
    """When its batch had its minimum, or was let go without."""
    ran_over: set[int] = field(default_factory=set)
    """The jobs that could not pause, and took longer than their shifts allowed."""
    passed_over: dict[int, int] = field(default_factory=dict)
    """When the sequence gave up waiting for this step."""
    away: dict[int, int] = field(default_factory=dict)
    """By order: its ticks at a subcontractor, if days off have added to them."""


@dataclass(frozen=True)
class Trace:
    """Times are ticks, and `NEVER` for what did not happen."""

    plant: Plant
    workload: Workload
    end: int
    """When the last order or delivery made a move."""
    order_finished: Ints
    delivered: Ints
    stock: StockRegister
    moves: list[Move]
    waits: list[Wait]
    repairs: Ints
    """A row for each: the job, the ticks on shift that it had left afterwards, and the repair's ticks."""
    notes: Notes

    # By job. Of an operation's jobs, only the one that was done has times, or else the primary one.
    arrived: Ints
    started: Ints
    finished: Ints
    unit: Ints
    batch_leader: Ints
    """The job whose cycle it shared, or itself."""

    @cached_property
    def admitted(self) -> Ints:
        """By job: when it had its place in the queue, or started without one."""
        until = np.zeros(len(self.arrived), np.int64)
        for each in self.notes.exclusions:
            until[each.step] = max(until[each.step], each.until)
        return np.maximum(np.minimum(until[self.plant.jobs.step], self.started), self.arrived)

    @cached_property
    def done(self) -> Ints:
        """By party: the orders, and then the deliveries."""
        return np.append(self.order_finished, self.delivered)
