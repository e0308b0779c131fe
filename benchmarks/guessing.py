"""How often the guess is right, asks, and is wrong, on disguised exports; and the time that it adds."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.disguised_exports import judge, write_disguised
from benchmarks.timing import Error, Ratio, in_own_process, require
from planproof_etl import Options, read_export
from planproof_schema.findings import Findings

RIGHT, WRONG = "right, with no question", "wrong in silence"
ASKS_RIGHTLY, ASKS_WRONGLY = "asks, and its first reading is right", "asks, and its first reading is wrong"
REFUSES = "refuses"

_SEEDS, _DEMAND_SEEDS = range(100_000, 102_000), range(300_000, 300_100)
"""The guess is never tuned on these."""
_LARGE_SEEDS, _LARGE_ORDERS, _ROUNDS = (1, 4, 9), 25_000, 3
"""Each gives about 100,000 operations."""
_READ = """
import sys
from planproof_etl import Options, read_export
from planproof_schema.findings import Findings
findings = Findings()
read_export(sys.argv[1], Options(sys.argv[2]), {}, findings)
findings.raise_errors()
"""


def measure() -> Iterator[Error | Ratio]:
    with ProcessPoolExecutor() as pool:
        counts = Counter(pool.map(outcome_of, _SEEDS, chunksize=20))
    for outcome in (RIGHT, ASKS_RIGHTLY, ASKS_WRONGLY, REFUSES, WRONG):
        yield Error(outcome, counts[outcome] / len(_SEEDS), at_most=0.01 if outcome == WRONG else None)
    with ProcessPoolExecutor() as pool:
        counts = Counter(pool.map(partial(outcome_of, with_demand=True), _DEMAND_SEEDS, chunksize=20))
    for outcome in (RIGHT, ASKS_RIGHTLY, ASKS_WRONGLY, REFUSES, WRONG):
        yield Error(f"with sales and purchases: {outcome}", counts[outcome] / len(_DEMAND_SEEDS))
    yield from map(_added_time, _LARGE_SEEDS)


def outcome_of(seed: int, *, with_demand: bool = False) -> str:
    with tempfile.TemporaryDirectory() as folder:
        truth, findings = write_disguised(seed, Path(folder), with_demand=with_demand), Findings()
        export = read_export(folder, Options("guess"), {}, findings)
    if findings.errors:
        return REFUSES
    is_wrong = bool(judge(truth, export.tables))
    if export.proposal and export.proposal.profile.questions:
        return ASKS_WRONGLY if is_wrong else ASKS_RIGHTLY
    return WRONG if is_wrong else RIGHT


def _added_time(seed: int) -> Ratio:
    """Against a reading by the very profile that the guess comes to."""
    with tempfile.TemporaryDirectory() as name:
        folder, profile = Path(name, "export"), Path(name, "profile.toml")
        folder.mkdir()
        write_disguised(seed, folder, _LARGE_ORDERS)
        export = read_export(str(folder), Options("guess"), {}, Findings())
        require(len(export.tables["operations"]) > 95_000, "the export is too small")
        profile.write_text(export.proposal.text if export.proposal else "", "utf-8")
        rounds = [
            [in_own_process("-c", _READ, folder, each)[0] for each in ("guess", str(profile))]
            for _ in range(_ROUNDS)
        ]
    guessed, given = np.min(rounds, axis=0)
    return Ratio(
        f"what the guess adds to {given:.1f} s of reading, over a second", guessed - given, 1, at_most=1
    )
