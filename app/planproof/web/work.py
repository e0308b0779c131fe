"""The process that does one task. It reads its request from standard input, and prints its news as JSON."""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import planproof
from planproof.csv_format import as_json
from planproof.improving import search
from planproof.jobs import Stages
from planproof.result_files import write_text
from planproof.running import Run
from planproof.saved_scenarios import Wanted, saved_texts
from planproof.service import Service
from planproof.web.stored_runs import fetch_result
from planproof_client.connection import Connection
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.search import Budget, Costs
from planproof_client.experiments.search.free_hours import Slot
from planproof_client.experiments.search.measures import Measures
from planproof_client.experiments.workers import Computing, Workers
from planproof_client.scenarios import BASELINE, Scenario
from planproof_schema.digests import digests_of, input_digest
from planproof_schema.errors import InputError, PlanProofError, Problem

Outcome = dict[str, Any]

_SHARES = {
    "plan": (0.1, 0.2),
    "simulate": (0.2, 0.5),
    "analyse": (0.5, 0.55),
    "replicate": (0.55, 0.7),
    "store": (0.7, 0.95),
}
_MOST_PROBLEMS = 500


def load(connection: Connection, folder: str, example: str | None = None, **options: Any) -> Outcome:
    _tell("load", 0.05, note="The export may have been loaded already.")
    if example:
        planproof.example(example, folder)
    try:
        loaded = planproof.load(folder, **options)
    except InputError as error:
        _tell("load", 0.05, note="Nothing was loaded.")
        raise InputError(
            replace(
                each,
                message=each.message.replace(folder, "the upload"),
                file=each.file and each.file.replace(folder, "The upload"),
            )
            for each in error.problems
        ) from None
    _tell("plan", 0.1, note="The export was loaded, but not run.")
    return run(connection, warnings=loaded.warnings, notes=list(map(str, loaded.notes)))


def run(
    connection: Connection, scenario: str | None = None, replications: int = 0, **remarks: list[str]
) -> Outcome:
    baseline = Baseline(connection.fetch_plant(), 0)
    return _run(connection, baseline, Wanted(name=scenario).find(connection), replications, remarks)


def try_measure(
    connection: Connection, run_id: int, resource: str, kind: str, first: str, last: str, **terms: Any
) -> Outcome:
    """On today's plant, and on top of the scenario of the run from which it was chosen."""
    baseline, text = (
        Baseline(connection.fetch_plant(), 0),
        connection.fetch_run(run_id)[0].get("scenario_changes"),
    )
    start = Scenario.read(text, f"the scenario of run {run_id}", "scenario") if text else BASELINE
    costs = Costs(outsourcing_days=terms["lead_time_days"])
    measures = Measures(baseline.plan(start).plant, np.datetime64(last), costs, np.datetime64(first))
    if resource not in measures.resources:
        raise InputError(f"the plant no longer has the resource {resource!r}; run it again first")
    subject = measures.resources[resource]
    if kind == "shift":
        measure = measures.shift(subject, Slot.read(terms["days"], terms["start"], terms["end"]))
    elif kind == "unit":
        measure = measures.unit(subject, 0)
    else:
        measure = measures.outsourcing(
            subject, (date.fromisoformat(first), date.fromisoformat(last)), 0, terms["share"]
        )
    if not measure.changes:
        raise InputError(f"that would change nothing at {subject.label}; choose other hours or dates")
    name = f"{start.name}, and {measure.words[0].lower()}{measure.words[1:]}" if text else measure.words
    return _save_and_run(
        connection, baseline, Scenario.of(name[:190].strip(), [*start.changes, *measure.changes])
    )


def adopt(connection: Connection, name: str, text: str) -> Outcome:
    scenario = Scenario.of(name, Scenario.read(text, "the proposal").changes)
    return _save_and_run(connection, Baseline(connection.fetch_plant(), 0), scenario)


def improve(connection: Connection, file: str, costs: dict[str, float], **limits: Any) -> Outcome:
    from planproof.studies.front_plot import plot_front

    with Workers(Baseline(connection.fetch_plant(), 0), Computing()) as workers:
        found = search(workers, BASELINE, Costs.of(costs), Budget(**limits), partial(_tell, "search"))
    write_text(Path(file), [json.dumps(vars(found) | {"plot": vars(plot_front(found)[0])}, default=as_json)])
    return {"url": "/scenarios"}


def workbook(connection: Connection, run_id: int, folder: str) -> Outcome:
    from planproof.workbooks import write_results

    _tell("write", 0.2)
    write_results(
        fetch_result(connection, run_id, without=("stock_register", "pegging")),
        Path(folder, f"{run_id}.xlsx"),
    )
    return {"url": f"/runs/{run_id}/results.xlsx", "is_download": True}


def _save_and_run(connection: Connection, baseline: Baseline, scenario: Scenario) -> Outcome:
    """One that says something else under the same name is left as it is."""
    baseline.plant(scenario)
    saved, name, number = saved_texts(connection), scenario.name, 1
    while saved.get(scenario.name, scenario.text).strip() != scenario.text.strip():
        number += 1
        scenario = Scenario.of(f"{name} ({number})", scenario.changes)
    connection.save_scenario(scenario.name, scenario.text)
    return _run(connection, baseline, scenario, 0, {})


def _run(
    connection: Connection,
    baseline: Baseline,
    scenario: Scenario,
    replications: int,
    remarks: dict[str, list[str]],
) -> Outcome:
    """A scenario is compared with the last baseline, so that is run first if it is not of today's plant."""
    runs, wanted = connection.list_runs(), [scenario]
    last = runs.loc[runs["scenario"].isna(), ["input_digest", "seed"]].head(1).to_numpy().tolist()
    if scenario != BASELINE and last != [
        [input_digest(digests_of(baseline.plant(BASELINE).tables)), baseline.seed]
    ]:
        wanted.insert(0, BASELINE)
    with Workers(baseline, Computing()) as workers:
        for turn, each in enumerate(wanted):
            stage = Stages(partial(_tell_of_run, turn, len(wanted)))
            made = Run.simulate(workers, each, replications, stage)
            made.take_note(remarks.get("warnings", []), remarks.get("notes", []))
            made.store(connection, stage)
    return {"run_id": (run_id := made.result.summary["run_id"]), "url": f"/runs/{run_id}"}


def _tell_of_run(turn: int, turns: int, stage: str, done: float) -> None:
    since, until = _SHARES[stage]
    _tell(stage, (turn + since + done * (until - since)) / turns)


def _tell(stage: str, done: float, **more: str) -> None:
    print(json.dumps({"stage": stage, "done": round(done, 3)} | more), flush=True)


def _end_with_the_server() -> None:
    while os.read(0, 1):
        pass
    signal.raise_signal(signal.SIGTERM)


WORK: dict[str, Callable[..., Outcome]] = {
    each.__name__: each for each in (load, run, try_measure, adopt, improve, workbook)
}


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # So that Dask's workers are ended too.
    name, arguments = json.loads(input())
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    try:
        with Service.choose(None, None, Path()).connect() as connection:
            outcome = WORK[name](connection, **arguments) | {"status": "done"}
    except PlanProofError as error:
        problems = error.problems if isinstance(error, InputError) else [Problem(str(error))]
        outcome = {"status": "failed", "problems": list(map(asdict, problems[:_MOST_PROBLEMS]))}
    print(json.dumps(outcome), flush=True)


if __name__ == "__main__":
    main()
