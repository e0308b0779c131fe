"""`planproof improve`: runs the search, and writes what it found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from planproof.outputs.caveats import Caveats
from planproof.outputs.files import write_tables, write_text
from planproof_client.assumptions import basis_of
from planproof_client.experiments.search import Budget, Costs, Search, Trial, Wishes
from planproof_client.experiments.workers import Workers
from planproof_client.scenarios import Scenario
from planproof_schema.columns import with_rows
from planproof_schema.errors import InputError
from planproof_schema.wording import count_of

_MARK = "Proposed by PlanProof"


@dataclass(frozen=True)
class Improvement:
    trials: pd.DataFrame
    """Every simulated run: trial, round, cost, missed, total_lateness_minutes, on_front, measures."""
    front: pd.DataFrame
    """Those that no other beats in both cost and missed dates, each with the text of its `scenario`."""
    best: int
    """The recommended trial."""
    measures: pd.DataFrame
    """Its list of things to do: measure, cost, step, lever, saves, missed_after."""
    costs: pd.DataFrame
    """The rates that were assumed."""
    sentences: list[str]
    basis: Mapping[str, Any] = field(default_factory=dict)
    """The plan's start and the plant's assumptions, under the keys of a run's summary."""
    changes: pd.DataFrame = field(default_factory=pd.DataFrame)
    """A row for each order and receipt that the measures touch: step, action, order_number,
    article_number, article_name, quantity, resource_number, operation_number, position, date, new_date."""
    bounds: list[str] = field(default_factory=list)
    """The dates that no sequence can save, and why."""
    confirmation: Mapping[str, Any] | None = None
    """With replications: how the recommended trial fares on fresh seeds."""


def search(
    workers: Workers,
    start: Scenario,
    costs: Costs,
    budget: Budget,
    wishes: Wishes,
    on_progress: Callable[[float], None],
) -> Improvement:
    found = Search(workers, start, costs, budget, on_progress)
    found.run()
    front, best, plan = found.front, found.best, workers.baseline.plan(start)
    basis = basis_of(plan, workers.baseline.occasion)

    def words(trial: Trial) -> list[str]:
        return [text for text, _ in found.measures.in_words(trial.measures)]

    def scenario(trial: Trial) -> str:
        outcome = f"missed dates go from {found.first.missed:,} to {trial.missed:,}, for {trial.cost:,.0f}"
        comment = [
            f"{_MARK}, with --seed {workers.baseline.seed}: {outcome}.",
            Caveats.of(basis).start,
            *words(trial),
        ]
        return found.scenario(
            trial.measures, "best" if trial is best else f"trial {trial.number}", comment
        ).text

    trials = pd.DataFrame(
        {
            "trial": each.number,
            "round": each.round,
            "cost": float(each.cost),
            "missed": each.missed,
            "total_lateness_minutes": round(each.diagnosis.lateness_minutes, 3),
            "on_front": "yes" if any(each is other for other in front) else "no",
            "measures": ". ".join(words(each)) or "Nothing",
        }
        for each in found.trials.values()
    )
    on_front = (
        trials.iloc[[each.number - 1 for each in front]].drop(columns="on_front").reset_index(drop=True)
    )
    return Improvement(
        trials=trials,
        front=on_front.assign(scenario=list(map(scenario, front))),
        best=best.number,
        measures=pd.DataFrame(found.measures.in_words(best.measures), columns=["measure", "cost"]),
        costs=pd.DataFrame(costs.listed(), columns=["assumption", "value", "meaning"]).astype(
            {"value": float}
        ),
        sentences=_sentences(found, budget, words(best), int(plan.is_overdue.sum()))
        if found.first.missed or not basis["no_verdict"]
        else [f"There is nothing to judge. {' '.join(basis['no_verdict'])}"],
        basis=basis,
    )


def _sentences(found: Search, budget: Budget, measures: list[str], overdue: int) -> list[str]:
    first, best = found.first, found.best
    if first.missed <= budget.max_late:
        return [f"There is nothing to improve: {count_of(first.missed, 'date is', 'dates are')} missed."]
    price = f"at a cost of {best.cost:,.0f}" if best.cost else "at no cost"
    sentences = [f"Missed dates can go from {first.missed:,} to {best.missed:,}, {price}."]
    if best is first:
        sentences = [f"No measure that was tried helps: missed dates stay at {first.missed:,}."]
    sentences += [f"{each}." for each in measures]
    ending = ""
    if found.spent >= 1:
        ending = " The budget ran out, so a larger one may find better."
    elif best.missed > max(budget.max_late, overdue):
        limit = " within --max-cost" * (budget.max_cost is not None)
        ending = f" No further measure{limit} helps: look at the reasons for late receipts and tight dates."
    if overdue:
        ending += (
            f" {count_of(overdue, 'date was', 'dates were')} overdue before the plan starts, "
            "which nothing can cure."
        )
    return [*sentences, f"The search simulated {count_of(len(found.trials), 'run')}.{ending}"]


def check_best_file(out: Path) -> None:
    """Before the search, so that nobody waits ten minutes for this."""
    if (path := out / "best.toml").is_file() and not _is_ours(path):
        raise InputError(
            f"{path} was not proposed by PlanProof and would be overwritten; move it, or use another --out"
        )


def write_improvement(found: Improvement, out: Path) -> None:
    from planproof.outputs.plots.figures import write_page
    from planproof.outputs.plots.front import plot_front  # Matplotlib is slow to import.

    texts = dict(zip(found.front["trial"], found.front["scenario"], strict=True))
    write_text(out / "best.toml", [texts[found.best]])
    for path in filter(_is_ours, (out / "front").glob("trial-*.toml")):
        path.unlink()
    for trial, text in texts.items():
        write_text(out / "front" / f"trial-{trial}.toml", [text])
    write_tables({"trials": found.trials}, out)
    tables = {
        "Recommended, and saved as best.toml": found.measures.astype({"cost": int}),
        "The front: each is a file in the folder front": found.front[
            ["trial", "cost", "missed", "measures"]
        ].astype({"cost": int}),
        "Assumptions, which --cost NAME=VALUE sets": found.costs,
    }
    is_sound = bool(found.front["missed"].min() == 0) and not found.basis["provisional"]
    sentences = list(dict.fromkeys([found.sentences[0], found.sentences[-1]]))
    write_page(
        out / "improve.html",
        "Countermeasures",
        sentences,
        is_sound,
        plot_front(found.trials, found.front, found.best),
        with_rows(tables),
        Caveats.of(found.basis),
    )


def _is_ours(path: Path) -> bool:
    return path.read_bytes().startswith(f"# {_MARK}".encode())
