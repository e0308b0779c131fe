"""`planproof run --repeat`: a stored run again, from its frozen input."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from planproof.use_cases.context import CommandContext
from planproof.use_cases.loading import Remarks
from planproof.use_cases.running.pipeline import RunOptions, store
from planproof.use_cases.running.run import Label, Run, simulate_run
from planproof.use_cases.stages import Stages
from planproof.version import __version__
from planproof_client.analysis import Result
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.workers import Workers
from planproof_client.lists import with_expected_dates
from planproof_client.plant.start import Occasion
from planproof_client.scenarios import BASELINE
from planproof_schema.columns import Tables
from planproof_schema.errors import InputError

_DATES = {"orders": ["order_number", "finished"], "deliveries": ["delivery_number", "delivered"]}
_LIKELY = ["likely_date", "likely_from", "likely_to"]


def repeat_run(run_id: int, context: CommandContext, options: RunOptions, stage: Stages) -> Result:
    """The frozen tables hold the calibration and the scenario already, so they run as a baseline."""
    if any(
        (
            context.intake,
            context.seed,
            context.occasion.given,
            options.scenario,
            options.replications,
            options.calibrate,
        )
    ):
        raise InputError(
            "a repeat takes its plant, start, scenario, seed, calibration and replications from its run; "
            "leave those out"
        )
    with ExitStack() as stack:
        connection, _ = context.connect(stack)
        with stage("fetch"):
            earlier, _ = connection.fetch_run(run_id)
            was_corrected = earlier.get("calibration") or earlier.get("track_record")
            _, dated = connection.fetch_run(run_id, list(_DATES) if was_corrected else [])
            baseline = Baseline(
                connection.fetch_plant(run_id), earlier.get("seed", 0), Occasion.as_in(earlier)
            )
        with Workers(baseline, options.computing) as workers:
            run = simulate_run(workers, BASELINE, earlier.get("replications", 0), _label(earlier), stage)
        run = store(_with_likely_dates(run, dated), connection, context.out, options)
    return run.report(context.out, xlsx=options.xlsx)


def _with_likely_dates(run: Run, earlier: Tables) -> Run:
    """They came from a history that was not frozen, so they are taken over wherever the date is the same."""
    tables = dict(run.analysis.tables)
    for name, rows in earlier.items():
        kept = tables[name][_DATES[name]].merge(rows[[*_DATES[name], *_LIKELY]], "left")
        tables[name] = tables[name].assign(**kept[_LIKELY])
    return replace(run, analysis=with_expected_dates(replace(run.analysis, tables=tables), run.plant))


def _label(earlier: Mapping[str, Any]) -> Label:
    """With a scenario's name, a repeat is never taken for today's baseline."""
    run_id, version = earlier["run_id"], earlier.get("version", __version__)
    warnings = [f"run {run_id} was made by PlanProof {version}, so it may differ"] * (version != __version__)
    return Label(
        earlier.get("scenario") or f"repeat of run {run_id}",
        earlier.get("scenario_cost", BASELINE.cost),
        earlier.get("scenario_changes"),
        Remarks(warnings),
        calibration=earlier.get("calibration"),
        track_record=earlier.get("track_record"),
        repeats=run_id,
    )
