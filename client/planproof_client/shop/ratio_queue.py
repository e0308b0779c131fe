"""A queue by critical ratio: the time until an order is due, over the work that it has left.

Ratios fall as time passes, each at its own rate, so a heap would go stale. This is a kinetic
tournament: each node of a binary tree holds the winner of its two children and the time at which
the loser will overtake it. Only those matches are ever replayed.
"""

import math
from collections.abc import Sequence

from planproof_client.plant.clock import NEVER
from planproof_client.plant.lookup import NONE
from planproof_client.shop.floor import Floor
from planproof_client.shop.queues import Key

_AT_ONCE = -1


class RatioQueue:
    def __init__(self, floor: Floor, due: Sequence[int], remaining: Sequence[int]) -> None:
        """`remaining` must be at least one tick for every job."""
        self._floor, self._due, self._remaining = floor, due, remaining
        # Node 1 is the root, node n has the children 2n and 2n + 1, and the second half are the leaves.
        self._winner = [NONE, NONE]
        self._expires = [NEVER, NEVER]
        self._leaf_of: dict[int, int] = {}
        self._free_leaves = [1]

    def push(self, job: int) -> None:
        if not self._free_leaves:
            self._grow()
        self._leaf_of[job] = self._free_leaves.pop()
        self._place(self._leaf_of[job], job)

    def best(self) -> int:
        while True:
            self._replay(1, self._floor.now)
            job = self._winner[1]
            if job == NONE or self._floor.is_waiting[job]:
                return job
            self._free_leaves.append(self._leaf_of.pop(job))
            self._place(self._free_leaves[-1], NONE)

    def key(self, job: int) -> Key:
        due = self._due[job]
        ratio = math.inf if due == NEVER else (due - self._floor.now) / self._remaining[job]
        return self._floor.precedence[job], ratio, job

    def _grow(self) -> None:
        size = len(self._winner)
        jobs = self._winner[size // 2 :]
        self._winner = [NONE] * size + jobs + [NONE] * len(jobs)
        self._expires = [_AT_ONCE] * size + [NEVER] * size
        self._leaf_of = {job: size + at for at, job in enumerate(jobs)}
        self._free_leaves = list(range(size + len(jobs), 2 * size))

    def _place(self, leaf: int, job: int) -> None:
        self._winner[leaf] = job
        node = leaf // 2
        while node and self._expires[node] != _AT_ONCE:
            self._expires[node] = _AT_ONCE
            node //= 2

    def _replay(self, node: int, now: int) -> None:
        if self._expires[node] > now:
            return
        left, right = 2 * node, 2 * node + 1
        self._replay(left, now)
        self._replay(right, now)
        self._winner[node], overtaken = self._match(self._winner[left], self._winner[right], now)
        self._expires[node] = min(overtaken, self._expires[left], self._expires[right])

    def _match(self, one: int, other: int, now: int) -> tuple[int, int]:
        """The winner now, and the first time at which that may no longer hold."""
        first, second = (one, other) if one < other else (other, one)
        if first == NONE:
            return second, NEVER
        precedence, due, remaining = self._floor.precedence, self._due, self._remaining
        if precedence[first] != precedence[second]:
            return (first if precedence[first] < precedence[second] else second), NEVER
        # Jobs are sorted by stop date, so only the second can be alone in having none.
        if due[second] == NEVER:
            return first, NEVER
        # The second's ratio less the first's, times both denominators. It changes by `drift` a tick.
        lead = (due[second] - now) * remaining[first] - (due[first] - now) * remaining[second]
        drift = remaining[second] - remaining[first]
        if lead >= 0:
            return first, (now + lead // -drift + 1 if drift < 0 else NEVER)
        return second, (now - lead // drift if drift > 0 else NEVER)
