"""One night: load, run the baseline and the scenarios, search, report, and clear old runs away."""

import re
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd
from filelock import FileLock, Timeout

from planproof.outputs.files import check_output_folder, write_tables
from planproof.outputs.junit import Check, write_junit
from planproof.outputs.report import Lead, write_failure
from planproof.outputs.verdict import gate_refusal, give_verdict
from planproof.use_cases.improving import check_best_file, search, write_improvement
from planproof.use_cases.loading import Remarks, load_export
from planproof.use_cases.nights.config import Gate, NightConfig
from planproof.use_cases.nights.freshness import unchanged, vet_export
from planproof.use_cases.nights.score import score_of_nights
from planproof.use_cases.running.run import Label, Run, simulate_run
from planproof.use_cases.saved_scenarios import saved_scenario, saved_texts
from planproof.use_cases.stages import Stages
from planproof.use_cases.writing_back import files_beside_run
from planproof_client.analysis import Result
from planproof_client.analysis.comparison import COMPARED_TABLES, Comparison, Outcome, compare_runs
from planproof_client.connection import Connection
from planproof_client.experiments.baseline import Baseline
from planproof_client.experiments.workers import Workers
from planproof_client.scenarios import BASELINE
from planproof_schema.errors import InputError, PlanProofError, ServiceError


@dataclass(frozen=True)
class Night:
    result: Result
    """Of the baseline."""
    changes: Comparison | None
    """Since the last night, if there was one."""
    sentences: list[str]
    failures: list[str]
    """The gates that the plan missed."""
    errors: list[str]
    """Scenarios that no longer fit, an export that has stopped changing, or a gate with nothing to judge."""
    report: Path


def run_night(config: NightConfig, *, accept_export: bool) -> Night:
    out, began = config.context.out, time.monotonic()
    check_output_folder(out, config.context.intake.source if config.context.intake else None)
    with _own_turn(out, config.wait_minutes):
        work = _Work(config, accept_export)
        try:
            with ExitStack() as stack:
                return work.do(stack)
        except PlanProofError as error:
            work.checks.append(Check(work.step, str(error), "error"))
            if not work.has_reported:
                write_failure(str(error).splitlines(), out / "report.html")
            raise
        except BaseException as error:  # Last night's file must not pass for tonight's.
            work.checks.append(Check(work.step, f"stopped by {type(error).__name__}", "error"))
            raise
        finally:
            write_junit(config.name, work.checks, work.verdict, time.monotonic() - began, out / "junit.xml")


@contextmanager
def _own_turn(out: Path, wait_minutes: float) -> Iterator[None]:
    """The system frees the lock with its process, so a night that was killed blocks no other."""
    lock = FileLock(out / ".nightly.lock", timeout=60 * wait_minutes)
    try:
        lock.acquire()
    except Timeout:
        raise ServiceError(
            f"another night is still at work in {out}; let it end, or raise wait_minutes"
        ) from None
    except OSError as error:
        raise InputError(f"{out} cannot be written ({error.strerror}); name another folder") from None
    try:
        yield
    finally:
        lock.release()


class _Work:
    def __init__(self, config: NightConfig, accept_export: bool) -> None:
        self._config, self._accept_export = config, accept_export
        self._stage, self._lead = Stages(), Lead()
        self.checks: list[Check] = []
        self.verdict: list[str] = []
        self.step, self.has_reported = "export", False

    def do(self, stack: ExitStack) -> Night:
        config, out = self._config, self._config.context.out
        connection, remarks = self._load(stack)
        self.step = "baseline"
        with self._stage("fetch"):
            baseline = config.context.baseline(connection, config.calibrate)
        if baseline.experience.calibration is None:
            look_back = partial(score_of_nights, connection, self._own_runs(connection), baseline)
            baseline.experience = replace(baseline.experience, look_back=look_back)
        workers = stack.enter_context(Workers(baseline, config.computing))
        label = Label.of(BASELINE, remarks, config.name)
        run = simulate_run(workers, BASELINE, config.replications, label, self._stage)
        verdict = give_verdict(run.result)
        self.verdict = verdict.lines
        try:
            files = files_beside_run(connection, config.context.intake, run.analysis.tables, run.inputs, None)
            run = run.with_notes(files.write(out).notes).store(connection)
            self._compare(connection, run)
            self.step = "scenarios"
            self._run_scenarios(connection, workers, run)
            self.step = "search"
            self._search(workers)
        finally:  # Whatever failed, the planner gets tonight's baseline.
            result = run.report(out, self._lead, xlsx=config.xlsx)
            self.has_reported = True
        self.step = "pruning"
        self._prune(connection)

        changes = self._lead.changes
        sentences = [verdict.headline, *(changes.sentences if changes else ()), *verdict.lines[1:]]
        failures, errors = (
            [each.text for each in self.checks if each.fault == kind] for kind in ("failure", "error")
        )
        return Night(
            result, changes, sentences + self._lead.advice[:1], failures, errors, out / "report.html"
        )

    def _load(self, stack: ExitStack) -> tuple[Connection, Remarks]:
        config, context = self._config, self._config.context
        assert context.intake, "a night has a source"
        vet = None if self._accept_export else partial(vet_export, config.export, replace=config.replace)
        with self._stage("load"):
            connection, loaded = load_export(
                context.intake, context.storage, stack, replace_all=config.replace, vet=vet
            )
        self.checks.append(
            Check("export", ", ".join(f"{name}: {rows:,}" for name, rows in loaded.row_counts.items()))
        )
        return connection, Remarks.of(loaded)

    def _prune(self, connection: Connection) -> None:
        """The first night with today's input stays too, as it tells for how long that has not changed."""
        runs = self._own_runs(connection)
        nights = runs[runs["scenario"].isna()]
        old = runs.loc[runs["run_id"] < nights["run_id"].head(self._config.keep_nights).min(), "run_id"]
        connection.delete_runs(old[old != unchanged(nights)["run_id"].min()].tolist())

    def _own_runs(self, connection: Connection) -> pd.DataFrame:
        runs = connection.list_runs()
        return runs[runs["nightly"] == self._config.name]

    def _compare(self, connection: Connection, run: Run) -> None:
        """With the last night, and with the gates."""
        lead, runs = self._lead, self._own_runs(connection)
        nights = runs[runs["scenario"].isna() & (runs["run_id"] <= run.run_id)]
        if len(nights) > 1:
            last = nights.iloc[1]
            before = Outcome(*connection.fetch_run(int(last["run_id"]), COMPARED_TABLES))
            lead.changes = compare_runs(before, Outcome(run.summary, run.analysis.tables))
            lead.title = f"Since the last night (run {last['run_id']}, {last['stored_at']:%d %b %H:%M} UTC)"
            write_tables({"changes": lead.changes.changes}, self._config.context.out)
        moments = unchanged(nights)["stored_at"]
        hours = (moments.max() - moments.min()).total_seconds() / 3600
        if hours > self._config.export.max_unchanged_hours and not self._accept_export:
            text = f"the export is stale: it has not changed for {hours:,.0f} hours; check what writes it"
            self._complain("export changes", text)
        self.checks += _gates(self._config.gate, run.result, lead.changes)

    def _run_scenarios(self, connection: Connection, workers: Workers, baseline: Run) -> None:
        config, texts, fitting = self._config, saved_texts(connection), []
        for name in texts if config.scenarios is None else dict.fromkeys(config.scenarios):
            try:
                workers.baseline.plan(scenario := saved_scenario(texts, name))
                fitting.append(scenario)
            except InputError as error:
                self._complain(f"scenario {name}", str(error))
                if (
                    report := config.context.out / "scenarios" / _folder_name(name) / "report.html"
                ).is_file():
                    write_failure(str(error).splitlines(), report)
        seconds = sum(self._stage.seconds[each] for each in ("plan", "simulate", "analyse"))
        for scenario, analysis in zip(fitting, workers.map(Baseline.run, fitting, seconds), strict=True):
            stage = Stages()
            stage.seconds["simulate"] = self._stage.seconds["simulate"]
            label = Label.of(scenario, Remarks(), config.name)
            run = simulate_run(workers, scenario, config.replications, label, stage, analysis).store(
                connection
            )
            changes = compare_runs(*(Outcome(each.summary, each.analysis.tables) for each in (baseline, run)))
            folder = Path("scenarios", _folder_name(scenario.name))
            run.report(
                config.context.out / folder, Lead("Against tonight's baseline", changes), xlsx=config.xlsx
            )
            self._lead.scenarios.append((run.summary, changes, f"{folder.as_posix()}/report.html"))
            self.checks.append(Check(f"scenario {scenario.name}", " ".join(changes.sentences)))

    def _search(self, workers: Workers) -> None:
        if self._config.search:
            check_best_file(self._config.context.out)
            found = search(workers, BASELINE, *self._config.search, lambda done: None)
            write_improvement(found, self._config.context.out)
            self._lead.advice = found.sentences
            self.checks.append(Check("search", "\n".join(found.sentences)))

    def _complain(self, name: str, text: str) -> None:
        self.checks.append(Check(name, text, "error"))
        self._lead.problems.append(text)


def _gates(gate: Gate, result: Result, changes: Comparison | None) -> Iterator[Check]:
    newly_late = int(changes.changes["change"].isin(["newly_late", "new_and_late"]).sum()) if changes else 0
    for key, most, count, what in (
        ("max_late", gate.max_late, result.summary["missed"], "late or unfinished"),
        ("max_newly_late", gate.max_newly_late, newly_late, "newly late"),
    ):
        if most is not None and (refusal := gate_refusal(result.summary)):
            yield Check(f"gate {key}", refusal, "error")
        elif most is not None:
            passed = "provisionally passed" if result.summary["provisional"] else "passed"
            outcome = "missed" if count > most else passed
            text = f"the plan {outcome} its gate: {count:,} {what}, and {key} is {most:,}"
            yield Check(f"gate {key}", text, "failure" if count > most else None)


def _folder_name(name: str) -> str:
    """Safe on any system, and apart from those of names that differ only in case or punctuation."""
    return (
        f"{re.sub('[^a-z0-9]+', '-', name.lower())[:40].strip('-')}-{zlib.crc32(name.encode()):08x}".lstrip(
            "-"
        )
    )
