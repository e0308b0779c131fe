"""A queue by apparent tardiness cost."""

from heapq import heappop, heappush

from planproof_client.plant.clock import NEVER
from planproof_client.plant.lookup import NONE
from planproof_client.shop.floor import Floor
from planproof_client.shop.queues import Key


class CostQueue:
    """Among the jobs with slack the ranking never changes, nor among those without, so each has a heap.

    A job whose slack has run out seems better in the first than it is. It moves on when it comes to the top.
    """

    def __init__(self, floor: Floor, *, counts_setups: bool = True) -> None:
        self._floor, self._costs, self._counts_setups = floor, floor.costs, counts_setups
        self._with_slack: list[tuple[float, int, int]] = []
        self._without: list[tuple[float, int, int]] = []

    def push(self, job: int) -> None:
        last_start = self._costs.last_start[job]
        score = self._costs.without_slack(job, self._setup(job)) + last_start
        heappush(
            self._with_slack, (self._floor.precedence[job], 2 * NEVER if last_start == NEVER else score, job)
        )

    def best(self) -> int:
        early, late, is_waiting = self._with_slack, self._without, self._floor.is_waiting
        now = self._costs.clock(early[0][2], self._floor.now) if early else 0
        while early:
            precedence, score, job = early[0]
            if is_waiting[job]:
                if (last_start := self._costs.last_start[job]) > now:
                    break
                heappush(late, (precedence, score - last_start, job))
            heappop(early)
        while late and not is_waiting[late[0][2]]:
            heappop(late)
        if early and (not late or (early[0][0], early[0][1] - now, early[0][2]) < late[0]):
            return early[0][2]
        return late[0][2] if late else NONE

    def key(self, job: int) -> Key:
        return self._floor.precedence[job], self._costs.score(job, self._setup(job), self._floor.now), job

    def _setup(self, job: int) -> int:
        return self._floor.expected_setup[job] if self._counts_setups else 0
