"""From a late date to what to do about it."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Unpack

import pandas as pd

from planproof.use_cases.context import CommandContext
from planproof.use_cases.explaining import Explanation, explain_date
from planproof.use_cases.improving import Improvement, check_best_file, search, write_improvement
from planproof.use_cases.loading import PathLike, Reading
from planproof.use_cases.nights import Night, read_night_config, run_night
from planproof.use_cases.saved_scenarios import ScenarioChoice, read_scenario, require_saved, saved_texts
from planproof.use_cases.stages import OnProgress, Stages
from planproof.use_cases.storage import Storage
from planproof_client.analysis.comparison import COMPARED_TABLES, Comparison, Outcome, compare_runs
from planproof_client.assumptions import basis_of
from planproof_client.experiments.promise import Promise, find_dates
from planproof_client.experiments.search import Budget, Costs, Wishes
from planproof_client.experiments.workers import Computing, Workers


def explain(
    number: str,
    *,
    run: int | None = None,
    out: PathLike = "out",
    db: PathLike | None = None,
    server: str | None = None,
) -> Explanation:
    """Why an order or a delivery has its date, in this run or else in the latest baseline."""
    with Storage.choose(db, server, Path(out)).connect() as connection:
        return explain_date(connection, str(number), run)


def compare(
    before: int, after: int, *, out: PathLike = "out", db: PathLike | None = None, server: str | None = None
) -> Comparison:
    """What changed between two stored runs."""
    with Storage.choose(db, server, Path(out)).connect() as connection:
        return compare_runs(
            *(Outcome(*connection.fetch_run(each, COMPARED_TABLES)) for each in (before, after))
        )


def improve(
    source: PathLike | None = None,
    *,
    out: PathLike = "out",
    scenario: PathLike | None = None,
    calibrate: bool | None = None,
    minutes: float = 10,
    runs: int | None = None,
    max_cost: float | None = None,
    max_late: int = 0,
    max_changes: int | None = None,
    objective: str = "missed",
    weigh_by: str | None = None,
    without: Iterable[str] = (),
    frozen_days: float = 0,
    open_orders_earlier: bool = False,
    replications: int = 0,
    costs: Mapping[str, object] | None = None,
    seed: int = 0,
    plan_start: date | str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    db: PathLike | None = None,
    server: str | None = None,
    on_progress: OnProgress | None = None,
    **reading: Unpack[Reading],
) -> Improvement:
    """Search for countermeasures, on top of `scenario` if given, and write `best.toml` and its reports."""
    context, wanted = (
        CommandContext.of(source, reading, db, server, out, seed, plan_start),
        ScenarioChoice.of(scenario),
    )
    assumed, budget = Costs.of(costs or {}), Budget(minutes, runs, max_cost, max_late, max_changes)
    wishes = Wishes(
        objective, weigh_by, Wishes.levers(without), frozen_days, open_orders_earlier, replications
    )
    computing = Computing(workers, scheduler)
    check_best_file(context.out)
    with ExitStack() as stack:
        connection, _ = context.connect(stack)
        start, baseline = wanted.find(connection), context.baseline(connection, calibrate)
    with Workers(baseline, computing) as pool:
        found = search(pool, start, assumed, budget, wishes, partial(Stages(on_progress).tell, "search"))
    write_improvement(found, context.out)
    return found


def promise(
    article: str,
    quantity: float,
    source: PathLike | None = None,
    *,
    scenario: PathLike | None = None,
    calibrate: bool | None = None,
    seed: int = 0,
    plan_start: date | str | None = None,
    out: PathLike = "out",
    db: PathLike | None = None,
    server: str | None = None,
    **reading: Unpack[Reading],
) -> Promise:
    """The earliest date for a new order, and which dates it would make late. Nothing is booked."""
    context, wanted = (
        CommandContext.of(source, reading, db, server, out, seed, plan_start),
        ScenarioChoice.of(scenario),
    )
    with ExitStack() as stack:
        connection, _ = context.connect(stack)
        plan = context.baseline(connection, calibrate).plan(wanted.find(connection))
    return replace(find_dates(plan, str(article), quantity), basis=basis_of(plan, context.occasion))


def nightly(config: PathLike, *, accept_export: bool = False, plan_start: date | str | None = None) -> Night:
    """Load, run, compare with the last night, and report. `accept_export` passes a stale or shrunken one."""
    return run_night(read_night_config(Path(config), plan_start), accept_export=accept_export)


def scenarios(
    *, out: PathLike = "out", db: PathLike | None = None, server: str | None = None
) -> pd.DataFrame:
    """The saved scenarios: name, saved_at and changes."""
    with Storage.choose(db, server, Path(out)).connect() as connection:
        return connection.list_scenarios()


def save_scenario(
    file: PathLike, *, out: PathLike = "out", db: PathLike | None = None, server: str | None = None
) -> str:
    """Save a scenario that fits the present plant, in place of any with its name. Returns the name."""
    scenario = read_scenario(Path(file))
    with Storage.choose(db, server, Path(out)).connect() as connection:
        scenario.apply(connection.fetch_plant(), 0)
        connection.save_scenario(scenario.name, scenario.text)
    return scenario.name


def delete_scenario(
    name: str, *, out: PathLike = "out", db: PathLike | None = None, server: str | None = None
) -> None:
    """Its runs stay."""
    with Storage.choose(db, server, Path(out)).connect() as connection:
        require_saved(saved_texts(connection), name)
        connection.delete_scenario(name)
