"""Loading a million order rows, against pandas' bare `read_csv` and `to_sql`."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.plain_shop import START
from benchmarks.timing import Ratio, in_own_process, require

_BARE = """
import sys, pandas, sqlalchemy
engine = sqlalchemy.create_engine(f"sqlite:///{sys.argv[2]}")
pandas.read_csv(sys.argv[1]).to_sql("orders", engine, index=False)
"""
_ROUNDS = 2


def measure() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (_write(Path(folder), rows) for rows in (100_000, 1_000_000))
        local = _write(Path(folder), 1_000_000, is_local=True)
        rounds = [[_bare(large), _ours(large), _ours(small), _ours(local)] for _ in range(_ROUNDS)]
    (bare, _), (ours, memory), (tenth, _), (in_local_form, _) = np.min(rounds, axis=0)
    yield Ratio("load over read_csv and to_sql, 1,000,000 orders", ours, bare, at_most=3)
    yield Ratio("the same with decimal commas and dotted dates", in_local_form, bare, at_most=3)
    yield Ratio("ten times the rows over the rows", ours, tenth, at_most=12)
    yield Ratio("peak memory over its limit", memory, 1.5, at_most=1, unit="GB")


def _write(folder: Path, rows: int, *, is_local: bool = False) -> Path:
    draw = np.random.default_rng(1)
    start = START + pd.to_timedelta(draw.integers(0, 365 * 24, rows), "h")
    orders = pd.DataFrame(
        {
            "order_number": [f"MO-{number:07}" for number in range(rows)],
            "article_number": [f"A-{number}" for number in draw.integers(0, 20_000, rows)],
            "quantity": draw.integers(2, 5_000, rows) / 2,
            "start_date": start,
            "stop_date": start.normalize() + pd.Timedelta(days=14),
        }
    )
    path = folder / f"{rows} {is_local}" / "orders.csv"
    path.parent.mkdir()
    if is_local:
        orders.to_csv(path, index=False, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M")
    else:
        orders.to_csv(path, index=False)
    return path


def _bare(path: Path) -> tuple[float, float]:
    return _into_new_database(path, "-c", _BARE, path)


def _ours(path: Path) -> tuple[float, float]:
    return _into_new_database(path, "-m", "planproof", "load", path.parent, "--db")


def _into_new_database(path: Path, *arguments: str | Path) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        measured = in_own_process(*arguments, database := Path(folder) / "plant.db")
        with closing(sqlite3.connect(database)) as connection:
            (rows,) = connection.execute("SELECT COUNT(*) FROM orders").fetchone()
    require(rows == int(path.parent.name.split()[0]), "rows are missing")
    return measured
