"""Stores runs, lists them, and gives back their input."""

import json
from dataclasses import dataclass

import pandas as pd
import sqlalchemy as sa

from planproof_schema.columns import Tables
from planproof_schema.conversion import convert
from planproof_schema.database.frames import insert_frame, read_frame, utc_now
from planproof_schema.database.metadata import RESULTS, RUN_INPUTS, RUN_LIST
from planproof_schema.database.snapshots import drop_unused, freeze, thaw
from planproof_schema.digests import digests_of, input_digest
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings
from planproof_schema.tables.results import RESULT_TABLES
from planproof_schema.tables.runs import RUNS
from planproof_schema.wording import did_you_mean

_LARGEST_ID = 2**62
_HEADLINES = ("orders", "on_time", "late", "unfinished", "last_finish")


@dataclass(frozen=True)
class NewRun:
    token: str
    version: str
    seed: int
    summary_json: str
    inputs: Tables
    results: Tables


def store_run(connection: sa.Connection, run: NewRun) -> int:
    """The run's number; the earlier one if a run with this token is there already."""
    if run_id := _number_of(connection, run.token):
        return run_id
    digests = digests_of(run.inputs)
    insert_frame(connection, RUN_LIST, _list_entry(run, digests))
    run_id = _number_of(connection, run.token)
    freeze(connection, run_id, run.inputs, digests)
    for name, frame in run.results.items():
        insert_frame(connection, RESULTS[name], frame, run_id=run_id)
    return run_id


def _number_of(connection: sa.Connection, token: str) -> int:
    return connection.scalar(sa.select(RUN_LIST.c.run_id).where(RUN_LIST.c.token == token)) or 0


def _list_entry(run: NewRun, digests: dict[str, str]) -> pd.DataFrame:
    try:
        summary = json.loads(run.summary_json)
        headlines = {name: summary[name] for name in _HEADLINES}
        headlines |= {name: summary.get(name) for name in ("missed", "scenario", "nightly")}
    except (ValueError, KeyError, TypeError):
        raise InputError(f"a run's summary must be a JSON object with {', '.join(_HEADLINES)}") from None
    if not 0 < len(run.token) <= 64 or run.token != run.token.strip() or not run.version:
        raise InputError("a run needs a version, and a token of 1 to 64 characters without spaces")
    entry = headlines | {
        "stored_at": utc_now(),
        "version": run.version,
        "seed": run.seed,
        "input_digest": input_digest(digests),
        "summary": run.summary_json,
        "token": run.token,
    }
    findings = Findings()
    typed = convert(RUNS, pd.DataFrame([entry]), findings)
    findings.raise_errors()
    return typed


def list_runs(connection: sa.Connection, limit: int | None) -> pd.DataFrame:
    clause = "ORDER BY run_id DESC" + (f" LIMIT {limit:d}" if limit else "")
    return read_frame(connection, RUNS, RUN_LIST, Findings(), clause)


def read_input(connection: sa.Connection, run_id: int) -> dict[str, pd.DataFrame]:
    read_run(connection, run_id, [])
    return thaw(connection, run_id)


def read_run(connection: sa.Connection, run_id: int, names: list[str]) -> dict[str, pd.DataFrame]:
    """Its row of `runs`, and these result tables."""
    clause = f"WHERE run_id = {min(run_id, _LARGEST_ID):d}"
    tables = {"runs": read_frame(connection, RUNS, RUN_LIST, Findings(), clause)}
    if tables["runs"].empty:
        raise InputError(f"there is no run {run_id}; `planproof runs` lists them")
    for name in dict.fromkeys(names):
        if name not in RESULTS:
            raise InputError(f"there is no result table {name!r}{did_you_mean(name, RESULTS)}")
        tables[name] = read_frame(connection, RESULT_TABLES[name], RESULTS[name], Findings(), clause)
    return tables


def delete_runs(connection: sa.Connection, run_ids: list[int]) -> None:
    for run_id in run_ids:
        for table in (*RESULTS.values(), RUN_INPUTS, RUN_LIST):
            connection.execute(table.delete().where(table.c.run_id == min(run_id, _LARGEST_ID)))
    drop_unused(connection)
