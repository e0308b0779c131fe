"""An invented job shop with a history of bookings, and the truth of what happened after its export."""

import random
from collections import Counter
from dataclasses import dataclass

import pandas as pd

from planproof.examples.firms import a_customer, firms
from planproof.examples.workshop.clock import HOUR, WEEK
from planproof.examples.workshop.export import Export
from planproof.examples.workshop.floor import Booking, Floor
from planproof.examples.workshop.orders import invent_orders
from planproof.examples.workshop.records import clocked, due_days
from planproof.examples.workshop.resources import Resource, invent_resources
from planproof.examples.workshop.traits import TIDY, Traits
from planproof_schema.columns import Tables

__all__ = ["TIDY", "Traits", "Workshop", "invent", "workshop"]

_LEAST_WEEKS, _WARM_UP_WEEKS = 26, 14
_UNTIDY = Traits()
_CUSTOMERS = firms(("Pumps", "Hydraulics", "Gears"))


@dataclass(frozen=True)
class Workshop:
    tables: Tables
    finished: pd.Series
    """When the work on each open order really ended, by `order_number`. New orders come for half a year."""
    truth: pd.DataFrame
    """What the export does not say of each resource, by `resource_number`."""
    past: pd.DataFrame
    """When each order that was finished before the export was `released`, `begun` and `finished`."""


def workshop(seed: int) -> Tables:
    return invent(seed).tables


def invent(seed: int, traits: Traits = _UNTIDY) -> Workshop:
    def stream(purpose: str) -> random.Random:
        """One for each purpose, so that another way of keeping records leaves the shop as it is."""
        return random.Random(f"{purpose} {seed}")

    weeks = traits.history_weeks or stream("history").randint(4, 8)
    now = max(_LEAST_WEEKS, _WARM_UP_WEEKS + weeks) * WEEK
    since = now - weeks * WEEK
    resources = invent_resources(stream("resources"), traits)
    orders = invent_orders(stream("orders"), traits, resources, now)
    floor = Floor(stream("floor"), traits, resources)
    floor.run(orders, now)

    known = [order for order in orders if order.entered < now]
    worked = [booking for booking in floor.bookings if booking.end < now]
    begun = {booking.order.number: booking.start for booking in reversed(worked)}
    still_open = [
        order
        for order in known
        if floor.finished[order.number] >= now and (traits.unbegun_orders or order.number in begun)
    ]
    history = clocked(stream("clocking"), traits, floor.bookings, range(since, now))
    draw = stream("customers")
    customers = {order.article.number: a_customer(draw, _CUSTOMERS) for order in known}
    export = Export(traits, now, due_days(stream("promises"), known, floor.finished), customers)
    finished = {order.number: export.moment(floor.finished[order.number]) for order in still_open}
    past = [
        (order.number, *map(export.moment, (order.released, begun[order.number], end)))
        for order in known
        if (end := floor.finished[order.number]) < now
    ]
    return Workshop(
        export.tables(list(resources.values()), still_open, history, worked),
        pd.Series(finished, name="finished", dtype="datetime64[ns]").rename_axis("order_number"),
        _truth(list(resources.values()), [booking for booking in worked if booking.end >= since], weeks),
        pd.DataFrame(past, columns=["order_number", "released", "begun", "finished"]).set_index(
            "order_number"
        ),
    )


def _truth(resources: list[Resource], worked: list[Booking], weeks: int) -> pd.DataFrame:
    """`load` is the mean over the shop's life, and `busy` the share of the hours in the history's weeks."""
    minutes: Counter[str] = Counter()
    for booking in worked:
        minutes[booking.step.resource.number] += booking.end - booking.start
    rows = [
        {
            "resource_number": each.number,
            "weekly_hours": each.hours.weekly,
            "opens": each.hours.opens,
            "closes": each.hours.closes,
            "days": each.hours.days,
            "units": each.units,
            "factor": each.factor,
            "load": each.load,
            "busy": minutes[each.number] / (weeks * each.units * each.hours.weekly * HOUR),
            "scrap_rate": each.scrap,
            "lying_before": each.lying_before,
            "lying_after": each.lying_after,
        }
        for each in resources
    ]
    return pd.DataFrame(rows).set_index("resource_number")
