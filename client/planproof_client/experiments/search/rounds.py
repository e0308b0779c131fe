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
from planproof_client.experiments.search.levers.holds import Holds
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
_SHARE_OF_FREE_LEVERS, _SHARE_WHEN_NEARLY_CURED = 0.5, 0.8
"""Of the budget, if capacity may be bought."""
_NEARLY_CURED = 0.1
"""Of the loss."""
_MOST_RIVALS = 4
_FOR_THE_PRESENT_HOURS = ("rules", "priority", "sequence")


class _Stage(NamedTuple):
    lever: str
    proposals: Callable[[Findings], Iterator[list[Proposal]]]
    share: float
    """Of what its phase has left of the budget."""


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
        self._rules, self._timing, self._supply = Rules(ground), Timing(ground), Supply(ground)
        holds, priorities = Holds(ground), Priorities(ground)
        self._sequences, self._capacity = Sequences(ground), Capacity(ground, last_day)
        levers = [self._rules, self._timing, holds, priorities, self._sequences, self._supply, self._capacity]
        trials.cures = Cures(start, levers)
        self._frozen = self._sequences.frozen(as_planned) if ground.frozen_until else frozenset()
        if sum(len(each.steps) for each in self._frozen) >= (budget.max_changes or math.inf):
            self._frozen = frozenset()  # Some measures leave those days alone even so.
        self._may_buy = budget.max_cost != 0 and any(map(wishes.allows, CAPACITY))
        self._stages = [
            _Stage("timing", self._timing.proposals, 0.6),
            _Stage("rules", self._rules.proposals, 0.12),
            _Stage("priority", priorities.proposals, 0.12),
            _Stage("timing", self._timing.holds, 0.05),
            _Stage("sequence", self._sequences.proposals, 0.85),
            _Stage("timing", holds.proposals, 0.2),
            _Stage("supply", self._supply.proposals, 0.5),
            _Stage("supply", self._earlier_with_supply, 0.2),
        ]
        self.is_cut_short = False
        """Whether some lever had more to try than its share of the budget allowed."""

    def run(self) -> None:
        trials, first = self.trials, self.trials.first
        # One rule may be all that it takes. If not, it would only lead the timing astray.
        ruled = self._pull(_Stage("rules", self._rules.proposals, 0.1), first, 1)
        free_until = _SHARE_OF_FREE_LEVERS if self._may_buy else 1
        free = self._pull_free_levers(first if self._wants_more(ruled) else ruled, free_until)
        if self._may_buy and free.loss <= _NEARLY_CURED * first.loss:
            free = self._pull_free_levers(free, _SHARE_WHEN_NEARLY_CURED)
        self._finish(free)
        if self._may_buy and trials.best.cost and free is not first:
            self._finish(first)  # A few hours may cost less than building ahead.
        for rival in self._rivals() if trials.best.cost else ():
            prune(trials, rival, 1)

    @property
    def could_start_open_orders(self) -> bool:
        """Whether an earlier start was called for that the planner has not allowed."""
        return self._timing.has_passed_open_orders and (
            self.trials.best.cost > 0 or self._wants_more(self.trials.best)
        )

    def _pull_free_levers(self, current: Trial, end: float) -> Trial:
        for stage in self._stages:
            current = self._pull(stage, current, end)
        return current

    def _finish(self, current: Trial) -> None:
        """Buys for what is left, and prunes. That may leave a budget to try again from a cheaper place."""
        trials, runs = self.trials, 0
        while runs < (runs := trials.runs) and trials.spent < 1:
            if self._may_buy:
                to_beat = math.inf if self._wants_more(trials.best) else trials.best.cost
                current = self._pull(_Stage("paid", self._paid_proposals, 0.65), current, 1, to_beat)
            if self._wants_more(current) and not self._wants_more(trials.best):
                return
            current = self._pull_free_levers(prune(trials, current, 1), 1)

    def _rivals(self) -> list[Trial]:
        """Of those that do as well as the best, the cheapest for each mix of levers. Pruned, one may win."""
        trials, by_levers = self.trials, dict[frozenset[str], Trial]()
        for trial in sorted(trials.made.values(), key=lambda each: each.cost):
            if trial.loss <= trials.best.loss or not self._wants_more(trial):
                by_levers.setdefault(frozenset(each.lever for each in trial.measures), trial)
        return list(by_levers.values())[:_MOST_RIVALS]

    def _earlier_with_supply(self, findings: Findings) -> Iterator[list[Proposal]]:
        """An order may need both an earlier start and an earlier receipt, and gain nothing from either."""
        if self.ground.wishes.allows("timing") and (
            sooner := self._supply.for_earlier_starts(findings).measures
        ):
            for batch in self._timing.proposals(findings):
                yield [Proposal(each.measures | sooner) for each in batch if each.measures]

    def _paid_proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        """Building ahead competes with capacity, since it costs money too."""
        ahead = self._timing.proposals(findings) if self.ground.wishes.allows("timing") else iter(())
        # Who had to give way for want of hours may no longer have to.
        stopgaps = frozenset(each for each in findings.taken if each.lever in _FOR_THE_PRESENT_HOURS)
        for batch in self._capacity.proposals(findings):
            afresh = [each._replace(instead_of=stopgaps) for each in batch[:1] if stopgaps]
            yield [*batch[:1], *afresh, *next(ahead, []), *batch[1:]]

    def _wants_more(self, current: Trial) -> bool:
        return not self.trials.is_good_enough(current)

    def _pull(self, stage: _Stage, current: Trial, end: float, below: float = math.inf) -> Trial:
        """For as long as it helps. `end` is the share of the budget that its phase may use."""
        if not self.ground.wishes.allows(stage.lever):
            return current
        trials = self.trials
        until = trials.spent + stage.share * (end - trials.spent)
        self._sequences.is_out_of_time = lambda: trials.spent >= until
        while self._wants_more(current) and trials.spent < until:
            better = None
            for batch in stage.proposals(trials.findings(current)):
                trials.idle_turns += stage.lever == "sequence" and not batch
                # What the optimiser has spent its time on is simulated in any case.
                better = self._try(current, batch, 1 if stage.lever == "sequence" else until, below)
                if better or trials.spent >= until:
                    break
            if better is None:
                break
            current = better
        self.is_cut_short |= self._wants_more(current) and trials.spent >= until
        return current

    def _try(self, current: Trial, proposals: list[Proposal], until: float, below: float) -> Trial | None:
        """Each proposal alone, and then each resource's best together."""
        trials, proposals = self.trials, [each for each in proposals if each.measures]
        trials.round += bool(proposals)
        packages = [self._with(current.measures - each.instead_of, each.measures) for each in proposals]
        made = {each.measures: each for each in trials.run(packages, until, below)}
        by_resource: dict[str, list[Trial]] = {}
        for proposal, package in zip(proposals, packages, strict=True):
            if package in made and _helps(current, made[package]):
                by_resource.setdefault(proposal.resource, []).append(made[package])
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
        acts_at_once = any(each.lever in ("rules", "priority") for each in taken | proposed)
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
