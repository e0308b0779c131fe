"""Settles what machines start when they want the same order or the same operator at one instant.

Each machine proposes its next job, and the proposals are granted best first. A proposal for which
an operator is needed is ranked by that operator's dispatch rule.
"""

from heapq import heappop, heappush

from planproof_client.plant.calendar import Calendar
from planproof_client.plant.lookup import NONE
from planproof_client.shop.machine import Machine
from planproof_client.shop.queues import Key
from planproof_client.shop.shop import Shop


def install(shop: Shop) -> None:
    if any(machine.is_contested for machine in shop.machines):
        shop.dispatcher.settle_contest = _Contest(shop).settle


class _Contest:
    def __init__(self, shop: Shop) -> None:
        jobs = shop.plant.jobs
        self._floor, self._machines = shop.floor, shop.machines
        self._resource: list[int] = jobs.resource.tolist()
        self._operator: list[int] = jobs.operator.tolist()
        self._primary: list[int] = jobs.primary.tolist()

    def settle(self, machines: list[Machine]) -> None:
        proposals: list[Key] = []
        for machine in machines:
            self._propose(machine, proposals)
        is_fresh = True
        while proposals:
            job = heappop(proposals)[2]
            machine = self._machines[self._resource[job]]
            if is_fresh or machine.next_job() == job:  # Else the order or the operator has gone meanwhile.
                self._grant(job)
            is_fresh = False
            if machine.units.idle:
                self._propose(machine, proposals)

    def _propose(self, machine: Machine, proposals: list[Key]) -> None:
        if (job := machine.next_job()) != NONE:
            judge = machine if self._operator[job] == NONE else self._machines[self._operator[job]]
            heappush(proposals, judge.queue.key(job))

    def _grant(self, job: int) -> None:
        preferred = self._preferred(job)
        if preferred != job:
            # A better resource is free. It takes the order, unless its own rule puts other work first.
            own = self._machines[self._resource[preferred]].next_job()
            job = own if self._preferred(own) == own else preferred
        self._machines[self._resource[job]].start(job)

    def _preferred(self, job: int) -> int:
        """The first of the operation's jobs that could start now. `job` itself can."""
        for other in range(self._primary[job], job):
            machine, operator = self._machines[self._resource[other]], self._operator[other]
            needed = [machine] if operator == NONE else [machine, self._machines[operator]]
            if all(each.units.idle and self._is_open(each.resource.calendar) for each in needed):
                return other
        return job

    def _is_open(self, calendar: Calendar) -> bool:
        return calendar.next_period(self._floor.now)[0] <= self._floor.now
