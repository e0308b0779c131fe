"""Which dates to keep. The work of the others is parked at the end of the line, in nobody's way.

A round takes one of them back in, and anneals. Its penalty would rather have one date missed by much
than several by little. So either all are kept, or the round shows which to give up instead.
"""

import math

import numpy as np

from planproof_client.experiments.search.optimiser.annealing import Cooling, Goal, Penalty
from planproof_client.experiments.search.optimiser.drafts import Desk, Draft
from planproof_client.experiments.search.optimiser.gaps import fill_gaps
from planproof_client.experiments.search.optimiser.model import with_ancestors
from planproof_client.plant.clock import NEVER, Flags, Floats, Ints

_FINE, _KNEE, _SLOPE = 0.1, 1.0, 0.2
"""The penalty. The first two are in usual runs."""
_MOST_DROPPED = 2
_WARMTH_AFTER_A_DROP = 0.4
_ODDS_AGAINST_A_STEP_BACK = 4
_MOST_DRAWN = 8


class Selection:
    def __init__(self, desk: Desk, draft: Draft) -> None:
        self.best = self._current = draft
        self._desk = desk
        self._is_worth_trying = (desk.least_lateness <= 0) & (desk.weights > 0)
        self._tries = np.zeros(len(desk.commitments), np.int64)

    @property
    def is_finished(self) -> bool:
        return not self._missed(self.best).size

    def offer(self, draft: Draft) -> None:
        if draft.score.loss < self.best.score.loss:
            self.best = self._current = draft

    def play_round(self) -> None:
        trial = self._with(self._next_wanted())
        if trial.fits_calendars and self._is_acceptable(trial.score.loss):
            self._current = trial
            if trial.score.loss <= self.best.score.loss:
                self.best = trial

    def completed(self) -> Draft:
        """The best, with its parked work moved into gaps."""
        draft, kept = self._arranged(self.best, self.best.lateness <= 0, self.best.times.start)
        line = fill_gaps(self._desk.model, draft.times, draft.line[:kept], draft.line[kept:])
        return min(self._desk.draft(line, draft.times.option), self.best, key=lambda each: each.score)

    def _missed(self, draft: Draft) -> Ints:
        return np.flatnonzero(self._is_worth_trying & (draft.lateness > 0))

    def _next_wanted(self) -> int:
        """Of a few missed dates, the one that has been tried least for its weight."""
        missed = self._missed(self._current)
        drawn = missed[[self._desk.below(len(missed)) for _ in range(min(len(missed) // 4 + 1, _MOST_DRAWN))]]
        wanted = int(drawn[np.argmin((self._tries[drawn] + 1) / self._desk.weights[drawn])])
        self._tries[wanted] += 1
        return wanted

    def _with(self, wanted: int) -> Draft:
        """While several dates are missed for its sake, the worst is dropped, to save the others."""
        desk, is_kept = self._desk, self._current.lateness <= 0
        starts = self._starts_with(wanted, is_kept)
        is_kept[wanted] = True
        trial, kept = self._arranged(self._current, is_kept, starts)
        window, cooling = desk.window_for(trial, wanted, kept), desk.cooling_for(int(self._tries[wanted]))
        weight = self._weight_favouring(wanted)
        trial = desk.annealed(trial, window, self._goal(is_kept, weight), cooling)
        cooling = Cooling(cooling.moves // 2, cooling.temperature * _WARMTH_AFTER_A_DROP)
        for _ in range(_MOST_DROPPED):
            late = np.flatnonzero(is_kept & (trial.lateness > 0))
            if len(late) < 2:
                break
            is_kept[late[np.argmin(desk.weights[late] / trial.lateness[late])]] = False
            if math.fsum(desk.weights[~is_kept].tolist()) > self._current.score.loss:
                break
            trial, kept = self._arranged(trial, is_kept, trial.times.start)
            window = slice(min(window.start, kept), min(window.stop, kept))
            trial = desk.annealed(trial, window, self._goal(is_kept, weight), cooling)
        return trial

    def _is_acceptable(self, loss: float) -> bool:
        is_near_best = loss <= self.best.score.loss + self._desk.usual_weight
        return loss <= self._current.score.loss or (
            is_near_best and not self._desk.below(_ODDS_AGAINST_A_STEP_BACK + 1)
        )

    def _starts_with(self, wanted: int, is_kept: Flags) -> Ints:
        """The current ones. The work that only this date needs uses up its slack bit by bit."""
        desk, starts = self._desk, self._current.times.start.copy()
        own = np.flatnonzero(self._needed_by(np.array([wanted])) & ~self._needed_by(is_kept))
        slack = -int(desk.least_lateness[wanted])
        starts[own] = desk.unhindered.start[own] + slack // (len(own) + 1) * np.arange(1, len(own) + 1)
        return starts

    def _needed_by(self, commitments: Flags | Ints) -> Flags:
        is_chosen = self._desk.is_fixed.copy()
        is_chosen[self._desk.commitments[commitments]] = True
        return with_ancestors(self._desk.model, is_chosen)

    def _arranged(self, draft: Draft, is_kept: Flags, starts: Ints) -> tuple[Draft, int]:
        """With all parked that these dates do not need, and how many nodes come before that."""
        is_needed = self._needed_by(is_kept)
        needed = self._desk.by_time(draft.line[is_needed[draft.line]], starts)
        return self._desk.draft(np.r_[needed, np.flatnonzero(~is_needed)], draft.times.option), len(needed)

    def _weight_favouring(self, wanted: int) -> Floats:
        """By node. Every other time the wanted date counts double, so that it is not just dropped again."""
        desk, weight = self._desk, np.ones(self._desk.model.size)
        weight[desk.commitments] = desk.weights / desk.usual_weight
        weight[desk.commitments[wanted]] *= 1 + desk.below(2)
        return weight

    def _goal(self, is_kept: Flags, weight: Floats) -> Goal:
        desk, limit = self._desk, self._desk.model.due.copy()
        limit[desk.commitments[~is_kept]] = NEVER
        penalty = Penalty(_FINE * desk.usual_run, _KNEE * desk.usual_run, _SLOPE)
        return Goal(limit, weight, desk.model.by_unit(NEVER), 1.0, penalty)
