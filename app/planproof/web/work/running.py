"""Runs the baseline or a scenario, and stores the run."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from planproof.use_cases.loading import Remarks
from planproof.use_cases.running.run import Label, simulate_run
from planproof.use_cases.saved_scenarios import ScenarioChoice, saved_texts
from planproof.use_cases.stages import Stages
from planproof.version import __version__
from planproof.web.stored_runs import fetch_result
from planproof.web.work.site import Ending, Site, tell
from planproof_client.analysis import Analysis
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.workers import Computing, Workers
from planproof_client.plant import Plant
from planproof_client.plant.start import Occasion
from planproof_client.scenarios import BASELINE, Change, Scenario
from planproof_schema.digests import digests_of, input_digest

_SHARES = {
    "plan": (0.1, 0.2),
    "simulate": (0.2, 0.5),
    "analyse": (0.5, 0.55),
    "replicate": (0.55, 0.65),
    "forecast": (0.65, 0.75),
    "store": (0.75, 0.95),
}
_LONGEST_NAME = 190


def run(site: Site, scenario: str | None = None, replications: int = 0) -> Ending:
    baseline, wanted = site.baseline(), ScenarioChoice(name=scenario).find(site.connection)
    if wanted == BASELINE:
        return run_and_store(site, baseline, wanted, replications=replications)
    baseline.plant(wanted)
    _, done = run_to_compare_with(site, baseline, BASELINE, replications)
    return run_and_store(site, baseline, wanted, replications=replications, share=(done, 1))


def workbook(site: Site, run_id: int, folder: str) -> Ending:
    from planproof.outputs.results_workbook import write_results

    tell("write", 0.2)
    result = fetch_result(site.connection, run_id, without=("stock_register", "pegging"))
    plant = Plant.from_tables(site.connection.fetch_plant(run_id))
    write_results(result, plant, Path(folder, f"{run_id}.xlsx"))
    return {"url": f"/runs/{run_id}/results.xlsx", "is_download": True}


def scenario_of_run(site: Site, run_id: int) -> Scenario:
    text = site.connection.fetch_run(run_id)[0].get("scenario_changes")
    return Scenario.read(text, f"the scenario of run {run_id}", "scenario") if text else BASELINE


def name_after(start: Scenario, words: str) -> str:
    """Of a scenario that adds to another. If that gets too long, the older part gives way."""
    if start == BASELINE:
        return words[:_LONGEST_NAME].strip()
    added = f", and {words[0].lower()}{words[1:]}"[: _LONGEST_NAME - 30]
    room = _LONGEST_NAME - len(added)
    return ((start.name if len(start.name) <= room else f"{start.name[: room - 1]}…") + added).strip()


def save(
    site: Site, baseline: Baseline, name: str, changes: list[Change], comment: Sequence[str]
) -> Scenario:
    """One that says something else under the same name is left as it is."""
    scenario, saved, number = Scenario.of(name, changes, comment), saved_texts(site.connection), 1
    baseline.plant(scenario)
    while saved.get(scenario.name, scenario.text).strip() != scenario.text.strip():
        number += 1
        scenario = Scenario.of(f"{name} ({number})", changes, comment)
    site.connection.save_scenario(scenario.name, scenario.text)
    return scenario


def save_and_run(
    site: Site,
    baseline: Baseline,
    start: Scenario,
    name: str,
    changes: list[Change],
    comment: Sequence[str] = (),
) -> Ending:
    """Its page compares it with `start`."""
    scenario = save(site, baseline, name, changes, comment)
    before, done = run_to_compare_with(site, baseline, start)
    return against(before, run_and_store(site, baseline, scenario, share=(done, 1)))


def against(before: int, ending: Ending) -> Ending:
    return ending | {"url": f"{ending['url']}?against={before}"}


def run_to_compare_with(
    site: Site, baseline: Baseline, scenario: Scenario, replications: int = 0, share: float = 0.5
) -> tuple[int, float]:
    """A run of today's plant, made now if need be, and the share of the task that this took."""
    if run_id := _last_run(site, baseline, scenario):
        return run_id, 0
    return run_and_store(site, baseline, scenario, replications=replications, share=(0, share))[
        "run_id"
    ], share


def run_and_store(
    site: Site,
    baseline: Baseline,
    scenario: Scenario,
    *,
    replications: int = 0,
    remarks: Remarks | None = None,
    share: tuple[float, float] = (0, 1),
    analysis: Analysis | None = None,
) -> Ending:
    """`share` is the part of the task's progress that it takes."""
    with Workers(baseline, Computing()) as workers:
        label, stage = Label.of(scenario, remarks or Remarks()), Stages(partial(_tell_of_run, *share))
        made = simulate_run(workers, scenario, replications, label, stage, analysis)
        run_id = made.store(site.connection).run_id
    return {"run_id": run_id, "url": f"/runs/{run_id}"}


def _last_run(site: Site, baseline: Baseline, scenario: Scenario) -> int | None:
    """The last of this scenario, if it is of today's plant."""
    runs, plant = site.connection.list_runs(), baseline.plant(scenario)
    if (own := runs[runs["scenario"].fillna("") == scenario.name]).empty:
        return None
    last = own.iloc[0]
    start = Occasion.as_in(site.connection.fetch_run(run_id := int(last["run_id"]))[0]).given
    is_of_today = (
        getattr(start, "moment", None) == getattr(plant.fixed_start, "moment", None)
        and last["version"] == __version__
        and last["seed"] == baseline.seed
        and last["input_digest"] == input_digest(digests_of(plant.tables))
    )
    return run_id if is_of_today else None


def _tell_of_run(first: float, last: float, stage: str, done: float) -> None:
    since, until = _SHARES.get(stage, _SHARES["forecast"])
    tell(stage, first + (last - first) * (since + done * (until - since)))
