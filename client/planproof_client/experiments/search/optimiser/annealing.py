"""Simulated annealing on a window of a line. What comes after the window counts only by its limits."""

from typing import NamedTuple

import numpy as np

from planproof_client.experiments.search.optimiser.chance import exponential
from planproof_client.experiments.search.optimiser.compiling import ZERO, compiled, index, inner
from planproof_client.experiments.search.optimiser.model import Model
from planproof_client.experiments.search.optimiser.moves import Moves, add_path, make_move
from planproof_client.experiments.search.optimiser.timing import Timetable, follow
from planproof_client.plant.clock import Floats, Ints
from planproof_client.plant.lookup import NONE


class Penalty(NamedTuple):
    """What it costs to pass a limit, in ticks: `fine` at once, and each tick after `knee` only `slope`."""

    fine: float = 0.0
    knee: float = 0.0
    slope: float = 1.0


class Goal(NamedTuple):
    limit: Ints
    weight: Floats
    unit_limit: Ints
    unit_weight: float
    penalty: Penalty


class Cooling(NamedTuple):
    """The temperature falls evenly to 0."""

    moves: int
    temperature: float


class _Copy(NamedTuple):
    """A window, and the option at each of its places."""

    window: Ints
    option: Ints


def anneal(
    model: Model, times: Timetable, window: Ints, last_on: Ints, goal: Goal, cooling: Cooling, stream: Ints
) -> int:
    """Leaves the best in `window` and `times.option`, and spoils the other times. Gives the moves made."""
    current, best = (_Copy(window.copy(), times.option[window]) for _ in range(2))
    moves, units = Moves.within(model, window), np.empty_like(last_on)
    made = _anneal(model, times, window, last_on, units, goal, cooling, stream, moves, current, best)
    window[:], times.option[best.window] = best
    return made


@compiled
def _anneal(
    model: Model,
    times: Timetable,
    window: Ints,
    last_before: Ints,
    last_on: Ints,
    goal: Goal,
    cooling: Cooling,
    stream: Ints,
    moves: Moves,
    current: _Copy,
    best: _Copy,
) -> int:
    cost = least = bearable = np.inf
    count = moved = ZERO
    for number in range(cooling.moves):
        _copy(last_before, last_on)
        follow(model, times, window, last_on)
        new_cost = _cost(times, window, last_on, goal)
        if new_cost <= bearable:
            cost = new_cost
            _keep(times, window, current)
            if cost < least:
                least = cost
                _keep(times, window, best)
            count = _find_moves(model, times, window, last_on, goal, moves)
            if not count:
                return number + 1
        else:
            _copy(current.window, window)
            times.option[moved] = current.option[moves.place[moved]]
        moved = make_move(model, times.option, window, moves, count, number, stream)
        bearable = cost + cooling.temperature * (1 - number / cooling.moves) * exponential(stream)
    return cooling.moves


@inner
def _cost(times: Timetable, window: Ints, last_on: Ints, goal: Goal) -> float:
    cost = 0.0
    for at in range(len(window)):
        node = index(window[at])
        if times.end[node] > goal.limit[node]:
            cost += goal.weight[node] * _price(goal.penalty, times.end[node] - goal.limit[node])
    for unit, node in enumerate(last_on):
        if node != NONE and times.end[node] > goal.unit_limit[unit]:
            cost += goal.unit_weight * _price(goal.penalty, times.end[node] - goal.unit_limit[unit])
    return cost


@inner
def _price(penalty: Penalty, excess: int) -> float:
    return penalty.fine + penalty.slope * excess + (1 - penalty.slope) * min(excess, penalty.knee)


@inner
def _find_moves(model: Model, times: Timetable, window: Ints, last_on: Ints, goal: Goal, moves: Moves) -> int:
    count = ZERO
    for at in range(len(window)):
        moves.place[index(window[at])] = at
    for node in window:
        if times.end[index(node)] > goal.limit[index(node)]:
            count = add_path(model, times, moves, count, node)
    for unit, node in enumerate(last_on):
        if node != NONE and times.end[node] > goal.unit_limit[unit]:
            count = add_path(model, times, moves, count, node)
    return count


@inner
def _keep(times: Timetable, window: Ints, copy: _Copy) -> None:
    for at in range(len(window)):
        copy.window[at], copy.option[at] = window[at], times.option[index(window[at])]


@inner
def _copy(source: Ints, target: Ints) -> None:
    for at in range(len(source)):
        target[at] = source[at]
