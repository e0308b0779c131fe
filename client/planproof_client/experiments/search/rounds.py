"""The search goes in rounds, since curing one bottleneck exposes the next. Free levers come first."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from planproof_client.experiments.replications import has_chance
from planproof_client.experiments.search.costs import Costs
from planproof_client.experiments.search.cures import Cures
from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.goal import Goal
from planproof_client.experiments.search.levers.capacity import Capacity
from planproof_client.experiments.search.levers.lever import Ground, Proposal
from planproof_client.experiments.search.levers.priorities import Priorities
from planproof_client.experiments.search.levers.rules import Rules
from planproof_client.experiments.search.levers.sequences import Sequences
from planproof_client.experiments.search.levers.supply import Supply
from planproof_client.experiments.search.levers.timing import Timing
from planproof_client.experiments.search.measure import Package, joined
from planproof_client.experiments.search.outcome import Request
from planproof_client.experiments.search.pruning import prune
from planproof_client.experiments.search.trials import Trial, Trials
from planproof_client.experiments.search.wishes import CAPACITY, Budget, Wishes
from planproof_client.experiments.workers import Workers
from planproof_client.scenarios import Scenario

_LEAST_GAIN = 0.02
"""Any change reshuffles the queues a little, so a smaller gain is not worth paying for or building on."""


class _Stage(NamedTuple):
    lever: str
    proposals: Callable[[Findings], Iterator[list[Proposal]]]
    share: float
    """Of what is left of the budget."""


class Search:
    """Within a budget of runs, the outcome depends on nothing but the plant."""

    def __init__(
        self,
        workers: Workers,
        start: Scenario,
        costs: Costs,
        budget: Budget,
        wishes: Wishes,
        on_progress: Callable[[float], None],
    ) -> None:
        plan = workers.baseline.plan(start)
        self.ground = ground = Ground(plan, costs, wishes)
        count = wishes.replications if wishes.replications and has_chance(plan.plant) else 0
        streams = tuple(f"{workers.baseline.seed}/search/{number}" for number in range(count))
        request = Request(start, Goal.of(plan, wishes), streams, ground.frozen_until)
        self.trials = trials = Trials(workers, request, budget, on_progress)
        as_planned = Findings(frozenset(), plan, trials.first_trace, request.goal)
        last_day = ground.moment(trials.first_trace.end).date()
        self._rules, self._timing, self._sequences = Rules(ground), Timing(ground), Sequences(ground)
        priorities, supply, self._capacity = Priorities(ground), Supply(ground), Capacity(ground, last_day)
        trials.cures = Cures(
            start, [self._rules, self._timing, priorities, self._sequences, supply, self._capacity]
        )
        self._frozen = self._sequences.frozen(as_planned) if ground.frozen_until else frozenset()
        self._may_buy = budget.max_cost != 0 and any(map(wishes.allows, CAPACITY))
        self._stages = [
            _Stage("timing", self._timing.proposals, 0.5),
            _Stage("rules", self._rules.proposals, 0.12),
            _Stage("priority", priorities.proposals, 0.12),
            _Stage("timing", self._timing.holds, 0.05),
            _Stage("sequence", self._sequences.proposals, 0.6 if self._may_buy else 0.88),
            _Stage("supply", supply.proposals, 0.3),
        ]
        self.is_cut_short = False

    def run(self) -> None:
        trials = self.trials
        # One rule may be all that it takes. If not, it would only lead the timing astray.
        ruled = self._pull(_Stage("rules", self._rules.proposals, 0.12), trials.first)
        current = trials.first if self._wants_more(ruled) else ruled
        while (runs := trials.runs) and trials.spent < 1:
            if (free := self._pull_free_levers(current)) is not current and self._wants_more(free):
                free = prune(trials, free, self._until(0.2 if self._may_buy else 0.7))
            current = prune(trials, self._buy(free), 1)
            self._try_capacity_for_stock(current)
            if trials.runs == runs or not self._wants_more(current):
                break
        self.is_cut_short = trials.spent >= 1 or (self.is_cut_short and self._wants_more(trials.best))

    @property
    def could_start_open_orders(self) -> bool:
        """Whether an earlier start was called for that the planner has not allowed."""
        return self._timing.has_passed_open_orders and (
            self.trials.best.cost > 0 or self._wants_more(self.trials.best)
        )

    def _pull_free_levers(self, current: Trial) -> Trial:
        for stage in self._stages:
            current = self._pull(stage, current)
        return current

    def _buy(self, current: Trial, below: float = math.inf) -> Trial:
        stage = _Stage("capacity", self._capacity.proposals, 0.75)
        return self._pull(stage, current, below) if self._may_buy else current

    def _try_capacity_for_stock(self, current: Trial) -> None:
        """A few hours may cost less than building ahead."""
        trials = self.trials
        holds_stock = any(
            each.lever == "timing" and each.cost for each in trials.cures.actions(current.measures)
        )
        if holds_stock and (bought := self._buy(trials.front[0], current.cost)).loss <= current.loss:
            prune(trials, bought, 1)

    def _until(self, share: float) -> float:
        spent = self.trials.spent
        return spent + share * (1 - spent)

    def _wants_more(self, current: Trial) -> bool:
        return not self.trials.is_good_enough(current)

    def _pull(self, stage: _Stage, current: Trial, below: float = math.inf) -> Trial:
        """Again and again, for as long as it helps."""
        if not self.ground.wishes.allows(stage.lever):
            return current
        trials, until = self.trials, self._until(stage.share)
        self._sequences.is_out_of_time = lambda: trials.spent >= until
        while self._wants_more(current) and trials.spent < until:
            better = None
            for batch in stage.proposals(trials.findings(current)):
                if (better := self._try(current, batch, until, below)) or trials.spent >= until:
                    break
            if better is None:
                break
            current = better
        self.is_cut_short |= trials.spent >= until
        return current

    def _try(self, current: Trial, proposals: list[Proposal], until: float, below: float) -> Trial | None:
        """Each proposal alone, and then each resource's best together."""
        trials, proposals = self.trials, [each for each in proposals if each.measures]
        trials.round += bool(proposals)
        packages = [self._with(current.measures, each.measures) for each in proposals]
        trials.run(packages, until, below)
        by_resource: dict[str, list[Trial]] = {}
        for proposal, package in zip(proposals, packages, strict=True):
            if package in trials.made and _helps(current, trials.made[package]):
                by_resource.setdefault(proposal.resource, []).append(trials.made[package])
        if not by_resource:
            return None
        winners = [_best_value(current, each) for each in by_resource.values()]
        winners.sort(key=lambda each: _value(current, each), reverse=True)
        together = [
            joined(winners[0].measures, *(each.measures - current.measures for each in winners[1:last]))
            for last in range(2, len(winners) + 1)
        ]
        combined = [each for each in trials.run(together, until, below) if _helps(current, each)]
        return _best_value(current, winners + combined)

    def _with(self, taken: Package, proposed: Package) -> Package:
        """A rule or a priority acts from the plan's start, so the frozen days need their sequence set."""
        acts_at_once = any(each.lever in ("rules", "priority") for each in proposed)
        return joined(self._frozen if acts_at_once else frozenset(), taken, proposed)


def _gain(current: Trial, trial: Trial) -> float:
    """Less lateness counts too, as a step towards fewer missed dates."""
    by_loss = 1 - trial.loss / current.loss
    was, now = current.outcome.minutes.mean(), trial.outcome.minutes.mean()
    by_lateness = 1 - now / was if was else by_loss
    return float(2 * by_loss + max(by_lateness, -1)) / 3


def _helps(current: Trial, trial: Trial) -> bool:
    """What is free counts by the objective alone, even if it makes a late order much later."""
    if trial.cost <= current.cost and trial.loss != current.loss:
        return trial.loss < current.loss
    return _gain(current, trial) >= _LEAST_GAIN or trial.loss <= current.loss * (1 - 2 * _LEAST_GAIN)


def _value(current: Trial, trial: Trial) -> tuple[float, ...]:
    """What is free first. Else gain for the money, where the square favours the long steps."""
    if trial.cost <= current.cost:
        return 1, -trial.loss, -trial.size if not trial.loss else -trial.outcome.minutes.mean()
    return 0, max(_gain(current, trial), _LEAST_GAIN) ** 2 / max(trial.cost - current.cost, 1)


def _best_value(current: Trial, trials: list[Trial]) -> Trial:
    return max(trials, key=lambda each: _value(current, each))
