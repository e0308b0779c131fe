"""What a search found, as tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from planproof.outputs.caveats import Caveats
from planproof.use_cases.improving.sentences import MARK, sentences_of, steps_in_words
from planproof_client.assumptions import basis_of
from planproof_client.experiments.search import Budget, Costs, Search, Trial, Wishes
from planproof_client.experiments.search.conclusion import Conclusion, conclude
from planproof_client.experiments.search.measure import Touched
from planproof_client.experiments.search.trials import Trials
from planproof_client.experiments.workers import Workers
from planproof_client.plant import Plant
from planproof_client.scenarios import Scenario
from planproof_schema.wording import money

_TYPES_OF_CHANGES = {
    "step": "int64",
    "action": "str",
    "order_number": "str",
    "article_number": "str",
    "article_name": "str",
    "quantity": "float64",
    "resource_number": "str",
    "operation_number": "float64",
    "position": "Int64",
    "date": "datetime64[us]",
    "new_date": "datetime64[us]",
}


@dataclass(frozen=True)
class Improvement:
    trials: pd.DataFrame
    """Each: trial, round, cost, missed, total_lateness_minutes, on_front, measures, changes, objective."""
    front: pd.DataFrame
    """Those that no other beats in both cost and objective, each with the text of its `scenario`."""
    best: int
    """The recommended trial."""
    measures: pd.DataFrame
    """Its list of things to do: measure, cost, step, lever, saves, missed_after, lateness_minutes_after."""
    costs: pd.DataFrame
    """The rates that were assumed."""
    sentences: list[str]
    """The outcome, one for each step, any remarks, and how the search ended."""
    basis: Mapping[str, Any] = field(default_factory=dict)
    """The plan's start and the plant's assumptions, under the keys of a run's summary."""
    changes: pd.DataFrame = field(default_factory=pd.DataFrame)
    """A row for each order, operation and receipt that a step names."""
    objective: str = "Missed dates"
    """What the column of that name counts."""
    confirmation: Mapping[str, Any] | None = None
    """With replications: the missed dates `before`, `after` and `saved` on fresh seeds."""
    currency: str | None = None
    """Of the costs, if the plant's settings name one."""


def search(
    workers: Workers,
    start: Scenario,
    costs: Costs,
    budget: Budget,
    wishes: Wishes,
    on_progress: Callable[[float], None],
) -> Improvement:
    found = Search(workers, start, costs, budget, wishes, on_progress)
    found.run()
    trials, plan = found.trials, found.ground.plan
    conclusion, basis = conclude(trials), basis_of(plan, workers.baseline.occasion)
    currency = plan.plant.settings.currency
    options = f"--seed {workers.baseline.seed}" + " --calibrate" * bool(
        workers.baseline.experience.calibration
    )

    def scenario(trial: Trial) -> str:
        price = money(round(trial.cost), currency)
        outcome = f"from {trials.first.outcome.missed:,} to {trial.outcome.missed:,}, for {price}"
        comment = [
            f"{MARK}, with {options}: missed dates go {outcome}.",
            Caveats.of(basis).start,
            *(steps_in_words(conclusion, currency) if trial is trials.best else trial.words),
        ]
        name = "best" if trial is trials.best else f"trial {trial.number}"
        return trials.cures.scenario(trials.cures.actions(trial.measures), name, comment).text

    rows = _trial_rows(trials)
    front = rows.iloc[[each.number - 1 for each in trials.front]].drop(columns="on_front")
    return Improvement(
        trials=rows,
        front=front.reset_index(drop=True).assign(scenario=list(map(scenario, trials.front))),
        best=trials.best.number,
        measures=_step_rows(conclusion),
        costs=pd.DataFrame(costs.listed(), columns=["assumption", "value", "meaning"]).astype(
            {"value": float}
        ),
        sentences=sentences_of(found, conclusion)
        if trials.first.outcome.missed or not basis["no_verdict"]
        else [f"There is nothing to judge. {' '.join(basis['no_verdict'])}"],
        basis=basis,
        changes=_change_rows(conclusion, plan.plant),
        objective=_objective(trials),
        confirmation=conclusion.confirmation._asdict() if conclusion.confirmation else None,
        currency=currency,
    )


def numbered(found: Improvement) -> list[str]:
    """Its sentences, with a number before each step."""
    steps = range(1, len(found.measures) + 1)
    return [f"{at}. {each}" if at in steps else each for at, each in enumerate(found.sentences)]


def _objective(trials: Trials) -> str:
    goal = trials.request.goal
    counts = f"Missed dates, weighted by {goal.weighed_by}" if goal.weighed_by else "Missed dates"
    return ("Minutes late" if goal.counts_lateness else counts) + ", on average" * bool(
        trials.request.streams
    )


def _trial_rows(trials: Trials) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "trial": each.number,
            "round": each.round,
            "cost": float(each.cost),
            "missed": each.outcome.missed,
            "total_lateness_minutes": round(each.outcome.lateness_minutes, 3),
            "on_front": "yes" if each in trials.front else "no",
            "measures": ". ".join(each.words) or "Nothing",
            "changes": each.size,
            "objective": round(each.loss, 3),
        }
        for each in trials.made.values()
    )


def _step_rows(conclusion: Conclusion) -> pd.DataFrame:
    rows = [
        (
            action.words,
            action.cost,
            step,
            action.lever,
            round(saves, 3),
            after.missed,
            round(after.lateness_minutes, 3),
        )
        for step, (action, _, after, saves) in enumerate(conclusion.steps, 1)
    ]
    names = ["measure", "cost", "step", "lever", "saves", "missed_after", "lateness_minutes_after"]
    return pd.DataFrame(rows, columns=names)


def _change_rows(conclusion: Conclusion, plant: Plant) -> pd.DataFrame:
    listed = [(number, *each) for number, step in enumerate(conclusion.steps, 1) for each in step.touched]
    rows = pd.DataFrame(listed, columns=["step", *Touched._fields])
    names = plant.tables["articles"].set_index("article_number")["article_name"]
    rows["article_name"] = names.reindex(rows["article_number"]).to_numpy()
    return rows[list(_TYPES_OF_CHANGES)].astype(_TYPES_OF_CHANGES)
