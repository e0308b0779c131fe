"""The fab example with its vehicles, and with their estimate."""

from collections.abc import Iterator
from functools import partial

from benchmarks.engine import simulate_afresh
from benchmarks.plain_shop import as_tables
from benchmarks.timing import Error, Ratio, best_seconds, require, timed
from planproof.examples.fab import fab
from planproof_client.plant import Plant
from planproof_client.shop import Trace


def measure() -> Iterator[Ratio | Error]:
    tables = dict(as_tables(fab(1)))
    plants = (
        Plant.from_tables(tables | {"amhs_loops": tables["amhs_loops"].assign(mode=mode)})
        for mode in ("detailed", "estimate")
    )
    in_detail, by_estimate = (partial(simulate_afresh, plant) for plant in plants)
    (detailed, slow), estimated, (quick,) = timed(in_detail), by_estimate(), best_seconds(by_estimate)
    require(len(detailed.moves) == len(estimated.moves), "the two modes made different moves")
    yield Ratio(f"detailed over estimate, {len(detailed.moves):,} moves", slow, quick, at_least=10)
    yield Error("mean lead time", _lead_time(estimated) / _lead_time(detailed) - 1, 0.05)
    yield Error("time in transport", _transport(estimated) / _transport(detailed) - 1)


def _lead_time(trace: Trace) -> float:
    return float((trace.order_finished - trace.plant.orders.released).mean())


def _transport(trace: Trace) -> int:
    return sum(move.delivered - move.requested for move in trace.moves)
