"""A network alone, item by item."""

import math
from collections.abc import Collection, Generator, Iterator

import numpy as np
import simpy

from planproof_client.conveyor.cells.belts import CellBelt, EventClock, RigidCellBelt
from planproof_client.conveyor.cells.nodes import CellNode
from planproof_client.conveyor.net.steps import Curve, Steps
from planproof_client.conveyor.network import Network, Node, Row
from planproof_client.conveyor.performance import (
    PROFILE_PLACES,
    PROFILE_TIMES,
    ConveyorPerformance,
    NodePerformance,
    SegmentPerformance,
    locked_loop,
    share_of,
)
from planproof_client.plant.clock import Floats
from planproof_schema.errors import InputError

_MOST_CELLS = 10_000_000


def simulate_cells(
    network: Network, seconds: float, seed: int, watched: Collection[str] = ()
) -> ConveyorPerformance:
    """With the same seed it meets the same arrivals as the fluid. Accumulation is sampled."""
    if any(network.additions.values()):
        raise InputError(
            f"conveyor {network.name} has net elements of its own, which only --method fluid follows"
        )
    if sum(each.length * each.density for each in network.segments.values()) > _MOST_CELLS:
        raise InputError(f"conveyor {network.name} has over {_MOST_CELLS:,} cells; use --method fluid")
    clock, arrived, entered, left = EventClock(), Curve(), Curve(), Curve()
    belts = {
        name: (CellBelt if segment.accumulates else RigidCellBelt)(clock, segment)
        for name, segment in network.segments.items()
    }
    nodes = {
        name: CellNode(clock, node, belts, {"source": entered, "sink": left}.get(node.kind))
        for name, node in network.nodes.items()
    }

    def arrive(source: CellNode, arrivals: Iterator[tuple[float, int]]) -> Generator[simpy.Event, None, None]:
        for time, items in arrivals:
            clock.events += 1
            yield clock.env.timeout(max(time - clock.env.now, 0))
            source.store(items)
            arrived.record(clock.env.now, jump=items)
            source.work()

    for source in (each for each in nodes.values() if each.node.kind == "source"):
        for arrivals in _arrivals(network, source.node, seconds, seed):
            clock.env.process(arrive(source, arrivals))
    profiles = {name: np.zeros((PROFILE_TIMES, PROFILE_PLACES)) for name in watched}
    accumulation, still_since = dict.fromkeys(belts, 0.0), {}
    for row in range(PROFILE_TIMES):
        clock.env.run((row + 0.5) * seconds / PROFILE_TIMES)
        for name, belt in belts.items():
            accumulation[name] += belt.accumulation / PROFILE_TIMES
            still_since[name] = belt.left
        for name in watched:
            profiles[name][row] = _profile(belts[name])
    clock.env.run(math.nextafter(seconds, math.inf))  # SimPy leaves out what happens at the end itself.

    for curve in (arrived, entered, left):
        curve.record(seconds)
    is_stuck = {
        name: belt.has_item
        and belt.left == still_since[name]
        and not (belt.has_room and belt.segment.accumulates)
        for name, belt in belts.items()
    }
    return ConveyorPerformance(
        seconds=seconds,
        segments={name: _measure(belt, accumulation[name], seconds) for name, belt in belts.items()},
        nodes={
            name: NodePerformance(
                each.passed,
                share_of(each.passed, each.node.limits.total(seconds)),
                each.content,
                each.content + each.content_seconds / seconds,
            )
            for name, each in nodes.items()
        },
        arrived=arrived,
        entered=entered,
        left=left,
        events=clock.events,
        gridlock=locked_loop(network, [name for name in belts if is_stuck[name]]),
        profiles=profiles,
    )


def _arrivals(
    network: Network, node: Node, seconds: float, seed: int
) -> Iterator[Iterator[tuple[float, int]]]:
    yield _items_of(node.arrival_rates, seconds)
    for row in node.arrivals:
        on, off, interval = (
            network.periods(seed, f"{node.name} {each}", row[f"{each}_seconds"], row["timing"])
            for each in ("on", "off", "interval")
        )
        yield (
            _batches(row, interval)
            if row["kind"] == "batch"
            else _items_of(_on_and_off(row, on, off, seconds), seconds)
        )


def _items_of(rates: Steps, seconds: float) -> Iterator[tuple[float, int]]:
    """An item comes when half of it has flowed."""
    time = rates.time_to_gather(0, 0.5)
    while time < seconds:
        yield time, 1
        time = rates.time_to_gather(time, 1)


def _batches(row: Row, intervals: Iterator[float]) -> Iterator[tuple[float, int]]:
    time = 0.0
    for number, interval in enumerate(intervals):
        time += interval
        yield time, round((number + 1) * row["batch_items"]) - round(number * row["batch_items"])


def _on_and_off(row: Row, on: Iterator[float], off: Iterator[float], seconds: float) -> Steps:
    time, changes = 0.0, []
    while time < seconds:
        changes += [(time := time + next(on), 0), (time := time + next(off), row["items_per_second"])]
    return Steps(row["items_per_second"], changes)


def _measure(belt: CellBelt, mean_accumulation: float, seconds: float) -> SegmentPerformance:
    content = len(belt.cells) - belt.cells.count(0)
    return SegmentPerformance(
        entered=belt.entered,
        left=belt.left,
        content=content,
        accumulation_m=belt.accumulation,
        mean_content=content + belt.content_seconds / seconds,
        mean_accumulation_m=mean_accumulation,
        utilization=share_of(belt.left, belt.segment.speeds.total(seconds) * belt.segment.density),
    )


def _profile(belt: CellBelt) -> Floats:
    items = np.append(0, np.cumsum(np.frombuffer(belt.cells, np.uint8) > 0))
    at_places = np.interp(np.linspace(0, len(belt.cells), PROFILE_PLACES + 1), np.arange(len(items)), items)
    return np.diff(at_places) * PROFILE_PLACES / belt.segment.length
