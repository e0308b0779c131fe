"""Moves the work of given-up dates from the end of a line into the gaps that the others can spare."""

from typing import NamedTuple

import numpy as np

from planproof_client.experiments.search.optimiser.compiling import compiled, inner
from planproof_client.experiments.search.optimiser.hours import finish, opening
from planproof_client.experiments.search.optimiser.model import Model
from planproof_client.experiments.search.optimiser.timing import (
    Timetable,
    arrival,
    follow,
    next_turn,
    setup_after,
    tighten,
)
from planproof_client.plant.clock import NEVER, Ints
from planproof_client.plant.lookup import NONE


class _Parked(NamedTuple):
    lacks: Ints
    """By node: how many of those that it waits for have no place yet. Below 0 if it is not parked."""
    ready: Ints
    """Those that lack nothing, and have no place themselves."""


def fill_gaps(model: Model, times: Timetable, kept: Ints, parked: Ints) -> Ints:
    """One line of both, in which the dates of `kept` hold. `times` are those of the one after the other."""
    limit = model.due.copy()
    tighten(model, times, kept, limit, model.by_unit(NEVER))
    lacks = np.full(model.size, NONE)
    lacks[parked] = np.diff(model.before.first)[parked]
    first = parked[lacks[parked] == 0]
    line, waiting = np.empty(model.size, np.int64), _Parked(lacks, np.resize(first, len(parked)))
    size = _merge(
        model, Timetable.blank(times.option), kept, limit, waiting, len(first), line, model.by_unit(NONE)
    )
    return np.r_[line[:size], parked[~np.isin(parked, line[:size])]]


@compiled
def _merge(
    model: Model,
    times: Timetable,
    kept: Ints,
    limit: Ints,
    parked: _Parked,
    ready: int,
    line: Ints,
    last_on: Ints,
) -> int:
    size = turn = 0
    while turn < len(kept):
        node = kept[turn]
        for at in range(ready):
            if _fits_before(model, times, last_on, parked.ready[at], node, limit[node]):
                node, ready = parked.ready[at], ready - 1
                for later in range(at, ready):
                    parked.ready[later] = parked.ready[later + 1]
                break
        else:
            turn += 1
        line[size] = node
        follow(model, times, line[size : size + 1], last_on)
        size += 1
        for link in range(model.after.first[node], model.after.first[node + 1]):
            other = model.after.node[link]
            parked.lacks[other] -= 1
            if parked.lacks[other] == 0:
                parked.ready[ready] = other
                ready += 1
    return size


@inner
def _fits_before(model: Model, times: Timetable, last_on: Ints, filler: int, node: int, limit: int) -> bool:
    """Whether it is there by the time the node could start, and leaves that its limit."""
    resource = model.options.first_unit[times.option[filler]]
    if resource == NONE or resource != model.options.first_unit[times.option[node]]:
        return resource == NONE
    free, holder = next_turn(times, last_on, resource, model.options.units[times.option[node]])
    come, turn = arrival(model, times, filler)[0], max(free, arrival(model, times, node)[0])
    if come > turn:
        return False
    end = _end(model, times, holder, filler, max(come, free))
    return _end(model, times, filler, node, max(end, turn)) <= limit


@inner
def _end(model: Model, times: Timetable, last: int, node: int, ready: int) -> int:
    option = times.option[node]
    calendar, work = model.options.calendar[option], model.options.run[option]
    start, period = opening(model.hours, calendar, ready)
    return finish(model.hours, calendar, period, start, work + setup_after(model, times, last, option))
