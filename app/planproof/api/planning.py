"""The break-down, the run, and its dates for the ERP system."""

from datetime import date
from pathlib import Path
from typing import Unpack

from planproof.use_cases.context import CommandContext
from planproof.use_cases.explaining import latest_run
from planproof.use_cases.loading import PathLike, Reading
from planproof.use_cases.planning import BreakDown, plan_plant
from planproof.use_cases.running.pipeline import RunOptions, run_plant
from planproof.use_cases.running.repeats import repeat_run
from planproof.use_cases.saved_scenarios import ScenarioChoice
from planproof.use_cases.stages import OnProgress, Stages
from planproof.use_cases.storage import Storage
from planproof.use_cases.writing_back import ImportFiles, files_of_run
from planproof_client.analysis import Result
from planproof_client.experiments.workers import Computing


def plan(
    source: PathLike | None = None,
    *,
    out: PathLike = "out",
    seed: int = 0,
    plan_start: date | str | None = None,
    db: PathLike | None = None,
    server: str | None = None,
    **reading: Unpack[Reading],
) -> BreakDown:
    """Load `source` if one is given, break the sales orders and the master plan down, and write to `out`."""
    return plan_plant(CommandContext.of(source, reading, db, server, out, seed, plan_start))


def run(
    source: PathLike | None = None,
    *,
    out: PathLike = "out",
    scenario: PathLike | None = None,
    calibrate: bool | None = None,
    replications: int = 0,
    seed: int = 0,
    db: PathLike | None = None,
    server: str | None = None,
    plan_start: date | str | None = None,
    repeat: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    xlsx: bool = False,
    on_progress: OnProgress | None = None,
    **reading: Unpack[Reading],
) -> Result:
    """Load `source` if one is given, simulate the plant, store the run, and write the results to `out`.

    `scenario` is a file, which is also saved, or the name of a saved one. `repeat` is a stored run.
    """
    options = RunOptions(
        ScenarioChoice.of(scenario), replications, Computing(workers, scheduler), xlsx, calibrate
    )
    context = CommandContext.of(source, reading, db, server, out, seed, plan_start)
    if repeat is not None:
        return repeat_run(repeat, context, options, Stages(on_progress))
    return run_plant(context, options, Stages(on_progress))


def dates(
    *,
    profile: PathLike | None = None,
    run: int | None = None,
    out: PathLike = "out",
    db: PathLike | None = None,
    server: str | None = None,
) -> ImportFiles:
    """Write a stored run's new dates to `out`, as the files that the ERP system imports.

    Without `run`, it is the latest baseline. Without `profile`, it is the one that read the run's orders.
    """
    with Storage.choose(db, server, Path(out)).connect() as connection:
        files = files_of_run(
            connection, latest_run(connection, run), None if profile is None else str(profile)
        )
    return files.write(Path(out))
