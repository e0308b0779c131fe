"""Use cases with no service, database or page, for the tests whose subject those are not."""

from planproof.use_cases.improving import search
from planproof.use_cases.loading import Remarks
from planproof.use_cases.running.run import Label, simulate_run
from planproof.use_cases.stages import Stages
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.search import Budget, Costs, Wishes
from planproof_client.experiments.workers import Computing, Workers
from planproof_client.plant.plant import checked
from planproof_client.plant.start import Occasion
from planproof_client.scenarios import BASELINE
from planproof_etl import Options, read_export
from planproof_schema.findings import Findings
from tests.plants import tables


def simulated(source, plan_start=None, **options):
    """As `planproof.run`."""
    findings = Findings()
    export = read_export(str(source), Options(**options), {}, findings)
    findings.raise_errors()
    workers = Workers(Baseline(export.to_load, 0, Occasion.of(plan_start)), Computing())
    remarks = Remarks(list(map(str, findings.warnings + export.unread)), list(map(str, findings.notes)))
    return simulate_run(workers, BASELINE, 0, Label.of(BASELINE, remarks), Stages()).result


def searched(
    plant,
    costs=None,
    start=BASELINE,
    runs=150,
    max_cost=None,
    max_late=0,
    max_changes=None,
    without=(),
    **wished,
):
    """As `planproof.improve`."""
    workers = Workers(Baseline(checked(tables(**plant), Findings()), 0), Computing())
    budget, wishes = (
        Budget(10, runs, max_cost, max_late, max_changes),
        Wishes(without=Wishes.levers(without), **wished),
    )
    return search(workers, start, Costs.of(costs or {}), budget, wishes, lambda done: None)
