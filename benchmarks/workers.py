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
        # The order is mirrored, so that a drift in the machine's speed hits both alike.
        runs = [
            planproof.run(export, out=out, replications=_REPLICATIONS, workers=each) for each in (1, 2, 2, 1)
        ]
    require(all(each.orders.equals(runs[0].orders) for each in runs), "the results differ")
    first, second, third, last = (each.summary["timings"]["replicate"] for each in runs)
    what = f"one worker over two, twice {_REPLICATIONS} replications"
    yield Ratio(what, first + last, second + third, at_least=1.7)
