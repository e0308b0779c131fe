"""The dispatch rules (rule 4). Each makes the queue of one resource."""

from collections.abc import Callable

from planproof_client.shop.cost_queue import CostQueue
from planproof_client.shop.floor import Floor
from planproof_client.shop.queues import Queue, ScoreQueue
from planproof_client.shop.ratio_queue import RatioQueue

Rule = Callable[[Floor], Queue]


def fifo(floor: Floor) -> Queue:
    """First come to this queue, first served."""
    return ScoreQueue(floor, _Arrivals(floor) if floor.plant.orders.waiting_since.any() else floor.arrived)


class _Arrivals:
    """Those that are there at the start came when the history says."""

    def __init__(self, floor: Floor) -> None:
        self._arrived, self._order = floor.arrived, floor.plant.jobs.order
        self._since = floor.plant.orders.waiting_since

    def __getitem__(self, job: int) -> int:
        return self._arrived[job] or int(self._since[self._order[job]])


def edd(floor: Floor) -> Queue:
    """Earliest stop date."""
    return ScoreQueue(floor, floor.due)


def spt(floor: Floor) -> Queue:
    """Shortest time for this operation."""
    return ScoreQueue(floor, floor.expected_work)


def critical_ratio(floor: Floor) -> Queue:
    """Least time until due for each minute of work left, at the moment of choosing."""
    return RatioQueue(floor, floor.due, floor.remaining)


def least_setup(floor: Floor) -> Queue:
    """Shortest setup. Where setups depend on the unit's last job, `features.changeovers` takes over."""
    return ScoreQueue(floor, floor.expected_setup)


def operation_due(floor: Floor) -> Queue:
    """Earliest due date of the operation, counted back from when its order is needed."""
    return ScoreQueue(floor, floor.operation_due)


def atc(floor: Floor) -> Queue:
    """Highest apparent tardiness cost. `features.changeovers` may take over here too."""
    return CostQueue(floor)


RULES: dict[str, Rule] = {
    rule.__name__: rule for rule in (fifo, edd, spt, critical_ratio, least_setup, operation_due, atc)
}
