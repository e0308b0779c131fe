"""The process that does one task. It reads its request from standard input, and prints its news as JSON."""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import asdict, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import planproof
from planproof.outputs.csv_format import as_json
from planproof.outputs.files import write_text
from planproof.use_cases.baselines import fetch_baseline
from planproof.use_cases.improving import search, write_cure_workbook
from planproof.use_cases.loading import Intake, Remarks, load_export
from planproof.use_cases.running.run import Label, simulate_run
from planproof.use_cases.saved_scenarios import ScenarioChoice, saved_texts
from planproof.use_cases.stages import Stages
from planproof.use_cases.storage import Storage
from planproof.web.stored_runs import fetch_result
from planproof_client.connection import Connection
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.search import Budget, Costs, Wishes
from planproof_client.experiments.search.catalogue import Catalogue, line_in_words
from planproof_client.experiments.search.free_hours import Slot
from planproof_client.experiments.workers import Computing, Workers
from planproof_client.plant.start import Occasion
from planproof_client.scenarios import BASELINE, Scenario
from planproof_etl.guessing.choices import choices_of_json
from planproof_etl.guidance import Purpose
from planproof_schema.digests import digests_of, input_digest
from planproof_schema.errors import InputError, PlanProofError, Problem
from planproof_schema.findings import count_problems

Ending = dict[str, Any]
"""A task's last news, such as the `url` that the page then opens."""

_SHARES = {
    "plan": (0.1, 0.2),
    "simulate": (0.2, 0.5),
    "analyse": (0.5, 0.55),
    "replicate": (0.55, 0.65),
    "forecast": (0.65, 0.75),
    "store": (0.75, 0.95),
}
_CHANGES_SHOWN = 300
MOST_PROBLEMS = 500


class Site(NamedTuple):
    """Where a task gets its plant."""

    connection: Connection
    occasion: Occasion

    def baseline(self) -> Baseline:
        return fetch_baseline(self.connection, 0, self.occasion)


def load(
    site: Site, folder: str, replace_all: bool, example: str | None = None, choices: str = "", **reading: Any
) -> Ending:
    _tell("load", 0.05, note="The export may have been loaded already.")
    if example:
        planproof.example(example, folder)
    intake = Intake.of(folder, **reading).to(Purpose.CONFIRM, choices_of_json(choices))
    try:
        with ExitStack() as stack:
            _, loaded = load_export(
                intake,
                Storage.choose(None, None, Path()),
                stack,
                replace_all=replace_all,
                keep_history=not replace_all,
            )
    except InputError as error:
        _tell("load", 0.05, note="Nothing was loaded.")
        raise InputError(in_the_upload(error.problems, folder)) from None
    _tell("plan", 0.1, note="The export was loaded, but not run.")
    warnings = [each.replace(f"; {intake.rejects} says why", "") for each in loaded.warnings]
    ending = _run(site, site.baseline(), BASELINE, 0, Remarks(warnings, loaded.notes))
    # With no hours at all, the plant has not been set up, and its verdict is not worth reading yet.
    lacks_hours = "no_hours" in site.connection.fetch_run(ending["run_id"])[0]["assumptions"]
    is_new = lacks_hours and not site.connection.query("SELECT COUNT(*) FROM shifts").field()
    return ending | {"url": "/setup"} if is_new else ending


def in_the_upload(problems: Iterable[Problem], folder: str) -> list[Problem]:
    """The server's folder means nothing to the planner."""
    return [
        replace(
            each,
            message=each.message.replace(folder, "the upload"),
            file=each.file and each.file.replace(folder, "The upload"),
        )
        for each in problems
    ]


def run(site: Site, scenario: str | None = None, replications: int = 0) -> Ending:
    baseline = site.baseline()
    return _run(site, baseline, ScenarioChoice(name=scenario).find(site.connection), replications, Remarks())


def try_measure(
    site: Site, run_id: int, resource: str, kind: str, first: str, last: str, **terms: Any
) -> Ending:
    """On today's plant, and on top of the scenario of the run from which it was chosen."""
    baseline = site.baseline()
    text = site.connection.fetch_run(run_id)[0].get("scenario_changes")
    start = Scenario.read(text, f"the scenario of run {run_id}", "scenario") if text else BASELINE
    costs = Costs(outsourcing_days=terms["lead_time_days"])
    catalogue = Catalogue(baseline.plan(start).plant, np.datetime64(last), costs, np.datetime64(first))
    if resource not in catalogue.resources:
        raise InputError(f"the plant no longer has the resource {resource!r}; run it again first")
    subject = catalogue.resources[resource]
    if kind == "shift":
        measure = catalogue.shift(subject, Slot.read(terms["days"], terms["start"], terms["end"]))
    elif kind == "unit":
        measure = catalogue.unit(subject, 0)
    else:
        measure = catalogue.outsourcing(
            subject, (date.fromisoformat(first), date.fromisoformat(last)), 0, terms["share"]
        )
    if not measure.changes:
        raise InputError(f"that would change nothing at {subject.label}; choose other hours or dates")
    words = line_in_words([measure]) if kind == "outsourcing" else measure.words
    name = f"{start.name}, and {words[0].lower()}{words[1:]}" if text else words
    return _save_and_run(site, baseline, Scenario.of(name[:190].strip(), [*start.changes, *measure.changes]))


def adopt(site: Site, name: str, text: str) -> Ending:
    scenario = Scenario.of(name, Scenario.read(text, "the proposal").changes)
    return _save_and_run(site, site.baseline(), scenario)


def improve(
    site: Site, file: str, costs: dict[str, float], limits: dict[str, Any], without: str, **wished: Any
) -> Ending:
    from planproof.outputs.plots.front import plot_front

    terms = Costs.of(costs), Budget(**limits), Wishes(without=Wishes.levers(without), **wished)
    with Workers(site.baseline(), Computing()) as workers:
        found = search(workers, BASELINE, *terms, partial(_tell, "search"))
    (plot,) = plot_front(found.trials, found.front, found.best, found.objective)
    write_cure_workbook(found, Path(file).with_suffix(".xlsx"))
    shown = {
        "plot": vars(plot),
        "changes": found.changes.head(_CHANGES_SHOWN),
        "all_changes": len(found.changes),
    }
    write_text(Path(file), [json.dumps(vars(found) | shown, default=as_json)])
    return {"url": "/scenarios"}


def workbook(site: Site, run_id: int, folder: str) -> Ending:
    from planproof.outputs.workbooks import write_results

    _tell("write", 0.2)
    write_results(
        fetch_result(site.connection, run_id, without=("stock_register", "pegging")),
        Path(folder, f"{run_id}.xlsx"),
    )
    return {"url": f"/runs/{run_id}/results.xlsx", "is_download": True}


def _save_and_run(site: Site, baseline: Baseline, scenario: Scenario) -> Ending:
    """One that says something else under the same name is left as it is."""
    baseline.plant(scenario)
    saved, name, number = saved_texts(site.connection), scenario.name, 1
    while saved.get(scenario.name, scenario.text).strip() != scenario.text.strip():
        number += 1
        scenario = Scenario.of(f"{name} ({number})", scenario.changes)
    site.connection.save_scenario(scenario.name, scenario.text)
    return _run(site, baseline, scenario, 0, Remarks())


def _run(site: Site, baseline: Baseline, scenario: Scenario, replications: int, remarks: Remarks) -> Ending:
    """A scenario is compared with the last baseline, so that is run first if it is not of today's plant."""
    wanted = [scenario] if scenario == BASELINE or _has_been_run(site, baseline) else [BASELINE, scenario]
    with Workers(baseline, Computing()) as workers:
        for turn, each in enumerate(wanted):
            stage = Stages(partial(_tell_of_run, turn, len(wanted)))
            made = simulate_run(workers, each, replications, Label.of(each, remarks), stage)
            run_id = made.store(site.connection).run_id
    return {"run_id": run_id, "url": f"/runs/{run_id}"}


def _has_been_run(site: Site, baseline: Baseline) -> bool:
    runs, plant = site.connection.list_runs(), baseline.plant(BASELINE)
    if (baselines := runs[runs["scenario"].isna()]).empty:
        return False
    last = baselines.iloc[0]
    start = Occasion.as_in(site.connection.fetch_run(int(last["run_id"]))[0]).given
    return bool(
        getattr(start, "moment", None) == getattr(plant.fixed_start, "moment", None)
        and last["seed"] == baseline.seed
        and last["input_digest"] == input_digest(digests_of(plant.tables))
    )


def _tell_of_run(turn: int, turns: int, stage: str, done: float) -> None:
    since, until = _SHARES[stage]
    _tell(stage, (turn + since + done * (until - since)) / turns)


def _tell(stage: str, done: float, **more: str) -> None:
    print(json.dumps({"stage": stage, "done": round(done, 3)} | more), flush=True)


def _end_with_the_server() -> None:
    while os.read(0, 1):
        pass
    signal.raise_signal(signal.SIGTERM)


WORK: dict[str, Callable[..., Ending]] = {
    each.__name__: each for each in (load, run, try_measure, adopt, improve, workbook)
}


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # So that Dask's workers are ended too.
    name, arguments, plan_start = json.loads(input())
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    try:
        with Storage.choose(None, None, Path()).connect() as connection:
            ending = WORK[name](Site(connection, Occasion.of(plan_start)), **arguments) | {"status": "done"}
    except PlanProofError as error:
        problems = error.problems if isinstance(error, InputError) else [Problem(str(error))]
        shown = list(map(asdict, problems[:MOST_PROBLEMS]))
        ending = {"status": "failed", "problems": shown, "count": count_problems(problems)}
    print(json.dumps(ending), flush=True)


if __name__ == "__main__":
    main()
