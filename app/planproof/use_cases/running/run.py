"""One run, from its simulation to its record in the database and its files."""

import math
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from planproof.outputs.files import write_summary, write_tables
from planproof.outputs.report import Lead, write_report
from planproof.use_cases.loading import Remarks
from planproof.use_cases.stages import Stages
from planproof.version import __version__
from planproof_client.analysis import Analysis, Result, analyse
from planproof_client.analysis.summary import Basis, Lessons, StoredSummary, Summary, TrackRecord
from planproof_client.assumptions import basis_of
from planproof_client.connection import Connection
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.replications import Replications, with_risk
from planproof_client.experiments.workers import Workers
from planproof_client.forecasting.likely import with_likely_dates
from planproof_client.lists import CALLED_TABLES, has_customers, with_expected_dates, with_lists, with_news
from planproof_client.plant import Plant
from planproof_client.scenarios import BASELINE, Scenario
from planproof_client.shop import simulate
from planproof_schema.columns import Tables
from planproof_schema.tables.results import RESULT_TABLES


@dataclass(frozen=True)
class Label:
    """What a run's summary says that no simulation knows."""

    scenario: str | None
    scenario_cost: float
    scenario_changes: str | None
    remarks: Remarks
    nightly: str | None = None
    calibration: Lessons | None = None
    track_record: TrackRecord | None = None
    repeats: int | None = None
    """The run that it makes again."""

    @classmethod
    def of(cls, scenario: Scenario, remarks: Remarks, nightly: str | None = None) -> "Label":
        return cls(scenario.name or None, scenario.cost, scenario.text or None, remarks, nightly)


@dataclass(frozen=True)
class Run:
    inputs: Tables
    """With the scenario's changes, and before the break-down."""
    plant: Plant
    analysis: Analysis
    basis: Basis
    seed: int
    label: Label
    stage: Stages
    run_id: int | None = None

    @property
    def summary(self) -> StoredSummary:
        analysis, label = self.analysis, self.label
        return {
            **analysis.figures,
            **self.basis,
            "warnings": label.remarks.warnings_with(analysis.figures["warnings"]),
            "seed": self.seed,
            "version": __version__,
            "replications": len(analysis.tables["replications"]),
            "risk": analysis.risk,
            "scenario": label.scenario,
            "scenario_cost": label.scenario_cost,
            "scenario_changes": label.scenario_changes,
            "nightly": label.nightly,
            "calibration": label.calibration,
            "track_record": label.track_record,
            "notes": label.remarks.notes,
        }

    @property
    def result(self) -> Result:
        """Its `timings` are the stages' own, so they gain the report's time once that is written."""
        summary: Summary = {**self.summary, "run_id": self.run_id, "timings": self.stage.seconds}
        return Result(summary, **self.analysis.tables)

    def with_notes(self, notes: list[str]) -> "Run":
        remarks = Remarks(self.label.remarks.warnings, [*self.label.remarks.notes, *notes])
        return replace(self, label=replace(self.label, remarks=remarks))

    def store(self, connection: Connection) -> "Run":
        """Returns the run with its `run_id`, and with what is new to its customers."""
        with self.stage("store"):
            run = self._with_news(connection)
            run_id = connection.store_run(
                run.inputs, run.analysis.tables, run.summary, version=__version__, seed=run.seed
            )
        return replace(run, run_id=run_id)

    def _with_news(self, connection: Connection) -> "Run":
        """Since the last baseline. A night looks at its own, whatever was run during the day."""
        if not has_customers(self.plant):
            return self
        runs = connection.list_runs()
        runs = runs[runs["scenario"].isna() & (runs["run_id"] < (self.label.repeats or math.inf))]
        if self.label.nightly:
            runs = runs[runs["nightly"] == self.label.nightly]
        if runs.empty:
            return self
        _, stored = connection.fetch_run(int(runs["run_id"].max()), CALLED_TABLES)
        earlier = {name: RESULT_TABLES[name].complete(stored.get(name)) for name in CALLED_TABLES}
        tables = self.analysis.tables | {"customers": with_news(self.analysis.tables, self.plant, earlier)}
        return replace(self, analysis=replace(self.analysis, tables=tables))

    def report(self, out: Path, lead: Lead | None = None, *, xlsx: bool = False) -> Result:
        result = self.result
        with self.stage("report"):
            write_tables(result.tables, out)
            write_report(result, self.plant, out / "report.html", lead)
            if xlsx:
                from planproof.outputs.results_workbook import write_results

                write_results(result, self.plant, out / "results.xlsx", lead.advice if lead else ())
        write_summary(result.summary, out)
        return result


def simulate_run(
    workers: Workers,
    scenario: Scenario,
    replications: int,
    label: Label,
    stage: Stages,
    analysis: Analysis | None = None,
) -> Run:
    """From the plan to the likely dates. `analysis` is the plain run's, if a worker has made it."""
    baseline = workers.baseline
    with stage("plan"):
        plan = baseline.plan(scenario)
    if analysis is None:
        with stage("simulate"):
            trace = simulate(plan.plant, on_progress=partial(stage.tell, "simulate"))
        with stage("analyse"):
            analysis = with_lists(analyse(plan, trace), plan, trace)
    with stage("replicate"):
        wanted = Replications(replications, stage.seconds["simulate"], partial(stage.tell, "replicate"))
        analysis = with_risk(analysis, plan, scenario, workers, wanted)
    basis, inputs = basis_of(plan, baseline.occasion), baseline.plant(scenario).tables
    with stage("forecast"):
        analysis, label = _with_experience(analysis, label, plan.plant, scenario, baseline)
        analysis = with_expected_dates(analysis, plan.plant)
    return Run(inputs, plan.plant, analysis, basis, baseline.seed, label, stage)


def _with_experience(
    analysis: Analysis, label: Label, plant: Plant, scenario: Scenario, baseline: Baseline
) -> tuple[Analysis, Label]:
    """A plant that is not calibrated gets likely dates only once its track record can correct them."""
    experience = baseline.experience
    remarks = label.remarks.once_calibrated() if experience.calibration else label.remarks
    remarks = replace(remarks, warnings=remarks.warnings_with(experience.warnings))
    label = replace(label, remarks=remarks, calibration=label.calibration or experience.lessons)
    if (hindsight := experience.hindsight) is None:
        return analysis, label
    if experience.calibration or hindsight.correction:
        plain = analysis if scenario == BASELINE else baseline.unchanged
        dated = with_likely_dates(analysis.tables, plant, hindsight, plain.tables)
        analysis = replace(analysis, tables=analysis.tables | dated)
    return analysis, replace(label, track_record=hindsight.record)
