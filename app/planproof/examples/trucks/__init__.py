"""An invented warehouse-truck plant of the size that Randell and Bolmsjö describe: 35,000 trucks a year."""

import random

import pandas as pd

from planproof.examples.trucks import factory, position, purchases, sales
from planproof.examples.trucks.design import BOTTLENECKS, OVERLOADS
from planproof.examples.trucks.products import Products
from planproof_schema.columns import Tables


def trucks(seed: int, bottlenecks: dict[str, float] = BOTTLENECKS) -> Tables:
    draw = random.Random(seed)
    products = Products(draw)
    resources = factory.size_resources(products.routes, bottlenecks)
    opening = position.opening_position(products, draw)
    sold = sales.sales_orders(products, draw)
    rows = {
        "settings": position.SETTINGS,
        "master_plan": position.master_plan(),
        "sales_orders": sold,
        "product_mix": products.mix,
        "articles": [article.row() for article in products.articles],
        "structures": products.structures,
        "operations": [step.row() for step in products.routes],
        "alternatives": factory.alternatives(products.routes),
        "changeovers": factory.changeovers(),
        "resources": resources,
        "shifts": factory.shifts(),
        "calendar_exceptions": position.HOLIDAYS,
        "orders": sales.with_customers(opening["orders"], sold, products),
        **purchases.open_purchases(products, opening["stock"], opening["receipts"]),
    }
    return {name: pd.DataFrame(table) for name, table in rows.items()}


def overloaded_trucks(seed: int) -> Tables:
    """No timing can cure this one."""
    return trucks(seed, OVERLOADS)
