"""Hands many runs to Dask, and gives their outcomes back in the order in which they were asked for."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self, TypeVar

from planproof_client.experiments.baseline import Baseline
from planproof_schema.errors import InputError

if TYPE_CHECKING:
    from planproof_client.experiments.cluster import Cluster

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_SECONDS_WORTH_A_CLUSTER = 12
"""Less work than this is done sooner than worker processes would repay their start."""


@dataclass(frozen=True)
class Computing:
    """Where the runs go. With neither, to a process for each core, once there is enough to do."""

    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and self.scheduler:
            raise InputError("name a number of --workers or a --scheduler, not both")
        if self.workers is not None and not 0 < self.workers <= 512:
            raise InputError("the number of workers must be from 1 to 512")


class Workers:
    """Dask is started when it is first needed."""

    def __init__(self, baseline: Baseline, computing: Computing) -> None:
        self.baseline, self._computing = baseline, computing
        self._stack = ExitStack()
        self._cluster: Cluster | None = None
        self._seconds_asked_for = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def map(
        self, task: Callable[[Baseline, Item], Outcome], items: Sequence[Item], seconds_each: float
    ) -> Iterator[Outcome]:
        """`task` must be importable. Only a few items are under way at a time, so stop whenever you like."""
        self._seconds_asked_for += len(items) * seconds_each
        if items and self._cluster is None and self._needs_cluster(len(items)):
            from planproof_client.experiments.cluster import open_cluster  # Dask is slow to import.

            count = self._computing.workers or _cores()
            self._cluster = self._stack.enter_context(
                open_cluster(self.baseline, self._computing.scheduler, count)
            )
        if self._cluster is None:
            return (task(self.baseline, item) for item in items)
        return self._cluster.map(task, items)

    def _needs_cluster(self, count: int) -> bool:
        if self._computing != Computing():
            return True
        return min(count, _cores()) > 1 and self._seconds_asked_for > _SECONDS_WORTH_A_CLUSTER


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
