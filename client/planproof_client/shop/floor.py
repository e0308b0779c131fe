"""The state of one simulation, which its elements share."""

from array import array
from functools import cached_property

import numpy as np
import simpy

from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER
from planproof_client.plant.operation_dates import operation_due_dates
from planproof_client.plant.workload import Workload
from planproof_client.shop.tardiness import Costs
from planproof_client.shop.trace import Notes
from planproof_schema.values import LARGEST_NUMBER

LISTED, RUNNING = -5 * LARGEST_NUMBER, -10 * LARGEST_NUMBER
"""Precedences that no priority reaches."""


class Floor:
    """Jobs and orders are positions in these lists. That keeps an operation's cost to a few lookups."""

    def __init__(self, plant: Plant, workload: Workload) -> None:
        self.plant = plant
        self.workload = workload
        """As it turns out in this run. Dispatch rules know only the plant's expected one."""
        self.env = simpy.Environment()
        self.now = 0
        """`env.now`, as a plain attribute."""
        jobs = plant.jobs
        self.work: list[int] = workload.work.tolist()
        self.precedence: list[float] = (-plant.orders.priority).astype(object)[jobs.order].tolist()
        """Lower goes first."""

        self.is_waiting = bytearray(len(jobs))
        # Arrays, so that the times are no objects to make, collect and convert.
        self.arrived, self.started, self.finished = (array("q", [NEVER]) * len(jobs) for _ in range(3))
        self.unit = array("q", [0]) * len(jobs)
        self.order_finished = [NEVER] * len(plant.orders)
        self.batch_leader: dict[int, int] = {}
        """For a job that shared the cycle of another."""
        self.repairs: list[tuple[int, int, int]] = []
        """The job, the ticks on shift that it had left when the repair ended, and the repair's ticks."""
        self.endless: set[int] = set()
        """The orders that have started a job which will never end."""
        self.notes = Notes()

    @cached_property
    def setup(self) -> list[int]:
        return list(self.workload.setup.tolist())

    @cached_property
    def expected_setup(self) -> list[int]:
        return list(self.plant.workload.setup.tolist())

    @cached_property
    def expected_work(self) -> list[int]:
        return list(self.plant.workload.work.tolist())

    @cached_property
    def due(self) -> list[int]:
        return list(self.plant.orders.due[self.plant.jobs.order].tolist())

    @cached_property
    def operation_due(self) -> list[int]:
        return list(operation_due_dates(self.plant).tolist())

    @cached_property
    def costs(self) -> Costs:
        return Costs(self.plant)

    @cached_property
    def remaining(self) -> list[int]:
        """The expected work and wait time of each job and of the stages after it, and at least one tick.

        A stage counts with its longest branch. Rework counts only once it has begun.
        """
        jobs = self.plant.jobs
        own = self.plant.workload.work + jobs.wait_until_next
        longest = np.zeros(len(jobs), np.int64)
        np.maximum.at(longest, jobs.stage[jobs.is_primary], own[jobs.is_primary])
        known = np.where(
            jobs.is_repeat, jobs.following, jobs.next_of(jobs.is_stage & ~jobs.is_repeat)
        ).tolist()
        ahead: list[int] = [*longest.tolist(), 0]  # The 0 is for no next stage.
        for stage in np.flatnonzero(jobs.is_stage)[::-1].tolist():
            ahead[stage] += ahead[known[stage]]
        return [max(work + ahead[stage], 1) for work, stage in zip(own.tolist(), known, strict=True)]
