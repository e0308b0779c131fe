"""Replications of the truck example on one Dask worker and on two, their start included."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import planproof
from benchmarks.timing import Ratio, require

_REPLICATIONS = 48


def measure() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        export, out = planproof.example("trucks", Path(folder, "export")), Path(folder, "out")
        one, two = (
            planproof.run(export, out=out, replications=_REPLICATIONS, workers=each) for each in (1, 2)
        )
    require(one.orders.equals(two.orders), "the results differ")
    seconds = (each.summary["timings"]["replicate"] for each in (one, two))
    yield Ratio(
        f"one worker over two, {_REPLICATIONS} replications", next(seconds), next(seconds), at_least=1.7
    )
