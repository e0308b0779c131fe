"""Simulates one scenario, perhaps on a worker, and keeps only how late each commitment is."""

import zlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.search.goal import Goal, total_minutes
from planproof_client.planning import Plan
from planproof_client.plant.clock import NEVER, Flags, Floats, Ints
from planproof_client.scenarios import Scenario
from planproof_client.shop import Trace, simulate


class Request(NamedTuple):
    scenario: Scenario
    goal: Goal
    streams: tuple[str, ...]
    """Of the replications."""
    frozen_until: int


@dataclass(frozen=True)
class Outcome:
    is_missed: Flags
    """By commitment, in the plain run."""
    lateness_minutes: float
    """Of the plain run."""
    frozen_work: int
    """A digest of what starts where and when within the frozen horizon."""

    # By replication. With none, the plain run stands for them.
    losses: Floats
    misses: Floats
    minutes: Floats

    @property
    def missed(self) -> int:
        return int(self.is_missed.sum())

    @property
    def loss(self) -> float:
        return float(self.losses.mean())


def find_outcome(baseline: Baseline, request: Request) -> Outcome:
    return outcome_with_trace(baseline, request)[0]


def outcome_with_trace(baseline: Baseline, request: Request) -> tuple[Outcome, Trace]:
    plan = baseline.plan(request.scenario)
    trace = simulate(plan.plant)
    plain = lateness_of(plan, trace)
    judged = [lateness_of(plan, simulate(plan.plant, stream)) for stream in request.streams] or [plain]
    figures = np.array([(request.goal.loss(each), (each > 0).sum(), total_minutes(each)) for each in judged])
    frozen = _digest_of_starts(trace, request.frozen_until)
    return Outcome(plain > 0, total_minutes(plain), frozen, *figures.T), trace


def lateness_of(plan: Plan, trace: Trace) -> Ints:
    """By commitment. `NEVER` for one that does not finish."""
    done, due = trace.done[plan.is_commitment], plan.plant.due[plan.is_commitment]
    return np.where(done == NEVER, NEVER, np.maximum(done - due, 0))


def _digest_of_starts(trace: Trace, until: int) -> int:
    if not len(at := np.flatnonzero(trace.started < until)):
        return 0
    plant, jobs = trace.plant, trace.plant.jobs
    starts = zip(
        trace.started[at].tolist(),
        plant.orders.number[jobs.order[at]],
        jobs.operation_number[at].tolist(),
        [plant.resources[each].number for each in jobs.resource[at].tolist()],
        strict=True,
    )
    return zlib.crc32(repr(sorted(starts)).encode())
