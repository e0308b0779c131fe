"""The engine against a hand-written SimPy model, and how it scales with the length of a queue."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks import simpy_model
from benchmarks.plain_shop import START, PlainShop, as_tables
from benchmarks.timing import Ratio, best_seconds, require
from planproof_client.plant import Plant
from planproof_client.plant.clock import MINUTE
from planproof_client.shop import Trace, simulate
from planproof_schema.tables.settings import DISPATCH_RULES


def simulate_afresh(plant: Plant) -> Trace:
    """With nothing cached, as in the `simulate` stage of a run."""
    return simulate(replace(plant))


def finish_minutes(trace: Trace) -> list[float]:
    by_number = np.argsort(trace.plant.orders.number.astype(int))
    return list((trace.order_finished[by_number] / MINUTE).tolist())


def measure() -> Iterator[Ratio]:
    shop = PlainShop.generate()
    plant = Plant.from_tables(shop.tables())
    apart = np.abs(np.subtract(finish_minutes(simulate(plant)), simpy_model.finish_minutes(shop)))
    require(apart.max() < 0.001, "the two models finish their orders at different times")
    ours, theirs = best_seconds(
        partial(simulate_afresh, plant), partial(simpy_model.finish_minutes, shop), rounds=5
    )
    yield Ratio("hand-written SimPy over simulate, 100,000 operations", theirs, ours, at_least=2)

    for rule in DISPATCH_RULES:
        short, long = best_seconds(
            *(partial(simulate_afresh, _one_queue(size, rule)) for size in (5_000, 50_000))
        )
        # A step that scanned the queue would give 100.
        yield Ratio(f"50,000 over 5,000 orders in one queue, {rule}", long, short, at_most=20)


def _one_queue(size: int, rule: str) -> Plant:
    draw = np.random.default_rng(1)
    rows = {
        "orders": {
            "order_number": range(size),
            "article_number": "A",
            "quantity": draw.integers(1, 100, size),
            "start_date": START,
            "stop_date": START + pd.to_timedelta(draw.integers(1, 60 * size, size), "min"),
        },
        "operations": {
            "article_number": ["A"],
            "operation_number": 10,
            "resource_number": "M",
            "cycle_time": 1,
        },
        "settings": {"name": ["dispatch_rule"], "value": rule},
    }
    return Plant.from_tables(as_tables(rows))
