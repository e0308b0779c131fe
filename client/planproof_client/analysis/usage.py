"""How long each job held its resources, and when."""

from dataclasses import dataclass

import numpy as np

from planproof_client.analysis.causes import working_calendars
from planproof_client.analysis.rides import Rides, carrying_until
from planproof_client.analysis.totals import area_since, total_by
from planproof_client.plant.clock import NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace


@dataclass(frozen=True)
class Usage:
    """Ticks on shift. Jobs that share a batch split its time evenly."""

    busy_by_job: Floats
    down_by_job: Floats
    busy_until: Floats
    """By resource, and by each of the times asked for. Operators count the jobs that they attend."""


def measure_usage(trace: Trace, rides: Rides, times: Ints) -> Usage:
    size = len(trace.plant.jobs)
    share = 1 / np.bincount(trace.batch_leader, minlength=size)[trace.batch_leader]
    repairs = total_by(trace.repairs[:, 0], trace.repairs[:, 2], size)
    busy, down = np.zeros(size), np.zeros(size)
    busy_until = carrying_until(trace, rides, times)
    for resource, operator, calendar, jobs in working_calendars(trace, np.flatnonzero(trace.started < NEVER)):
        began, ended = calendar.worked_at(
            np.array([trace.started[jobs], np.minimum(trace.finished[jobs], trace.end)])
        )
        down[jobs] = np.minimum(repairs[jobs], ended - began) * share[jobs]
        busy[jobs] = (ended - began) * share[jobs] - down[jobs]
        weights, edges = busy[jobs] / np.maximum(ended - began, 1), calendar.worked_at(times)
        holders = [resource] if operator == NONE else [resource, operator]
        busy_until[holders] += area_since(began, weights, edges) - area_since(ended, weights, edges)
    return Usage(busy, down, busy_until)
