"""A new order gets twins of its article and components, so that it and the present plan share no item."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planproof_client.analysis.totals import total_by
from planproof_client.planning.recipes import DAY_SECONDS, last_receipts, seconds
from planproof_client.plant import Plant
from planproof_client.plant.amounts import ITEM
from planproof_client.plant.clock import Floats
from planproof_client.plant.dated_routes import rows_followed
from planproof_client.plant.lookup import positions
from planproof_client.shop import Trace
from planproof_schema.checks.route_versions import has_dates
from planproof_schema.tables.plant import RECEIPTS, STOCK

OWN = " (new) "
"""Marks the new order's own articles and orders. No key in a plant ends with a space."""


def with_twins(trace: Trace, article: str) -> Plant:
    """The twins get what this run never needs, as stock and as receipts."""
    plant, tables = trace.plant, dict(trace.plant.tables)
    twinned = _with_components(plant, article)
    for name, key in (
        ("operations", "article_number"),
        ("alternatives", "article_number"),
        ("structures", "parent_article"),
    ):
        rows = tables[name]
        own = rows[rows[key].isin(twinned) & pd.isna(rows.get("order_number", np.nan))]
        if name == "operations":
            own = _as_at_the_start(own, plant)
        if name == "structures":
            own = own[~own[key].isin(_worked_by_orders_only(plant)) & own["component_article"].isin(twinned)]
            own = own.assign(component_article=own["component_article"] + OWN)
        tables[name] = pd.concat([rows, own.assign(**{key: own[key] + OWN})], ignore_index=True)
    # They come last, so that they do not change which of the present orders are sampled or sent back.
    tables["articles"] = pd.concat([tables["articles"], _twin_articles(plant, twinned)], ignore_index=True)

    spare = _spare(trace, twinned)
    is_there = spare["date"] <= plant.clock.start
    now = spare[is_there].groupby("article_number")["quantity"].sum()
    stock = pd.concat([pd.Series(plant.opening_stock, plant.articles), now.add_suffix(OWN)])
    # What an order makes may well be meant for a customer of whom the plant knows nothing.
    made = plant.articles[np.union1d(plant.outputs.article, np.flatnonzero(plant.is_phantom))]
    later = spare[~is_there & ~spare["article_number"].isin(made)]
    tables["receipts"] = pd.concat(
        [tables["receipts"], later.assign(article_number=later["article_number"] + OWN)], ignore_index=True
    )
    tables["stock"] = STOCK.complete(stock.rename_axis("article_number").reset_index(name="quantity"))
    # The articles' priorities go into the present orders, so that the new ones have only their own.
    priority = pd.Series(plant.orders.priority, plant.orders.number)
    tables["orders"] = tables["orders"].assign(
        priority=tables["orders"]["order_number"].map(priority).astype(float)
    )
    for name in ("article_priorities", "order_changes", "expediting"):  # The present plan has had them.
        tables[name] = tables[name][:0]
    settings = replace(
        plant.settings, initial_stock="actual", most_urgent="highest", restore_safety_stock="at_first_need"
    )
    return replace(plant, tables=tables, settings=settings, fixed_start=plant.start, added_priority=None)


def _with_components(plant: Plant, article: str) -> set[str]:
    rows = plant.tables["structures"]
    rows = rows[rows["order_number"].isna() & (rows["quantity"] >= 0)]
    components = rows.groupby("parent_article")["component_article"].agg(set)
    found, frontier = {article}, [article]
    while frontier:
        new = components.get(frontier.pop(), set()) - found
        found |= new
        frontier += new
    return found


def _as_at_the_start(routes: pd.DataFrame, plant: Plant) -> pd.DataFrame:
    """All the new orders are released then, so their lots must allow for the scrap of those routes."""
    if not has_dates(routes):
        return routes
    article = positions(routes["article_number"], plant.articles)
    start, no_operation = np.zeros(len(plant.articles), np.int64), np.full(len(plant.articles), np.nan)
    kept, _ = rows_followed(article, np.arange(len(routes)), routes, plant.clock, start, no_operation)
    routes = routes[kept].copy()
    routes.loc[:, ["valid_from", "valid_to"]] = pd.NaT
    return routes


def _worked_by_orders_only(plant: Plant) -> "pd.Index[str]":
    """With no orders, the twin of such an article would pass for a phantom and take no time."""
    operations = plant.operations
    has_no_lead_time = ~(plant.tables["articles"]["lead_time_days"] > 0).to_numpy()
    is_routed = plant.articles.isin(operations.loc[operations["order_number"].isna(), "article_number"])
    return plant.articles[has_no_lead_time & ~is_routed & ~plant.is_phantom]


def _twin_articles(plant: Plant, twinned: set[str]) -> pd.DataFrame:
    """The last open receipt of its article becomes the lead time that a twin lacks."""
    rows = plant.tables["articles"]
    last = last_receipts(plant)
    days = ((last - plant.clock.start) / pd.Timedelta(days=1)).to_numpy(copy=True)
    if plant.lead_days:
        (start,), at = seconds([plant.clock.start]), np.flatnonzero(days > 0)
        days[at] = [plant.lead_days.between(start, end) / DAY_SECONDS for end in seconds(last.iloc[at])]
    is_made = rows["article_number"].isin(plant.operations["article_number"]) | plant.is_phantom
    rows = rows.assign(
        lead_time_days=rows["lead_time_days"].mask((days > 0) & ~is_made, days), safety_stock=0.0
    )
    rows = rows[rows["article_number"].isin(twinned)]
    return rows.assign(article_number=rows["article_number"] + OWN)


def _spare(trace: Trace, articles: set[str]) -> pd.DataFrame:
    """As receipts: by how much each article's lowest level from then on rises, above its safety stock."""
    plant, register = trace.plant, trace.stock
    safety, rows = plant.tables["articles"]["safety_stock"].fillna(0).to_numpy(), []
    never_taken = _never_taken(trace)
    for article in np.flatnonzero(plant.articles.isin(articles)).tolist():
        changes = np.flatnonzero(register.article == article)
        times = np.append(0, register.time[changes])
        levels = np.append(plant.opening_stock[article], register.level[changes] / ITEM)
        levels[-1] -= never_taken[article]
        free = (np.minimum.accumulate(levels[::-1])[::-1] - safety[article]).clip(0)
        rises = np.diff(np.floor(free * 1000 + 1e-6) / 1000, prepend=0).round(3)
        dates = plant.clock.wall(times[rises > 0])
        rows += [(plant.articles[article], *each) for each in zip(rises[rises > 0], dates, strict=True)]
    return RECEIPTS.complete(pd.DataFrame(rows, columns=["article_number", "quantity", "date"]))


def _never_taken(trace: Trace) -> Floats:
    """By article: what unfinished orders and deliveries still need."""
    plant, register, size = trace.plant, trace.stock, len(trace.plant.articles)
    wanted = total_by(plant.deliveries.article, plant.deliveries.quantity, size)
    if plant.settings.materials == "wait":
        wanted += total_by(
            plant.needs.article, np.array(plant.needs.amounts(trace.workload.flow), float) / ITEM, size
        )
    return (wanted + total_by(register.article, register.change.clip(max=0) / ITEM, size)).clip(0)
