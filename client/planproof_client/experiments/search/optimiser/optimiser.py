"""The optimiser as its callers see it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from planproof_client.experiments.search.network import DELIVERY, FINISH, JOB, Network
from planproof_client.experiments.search.optimiser.building import model_of
from planproof_client.experiments.search.optimiser.contraction import core_of
from planproof_client.experiments.search.optimiser.drafts import Desk, Draft, Score, score_of
from planproof_client.experiments.search.optimiser.polishing import Polishing
from planproof_client.experiments.search.optimiser.selection import Selection
from planproof_client.garbage import collector_paused
from planproof_client.plant.clock import NEVER, Floats, Ints
from planproof_client.plant.jobs import Jobs
from planproof_client.plant.lookup import NONE

_VISITS_IN_A_UNIT = 150_000_000
"""About a second."""
_VISITS_BY_CUBED_SIZE = 150
"""A model of under 100 nodes needs less."""
_SHARE_OF_SELECTION = 0.88


@dataclass(frozen=True)
class Schedule:
    turns: dict[int, Ints]
    """By resource: its jobs in the sequence of their starts, but for running ones and rework.

    A split step is there once, or not at all if its parts are on several resources.
    """
    done: Ints
    """By party: when the quick model expects it. `NEVER` where the run had that."""
    loss: float
    """The weights of the missed dates, or their weighted days late. What is never done does not count."""


class Optimiser:
    """Sequences `resources`. Every other job keeps the wait and the duration that it had in the run.

    `weights` are by party. Jobs that started before `frozen_until` keep their turns.
    """

    @collector_paused()  # It would add a quarter to the time for compiling.
    def __init__(
        self,
        network: Network,
        weights: Floats,
        counts_lateness: bool,
        resources: Sequence[int],
        frozen_until: int,
    ) -> None:
        self._network, self._resources = network, list(resources)
        self._weight = np.append(weights, 0.0)[network.party]
        job = np.where(network.kind == JOB, network.source, NONE)
        is_running = np.append(network.trace.plant.jobs.is_running, False)[job]
        is_pinned = is_running | ((job != NONE) & (network.started < frozen_until))
        self._core = core = core_of(model_of(network, resources, is_pinned))
        self._desk = Desk(core.model, self._weight[core.origin], counts_lateness, is_pinned[core.origin])
        self._seen = as_run = self._desk.as_run()
        self._selection, self._polishing = Selection(self._desk, as_run), Polishing(self._desk, as_run)
        # What the model gains by leaving something out is no gain.
        modelled = core.expanded(as_run.line, as_run.times.option)[1].end
        self._to_beat = min(self._score(network.finished), self._score(modelled))

    @property
    def is_finished(self) -> bool:
        """Nothing is lost, or nothing is later than it would be with no queues at all."""
        return self._to_beat.loss == 0 or self._polishing.is_finished

    @collector_paused()
    def advance(self, effort: int, is_out_of_time: Callable[[], bool]) -> Schedule | None:
        """Goes on for so many units. Gives the best schedule if it beats the run and the last one given."""
        for _ in range(effort):
            if self.is_finished or is_out_of_time():
                break
            self._spend_unit(is_out_of_time)
        return self._if_better(self._polishing.best)

    def _spend_unit(self, is_out_of_time: Callable[[], bool]) -> None:
        desk, selection, polishing = self._desk, self._selection, self._polishing
        unit = min(_VISITS_IN_A_UNIT, _VISITS_BY_CUBED_SIZE * max(desk.model.size, 16) ** 3)

        def play(rounds: Selection | Polishing, until: float) -> None:
            while desk.visits < until and not rounds.is_finished and not is_out_of_time():
                rounds.play_round()

        began = desk.visits
        if not desk.counts_lateness:
            selection.offer(polishing.best)
            play(selection, began + _SHARE_OF_SELECTION * unit)
            polishing.offer(selection.completed())
        play(polishing, max(began + unit, desk.visits + (1 - _SHARE_OF_SELECTION) * unit))

    def _score(self, end: Ints) -> Score:
        return score_of(end - self._network.due, self._weight, self._desk.counts_lateness)

    def _if_better(self, draft: Draft) -> Schedule | None:
        if draft is self._seen:
            return None
        self._seen, network = draft, self._network
        line, times = self._core.expanded(draft.line, draft.times.option)
        if (score := self._score(times.end)) >= self._to_beat:
            return None
        self._to_beat = score
        jobs = network.trace.plant.jobs
        listed = _listable(jobs, self._core.whole.options.job[times.option[line[network.kind[line] == JOB]]])
        turns = {each: listed[jobs.resource[listed] == each] for each in self._resources}
        done, is_last = np.full(len(network.trace.done), NEVER), np.isin(network.kind, (FINISH, DELIVERY))
        done[network.party[is_last]] = times.end[is_last]
        return Schedule(turns, done, score.loss)


def _listable(jobs: Jobs, in_turn: Ints) -> Ints:
    """Those that a row of the table `sequence` can stand for (rule 32). It holds all parts of a step."""
    step, resource = jobs.step[in_turn], jobs.resource[in_turn]
    _, first, own = np.unique(step, return_index=True, return_inverse=True)
    is_left_out = (jobs.is_running | jobs.is_repeat)[in_turn] | (resource != resource[first[own]])
    return in_turn[np.sort(first[~np.isin(step[first], step[is_left_out])])]
