"""One conveyor network as its tables describe it. Both models start from this."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from planproof_client.conveyor.net.steps import Steps, periods
from planproof_schema.columns import Tables
from planproof_schema.tables.conveyors import CONVEYOR_TABLES

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Segment:
    name: str
    origin: str
    target: str
    length: float
    speeds: Steps
    density: float
    accumulates: bool
    weight: float


@dataclass(frozen=True, eq=False)
class Node:
    name: str
    kind: str
    limits: Steps
    """Of what leaves it."""
    arrival_rates: Steps
    capacity: float
    """0 for a node that holds nothing."""
    policy: str
    slice_seconds: float
    priority_level: float | None
    hysteresis: float
    machine: str | None
    arrivals: list[Row]
    inputs: list[Segment] = field(default_factory=list)
    outputs: list[Segment] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes and segments are sorted by name, so the sequence of rows does not matter."""

    name: str
    nodes: dict[str, Node]
    segments: dict[str, Segment]
    additions: dict[str, list[Row]]
    """The rows of the four tables that add to the net: places, transitions, sensors, arcs."""

    def periods(self, seed: object, name: str, mean: float, timing: str) -> Iterator[float]:
        return periods(mean, timing, f"{seed} {self.name} {name}")


def networks_of(tables: Tables) -> dict[str, Network]:
    rows: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for table in CONVEYOR_TABLES:
        for row in _records(tables[table.name].sort_values(list(table.key))):
            rows[row["conveyor"]][table.name.removeprefix("conveyor_")].append(row)
    return {name: _network(name, its_rows) for name, its_rows in rows.items()}


def _records(frame: pd.DataFrame) -> list[Row]:
    return frame.astype(object).where(frame.notna(), None).to_dict("records")  # type: ignore[return-value]


def _network(name: str, rows: dict[str, list[Row]]) -> Network:
    rates, speeds, arrivals = defaultdict(list), defaultdict(list), defaultdict(list)
    for row in rows["rates"]:
        rates[row["node"]].append((row["from_second"], row["items_per_second"]))
    for row in rows["speeds"]:
        speeds[row["segment"]].append((row["from_second"], row["speed_m_per_second"]))
    for row in rows["arrivals"]:
        arrivals[row["node"]].append(row)

    nodes = {row["node"]: _node(row, rates[row["node"]], arrivals[row["node"]]) for row in rows["nodes"]}
    segments = {}
    for row in rows["segments"]:
        segments[row["segment"]] = segment = Segment(
            name=row["segment"],
            origin=row["from_node"],
            target=row["to_node"],
            length=row["length_m"],
            speeds=Steps(row["speed_m_per_second"], speeds[row["segment"]]),
            density=row["items_per_m"],
            accumulates=row["accumulating"] == "yes",
            weight=row["weight"],
        )
        nodes[segment.origin].outputs.append(segment)
        nodes[segment.target].inputs.append(segment)
    return Network(
        name, nodes, segments, {kind: rows[kind] for kind in ("places", "transitions", "sensors", "arcs")}
    )


def or_unlimited(limit: float | None) -> float:
    return math.inf if limit is None else limit


def _node(row: Row, rates: list[tuple[float, float]], arrivals: list[Row]) -> Node:
    is_source = row["kind"] == "source"
    return Node(
        name=row["node"],
        kind=row["kind"],
        limits=Steps(or_unlimited(row["max_items_per_second"]), [] if is_source else rates),
        arrival_rates=Steps(0, rates if is_source else []),
        capacity=math.inf
        if is_source
        else or_unlimited(row["capacity_items"])
        if row["kind"] == "buffer"
        else 0,
        policy=row["policy"],
        slice_seconds=row["slice_seconds"],
        priority_level=row["priority_level"],
        hysteresis=row["hysteresis"],
        machine=row["machine"],
        arrivals=arrivals,
    )
