"""Rows of the table `sequence` for random plants."""

from unittest.mock import patch

import numpy as np

from planproof_client.shop import simulate
from planproof_client.shop.machine import Machine
from tests.plants import plan


def run_and_list(plant):
    """The trace of a plain run, and its first passes as rows. The times alone would not settle ties."""
    with patch.object(Machine, "start", autospec=True, side_effect=Machine.start) as start:
        trace = simulate(plan(**plant).plant)
    jobs, leaders = trace.plant.jobs, [call.args[1] for call in start.call_args_list]
    started = dict.fromkeys(
        job for leader in leaders for job in (leader, *np.flatnonzero(trace.batch_leader == leader))
    )
    return trace, [
        {
            "resource_number": trace.plant.resources[jobs.resource[job]].number,
            "position": position,
            "order_number": trace.plant.orders.number[jobs.order[job]],
            "operation_number": jobs.operation_number[job],
        }
        for position, job in enumerate(started)
        if not jobs.is_repeat[job] and jobs.part[job] <= 1
    ]


def some_of(rows, draw):
    """Some of those keep their machine free, and some only pin."""
    return [
        row | {"keep_free": draw.choice(["yes", None, None])} | draw.choice([{"position": None}, {}, {}, {}])
        for row in rows
        if draw.random() < 0.7
    ]
