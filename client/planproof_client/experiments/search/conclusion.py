"""What the best trial comes to: its list with what each line brings, and how far it can be trusted."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.analysis.intervals import mean_interval
from planproof_client.analysis.sales_names import for_customer, line_names
from planproof_client.experiments.search.bounds import Bounds, find_bounds
from planproof_client.experiments.search.measure import Action, Package, Touched
from planproof_client.experiments.search.outcome import Outcome, find_outcome
from planproof_client.experiments.search.trials import Trials
from planproof_client.planning import Plan


class Step(NamedTuple):
    action: Action
    touched: list[Touched]
    outcome: Outcome
    """With this and the steps before it."""
    saves: float
    """Missed dates. With replications, their mean."""


class Confirmation(NamedTuple):
    """Missed dates on seeds that the search has not seen, each with its mean and its 95% interval."""

    replications: int
    before: dict[str, float | None]
    after: dict[str, float | None]
    saved: dict[str, float | None]


@dataclass(frozen=True)
class Conclusion:
    steps: list[Step]
    given_up: list[str]
    """The orders and deliveries that were on time, and are now missed."""
    bounds: Bounds | None
    """Of the best trial's plant, if that misses a date."""
    confirmation: Confirmation | None
    runs: int
    """With those for the steps."""


def conclude(trials: Trials) -> Conclusion:
    first, best, cures = trials.first, trials.best, trials.cures
    actions = cures.actions(best.measures)
    so_far = [Package().union(*(each.measures for each in actions[:end])) for end in range(len(actions) + 1)]
    known = {package: trial.outcome for package, trial in trials.made.items()}
    new = [package for package in so_far if package not in known]
    requests = [trials.request._replace(scenario=cures.scenario(cures.actions(each))) for each in new]
    known |= zip(new, trials.workers.map(find_outcome, requests, trials.seconds_each), strict=True)
    outcomes = [known[package] for package in so_far]
    saves = (-np.diff([each.misses.mean() for each in outcomes]) + 0.0).tolist()

    given_up, bounds = [], None
    if best.outcome.missed:
        plan = trials.workers.baseline.plan(cures.scenario(actions) if actions else trials.request.scenario)
        given_up, bounds = (
            _names(plan)[best.outcome.is_missed & ~first.outcome.is_missed].tolist(),
            find_bounds(plan),
        )
    return Conclusion(
        steps=list(map(Step, actions, cures.touched(actions), outcomes[1:], saves)),
        given_up=given_up,
        bounds=bounds,
        confirmation=_confirm(trials, actions) if actions and trials.request.streams else None,
        runs=trials.runs + len(new),
    )


def _names(plan: Plan) -> "pd.Index[str]":
    """By commitment."""
    plant, rows = plan.plant, plan.plant.delivery_rows
    orders = plant.tables["orders"].set_index("order_number").reindex(plant.orders.number)
    deliveries = line_names(rows).fillna(rows["delivery_number"]) + for_customer(rows)
    return pd.Index(pd.concat([orders.index + for_customer(orders), deliveries]))[plan.is_commitment]


def _confirm(trials: Trials, actions: list[Action]) -> Confirmation:
    """On the seeds of `run --replications`, so that anybody can repeat it."""
    count, seed = len(trials.request.streams), trials.workers.baseline.seed
    fresh = trials.request._replace(streams=tuple(f"{seed}/{number}" for number in range(count)))
    requests = [fresh, fresh._replace(scenario=trials.cures.scenario(actions))]
    before, after = (
        pd.Series(each.misses) for each in trials.workers.map(find_outcome, requests, trials.seconds_each)
    )
    return Confirmation(count, *map(mean_interval, (before, after, before - after)))
