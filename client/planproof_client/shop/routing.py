"""The route logic, which every element shares: it sends an order on to its next step."""

from collections.abc import Callable

import numpy as np

from planproof_client.plant.clock import Ints
from planproof_client.plant.jobs import Jobs
from planproof_client.plant.lookup import NONE

Entrance = Callable[[int], None]
"""Takes in a step. This, and calling `Router.step_done` afterwards, is all that a resource must do."""


class Router:
    """A step is a job, or an order's way out of the model: those are numbered after the jobs.

    A feature joins the route by putting itself in front of a step's entrance.
    """

    def __init__(self, jobs: Jobs) -> None:
        self._job_count = len(jobs)
        self.entrances: list[Entrance] = []
        """By step."""
        self.following: list[int] = self.steps(jobs.following, jobs.order).tolist()
        """By job. `NONE` once the order has gone ahead by other means."""
        self._first: list[int] = self.steps(jobs.first, np.arange(len(jobs.first))).tolist()

    def steps(self, jobs: Ints, orders: Ints) -> Ints:
        """Each job, or where there is none its order's way out."""
        return np.where(jobs == NONE, self._job_count + orders, jobs)

    def release(self, order: int) -> None:
        step = self._first[order]
        self.entrances[step](step)

    def step_done(self, job: int) -> None:
        step = self.following[job]
        if step != NONE:
            self.entrances[step](step)
