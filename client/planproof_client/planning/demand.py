"""Turns the sales orders and the master plan into deliveries."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from planproof_client.planning.consumption import periods, unsold
from planproof_client.planning.keys import delivery_keys
from planproof_client.planning.mix import level, split_by_shares
from planproof_client.planning.recipes import route_versions
from planproof_client.plant import Plant
from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import Clock, Moments
from planproof_client.plant.deliveries import DELIVERY_ROWS
from planproof_client.plant.lookup import positions, rank_of_keys
from planproof_client.plant.orders import urgency
from planproof_client.plant.working_days import is_worked

_DAY = np.timedelta64(1, "D")


def deliveries_of(plant: Plant) -> pd.DataFrame:
    """As `DELIVERY_ROWS` but not yet numbered. They go by date, then the urgent first, then what is sold."""
    sales, forecast = plant.tables["sales_orders"], _by_article_and_day(plant)
    rows = pd.concat([sales, forecast.assign(quantity=unsold(forecast, sales, plant.tables["product_mix"]))])
    rows = DELIVERY_ROWS.complete(rows[rows["quantity"] > 0].reset_index(drop=True))
    rows["urgency"] = urgency(rows["priority"].fillna(0), plant.tables, plant.settings)
    article = positions(rows["article_number"], plant.articles)
    worth = rows["quantity"] * plant.tables["articles"]["standard_cost"].to_numpy()[article]
    rows["value"] = rows["value"].fillna(worth.round(2))
    ranks = {"date": rows["due_date"], "urgency": -rows["urgency"]}
    ranks |= {name: _rank(rows[name]) for name in ("sales_order", "line")}
    ranks |= {"article": pd.Series(article)}
    ranks |= {name: rows[name] for name in ("quantity", "family", "customer", "value")}
    rows = rows.iloc[pd.DataFrame(ranks).sort_values(list(ranks)).index].reset_index(drop=True)
    return rows.assign(stable_key=delivery_keys(rows))


def _rank(keys: "pd.Series[str]") -> "pd.Series[float]":
    """The same for equal keys, and blank for blank ones."""
    distinct = pd.Index(keys.dropna().unique(), dtype="str")
    return pd.Series(np.append(rank_of_keys(distinct), np.nan)[positions(keys, distinct)])


def _by_article_and_day(plant: Plant) -> pd.DataFrame:
    """The master plan, each part with the `first_day` and the `last_day` of its row's period."""
    rows = plant.tables["master_plan"]
    rows = rows.join(periods(rows))
    is_as_it_stands = rows["period_start"].isna() & ~rows["article_number"].isin(
        plant.tables["product_mix"]["family"]
    )
    parts = [rows[is_as_it_stands].assign(family=None)]
    weights = (
        plant.tables["product_mix"].sort_values("share").groupby(["family", "article_number"])["share"].sum()
    )
    mixes = {family: shares.droplevel("family") for family, shares in weights.groupby("family")}
    calendar_of = _finishing_calendars(plant)

    for name, quantity, due, since, first_day, last_day in rows[~is_as_it_stands].itertuples(index=False):
        shares = mixes.get(name, pd.Series([1.0], [name]))
        days = np.array([due], "datetime64[us]")
        if pd.notna(since):
            working = _working_days(calendar_of(str(shares.idxmax()), due), plant.clock, since, due)
            days = working + (due - due.normalize()).to_timedelta64() if len(working) else days
        by_day = level(split_by_shares(quantity, shares.to_numpy()), len(days))
        article, day = np.nonzero(by_day)
        part = {
            "article_number": shares.index[article],
            "quantity": by_day[article, day],
            "due_date": days[day],
            "first_day": first_day,
            "last_day": last_day,
        }
        parts.append(pd.DataFrame(part).assign(family=name if name in mixes else None))

    forecast = pd.concat(parts, ignore_index=True).astype({"family": "str", "article_number": "str"})
    sequence = ["due_date", "article_number", "family", "first_day", "last_day", "quantity"]
    return forecast.sort_values(sequence, ignore_index=True)


def _finishing_calendars(plant: Plant) -> Callable[[str, pd.Timestamp], Calendar]:
    """For an article and a date: the calendar of the last machine on its route that has one, or the plant's.

    Extra shifts do not count, since a countermeasure must not move the deliveries.
    """
    calendars = {
        each.number: plant.calendars.of(each.number, each.calendar.name, regular=True)
        for each in plant.resources
        if each.kind == "machine" and each.calendar.name
    }
    rows, article_of, since = route_versions(plant)
    rows = rows[rows["resource_number"].isin(calendars)]
    last = dict(zip(rows["version"].tolist(), rows["resource_number"].tolist(), strict=True))
    versions: dict[str, list[int]] = {}
    for version, article in enumerate(plant.articles[article_of].tolist()):
        versions.setdefault(article, []).append(version)
    default = plant.calendars.of(None, plant.settings.default_calendar, regular=True)

    def of(article: str, date: pd.Timestamp) -> Calendar:
        version = max(each for each in versions[article] if since[each] <= date.timestamp())
        return calendars.get(last.get(version, ""), default)

    return of


def _working_days(calendar: Calendar, clock: Clock, since: pd.Timestamp, until: pd.Timestamp) -> Moments:
    days = np.arange(np.datetime64(since, "D"), np.datetime64(until, "D") + _DAY)
    return days[is_worked(calendar, clock, days.view(np.int64)) if len(days) else []].astype("datetime64[us]")
