"""Discrete transitions, which fire at a moment. Batch transitions, which flow, are in `graph`."""

import math
from collections.abc import Iterator

from planproof_client.conveyor.net.graph import Transition
from planproof_client.conveyor.net.places import ContinuousPlace, DiscretePlace


class DiscreteTransition(Transition):
    """Immediate if it has no delays. A timed one starts afresh each time that it is enabled."""

    def __init__(self, name: str, delays: Iterator[float] | None = None) -> None:
        super().__init__(name)
        self.delays = delays
        self.gives: list[tuple[DiscretePlace | ContinuousPlace, float]] = []
        self.event = 0
        """Its pending firing, or 0."""
        self.firings = 0

    def give(self, place: DiscretePlace | ContinuousPlace, weight: float = 1) -> None:
        self.gives.append((place, weight))
        if isinstance(place, ContinuousPlace) and place.capacity < math.inf:
            place.watch(self, place.capacity - weight)

    def is_enabled(self) -> bool:
        has_room = (
            place.has_room(weight) for place, weight in self.gives if isinstance(place, ContinuousPlace)
        )
        return super().is_enabled() and all(has_room)
