"""How the bottleneck shifts over time, by the active-period method.

A resource is active while all its units are at work or in maintenance, but not while one is blocked.
At any moment the bottleneck is the resource with
the longest unbroken active period, and where two such periods overlap it is shifting between them.
Time counts only while some machine is on shift, and a resource's own nights do not break its period.
"""

from heapq import heappop, heappush

import numpy as np
import pandas as pd

from planproof_client.analysis.occupancy import Occupancy
from planproof_client.analysis.spans import period_edges
from planproof_client.analysis.totals import area_since, by_number
from planproof_client.plant.calendar import Calendar, either
from planproof_client.plant.clock import Floats, Ints
from planproof_client.plant.lookup import groups
from planproof_client.plant.periods import Periods
from planproof_client.shop import Trace
from planproof_schema.tables.plant import KINDS_WITH_UNITS


def bottleneck_results(trace: Trace, occupancy: Occupancy, weeks: Ints) -> pd.DataFrame:
    """By week, or by day in a short run."""
    plant = trace.plant
    resources = [each for each in plant.resources if each.kind in KINDS_WITH_UNITS]
    if not resources or not trace.end:
        return pd.DataFrame()
    clock = either([each.calendar for each in resources if each.kind != "tool"] or plant.useful_hours)
    active = [
        _unbroken(occupancy.active(each.index), plant.useful_hours[each.index], trace.end)
        for each in resources
    ]
    owner = np.repeat([each.index for each in resources], [len(each.starts) for each in active])
    if not len(owner):
        return pd.DataFrame()
    starts, ends = clock.worked_at(np.concatenate(active, axis=1))
    longest = _ever_the_longest(starts, ends)
    shifting = Periods(starts[longest], ends[longest]).at_least(2)

    edges = period_edges(trace, weeks)
    worked = clock.worked_at(edges.clip(0, trace.end))

    def share(periods: Periods) -> Floats:
        ones = np.ones(len(periods.starts))
        ticks = np.diff(area_since(periods.starts, ones, worked) - area_since(periods.ends, ones, worked))
        return (ticks / np.maximum(np.diff(worked), 1)).round(4)

    # A clock that runs at half its pace while two share the time, and at a third for three.
    moments = np.unique(np.append(starts[longest], ends[longest]))
    sharers = Periods(starts[longest], ends[longest]).count_at(moments[:-1])
    parted = np.append(0, np.cumsum(np.diff(moments) / np.maximum(sharers, 1)))

    def even_share(periods: Periods) -> Floats:
        spans = np.interp(worked, moments, parted).clip(*np.interp(periods, moments, parted)[:, :, None])
        part: Floats = np.diff(spans.sum(axis=0)) / np.maximum(np.diff(worked), 1)
        return np.floor(part * 1e4 + 1e-6) / 1e4

    shares = np.zeros((3, len(edges) - 1, len(plant.resources)))
    for resource, at in groups(owner[longest]):
        own = Periods(starts[longest[at]], ends[longest[at]])
        shares[:, :, resource] = share(own.without(shifting)), share(own.within(shifting)), even_share(own)
    period, resource_at = np.nonzero(shares[:2].sum(axis=0) > 0)
    return pd.DataFrame(
        {
            "period_start": plant.clock.wall(edges[period]),
            "resource_number": by_number(plant.tables["resources"]["resource_number"], resource_at),
            "sole_share": shares[0, period, resource_at],
            "shifting_share": shares[1, period, resource_at],
            "share": shares[2, period, resource_at],
        }
    )


def _unbroken(taken: Periods, calendar: Calendar, end: int) -> Periods:
    starts, ends = taken.starts.clip(max=end), taken.ends.clip(max=end)
    if len(starts) < 2:
        return Periods(starts, ends)
    is_break = calendar.worked_at(starts[1:]) > calendar.worked_at(ends[:-1])
    return Periods(starts[np.append(True, is_break)], ends[np.append(is_break, True)])


def _ever_the_longest(starts: Ints, ends: Ints) -> Ints:
    """The periods that are the longest of all at some moment."""
    ranked = np.lexsort((-ends, starts))
    # One that lies inside another never is, and that rules out nearly all.
    reach = np.maximum.accumulate(np.append(-1, ends[ranked]))[:-1]
    left = ranked[(ends[ranked] > reach) & (ends > starts)[ranked]].tolist()[::-1]
    under_way: list[tuple[int, int]] = []
    found: set[int] = set()
    for moment in np.unique(np.append(starts[left], ends[left])).tolist():
        while left and starts[left[-1]] <= moment:
            heappush(under_way, (starts[left[-1]] - ends[left[-1]], left.pop()))
        while under_way and ends[under_way[0][1]] <= moment:
            heappop(under_way)
        found.update(period for _, period in under_way[:1])
    return np.array(sorted(found), np.int64)
