"""Fluid against cells, as in Figures 5 and 6 of Wang and Zhou."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.plain_shop import as_tables
from benchmarks.timing import Error, Ratio, best_seconds, require, timed
from planproof.examples.sortation import sortation
from planproof_client.conveyor.cells import simulate_cells
from planproof_client.conveyor.fluid import simulate_fluid
from planproof_client.conveyor.network import Network, networks_of
from planproof_client.conveyor.performance import ConveyorPerformance
from planproof_client.plant.plant import checked
from planproof_schema.columns import Tables
from planproof_schema.findings import Findings

_SECONDS = 7_200


def measure() -> Iterator[Ratio | Error]:
    example = _network(_example())
    cells, slow = timed(partial(simulate_cells, example, _SECONDS, 0))
    fluid = simulate_fluid(example, _SECONDS, 0)
    require(abs(fluid.arrived.amounts[-1] - cells.arrived.amounts[-1]) < 12, "the two met different arrivals")
    others = [_network(_example(share)) for share in (0.25, 0.5, 1.5)] + [_network(_tenfold(_example()))]
    quick, usual, *by_load, large = best_seconds(
        partial(simulate_fluid, example, _SECONDS, 0),
        *(partial(_on_each_path, each) for each in (example, *others)),
    )
    yield Ratio(f"cells over fluid, {_on_belts(fluid):,.0f} items under way", slow, quick, at_least=100)
    yield Error("deliveries", fluid.left.amounts[-1] / cells.left.amounts[-1] - 1, 0.02)
    yield Error("mean sojourn", _sojourn(fluid) / _sojourn(cells) - 1, 0.05)
    for network, seconds in zip(others, by_load, strict=False):
        items = _on_belts(simulate_fluid(network, _SECONDS, 0))
        yield Ratio(f"fluid with {items:,.0f} items under way over the example", seconds, usual)
    yield Ratio("ten times the network over the example", large, usual, at_most=15)

    for items_for_each_rate in (100, 10, 1, 0.1, 0.02):
        line = _restless_line(items_for_each_rate)
        by_cells, as_fluid = best_seconds(
            *(partial(each, line, 1_000, 0) for each in (simulate_cells, simulate_fluid))
        )
        yield Ratio(f"cells over fluid, a new rate every {items_for_each_rate:g} items", by_cells, as_fluid)


def _on_each_path(network: Network) -> None:
    """The number of events varies severalfold with the arrivals, so one path would be no fair measure."""
    for seed in range(5):
        simulate_fluid(network, _SECONDS, seed)


def _on_belts(performance: ConveyorPerformance) -> float:
    return sum(each.content for each in performance.segments.values())


def _sojourn(performance: ConveyorPerformance) -> float:
    return performance.mean_seconds_since(performance.arrived) or np.nan


def _network(tables: Tables) -> Network:
    return networks_of(checked(as_tables(tables), Findings()))["SORTER"]


def _example(intensity: float = 1) -> dict[str, pd.DataFrame]:
    tables = {name: rows for name, rows in sortation(1).items() if name.startswith("conveyor")}
    for name in ("conveyor_rates", "conveyor_arrivals"):
        tables[name][tables[name].columns.intersection(["items_per_second", "batch_items"])] *= intensity
    tables["conveyor_nodes"]["machine"] = None
    return tables


def _tenfold(tables: Tables) -> Tables:
    """Ten copies with arrivals of their own, whose last lanes run together."""

    def copy(rows: pd.DataFrame, number: int) -> pd.DataFrame:
        keys = rows.columns.intersection(["node", "segment", "from_node", "to_node"])
        return rows.assign(**{key: rows[key] + f"/{number}" for key in keys})

    copies = {
        name: pd.concat([copy(rows, number) for number in range(10)], ignore_index=True)
        for name, rows in tables.items()
    }
    nodes, segments = copies["conveyor_nodes"], copies["conveyor_segments"]
    segments.loc[segments["to_node"].str.startswith("DOCK-8"), "to_node"] = "DOCK-8/0"
    nodes.loc[nodes["node"] == "DOCK-8/0", "max_items_per_second"] *= 10
    return copies | {"conveyor_nodes": nodes[~nodes["node"].str.fullmatch("DOCK-8/[1-9]")]}


def _restless_line(items_for_each_rate: float) -> Network:
    """Five belts of 20 m in a row, and an item a second at a rate that is drawn again and again."""
    seconds = np.arange(0, 1_000, items_for_each_rate)
    columns: dict[str, dict[str, object]] = {
        "nodes": {"node": range(6), "kind": ["source", *["transfer"] * 4, "sink"]},
        "segments": {"segment": range(5), "from_node": range(5), "to_node": range(1, 6)}
        | {"length_m": 20, "speed_m_per_second": 1, "items_per_m": 2.5},
        "rates": {
            "node": 0,
            "from_second": seconds,
            "items_per_second": np.random.default_rng(1).uniform(0, 2, len(seconds)),
        },
    }
    return _network(
        {f"conveyor_{name}": pd.DataFrame(each).assign(conveyor="SORTER") for name, each in columns.items()}
    )
