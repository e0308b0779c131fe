"""A queue that finds the first entry that fits into some room, without scanning those that do not."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from heapq import heappop, heappush
from typing import Any, Generic, TypeVar

Entry = TypeVar("Entry", bound=Any)


class FitQueue(Generic[Entry]):
    """A heap for each size, under a segment tree of their heads. The sizes must be known beforehand."""

    def __init__(self, sizes: Iterable[float]) -> None:
        self._sizes = sorted(set(sizes))
        self._heaps: list[list[tuple[Entry, float]]] = [[] for _ in self._sizes]
        self._tree: list[tuple[Entry, float] | None] = [None] * (2 * len(self._sizes))

    def push(self, entry: Entry, size: float) -> None:
        at = bisect_left(self._sizes, size)
        heappush(self._heaps[at], (entry, size))
        self._update(at)

    def first(self, room: float) -> tuple[Entry, float] | None:
        """The lowest entry whose size is at most `room`, with its size."""
        low, high = len(self._sizes), len(self._sizes) + bisect_right(self._sizes, room)
        heads = []
        while low < high:
            if low % 2:
                heads.append(self._tree[low])
            if high % 2:
                heads.append(self._tree[high - 1])
            low, high = (low + 1) // 2, high // 2
        return min(filter(None, heads), default=None)

    def pop(self, size: float) -> None:
        """Remove the lowest entry of this size."""
        at = bisect_left(self._sizes, size)
        heappop(self._heaps[at])
        self._update(at)

    def _update(self, at: int) -> None:
        tree, node = self._tree, len(self._sizes) + at
        tree[node] = self._heaps[at][0] if self._heaps[at] else None
        while node := node // 2:
            left, right = tree[2 * node], tree[2 * node + 1]
            tree[node] = min(left, right) if left and right else left or right
