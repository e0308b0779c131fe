"""From a trace to the result tables and the headline figures."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planproof_client.analysis.active_periods import bottleneck_results
from planproof_client.analysis.capacity import capacity_results, week_edges
from planproof_client.analysis.causes import split_times
from planproof_client.analysis.chains import follow_chains, rank_bottlenecks
from planproof_client.analysis.figures import headline_figures
from planproof_client.analysis.hold_ups import find_hold_ups, hold_up_results
from planproof_client.analysis.order_results import delivery_results, operation_results, order_results
from planproof_client.analysis.overtaking import overtaking_results
from planproof_client.analysis.reasons import find_reasons
from planproof_client.analysis.resource_results import measured_span, resource_results, stop_results
from planproof_client.analysis.rides import Rides, move_results
from planproof_client.analysis.stock_results import shortages, stock_register, stock_results
from planproof_client.analysis.summary import Figures, Risk
from planproof_client.analysis.turns import sequence_warnings
from planproof_client.analysis.usage import measure_usage
from planproof_client.analysis.wip import wip_results
from planproof_client.planning import Plan
from planproof_client.plant.lookup import sorted_by_key
from planproof_client.shop import Trace
from planproof_schema.tables.results import RESULT_TABLES

_MOST_BOTTLENECKS = 10


@dataclass(frozen=True)
class Analysis:
    figures: Figures
    tables: dict[str, pd.DataFrame]
    """Every result table, by name."""
    risk: Risk | None = None
    """If replications were run."""


def analyse(plan: Plan, trace: Trace) -> Analysis:
    plant, weeks = plan.plant, week_edges(trace)
    rides = Rides.of(trace)
    times = split_times(trace, rides)
    usage = measure_usage(trace, rides, np.append(measured_span(trace), weeks.clip(0)))
    hold_ups = find_hold_ups(trace, times, rides)
    chains = follow_chains(trace, hold_ups, plan.is_commitment)
    shared = find_reasons(trace, times, chains)
    of_orders, of_deliveries = shared[: len(plant.orders)], shared[len(plant.orders) :].reset_index(drop=True)
    stock = stock_results(trace)
    frames = {
        "orders": sorted_by_key(
            order_results(trace, plan, times, usage, hold_ups).join(of_orders), "order_number"
        ),
        "operations": operation_results(trace, times, rides),
        "moves": move_results(trace, rides),
        "resources": resource_results(
            trace, times, rides, usage, chains.hold_ups, shared["root_cause"][plan.is_commitment]
        ),
        "bottlenecks": bottleneck_results(trace, times.occupancy, weeks),
        "overtakings": overtaking_results(trace, times, chains),
        "stock": stock,
        "wip": wip_results(trace),
        "stock_register": stock_register(trace),
        "shortages": shortages(trace, stock),
        "capacity": capacity_results(trace, weeks, usage.busy_until[:, 2:]),
        "deliveries": delivery_results(trace).join(of_deliveries),
        "planned_orders": plan.planned_orders,
        "pegging": plan.pegging,
        "hold_ups": hold_up_results(trace, times),
        "stops": stop_results(trace),
    }
    tables = {
        name: table.complete(frames.get(name)).reset_index(drop=True) for name, table in RESULT_TABLES.items()
    }
    bottlenecks = [plant.resources[at].number for at in rank_bottlenecks(trace, chains)[:_MOST_BOTTLENECKS]]
    figures = headline_figures(plan, tables, bottlenecks)
    figures["warnings"] += sequence_warnings(trace)
    return Analysis(figures, tables)
