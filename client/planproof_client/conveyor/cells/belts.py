"""Belts as rows of cells, one item long each, from the entrance to the exit."""

import math
from collections.abc import Callable

import simpy

from planproof_client.conveyor.network import Segment

EMPTY, MOVING, READY = 0, 1, 2


class EventClock:
    """The clock, and the count of its events."""

    def __init__(self) -> None:
        self.env = simpy.Environment()
        self.events = 0

    def at(self, time: float, happen: Callable[[simpy.Event], None], value: int = 0) -> None:
        if time < math.inf:
            self.events += 1
            simpy.Timeout(self.env, max(time - self.env.now, 0), value).callbacks.append(happen)


class CellBelt:
    """It accumulates: an item that has crossed its cell moves on as soon as the next is free."""

    def __init__(self, clock: EventClock, segment: Segment) -> None:
        self.clock, self.segment = clock, segment
        self.cells = bytearray(max(round(segment.length * segment.density), 1))
        self.cell_length = segment.length / len(self.cells)
        self.on_room: Callable[[], None]
        self.on_item: Callable[[], None]
        """The nodes before and after it."""
        self.entered = self.left = 0
        self.content_seconds = 0.0
        """Less the end of the run times its content then."""
        speed, *later_speeds = segment.speeds.values
        self._crossing = self.cell_length / speed if speed and not later_speeds else None

    @property
    def has_room(self) -> bool:
        return self.cells[0] == EMPTY

    @property
    def has_item(self) -> bool:
        return self.cells[-1] == READY

    @property
    def accumulation(self) -> float:
        """The unbroken row of items from the exit."""
        count = len(self.cells) - 1 - self.cells.rfind(EMPTY)
        return count * self.cell_length if count > 1 and self.segment.accumulates else 0

    def put(self) -> None:
        self.entered += 1
        self.content_seconds -= self.clock.env.now
        self._enter(0)

    def take(self) -> None:
        self.left += 1
        self.content_seconds += self.clock.env.now
        self._vacate(len(self.cells) - 1)

    def _crossed_at(self) -> float:
        now = self.clock.env.now
        return (
            now + self._crossing
            if self._crossing
            else self.segment.speeds.time_to_gather(now, self.cell_length)
        )

    def _enter(self, cell: int) -> None:
        self.cells[cell] = MOVING
        self.clock.at(self._crossed_at(), self._crossed, cell)

    def _crossed(self, event: simpy.Event) -> None:
        cells, cell = self.cells, event._value
        if cell + 1 < len(cells) and cells[cell + 1] == EMPTY:
            self._enter(cell + 1)
            self._vacate(cell)
        else:
            cells[cell] = READY
            if cell + 1 == len(cells):
                self.on_item()

    def _vacate(self, cell: int) -> None:
        cells = self.cells
        while cell and cells[cell - 1] == READY:
            self._enter(cell)
            cell -= 1
        cells[cell] = EMPTY
        if not cell:
            self.on_room()


class RigidCellBelt(CellBelt):
    """All its items move together, so one event shifts them all. It stands while its exit item does."""

    def __init__(self, clock: EventClock, segment: Segment) -> None:
        super().__init__(clock, segment)
        self._is_running = False

    def _enter(self, cell: int) -> None:
        self.cells[0] = MOVING
        self._run()

    def _run(self) -> None:
        if not self._is_running and not self.has_item and self.entered > self.left:
            self._is_running = True
            self.clock.at(self._crossed_at(), self._crossed)

    def _crossed(self, event: simpy.Event) -> None:
        self._is_running = False
        if self.cells[-1] == EMPTY:
            self._vacate(0)
        else:
            self.cells[-1] = READY
            self.on_item()

    def _vacate(self, cell: int) -> None:
        self.cells.pop()
        self.cells.insert(0, EMPTY)
        self._run()
        self.on_room()
