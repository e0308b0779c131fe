"""The master plan for three months, and where the plant stands on its first morning."""

import math
import random
from datetime import date, timedelta

import pandas as pd

from planproof.examples.trucks.design import FAMILIES, TRUCKS_A_DAY
from planproof.examples.trucks.products import Article, Products, Row

START = date(2027, 3, 1)
_MONTHS = (
    ("2027-03-01", "2027-03-31", 21),
    ("2027-04-01", "2027-04-30", 22),
    ("2027-05-01", "2027-05-31", 20),
)
"""With their working days."""

SETTINGS = [
    {"name": "plan_start", "value": START.isoformat()},
    {"name": "timezone", "value": "Europe/Stockholm"},
    {"name": "dispatch_rule", "value": "edd"},
    {"name": "currency", "value": "EUR"},
]
HOLIDAYS = [{"start": day, "end": day, "working": "no"} for day in ("2027-03-26", "2027-03-29", "2027-05-06")]


def working_days(first: str, last: str) -> list[date]:
    closed = [each["start"] for each in HOLIDAYS]
    return [day for day in pd.bdate_range(first, last).date if str(day) not in closed]


def master_plan() -> list[Row]:
    return [
        {
            "article_number": family.name,
            "quantity": round(TRUCKS_A_DAY * family.share * days),
            "period_start": first,
            "due_date": last,
        }
        for first, last, days in _MONTHS
        for family in FAMILIES.values()
    ]


def opening_position(products: Products, draw: random.Random) -> dict[str, list[Row]]:
    """Stock, open orders and receipts. Together they cover each article until a new lot can be there."""
    stock, receipts = [], []
    orders: list[Row] = []
    first_needs = dict.fromkeys(products.articles, 0.0)
    for article in products.articles:
        if article.lead_time_days is None:
            continue
        # Parents call for whole lots, so a component needs more than its mean demand.
        cover = math.ceil(article.daily * article.lead_time_days + first_needs[article])
        cover += round(article.lot * draw.random())
        for component, usage in article.components:
            first_needs[component] += usage * article.lot
        if article.lot_days and article.lot < cover and draw.random() < 0.25:
            cover -= article.lot
            if article.route:
                orders.append(_open_order(article, 70_001 + len(orders), draw))
            else:
                arrival = START + timedelta(days=draw.randint(1, 4))
                receipts.append(
                    {"article_number": article.number, "quantity": article.lot, "date": str(arrival)}
                )
        stock.append({"article_number": article.number, "quantity": cover})
    return {"stock": stock, "orders": orders, "receipts": receipts}


def _open_order(article: Article, number: int, draw: random.Random) -> Row:
    place = draw.randrange(len(article.route))
    return {
        "order_number": f"MO-{number}",
        "article_number": article.number,
        "quantity": article.lot,
        "start_date": str(START - timedelta(days=3 + place)),
        "stop_date": str(START + timedelta(days=max(len(article.route) - place, 2) + 2)),
        "priority": 1 if draw.random() < 0.03 else 0,
        "current_operation": article.route[place].number,
        "done_quantity": draw.randrange(article.lot),
        "planner": article.planner,
    }
