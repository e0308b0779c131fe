"""The times that follow from a line: how soon each node is done, and how late it might be."""

from typing import NamedTuple

import numpy as np

from planproof_client.experiments.search.optimiser.compiling import compiled, index, inner
from planproof_client.experiments.search.optimiser.hours import finish, first_above, latest_start, opening
from planproof_client.experiments.search.optimiser.model import Model
from planproof_client.plant.clock import NEVER, Ints
from planproof_client.plant.lookup import NONE


class Timetable(NamedTuple):
    """By node. All else follows from the option."""

    option: Ints
    start: Ints
    end: Ints
    work: Ints
    unit: Ints
    cause: Ints
    """The node that it waited for last, or `NONE`."""

    @classmethod
    def blank(cls, option: Ints) -> "Timetable":
        return cls(option.copy(), *np.zeros((5, len(option)), np.int64))


def timetable(model: Model, line: Ints, option: Ints) -> Timetable:
    follow(model, times := Timetable.blank(option), line, model.by_unit(NONE))
    return times


@compiled
def follow(model: Model, times: Timetable, line: Ints, last_on: Ints) -> None:
    """Starts each node as soon as it can. `last_on` has each unit's last node, and is kept up."""
    for at in range(len(line)):
        node = index(line[at])
        option = index(times.option[node])
        calendar, work = model.options.calendar[option], model.options.run[option]
        ready, cause = arrival(model, times, node)
        unit, units = model.options.first_unit[option], model.options.units[option]
        if units:
            free, holder = next_turn(times, last_on, unit, units)
            if free > ready:
                ready, cause = free, holder
        start, period = opening(model.hours, calendar, ready)
        if units > 1 or model.options.family[option] != NONE:
            unit, setup = _best_unit(model, times, last_on, option, start)
            work += setup
        if units:
            last_on[index(unit)] = node
        times.start[node], times.work[node], times.unit[node], times.cause[node] = start, work, unit, cause
        times.end[node] = finish(model.hours, calendar, period, start, work)


@inner
def arrival(model: Model, times: Timetable, node: int) -> tuple[int, int]:
    """And the node that came last."""
    time, cause, before = model.earliest[node], NONE, model.before
    link, end = before.first[node], before.first[node + 1]
    while link < end:  # The compiler would unroll a `for`, at a loss where most nodes have one link.
        other = before.node[index(link)]
        come = times.end[index(other)] + before.lag[index(link)]
        if come > time:
            time, cause = come, other
        link += 1
    return time, cause


@inner
def next_turn(times: Timetable, last_on: Ints, first_unit: int, units: int) -> tuple[int, int]:
    """When a unit is idle and all before have started, and the node that this waits for."""
    holder = last_on[index(first_unit)]
    free = 0 if holder == NONE else times.end[index(holder)]
    if units == 1:
        return free, holder
    started, starter = 0, NONE
    for unit in range(first_unit, first_unit + units):
        last = last_on[unit]
        if last == NONE:
            free, holder = 0, last
            break
        if times.end[last] < free:
            free, holder = times.end[last], last
        if times.start[last] > started:
            started, starter = times.start[last], last
    return (free, holder) if free >= started else (started, starter)


@inner
def _best_unit(model: Model, times: Timetable, last_on: Ints, option: int, start: int) -> tuple[int, int]:
    """The idle one with the shortest setup, and that setup (rule 14)."""
    best, shortest = model.options.first_unit[option], NEVER
    for unit in range(best, best + model.options.units[option]):
        last = last_on[unit]
        if last == NONE or times.end[last] <= start:
            setup = setup_after(model, times, last, option)
            if setup < shortest:
                best, shortest = unit, setup
            if last == NONE or setup == 0:
                break
    return best, shortest


@inner
def setup_after(model: Model, times: Timetable, last: int, option: int) -> int:
    options, changeovers = model.options, model.changeovers
    if options.family[option] == NONE:
        return 0
    family = NONE if last == NONE else options.family[times.option[last]]
    end = options.end_of_changeovers[option]
    row = first_above(changeovers.from_family, options.first_changeover[option], end, family - 1)
    if row < end and changeovers.from_family[row] == family:
        return changeovers.setup[row]
    return 0 if family == options.family[option] else options.setup[option]


@compiled
def tighten(model: Model, times: Timetable, line: Ints, limit: Ints, unit_limit: Ints) -> None:
    """Lowers the latest ends of nodes, and of each unit's earlier work, so that the line keeps its own."""
    for at in range(len(line) - 1, -1, -1):
        node = line[at]
        option, unit = times.option[node], times.unit[node]
        first_unit, units = model.options.first_unit[option], model.options.units[option]
        if units:
            limit[node] = min(limit[node], unit_limit[unit])
        start = latest_start(model.hours, model.options.calendar[option], limit[node], times.work[node])
        if units:
            for other in range(first_unit, first_unit + units):
                start = min(start, unit_limit[other])
            unit_limit[unit] = start
        for link in range(model.before.first[node], model.before.first[node + 1]):
            other = model.before.node[link]
            limit[other] = min(limit[other], start - model.before.lag[link])


def without_queues(model: Model) -> Timetable:
    """A bound: each node by its quickest option, with no wait for a critical resource and no changeover."""
    _follow_unhindered(model, times := Timetable.blank(model.first_option))
    return times


@compiled
def _follow_unhindered(model: Model, times: Timetable) -> None:
    for node in range(len(times.end)):
        times.start[node], times.end[node] = arrival(model, times, node)[0], NEVER
        for option in range(model.first_option[node], model.end_of_options[node]):
            calendar = model.options.calendar[option]
            start, period = opening(model.hours, calendar, times.start[node])
            end = finish(model.hours, calendar, period, start, model.options.run[option])
            times.end[node] = min(times.end[node], end)
