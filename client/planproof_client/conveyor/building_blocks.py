"""The discrete parts of a net: the arrival models of Figure 2, and the merge controls of Figures 3 and 4."""

from collections.abc import Iterable, Iterator
from itertools import repeat

from planproof_client.conveyor.net.belts import Belt
from planproof_client.conveyor.net.graph import BatchTransition, Condition
from planproof_client.conveyor.net.places import ContinuousPlace, DiscretePlace
from planproof_client.conveyor.net.sensors import AccumulationSensor, DetectionSensor
from planproof_client.conveyor.net.transitions import DiscreteTransition


def _move(
    name: str,
    origin: DiscretePlace,
    target: DiscretePlace,
    *,
    given: Iterable[Condition] = (),
    unless: Iterable[Condition] = (),
    delays: Iterator[float] | None = None,
) -> DiscreteTransition:
    transition = DiscreteTransition(name, delays)
    for condition in (origin, *given):
        transition.require(condition)
    for condition in unless:
        transition.require(condition, inhibits=True)
    transition.give(target)
    return transition


def batch_arrivals(
    source: ContinuousPlace, items: float, intervals: Iterator[float]
) -> list[DiscreteTransition]:
    arrival = DiscreteTransition(f"{source.name}.batch", intervals)
    arrival.give(source, items)
    return [arrival]


def on_and_off(
    flow: BatchTransition, on_times: Iterator[float], off_times: Iterator[float]
) -> list[DiscreteTransition]:
    on, off = DiscretePlace("on", 1), DiscretePlace("off")
    flow.require(on)
    return [
        _move(f"{flow.name}.stop", on, off, delays=on_times),
        _move(f"{flow.name}.start", off, on, delays=off_times),
    ]


def accumulation_override(
    belts: list[Belt], level: float, hysteresis: float
) -> tuple[list[DiscreteTransition], list[DiscretePlace]]:
    """An input is held while another has passed the level and it has not. Also returns the places `held`."""
    sensors = [
        AccumulationSensor(f"{belt.name}.level", belt, belt.length * (1 - level), belt.length * hysteresis)
        for belt in belts
    ]
    transitions, held_places = [], []
    for belt, own in zip(belts, sensors, strict=True):
        released, held = DiscretePlace("released", 1), DiscretePlace("held")
        belt.outputs[0].require(released)
        others = [sensor for sensor in sensors if sensor is not own]
        transitions += [
            _move(f"{belt.name}.hold", released, held, given=[other], unless=[own]) for other in others
        ]
        transitions.append(_move(f"{belt.name}.join", held, released, given=[own]))
        transitions.append(_move(f"{belt.name}.resume", held, released, unless=others))
        held_places.append(held)
    return transitions, held_places


def time_slices(belts: list[Belt], seconds: float, held: list[DiscretePlace]) -> list[DiscreteTransition]:
    """One token goes from input to input. It skips those that are held or have nothing at their exit."""
    has_items = [DetectionSensor(f"{belt.name}.exit", belt, belt.length) for belt in belts]
    turns = [DiscretePlace("turn") for _ in belts]
    transitions = []
    for at, belt in enumerate(belts):
        belt.outputs[0].require(turns[at])
        over = DiscretePlace("over", int(belt is belts[-1]))
        transitions.append(_move(f"{belt.name}.slice", turns[at], over, delays=repeat(seconds)))
        transitions.append(_move(f"{belt.name}.empty", turns[at], over, unless=[has_items[at]]))
        if held:
            transitions.append(_move(f"{belt.name}.yield", turns[at], over, given=[held[at]]))
            transitions[-1].give(held[at])
        for step in range(1, len(belts) + 1):
            to = (at + step) % len(belts)
            transitions.append(
                _move(
                    f"{belts[to].name}.turn", over, turns[to], given=[has_items[to]], unless=held[to : to + 1]
                )
            )
    return transitions
