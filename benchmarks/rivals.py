"""The engine against salabim and prodsys, which run in an environment of their own."""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.engine import finish_minutes, simulate_afresh
from benchmarks.plain_shop import PlainShop
from benchmarks.timing import Ratio, best_seconds, require
from planproof_client.plant import Plant

_HERE = Path(__file__).parent
_PYTHON = _HERE.parent / ".venv-rivals" / "bin" / "python"


def measure() -> Iterator[Ratio]:
    require(_PYTHON.exists(), "salabim and prodsys are not installed; use `make bench`")
    # A product's times are fixed in prodsys, so its shop has one quantity.
    shops = ("salabim", PlainShop.generate(), 15), ("prodsys", PlainShop.generate(2_500, 25, 10), 200)
    for name, shop, target in shops:
        plant = Plant.from_tables(shop.tables())
        script = _HERE / "rival_models" / f"in_{name}.py"
        done = subprocess.run(
            [_PYTHON, script], input=json.dumps(asdict(shop)), capture_output=True, text=True
        )
        require(done.returncode == 0, done.stderr)
        theirs, finished = json.loads(done.stdout.splitlines()[-1])
        expected = sorted(finish_minutes(simulate_afresh(plant)))
        require(len(finished) == len(expected), f"{name} finished {len(finished)} of {len(expected)} orders")
        require(
            np.allclose(sorted(finished), expected, 0, 0.001), f"{name} finishes its orders at other times"
        )
        (ours,) = best_seconds(partial(simulate_afresh, plant))
        yield Ratio(f"{name} over simulate, {8 * len(expected):,} operations", theirs, ours, at_least=target)
