"""The order book. Most of the first weeks' trucks are sold, and few of the last weeks'."""

import random
from collections import defaultdict
from datetime import date, timedelta

import numpy as np

from planproof.examples.firms import a_customer, firms
from planproof.examples.trucks.position import START, master_plan, working_days
from planproof.examples.trucks.products import Article, Products, Row
from planproof_client.planning.mix import level, split_by_shares

_CUSTOMERS = firms(
    ("Logistics", "Foods", "Truck Rental", "Timber", "Cold Stores", "Parcels", "Beverages", "Paper Mill")
)
_SOLD_AT_FIRST, _SOLD_AT_LAST = 0.85, 0.15
_MARK_UP = 1.6


def sales_orders(products: Products, draw: random.Random) -> list[Row]:
    prices = {truck: round(_MARK_UP * truck.cost, -1) for truck in products.trucks}
    rows: list[Row] = []
    number = 30_000
    for day, lines in _lines_by_day(products, draw).items():
        draw.shuffle(lines)
        while lines:
            number += 1
            customer, discount = a_customer(draw, _CUSTOMERS), draw.choice((0, 0, 0.05, 0.1))
            priority = 1 if draw.random() < 0.008 else 0
            for place in range(1, min(draw.choice((1, 2, 3, 4)), len(lines)) + 1):
                truck, quantity = lines.pop()
                rows.append(
                    {
                        "sales_order": f"SO-{number}",
                        "line": 10 * place,
                        "customer": customer,
                        "article_number": truck.number,
                        "quantity": quantity,
                        "due_date": str(day),
                        "priority": priority,
                        "value": round(quantity * prices[truck] * (1 - discount)),
                    }
                )
    return rows


def _lines_by_day(products: Products, draw: random.Random) -> dict[date, list[tuple[Article, int]]]:
    """Sales has booked the days that the plan gives each truck, so the load stays level."""
    trucks = {each.number: each for each in products.trucks}
    lines = defaultdict(list)
    plan = master_plan()
    span = date.fromisoformat(plan[-1]["due_date"]) - START
    for row in plan:
        mix = [each for each in products.mix if each["family"] == row["article_number"]]
        days = working_days(row["period_start"], row["due_date"])
        counts = split_by_shares(row["quantity"], np.array([each["share"] for each in mix], float))
        for variant, quantities in zip(mix, level(counts, len(days)), strict=True):
            for day, quantity in zip(days, quantities, strict=True):
                sold = _SOLD_AT_FIRST + (_SOLD_AT_LAST - _SOLD_AT_FIRST) * ((day - START) / span)
                if quantity and draw.random() < sold:
                    lines[day].append((trucks[variant["article_number"]], int(quantity)))
    return dict(sorted(lines.items()))


def with_customers(orders: list[Row], sales: list[Row], products: Products) -> list[Row]:
    """An open order for a module names the first sold truck that it can still go into."""
    modules = {truck.number: [each.number for each, _ in truck.components] for truck in products.trucks}
    waiting = {each["article_number"]: each for each in orders}
    served: dict[str, Row] = {}
    for line in sales:
        begins = str(date.fromisoformat(line["due_date"]) - timedelta(days=3))
        for module in modules[line["article_number"]]:
            if module in waiting and waiting[module]["stop_date"] <= begins:
                whose = {name: line[name] for name in ("customer", "sales_order")}
                served[waiting.pop(module)["order_number"]] = whose
    return [each | served.get(each["order_number"], {}) for each in orders]
