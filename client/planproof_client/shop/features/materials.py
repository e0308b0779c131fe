"""Operations take their components from stock before they queue, and so do deliveries (rules 8 to 10)."""

from functools import cached_property

import numpy as np

from planproof_client.plant.amounts import needed, supplied
from planproof_client.plant.clock import NEVER
from planproof_client.plant.lookup import NONE, groups
from planproof_client.shop.routing import Entrance
from planproof_client.shop.scheduler import schedule
from planproof_client.shop.shop import Shop
from planproof_client.shop.stock import Kit
from planproof_client.shop.stockroom import Stockroom
from planproof_client.shop.trace import Wait


class Materials:
    """Stands in front of each step that needs stock. Deliveries are steps, numbered after the router's."""

    def __init__(self, shop: Shop) -> None:
        plant = shop.plant
        self._shop, self._floor = shop, shop.floor
        self._first_delivery = len(shop.router.entrances)
        self.delivered = [NEVER] * len(plant.deliveries)
        self._receive()

        kits = self._kits_by_step()
        self._steps, self._parties = self._in_turn(list(kits))
        self._kits = [kits[step] for step in self._steps]
        self._claim_of = {step: claim for claim, step in enumerate(self._steps)}
        self._since, self._until = [NEVER] * len(kits), [NEVER] * len(kits)
        if not kits:
            return
        is_always_available = plant.is_always_available.tolist()
        self._stockroom = Stockroom(shop.stock, self._kits, self._parties, is_always_available, self._served)
        shop.dispatcher.before_choosing.append(self._stockroom.serve)

        entrances = shop.router.entrances
        entrances += [self._deliver] * len(plant.deliveries)
        self._next_entrance: list[Entrance] = [entrances[step] for step in self._steps]
        claim = self._claim
        for step in self._steps:
            entrances[step] = claim
        schedule(shop.floor, plant.deliveries.opens, lambda delivery: claim(self._first_delivery + delivery))

    def waits(self) -> list[Wait]:
        waits = []
        for claim in np.flatnonzero(np.greater(self._until, self._since)).tolist():
            if self._until[claim] == NEVER:
                lacking = self._stockroom.lacking(claim)
                assert lacking, "a claim that lacks nothing is served"
                article, supplier = lacking[0], NONE
            else:
                article, supplier = self._stockroom.relieved_by[claim]
            amount = dict(self._kits[claim])[article]
            waits.append(
                Wait(self._parties[claim], self._since[claim], self._until[claim], article, amount, supplier)
            )
        return waits

    def lacking(self, order: int) -> int:
        """The first article for which it is waiting now, or `NONE`."""
        for claim in self._claims_by_party.get(order, ()):
            if self._since[claim] < self._until[claim] == NEVER and (part := self._stockroom.lacking(claim)):
                return part[0]
        return NONE

    @cached_property
    def _claims_by_party(self) -> dict[int, list[int]]:
        return {party: at.tolist() for party, at in groups(np.array(self._parties, np.int64))}

    def _receive(self) -> None:
        receipts, stock = self._shop.plant.receipts, self._shop.stock
        articles, amounts = receipts.article.tolist(), list(map(supplied, receipts.quantity.tolist()))
        schedule(self._floor, receipts.time, lambda at: stock.add(articles[at], amounts[at], NONE))

    def _kits_by_step(self) -> dict[int, Kit]:
        plant = self._shop.plant
        wanted: dict[int, dict[int, int]] = {}
        if plant.settings.materials == "wait" and len(plant.tables["structures"]):
            needs = plant.needs
            steps = self._shop.router.steps(needs.job, needs.order).tolist()
            amounts = needs.amounts(self._floor.workload.flow)
            for step, article, amount in zip(steps, needs.article.tolist(), amounts, strict=True):
                if amount:
                    kit = wanted.setdefault(step, {})
                    kit[article] = kit.get(article, 0) + amount
        kits = {step: tuple(sorted(kit.items())) for step, kit in wanted.items()}
        deliveries = zip(plant.deliveries.article.tolist(), plant.deliveries.quantity.tolist(), strict=True)
        for step, (article, quantity) in enumerate(deliveries, self._first_delivery):
            kits[step] = ((article, needed(quantity)),)
        return kits

    def _in_turn(self, steps: list[int]) -> tuple[list[int], list[int]]:
        """The steps by priority, stop date and order number, and the party to which each belongs."""
        orders, deliveries = self._shop.plant.orders, self._shop.plant.deliveries
        party = np.concatenate([self._shop.plant.jobs.order, np.arange(len(orders) + len(deliveries))])[steps]
        priority = np.append(orders.priority, deliveries.priority)[party]
        ranked = np.lexsort((np.array(steps), party, np.append(orders.due, deliveries.due)[party], -priority))
        return np.array(steps, np.int64)[ranked].tolist(), party[ranked].tolist()

    def _claim(self, step: int) -> None:
        claim = self._claim_of[step]
        self._since[claim] = self._floor.now
        self._stockroom.claim(claim)

    def _served(self, claim: int) -> None:
        self._until[claim] = self._floor.now
        self._next_entrance[claim](self._steps[claim])

    def _deliver(self, step: int) -> None:
        self.delivered[step - self._first_delivery] = self._floor.now
