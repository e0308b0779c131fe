"""The explosion: article by article, parents first, needs are netted and what is short is ordered."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planproof_client.planning.netting_order import netting_order
from planproof_client.planning.pegging import Need, Pegging
from planproof_client.planning.recipes import DAY_SECONDS, Recipe, Version, recipes_of, seconds
from planproof_client.plant import Plant
from planproof_client.plant.amounts import ITEM, needed, supplied, yielded
from planproof_client.plant.by_products import Outputs
from planproof_client.plant.clock import NEVER
from planproof_client.plant.deliveries import Deliveries
from planproof_client.plant.lookup import NONE, positions
from planproof_client.plant.scrap import survivors
from planproof_client.plant.supplies import without_supply_data
from planproof_schema.checks.cells import FIRST_DAY, LAST_DAY
from planproof_schema.errors import InputError
from planproof_schema.values import LARGEST_NUMBER

MOST_PROPOSALS = 2_000_000
_LAST_DAY = seconds([np.datetime64(LAST_DAY)])[0] - DAY_SECONDS

Supply = tuple[int, int, int]
"""From which day it counts, which party brings it (`NONE` for a receipt), and the amount."""


class Proposal(NamedTuple):
    article: int
    quantity: float
    start: int
    stop: int
    arrival: int
    days_behind: int
    place: float
    """From 0 to 1: its place among the lots of its article and day."""


class _Lot(NamedTuple):
    quantity: float
    output: int
    wanted: int
    """When it should start."""
    version: Version


class Explosion:
    """A party is an open order, a delivery or a proposal, numbered in that sequence."""

    def __init__(self, plant: Plant, deliveries: Deliveries, due: list[int]) -> None:
        self._plant = plant
        self.recipes = recipes_of(plant)
        self.proposals: list[Proposal] = []
        self.pegging = Pegging(plant, deliveries)
        self._first_proposal = len(plant.orders) + len(deliveries)
        (self._earliest,) = seconds(
            [np.datetime64(plant.fixed_start.moment if plant.fixed_start else FIRST_DAY)]
        )
        self._start_of = seconds(plant.clock.wall(plant.orders.released)) + due
        """By party."""
        self._stop_of = seconds(plant.clock.wall(plant.orders.due), 0)
        """By open order."""
        self._has_no_other_source = without_supply_data(plant.tables, plant.articles)
        self._restores = plant.settings.restore_safety_stock == "at_start" and plant.fixed_start is not None
        self._needs: dict[int, list[Need]] = defaultdict(list)
        self._phantom_needs: dict[int, dict[tuple[int, int], float]] = defaultdict(lambda: defaultdict(float))
        """Quantities by day and party. They are not rounded, since usages further down multiply them."""
        self._supplies: dict[int, list[Supply]] = defaultdict(list)

        self._enter_open_orders_and_receipts()
        for party, (article, moment, quantity) in enumerate(
            zip(deliveries.article.tolist(), due, deliveries.quantity.tolist(), strict=True),
            len(plant.orders),
        ):
            self._needs[article].append((moment, party, needed(quantity)))
        for article in netting_order(self.recipes):
            if article in self._phantom_needs:
                self._look_through(article, self._phantom_needs.pop(article))
            needs, recipe = self._needs.pop(article, []), self.recipes[article]
            if self._restores and recipe.lacks_safety_stock:
                needs.append((self._restoring_day(recipe), NONE, 0))
            if needs:
                self._net(article, sorted(needs))

    def _restoring_day(self, recipe: Recipe) -> int:
        """When the missing safety stock can be there, if it is ordered at the plan's start."""
        _, _, lot_rule, lead_time = recipe.version_at(self._earliest)
        arrival = lead_time.arrival(lot_rule.next_lot(-recipe.free_stock), self._earliest)
        return min(arrival, _LAST_DAY) // DAY_SECONDS * DAY_SECONDS

    def _enter_open_orders_and_receipts(self) -> None:
        plant = self._plant
        days = seconds(plant.clock.wall(plant.orders.released).astype("datetime64[D]"))
        flow, needs, receipts = plant.workload.flow, plant.listed_needs, plant.tables["receipts"]
        for order, article, quantity in zip(
            needs.order.tolist(),
            needs.article.tolist(),
            (needs.items(flow) * needs.usage).tolist(),
            strict=True,
        ):
            self._enter(article, days[order], order, quantity)
        # An open order counts from its start: whether it ends in time is for the simulation to say.
        for order, (article, good) in enumerate(
            zip(plant.orders.article.tolist(), flow.good.tolist(), strict=True)
        ):
            self._supplies[article].append((days[order], order, supplied(good)))
        if plant.is_by_product.any():
            outputs = Outputs.of(plant.sure_by_products, flow)
            for order, article, quantity in zip(*(each.tolist() for each in outputs), strict=True):
                self._by_product(article, order, quantity)
        for article, day, quantity in zip(
            positions(receipts["article_number"], plant.articles).tolist(),
            seconds(receipts["date"].dt.normalize()),
            receipts["quantity"].tolist(),
            strict=True,
        ):
            self._supplies[article].append((day, NONE, supplied(quantity)))

    def _enter(self, article: int, day: int, party: int, quantity: float) -> None:
        """An order's need for a component, or below 0 its by-product."""
        if quantity < 0:
            self._by_product(article, party, -quantity)
        elif self.recipes[article].is_phantom:
            self._phantom_needs[article][day, party] += quantity
        else:
            self._needs[article].append((day, party, needed(quantity)))

    def _by_product(self, article: int, party: int, quantity: float) -> None:
        """It counts like the order's own article, or from the order's start if no other source is known.

        One that is recycled counts from the order's end, and never on its first day. Else an order could be
        planned to live on what it has yet to bring.
        """
        if party < self._first_proposal:
            day, end = self._start_of[party], self._stop_of[party] - 1
        else:
            proposal = self.proposals[party - self._first_proposal]
            end = max(proposal.stop, proposal.arrival)
            day = proposal.start if self._has_no_other_source[article] else end
        if self._plant.is_recycled[article]:
            day = max(end, self._start_of[party] + DAY_SECONDS)
        if quantity and not self.recipes[article].is_phantom:
            self._supplies[article].append((day - day % DAY_SECONDS, party, yielded(quantity)))

    def _look_through(self, phantom: int, needs: dict[tuple[int, int], float]) -> None:
        """Orders get what there is of it beyond its deliveries, and then need its components."""
        delivered = sum(amount for _, _, amount in self._needs[phantom]) / ITEM
        spare = max(float(self._plant.supply_for_orders[phantom]) - delivered, 0)
        # What is on its way is waited for however late it comes, so no lot is proposed beside it.
        self._supplies[phantom] = [(-NEVER, party, amount) for _, party, amount in self._supplies[phantom]]
        for (day, party), quantity in sorted(needs.items()):
            spare -= (taken := min(spare, quantity))
            if needed(taken):
                self._needs[phantom].append((day, party, needed(taken)))
            for component, usage, valid_from, valid_until, _ in self.recipes[phantom].components:
                if quantity > taken and valid_from <= self._start_of[party] < valid_until:
                    self._enter(component, day, party, (quantity - taken) * usage)

    def _net(self, article: int, needs: list[Need]) -> None:
        """Cover the needs a day at a time: from stock, then from what is on its way, then by new lots."""
        recipe = self.recipes[article]
        coming = self._coming(article)
        sources = [(NONE, recipe.free_stock)]
        balance, first = recipe.free_stock, 0
        while first < len(needs):
            day = needs[first][0] - needs[first][0] % DAY_SECONDS
            end = bisect_left(needs, (day + DAY_SECONDS,), first)
            balance -= sum([need[2] for need in needs[first:end]])
            while balance < 0 and coming and coming[0][0] <= day:
                _, party, amount = coming.popleft()
                sources.append((party, amount))
                balance += amount
            if balance < 0:
                short = -balance
                if recipe.period > 1:
                    last = bisect_left(needs, (day + recipe.period * DAY_SECONDS,), end)
                    short += _most_lacking(needs[end:last], coming)
                # A need with a time of day is due before those that have the whole day.
                timed = bisect_left(needs, (day + 1,), first, end)
                stop = needs[timed][0] if timed < end else day
                is_for_safety = end == first + 1 and needs[first][1] == NONE
                balance += self._cover(article, short, stop, sources, at_once=is_for_safety)
            first = end
        self.pegging.peg(article, sources, needs)

    def _coming(self, article: int) -> deque[Supply]:
        """What is on its way counts at once if a new lot could not be there any sooner.

        What is recycled never does, as the order that waited for it might be the one to bring it.
        """
        recipe, is_recycled = self.recipes[article], self._plant.is_recycled[article]
        supplies, soonest = sorted(self._supplies.pop(article, ())), recipe.not_before
        if supplies and self._plant.fixed_start:
            soonest = max(recipe.version_at(self._earliest).lead_time.arrival(0, self._earliest), soonest)
        counted = [
            (-NEVER if day <= soonest and (party == NONE or not is_recycled) else day, party, amount)
            for day, party, amount in supplies
        ]
        return deque(sorted(counted, key=lambda supply: supply[0]))

    def _cover(
        self, article: int, short: int, stop: int, sources: list[tuple[int, int]], *, at_once: bool
    ) -> int:
        """Propose lots for this amount, and return what they bring."""
        recipe, lots, brought = self.recipes[article], list[_Lot](), 0
        while brought < short:
            lot = self._next_lot(recipe, short - brought, self._earliest if at_once else None, stop)
            room = MOST_PROPOSALS - len(self.proposals) - len(lots)
            if lot.quantity > LARGEST_NUMBER or short - brought > lot.output * room:
                raise InputError(
                    f"the break-down of article {self._plant.articles[article]} is out of all proportion, "
                    f"at over {MOST_PROPOSALS:,} orders or {LARGEST_NUMBER:,.0f} items; "
                    "check its usages, scrap and lot_maximum"
                )
            lots.append(lot)
            brought += lot.output
        for place, lot in enumerate(lots):
            sources.append((self._propose(article, lot, stop, (place + 0.5) / len(lots)), lot.output))
        return brought

    def _next_lot(self, recipe: Recipe, short: int, start: int | None, stop: int) -> _Lot:
        """On the latest route that is valid when it has to start, unless its start is given."""
        latest = NEVER
        for version in reversed(recipe.versions):
            quantity = version.lot_rule.next_lot(short)
            wanted = min(version.lead_time.start(quantity, stop), latest) if start is None else start
            if max(wanted, self._earliest) >= version.since:
                break
            latest = (version.since - 1) // DAY_SECONDS * DAY_SECONDS
        return _Lot(quantity, version.lot_rule.output(quantity), wanted, version)

    def _propose(self, article: int, lot: _Lot, stop: int, place: float) -> int:
        """Returns its party."""
        party, (quantity, _, wanted, version) = self.pegging.new_party(), lot
        start = max(wanted, self._earliest)
        day = start - start % DAY_SECONDS
        arrival = max(version.lead_time.arrival(quantity, start), self.recipes[article].not_before)
        behind = max((day - wanted) // DAY_SECONDS, 0)
        self.proposals.append(Proposal(article, quantity, start, stop, arrival, behind, place))
        self._start_of.append(start)
        for component, usage, valid_from, valid_until, scrap_before in version.components:
            if valid_from <= start < valid_until:
                items = survivors(quantity, scrap_before) if scrap_before else quantity
                self._enter(component, day, party, items * usage)
        return party


def _most_lacking(needs: list[Need], coming: Iterable[Supply]) -> int:
    """How far these needs, at their worst, run ahead of what has come by their days."""
    supplies, lacking, most = iter(coming), 0, 0
    supply = next(supplies, None)
    for moment, _, amount in needs:
        while supply and supply[0] <= moment:
            lacking -= supply[2]
            supply = next(supplies, None)
        lacking += amount
        most = max(most, lacking)
    return most
