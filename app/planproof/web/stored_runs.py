"""Stored runs, made ready to show. A run never changes, so the last few are kept."""

import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, cast

import pandas as pd

from planproof.outputs.report.page import report_values
from planproof.web.stories import Story, story_of
from planproof.web.subjects import subject_of
from planproof_client.analysis import Result
from planproof_client.analysis.comparison import COMPARED_TABLES, Comparison, Outcome, compare_runs
from planproof_client.analysis.summary import Summary
from planproof_client.connection import Connection
from planproof_client.experiments.search.free_hours import free_hours
from planproof_client.planning import break_down
from planproof_client.plant import Plant
from planproof_client.plant.start import Occasion, Start
from planproof_schema.errors import InputError, PlanProofError
from planproof_schema.tables.results import RESULT_TABLES

_SECONDS_BETWEEN_LOOKS = 15
_NOT_SHOWN = ("planned_orders", "pegging")


@dataclass(frozen=True)
class Shown:
    values: dict[str, Any]
    """For the report's template."""
    outcome: Outcome
    offers: dict[str, dict[str, Any]]
    """By resource: its kind, and the shift that would come next."""


def fetch_result(connection: Connection, run_id: int, *, without: tuple[str, ...] = ()) -> Result:
    summary, tables = connection.fetch_run(run_id, [name for name in RESULT_TABLES if name not in without])
    if "mean_minutes_by_cause" not in summary:
        raise InputError(f"run {run_id} was stored by another program, and cannot be shown; choose another")
    return Result(
        cast(Summary, summary),
        **{name: table.complete(tables.get(name)) for name, table in RESULT_TABLES.items()},
    )


def run_before(runs: pd.DataFrame, run_id: int) -> int | None:
    """The last baseline before this run."""
    earlier = runs.loc[(runs["run_id"] < run_id) & runs["scenario"].isna(), "run_id"]
    return int(earlier.max()) if len(earlier) else None


class StoredRuns:
    """It keeps the latest baseline ready, so that the morning's first look is as quick as any."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._shown, self._outcome = lru_cache(6)(self._show), lru_cache(6)(self._fetch_outcome)
        self.comparison = lru_cache(12)(self._compare)
        self.story = lru_cache(12)(self._story)
        self._plant, self._pricing = lru_cache(1)(self._break_down), threading.Lock()
        self._turns: dict[int, threading.Lock] = {}
        self._closed = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def shown(self, run_id: int) -> Shown:
        with self._turns.setdefault(run_id, threading.Lock()):
            return self._shown(run_id)

    def plant(self, run_id: int) -> Plant:
        """As the run simulated it, with its planned orders."""
        with self._pricing:
            return self._plant(run_id)

    def make_ready(self, run_id: int) -> None:
        self.shown(run_id)
        if before := run_before(self._connection.list_runs(), run_id):
            self.comparison(before, run_id)

    def _show(self, run_id: int) -> Shown:
        result = fetch_result(self._connection, run_id, without=_NOT_SHOWN)
        plant = Plant.from_tables(self._connection.fetch_plant(run_id))
        plant = replace(plant, fixed_start=Start(pd.Timestamp(result.summary["plan_start"])))
        shifts = {name: free_hours(week).shifts for name, week in plant.calendars.weeks.items()}
        offers = {
            each.number: {
                "kind": each.kind,
                "shift": next((slot._asdict() for slot in shifts.get(each.calendar.name, ())), None),
            }
            for each in plant.resources
        }
        compared = {name: result.tables[name] for name in COMPARED_TABLES}
        return Shown(report_values(result, plant), Outcome(result.summary, compared), offers)

    def _fetch_outcome(self, run_id: int) -> Outcome:
        return Outcome(*self._connection.fetch_run(run_id, COMPARED_TABLES))

    def _compare(self, before: int, after: int) -> Comparison:
        return compare_runs(self._outcome(before), self.shown(after).outcome)

    def _story(self, before: int, after: int) -> Story | None:
        if not subject_of((outcome := self.shown(after).outcome).summary.get("scenario_changes")):
            return None
        return story_of(self._outcome(before), outcome, self.comparison(before, after))

    def _break_down(self, run_id: int) -> Plant:
        summary = self._connection.fetch_run(run_id)[0]
        plant = Plant.from_tables(self._connection.fetch_plant(run_id), summary["seed"])
        return break_down(plant.on(Occasion.as_in(summary))).plant

    def _watch(self) -> None:
        ready = None
        while not self._closed.is_set():
            with suppress(PlanProofError, ValueError):  # The latter once the channel is closed.
                if (latest := run_before(self._connection.list_runs(), 2**62)) != ready and latest:
                    self.make_ready(ready := latest)
            self._closed.wait(_SECONDS_BETWEEN_LOOKS)
