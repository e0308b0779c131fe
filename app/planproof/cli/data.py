"""The commands that bring data in and out."""

import re
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import planproof
from planproof.cli import terminal
from planproof.cli.options import DATABASE, OUT, READING, START, Out, Source, pairs_of, taking
from planproof_schema.errors import InputError

commands = typer.Typer()


@commands.command()
def example(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME", help="Which plant: trucks, trucks-overloaded, fab, sortation or workshop."
        ),
    ],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")],
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Another seed gives another plant.")] = 1,
    force: Annotated[bool, typer.Option("--force", help="Replace files that are in the way.")] = False,
) -> None:
    """Write the export of an invented plant."""
    planproof.example(name, folder, seed=seed, force=force)
    options = "--calibrate --out out" if name == "workshop" else "--out out"
    terminal.say(f"Wrote the invented plant {name} to {folder}. Try: planproof run {folder} {options}")


@commands.command()
@taking(READING, DATABASE)
def check(
    source: Source,
    all_: Annotated[
        bool, typer.Option("--all", help="List every problem, not the first few of a kind.")
    ] = False,
    starter: Annotated[
        Path, typer.Option(metavar="FILE", help="Where to write the guess at an unknown layout.")
    ] = Path("starter-profile.toml"),
    **shared: Any,
) -> None:
    """List the problems of an export, and load nothing."""
    from planproof.use_cases.loading import Intake, check_export
    from planproof.use_cases.storage import Storage
    from planproof_schema.findings import Findings

    findings = Findings(limit=None) if all_ else Findings()
    storage = Storage.choose(shared.pop("db"), shared.pop("server"), Path())
    profile = check_export(Intake.of(source, **shared), storage, findings, starter)
    terminal.note(findings.notes)
    terminal.warn(findings.warnings)
    findings.raise_errors()
    terminal.say(f"The export can be loaded, with the profile {profile}.", "bold")


@commands.command()
@taking(READING, DATABASE)
def load(
    source: Source,
    replace: Annotated[bool, typer.Option("--replace", help="Also empty what the export lacks.")] = False,
    confirm: Annotated[
        bool,
        typer.Option("--confirm", help="The guess or starter profile is right: keep it for later loads."),
    ] = False,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Replace the tables that an export holds, all or none."""
    summary = planproof.load(source, replace=replace, confirm=confirm, out=out, **shared)
    terminal.note(summary.notes)
    terminal.warn(summary.warnings)
    counts = ", ".join(f"{name}: {rows:,}" for name, rows in summary.row_counts.items())
    terminal.say(f"Load {summary.load_id}, with the profile {summary.profile}. Rows in {counts}.", "bold")


@commands.command()
@taking(DATABASE)
def export(
    file: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="The workbook to write.")],
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Write the plant as one workbook, which loads back as it is."""
    terminal.say(f"Wrote {planproof.export(file, force=force, out=out, **shared)}")


@commands.command()
@taking(START, READING, DATABASE)
def setup(
    paths: Annotated[
        list[str],
        typer.Argument(
            metavar="[SOURCE] FILE.xlsx", help="An export to load first, and the workbook to write."
        ),
    ],
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Write what the export does not say as a workbook to fill in: date, hours, units and suppliers."""
    *source, file = paths
    if len(source) > 1:
        raise InputError("name one export at most, and then the workbook")
    path = planproof.setup(file, *source, force=force, out=out, **shared)
    terminal.say(f"Wrote {path}. Fill it in, and keep it in the folder of the export.")


@commands.command()
@taking(DATABASE)
def runs(out: Out = OUT, **shared: Any) -> None:
    """List the stored runs as CSV, newest first."""
    from planproof.outputs.csv_format import csv_text

    sys.stdout.writelines(csv_text(planproof.runs(out=out, **shared)))


@commands.command()
@taking(DATABASE)
def query(
    sql: Annotated[str, typer.Argument(metavar="SQL", help="One SELECT.")],
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="For the placeholder :NAME. May be repeated."),
    ] = None,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Run a read-only query through the service, and print CSV."""
    import pandas as pd

    from planproof.outputs.csv_format import csv_text

    parameters = {name: _typed(text) for name, text in pairs_of("--param", param).items()}
    with planproof.stream(sql, parameters, out=out, **shared) as reply:
        sys.stdout.writelines(csv_text(pd.DataFrame(columns=reply.names)))
        for frame in reply.frames():
            sys.stdout.writelines(csv_text(frame, header=False))


def _typed(text: str) -> object:
    """A number, if it would be written back as it is. Compared with a key, the server takes it for text."""
    if re.fullmatch(r"0|-?[1-9]\d{0,14}", text, re.ASCII):
        return int(text)
    return float(text) if re.fullmatch(r"-?(0|[1-9]\d{0,8})\.\d{0,3}[1-9]", text, re.ASCII) else text
