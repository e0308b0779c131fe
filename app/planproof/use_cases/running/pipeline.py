"""From an export, or from what the database holds, to a stored run and its report."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from planproof.use_cases.context import CommandContext
from planproof.use_cases.running.run import Label, Run, simulate_run
from planproof.use_cases.saved_scenarios import ScenarioChoice
from planproof.use_cases.stages import Stages
from planproof.use_cases.writing_back import files_beside_run
from planproof_client.analysis import Result
from planproof_client.connection import Connection
from planproof_client.experiments.workers import Computing, Workers
from planproof_schema.errors import InputError, ServiceError

_MOST_REPLICATIONS = 1_000_000


@dataclass(frozen=True)
class RunOptions:
    scenario: ScenarioChoice
    replications: int
    computing: Computing
    xlsx: bool
    calibrate: bool | None = None

    def __post_init__(self) -> None:
        check_replications(self.replications)


def check_replications(count: int) -> None:
    if not 0 <= count <= _MOST_REPLICATIONS:
        raise InputError(f"the number of replications must be from 0 to {_MOST_REPLICATIONS:,}")


def run_plant(context: CommandContext, options: RunOptions, stage: Stages) -> Result:
    """Load, fetch, simulate, store, report."""
    with ExitStack() as stack:
        connection, remarks = context.connect(stack, stage)
        with stage("fetch"):
            scenario, baseline = (
                options.scenario.find(connection),
                context.baseline(connection, options.calibrate),
            )
            baseline.plant(scenario)  # A scenario that does not fit stops the run here.
        with Workers(baseline, options.computing) as workers:
            run = simulate_run(workers, scenario, options.replications, Label.of(scenario, remarks), stage)
        files = files_beside_run(
            connection, context.intake, run.analysis.tables, run.inputs, run.label.scenario
        )
        run = store(run.with_notes(files.notes), connection, context.out, options)
    result = run.report(context.out, xlsx=options.xlsx)
    files.write(context.out)
    return result


def store(run: Run, connection: Connection, out: Path, options: RunOptions) -> Run:
    """With its scenario. If that fails, the planner still gets the results before the error."""
    try:
        run = run.with_notes(options.scenario.save(connection))
        return run.store(connection)
    except (ServiceError, InputError) as error:
        run.report(out, xlsx=options.xlsx)
        raise ServiceError(f"the results are in {out}, but the run was not stored: {error}") from None
