"""What is to be ordered next, in one row for each article."""

import numpy as np
import pandas as pd

from planproof_client.lists.advice import Advice
from planproof_client.lists.dispatch import days_ahead
from planproof_client.lists.takings import downstream
from planproof_client.planning import Plan
from planproof_client.planning.lead_times import LeadTime, arrivals
from planproof_client.planning.recipes import last_receipts, seconds
from planproof_client.plant import Plant
from planproof_client.plant.amounts import CRUMB, ITEM
from planproof_client.plant.clock import Flags, Ints
from planproof_client.plant.lookup import NONE, among, positions
from planproof_client.shop import Trace
from planproof_schema.tables.plant import has_deliveries


def to_order(plan: Plan, trace: Trace, needs: pd.DataFrame, receipts: pd.DataFrame) -> Advice:
    """Without it, every commitment that it serves is missed."""
    plant = plan.plant
    if has_deliveries(plant.tables):
        rows, row, party, links = _proposed(plan, needs, receipts)
    elif plant.settings.materials == "wait" and len(plant.tables["structures"]):
        (rows, row, party), links = _lacking(plant, trace, needs), plant.links[:2]
    else:
        return Advice()
    row, party = downstream(row, party, links, len(plant.due))
    return Advice(rows, row[plan.is_commitment[party]], party[plan.is_commitment[party]])


def _proposed(
    plan: Plan, needs: pd.DataFrame, receipts: pd.DataFrame
) -> tuple[pd.DataFrame, Ints, Ints, tuple[Ints, Ints]]:
    """The purchases that the break-down starts in the next days, or else those of an article's first day."""
    plant, pegging = plan.plant, plan.pegging
    lots = plan.planned_orders[plan.planned_orders["kind"] == "buy"]
    day = lots["start_date"].dt.normalize()
    lots = lots[(day < days_ahead(plant, 0)) | (day == day.groupby(lots["article_number"]).transform("min"))]
    rows = lots.groupby("article_number", as_index=False).agg(
        by_date=("start_date", "min"), needed_date=("stop_date", "min"), quantity=("quantity", "sum")
    )
    delivery = positions(pegging["delivery_number"], pd.Index(plant.delivery_rows["delivery_number"]))
    parent = positions(pegging["parent_order"], plant.orders.number)
    served = np.where((parent == NONE) & (delivery != NONE), len(plant.orders) + delivery, parent)
    is_listed = among(pegging["order_number"], lots["order_number"]) & (served != NONE)
    is_listed[is_listed] = _is_short(
        plant,
        needs,
        receipts,
        positions(pegging["article_number"][is_listed], plant.articles),
        served[is_listed],
    )
    row = positions(pegging["article_number"][is_listed], pd.Index(rows["article_number"]))
    links = positions(pegging["order_number"], plant.orders.number), served
    rows = _with_arrivals(rows, plant)
    not_before = last_receipts(plant).reindex(rows["article_number"]).to_numpy()
    rows["arrival_date"] = np.fmax(rows["arrival_date"].to_numpy(), not_before)
    return rows, row, served[is_listed], links


def _is_short(plant: Plant, needs: pd.DataFrame, receipts: pd.DataFrame, article: Ints, party: Ints) -> Flags:
    """Whether each party would lack that article if nothing were ordered. The safety stock may serve it."""
    placed = pd.DataFrame(vars(plant.receipts))[receipts["is_open"]]
    placed["come"] = placed.groupby("article")["quantity"].cumsum()
    needs = pd.merge_asof(needs, placed[["time", "article", "come"]], on="time", by="article")
    short = needs[needs["total"] > plant.opening_stock[needs["article"]] + needs["come"].fillna(0) + CRUMB]
    size = len(plant.due)
    return np.isin(article * size + party, short["article"] * size + short["party"])


def _lacking(plant: Plant, trace: Trace, needs: pd.DataFrame) -> tuple[pd.DataFrame, Ints, Ints]:
    """With no break-down: what the open orders need of bought articles, beyond all that there will be."""
    tables, register = plant.tables, trace.stock
    own = [rows[rows["order_number"].isna()] for rows in (tables["operations"], tables["structures"])]
    parents = own[1].loc[own[1]["quantity"] >= 0, "parent_article"]
    made = pd.concat([own[0]["article_number"], parents, tables["orders"]["article_number"]])
    came = np.bincount(register.article, register.change.clip(0) / ITEM, len(plant.articles))
    supply = np.where(among(pd.Series(plant.articles), made), np.inf, plant.opening_stock + came)
    needs = needs.assign(lack=needs["total"] - supply[needs["article"]])
    needs = needs[needs["lack"] > CRUMB]
    first = needs.groupby("article").agg(time=("time", "min"), quantity=("lack", "max"))
    needed = pd.Series(plant.clock.wall(first["time"].to_numpy()))
    rows = pd.DataFrame(
        {
            "article_number": plant.articles[first.index],
            "quantity": first["quantity"].to_numpy().round(5),
            "needed_date": needed,
        }
    )
    days = plant.tables["articles"]["lead_time_days"].fillna(0).to_numpy()[first.index].tolist()
    latest = [
        LeadTime(own, days_off=plant.lead_days).start(0, stop)
        for own, stop in zip(days, seconds(needed), strict=True)
    ]
    rows["by_date"] = np.maximum(np.array(latest, "datetime64[s]"), plant.clock.start)
    return (
        _with_arrivals(rows, plant),
        first.index.get_indexer(pd.Index(needs["article"])),
        needs["party"].to_numpy(),
    )


def _with_arrivals(rows: pd.DataFrame, plant: Plant) -> pd.DataFrame:
    return rows.assign(
        arrival_date=arrivals(plant, rows["article_number"], rows["by_date"]),
        by_date=rows["by_date"].dt.normalize(),
    )
