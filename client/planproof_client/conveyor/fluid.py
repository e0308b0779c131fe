"""A network alone, as fluid."""

from collections.abc import Collection, Generator

import numpy as np
import simpy

from planproof_client.conveyor.compiler import Compiled
from planproof_client.conveyor.net.belts import Belt, Sensor
from planproof_client.conveyor.net.graph import BatchTransition
from planproof_client.conveyor.net.places import ContinuousPlace, DiscretePlace
from planproof_client.conveyor.net.transitions import DiscreteTransition
from planproof_client.conveyor.network import Network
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


def simulate_fluid(
    network: Network, seconds: float, seed: int, watched: Collection[str] = ()
) -> ConveyorPerformance:
    """`watched` are the segments whose density is recorded."""
    env, compiled = simpy.Environment(), Compiled(network, seed, has_curves=True)
    net, profiles = compiled.net, {name: np.zeros((PROFILE_TIMES, PROFILE_PLACES)) for name in watched}

    def evolve() -> Generator[simpy.Event, None, None]:
        looks = [(row + 0.5) * seconds / PROFILE_TIMES for row in range(PROFILE_TIMES if watched else 0)]
        for row, until in enumerate([*looks, seconds]):
            while (time := net.next_event) < until:
                yield env.timeout(max(time - env.now, 0))
                net.advance(time)
            net.advance(until)
            for name in watched if until < seconds else ():
                net.bring_up_to_date([compiled.belts[name]])
                profiles[name][row] = _profile(compiled.belts[name])

    env.run(env.process(evolve()))
    added = [each for each in compiled.added.values() if isinstance(each, ContinuousPlace)]
    net.bring_up_to_date([*compiled.belts.values(), *compiled.places.values(), *added])
    for curve in (compiled.arrived, compiled.entered, compiled.left):
        curve.record(seconds)
    nodes = {}
    for name, place in compiled.places.items():
        passed = compiled.gates[name].moved(seconds)
        utilization = share_of(passed, network.nodes[name].limits.total(seconds))
        nodes[name] = NodePerformance(passed, utilization, place.level, place.content_seconds / seconds)
    return ConveyorPerformance(
        seconds=seconds,
        segments={name: _measure(belt, seconds) for name, belt in compiled.belts.items()},
        nodes=nodes,
        arrived=compiled.arrived,
        entered=compiled.entered,
        left=compiled.left,
        events=net.events,
        gridlock=gridlock_of(compiled),
        profiles=profiles,
        added={name: _state_of(element, seconds) for name, element in compiled.added.items()},
    )


def gridlock_of(compiled: Compiled) -> list[str]:
    stuck = [
        name for name, belt in compiled.belts.items() if belt.couples and belt.speed and not belt.outflow
    ]
    return locked_loop(compiled.network, stuck)


def _measure(belt: Belt, seconds: float) -> SegmentPerformance:
    left = belt.outputs[0].moved(seconds)
    return SegmentPerformance(
        entered=belt.inputs[0].moved(seconds),
        left=left,
        content=belt.content,
        accumulation_m=belt.accumulation,
        mean_content=belt.content_seconds / seconds,
        mean_accumulation_m=belt.accumulation_seconds / seconds,
        utilization=share_of(left, belt.speeds.total(seconds) * belt.most_density),
    )


def _profile(belt: Belt) -> Floats:
    batches = list(belt.batches())[::-1]
    ends = np.cumsum([0, *(batch.length for batch in batches)])
    items = np.cumsum([0, *(batch.length * batch.density for batch in batches)])
    return (
        np.diff(np.interp(np.linspace(0, belt.length, PROFILE_PLACES + 1), ends, items))
        * PROFILE_PLACES
        / belt.length
    )


def _state_of(
    element: DiscretePlace | ContinuousPlace | Sensor | BatchTransition | DiscreteTransition, seconds: float
) -> float:
    if isinstance(element, BatchTransition):
        return element.moved(seconds)
    if isinstance(element, DiscreteTransition):
        return element.firings
    if isinstance(element, Sensor):
        return element.is_on
    return element.tokens if isinstance(element, DiscretePlace) else element.level
