"""A loop or a conveyor on its own."""

from datetime import date
from typing import Unpack

from planproof.use_cases.context import CommandContext
from planproof.use_cases.loading import PathLike, Reading
from planproof.use_cases.studies.study import Study


def amhs(
    source: PathLike | None = None,
    *,
    loop: str | None = None,
    method: str = "simulate",
    vehicles: int | None = None,
    hours: float = 100,
    seed: int = 0,
    plan_start: date | str | None = None,
    sweep: bool = False,
    max_wait: float | None = None,
    out: PathLike = "out",
    db: PathLike | None = None,
    server: str | None = None,
    **reading: Unpack[Reading],
) -> Study:
    """Measure one vehicle loop by `simulate`, `markov` or `estimate`, and write `amhs.html` to `out`."""
    from planproof.use_cases.studies.loops import study_loop  # Matplotlib is slow to import.
    from planproof_client.amhs.sweeps import Method

    context = CommandContext.of(source, reading, db, server, out, seed, plan_start)
    return study_loop(context, loop, Method(method, hours, seed), vehicles, sweep=sweep, max_wait=max_wait)


def conveyor(
    source: PathLike | None = None,
    *,
    conveyor: str | None = None,
    seconds: float = 7200,
    method: str = "fluid",
    segment: str | None = None,
    seed: int = 0,
    out: PathLike = "out",
    db: PathLike | None = None,
    server: str | None = None,
    **reading: Unpack[Reading],
) -> Study:
    """Measure one conveyor network as `fluid` or by `cells`, and write `conveyor.html` to `out`."""
    from planproof.use_cases.studies.conveyors import study_conveyor

    return study_conveyor(
        CommandContext.of(source, reading, db, server, out, seed), conveyor, seconds, method, segment
    )
