"""The commands that study a loop or a conveyor on its own."""

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

import planproof
from planproof.cli import terminal
from planproof.cli.options import DATABASE, OUT, READING, START, Json, OptionalSource, Out, Seed, taking

if TYPE_CHECKING:
    from planproof.use_cases.studies.study import Study

commands = typer.Typer()


@commands.command()
@taking(START, READING, DATABASE)
def amhs(
    source: OptionalSource = None,
    loop: Annotated[str | None, typer.Option(metavar="NAME", help="Needed if there are several.")] = None,
    method: Annotated[
        str, typer.Option(metavar="simulate|markov|estimate", help="How to measure.")
    ] = "simulate",
    vehicles: Annotated[int | None, typer.Option(metavar="N", help="In place of the loop's own.")] = None,
    hours: Annotated[float, typer.Option(metavar="H", help="How long to simulate.")] = 100,
    seed: Seed = 0,
    sweep: Annotated[
        bool, typer.Option("--sweep", help="Vary fleet and load, and recommend a fleet.")
    ] = False,
    max_wait: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For --sweep: the mean wait to keep to.")
    ] = None,
    json_: Json = False,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Measure one vehicle loop: throughput, blocking, and the wait for a vehicle."""
    options: dict[str, Any] = {"vehicles": vehicles, "hours": hours, "sweep": sweep, "max_wait": max_wait}
    _show(planproof.amhs(source, loop=loop, method=method, seed=seed, out=out, **options, **shared), json_)


@commands.command()
@taking(READING, DATABASE)
def conveyor(
    source: OptionalSource = None,
    conveyor: Annotated[str | None, typer.Option(metavar="NAME", help="Needed if there are several.")] = None,
    seconds: Annotated[float, typer.Option(metavar="S", help="How long to simulate.")] = 7200,
    method: Annotated[str, typer.Option(metavar="fluid|cells", help="As fluid, or item by item.")] = "fluid",
    segment: Annotated[
        str | None, typer.Option(metavar="NAME", help="The one whose density is plotted.")
    ] = None,
    seed: Seed = 0,
    json_: Json = False,
    out: Out = OUT,
    **shared: Any,
) -> None:
    """Measure one conveyor network: deliveries, accumulation, and sojourn time."""
    options: dict[str, Any] = {"conveyor": conveyor, "seconds": seconds, "method": method, "segment": segment}
    _show(planproof.conveyor(source, seed=seed, out=out, **options, **shared), json_)


def _show(study: "Study", as_json: bool) -> None:
    terminal.warn(study.summary["warnings"])
    terminal.conclude(study.sentences)
    terminal.say(f"Plots: {study.page.resolve()}")
    if as_json:
        print(json.dumps(study.summary, indent=2, ensure_ascii=False))
