"""The parts of the net that hold each other: conditions and transitions, with the enabling rules of the
paper's Table B-1, and fluid places and the batch transitions between them."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

from planproof_client.conveyor.net.mixes import BACKGROUND, Mix
from planproof_client.conveyor.net.steps import Curve, Steps

_ALL_THERE = 1e-6
"""The share of a consignment that may be lost to rounding."""


class Condition(ABC):
    """What an arc may test."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.watchers: list[Transition] = []
        """The transitions whose enabling depends on it."""

    def watch(self, transition: "Transition", weight: float) -> None:
        self.watchers.append(transition)

    @abstractmethod
    def reaches(self, weight: float) -> bool: ...


class Arc(NamedTuple):
    origin: Condition
    weight: float
    inhibits: bool


class Transition:
    def __init__(self, name: str) -> None:
        self.name = name
        self.arcs: list[Arc] = []

    def require(self, origin: Condition, weight: float = 1, *, inhibits: bool = False) -> None:
        self.arcs.append(Arc(origin, weight, inhibits))
        origin.watch(self, weight)

    def is_enabled(self) -> bool:
        return all(origin.reaches(weight) != inhibits for origin, weight, inhibits in self.arcs)


class FluidPlace(ABC):
    """Its state is worked out only when an event touches it: `advance`, then new flows, then `settle`."""

    name: str
    inputs: list["BatchTransition"]
    outputs: list["BatchTransition"]
    time = 0.0
    inflow = outflow = 0.0
    content_seconds = 0.0
    """The integral of its content."""
    event = 0
    """Tells its next event from those that it has called off."""

    @property
    @abstractmethod
    def couples(self) -> bool:
        """Whether the flow of one of its transitions bears on that of another."""

    @abstractmethod
    def advance(self, now: float) -> bool:
        """Returns whether it may have met its event on the way."""

    @abstractmethod
    def settle(self) -> float:
        """Take on its transitions' flows, and return the time until its state changes in kind."""

    @abstractmethod
    def changed_conditions(self) -> list[Condition]:
        """Those of its conditions that may have another value since the last call."""


class BatchTransition(Transition):
    """It moves fluid from at most one place to at most one. Its arcs enable it, and take nothing."""

    def __init__(self, name: str, limits: Steps | None = None) -> None:
        super().__init__(name)
        self.limits = limits or Steps(math.inf)
        self.limit = self.limits.at(0)
        """Its maximum firing flow."""
        self.origin: FluidPlace | None = None
        self.target: FluidPlace | None = None
        self.split = self.share = 1.0
        """The weights of its arcs from the origin and to the target."""
        self.was_enabled = False
        """When the flows were last solved."""
        self.flow = 0.0
        self.mix = BACKGROUND
        self.carried = 0.0
        """What it has moved while consignments were among it."""
        self.curves: list[Curve] = []
        self.rank = 0
        """It comes after every transition that feeds it through a continuous place."""
        self._moved = self._since = 0.0

    def take_from(self, place: FluidPlace, split: float = 1) -> None:
        self.origin, self.split = place, split
        place.outputs.append(self)

    def give_to(self, place: FluidPlace, share: float = 1) -> None:
        self.target, self.share = place, share
        place.inputs.append(self)

    def moved(self, now: float) -> float:
        return self._moved + self.flow * (now - self._since)

    def set_flow(self, now: float, flow: float, mix: Mix) -> None:
        amount = self.flow * (now - self._since)
        if self.mix is not BACKGROUND:
            self.carried += amount
            if self.target is None:
                self._hand_over(now, amount)
        if flow != self.flow:
            for curve in self.curves:
                curve.record(now, flow - self.flow)
        self._moved, self._since, self.flow, self.mix = self._moved + amount, now, flow, mix

    def _hand_over(self, now: float, amount: float) -> None:
        for owner, share in self.mix.items():
            if owner is not None and owner.items_to_come > 0:
                owner.items_to_come -= amount * share
                if owner.items_to_come <= _ALL_THERE * (1 + owner.items):
                    owner.items_to_come = 0
                    owner.on_arrival(now)
