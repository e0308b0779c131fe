"""The three sensors of section 2.2. A sensor arc tests one of them."""

import math

from planproof_client.conveyor.net.belts import Belt, Sensor
from planproof_client.conveyor.net.places import NOTHING


class AccumulationSensor(Sensor):
    """Without hysteresis, a fluid held at the sensor would switch it infinitely often."""

    def __init__(self, name: str, belt: Belt, position: float, hysteresis: float) -> None:
        super().__init__(name, belt, position)
        self._off_at = self.from_exit - hysteresis

    def look(self) -> float:
        length, growth = self.belt.accumulation, self.belt.growth
        is_far_enough = length > self._off_at + NOTHING if self.is_on else length >= self.from_exit - NOTHING
        self.is_on = bool(self.belt.packed) and is_far_enough
        if self.is_on:
            return (self._off_at - length) / growth if growth < 0 else math.inf
        return (self.from_exit - length) / growth if growth > 0 else math.inf


class DetectionSensor(Sensor):
    def look(self) -> float:
        belt = self.belt
        if self.from_exit <= 0:
            self.is_on = belt.at_exit.density > 0
            return math.inf
        behind = self.from_exit - belt.accumulation
        if behind < -NOTHING or (behind <= NOTHING and belt.growth >= 0):
            self.is_on = True
            return behind / belt.growth if belt.growth < 0 else math.inf
        until_reached = behind / belt.growth if belt.growth > 0 else math.inf
        for batch in belt.moving:
            behind -= batch.length
            self.is_on = batch.density > 0
            if behind < -NOTHING and batch is not belt.moving[-1]:
                return min(until_reached, -behind / belt.velocity if belt.velocity else math.inf)
        return until_reached


class EmptySensor(Sensor):
    def look(self) -> float:
        self.is_on = not any(batch.density for batch in self.belt.batches())
        return math.inf
