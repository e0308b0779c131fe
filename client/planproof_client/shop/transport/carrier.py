"""What loops and conveyors have in common. Each keeps a clock of its own, which runs only on shift."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import simpy
from simpy.events import Timeout

from planproof_client.plant.clock import NEVER
from planproof_client.plant.resources import Resource
from planproof_client.shop.floor import Floor
from planproof_client.shop.trace import Move

OnDelivery = Callable[[int], None]
"""Hears the job."""


class Carrier(ABC):
    def __init__(self, floor: Floor, resource: Resource, on_delivery: OnDelivery) -> None:
        self._floor, self._calendar, self._on_delivery = floor, resource.calendar, on_delivery
        self._never_stops = resource.calendar.is_round_the_clock

    @abstractmethod
    def carry(self, move: Move, items: float) -> None:
        """Call `deliver` once the times are known."""

    @property
    def own_now(self) -> int:
        return self._floor.now if self._never_stops else self._calendar.worked(self._floor.now)

    def deliver(self, move: Move, picked_up: int, delivered: int) -> None:
        """The times are on its own clock."""
        if not self._never_stops:
            # Loading that begins as a shift ends begins with the next.
            picked_up, delivered = self._plant_time(picked_up + 1) - 1, self._plant_time(delivered)
            delivered = max(delivered, self._floor.now)
            picked_up = min(max(picked_up, move.requested), delivered)
        if delivered >= self._calendar.end:
            move.why_stuck = "its calendar has no more working time"
            return
        move.picked_up, move.delivered = picked_up, delivered
        delay = delivered - self._floor.now
        Timeout(self._floor.env, delay if delay > 0 else 0, move.job).callbacks.append(self._arrive)

    def _arrive(self, event: simpy.Event) -> None:
        self._on_delivery(event._value)

    def _plant_time(self, own: int) -> int:
        if self._never_stops:
            return own if own < self._calendar.end else NEVER
        return self._calendar.finish(0, own)


class SteppedCarrier(Carrier):
    """A model that moves in steps. They are SimPy events only while an order is on it.

    At other times it is left alone, and catches up when the next order comes.
    """

    def __init__(self, floor: Floor, resource: Resource, on_delivery: OnDelivery) -> None:
        super().__init__(floor, resource, on_delivery)
        self.aboard: dict[int, Move] = {}
        self._wakes_at = NEVER

    @abstractmethod
    def advance(self, until: int) -> None: ...

    @abstractmethod
    def next_step(self) -> int:
        """`NEVER` if no order on it will ever move again."""

    @abstractmethod
    def put_on(self, move: Move, items: float) -> None: ...

    @abstractmethod
    def why_stuck(self) -> str: ...

    def carry(self, move: Move, items: float) -> None:
        self.advance(self.own_now)
        self.aboard[move.job] = move
        self.put_on(move, items)
        self._sleep()

    def deliver(self, move: Move, picked_up: int, delivered: int) -> None:
        del self.aboard[move.job]
        super().deliver(move, picked_up, delivered)

    def _wake(self, event: simpy.Event) -> None:
        if event._value == self._wakes_at:
            self._wakes_at = NEVER
            self.advance(self.own_now)
            self._sleep()

    def _sleep(self) -> None:
        if not self.aboard or (step := self.next_step()) >= self._wakes_at < NEVER:
            return
        if step == NEVER or (time := self._plant_time(step)) == NEVER:
            why = self.why_stuck() if step == NEVER else "its calendar has no more working time"
            for move in self.aboard.values():
                move.why_stuck = why
            return
        self._wakes_at = step
        Timeout(self._floor.env, max(time - self._floor.now, 0), step).callbacks.append(self._wake)
