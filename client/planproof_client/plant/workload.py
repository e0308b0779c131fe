"""How many items each job has to work, and how long that takes (rules 3 and 16)."""

from dataclasses import dataclass

import numpy as np

from planproof_client.plant.clock import Floats, Ints, to_ticks
from planproof_client.plant.jobs import Jobs
from planproof_client.plant.scrap import Flow


@dataclass(frozen=True)
class Workload:
    """By job. Times are ticks on shift."""

    flow: Flow
    quantity: Floats
    """What it receives, less what was done before the run."""
    setup: Ints
    cycle: Ints
    work: Ints
    """All of it, setup included."""


def measure_workload(jobs: Jobs, flow: Flow, stretch: Floats | float = 1.0) -> Workload:
    """`stretch` multiplies each job's times."""
    quantity = flow.received - jobs.done_quantity
    in_batches = jobs.batch_size > 0
    cycles = np.where(
        in_batches, np.ceil(quantity / np.where(in_batches, jobs.batch_size, 1) - 1e-9), quantity
    )
    minutes = jobs.setup_minutes + quantity * jobs.handling_minutes + cycles * jobs.cycle_minutes
    return Workload(
        flow=flow,
        quantity=quantity,
        setup=to_ticks(jobs.setup_minutes * stretch),
        cycle=to_ticks(jobs.cycle_minutes * stretch),
        work=to_ticks(minutes * stretch),
    )
