"""The jobs: each operation that an order has left, once for every resource that can do it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Flags, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.plant.routes import NamedRide


@dataclass(frozen=True)
class Jobs:
    """A job is its position in these columns, and the lower one wins a tie.

    They are sorted by order, then along its way, which is a line of *stages*. A stage is one step, or
    several parallel ones. A *step* is one pass through an operation, whole or in parts. Each part has a
    primary job and then its alternatives, and only one of those is ever done.
    """

    order: Ints
    row: Ints
    """Its position in the table of operations."""
    operation_number: Floats
    resource: Ints
    route_resource: Ints
    """That of its step, as the route has it. Rides lead there, whichever resource does the work."""
    operator: Ints
    tool: Ints
    family: Ints
    """A position in `families`."""
    is_primary: Flags
    is_parallel: Flags
    """Its step shares a stage with the step before."""
    part: Ints
    """From 1, or 0 if its step is not split."""
    parts: Ints
    pass_number: Ints
    is_repeat: Flags
    """Rework has brought the order here."""

    setup_minutes: Floats
    handling_minutes: Floats
    """Load and unload, for one item. Like the other times, it is already divided by the efficiency."""
    cycle_minutes: Floats
    efficiency: Floats
    """Its resource's, times its operator's."""
    attendance: Floats
    """1 where there is no operator."""
    is_interruptible: Flags
    batch_size: Floats
    """0 where items are worked one by one."""
    batch_minimum: Floats
    batch_wait: Ints
    """Ticks, or `NEVER`."""
    transfer_quantity: Floats
    scrap_rate: Floats
    done_quantity: Floats
    """Of its whole step."""
    is_running: Flags
    wait: Ints
    """The ticks of wait time that follow it. They pass round the clock, at no efficiency."""
    sequence_row: Ints
    """The position of the row in the table `sequence` that holds its step to this resource, or `NONE`."""
    takes_whole: Flags
    """Such a step takes no transfer lots if one of the resources that it was free to use would not."""
    stray_rows: tuple[int, ...]
    """Those of that table that fit no operation."""

    named_rides: dict[int, list[NamedRide]]
    """By step: the loops and conveyors that its route names before it."""
    under_way_from: dict[int, int]
    """For an order whose current operation is such a one: its first job, and the resource it comes from."""

    families: "pd.Index[str]"
    route_start: Floats
    """By order: the number of its route's first operation, done or not. NaN if it has no route."""
    route_end: Floats
    """And of its last."""

    def __len__(self) -> int:
        return len(self.order)

    @cached_property
    def is_step(self) -> Flags:
        """A step is known by its first job, and so is a stage."""
        return self.is_primary & (self.part <= 1) if self.part.any() else self.is_primary

    @cached_property
    def is_stage(self) -> Flags:
        return self.is_step & ~self.is_parallel if self.is_parallel.any() else self.is_step

    @cached_property
    def primary(self) -> Ints:
        return _latest(self.is_primary)

    @cached_property
    def step(self) -> Ints:
        return self.primary if self.is_step is self.is_primary else _latest(self.is_step)

    @cached_property
    def stage(self) -> Ints:
        return self.step if self.is_stage is self.is_step else _latest(self.is_stage)

    @cached_property
    def is_branch(self) -> Flags:
        """Its stage has parallel steps, or parts."""
        is_forked = np.zeros(len(self), bool)
        if self.stage is not self.primary:
            is_forked[self.stage[self.primary != self.stage]] = True
            return is_forked[self.stage]
        return is_forked

    @cached_property
    def first(self) -> Ints:
        """By order: its first job, or `NONE`."""
        first = np.full(len(self.route_start), NONE)
        at = np.flatnonzero(np.diff(self.order, prepend=NONE))
        first[self.order[at]] = at
        return first

    @cached_property
    def edges(self) -> list[int]:
        """By order, and one more: an order's jobs lie from its own up to the next."""
        return list(np.searchsorted(self.order, np.arange(len(self.route_start) + 1)).tolist())

    @cached_property
    def following(self) -> Ints:
        """The next stage, or `NONE`."""
        return self.next_of(self.is_stage)

    def next_of(self, is_chosen: Flags) -> Ints:
        """By job: the first chosen one after it in its order, or `NONE`. Each order's first is chosen."""
        chosen = np.flatnonzero(is_chosen)
        following = np.where(np.diff(self.order[chosen], append=NONE) == 0, np.roll(chosen, -1), NONE)
        return following if len(chosen) == len(self) else following[np.cumsum(is_chosen) - 1]

    @cached_property
    def carriers(self) -> dict[int, list[tuple[int, float]]]:
        """The resource and the operation number of each of `named_rides`."""
        return {job: [ride[:2] for ride in named] for job, named in self.named_rides.items()}

    @cached_property
    def wait_until_next(self) -> Ints:
        """Its own wait time, and that of the rides which its route names before the next operation."""
        after_rides = np.zeros(len(self) + 1, np.int64)  # The 0 at the end is for no next operation.
        for job, named in self.named_rides.items():
            after_rides[job] = sum(ride.wait for ride in named)
        ticks: Ints = self.wait + after_rides[self.following]
        return ticks


def _latest(is_first: Flags) -> Ints:
    """By position: the last one up to it that is marked."""
    at = np.arange(len(is_first))
    return at if is_first.all() else np.maximum.accumulate(at * is_first)
