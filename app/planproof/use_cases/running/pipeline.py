"""From an export, or from what the database holds, to a stored run and its report."""

from contextlib import ExitStack
from dataclasses import dataclass, replace

from planproof.use_cases.context import CommandContext
from planproof.use_cases.running.run import Label, simulate_run
from planproof.use_cases.saved_scenarios import ScenarioChoice
from planproof.use_cases.stages import Stages
from planproof_client.analysis import Result
from planproof_client.experiments.workers import Computing, Workers
from planproof_schema.errors import InputError

_MOST_REPLICATIONS = 1_000_000


@dataclass(frozen=True)
class RunOptions:
    scenario: ScenarioChoice
    replications: int
    computing: Computing
    xlsx: bool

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
            scenario = options.scenario.find(connection)
            remarks = replace(remarks, notes=[*remarks.notes, *options.scenario.notes(connection)])
            baseline = context.baseline(connection)
            baseline.plant(scenario)  # A scenario that does not fit stops the run here.

        with Workers(baseline, options.computing) as workers:
            run = simulate_run(workers, scenario, options.replications, Label.of(scenario, remarks), stage)

        with run.reported_on_failure(context.out, xlsx=options.xlsx):
            options.scenario.save(connection)
            run = run.store(connection)

    return run.report(context.out, xlsx=options.xlsx)
