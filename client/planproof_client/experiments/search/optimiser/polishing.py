"""Less lateness, a window at a time. Where missed dates are the loss, those that are met stay met."""

import numpy as np

from planproof_client.experiments.search.optimiser.annealing import Goal, Penalty
from planproof_client.experiments.search.optimiser.drafts import Desk, Draft
from planproof_client.plant.clock import NEVER, Ints

_WEIGHT_OF_A_DELAY = 4.0
"""For what follows the window, where one delay may make several late."""
_WEIGHT_OF_A_MET_DATE = 10.0
_HEAD_START = 5
"""In tries. A round rarely ends early with all dates met, so the shortest coolings gain little."""


class Polishing:
    def __init__(self, desk: Desk, draft: Draft) -> None:
        self.best = draft
        self._desk = desk
        self._tries = np.full(len(desk.commitments), _HEAD_START)

    @property
    def is_finished(self) -> bool:
        return not self._could_be_sooner().size

    def offer(self, draft: Draft) -> None:
        if draft.score <= self.best.score and draft.fits_calendars:
            self.best = draft

    def play_round(self) -> None:
        desk, late = self._desk, self._could_be_sooner()
        wanted = late[desk.below(len(late))]
        self._tries[wanted] += 1
        draft = desk.draft(desk.by_time(self.best.line, self.best.times.start), self.best.times.option)
        window = desk.window_for(draft, wanted, len(draft.line))
        cooling = desk.cooling_for(self._tries[wanted])
        self.offer(desk.annealed(draft, window, self._goal(draft, window), cooling))

    def _could_be_sooner(self) -> Ints:
        return np.flatnonzero(self.best.lateness > np.maximum(self._desk.least_lateness, 0))

    def _goal(self, draft: Draft, window: slice) -> Goal:
        """What is late after the window should get no later."""
        desk, after = self._desk, draft.line[window.stop :]
        limit = desk.model.due.copy()
        limit[after] = np.maximum(limit[after], draft.times.end[after])
        if desk.counts_lateness:
            weight = np.full(desk.model.size, _WEIGHT_OF_A_DELAY)
            weight[desk.commitments] = desk.weights / desk.usual_weight
            return Goal(limit, weight, desk.model.by_unit(NEVER), _WEIGHT_OF_A_DELAY, Penalty())
        weight = np.full(desk.model.size, _WEIGHT_OF_A_MET_DATE)
        weight[desk.commitments[draft.lateness > 0]] = 1
        return Goal(limit, weight, desk.model.by_unit(NEVER), _WEIGHT_OF_A_MET_DATE, Penalty(desk.usual_run))
