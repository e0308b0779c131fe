"""Less lateness, a window at a time. Where missed dates are the loss, those that are met stay met."""

import numpy as np

from planproof_client.experiments.search.optimiser.annealing import Cooling, Goal, Penalty
from planproof_client.experiments.search.optimiser.drafts import Desk, Draft
from planproof_client.plant.clock import NEVER

Q = dict(T=0.3, moves=300, grow=7, jobs=250, guard=2.0, met=10.0)


class Polishing:
    def __init__(self, desk: Desk, draft: Draft) -> None:
        self.best = draft
        self._desk = desk
        self._rounds = 0

    @property
    def is_finished(self) -> bool:
        return not self._could_be_sooner().any()

    def offer(self, draft: Draft) -> None:
        if draft.score <= self.best.score and draft.fits_calendars:
            self.best = draft

    def play_round(self) -> None:
        desk, late = self._desk, np.flatnonzero(self._could_be_sooner())
        draft = desk.draft(desk.by_time(self.best.line, self.best.times.start), self.best.times.option)
        window = desk.window_for(draft, late[desk.below(len(late))], Q["jobs"], len(draft.line))
        self._rounds += 1
        sweeps = self._rounds * Q["jobs"] // max(desk.model.size, Q["jobs"])
        moves = Q["moves"] << desk.below(min(sweeps + 1, Q["grow"]))
        cooling = Cooling(moves, Q["T"] * desk.usual_run * (1 + desk.below(4)) / 2)
        self.offer(desk.annealed(draft, window, self._goal(draft, window), cooling))

    def _could_be_sooner(self) -> np.ndarray:
        return self.best.lateness > np.maximum(self._desk.least_lateness, 0)

    def _goal(self, draft: Draft, window: slice) -> Goal:
        """What is late after the window must get no later."""
        desk, after = self._desk, draft.line[window.stop :]
        limit = desk.model.due.copy()
        limit[after] = np.maximum(limit[after], draft.times.end[after])
        guard = Q["guard"] if desk.counts_lateness else Q["met"]
        weight = np.full(desk.model.size, guard)
        if desk.counts_lateness:
            weight[desk.commitments] = desk.weights / desk.usual_weight
        else:
            weight[desk.commitments[draft.lateness > 0]] = 1
        penalty = Penalty(fine=0.0 if desk.counts_lateness else desk.usual_run)
        return Goal(limit, weight, desk.model.by_unit(NEVER), guard, penalty)
