"""What every task has: the plant, and a way to tell its news."""

import json
from typing import Any, NamedTuple

from planproof.use_cases.baselines import fetch_baseline
from planproof_client.connection import Connection
from planproof_client.experiments.baseline import Baseline
from planproof_client.plant.start import Occasion

Ending = dict[str, Any]
"""A task's last news, such as the `url` that the page then opens."""


class Site(NamedTuple):
    """Where a task gets its plant."""

    connection: Connection
    occasion: Occasion

    def baseline(self) -> Baseline:
        return fetch_baseline(self.connection, 0, self.occasion)


def tell(stage: str, done: float, **more: str) -> None:
    print(json.dumps({"stage": stage, "done": round(done, 3)} | more), flush=True)
