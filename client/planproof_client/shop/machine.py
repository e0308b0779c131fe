"""The one resource class: a pool of identical units with a queue and a calendar."""

from collections.abc import Callable

import simpy
from simpy.events import Timeout

from planproof_client.plant.clock import NEVER
from planproof_client.plant.lookup import NONE
from planproof_client.plant.resources import Resource
from planproof_client.shop.booking import Booking
from planproof_client.shop.floor import Floor
from planproof_client.shop.routing import Router
from planproof_client.shop.rules import RULES, Rule
from planproof_client.shop.units import Units


class Machine:
    """An operation costs one event, its end: items and shifts are arithmetic.

    Features change a machine from outside: they swap its `queue` or `units`, or add to its `amendments`.
    """

    def __init__(
        self, floor: Floor, resource: Resource, ready: dict["Machine", None], router: Router
    ) -> None:
        self.resource = resource
        self.rule: Rule = RULES[resource.dispatch_rule]
        self.queue = self.rule(floor)
        self.units = Units(resource.capacity)
        self.amendments: list[Callable[[Booking], None]] = []
        self.is_contested = False
        """Whether what it chooses bears on another machine's choice."""
        self._floor, self._ready = floor, ready
        self._following, self._entrances = router.following, router.entrances
        self._on_finish = self._finish  # Bound once, and not for every operation.
        self._opens = self._closes = 0
        self._most_waiting = 0
        """Those that another machine took are still counted."""

    def accept(self, job: int) -> None:
        floor = self._floor
        floor.arrived[job] = floor.now
        floor.is_waiting[job] = True
        self._most_waiting += 1
        self.queue.push(job)
        if self.units.idle:
            self._ready[self] = None

    def wake(self, _: simpy.Event | None = None) -> None:
        """Have it choose again once this instant is settled."""
        if self._most_waiting:
            self._ready[self] = None

    def next_job(self) -> int:
        """The job that an idle unit would take now, or `NONE`. Off shift, it arranges to be asked again."""
        if not self.units.idle or (job := self.queue.best()) == NONE:
            return NONE
        now = self._floor.now
        if now >= self._closes:
            self._opens, self._closes = self.resource.calendar.next_period(now)
            if now < self._opens < NEVER:
                Timeout(self._floor.env, self._opens - now).callbacks.append(self.wake)
        return job if now >= self._opens else NONE

    def start(self, job: int) -> None:
        floor = self._floor
        now, work = floor.now, floor.work[job]
        floor.unit[job] = unit = self.units.take(job)
        floor.is_waiting[job] = False
        self._most_waiting -= 1
        floor.started[job] = now
        if self.amendments:
            self._start_amended(
                Booking(job, unit, self.resource.calendar, floor.setup[job], work - floor.setup[job])
            )
            return
        end = now + work if now + work <= self._closes else self.resource.calendar.finish(now, work)
        if end < NEVER:
            Timeout(floor.env, end - now, job).callbacks.append(self._on_finish)

    def _start_amended(self, booking: Booking) -> None:
        for amend in self.amendments:
            amend(booking)
        now = self._floor.now
        end = booking.calendar.finish(now, booking.length)
        if end < NEVER:
            Timeout(self._floor.env, end - now, booking.job).callbacks += (self._finish, *booking.on_finish)

    def _finish(self, event: simpy.Event) -> None:
        job: int = event._value  # The public property costs a call, a hundred thousand times.
        floor = self._floor
        floor.finished[job] = floor.now
        self.units.give_back(floor.unit[job])
        if self._most_waiting:
            self._ready[self] = None
        if (step := self._following[job]) != NONE:  # `Router.step_done`, without the call.
            self._entrances[step](step)
