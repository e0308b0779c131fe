"""Assumptions about where components come from."""

import numpy as np

from planproof_client.analysis.totals import total_by
from planproof_client.assumptions.assumption import Assumption, named, orders_that_need
from planproof_client.planning import Plan
from planproof_client.plant import Plant
from planproof_client.plant.clock import Flags
from planproof_client.plant.lookup import positions
from planproof_schema.wording import count_of


def no_lead_time(plan: Plan) -> list[Assumption]:
    """Only those that have to be bought count: stock and receipts may cover the others."""
    plant, proposals = plan.plant, plan.planned_orders
    is_bought = plant.is_always_available & _is_short(plant) & ~plant.is_phantom
    is_bought[positions(proposals.loc[proposals["kind"] == "buy", "article_number"], plant.articles)] = True
    lacking = is_bought & plant.tables["articles"]["lead_time_days"].isna().to_numpy()
    if plant.settings.materials == "ignore":
        lacking &= np.isin(np.arange(len(lacking)), plant.deliveries.article)
    keys = plant.articles[lacking].tolist()
    text = (
        f"{count_of(len(keys), 'article has', 'articles have')} to be bought with no lead time, "
        "and so at once, or with the last open receipt"
    )
    cure = "Fill in lead_time_days in the articles, with 0 where that is right; or export the stock."
    return named("no_lead_time", keys, text, cure, orders=orders_that_need(plant, lacking))


def no_stock(plan: Plan) -> list[Assumption]:
    plant = plan.plant
    if len(plant.tables["stock"]) or len(plant.deliveries):
        return []
    lacking = _is_short(plant) & ~plant.is_always_available
    keys = plant.articles[lacking].tolist()
    text = (
        f"There is no stock table, so {count_of(len(keys), 'component')} that orders lack "
        "may in fact be there"
    )
    cure = "Export the stock, or set materials to ignore."
    return named("no_stock", keys, text, cure, orders=orders_that_need(plant, lacking))


def overdue_receipt(plan: Plan) -> list[Assumption]:
    plant, rows = plan.plant, plan.plant.tables["receipts"]
    rows = rows[rows["date"] < plant.clock.start.astype("datetime64[D]")].sort_values(
        ["date", "article_number"]
    )
    text = f"{count_of(len(rows), 'receipt is', 'receipts are')} overdue, and taken to be there at the start"
    cure = "Ask the suppliers for new dates, and enter those in the receipts."
    orders = orders_that_need(plant, plant.articles.isin(rows["article_number"]))
    return named("overdue_receipt", rows["article_number"].tolist(), text, cure, orders=orders)


def _is_short(plant: Plant) -> Flags:
    """By article: orders need more than stock, receipts, open orders and by-products bring."""
    if plant.settings.materials == "ignore":
        return np.zeros(len(plant.articles), bool)
    needs = plant.needs
    wanted = total_by(needs.article, needs.items(plant.workload.flow) * needs.usage, len(plant.articles))
    article, quantity = (
        plant.outputs.article[len(plant.orders) :],
        plant.outputs.quantity[len(plant.orders) :],
    )
    brought = total_by(article, quantity, len(wanted)) * ~plant.is_recycled  # That may come too late.
    return wanted > np.maximum(plant.supply_for_orders + brought, 0) + 1e-5
