"""Which dates to keep. The work of the others is parked at the end of the line, where it is in nobody's way.

A round takes one of them back in, and anneals. Its penalty rather has one date missed by much than
several by little. So either all are kept, or the round shows which to give up instead.
"""

import numpy as np

from planproof_client.experiments.search.optimiser.annealing import Cooling, Goal, Penalty
from planproof_client.experiments.search.optimiser.drafts import Desk, Draft
from planproof_client.experiments.search.optimiser.gaps import fill_gaps
from planproof_client.experiments.search.optimiser.model import with_ancestors
from planproof_client.plant.clock import NEVER, Flags, Ints

P = dict(
    T=0.3, T2=0.15, fine=0.2, knee=1.0, slope=0.3, moves=300, grow=7, worse=50, jobs=250, drops=2, guard=1.0
)


class Selection:
    def __init__(self, desk: Desk, draft: Draft) -> None:
        self.best = self._current = draft
        self._desk = desk
        self._can_be_met = (desk.least_lateness <= 0) & (desk.weights > 0)
        self._tries = np.zeros(len(desk.commitments), np.int64)
        self._weight = np.ones(desk.model.size)
        self._weight[desk.commitments] = desk.weights / desk.usual_weight

    @property
    def is_finished(self) -> bool:
        return not (self._can_be_met & (self.best.lateness > 0)).any()

    def offer(self, draft: Draft) -> None:
        if draft.score.loss < self.best.score.loss:
            self.best = self._current = draft

    def play_round(self) -> None:
        wanted = self._next_wanted()
        trial = self._with(wanted)
        if self._is_acceptable(trial):
            self._current = trial
            if trial.score.loss <= self.best.score.loss:
                self.best = trial

    def completed(self) -> Draft:
        """The best, with the parked work as early as it can be."""
        desk = self._desk
        draft, size = self._arranged(self.best, self.best.lateness <= 0, self.best.times.start)
        filled = desk.draft(
            fill_gaps(desk.model, draft.times, *np.split(draft.line, [size])), draft.times.option
        )
        return min(filled, self.best, key=lambda each: each.score)

    def _next_wanted(self) -> int:
        """Of a few missed dates, the one that has been tried least for its weight."""
        missed = np.flatnonzero(self._can_be_met & (self._current.lateness > 0))
        drawn = missed[[self._desk.below(len(missed)) for _ in range(min(len(missed) // 4 + 1, 8))]]
        wanted = int(drawn[np.argmin((self._tries[drawn] + 1) / self._desk.weights[drawn])])
        self._tries[wanted] += 1
        return wanted

    def _with(self, wanted: int) -> Draft:
        desk, current = self._desk, self._current
        is_kept = current.lateness <= 0
        starts = self._starts_for(wanted, is_kept)
        is_kept[wanted] = True
        trial, size = self._arranged(current, is_kept, starts)
        window = desk.window_for(trial, wanted, P["jobs"], size)
        moves = P["moves"] << desk.below(min(int(self._tries[wanted]), P["grow"]))
        trial = self._annealed(trial, is_kept, window, Cooling(moves, P["T"] * desk.usual_run))
        for _ in range(P["drops"]):
            late = np.flatnonzero(is_kept & (trial.lateness > 0))
            if len(late) < 2:
                break
            is_kept[late[np.argmax(trial.lateness[late] / (desk.weights[late] + 1e-9))]] = False
            if desk.weights[~is_kept].sum() > current.score.loss:
                break
            trial, size = self._arranged(trial, is_kept, trial.times.start)
            window = slice(min(window.start, size), min(window.stop, size))
            trial = self._annealed(trial, is_kept, window, Cooling(moves // 2, P["T2"] * desk.usual_run))
        return trial

    def _is_acceptable(self, trial: Draft) -> bool:
        if trial.score.loss <= self._current.score.loss:
            return True
        return trial.score.loss <= self.best.score.loss + self._desk.usual_weight and not self._desk.below(
            P["worse"]
        )

    def _starts_for(self, wanted: int, is_kept: Flags) -> Ints:
        """The current ones. The parked work that it needs uses up its slack bit by bit."""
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

    def _annealed(self, draft: Draft, is_kept: Flags, window: slice, cooling: Cooling) -> Draft:
        desk = self._desk
        limit = desk.model.due.copy()
        limit[desk.commitments[~is_kept]] = NEVER
        penalty = Penalty(P["fine"] * desk.usual_run, P["knee"] * desk.usual_run, P["slope"])
        goal = Goal(limit, self._weight, desk.model.by_unit(NEVER), P["guard"], penalty)
        return desk.annealed(draft, window, goal, cooling)
