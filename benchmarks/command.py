"""The whole command, from start-up to report, each time on a new database."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import planproof
from benchmarks import simpy_model
from benchmarks.plain_shop import PlainShop
from benchmarks.timing import Ratio, in_own_process, require, timed

_ROUNDS = 3


class _Run(NamedTuple):
    seconds: float
    memory: float
    operations: int
    timings: dict[str, float]


def measure() -> Iterator[Ratio | str]:
    shop = PlainShop.generate()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        exports = shop.write(folder / "plain"), planproof.example("trucks", folder / "trucks")
        rounds = [
            (timed(lambda: simpy_model.finish_minutes(shop))[1], *map(_run, exports)) for _ in range(_ROUNDS)
        ]
        large = _run(PlainShop.generate(10 * len(shop.orders)).write(folder / "large"))
    model, plain, trucks = (min(each) for each in zip(*rounds, strict=True))
    require((plain.operations, large.operations) == (100_000, 1_000_000), "not all operations were done")
    yield Ratio("the whole command over the hand-written model", plain.seconds, model, at_most=5)
    yield f"its seconds by stage: {plain.timings}"
    yield Ratio("ten times the orders over the orders", large.seconds, plain.seconds, at_most=12)
    yield Ratio("their peak memory over its limit", large.memory, 1.5, at_most=1, unit="GB")
    scale = plain.operations / trucks.operations
    yield Ratio(
        "trucks over the plain shop, for each operation", trucks.seconds * scale, plain.seconds, at_most=3
    )
    simulating = trucks.timings["simulate"] * scale, plain.timings["simulate"]
    yield Ratio("the same for the simulate stage alone", *simulating, at_most=3)
    yield f"the trucks' seconds by stage: {trucks.timings}"

    starts = ("-m", "planproof", "--help"), ("-c", "import pandas, sqlalchemy, grpc")
    helping, importing = map(
        min, zip(*([in_own_process(*each)[0] for each in starts] for _ in range(7)), strict=True)
    )
    yield Ratio("--help over importing pandas, SQLAlchemy and grpc", helping, importing, at_most=1 / 3)


def _run(export: Path) -> _Run:
    with tempfile.TemporaryDirectory() as out:
        seconds, memory = in_own_process("-m", "planproof", "run", export, "--out", out)
        summary = json.loads(Path(out, "summary.json").read_text("utf-8"))
    return _Run(seconds, memory, summary["operations"], summary["timings"])
