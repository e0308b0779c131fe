"""Turns the master plan into deliveries: one for each article and day."""

import numpy as np
import pandas as pd

from planproof_client.planning.mix import level, split_by_shares
from planproof_client.plant import Plant
from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import Clock, Moments
from planproof_client.plant.lookup import positions

_DAY = np.timedelta64(1, "D")


def deliveries_of(plant: Plant) -> pd.DataFrame:
    """Family, article_number, quantity and due_date, by date."""
    rows = plant.tables["master_plan"]
    is_as_it_stands = rows["period_start"].isna() & ~rows["article_number"].isin(
        plant.tables["product_mix"]["family"]
    )
    parts = [rows[is_as_it_stands].assign(family=None)]
    weights = (
        plant.tables["product_mix"].sort_values("share").groupby(["family", "article_number"])["share"].sum()
    )
    mixes = {family: shares.droplevel("family") for family, shares in weights.groupby("family")}
    calendars = _finishing_calendars(plant)
    plant_calendar = plant.calendars.of(None, plant.settings.default_calendar)

    for name, quantity, due, since in rows[~is_as_it_stands].itertuples(index=False):
        shares = mixes.get(name, pd.Series([1.0], [name]))
        days = np.array([due], "datetime64[us]")
        if pd.notna(since):
            working = _working_days(
                calendars.get(str(shares.idxmax()), plant_calendar), plant.clock, since, due
            )
            days = working + (due - due.normalize()).to_timedelta64() if len(working) else days
        by_day = level(split_by_shares(quantity, shares.to_numpy()), len(days))
        article, day = np.nonzero(by_day)
        part = {
            "article_number": shares.index[article],
            "quantity": by_day[article, day],
            "due_date": days[day],
        }
        parts.append(pd.DataFrame(part).assign(family=name if name in mixes else None))

    deliveries = pd.concat(parts, ignore_index=True).astype({"family": "str", "article_number": "str"})
    deliveries = deliveries[deliveries["quantity"] > 0]
    deliveries = deliveries.assign(article=positions(deliveries["article_number"], plant.articles))
    deliveries = deliveries.sort_values(["due_date", "article", "quantity", "family"], ignore_index=True)
    return deliveries[["family", "article_number", "quantity", "due_date"]]


def _finishing_calendars(plant: Plant) -> dict[str, Calendar]:
    """By article: the calendar of the last resource on its route that is in the plant and has one.

    Extra shifts do not count, since a countermeasure must not move the deliveries.
    """
    calendars = {
        each.number: plant.calendars.of(each.number, each.calendar.name, regular=True)
        for each in plant.resources
        if each.kind == "machine" and each.calendar.name
    }
    rows = plant.tables["operations"]
    rows = rows[rows["order_number"].isna() & rows["resource_number"].isin(calendars)]
    last = rows.sort_values("operation_number").drop_duplicates("article_number", keep="last")
    return dict(
        zip(
            last["article_number"].tolist(),
            map(calendars.__getitem__, last["resource_number"].tolist()),
            strict=True,
        )
    )


def _working_days(calendar: Calendar, clock: Clock, since: pd.Timestamp, until: pd.Timestamp) -> Moments:
    """The days with working time. The morning end of a night shift belongs to the day before."""
    first, last = (np.datetime64(moment, "D") for moment in (since, until))
    span = clock.ticks([first - _DAY, last + 2 * _DAY])
    opens, closes = map(clock.wall, calendar.periods(*span.tolist()))
    from_day = opens.astype("datetime64[D]")
    to_day = np.maximum((closes - np.timedelta64(12 * 3600 + 1, "s")).astype("datetime64[D]"), from_day)
    days = np.arange(first, last + _DAY)
    is_working = np.searchsorted(from_day, days, side="right") > np.searchsorted(to_day, days)
    return days[is_working].astype("datetime64[us]")
