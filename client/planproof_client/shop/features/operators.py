"""An operation also holds one unit of its operator, and works only while both are on shift (rule 13)."""

from collections import defaultdict

import numpy as np
import simpy

from planproof_client.plant.clock import NEVER
from planproof_client.plant.lookup import NONE
from planproof_client.shop.booking import Booking
from planproof_client.shop.machine import Machine
from planproof_client.shop.queues import Key
from planproof_client.shop.shop import Shop


def install(shop: Shop) -> None:
    jobs = shop.plant.jobs
    if (jobs.operator == NONE).all():
        return
    operator_of: list[int] = jobs.operator.tolist()
    users = defaultdict(list)
    for machine, its_jobs in shop.machines_with(jobs.operator != NONE):
        crews = [shop.machines[crew] for crew in np.unique(jobs.operator[its_jobs])]
        machine.queue = lanes = _Lanes(shop, machine, crews, operator_of)
        machine.amendments.append(lanes.amend)
        for each in (machine, *crews):
            each.is_contested = True
        for crew in crews:
            users[crew].append(machine)
    for crew, machines in users.items():
        crew.units.on_free = [machine.wake for machine in (crew, *machines)]


class _Lanes:
    """A machine's queue, split by operator, so that a job whose operator is missing holds up no other."""

    def __init__(self, shop: Shop, machine: Machine, crews: list[Machine], operator_of: list[int]) -> None:
        self._floor, self._machine, self._operator_of = shop.floor, machine, operator_of
        self._crews = {crew.resource.index: crew for crew in crews}
        self._lanes = {crew: machine.rule(shop.floor) for crew in (NONE, *self._crews)}
        self._calendars = {
            index: shop.plant.calendars.joint(machine.resource.calendar, crew.resource.calendar)
            for index, crew in self._crews.items()
        }
        self._periods = dict.fromkeys(self._crews, (0, 0))

    def push(self, job: int) -> None:
        self._lanes[self._operator_of[job]].push(job)

    def best(self) -> int:
        heads = [
            job
            for crew, lane in self._lanes.items()
            if (job := lane.best()) != NONE and self._is_available(crew)
        ]
        return min(heads, key=self.key) if len(heads) > 1 else heads[0] if heads else NONE

    def key(self, job: int) -> Key:
        return self._lanes[NONE].key(job)

    def amend(self, booking: Booking) -> None:
        if (crew := self._operator_of[booking.job]) != NONE:
            units = self._crews[crew].units
            unit = units.take(NONE)
            booking.calendar = self._calendars[crew]
            booking.on_finish.append(lambda _: units.give_back(unit))

    def _is_available(self, crew: int) -> bool:
        if crew == NONE:
            return True
        now = self._floor.now
        opens, closes = self._periods[crew]
        if now >= closes:
            opens, _ = self._periods[crew] = self._calendars[crew].next_period(now)
            if now < opens < NEVER:
                simpy.Timeout(self._floor.env, opens - now).callbacks.append(self._machine.wake)
        return now >= opens and self._crews[crew].units.idle > 0
