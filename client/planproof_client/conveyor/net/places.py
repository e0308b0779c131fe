"""Discrete and continuous places. Batch places are in `belts`."""

import math
from collections import deque
from dataclasses import dataclass

from planproof_client.conveyor.net.graph import Condition, FluidPlace, Transition
from planproof_client.conveyor.net.mixes import BACKGROUND, Mix, blend, is_same

NOTHING = 1e-9
"""An amount, a length or a flow that is only rounding."""


class DiscretePlace(Condition):
    def __init__(self, name: str, tokens: float = 0) -> None:
        super().__init__(name)
        self.tokens = tokens

    def reaches(self, weight: float) -> bool:
        return self.tokens >= weight


@dataclass(slots=True)
class _Layer:
    amount: float
    mix: Mix


class ContinuousPlace(FluidPlace, Condition):
    """A buffer, first in, first out. With no capacity it is a junction: what flows in must flow out."""

    def __init__(self, name: str, capacity: float = math.inf, policy: str = "share") -> None:
        Condition.__init__(self, name)
        self.capacity, self.policy = capacity, policy
        self.inputs, self.outputs = [], []
        self.level = 0.0
        self.thresholds: set[float] = set()
        """The levels at which some arc's condition changes."""
        self._layers: deque[_Layer] = deque()

    @property
    def is_empty(self) -> bool:
        return not self._layers

    @property
    def is_full(self) -> bool:
        return self.level >= self.capacity - NOTHING

    @property
    def couples(self) -> bool:
        return self.is_empty or self.is_full or len(self.outputs) > 1

    @property
    def next_mix(self) -> Mix:
        return self._layers[0].mix

    def watch(self, transition: Transition, weight: float) -> None:
        super().watch(transition, weight)
        self.thresholds.add(weight)

    def reaches(self, weight: float) -> bool:
        """A level that is falling through the weight has left it."""
        return self.level >= weight + (NOTHING if self.outflow > self.inflow + NOTHING else -NOTHING)

    def has_room(self, amount: float) -> bool:
        return self.level + amount <= self.capacity + (
            -NOTHING if self.inflow > self.outflow + NOTHING else NOTHING
        )

    def add(self, amount: float, mix: Mix = BACKGROUND) -> None:
        """It must have been advanced, as for `take`."""
        self.level += amount
        if not self._layers or not is_same(self._layers[-1].mix, mix):
            self._layers.append(_Layer(0, mix))
        self._layers[-1].amount += amount

    def take(self, amount: float) -> None:
        self.level -= amount
        while self._layers and amount >= self._layers[0].amount - NOTHING:
            amount -= self._layers.popleft().amount
        if self._layers:
            self._layers[0].amount -= amount
        else:
            self.level = 0

    def advance(self, now: float) -> bool:
        elapsed, self.time = now - self.time, now
        if layers := self._layers:
            before = self.level
            layers[-1].amount += self.inflow * elapsed
            self.level += self.inflow * elapsed
            self.take(self.outflow * elapsed)
            if len(layers) > 1 and layers[-1].amount <= 0:
                layers.pop()
            self.content_seconds += (before + self.level) / 2 * elapsed
        return True

    def settle(self) -> float:
        self.inflow = self.outflow = 0.0
        for each in self.inputs:
            self.inflow += each.flow
        for each in self.outputs:
            self.outflow += each.flow
        rise = self.inflow - self.outflow
        if abs(rise) <= NOTHING:
            rise, self.inflow = 0, self.outflow
        if not self._layers and rise <= 0:
            return math.inf
        if self.inflow:
            self.add(0, blend((each.flow, each.mix) for each in self.inputs))
        drain = self.outflow if len(self._layers) > 1 else -rise
        wait = self._layers[0].amount / drain if drain > 0 else math.inf
        for level in (self.capacity, *self.thresholds) if rise else ():
            if abs(level - self.level) > NOTHING and (level - self.level) / rise > 0:
                wait = min(wait, (level - self.level) / rise)
        return wait

    def changed_conditions(self) -> list[Condition]:
        return [self] if self.watchers else []
