"""What stood in a job's way while it waited, other than work on its own resource."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planproof_client.analysis.occupancy import Occupancy, without
from planproof_client.analysis.spells import hours_of_job, noted, on_shift
from planproof_client.analysis.totals import area_since
from planproof_client.analysis.turns import turn_times
from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE, codes_of, groups
from planproof_client.plant.periods import Periods
from planproof_client.shop import Stop, Trace

KINDS = (
    "queue",
    "operator",
    "tool",
    "batch",
    "window",
    "maintenance",
    "no_place",
    "behind_blocked",
    "sequence",
)
QUEUE, OPERATOR, TOOL, BATCH, WINDOW, MAINTENANCE, NO_PLACE, BEHIND_BLOCKED, SEQUENCE = range(len(KINDS))
AWAITED = {
    "tool": "for {}",
    "batch": "for its batch to fill",
    "window": "for a time in which it could run without a pause",
    "maintenance": "for maintenance to end",
    "no_place": "for a place, as {} was full",
    "behind_blocked": "behind work that was blocked as {} was full",
    "sequence": "for its turn in the sequence",
}
"""By kind: the words after "waited an hour". They take the resource's name."""


class Obstacle(NamedTuple):
    kind: int
    resource: int
    """The one to which the time is put down."""
    jobs: Ints
    ticks: Ints
    """On shift. A job's obstacles take separate parts of its wait."""


def find_obstacles(
    trace: Trace, occupancy: Occupancy, since: Ints, until: Ints, waited: Ints, excluded: Ints
) -> list[Obstacle]:
    """By job: the span of its wait, its ticks on shift in that, and those of them without a place."""
    found = list(_with_a_unit_free(trace, occupancy, since, until, np.flatnonzero(waited)))
    if not trace.notes.stops and not excluded.any():
        return found
    left = waited.copy()
    for each in found:
        left[each.jobs] -= each.ticks
    return found + list(_with_no_unit_free(trace, since, until, left, excluded))


def _with_a_unit_free(
    trace: Trace, occupancy: Occupancy, since: Ints, until: Ints, waiting: Ints
) -> Iterator[Obstacle]:
    """Then the job lacked the first of these: its turn, a full batch, its tool, its operator, a window."""
    jobs, turns = trace.plant.jobs, turn_times(trace)
    has_helper = (jobs.operator != NONE) | (jobs.tool != NONE)
    has_list = np.isin(jobs.resource, list(turns.kept_free))
    waiting = waiting[(has_helper | has_list | (jobs.batch_minimum > 0) | ~jobs.is_interruptible)[waiting]]
    alike = (column[waiting] for column in (jobs.resource, jobs.operator, jobs.tool, jobs.is_interruptible))
    for _, own in groups(codes_of(*alike, turns.is_listed[waiting])):
        at = waiting[own]
        resource, operator, tool = (
            column.item(at[0]) for column in (jobs.resource, jobs.operator, jobs.tool)
        )
        free, ready = occupancy.with_a_unit_free(resource), since[at]
        if turns.is_listed[at[0]]:
            ready = np.clip(turns.came[at], ready, until[at])
            yield Obstacle(SEQUENCE, resource, at, on_shift(free, since[at], ready))
        elif has_list[at[0]]:
            before, free = on_shift(free, ready, until[at]), without(free, turns.kept_free[resource])
            yield Obstacle(SEQUENCE, resource, at, before - on_shift(free, ready, until[at]))
        if jobs.batch_minimum[at].any():
            gathering, ready = ready, np.clip(noted(trace.notes.batch_ready, at), ready, until[at])
            yield Obstacle(BATCH, resource, at, on_shift(free, gathering, ready))
        left = on_shift(free, ready, until[at])
        if tool != NONE:
            free = without(free, occupancy.taken(tool))
            before, left = left, on_shift(free, ready, until[at])
            yield Obstacle(TOOL, tool, at, before - left)
        if not jobs.is_interruptible[at[0]]:
            if operator != NONE:
                manned = without(hours_of_job(trace, at[0])[1], occupancy.taken(operator))
                free = free.combined(manned, Periods.within)
            yield Obstacle(WINDOW, resource, at, too_short := on_shift(free, ready, until[at]))
            left = left - too_short
        if operator != NONE:
            yield Obstacle(OPERATOR, operator, at, left)


def _with_no_unit_free(
    trace: Trace, since: Ints, until: Ints, left: Ints, excluded: Ints
) -> Iterator[Obstacle]:
    """A wait is shared out as the units' time was meanwhile.

    A job that ends up blocking counts from its start: had it been quicker, it would only have blocked longer.
    """
    spans: dict[int, dict[int, list[tuple[int, int]]]] = {}
    for stop, root in zip(trace.notes.stops, _roots(trace.notes.stops), strict=True):
        began = stop.since if stop.job == NONE else trace.started.item(stop.job)
        spans.setdefault(stop.resource, {}).setdefault(root, []).append((began, min(stop.until, trace.end)))
    waiting = np.flatnonzero(left)
    for index, own in groups(trace.plant.jobs.resource[waiting]):
        at, resource = waiting[own], trace.plant.resources[index]
        rest, outside = left[at], excluded[at]
        for root, its_spans in sorted(spans.get(index, {}).items()):
            held = _held_during(resource.calendar, its_spans, since[at], until[at]) / (
                resource.capacity or NEVER
            )
            ticks = np.minimum(held.round().astype(np.int64), rest)
            rest = rest - ticks
            if root == NONE:
                yield Obstacle(MAINTENANCE, index, at, ticks)
                continue
            yield Obstacle(NO_PLACE, root, at, without_place := np.minimum(ticks, outside))
            yield Obstacle(BEHIND_BLOCKED, root, at, ticks - without_place)
            outside = outside - without_place
        yield Obstacle(NO_PLACE, index, at, np.minimum(rest, outside))


def _held_during(calendar: Calendar, spans: list[tuple[int, int]], since: Ints, until: Ints) -> Floats:
    began, ended = calendar.worked_at(np.array(spans, np.int64).T)
    ones, edges = np.ones(len(spans)), calendar.worked_at(np.array([since, until]))
    before, after = area_since(began, ones, edges) - area_since(ended, ones, edges)
    return np.maximum(np.asarray(after - before), 0)


def _roots(stops: list[Stop]) -> Iterator[int]:
    """The full resource at the far end of each: one that had to be freed itself just then is not the end."""
    freed = {(each.resource, each.until): each for each in stops if each.job != NONE}
    for stop in stops:
        root, seen = stop.full, {stop.resource}
        while (further := freed.get((root, stop.until))) and further.full not in seen:
            seen.add(root)
            root = further.full
        yield root
