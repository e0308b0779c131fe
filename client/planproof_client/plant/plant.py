"""A plant that is valid once it exists, so that nothing downstream has to check."""

from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from planproof_client.plant.by_products import Outputs, by_product_articles, negative_rows, recycled
from planproof_client.plant.calendar import Calendar, either
from planproof_client.plant.clock import Clock, Flags, Floats, Ints
from planproof_client.plant.deliveries import DELIVERY_ROWS, Deliveries, build_deliveries
from planproof_client.plant.itineraries import Chooser
from planproof_client.plant.job_building import build_jobs
from planproof_client.plant.jobs import Jobs
from planproof_client.plant.levels import phantom_lists, phantoms, through_phantoms, time_away
from planproof_client.plant.links import Links, find_links
from planproof_client.plant.lookup import NONE, codes_of, groups, sorted_by_key
from planproof_client.plant.needs import Listed, Needs, build_needs
from planproof_client.plant.orders import Orders, build_orders
from planproof_client.plant.progress import with_progress
from planproof_client.plant.resources import Resource, build_resources
from planproof_client.plant.routes import with_standard_values
from planproof_client.plant.scrap import expected_losses, follow_quantities
from planproof_client.plant.sequence import Turns, build_turns
from planproof_client.plant.start import EARLIEST, Occasion, Start
from planproof_client.plant.supplies import (
    Receipts,
    actual_stock,
    build_receipts,
    random_stock,
    without_supply_data,
)
from planproof_client.plant.trips import Trips, build_trips
from planproof_client.plant.working_days import WorkingDays
from planproof_client.plant.working_hours import Calendars
from planproof_client.plant.workload import Workload, measure_workload
from planproof_schema.checks.settings import Settings, read_settings
from planproof_schema.columns import Tables, is_blank, with_rows
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings
from planproof_schema.merging import merge_and_check
from planproof_schema.tables.plant import DELIVERY_TABLES, NO_DATE, ORDERS, RECEIPTS, has_demand
from planproof_schema.units import article_units, in_article_units

_CRUMB = 5e-7
"""Of an item. Stock is counted in millionths."""


def checked(given: Tables, findings: Findings) -> dict[str, pd.DataFrame]:
    """Every table, complete. Raises `InputError` with every problem that a load would find."""
    tables = merge_and_check({}, with_rows(given), findings)
    findings.raise_errors()
    return tables


@dataclass(frozen=True)
class Plant:
    """The properties are the tables as the model needs them. Each is worked out when first asked for."""

    tables: Tables
    """Complete, checked, and in the articles' units.

    Articles and resources are sorted by key, and known by position.
    """
    settings: Settings
    seed: int = 0
    """For a random opening stock."""
    warnings: tuple[str, ...] = ()
    fixed_start: Start | None = None
    """None if it is left to the orders and the break-down."""
    delivery_rows: pd.DataFrame = field(default_factory=DELIVERY_ROWS.complete)
    """Once the sales orders and the master plan have been broken down."""
    planned_numbers: "pd.Index[str]" = field(default_factory=lambda: pd.Index([], dtype="str"))
    """The orders that the break-down has added."""
    purchases: int = 0
    """How many of the receipts, the last ones, it has added."""
    stream: str | None = None
    """Names the draws by which its orders are sampled and sent back. None spreads them evenly."""
    added_priority: "pd.Series[float] | None" = None
    """By order number: what sales orders and `order_changes` come to, down the chains."""

    @classmethod
    def from_tables(cls, given: Tables, seed: int = 0) -> "Plant":
        findings = Findings()
        tables = checked(given, findings)
        if not has_demand(tables):
            raise InputError(
                "there is nothing to simulate; load an export with orders, sales orders or a master plan"
            )
        tables |= in_article_units(tables)
        tables["articles"] = sorted_by_key(tables["articles"], "article_number")
        tables["resources"] = sorted_by_key(tables["resources"], "resource_number")
        plant = cls(
            tables, read_settings(tables["settings"], findings), seed, tuple(map(str, findings.warnings))
        )
        return plant.on(Occasion())

    def on(self, occasion: Occasion) -> "Plant":
        start = occasion.start(self.settings, self.tables["export_facts"])
        dates = self.tables["orders"]["start_date"]
        if start is None and len(dates) and (dates <= NO_DATE).all():
            why = "the day of the run, as no order has a start date and nothing says what day it is"
            start = Start(occasion.today(self.settings), "today", why)
        return replace(self, fixed_start=start)

    def with_plan(
        self, orders: pd.DataFrame, receipts: pd.DataFrame, deliveries: pd.DataFrame, start: Start
    ) -> "Plant":
        """This plant with what the break-down of its master plan has added."""
        tables = dict(self.tables)
        for table, rows in ((ORDERS, orders), (RECEIPTS, receipts)):
            tables[table.name] = pd.concat([tables[table.name], table.complete(rows)], ignore_index=True)
        planned = self.planned_numbers.append(pd.Index(orders["order_number"]))
        return replace(
            self,
            tables=tables,
            fixed_start=start,
            delivery_rows=deliveries,
            planned_numbers=planned,
            purchases=self.purchases + len(receipts),
        )

    def with_luck(self, stream: str) -> "Plant":
        """As in one replication."""
        if all(is_blank(self.tables["operations"][name]) for name in ("sample_rate", "rework_rate")):
            return self
        drawn = replace(self, stream=stream)
        vars(drawn).update(
            {name: getattr(self, name) for name in ("clock", "calendars", "resources", "orders")}
        )
        return drawn

    def with_times_away(self, ticks: dict[int, int]) -> "Plant":
        """As in a run in which these orders met a subcontractor's days off."""
        if not ticks:
            return self
        met, away = copy(self), self.away.copy()
        away[list(ticks)] = list(ticks.values())
        vars(met)["away"] = away
        return met

    @cached_property
    def start(self) -> Start:
        """Unless it is fixed, the break-down may yet move it to an earlier proposal."""
        starts = self.tables["orders"]["start_date"]
        due = [self.tables[name]["due_date"].dt.normalize() for name in DELIVERY_TABLES]
        return self.fixed_start or Start(pd.concat([starts[starts > NO_DATE], *due]).min())

    @cached_property
    def clock(self) -> Clock:
        return Clock(np.datetime64(self.start.moment, "us"), self.settings.timezone)

    @cached_property
    def warm_up_end(self) -> int:
        return self.clock.after_days(self.settings.warm_up_days)

    @cached_property
    def articles(self) -> "pd.Index[str]":
        articles: pd.Index[str] = pd.Index(self.tables["articles"]["article_number"])
        return articles

    @cached_property
    def units(self) -> "pd.Series[str]":
        """By article: what it is counted in. Blank if nothing says."""
        return article_units(self.tables).reindex(self.articles).astype("str")

    @cached_property
    def calendars(self) -> Calendars:
        return Calendars(self.tables, self.clock, self.settings.holidays)

    @cached_property
    def lead_days(self) -> WorkingDays | None:
        """The days that given lead times count. None is all."""
        name = self.settings.lead_time_calendar
        return self.calendars.working_days(name) if name else None

    @cached_property
    def resources(self) -> tuple[Resource, ...]:
        return build_resources(self.tables, self.settings, self.calendars, self.clock)

    @cached_property
    def orders(self) -> Orders:
        tables, start = self.tables, self.start
        known = None if start.source == EARLIEST else start.moment
        rows = with_progress(tables["orders"], tables["operations"], tables["history"], known)
        orders = build_orders({**tables, "orders": rows}, self.settings, start, self.articles, self.clock)
        if self.added_priority is None:
            return orders
        added = self.added_priority.reindex(orders.number, fill_value=0).to_numpy()
        return replace(orders, priority=orders.priority + added)

    @cached_property
    def is_planned(self) -> Flags:
        """By order."""
        return self.planned_numbers.get_indexer(self.orders.number) != NONE

    @cached_property
    def operations(self) -> pd.DataFrame:
        """The table's rows, with the standard values that the settings name as their times."""
        return with_standard_values(self.tables["operations"], self.settings)

    @cached_property
    def jobs(self) -> Jobs:
        chooser = Chooser(self.orders, self.is_planned, self.stream)
        return build_jobs(self.orders, self.operations, self.tables, self.articles, self.clock, chooser)

    @cached_property
    def turns(self) -> dict[int, Turns]:
        """By resource that has some in the table `sequence`."""
        return build_turns(self.jobs, self.tables["sequence"])

    @cached_property
    def useful_hours(self) -> list[Calendar]:
        """By resource: its calendar. For a tool, the time in which some machine could use it."""
        hours = [each.calendar for each in self.resources]
        with_tool = np.flatnonzero(self.jobs.tool != NONE)
        for tool, at in groups(self.jobs.tool[with_tool]):
            hours[tool] = either(hours[each] for each in np.unique(self.jobs.resource[with_tool[at]]))
        return hours

    @cached_property
    def hours_of_jobs(self) -> tuple[list[Calendar], Ints]:
        """Calendars, and by job which is its own: its resource's, with the operator who attends it."""
        jobs, calendars, places = self.jobs, dict[Calendar, int](), []
        crew = np.where(jobs.attendance > 0, jobs.operator, NONE)
        pair = codes_of(jobs.resource, crew)
        for job in np.unique(pair, return_index=True)[1].tolist():
            hours = self.resources[jobs.resource[job]].calendar
            if crew[job] != NONE:
                hours = self.calendars.joint(hours, self.resources[crew[job]].calendar)
            places.append(calendars.setdefault(hours, len(calendars)))
        return list(calendars), np.array(places, np.int64)[pair]

    @cached_property
    def is_phantom(self) -> Flags:
        """By article."""
        return phantoms(self.tables, self.articles)

    @cached_property
    def away(self) -> Ints:
        """By order: the ticks for which a subcontractor has it. Only a trace's plant has days off in them."""
        return time_away(self.orders, self.jobs, self.tables, self.articles)

    @cached_property
    def has_no_route(self) -> Flags:
        """By order: it takes no time at all, for want of a route."""
        return np.isnan(self.jobs.route_start) & (self.away == 0)

    @cached_property
    def trips(self) -> Trips:
        return build_trips(self.jobs, self.tables)

    @cached_property
    def workload(self) -> Workload:
        """As expected, with no chance in it."""
        flow = follow_quantities(self.jobs, self.orders.quantity, expected_losses(self.jobs))
        return measure_workload(self.jobs, flow)

    @cached_property
    def listed(self) -> Listed:
        return build_needs(self.orders, self.jobs, self.tables["structures"], self.articles, self.clock)

    @property
    def listed_needs(self) -> Needs:
        """As the structures list them, phantoms among them."""
        return self.listed.needs

    @cached_property
    def needs(self) -> Needs:
        return self._in_full.only(self._in_full.usage >= 0)

    @cached_property
    def is_by_product(self) -> Flags:
        """By article."""
        return by_product_articles(self.tables["structures"], self.articles)

    @cached_property
    def is_recycled(self) -> Flags:
        """By article."""
        return recycled(self.tables, self.articles)

    @cached_property
    def sure_by_products(self) -> Needs:
        """Those that do not depend on who gets the stock of a phantom."""
        taken = self._through_phantoms(self.listed.taken, np.zeros(len(self.articles)))
        return negative_rows(self.listed.by_products, taken)

    @cached_property
    def by_products(self) -> Needs:
        return negative_rows(self.sure_by_products, self._in_full)

    @cached_property
    def outputs(self) -> Outputs:
        """Each order's good items as expected, and then the by-products."""
        flow = self.workload.flow
        own = Outputs(np.arange(len(self.orders)), self.orders.article, flow.good)
        if not self.is_by_product.any():
            return own
        more = Outputs.of(self.by_products, flow)
        return Outputs(
            np.append(own.order, more.order),
            np.append(own.article, more.article),
            np.append(own.quantity, more.quantity),
        )

    @cached_property
    def makers(self) -> dict[int, Ints]:
        """By article: the orders that bring some."""
        return {article: np.unique(self.outputs.order[at]) for article, at in groups(self.outputs.article)}

    @cached_property
    def _in_full(self) -> Needs:
        if not self.is_phantom[self.listed_needs.article].any():
            return self.listed_needs
        return self._through_phantoms(self.listed_needs, self.supply_for_orders)

    def _through_phantoms(self, needs: Needs, supply: Floats) -> Needs:
        lists = phantom_lists(self.tables["structures"], self.is_phantom, self.articles, self.clock)
        return through_phantoms(needs, self.orders.released, self.workload.flow, lists, supply)

    @cached_property
    def supply_for_orders(self) -> Floats:
        """By article: all that stock, receipts and open orders bring, less what is to be delivered."""
        supply = self.opening_stock.astype(float)
        np.add.at(supply, self.receipts.article, self.receipts.quantity)
        np.add.at(supply, self.orders.article, self.workload.flow.good * ~self.is_planned)
        np.subtract.at(supply, self.deliveries.article, self.deliveries.quantity)
        return supply

    @cached_property
    def opening_stock(self) -> Floats:
        if self.settings.initial_stock == "random":
            return random_stock(self.tables, self.articles, self.seed)
        return actual_stock(self.tables, self.articles)

    @cached_property
    def is_always_available(self) -> Flags:
        """By article: it never holds work up, as nothing is known of its supply.

        A by-product is waited for if enough comes out, unless its takers might then wait for themselves.
        """
        available = without_supply_data(self.tables, self.articles)
        if not (doubtful := available & self.is_by_product).any():
            return available
        is_brought = np.isin(np.arange(len(available)), self.outputs.article)
        return available & ~(doubtful & is_brought & ~self.is_recycled & (self.surplus > -_CRUMB))

    @cached_property
    def surplus(self) -> Floats:
        """By article: what is left once all orders and deliveries are through."""
        left = self.opening_stock.astype(float)
        np.add.at(left, self.receipts.article, self.receipts.quantity)
        np.add.at(left, self.outputs.article, self.outputs.quantity)
        np.subtract.at(left, self.deliveries.article, self.deliveries.quantity)
        if self.settings.materials == "wait":
            np.subtract.at(left, self.needs.article, self.needs.items(self.workload.flow) * self.needs.usage)
        return left

    @cached_property
    def receipts(self) -> Receipts:
        return build_receipts(self.tables["receipts"], self.articles, self.clock)

    @cached_property
    def deliveries(self) -> Deliveries:
        return build_deliveries(self.delivery_rows, self.articles, self.clock)

    @cached_property
    def links(self) -> Links:
        free_stock = self.opening_stock - self.tables["articles"]["safety_stock"].fillna(0).to_numpy()
        return find_links(
            self.orders,
            self.outputs,
            self.workload.flow,
            self.needs,
            self.receipts,
            self.deliveries,
            free_stock,
        )

    @cached_property
    def due(self) -> Ints:
        """By party: the orders, and then the deliveries."""
        return np.append(self.orders.due, self.deliveries.due)
