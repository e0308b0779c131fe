"""Batch places: conveyor segments that hold batches, each with a length and a density."""

import math
from abc import abstractmethod
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from planproof_client.conveyor.net.graph import Condition, FluidPlace
from planproof_client.conveyor.net.mixes import BACKGROUND, Mix, blend, is_same
from planproof_client.conveyor.net.places import NOTHING
from planproof_client.conveyor.net.steps import Steps

_SLIVER, _NEARLY_EQUAL = 0.001, 0.001
"""Two neighbours become one batch, with the items of both, if both are shorter than the first of these or
their densities differ by less than the second as a share. That is what lets the echoes in a loop die out."""


@dataclass(slots=True)
class Batch:
    length: float
    density: float
    mix: Mix


def _are_alike(one: Batch, other: Batch) -> bool:
    is_as_dense = abs(one.density - other.density) <= _NEARLY_EQUAL * one.density
    return max(one.length, other.length) < _SLIVER or (is_as_dense and is_same(one.mix, other.mix))


class Belt(FluidPlace):
    """From the exit backwards it holds the accumulation, and then the moving batches, with gaps of density 0.

    Only the ends of the two change as time passes, so advancing costs the same however many there are.
    """

    def __init__(
        self, name: str, length: float, speeds: Steps, most_density: float, accumulates: bool
    ) -> None:
        self.name, self.length, self.speeds = name, length, speeds
        self.most_density, self.accumulates = most_density, accumulates
        self.inputs, self.outputs = [], []
        self.sensors: list[Sensor] = []
        self.speed = self.velocity = speeds.at(0)
        """The driving speed, and that at which it moves: less if it does not accumulate and is held back."""
        self.moving = deque([Batch(length, 0, BACKGROUND)])
        self.packed: deque[Batch] = deque()
        self.accumulation = self.growth = 0.0
        """The length of `packed`, and how fast that changes."""
        self.accumulation_seconds = self._content = 0.0
        self._is_slowed = False

    @property
    def content(self) -> float:
        return sum(batch.length * batch.density for batch in self.batches())

    def batches(self) -> Iterator[Batch]:
        yield from self.packed
        yield from self.moving

    @property
    def at_exit(self) -> Batch:
        return self.packed[0] if self.packed else self.moving[0]

    @property
    def couples(self) -> bool:
        return not self.moving if self.accumulates else self._is_slowed and self.moving[0].density > 0

    def room_for(self, outflow: float) -> float:
        """While it couples: the inflow that this outflow allows."""
        return outflow * self.most_density / self.at_exit.density

    def advance(self, now: float) -> bool:
        elapsed, self.time = now - self.time, now
        moving, packed = self.moving, self.packed
        at_exit, was_full = self.at_exit, not moving
        before, gained = self.accumulation, (self.inflow - self.outflow) * elapsed
        if elapsed:
            packing = self.inflow * elapsed
            if moving:
                moving[-1].length += self.velocity * elapsed
                used = min((self.velocity + self.growth) * elapsed, moving[0].length)
                moving[0].length -= used
                packing = used * moving[0].density
            if packed:
                packed[-1].length += packing / self.most_density
                packed[0].length -= self.outflow * elapsed / self.most_density
                self.accumulation += (packing - self.outflow * elapsed) / self.most_density
            self.content_seconds += (self._content + gained / 2) * elapsed
            self.accumulation_seconds += (before + self.accumulation) / 2 * elapsed
            self._content += gained
        for batches in (moving, packed):
            while batches and batches[0].length <= NOTHING:
                batches.popleft()
            if batches and batches[-1].length <= 0:
                batches.pop()
        if packed:
            self._pack_what_is_dense()
        else:
            self.accumulation = 0
            if not moving:
                moving.append(Batch(0, 0, BACKGROUND))
            if len(moving) == 1:
                moving[0].length = self.length  # Rounding must not make the belt longer or shorter.
        return self.at_exit is not at_exit or was_full == bool(moving)

    def settle(self) -> float:
        entering, leaving = self.inputs[0], self.outputs[0]
        self.inflow, self.outflow = entering.flow, leaving.flow
        self.velocity, self.growth = self.speed, 0.0
        is_held_back = self.outflow < self.speed * self.at_exit.density - NOTHING
        if not self.accumulates:
            was_slowed, self._is_slowed = self._is_slowed, is_held_back
            self.velocity = self.outflow / self.at_exit.density if is_held_back else self.speed
            if is_held_back and not was_slowed:
                return 0  # From now on it holds back what enters.
        elif is_held_back and not self.packed and self._pack_what_is_dense():
            return 0  # It may be full now, which changes what may enter.

        if not self.moving and self.inflow >= self.outflow - NOTHING:
            self.inflow = self.outflow
            self._extend(self.packed, self.most_density if self.inflow else 0, entering.mix)
        else:
            if self.velocity:
                self._extend(self.moving, min(self.inflow / self.velocity, self.most_density), entering.mix)
            if self.moving and self.accumulates and (self.packed or is_held_back):
                front = self.moving[0]
                room = max(self.most_density - front.density, NOTHING)
                self.growth = max((front.density * self.speed - self.outflow) / room, -self.speed)
                self._extend(self.packed, self.most_density if front.density else 0, front.mix)
        return min([self._until_a_batch_is_gone(), *(sensor.look() for sensor in self.sensors)])

    def changed_conditions(self) -> list[Condition]:
        return [sensor for sensor in self.sensors if sensor.has_changed()]

    def _until_a_batch_is_gone(self) -> float:
        moving, packed, wait = self.moving, self.packed, math.inf
        if moving and (shrinking := self.growth + self.velocity * (len(moving) > 1)) > 0:
            wait = moving[0].length / shrinking
        if (
            packed
            and (shrinking := self.outflow / self.most_density if len(packed) > 1 else -self.growth) > 0
        ):
            wait = min(wait, packed[0].length / shrinking)
        return wait

    def _extend(self, batches: deque[Batch], density: float, mix: Mix) -> None:
        """Let the last of them be the batch that grows. Equal neighbours are one batch."""
        if not density:
            mix = BACKGROUND
            if batches is self.packed:
                return
        if (
            batches
            and abs(batches[-1].density - density) <= NOTHING * density
            and is_same(batches[-1].mix, mix)
        ):
            return
        if len(batches) > 2 and _are_alike(batches[-1], batches[-2]):
            pair = batches.pop(), batches.pop()
            length, parts = (
                sum(each.length for each in pair),
                [(each.length * each.density, each.mix) for each in pair],
            )
            batches.append(Batch(length, sum(items for items, _ in parts) / length, blend(parts)))
        batches.append(Batch(0, density, mix))

    def _pack_what_is_dense(self) -> bool:
        """A batch at full density stops all at once."""
        moving, has_packed = self.moving, False
        while moving and moving[0].density >= self.most_density * (1 - NOTHING):
            batch, has_packed = moving.popleft(), True
            self._extend(self.packed, self.most_density, batch.mix)
            self.packed[-1].length += batch.length
            self.accumulation += batch.length
        if not moving:
            self.accumulation = self.length
        return has_packed


class Sensor(Condition):
    """It looks again whenever its belt has settled. The kinds are in `sensors`."""

    def __init__(self, name: str, belt: Belt, position: float) -> None:
        super().__init__(name)
        self.belt, self.from_exit = belt, belt.length - position
        self.is_on = self._was_on = False
        belt.sensors.append(self)

    def reaches(self, weight: float) -> bool:
        return self.is_on

    def has_changed(self) -> bool:
        was_on, self._was_on = self._was_on, self.is_on
        return was_on != self.is_on

    @abstractmethod
    def look(self) -> float:
        """Set `is_on` from the settled belt, and return the time until it may change."""
