"""A resource starts its listed operations in turn (rule 32).

They stand beside the queue that holds all other work, so only the one whose turn it is gets a look.
"""

import numpy as np

from planproof_client.plant.clock import NEVER, Ints
from planproof_client.plant.lookup import NONE, groups
from planproof_client.plant.sequence import Turns
from planproof_client.shop.booking import Booking
from planproof_client.shop.features.materials import Materials
from planproof_client.shop.floor import LISTED, Floor
from planproof_client.shop.machine import Machine
from planproof_client.shop.queues import Key
from planproof_client.shop.shop import Shop


class Sequences:
    def __init__(self, shop: Shop) -> None:
        """Before the lanes."""
        self._shop, self._floor, turns = shop, shop.floor, shop.plant.turns
        self._lists: dict[int, _List] = {}
        if not turns:
            return
        positions = np.unique(np.concatenate([each.position for each in turns.values()]))
        for resource, its_jobs in groups(shop.plant.jobs.resource):
            if resource in turns:
                ranks = positions.searchsorted(turns[resource].position)
                self._lists[resource] = _List(
                    shop.floor, shop.machines[resource], its_jobs, turns[resource], ranks
                )

    def install_queues(self) -> None:
        """After the lanes."""
        for each in self._lists.values():
            each.others, each.machine.queue = each.machine.queue, each

    def install_last_resort(self, materials: Materials) -> None:
        self._materials = materials
        if self._lists:
            self._shop.dispatcher.last_resorts.append(self._pass_over)

    def _pass_over(self) -> bool:
        """Of the turns that hold work up, one that does not just wait for another of them."""
        holding = {resource: each for resource, each in self._lists.items() if each.holds_work_up()}
        if not holding:
            return False
        resource, seen = min(holding), set()
        while resource not in seen:
            seen.add(resource)
            resource = self._in_the_way(holding[resource].turn()[0], holding)
        holding[resource].pass_over()
        return True

    def _in_the_way(self, awaited: int, holding: dict[int, "_List"]) -> int:
        """A resource whose list holds up this job's order, or an order for a component that it lacks.

        If there is none, the job's own.
        """
        jobs, makers, floor = self._shop.plant.jobs, self._shop.plant.makers, self._floor
        ahead = [jobs.order.item(awaited)]
        articles = {NONE}
        while ahead:
            order = ahead.pop()
            for job in range(*jobs.edges[order : order + 2]):
                if floor.is_waiting[job] and job != awaited and (at := jobs.resource.item(job)) in holding:
                    return int(at)
            if (article := self._materials.lacking(order)) not in articles:
                articles.add(article)
                its_makers = makers[article][::-1].tolist() if article in makers else []
                ahead += [each for each in its_makers if floor.order_finished[each] == NEVER]
        return jobs.resource.item(awaited)


class _List:
    """The queue of a machine that has a list."""

    def __init__(self, floor: Floor, machine: Machine, its_jobs: Ints, turns: Turns, ranks: Ints) -> None:
        """`ranks` compare the positions of all resources, for when they want one operator or tool."""
        jobs = floor.plant.jobs
        self.machine, self.others = machine, machine.queue
        self._floor, self._its_jobs, self._is_running = floor, its_jobs, jobs.is_running
        ends = turns.step + jobs.parts[turns.step]
        self._turns = [*map(range, turns.step.tolist(), ends.tolist()), range(0)]
        self._keeps_free: list[bool] = [*turns.keeps_free.tolist(), False]
        self._at = 0
        self._own_precedence: dict[int, float] = {}
        """By listed job: what it would have without the list."""
        for turn, rank in zip(self._turns, ranks.tolist(), strict=False):
            for job in turn:
                self._own_precedence[job], floor.precedence[job] = floor.precedence[job], LISTED + rank
        self._is_listed = np.isin(its_jobs, list(self._own_precedence))
        if turns.keeps_free.any() and not (self._is_listed | jobs.is_running[its_jobs]).all():
            machine.conditions.append(self._is_not_kept_free)

    def turn(self) -> range:
        """The jobs whose turn it is. None when the list is through."""
        started = self._floor.started
        while turn := self._turns[self._at]:
            for job in turn:
                if started[job] == NEVER:
                    return turn
            self._at += 1
        return turn

    def push(self, job: int) -> None:
        if job not in self._own_precedence:
            self.others.push(job)

    def best(self) -> int:
        floor, machine, other = self._floor, self.machine, self.others.best()
        if other != NONE and self._is_running[other]:
            return other
        for job in self.turn():
            if floor.is_waiting[job] and (
                not machine.conditions or (machine.units.available() and machine.can_start(job))
            ):
                return job
        # With no condition, the others are only those that have been passed over.
        return NONE if self._keeps_free[self._at] else other

    def key(self, job: int) -> Key:
        return self.others.key(job)

    def holds_work_up(self) -> bool:
        floor, turn = self._floor, self.turn()
        if not turn or not self.machine.units.available():
            return False
        is_held = np.frombuffer(floor.is_waiting, bool)[self._its_jobs]
        is_held &= self._is_listed | self._keeps_free[self._at]
        is_held[self._its_jobs.searchsorted(turn)] = False
        return bool(is_held.any()) and self.machine.resource.calendar.next_period(floor.now)[0] < NEVER

    def pass_over(self) -> None:
        """From now on, the operation whose turn it is counts as not listed."""
        floor, turn = self._floor, self.turn()
        floor.notes.passed_over[turn[0]] = floor.now
        self._is_listed[self._its_jobs.searchsorted(turn)] = False
        self._at += 1
        for job in turn:
            floor.precedence[job] = self._own_precedence.pop(job)
            if floor.is_waiting[job]:
                self.others.push(job)
        self.machine.wake()

    def _is_not_kept_free(self, draft: Booking) -> int:
        if draft.job in self._own_precedence or self._is_running[draft.job]:
            return 0
        return NEVER if self.turn() and self._keeps_free[self._at] else 0
