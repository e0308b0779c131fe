"""How long each job held its resources, and when."""

from dataclasses import dataclass

import numpy as np

from planproof_client.analysis.rides import Rides, carrying_until
from planproof_client.analysis.spans import mondays, period_edges
from planproof_client.analysis.spells import spells_of
from planproof_client.analysis.totals import area_since, total_by
from planproof_client.plant.clock import HOUR, NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace


@dataclass(frozen=True)
class Usage:
    """Ticks on shift. Jobs that share a batch split its time evenly."""

    cost_by_job: Floats
    down_by_job: Floats
    busy_until: Floats
    """By resource, and by each of the times asked for. Operators count their share of the jobs."""
    edges: Ints
    """Of the weeks, or the days of a short run, after the warm-up."""
    busy_by_period: Floats


def measure_usage(trace: Trace, rides: Rides, times: Ints) -> Usage:
    weeks = mondays(trace.plant.clock, trace.end)
    periods = period_edges(trace, weeks).clip(min(trace.plant.warm_up_end, trace.end))
    asked, times = len(times), np.append(times, periods)
    size, resources = len(trace.plant.jobs), trace.plant.resources
    share = 1 / np.bincount(trace.batch_leader, minlength=size)[trace.batch_leader]
    held, cost, spells = np.zeros(size), np.zeros(size), []
    for each in spells_of(trace, np.flatnonzero(trace.started < NEVER)):
        began, ended = each.hours.worked_at(np.minimum([each.since, each.until], trace.end))
        held[each.jobs] += ended - began
        spells.append((each, began, ended))
    down = np.minimum(total_by(trace.repairs[:, 0], trace.repairs[:, 2], size), held) * share
    weight = (held * share - down) / np.maximum(held, 1)

    busy_until = carrying_until(trace, rides, times)
    for each, began, ended in spells:
        edges, whole = each.hours.worked_at(times), weight[each.jobs]
        for holder, weights in (
            (each.resource, whole),
            (each.operator, whole * each.attendance),
            (each.tool, whole),
        ):
            if holder != NONE:
                busy_until[holder] += area_since(began, weights, edges) - area_since(ended, weights, edges)
                cost[each.jobs] += (ended - began) * weights / HOUR * resources[holder].cost_per_hour
    return Usage(cost, down, busy_until[:, :asked], periods, np.diff(busy_until[:, asked:]))
