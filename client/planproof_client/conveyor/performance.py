"""The figures of section 3.3, in the same form from both models."""

import math
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from planproof_client.conveyor.net.steps import Curve
from planproof_client.conveyor.network import Network
from planproof_client.plant.clock import Floats

PROFILE_TIMES, PROFILE_PLACES = 240, 120


@dataclass(frozen=True)
class SegmentPerformance:
    entered: float
    left: float
    content: float
    accumulation_m: float
    mean_content: float
    mean_accumulation_m: float
    utilization: float | None


@dataclass(frozen=True)
class NodePerformance:
    passed: float
    utilization: float | None
    """None if it has no limit at some time."""
    content: float
    mean_content: float


@dataclass(frozen=True)
class ConveyorPerformance:
    seconds: float
    segments: dict[str, SegmentPerformance]
    nodes: dict[str, NodePerformance]
    arrived: Curve
    """At the sources."""
    entered: Curve
    """From the sources onto the belts."""
    left: Curve
    events: int
    gridlock: list[str]
    """The segments of a loop that is full and stands still at the end."""
    profiles: dict[str, Floats] = field(default_factory=dict)
    """By segment: its density at equal steps of time, from its entrance to its exit."""
    added: dict[str, float] = field(default_factory=dict)
    """By added element: a place's marking, a transition's firings or items, a sensor's value."""

    def mean_seconds_since(self, curve: Curve) -> float | None:
        """The area between two curves over their height, for the items that have left."""
        left = min(self.left.amounts[-1], curve.amounts[-1])
        return self.left.mean_time(left) - curve.mean_time(left) if left > 1e-6 else None


def share_of(amount: float, most: float) -> float | None:
    return amount / most if 0 < most < math.inf else None


def locked_loop(network: Network, stuck: list[str]) -> list[str]:
    """Some of these segments that each wait for the next, or none."""
    following = {
        name: [
            each.name for each in network.nodes[network.segments[name].target].outputs if each.name in stuck
        ]
        for name in stuck
    }
    try:
        TopologicalSorter(following).prepare()
    except CycleError as error:
        return sorted(set(error.args[1]))
    return []
