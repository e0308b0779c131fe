"""The states of the paper's Markov chain, and the steps between them.

A state holds a word for each station, with a letter for each vehicle there, the one at the port first:
`e` empty, `f` loaded, `s` in service, `b` blocked and empty, `k` blocked and loaded.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

State = tuple[str, ...]


class StateChange(NamedTuple):
    """The fields after the first are stations."""

    following: State
    stopping: tuple[int, ...]
    passing: tuple[int, ...]
    """Where a vehicle might have stopped, and did not."""
    moving: tuple[int, ...]
    blocked: tuple[int, ...]


def first_state(slots: list[int], vehicles: int) -> State:
    places = [station for station, count in enumerate(slots) for _ in range(count)]
    taken = [places[vehicle * len(places) // vehicles] for vehicle in range(vehicles)]
    return tuple("e" * taken.count(station) for station in range(len(slots)))


def rough_count(slots: list[int], vehicles: int) -> float:
    """The states without blocking, reachable or not, which is of the size of the true count."""
    by_vehicles = np.ones(1)
    for count in slots:
        words = [1, *(3 * 2.0**behind for behind in range(min(count, vehicles)))]
        by_vehicles = np.minimum(np.convolve(by_vehicles, words)[: vehicles + 1], 1e100)
    return float(by_vehicles[vehicles])


def steps_from(state: State, slots: list[int]) -> Iterator[StateChange]:
    """All vehicles at ports step at once. One may take a slot that another leaves in the same step."""
    occupied = [station for station, word in enumerate(state) if word]
    # Even stations are drop-offs.
    undecided = [station for station in occupied if state[station][0] == "fe"[station % 2]]
    for choices in product((True, False), repeat=len(undecided)):
        stopping = tuple(station for station, stops in zip(undecided, choices, strict=True) if stops)
        leaving = [station for station in occupied if station not in stopping]
        moving = tuple(station for station in leaving if _can_move(state, slots, leaving, station))
        blocked = tuple(station for station in leaving if station not in moving)

        words = list(state)
        for station in occupied:
            head = "s" if station in stopping else "bk"[_is_loaded(state, station)] * (station in blocked)
            words[station] = head + state[station][1:]
        for station in moving:
            words[(station + 1) % len(state)] += "ef"[_is_loaded(state, station)]
        passing = tuple(station for station in undecided if station not in stopping)
        yield StateChange(tuple(words), stopping, passing, moving, blocked)


def _is_loaded(state: State, station: int) -> bool:
    """As the vehicle at the port will leave."""
    letter = state[station][0]
    return station % 2 == 1 if letter == "s" else letter in "fk"


def _can_move(state: State, slots: list[int], leaving: list[int], station: int) -> bool:
    while len(state[station := (station + 1) % len(state)]) == slots[station]:
        if station not in leaving:
            return False
    return True


def as_in_the_paper(state: State, slots: list[int]) -> str:
    """As Table A-1 spells it: each machine's pick-up station, then its drop-off, with 0 for a free slot."""
    padded = [word.ljust(count, "0") for word, count in zip(state, slots, strict=True)]
    return "".join(pick + drop for drop, pick in zip(padded[0::2], padded[1::2], strict=True))
