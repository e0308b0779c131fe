"""The commands that plan and simulate, and hand the new dates back."""

from typing import Annotated, Any

import typer

import planproof
from planproof.cli import terminal
from planproof.cli.options import (
    COMPUTING,
    DATABASE,
    LEARNING,
    MISSED_GATE,
    OUT,
    READING,
    START,
    OptionalSource,
    Out,
    Scenario,
    Seed,
    taking,
    text_option,
)
from planproof_schema.errors import InputError, Problem

commands = typer.Typer()

_WRITING = {
    "profile": text_option("NAME|FILE", "odoo, erpnext or your own. Else the one that read the export.")
}


@commands.command()
@taking(START, READING, DATABASE)
def plan(source: OptionalSource = None, out: Out = OUT, seed: Seed = 0, **shared: Any) -> None:
    """Break the sales orders and the master plan down into orders and purchases."""
    made = planproof.plan(source, out=out, seed=seed, **shared)
    terminal.note(made.notes)
    terminal.warn(made.warnings)
    counts = made.planned_orders["kind"].value_counts()
    terminal.say(f"Orders to make: {counts.get('make', 0):,}. Purchases: {counts.get('buy', 0):,}.", "bold")
    terminal.qualify(made.basis)
    terminal.say(f"Proposals: {(out / 'planned_orders.csv').resolve()}")


@commands.command()
@taking(LEARNING, START, COMPUTING, READING, DATABASE)
def run(
    source: OptionalSource = None,
    out: Out = OUT,
    scenario: Scenario = None,
    replications: Annotated[
        int, typer.Option(min=0, metavar="N", help="Also run N times with failures, times and scrap drawn.")
    ] = 0,
    seed: Seed = 0,
    max_late: Annotated[
        int | None,
        typer.Option(
            min=0, metavar="N", help="Exit with 1 if more open orders and deliveries miss their dates."
        ),
    ] = None,
    repeat: Annotated[
        int | None, typer.Option(metavar="RUN", help="Repeat a stored run from its frozen input.")
    ] = None,
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Also write the results as results.xlsx.")] = False,
    **shared: Any,
) -> None:
    """Simulate the plant, and report what will be late, and why."""
    from planproof.outputs.verdict import gate_refusal, give_verdict
    from planproof.use_cases.stages import STAGES

    with terminal.progress_bar(STAGES) as on_progress:
        result = planproof.run(
            source,
            out=out,
            replications=replications,
            scenario=scenario,
            repeat=repeat,
            seed=seed,
            xlsx=xlsx,
            on_progress=on_progress,
            **shared,
        )
    terminal.note(result.summary["notes"])
    terminal.warn(result.summary["warnings"])
    verdict = give_verdict(result)
    terminal.conclude([verdict.headline, *verdict.details, *verdict.trust])
    terminal.qualify(result.summary)
    terminal.say(f"Run {result.summary['run_id']}. Report: {(out / 'report.html').resolve()}")
    missed = result.summary["missed"]
    if max_late is not None and (refusal := gate_refusal(result.summary)):
        raise InputError(refusal)
    if max_late is not None and missed > max_late:
        terminal.say(
            f"The plan missed its gate: {missed:,} late or unfinished, and --max-late is {max_late:,}.", "red"
        )
        raise typer.Exit(MISSED_GATE)


@commands.command()
@taking(_WRITING, DATABASE)
def dates(
    run: Annotated[int | None, typer.Option("--run", metavar="RUN", help="Else the latest baseline.")] = None,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Write a run's new dates as the files that the ERP system imports."""
    files = planproof.dates(run=run, out=out, **shared)
    terminal.warn(files.warnings)
    if not files.paths:
        raise InputError(map(Problem, files.notes))
    for note in files.notes:
        terminal.say(note)
    terminal.qualify(files.summary)
    terminal.say(f"Run {files.summary['run_id']}. The files are in {out.resolve()}", "bold")
