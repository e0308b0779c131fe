"""A job shop with no calendars or materials: 50 machines at 85% load, and orders of 8 operations."""

import random
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from planproof_schema.columns import Tables
from planproof_schema.tables.plant import PLANT_TABLES

START = pd.Timestamp("2027-01-04")
MACHINES, ARTICLES, OPERATIONS = 50, 500, 8
_LOAD = 0.85


@dataclass(frozen=True)
class Step:
    machine: int
    setup_minutes: float
    cycle_minutes: float


@dataclass(frozen=True)
class Order:
    article: int
    quantity: int
    release_minutes: float


@dataclass(frozen=True)
class PlainShop:
    routes: list[list[Step]]
    orders: list[Order]

    @classmethod
    def generate(
        cls, order_count: int = 12_500, articles: int = ARTICLES, quantity: int | None = None
    ) -> "PlainShop":
        """Times are arbitrary fractions, so that no two things happen at once and all models must agree."""
        draw = random.Random(1)
        routes = [
            [
                Step(machine, draw.uniform(5, 30), draw.uniform(0.5, 4))
                for machine in draw.sample(range(MACHINES), OPERATIONS)
            ]
            for _ in range(articles)
        ]
        work = [0.0] * MACHINES
        for step in (step for route in routes for step in route):
            work[step.machine] += (step.setup_minutes + 10.5 * step.cycle_minutes) / articles
        seconds, orders = 0, []
        for _ in range(order_count):
            orders.append(Order(draw.randrange(articles), quantity or draw.randint(1, 20), seconds / 60))
            seconds += 1 + round(draw.expovariate(_LOAD / max(work) / 60))
        return cls(routes, orders)

    def write(self, folder: Path) -> Path:
        folder.mkdir()
        for name, rows in self.tables().items():
            rows.to_csv(folder / f"{name}.csv", index=False)
        return folder

    def tables(self) -> Tables:
        released = START + pd.to_timedelta([round(order.release_minutes * 60) for order in self.orders], "s")
        rows = {
            "orders": pd.DataFrame(
                {
                    "order_number": range(1, len(self.orders) + 1),
                    "article_number": [f"A{order.article}" for order in self.orders],
                    "quantity": [order.quantity for order in self.orders],
                    "start_date": released,
                    "stop_date": released.normalize() + pd.Timedelta(days=1),
                }
            ),
            "operations": pd.DataFrame(
                [
                    (f"A{article}", 10 * place, f"M{step.machine}", step.setup_minutes, step.cycle_minutes)
                    for article, route in enumerate(self.routes)
                    for place, step in enumerate(route, 1)
                ],
                columns=["article_number", "operation_number", "resource_number", "setup_time", "cycle_time"],
            ),
            "articles": pd.DataFrame({"article_number": [f"A{each}" for each in range(len(self.routes))]}),
            "resources": pd.DataFrame({"resource_number": [f"M{each}" for each in range(MACHINES)]}),
        }
        return as_tables(rows)


def as_tables(columns: Mapping[str, Any]) -> Tables:
    """Typed tables from their columns."""
    frames = {name: pd.DataFrame(each) for name, each in columns.items()}
    return {name: PLANT_TABLES[name].complete(frame)[list(frame)] for name, frame in frames.items()}
