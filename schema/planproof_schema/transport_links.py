"""Which loops and conveyors connect which machines. The checks and the model ask the same questions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

import pandas as pd

from planproof_schema.columns import Tables

TRANSPORT_KINDS = ("amhs", "conveyor")


class Leg(NamedTuple):
    carrier: str
    origin: str
    target: str
    seconds: float
    """With nothing in the way."""
    segments: tuple[str, ...] = ()
    """On a conveyor: the quickest way."""


class NoWay(Exception):
    """Its text says what is missing."""


class Links:
    def __init__(self, tables: Tables) -> None:
        self._legs: dict[str, list[Leg]] = defaultdict(list)
        for leg in (*_loop_legs(tables), *_conveyor_legs(tables)):
            self._legs[leg.origin].append(leg)
        self._on_loops = set(tables["amhs_ports"]["machine"])
        nodes = tables["conveyor_nodes"].dropna(subset="machine")
        self._getting_on, self._getting_off = (
            nodes[nodes["kind"] != kind].groupby("machine")["conveyor"].agg(set).to_dict()
            for kind in ("sink", "source")
        )
        self._found: dict[tuple[str, frozenset[str]], dict[str, tuple[Leg, ...]]] = {}

    def way(self, origin: str, target: str, named: Iterable[str] = ()) -> tuple[Leg, ...]:
        """No legs if the two are not meant to be connected. Raises `NoWay` if they are, and are not.

        `named` are the carriers that the route asks for.
        """
        wanted = frozenset(named)
        if origin == target and not wanted:
            return ()
        if (origin, wanted) not in self._found:
            self._found[origin, wanted] = self._ways_from(origin, wanted)
        legs = self._found[origin, wanted].get(target, ())
        if unused := sorted(wanted - {leg.carrier for leg in legs}):
            raise NoWay(f"{' and '.join(unused)} cannot carry an order from {origin} to {target}")
        if not legs and {origin, target} <= self._on_loops:
            raise NoWay(f"no loop or chain of loops leads from {origin} to {target}")
        if not legs and (
            shared := self._getting_on.get(origin, set()) & self._getting_off.get(target, set())
        ):
            raise NoWay(f"no segments of {min(shared)} lead from {origin} to {target}")
        return legs

    def _ways_from(self, origin: str, wanted: frozenset[str]) -> dict[str, tuple[Leg, ...]]:
        """With the fewest legs on carriers that were not asked for, and then the quickest."""
        ways: dict[str, tuple[Leg, ...]] = {}
        heap: list[tuple[int, float, tuple[Leg, ...]]] = [(0, 0, ())]
        while heap:
            others, seconds, legs = heappop(heap)
            here = legs[-1].target if legs else origin
            if here in ways:
                continue
            if legs:
                ways[here] = legs
            for leg in self._legs.get(here, ()):
                if leg.target not in ways and not (legs and leg.carrier == legs[-1].carrier):
                    heappush(
                        heap, (others + (leg.carrier not in wanted), seconds + leg.seconds, (*legs, leg))
                    )
        return ways


def _loop_legs(tables: Tables) -> Iterator[Leg]:
    loops = tables["amhs_loops"].set_index("loop")
    handling = (loops["load_seconds"] + loops["unload_seconds"]).to_dict()
    for loop, ports in tables["amhs_ports"].sort_values("position").groupby("loop"):
        machines, to_pick = ports["machine"].tolist(), ports["pick_travel_seconds"].tolist()
        at_pick = list(accumulate((ports["drop_travel_seconds"] + ports["pick_travel_seconds"]).tolist()))
        for first, origin in enumerate(machines):
            for last, target in enumerate(machines):
                travel = at_pick[last] - to_pick[last] - at_pick[first] + at_pick[-1] * (last <= first)
                yield Leg(str(loop), origin, target, handling[loop] + travel)


def _conveyor_legs(tables: Tables) -> Iterator[Leg]:
    for conveyor, nodes in tables["conveyor_nodes"].dropna(subset="machine").groupby("conveyor"):
        segments = tables["conveyor_segments"][tables["conveyor_segments"]["conveyor"] == conveyor]
        exits = nodes[nodes["kind"] != "source"]
        for node, origin in nodes.loc[nodes["kind"] != "sink", ["node", "machine"]].itertuples(index=False):
            ways = quickest_ways(segments, node)
            for other, target in zip(exits["node"], exits["machine"], strict=True):
                if other in ways:
                    yield Leg(str(conveyor), origin, target, *ways[other])


def quickest_ways(segments: pd.DataFrame, start: str) -> dict[str, tuple[float, tuple[str, ...]]]:
    """By each node that can be reached: the seconds, and the segments."""
    leaving = defaultdict(list)
    travel = segments["length_m"] / segments["speed_m_per_second"]
    for name, origin, target, seconds in zip(
        segments["segment"], segments["from_node"], segments["to_node"], travel, strict=True
    ):
        leaving[origin].append((seconds, name, target))
    ways: dict[str, tuple[float, tuple[str, ...]]] = {}
    heap: list[tuple[float, tuple[str, ...], str]] = sorted(
        (seconds, (name,), target) for seconds, name, target in leaving[start]
    )
    while heap:
        seconds, path, node = heappop(heap)
        if node not in ways:
            ways[node] = seconds, path
            for more, name, target in leaving[node]:
                heappush(heap, (seconds + more, (*path, name), target))
    return ways
