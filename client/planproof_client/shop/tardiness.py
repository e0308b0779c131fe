"""Ranks jobs by apparent tardiness cost with setups, after Lee, Bhaskaran and Pinedo.

The index is exp(−slack ÷ (k₁ × mean work)) × exp(−setup ÷ (k₂ × mean setup)) ÷ work. Here the score is
its negative logarithm, times k₁ × mean work. So it is in ticks, and falls with the slack until that is 0.
"""

import numpy as np

from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE, groups
from planproof_client.plant.operation_dates import on_shift_now, on_shift_until, operation_due_dates

_LOOK_AHEAD = 3.0
"""k₁."""
_SETUP_SCALE = 0.5
"""k₂."""


class Costs:
    """The parts of the score, by job. Only a setup that depends on the last job counts as one."""

    def __init__(self, plant: Plant) -> None:
        jobs, work, resources = plant.jobs, np.maximum(plant.workload.work, 1), plant.resources
        has_units = np.array([each.capacity is not None for each in resources])
        varies = (jobs.family != NONE) & has_units[jobs.resource]
        setup = plant.workload.setup * varies

        def mean(ticks: Ints, counts: Floats | float = 1.0) -> Floats:
            weights = np.broadcast_to(counts, len(jobs))
            total = np.bincount(jobs.resource, ticks * weights, len(resources))
            return total / np.maximum(np.bincount(jobs.resource, weights, len(resources)), 1)

        scale, mean_setup = _LOOK_AHEAD * mean(work), mean(setup, varies * 1.0)
        # Where only the changeovers give setups, the work is their measure.
        weight = scale / (_SETUP_SCALE * np.where(mean_setup > 0, mean_setup, np.maximum(mean(work), 1)))
        last_start, dates = np.zeros(len(jobs), np.int64), operation_due_dates(plant)
        for resource, at in groups(jobs.resource):
            due = dates[at]
            last_start[at] = on_shift_until(resources[resource].calendar, due * (due < NEVER)) - work[at]
        self.last_start: list[int] = np.where(dates < NEVER, last_start, NEVER).tolist()
        """In ticks on shift of its resource."""
        self.for_work: list[float] = np.rint(scale[jobs.resource] * np.log(work)).tolist()
        self.for_setup: list[float] = (weight[jobs.resource] * varies).tolist()
        """For each tick of it."""
        self._scale: list[float] = scale.tolist()
        self._resource: list[int] = jobs.resource.tolist()
        self._calendars = [each.calendar for each in resources]

    def clock(self, job: int, now: int) -> int:
        """The time as `last_start` counts it."""
        return on_shift_now(self._calendars[self._resource[job]], now)

    def without_slack(self, job: int, setup: int) -> int:
        return int(self.for_work[job]) + round(self.for_setup[job] * setup)

    def score(self, job: int, setup: int, now: int) -> float:
        """The plain negative logarithm, so that jobs of different resources compare."""
        if (last_start := self.last_start[job]) == NEVER:
            return np.inf
        ticks = self.without_slack(job, setup) + max(last_start - self.clock(job, now), 0)
        return ticks / self._scale[self._resource[job]]
