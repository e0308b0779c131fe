"""Lines with their times and their score, and the desk at which they are made."""

import math
from typing import NamedTuple

import numpy as np

from planproof_client.experiments.search.optimiser.annealing import Cooling, Goal, anneal
from planproof_client.experiments.search.optimiser.chance import below, new_stream
from planproof_client.experiments.search.optimiser.compiling import compiled
from planproof_client.experiments.search.optimiser.hours import FAR
from planproof_client.experiments.search.optimiser.model import Links, Model, with_ancestors
from planproof_client.experiments.search.optimiser.timing import (
    Timetable,
    follow,
    tighten,
    timetable,
    without_queues,
)
from planproof_client.plant.clock import DAY, NEVER, Flags, Floats, Ints
from planproof_client.plant.lookup import NONE

_CALL = 20_000
"""What Python spends around a pass over a line, in visits to a node."""
_VISITS_IN_A_PASS = 8
"""For each node of a whole line, which is sorted and copied too."""
_SMALLEST_WINDOW, _WINDOWS = 250, 3
_FEWEST_MOVES, _LENGTHS = 200, 8
"""Each further window and length is twice the one before."""
_LEAST_TEMPERATURE, _TEMPERATURES = 0.3, 7
"""In usual runs. The others are its multiples."""


class Score(NamedTuple):
    loss: float
    lateness: float


def score_of(lateness: Ints, weights: Floats, counts_lateness: bool) -> Score:
    """Lateness is counted in days. The sums are exact, so their sequence does not matter."""
    ticks, weights = lateness[lateness > 0], weights[lateness > 0]
    loss = math.fsum((weights * ticks).tolist()) / DAY if counts_lateness else math.fsum(weights.tolist())
    return Score(loss, sum(ticks.tolist()) / DAY)


class Draft(NamedTuple):
    line: Ints
    times: Timetable
    lateness: Ints
    """By commitment. Below 0 if it is early."""
    score: Score

    @property
    def fits_calendars(self) -> bool:
        return bool(self.times.end.max(initial=0) < FAR)


class Desk:
    """What all rounds share. It counts their work, in visits to a node of a plain shop."""

    def __init__(self, model: Model, weight: Floats, counts_lateness: bool, is_pinned: Flags) -> None:
        """`weight` and `is_pinned` are by node."""
        self.model, self.counts_lateness = model, counts_lateness
        self.commitments = np.flatnonzero(model.due < NEVER)
        self.weights = weight[self.commitments]
        self.is_fixed = with_ancestors(model, is_pinned)
        self.fixed = int(self.is_fixed.sum())
        """So many nodes head every line, and never move."""
        self.unhindered = without_queues(model)
        self.least_lateness = (self.unhindered.end - model.due)[self.commitments]
        runs = model.options.run[model.first_option[model.is_critical]].tolist()
        self.usual_run = max(sum(runs) / max(len(runs), 1), 1.0)
        self.usual_weight = math.fsum(self.weights.tolist()) / max(int((self.weights > 0).sum()), 1) or 1.0
        self.stream = new_stream()
        self.visits = 0
        self._visits_for_each_node = _visits_for_each_node(model)

    def below(self, count: int) -> int:
        return below(self.stream, int(count))

    def as_run(self) -> Draft:
        return self.draft(np.argsort(~self.is_fixed, kind="stable"), self.model.first_option)

    def draft(self, line: Ints, option: Ints) -> Draft:
        times = timetable(self.model, line, option)
        lateness = times.end[self.commitments] - self.model.due[self.commitments]
        self.visits += _CALL + int((_VISITS_IN_A_PASS + 2 * self._visits_for_each_node) * len(line))
        return Draft(line, times, lateness, score_of(lateness, self.weights, self.counts_lateness))

    def by_time(self, line: Ints, start: Ints) -> Ints:
        """Sorted by these starts, as far as it stays a line. A commitment follows its last job at once."""
        keys = np.where(self.model.due < NEVER, 0, start)
        _raise_to_those_before(self.model.before, line, keys)
        free = line[self.fixed :]
        return np.r_[line[: self.fixed], free[np.argsort(keys[free], kind="stable")]]

    def window_for(self, draft: Draft, commitment: int, end: int) -> slice:
        """A stretch of the line's first `end` nodes, in which the commitment is held up."""
        size = _SMALLEST_WINDOW << self.below(_WINDOWS)
        if end - self.fixed <= size:
            return slice(self.fixed, end)
        chain = self._chain(draft.times, int(self.commitments[commitment]))
        places = [int(np.argmax(draft.line == chain[self.below(len(chain))])) for _ in range(2)]
        middle = sum(places) // 2 if abs(places[0] - places[1]) < size else places[0]
        first = min(max(middle - size // 2, self.fixed), end - size)
        return slice(first, first + size)

    def _chain(self, times: Timetable, node: int) -> list[int]:
        """It, what it got last, what that got last, and so on."""
        before, chain = self.model.before, [node]
        while (first := before.first[node]) < (end := before.first[node + 1]):
            others = before.node[first:end]
            node = int(others[np.argmax(times.end[others] + before.lag[first:end])])
            chain.append(node)
        return chain

    def cooling_for(self, tries: int) -> Cooling:
        """The more often a date has been tried, the longer and the hotter it may be."""
        moves = _FEWEST_MOVES << self.below(min(tries, _LENGTHS))
        temperature = _LEAST_TEMPERATURE * self.usual_run * (1 + self.below(min(tries, _TEMPERATURES)))
        return Cooling(moves, temperature)

    def annealed(self, draft: Draft, window: slice, goal: Goal, cooling: Cooling) -> Draft:
        """The goal's limits are tightened by what follows the window."""
        model, line, times = self.model, draft.line.copy(), Timetable.blank(draft.times.option)
        tighten(model, draft.times, line[window.stop :], goal.limit, goal.unit_limit)
        follow(model, times, line[: window.start], last_on := model.by_unit(NONE))
        moves = anneal(model, times, line[window], last_on, goal, cooling, self.stream)
        self.visits += 2 * _CALL + int(self._visits_for_each_node * moves * (len(line[window]) + 10))
        return self.draft(line, times.option)


def _visits_for_each_node(model: Model) -> float:
    """Links, further units, calendars and changeovers all take their time."""
    options, taken = model.options, model.first_option
    units = int(np.maximum(options.units[taken] - 1, 0).sum())
    look_ups = sum(np.count_nonzero(each[taken] != NONE) for each in (options.calendar, options.family))
    return 0.75 + (0.25 * len(model.before.node) + 0.8 * units + 3 * look_ups) / max(model.size, 1)


@compiled
def _raise_to_those_before(before: Links, line: Ints, keys: Ints) -> None:
    for node in line:
        for link in range(before.first[node], before.first[node + 1]):
            keys[node] = max(keys[node], keys[before.node[link]])
