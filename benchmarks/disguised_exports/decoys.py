"""Columns and sheets that a reader must leave alone."""

from collections.abc import Callable
from datetime import date, timedelta

from benchmarks.disguised_exports.dice import Dice
from benchmarks.disguised_exports.plant import FIRST_DAY, MINUTES
from benchmarks.disguised_exports.sheet import Cell, Row, Sheet


def add_decoys(dice: Dice, sheet: Sheet, drawn: dict[tuple[str, Cell], Cell]) -> None:
    """`drawn` keeps one value of a decoy for the article or order that it describes, in all sheets."""

    def time(*minutes: int) -> float:
        return round(dice.choice(minutes) / MINUTES[dice.setup_unit], 2)

    first = sheet.rows[0]
    item = "component" if "component" in first else "article"
    owner = "order" if "order" in first else item
    decoys: dict[str, tuple[str | None, Callable[[], Cell]]] = {
        "description": (item, lambda: f"{dice.word('things')} {dice.randint(8, 250)}"),
        "price": (item, lambda: round(dice.spread(0.5, 900), 2)),
        "weight": (item, lambda: round(dice.spread(0.05, 80), 2)),
        "revision": (item, lambda: dice.choice("AABCD")),
        "planner": (owner, lambda: dice.word("people")),
    }
    if sheet.kind != "plan":  # With a number and a second date, a plan would be a list of orders.
        numbers = iter(range(dice.choice([1, 1, 73_001]), 10**9))
        decoys["row_id"] = (None, lambda: next(numbers))
        decoys["created"] = (owner, lambda: _past(dice, 60))
    if dice.has_demand:  # These are read, so the plant has to know them.
        del decoys["planner"]
    if sheet.kind == "sales":
        del decoys["price"]
    if "order" in first and not dice.has_demand:
        prefix = "" if dice.has_numeric_keys else "SO"
        decoys["customer"] = ("order", lambda: dice.word("firms"))
        decoys["sales_order"] = ("order", lambda: f"{prefix}{dice.randrange(880_000, 900_000)}")
    if "order" in first:
        decoys["scrap"] = (None, lambda: dice.choice([0, 0, 0, 0, 1, 2]))
    if sheet.kind == "operations":
        decoys["actual"] = (None, lambda: time(0, 0, 0, dice.randint(5, 240)))
    if sheet.kind in ("operations", "routes") and not sheet.across:
        decoys["move"] = (None, lambda: time(0, 15, 30, 60))
        decoys["queue"] = (None, lambda: time(0, 60, 120, 240, 480))

    fitting = [name for name, (key, _) in decoys.items() if name not in first and key in (None, *first)]
    for name in dice.sample(fitting, min(dice.randint(0, 6), len(fitting))):
        dice.traits.add(f"decoy:{name}")
        key, draw = decoys[name]
        for row in sheet.rows:
            if key and (name, row[key]) not in drawn:
                drawn[name, row[key]] = draw()
            row[name] = drawn[name, row[key]] if key else draw()
        if key and sheet.once_for_order:
            sheet.once_for_order.append(name)


def unrelated_sheet(dice: Dice) -> Sheet:
    kind, name, names = dice.choice([("customers", "customer", "firms"), ("employees", "employee", "people")])
    rows: list[Row] = [
        {"row_id": n, name: each, "phone": f"555-01{dice.randrange(100):02}", "created": _past(dice, 4_000)}
        for n, each in enumerate(dice.words[names], 101)
    ]
    return Sheet(kind, rows)


def _past(dice: Dice, most_days: int) -> date:
    return FIRST_DAY - timedelta(dice.randint(1, most_days))
