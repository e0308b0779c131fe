"""The units of one resource."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush

from planproof_client.plant.clock import NEVER


class Units:
    """They are numbered from 1 when first needed, and the lowest idle one is taken."""

    def __init__(self, capacity: int | None) -> None:
        self.idle = capacity or NEVER
        self.numbered = 0
        self.returned: list[int] = []
        """A heap of the idle units that have worked before."""
        self.on_free: list[Callable[[], None]] = []

    def take(self, job: int) -> int:
        self.idle -= 1
        if self.returned:
            return heappop(self.returned)
        self.numbered += 1
        return self.numbered

    def take_unit(self, unit: int) -> None:
        """Take this one: a returned unit, or the next fresh one."""
        self.idle -= 1
        if unit > self.numbered:
            self.numbered = unit
        else:
            self.returned.remove(unit)
            heapify(self.returned)

    def give_back(self, unit: int) -> None:
        self.idle += 1
        heappush(self.returned, unit)
        if self.on_free:
            for notify in self.on_free:
                notify()
