"""Lets a short batch go when nothing more can come (rule 25).

An order cannot come if it waits for the batch itself, however indirectly. So this searches the graph of
who waits for whom, for anything that is still moving.
"""

from collections.abc import Collection, Iterator
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planproof_client.plant.clock import NEVER
from planproof_client.plant.lookup import NONE
from planproof_client.shop.features.buffers import Buffers
from planproof_client.shop.features.materials import Materials
from planproof_client.shop.features.minimums import Gathering, Minimums
from planproof_client.shop.features.windows import first_window
from planproof_client.shop.shop import Shop


class _Article(NamedTuple):
    position: int


_Node = int | Gathering | _Article
"""A number is an order."""


def install(shop: Shop, minimums: Minimums, materials: Materials, buffers: Buffers) -> None:
    jobs = shop.plant.jobs
    if jobs.batch_minimum.any() and (jobs.batch_wait[jobs.batch_minimum > 0] == NEVER).any():
        calls = _LastCalls(shop, minimums, materials, buffers)
        shop.dispatcher.before_choosing.append(calls.settle)
        shop.dispatcher.last_resorts.append(calls.give_up)
        for machine in minimums.takers:  # What a start leaves behind may be all that will come.
            machine.amendments.append(lambda _: calls.settle())
            machine.is_contested = True


class _LastCalls:
    def __init__(self, shop: Shop, minimums: Minimums, materials: Materials, buffers: Buffers) -> None:
        self._floor, self._jobs = shop.floor, shop.plant.jobs
        self._minimums, self._materials, self._buffers = minimums, materials, buffers
        self._can_never_end = cache(self._never_ends)
        self._hopes: dict[Gathering, list[_Node]] = {}
        """The last path that was found from each to something that moves. It mostly still holds."""

    def settle(self) -> None:
        while self._minimums.open_ended and (hopeless := list(self._hopeless())):
            self._minimums.let_go(min(hopeless, key=lambda each: each[:2])[2])

    def give_up(self) -> bool:
        """The orders that seemed to move are stuck for good, as when their tool never comes back."""
        held = [
            (oldest, each)
            for each in self._minimums.open_ended
            if (oldest := self._minimums.oldest_held(each))
        ]
        if held:
            self._minimums.let_go(min(held, key=lambda each: each[0])[1])
        return bool(held)

    def _hopeless(self) -> Iterator[tuple[int, tuple[int, int], Gathering]]:
        """Each after the number of gatherings that it waits for, and its oldest job."""
        for gathering in list(self._minimums.open_ended):
            if self._minimums.smallest_waiting(gathering) == NEVER:
                del self._minimums.open_ended[gathering]
            elif not self._still_holds(self._hopes.get(gathering, [])):
                oldest = self._minimums.oldest_held(gathering)
                if oldest and (reached := self._search(gathering)):
                    yield sum(isinstance(node, Gathering) for node in reached), oldest, gathering

    def _still_holds(self, path: list[_Node]) -> bool:
        for node, following in pairwise([*path, NONE]):
            if (awaited := self._awaited_by(node)) is None:
                return True
            if following not in awaited:
                break
        return False

    def _search(self, gathering: Gathering) -> set[_Node]:
        """All that it waits for, and itself. Nothing if some of that moves."""
        reached: set[_Node] = {gathering}
        # The order that is released last stays a hope longest.
        path: list[tuple[_Node, Iterator[_Node]]] = [(gathering, reversed(gathering.coming))]
        while path:
            if (node := next(path[-1][1], None)) is None:
                path.pop()
            elif node not in reached:
                if (awaited := self._awaited_by(node)) is None:
                    self._hopes[gathering] = [*(each for each, _ in path), node]
                    return set()
                reached.add(node)
                path.append((node, iter(awaited)))
        return reached

    def _awaited_by(self, node: _Node) -> Collection[_Node] | None:
        """None if it moves."""
        if isinstance(node, Gathering):
            return node.coming
        if isinstance(node, _Article):
            is_on_its_way = self._last_receipt[node.position] > self._floor.now
            return None if is_on_its_way else self._makers.get(node.position, ())
        choices = self._waiting_jobs(node)
        is_stuck = node in self._floor.endless or any(
            all(map(self._can_never_end, rivals)) for rivals in choices
        )
        if is_stuck or self._floor.order_finished[node] < NEVER:
            return ()
        held = [[self._minimums.holding(job) for job in rivals] for rivals in choices]
        if gatherings := [each for rivals in held if all(rivals) for each in rivals if each]:
            return gatherings
        if (article := self._materials.lacking(node)) != NONE:
            return [_Article(article)]
        return self._buffers.orders_in_the_way(node, choices)

    def _never_ends(self, job: int) -> bool:
        """Even with the least setup, and on the units that have most hours."""
        floor, jobs, resources = self._floor, self._jobs, self._floor.plant.resources
        hours = resources[jobs.resource[job]].calendar
        if jobs.operator[job] != NONE and jobs.attendance[job]:
            hours = floor.plant.calendars.joint(hours, resources[jobs.operator[job]].calendar)
        work = floor.expected_work[job] - floor.expected_setup[job] * (jobs.family.item(job) != NONE)
        if (end := hours.finish(floor.now, work)) == floor.now + work or jobs.is_interruptible[job]:
            return end == NEVER
        return first_window(((hours, work),), floor.now) == NEVER

    def _waiting_jobs(self, order: int) -> list[list[int]]:
        """Those that are alternatives to each other stand together."""
        found: dict[int, list[int]] = {}
        job, end = self._jobs.edges[order] - 1, self._jobs.edges[order + 1]
        while (job := self._floor.is_waiting.find(1, job + 1, end)) >= 0:
            found.setdefault(self._jobs.primary.item(job), []).append(job)
        return list(found.values())

    @cached_property
    def _makers(self) -> dict[int, set[int]]:
        return {article: set(at.tolist()) for article, at in self._floor.plant.makers.items()}

    @cached_property
    def _last_receipt(self) -> list[int]:
        plant = self._floor.plant
        last = np.full(len(plant.articles), NONE)
        np.maximum.at(last, plant.receipts.article, plant.receipts.time)
        return list(last.tolist())
