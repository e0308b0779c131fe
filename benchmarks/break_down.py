"""The break-down of 10,000 articles on 6 levels, against the simulation of its orders."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from benchmarks.engine import simulate_afresh
from benchmarks.plain_shop import MACHINES, START, as_tables
from benchmarks.timing import Ratio, best_seconds, require
from planproof_client.planning import Plan, break_down
from planproof_client.plant import Plant

_ARTICLES_BY_LEVEL = (200, 600, 1_200, 2_000, 3_000, 3_000)
_COMPONENTS, _OPERATIONS = 4, 4


def measure() -> Iterator[Ratio]:
    small, large = _plant(weeks=4), _plant(weeks=40)
    plans = _break_down_afresh(small), _break_down_afresh(large)
    orders = [len(plan.planned_orders) for plan in plans]
    require(orders[1] == 10 * orders[0], "the large plan has not ten times the orders")
    planning, simulating, tenfold = best_seconds(
        partial(_break_down_afresh, small),
        partial(simulate_afresh, plans[0].plant),
        partial(_break_down_afresh, large),
    )
    yield Ratio(f"break-down over simulation, {orders[0]:,} orders", planning, simulating, at_most=1)
    yield Ratio("ten times the plan over the plan", tenfold, planning, at_most=12)


def _break_down_afresh(plant: Plant) -> Plan:
    return break_down(replace(plant))


def _plant(weeks: int) -> Plant:
    """Each end product is due once a week, and is ordered lot for lot. The last level is bought."""
    draw = np.random.default_rng(1)
    levels = np.split(np.arange(sum(_ARTICLES_BY_LEVEL)), np.cumsum(_ARTICLES_BY_LEVEL)[:-1])
    made = np.concatenate(levels[:-1])
    components = [
        draw.permutation(np.resize(below, len(above) * _COMPONENTS)) for above, below in pairwise(levels)
    ]
    rows = {
        "settings": {"name": ["plan_start"], "value": str(START.date())},
        "articles": {"article_number": np.concatenate(levels), "lead_time_days": 7},
        "structures": {
            "parent_article": made.repeat(_COMPONENTS),
            "component_article": np.concatenate(components),
            "quantity": 1,
        },
        "operations": {
            "article_number": made.repeat(_OPERATIONS),
            "operation_number": np.tile(np.arange(_OPERATIONS), len(made)),
            "resource_number": draw.integers(MACHINES, size=len(made) * _OPERATIONS),
            "setup_time": draw.uniform(2, 10, len(made) * _OPERATIONS),
            "cycle_time": 0.02,
        },
        "master_plan": {
            "article_number": levels[0].repeat(weeks),
            "quantity": 5,
            "due_date": np.tile(
                pd.date_range(START + pd.Timedelta(weeks=7), periods=weeks, freq="7D"), len(levels[0])
            ),
        },
    }
    return Plant.from_tables(as_tables(rows))
