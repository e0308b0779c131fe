"""Rule 32 on random plants: against the reference, and as the replay of a schedule."""

import random

import numpy as np
import pytest

from planproof_client.analysis import analyse
from planproof_client.plant.clock import NEVER
from planproof_client.shop import simulate
from planproof_schema.tables.results import CAUSES
from planproof_schema.tables.settings import DISPATCH_RULES
from tests.client.shop.random_plants import ALL, EXACT, random_plant, under_rule
from tests.client.shop.random_sequences import run_and_list, some_of
from tests.client.shop.reference import Reference
from tests.client.shop.test_against_reference import assert_alike
from tests.plants import plan, result_of
from tests.seeds import seeds

REPLAYED = ALL - {"rework", "split"}
"""A list has no rows for repeats, nor for single parts."""
WITH_QUEUE_LIMITS = REPLAYED - {"alternatives", "own_alternatives", "zero_times"}
"""A pinned order loses its other queues, and work of no length frees places as a list does not say."""


def simulated(plant):
    return simulate(plan(**plant).plant)


def times(trace):
    jobs, done = trace.plant.jobs, np.flatnonzero(trace.started < NEVER)
    columns = (jobs.order, jobs.operation_number, jobs.resource, trace.started, trace.finished)
    return list(zip(*(column[done].tolist() for column in columns), strict=True))


@pytest.mark.parametrize("seed", seeds(10))
def test_a_plant_with_a_list_runs_as_it_does_minute_by_minute(seed):
    plant = random_plant(seed, EXACT)
    plant["sequence"] = some_of(run_and_list(under_rule(plant, "spt"))[1], random.Random(seed))
    made = plan(**plant)
    trace = simulate(made.plant)
    if not trace.notes.passed_over:  # The reference waits for ever.
        assert_alike(result_of(analyse(made, trace)), Reference(plant))


@pytest.mark.parametrize("seed", seeds(10))
def test_a_schedule_replays_under_any_rule(seed):
    plant = random_plant(seed, REPLAYED - {"queue_limits"} if seed % 3 else WITH_QUEUE_LIMITS)
    trace, rows = run_and_list(plant)
    listed = plant | {"sequence": rows}
    assert times(simulated(listed)) == times(trace)
    assert times(simulated(under_rule(listed, DISPATCH_RULES[seed % len(DISPATCH_RULES)]))) == times(trace)


@pytest.mark.parametrize("seed", seeds(8))
def test_any_list_is_kept_and_strands_no_work(seed):
    """The orders go in one random sequence everywhere, which may put a parent before its component."""
    plant, draw = random_plant(seed, ALL - {"queue_limits", "never_fits"}), random.Random(seed)
    _, rows = run_and_list(plant)
    rank = {row["order_number"]: draw.random() for row in rows}
    rows.sort(key=lambda row: (rank[row["order_number"]], row["operation_number"]))
    plant["sequence"] = some_of([row | {"position": at} for at, row in enumerate(rows)], draw)
    made = plan(**plant)
    trace = simulate(made.plant, seed if seed % 2 else None)
    assert (trace.started < NEVER)[trace.arrived < NEVER].all()
    for turns in trace.plant.turns.values():
        steps = [step for step in turns.step if step not in trace.notes.passed_over]
        leaders = [step for step in steps if trace.batch_leader[step] == step]
        assert (np.diff(trace.started[leaders].clip(0, NEVER)) >= 0).all()
    orders = analyse(made, trace).tables["orders"].dropna(subset="finished")
    causes = orders[[f"{cause}_minutes" for cause in CAUSES]]
    assert (causes >= 0).all(axis=None)
    assert causes.sum(axis="columns").tolist() == pytest.approx(orders["lead_time_minutes"].tolist(), abs=0.1)
