"""Hands out stock to those who wait for it: all or none, in turn, and nobody holds up the others (rule 8)."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from heapq import heappop, heappush

from planproof_client.plant.lookup import NONE
from planproof_client.shop.fit_queue import FitQueue
from planproof_client.shop.stock import Kit, Stock


class Stockroom:
    """A claim is a position in `kits`, and the lower one is served first.

    A claim that cannot be served is parked at one article that it lacks, and gets another turn only
    when there is enough of that. Claims for the very same kit line up behind it and cost nothing.
    """

    def __init__(
        self,
        stock: Stock,
        kits: Sequence[Kit],
        parties: Sequence[int],
        is_always_available: Sequence[bool],
        on_served: Callable[[int], None],
    ) -> None:
        self._stock, self._kits, self._parties = stock, kits, parties
        self._is_always_available, self._on_served = is_always_available, on_served
        stock.on_add = self._replenished
        self._turns: list[tuple[int, int]] = []
        """A heap of claims to try, each with the article at which it is parked, if any."""
        self._parked: dict[int, FitQueue[int]] = {}
        self._head_of_line: dict[Kit, int] = {}
        self._lines: dict[Kit, list[int]] = defaultdict(list)
        self._last_supplier: dict[int, int] = {}
        self.relieved_by: dict[int, tuple[int, int]] = {}
        """For a claim that had to wait: the article that came last, and the party that brought it."""

    def claim(self, claim: int) -> None:
        heappush(self._turns, (claim, NONE))

    def serve(self) -> None:
        turns = self._turns
        while turns:
            claim, article = heappop(turns)
            if article == NONE:
                self._try(claim)
                continue
            first = self._parked[article].first(self._stock.level[article])
            if first and first[0] == claim:
                self._parked[article].pop(first[1])
                if self._head_of_line.get(self._kits[claim]) == claim:
                    del self._head_of_line[self._kits[claim]]
                self.relieved_by[claim] = article, self._last_supplier[article]
                self._try(claim)
            self._give_turn(article)

    def lacking(self, claim: int) -> tuple[int, int] | None:
        """The first article of which there is too little, and the amount wanted."""
        level, is_always_available = self._stock.level, self._is_always_available
        for part in self._kits[claim]:
            if level[part[0]] < part[1] and not is_always_available[part[0]]:
                return part
        return None

    def _try(self, claim: int) -> None:
        kit = self._kits[claim]
        if lacking := self.lacking(claim):
            self._park(claim, *lacking)
            return
        self._stock.take(kit, self._parties[claim])
        if claim in self.relieved_by and (line := self._lines.get(kit)):
            self.relieved_by[line[0]] = self.relieved_by[claim]
            self.claim(heappop(line))
        self._on_served(claim)

    def _park(self, claim: int, article: int, amount: int) -> None:
        kit = self._kits[claim]
        if self._head_of_line.get(kit, claim) < claim:
            heappush(self._lines[kit], claim)
            return
        self._head_of_line[kit] = claim
        if article not in self._parked:
            self._parked[article] = FitQueue(self._amounts_wanted[article])
        self._parked[article].push(claim, amount)

    def _replenished(self, article: int, party: int) -> None:
        if article in self._parked:
            self._last_supplier[article] = party
            self._give_turn(article)

    def _give_turn(self, article: int) -> None:
        if first := self._parked[article].first(self._stock.level[article]):
            heappush(self._turns, (first[0], article))

    @cached_property
    def _amounts_wanted(self) -> dict[int, set[int]]:
        amounts = defaultdict(set)
        for kit in set(self._kits):
            for article, amount in kit:
                amounts[article].add(amount)
        return amounts
