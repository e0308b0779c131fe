"""A job at the moment at which a unit takes it. Each feature of the resource may amend it in turn."""

from collections.abc import Callable
from dataclasses import dataclass, field

import simpy

from planproof_client.plant.calendar import Calendar


@dataclass(slots=True)
class Booking:
    """Times are ticks on shift."""

    job: int
    unit: int
    calendar: Calendar
    setup: int
    run: int
    riders: list[int] = field(default_factory=list)
    """Other jobs that share its cycle."""
    repairs: list[tuple[int, int]] = field(default_factory=list)
    """After how much of its work the unit fails, and for how long."""
    starved: int = 0
    """Time for which it waits for items from the operation before."""
    on_finish: list[Callable[[simpy.Event], None]] = field(default_factory=list)

    @property
    def length(self) -> int:
        down = sum(length for _, length in self.repairs) if self.repairs else 0
        return self.setup + self.run + self.starved + down
