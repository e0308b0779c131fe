"""Job shops with due dates, in whole minutes: the classic ones, and a large one with orders coming in."""

import random
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.plain_shop import START, as_tables
from planproof_schema.columns import Tables

_MACHINES, _LOAD, _LONGEST_MINUTES = 15, 0.9, 99
_OPERATIONS, _ALLOWANCES = (4, 8), (3.0, 7.0)
_FIRST_MINUTE = START + pd.Timedelta(seconds=1)
"""A stop date at 00:00 would allow that whole day."""


class DueOrder(NamedTuple):
    release: int
    due: int
    machines: list[int]
    minutes: list[int]


@dataclass(frozen=True)
class DueShop:
    orders: list[DueOrder]

    @classmethod
    def classic(cls, machines: list[list[int]], minutes: list[list[int]], percent: int) -> "DueShop":
        """All are released at once, and due after so much of their own work."""
        routes = zip(machines, minutes, strict=True)
        return cls([DueOrder(0, sum(times) * percent // 100, route, times) for route, times in routes])

    @classmethod
    def busy(cls, order_count: int = 2_000, seed: int = 1) -> "DueShop":
        """Orders come at random, and each is allowed a few times its work."""
        draw, orders, now = random.Random(seed), [], 0.0
        for _ in range(order_count):
            route = draw.sample(range(_MACHINES), draw.randint(*_OPERATIONS))
            times = [draw.randint(1, _LONGEST_MINUTES) for _ in route]
            orders.append(
                DueOrder(int(now), int(now + sum(times) * draw.uniform(*_ALLOWANCES)), route, times)
            )
            now += draw.expovariate(_LOAD * _MACHINES / (sum(_OPERATIONS) / 2 * (1 + _LONGEST_MINUTES) / 2))
        return cls(orders)

    def write(self, folder: Path, rule: str = "fifo") -> Path:
        folder.mkdir()
        for name, rows in self.tables(rule).items():
            rows.to_csv(folder / f"{name}.csv", index=False)
        return folder

    def tables(self, rule: str = "fifo") -> Tables:
        articles = [f"A{number}" for number in range(len(self.orders))]
        machines = sorted({machine for order in self.orders for machine in order.machines})
        operations = [
            (article, 10 * place, f"M{machine}", 0, minutes)
            for article, order in zip(articles, self.orders, strict=True)
            for place, (machine, minutes) in enumerate(zip(order.machines, order.minutes, strict=True), 1)
        ]
        columns = ["article_number", "operation_number", "resource_number", "setup_time", "cycle_time"]
        return as_tables(
            {
                "settings": {"name": ["plan_start", "dispatch_rule"], "value": [f"{START:%Y-%m-%d}", rule]},
                "orders": {
                    "order_number": range(1, len(articles) + 1),
                    "article_number": articles,
                    "quantity": 1,
                    "start_date": _FIRST_MINUTE
                    + pd.to_timedelta([each.release for each in self.orders], "min"),
                    "stop_date": _FIRST_MINUTE + pd.to_timedelta([each.due for each in self.orders], "min"),
                },
                "operations": pd.DataFrame(operations, columns=columns),
                "articles": {"article_number": articles},
                "resources": {"resource_number": [f"M{each}" for each in machines]},
            }
        )
