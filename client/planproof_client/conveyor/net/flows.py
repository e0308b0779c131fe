"""The instantaneous firing flows of one macro-state, for the part of the net that an event touches.

Each flow starts at what its origin offers. Places that are full, empty or stopped then lower the
flows around them, again and again, until none has to: that is the greatest fixed point.
"""

import math
from collections import deque
from collections.abc import Iterable
from itertools import groupby

from planproof_client.conveyor.net.belts import Belt
from planproof_client.conveyor.net.graph import BatchTransition, FluidPlace
from planproof_client.conveyor.net.mixes import BACKGROUND, Mix, blend
from planproof_client.conveyor.net.places import NOTHING, ContinuousPlace

Flows = dict[BatchTransition, float]

_UNLIMITED = 1e15
_PATIENCE = 2_000
"""A full loop that takes in more than it lets out loses a share of its flow each time round. After this
many rounds it is given its limit, which is 0."""


def solve(now: float, transitions: Iterable[BatchTransition], coupling: list[FluidPlace]) -> None:
    """`coupling` are the places that tie these transitions together."""
    ranked = sorted(transitions, key=lambda each: each.rank)
    flows: Flows = {}
    mixes: dict[BatchTransition, Mix] = {}
    splits: Flows = {}
    for transition in ranked:
        flows[transition] = _most(transition, flows, mixes, splits)
    _lower(coupling, flows, splits)
    for transition in ranked:
        origin, mix = transition.origin, mixes[transition]
        if isinstance(origin, ContinuousPlace) and origin.is_empty and len(origin.outputs) == 1:
            mix = blend((each.flow, each.mix) for each in origin.inputs)
        flow = flows[transition] if flows[transition] > NOTHING else 0.0
        transition.set_flow(now, flow, mix if flow else BACKGROUND)


def _most(
    transition: BatchTransition, flows: Flows, mixes: dict[BatchTransition, Mix], splits: Flows
) -> float:
    """The least of its maximum flow, what its origin offers, and what a belt after it can ever take."""
    origin, target = transition.origin, transition.target
    offer, mix = _UNLIMITED, BACKGROUND
    if isinstance(origin, Belt):
        offer, mix = origin.speed * origin.at_exit.density, origin.at_exit.mix
    elif isinstance(origin, ContinuousPlace):
        if origin.is_empty:
            offer = sum(flows[each] for each in origin.inputs)
            mix = (
                blend((flows[each], mixes[each]) for each in origin.inputs)
                if len(origin.outputs) > 1
                else mix
            )
        else:
            mix = origin.next_mix
        if len(origin.outputs) > 1:
            splits[transition], mix = _branch(transition, origin, mix)
            offer *= splits[transition]
    mixes[transition] = mix
    transition.was_enabled = not transition.arcs or transition.is_enabled()
    if not transition.was_enabled:
        return 0.0
    return min(
        offer, transition.limit, target.speed * target.most_density if isinstance(target, Belt) else math.inf
    )


def _branch(transition: BatchTransition, place: ContinuousPlace, mix: Mix) -> tuple[float, Mix]:
    """Its share of what leaves the place. Background flow goes by weight, among the enabled branches."""
    enabled = [each for each in place.outputs if each.split and each.is_enabled()] or place.outputs
    by_weight = transition.split / sum(each.split for each in enabled) if transition in enabled else 0
    if mix is BACKGROUND:
        return by_weight, mix
    parts = {}
    for owner, share in mix.items():
        has_way = owner is not None and any(each in owner.way for each in place.outputs)
        if part := share * (transition in owner.way if owner and has_way else by_weight):
            parts[owner] = part
    total = sum(parts.values())
    is_background = parts.keys() <= BACKGROUND.keys()
    return total, BACKGROUND if is_background else {owner: part / total for owner, part in parts.items()}


def _lower(places: list[FluidPlace], flows: Flows, splits: Flows) -> None:
    waiting, rounds = deque(places), dict.fromkeys(places, 0)
    is_waiting = set(places)
    while waiting:
        is_waiting.remove(place := waiting.popleft())
        rounds[place] += 1
        for transition, flow in _within_bounds(place, flows, splits):
            if flow < flows[transition] * (1 - 1e-13):
                is_gridlock = flow <= NOTHING or rounds[place] > _PATIENCE + len(places)
                flows[transition] = 0.0 if is_gridlock else flow
                for other in (transition.origin, transition.target):
                    if other in rounds and other not in is_waiting and (other is not place or is_gridlock):
                        is_waiting.add(other)
                        waiting.append(other)


def _within_bounds(place: FluidPlace, flows: Flows, splits: Flows) -> list[tuple[BatchTransition, float]]:
    if isinstance(place, Belt):
        return [(place.inputs[0], place.room_for(flows[place.outputs[0]]))]
    assert isinstance(place, ContinuousPlace)
    # First in, first out: the branch that takes least for its share sets the pace of all.
    shares = [(each, splits.get(each, 1.0)) for each in place.outputs]
    leaving = min((flows[each] / share for each, share in shares if share), default=0.0)
    coming = sum(flows[each] for each in place.inputs)
    if place.is_empty:
        leaving = min(leaving, coming)
    bounds = [(each, leaving * share) for each, share in shares]
    if place.is_full and coming > leaving:
        bounds += _allot(leaving, place, flows)
    return bounds


def _allot(room: float, place: ContinuousPlace, flows: Flows) -> list[tuple[BatchTransition, float]]:
    """The merge policies of section 3.2. Inputs of one rank share alike."""
    if place.policy != "priority":
        return _share(room, [(each, max(each.share, NOTHING)) for each in place.inputs], flows)
    allotted: list[tuple[BatchTransition, float]] = []
    for _, equals in groupby(sorted(place.inputs, key=lambda each: -each.share), lambda each: each.share):
        allotted += _share(
            max(room - sum(flow for _, flow in allotted), 0), [(each, 1) for each in equals], flows
        )
    return allotted


def _share(
    room: float, weights: list[tuple[BatchTransition, float]], flows: Flows
) -> list[tuple[BatchTransition, float]]:
    """What one input cannot use goes to the others, in proportion."""
    weights.sort(key=lambda pair: flows[pair[0]] / pair[1])
    allotted = []
    for place, (transition, weight) in enumerate(weights):
        flow = min(flows[transition], room * weight / sum(each for _, each in weights[place:]))
        allotted.append((transition, flow))
        room -= flow
    return allotted
