"""The runs of one search, within its budget."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.search.cures import Cures
from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.measure import Action, Package, is_whole
from planproof_client.experiments.search.outcome import Outcome, Request, find_outcome, outcome_with_trace
from planproof_client.experiments.search.wishes import Budget
from planproof_client.experiments.workers import Workers
from planproof_client.scenarios import Scenario
from planproof_client.shop import Trace, simulate
from planproof_schema.columns import LONGEST_DOCUMENT
from planproof_schema.errors import InputError

_ROOM_FOR_A_COMMENT = 20_000


@dataclass(frozen=True, eq=False)
class Trial:
    number: int
    round: int
    measures: Package
    cost: float
    words: list[str]
    """Its list of things to do."""
    size: int
    """The changes that the planner has to make."""
    days: int
    outcome: Outcome

    @property
    def loss(self) -> float:
        return self.outcome.loss


class Trials:
    """Part of the budget is kept back, for the runs that tell what each line of the best list brings."""

    def __init__(
        self, workers: Workers, request: Request, budget: Budget, on_progress: Callable[[float], None]
    ) -> None:
        """`request` is that of the first run."""
        self.workers, self.request, self.budget, self._on_progress = workers, request, budget, on_progress
        self._began, self.round = time.monotonic(), 0
        outcome, self.first_trace = outcome_with_trace(workers.baseline, request)
        self.seconds_each = time.monotonic() - self._began
        self.first = Trial(1, 0, frozenset(), 0, [], 0, 0, outcome)
        self.made = {self.first.measures: self.first}
        plan = workers.baseline.plan(request.scenario)
        self.lost_dates = 0 if request.goal.counts_lateness else int(plan.is_overdue.sum())
        self.idle_turns = 0
        """Of the optimiser, in which it found nothing to simulate. Each counts as a run."""
        self._void: set[Package] = set()
        """Those that were run and disturbed the frozen days, or that the plant refused."""
        self._last_run: tuple[Package, Trace] = self.first.measures, self.first_trace
        self._findings: Findings | None = None
        self.cures = Cures(request.scenario, ())

    @property
    def runs(self) -> int:
        return len(self.made) + len(self._void)

    @property
    def spent(self) -> float:
        """The share of the budget. With a number of runs, time only ends the search and never steers it."""
        kept_back = max(len(self.best.words) - 1, 0) + 2 * bool(self.request.streams)
        seconds = time.monotonic() - self._began + self.seconds_each * (1 + kept_back)
        by_time = seconds / (60 * self.budget.minutes)
        if self.budget.runs is None or by_time >= 1:
            return by_time
        return (self.runs + self.idle_turns + max(len(self.best.words) - 1, 0)) / self.budget.runs

    def is_good_enough(self, trial: Trial) -> bool:
        return bool(trial.outcome.misses.mean() <= max(self.budget.max_late, self.lost_dates))

    @cached_property
    def front(self) -> list[Trial]:
        """Those that no other beats in cost and loss, the cheapest first. Of equals, the simplest."""
        front: list[Trial] = []
        for trial in sorted(
            self.made.values(),
            key=lambda each: (each.cost, each.loss, each.size, each.days, each.outcome.lateness_minutes),
        ):
            if not front or trial.loss < front[-1].loss:
                front.append(trial)
        return front

    @property
    def best(self) -> Trial:
        """The cheapest that is good enough, or else that is no worse than any other, but for chance."""
        return next(
            each for each in self.front if self.is_good_enough(each) or _as_good(each, self.front[-1])
        )

    @property
    def simpler(self) -> Trial | None:
        """The best with a tenth of the changes and no more cost, if that brings most of the gain."""
        best = self.best
        few = (each for each in self.made.values() if 10 * each.size <= best.size and each.cost <= best.cost)
        found = min(few, key=lambda each: (each.loss, each.size))
        return found if found.loss < (self.first.loss + best.loss) / 2 else None

    def run(self, packages: Sequence[Package], until: float, below: float = math.inf) -> list[Trial]:
        """Those that are known or that the budget allows, in the same order. All cost less than `below`."""
        wanted = dict(self._affordable(packages, until, below))
        requests = [self.request._replace(scenario=scenario) for _, scenario in wanted.values()]
        if len(requests) == 1:  # Its trace is likely to be wanted next.
            outcomes: Iterator[Outcome | None] = map(self._run_here, wanted, requests)
        else:
            outcomes = self.workers.map(_outcome_if_valid, requests, self.seconds_each)
        for package, (actions, _) in wanted.items():
            if self.spent >= until or not self._has_runs_for(actions):
                break
            self._enter(package, actions, next(outcomes))
            self._on_progress(min(self.spent, 1))
        return [self.made[each] for each in packages if each in self.made and self.made[each].cost < below]

    def findings(self, trial: Trial) -> Findings:
        """Traces are too large to keep, so this may simulate the trial again."""
        if self._findings is None or self._findings.taken != trial.measures:
            scenario = self.cures.scenario(self.cures.actions(trial.measures)) if trial.measures else None
            plan, streams = (
                self.workers.baseline.plan(scenario or self.request.scenario),
                self.request.streams,
            )
            if streams:
                trace = simulate(plan.plant, streams[int(trial.outcome.losses.argmax())])
            else:
                trace = self._last_run[1] if self._last_run[0] == trial.measures else simulate(plan.plant)
            self._findings = Findings(trial.measures, plan, trace, self.request.goal)
        return self._findings

    def _affordable(
        self, packages: Sequence[Package], until: float, below: float
    ) -> Iterator[tuple[Package, tuple[list[Action], Scenario]]]:
        most = math.inf if self.budget.max_cost is None else self.budget.max_cost
        for package in dict.fromkeys(packages):
            if self.spent >= until:
                return
            if is_whole(package) and package not in self.made and package not in self._void:
                actions = self.cures.actions(package)
                cost, size = sum(each.cost for each in actions), sum(each.size for each in actions)
                if cost <= most and cost < below and size <= (self.budget.max_changes or size):
                    try:
                        scenario = self.cures.scenario(actions)
                    except InputError:  # It is longer than a scenario may be.
                        continue
                    if len(scenario.text) < LONGEST_DOCUMENT - _ROOM_FOR_A_COMMENT:
                        yield package, (actions, scenario)

    def _has_runs_for(self, actions: list[Action]) -> bool:
        return self.runs + max(len(actions), len(self.best.words), 1) <= (self.budget.runs or math.inf)

    def _run_here(self, package: Package, request: Request) -> Outcome | None:
        try:
            outcome, trace = outcome_with_trace(self.workers.baseline, request)
        except InputError:
            return None
        self._last_run = package, trace
        return outcome

    def _enter(self, package: Package, actions: list[Action], outcome: Outcome | None) -> None:
        if outcome is None or outcome.frozen_work != self.first.outcome.frozen_work:
            self._void.add(package)
            return
        self.made[package] = Trial(
            number=len(self.made) + 1,
            round=self.round,
            measures=package,
            cost=sum(each.cost for each in actions),
            words=[each.words for each in actions],
            size=sum(each.size for each in actions),
            days=sum(each.days for each in actions),
            outcome=outcome,
        )
        vars(self).pop("front", None)


def _outcome_if_valid(baseline: Baseline, request: Request) -> Outcome | None:
    """A sequence may contradict the planner's own."""
    try:
        return find_outcome(baseline, request)
    except InputError:
        return None


def _as_good(trial: Trial, other: Trial) -> bool:
    """Within one standard error of their paired difference."""
    worse_by = trial.outcome.losses - other.outcome.losses
    error = worse_by.std(ddof=1) / np.sqrt(len(worse_by)) if len(worse_by) > 1 else 0
    return bool(worse_by.mean() < error or worse_by.mean() <= 0)
