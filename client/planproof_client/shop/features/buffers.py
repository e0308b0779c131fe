"""Only so many orders wait at a resource. Another stays on its unit, and blocks it (rule 27).

A step with no place is in the machine's queue all the same, so the machine can take it straight off the
unit before. Places decide only when that unit is free again.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np
from simpy.events import Timeout

from planproof_client.plant.clock import NEVER, Flags
from planproof_client.shop.booking import Booking
from planproof_client.shop.floor import RUNNING
from planproof_client.shop.routing import Entrance
from planproof_client.shop.shop import Shop
from planproof_client.shop.trace import Exclusion, Stop

_Turn = tuple[int, float, int]
"""Since when a step has asked, its precedence, and the step."""


@dataclass(eq=False)
class _Blockage:
    resource: int
    unit: int
    since: int
    jobs: dict[int, int]
    """Those that are still on the unit, each with the resource at which its order has no place."""

    def as_stop(self, until: int) -> Stop:
        return Stop(self.resource, self.unit, self.since, until, *next(iter(self.jobs.items())))


class Buffers:
    def __init__(self, shop: Shop) -> None:
        self._shop, self._floor, jobs = shop, shop.floor, shop.plant.jobs
        self._limit = {
            each.index: each.queue_limit for each in shop.plant.resources if each.queue_limit is not None
        }
        self.is_in_use = bool(self._limit)
        self._choices: dict[int, list[int]] = defaultdict(list)
        """By step that needs a place: its resources."""
        self._excluded: dict[int, dict[int, Exclusion]] = {}
        """By stage: its steps that have no place."""
        self._blockages: dict[int, list[_Blockage]] = defaultdict(list)
        """By the resource whose units they hold."""
        if not self.is_in_use:
            return
        self._order, self._resource, self._step, self._stage, self._following = (
            column.tolist() for column in (jobs.order, jobs.resource, jobs.step, jobs.stage, jobs.following)
        )
        priority = shop.plant.orders.priority[jobs.order]
        self._precedence: list[float] = (RUNNING * jobs.is_running - priority).tolist()
        """A turn in the sequence has no bearing on places."""
        needs_place = ~np.isin(jobs.step, jobs.step[~np.isin(jobs.resource, list(self._limit))])
        for job in np.flatnonzero(needs_place & (jobs.part <= 1)).tolist():
            self._choices[self._step[job]].append(self._resource[job])
        self._parts_left = {step: jobs.parts.item(step) for step in self._choices}
        self._place_of: dict[int, int] = {}
        self._taken = Counter[int]()
        self._lines: dict[int, list[_Turn]] = {}
        """By resource: a heap of the steps that want a place there. Some may have got one elsewhere."""
        self._gates: dict[int, list[_Turn]] = {}
        """And of those that want to set out on a ride to it."""
        self._expected: dict[int, set[int]] = defaultdict(set)
        """By resource: the steps that wait there or are on their way."""
        self._rides: dict[int, Entrance] = {}
        self._just_ended: list[Booking] = []
        self._waiting_on: dict[int, list[tuple[_Blockage, int]]] = defaultdict(list)
        """By stage: the finished jobs that stay where they are until it has its places."""

        may_block = self._may_block(needs_place)
        self._blockers = set(np.flatnonzero(may_block).tolist())
        shop.on_arrival(np.array(list(self._choices), np.int64), self._arrive)
        for machine, _ in shop.machines_with(needs_place):
            machine.amendments.append(self._note_start)
            machine.is_contested = True
        for machine, _ in shop.machines_with(may_block):
            machine.amendments.append(
                lambda booking: booking.on_finish.append(lambda _: self._just_ended.append(booking))
            )
            machine.keeps_units = machine.is_contested = True

    def install_ends_of_rides(self) -> None:
        """Before the transport."""
        entrances = self._shop.router.entrances
        onward = {step: entrances[step] for step in self._choices if step in self._shop.plant.trips}

        def arrive(step: int) -> None:
            self._expected[self._resource[step]].discard(step)
            onward[step](step)

        for step in onward:
            entrances[step] = arrive

    def install_gates(self) -> None:
        """After the transport, and after all else that must settle before places are given."""
        if not self.is_in_use:
            return
        entrances = self._shop.router.entrances
        for step in self._choices.keys() & self._shop.plant.trips.keys():
            self._rides[step], entrances[step] = entrances[step], self._ask_to_ride
        self._shop.dispatcher.before_choosing.append(self._settle)

    def orders_in_the_way(self, order: int, waiting: list[list[int]]) -> list[int] | None:
        """Those that must move before this order can, or None. `waiting` are its jobs, rivals together."""
        if not self.is_in_use:
            return None
        blocked = [[self._orders_blocking(self._resource[job]) for job in rivals] for rivals in waiting]
        found = [other for rivals in blocked if all(rivals) for others in rivals for other in others]
        for resource, gate in self._gates.items() if not found and not waiting else ():
            if any(self._order[step] == order for *_, step in gate):
                found += [self._order[step] for step in self._expected[resource]] or self._orders_blocking(
                    resource
                )
        return found or None

    def close(self) -> None:
        """Notes what the run has ended with."""
        notes = self._floor.notes
        notes.exclusions.extend(each for steps in self._excluded.values() for each in steps.values())
        notes.stops.extend(each.as_stop(NEVER) for its in self._blockages.values() for each in its)

    def _may_block(self, needs_place: Flags) -> Flags:
        """An order that may go on at the same resource would wait for itself, and a supplier has room."""
        jobs, size = self._shop.plant.jobs, len(self._shop.plant.resources)
        stays = np.isin(jobs.following * size + jobs.resource, jobs.stage * size + jobs.resource)
        has_units = np.array([each.capacity is not None for each in self._shop.plant.resources])
        return np.isin(jobs.following, jobs.stage[needs_place]) & ~stays & has_units[jobs.resource]

    def _orders_blocking(self, resource: int) -> list[int]:
        """Only if no unit is left."""
        machine, blockages = self._shop.machines[resource], self._blockages[resource]
        if machine.units.idle or len(blockages) < (machine.resource.capacity or NEVER):
            return []
        return [self._order[job] for each in blockages for job in each.jobs]

    def _ask_to_ride(self, step: int) -> None:
        heappush(self._gates.setdefault(self._resource[step], []), self._exclude(step, is_before_ride=True))

    def _arrive(self, step: int) -> None:
        self._expected[self._resource[step]].add(step)
        turn = self._exclude(step, is_before_ride=False)
        for resource in self._choices[step]:
            heappush(self._lines.setdefault(resource, []), turn)

    def _exclude(self, step: int, *, is_before_ride: bool) -> _Turn:
        now = self._floor.now
        self._excluded.setdefault(self._stage[step], {})[step] = Exclusion(step, now, NEVER, is_before_ride)
        return now, self._precedence[step], step

    def _is_excluded(self, step: int) -> bool:
        return step in self._excluded.get(self._stage[step], ())

    def _admit(self, step: int) -> None:
        stage, now = self._stage[step], self._floor.now
        if (exclusion := self._excluded[stage].pop(step)).since < now:
            self._floor.notes.exclusions.append(exclusion._replace(until=now))
        if self._excluded[stage]:
            return
        del self._excluded[stage]
        for blockage, job in self._waiting_on.pop(stage, ()):
            if len(blockage.jobs) == 1:
                if blockage.since < now:
                    self._floor.notes.stops.append(blockage.as_stop(now))
                self._blockages[blockage.resource].remove(blockage)
                self._free(blockage.resource, blockage.unit)
            del blockage.jobs[job]

    def _free(self, resource: int, unit: int) -> None:
        machine = self._shop.machines[resource]
        machine.units.give_back(unit)
        machine.wake()

    def _note_start(self, booking: Booking) -> None:
        for job in (booking.job, *booking.riders):
            if (step := self._step[job]) in self._parts_left:
                self._parts_left[step] -= 1
                if not self._parts_left[step]:
                    self._expected[self._resource[step]].discard(step)
                    if step in self._place_of:
                        self._taken[self._place_of.pop(step)] -= 1
                    else:
                        self._admit(step)
        if self._floor.now or not self._shop.plant.jobs.is_running[booking.job]:
            self._give_places()  # But not before all that is running at the start has its units.
        if self._gates:
            Timeout(self._floor.env, 0)  # The gates open when the instant is settled again.

    def _settle(self) -> None:
        self._give_places()
        ended, self._just_ended = self._just_ended, []
        for booking in ended:
            self._keep_or_free(booking)
        while self._gates and self._open_a_gate():
            Timeout(self._floor.env, 0)  # With no ride to make after all, it may now be asking for stock.

    def _give_places(self) -> None:
        while True:
            heads = []
            for resource, line in list(self._lines.items()):
                while line and not self._is_excluded(line[0][2]):
                    heappop(line)
                if not line:
                    del self._lines[resource]
                elif self._has_place(resource):
                    heads.append(line[0])
            if not heads:
                return
            step = min(heads)[2]
            self._place_of[step] = resource = next(filter(self._has_place, self._choices[step]))
            self._taken[resource] += 1
            self._admit(step)

    def _has_place(self, resource: int) -> bool:
        return self._taken[resource] < self._limit[resource]

    def _open_a_gate(self) -> bool:
        for resource, gate in self._gates.items():
            room = self._limit[resource] + self._shop.machines[resource].units.available()
            if len(self._expected[resource]) < room:
                step = heappop(gate)[2]
                if not gate:
                    del self._gates[resource]
                self._expected[resource].add(step)
                self._admit(step)
                self._rides[step](step)
                return True
        return False

    def _keep_or_free(self, booking: Booking) -> None:
        resource = self._resource[booking.job]
        staying = {
            job: self._resource[min(excluded)]
            for job in (booking.job, *booking.riders)
            if job in self._blockers and (excluded := self._excluded.get(self._following[job]))
        }
        if not staying:
            self._free(resource, booking.unit)
            return
        self._blockages[resource].append(
            blockage := _Blockage(resource, booking.unit, self._floor.now, staying)
        )
        for job in staying:
            self._waiting_on[self._following[job]].append((blockage, job))
