"""An invented plant, before it has any form."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

from benchmarks.disguised_exports.dice import Dice

Key = str | int
Bills = dict[Key, dict[Key, float]]
MINUTES = {"s": 1 / 60, "min": 1.0, "h": 60.0}
FIRST_DAY = date(2027, 2, 1)
_LOTS = {"s": (50, 5_000), "min": (5, 500), "h": (2, 100)}


class Step(NamedTuple):
    resource: Key
    setup_minutes: float
    cycle_minutes: float


class Order(NamedTuple):
    number: Key
    article: Key
    quantity: int
    start: date
    due: date
    steps: list[Step]


@dataclass
class Truth:
    """What the files say. In a demand plan, the orders are its deliveries, which have no numbers."""

    traits: set[str]
    orders: list[Order]
    routes: dict[Key, list[Step]]
    bills: Bills = field(default_factory=dict)
    stock: dict[Key, float] = field(default_factory=dict)
    rows: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    """By table: its rows, in the columns that the rest does not cover."""


def invent(dice: Dice, count: int, machines: list[Key], layout: str) -> Truth:
    """Articles recur in several quantities, which tells a time for each piece from one for the order."""
    has_setups = layout != "machine_columns" and not dice.chance("no_setup", 0.25)
    articles = keys(dice, max(2, count // 3), ["A-", "FG", "P", "10-"], 100_000)
    lots = {article: dice.spread(*_LOTS[dice.run_unit]) for article in articles}
    routes = {article: _route(dice, machines, lots[article], layout, has_setups) for article in articles}
    prefix, first = dice.choice(["WO-", "MO", "J", "27-"]), dice.randrange(1_000, 60_000)
    orders: list[Order] = []
    for number in sorted(dice.sample(range(first, first + 2 * count), count)):
        article = dice.choice(articles)
        exact = lots[article] * dice.spread(0.5, 2)
        quantity, steps = max(1, int(float(f"{exact:.2g}"))), routes[article]
        if layout in ("order_operations", "one_sheet", "item_lookup") and dice.random() < 0.15:
            free = [each for each in dice.sample(machines, 7) if all(each != step.resource for step in steps)]
            steps = [steps[0]._replace(resource=free[0]), *steps[1:]]
        hours = sum(step.setup_minutes + quantity * step.cycle_minutes for step in steps) / 60
        # The first order's days are above 12, so that they cannot be months.
        least_day = 1 if orders else 13
        start = _weekday(FIRST_DAY, dice.randrange(min(14 + count // 2, 270)), least_day)
        due = _weekday(start, round(hours / 5) + dice.randint(2, 14), least_day)
        key = number if dice.has_numeric_keys else f"{prefix}{number}"
        orders.append(Order(key, article, quantity, start, due, steps))
    return Truth(dice.traits, orders, routes)


def invent_machines(dice: Dice, count: int, *, named: bool) -> list[Key]:
    """In the order in which work flows through them."""
    names = dice.words["machines"]
    if named or (not dice.has_numeric_keys and dice.random() < 0.6):
        return [*names] if count <= 8 else [f"{names[each % 8]} {each // 8 + 1}" for each in range(count)]
    prefix = dice.choice(["WC", "M-", "R"])
    return [each if dice.has_numeric_keys else f"{prefix}{each}" for each in range(410, 410 + 5 * count, 5)]


def invent_bills(dice: Dice, articles: list[Key]) -> Bills:
    """Two levels: some articles share a subassembly."""
    parts = keys(dice, 6 + len(articles), ["RM-", "C", "70-"], 700_000)
    assemblies = keys(dice, 1 + len(articles) // 4, ["SA-", "SUB", "40-"], 400_000)

    def some_parts() -> dict[Key, float]:
        chosen = dice.sample(parts, dice.randint(1, 4))
        return {part: dice.choice([1, 1, 2, 2, 4, 6, 12, 0.5, 0.25, 1.8]) for part in chosen}

    bills = {article: some_parts() for article in articles}
    for article in dice.sample(articles, len(articles) // 2):
        bills[article][assembly := dice.choice(assemblies)] = dice.randint(1, 3)
        bills.setdefault(assembly, some_parts())
    return bills


def keys(dice: Dice, count: int, prefixes: list[str], least: int) -> list[Key]:
    prefix, numbers = dice.choice(prefixes), sorted(dice.sample(range(max(9_000, 2 * count)), count))
    return [least + each if dice.has_numeric_keys else f"{prefix}{each:04}" for each in numbers]


def _route(dice: Dice, machines: list[Key], lot: float, layout: str, has_setups: bool) -> list[Step]:
    places = dice.sample(range(len(machines)), 1 if layout == "item_lookup" else dice.randint(2, 6))
    if layout == "machine_columns" or dice.random() < 0.7:
        places.sort()
    steps, unit = [], MINUTES[dice.run_unit]
    for place in places:
        setup = dice.choice([0, 6, 15, 15, 30, 30, 45, 60, 90, 120]) if has_setups else 0
        cycle = max(dice.spread(15, 900) / lot, 2 / 60) / unit
        steps.append(Step(machines[place], setup, float(f"{cycle:.2g}") * unit))
    return steps


def _weekday(since: date, days: int, least_day: int) -> date:
    day = since + timedelta(days)
    while day.weekday() > 4 or day.day < least_day:
        day += timedelta(1)
    return day
