"""Customers and suppliers, with names that no real firm would take."""

import random

_INVENTED = ("Example", "Sample", "Demo", "Pretend", "Fictive")


def firms(trades: tuple[str, ...]) -> list[str]:
    """Five in each trade."""
    return [
        f"{_INVENTED[(turn + place) % len(_INVENTED)]} {trade}"
        for turn in range(len(_INVENTED))
        for place, trade in enumerate(trades)
    ]


def a_customer(draw: random.Random, customers: list[str]) -> str:
    """The first ones order most often."""
    return draw.choices(customers, [1 / (3 + place) for place in range(len(customers))])[0]
