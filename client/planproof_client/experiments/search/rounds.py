"""The search goes in rounds, since curing one bottleneck exposes the next."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from planproof_client.experiments.search.costs import Costs
from planproof_client.experiments.search.diagnosis import Diagnosis, diagnose
from planproof_client.experiments.search.measures import Measures
from planproof_client.experiments.search.proposals import (
    Package,
    free_proposals,
    joint_proposals,
    paid_proposals,
)
from planproof_client.experiments.search.wishes import Budget
from planproof_client.experiments.workers import Workers
from planproof_client.scenarios import Scenario

_SHARE_FOR_FREE_MEASURES, _SHARE_FOR_ADDING = 0.25, 0.75
"""Of the budget. The rest is kept for dropping."""
_LEAST_GAIN = 0.02
"""Any change reshuffles the queues a little, so a smaller gain is taken for noise."""


@dataclass(frozen=True)
class Trial:
    number: int
    round: int
    measures: Package
    diagnosis: Diagnosis

    @property
    def cost(self) -> float:
        return _cost(self.measures)

    @property
    def missed(self) -> int:
        return self.diagnosis.missed


class Search:
    """Within a budget of runs, the outcome depends on nothing but the plant."""

    def __init__(
        self,
        workers: Workers,
        start: Scenario,
        costs: Costs,
        budget: Budget,
        on_progress: Callable[[float], None],
    ) -> None:
        self._workers, self._start, self._budget, self._on_progress = workers, start, budget, on_progress
        self._began = time.monotonic()
        first = Trial(1, 0, frozenset(), diagnose(workers.baseline, start))
        self._seconds_each = time.monotonic() - self._began
        self.measures = Measures(workers.baseline.plan(start).plant, first.diagnosis.last_day, costs)
        self.trials = {first.measures: first}
        self.first, self._round = first, 0

    def run(self) -> None:
        current = self._add_all(self.first, _SHARE_FOR_ADDING)
        # Dropping may leave a budget with which to try again from a cheaper place.
        while (tried := len(self.trials)) and self.spent < 1:
            current = self._add_all(
                self._drop(self.best if self.best.missed <= current.missed else current), 1
            )
            if len(self.trials) == tried:
                break

    @property
    def spent(self) -> float:
        """The share of the budget."""
        by_time = (time.monotonic() - self._began + self._seconds_each) / (60 * self._budget.minutes)
        return max(by_time, len(self.trials) / (self._budget.runs or math.inf))

    @property
    def front(self) -> list[Trial]:
        """Those that no other beats in both cost and missed dates, the cheapest first."""
        front: list[Trial] = []
        for trial in sorted(
            self.trials.values(), key=lambda each: (each.cost, each.missed, len(each.measures))
        ):
            if not front or trial.missed < front[-1].missed:
                front.append(trial)
        return front

    @property
    def best(self) -> Trial:
        """The cheapest that is good enough, or else the one that misses fewest."""
        front = self.front
        return next((each for each in front if each.missed <= self._budget.max_late), front[-1])

    def scenario(self, measures: Package, name: str = "trial", comment: Iterable[str] = ()) -> Scenario:
        added = [change for measure in sorted(measures) for change in measure.changes]
        return Scenario.of(name, [*self._start.changes, *added], comment)

    def _add_all(self, current: Trial, until: float) -> Trial:
        tries_free = not current.cost
        while current.missed > self._budget.max_late and self.spent < until:
            suspects = current.diagnosis.suspects
            if tries_free:
                proposals = list(free_proposals(suspects, self.measures))
            else:
                proposals = list(paid_proposals(suspects, self.measures, current.measures))
            better = self._add(current, proposals, _SHARE_FOR_FREE_MEASURES if tries_free else until)
            if not tries_free and (better := better or self._add_jointly(current, until)) is None:
                break
            current, tries_free = better or current, tries_free and better is not None
        return current

    def _add(self, current: Trial, proposals: list[tuple[str, Package]], until: float) -> Trial | None:
        """Each proposal alone, and then each resource's best together."""
        self._round += 1
        packages = [_joined(current.measures, package) for _, package in proposals]
        self._try(packages, until)
        by_resource: dict[str, list[Trial]] = {}
        for (resource, _), package in zip(proposals, packages, strict=True):
            if package in self.trials and self._gain(current, self.trials[package]) >= _LEAST_GAIN:
                by_resource.setdefault(resource, []).append(self.trials[package])
        if not by_resource:
            return None
        winners = [self._best_value(current, trials) for trials in by_resource.values()]
        winners.sort(key=lambda each: self._value(current, each), reverse=True)
        together = [
            _joined(winners[0].measures, *(each.measures - current.measures for each in winners[1:last]))
            for last in range(2, len(winners) + 1)
        ]
        return self._best_value(current, [*winners, *self._try(together, until)])

    def _add_jointly(self, current: Trial, until: float) -> Trial | None:
        resources = current.diagnosis.suspects + current.diagnosis.bystanders
        packages = joint_proposals(resources, self.measures, current.measures)
        trials = self._try([_joined(current.measures, each) for each in packages], until)
        helpful = [each for each in trials if self._gain(current, each) >= _LEAST_GAIN]
        return self._best_value(current, helpful) if helpful else None

    def _drop(self, current: Trial) -> Trial:
        """Try it without each measure, and then without as many of the needless ones as will go."""
        self._round += 1
        allowed = max(current.missed, self._budget.max_late)
        doubtful = sorted(current.measures, key=lambda each: (-each.cost, each))
        while doubtful and self.spent < 1:
            kept = current.measures
            harmless = {
                each.measures
                for each in self._try([kept - {each} for each in doubtful], 1)
                if each.missed <= allowed
            }
            doubtful = [each for each in doubtful if kept - {each} in harmless]
            sizes = sorted({math.ceil(len(doubtful) / 2**halving) for halving in range(8)}, reverse=True)
            trials = self._try([kept.difference(doubtful[:size]) for size in sizes], 1)
            current = next((each for each in trials if each.missed <= allowed), current)
            doubtful = [each for each in doubtful if each in current.measures]
        return current

    def _try(self, packages: list[Package], until: float) -> list[Trial]:
        """Those that are known already or that the budget allows, in the same order."""
        most = math.inf if self._budget.max_cost is None else self._budget.max_cost
        new = [each for each in dict.fromkeys(packages) if each not in self.trials and _cost(each) <= most]
        new = [package for package in new if all(each.follows in package for each in package if each.follows)]
        if self.spent < until:
            diagnoses = self._workers.map(diagnose, [self.scenario(each) for each in new], self._seconds_each)
            for package, diagnosis in zip(new, diagnoses, strict=True):
                self.trials[package] = Trial(len(self.trials) + 1, self._round, package, diagnosis)
                self._on_progress(min(self.spent, 1))
                if self.spent >= until:
                    break
        return [self.trials[each] for each in packages if each in self.trials]

    def _gain(self, current: Trial, trial: Trial) -> float:
        """Less lateness counts too, as a step towards fewer missed dates."""
        was, now = current.diagnosis, trial.diagnosis
        by_count = 1 - now.missed / was.missed
        by_lateness = 1 - now.lateness_minutes / was.lateness_minutes if was.lateness_minutes else by_count
        return (2 * by_count + max(by_lateness, -1)) / 3

    def _value(self, current: Trial, trial: Trial) -> float:
        """Gain for the money. Squaring the gain favours the long steps that a budget has room for."""
        return max(self._gain(current, trial), 0) ** 2 / max(trial.cost - current.cost, 1)

    def _best_value(self, current: Trial, trials: list[Trial]) -> Trial:
        return max(trials, key=lambda each: self._value(current, each))


def _cost(measures: Package) -> float:
    return sum(each.cost for each in measures)


def _joined(measures: Package, *packages: Package) -> Package:
    for package in packages:
        replaced = {each.subject for each in package if each.subject}
        measures = package.union(each for each in measures if each.subject not in replaced)
    return measures
