"""The changes to a line that may bring a late node forward. All lie on its critical path."""

from typing import NamedTuple

import numpy as np

from planproof_client.experiments.search.optimiser.chance import below, fraction
from planproof_client.experiments.search.optimiser.compiling import inner
from planproof_client.experiments.search.optimiser.model import Links, Model
from planproof_client.experiments.search.optimiser.timing import Timetable
from planproof_client.plant.clock import Ints
from planproof_client.plant.lookup import NONE

_LONGER_JUMP = 0.4
"""The chance that a node passes one more of those that it queued behind."""


class Moves(NamedTuple):
    """Those that are open, and the room to make one in."""

    node: Ints
    rival: Ints
    """What it waited for on its resource. With `NONE`, the move is to another option."""
    place: Ints
    """By node: where it stands in the window, or `NONE`."""
    carried: Ints
    node_mark: Ints
    resource_mark: Ints
    """Both hold the number of the last move that had to carry it along."""

    @classmethod
    def within(cls, model: Model, window: Ints) -> "Moves":
        node, rival, carried = np.zeros((3, 2 * len(window)), np.int64)
        place, node_mark = np.full((2, model.size), NONE)
        return cls(node, rival, place, carried, node_mark, np.full(model.units + 1, NONE))


@inner
def add_path(model: Model, times: Timetable, moves: Moves, count: int, node: int) -> int:
    """Adds the moves that could help this node, and gives the new count. It uses up the path's causes."""
    while node != NONE and moves.place[node] != NONE and times.cause[node] != node:
        cause, times.cause[node] = times.cause[node], node
        resource = model.options.first_unit[times.option[node]]
        is_open = cause != NONE and moves.place[cause] != NONE
        if is_open and resource != NONE and resource == model.options.first_unit[times.option[cause]]:
            moves.node[count], moves.rival[count] = node, cause
            count += 1
        if model.end_of_options[node] - model.first_option[node] > 1:
            moves.node[count], moves.rival[count] = node, NONE
            count += 1
        node = cause
    return count


@inner
def make_move(
    model: Model, option: Ints, window: Ints, moves: Moves, count: int, number: int, stream: Ints
) -> int:
    """Makes one of them at random. Gives the only node whose option it may have changed."""
    at = below(stream, count)
    node, rival = moves.node[at], moves.rival[at]
    if rival == NONE:
        first, options = model.first_option[node], model.end_of_options[node] - model.first_option[node]
        option[node] = first + (option[node] - first + 1 + below(stream, options - 1)) % options
        return node
    for further in range(at + 1, count):
        if moves.rival[further] != NONE:
            if moves.node[further] != rival or fraction(stream) > _LONGER_JUMP:
                break
            rival = moves.rival[further]
    if fraction(stream) < 0.5:
        links, since, until = model.before, moves.place[node], moves.place[rival]
    else:
        links, since, until = model.after, moves.place[rival], moves.place[node]
    _shift(links, model.options.first_unit, option, window, moves, since, until, number)
    return node


@inner
def _shift(
    links: Links,
    resources: Ints,
    option: Ints,
    window: Ints,
    moves: Moves,
    since: int,
    until: int,
    number: int,
) -> None:
    """Takes the node at one place past that at another, along with all that must stay on its far side."""
    direction = 1 if until > since else -1
    free, carried = since, 0
    for at in range(since, until + direction, direction):
        node = window[at]
        resource = resources[option[node]]
        if at == since or moves.node_mark[node] == number or moves.resource_mark[resource] == number:
            moves.carried[carried] = node
            carried += 1
            for link in range(links.first[node], links.first[node + 1]):
                moves.node_mark[links.node[link]] = number
            if at != since and resource != NONE:
                moves.resource_mark[resource] = number
        else:
            window[free] = node
            free += direction
    for at in range(carried):
        window[free + at * direction] = moves.carried[at]
