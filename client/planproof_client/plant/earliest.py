"""How soon each order and delivery could be done in a plain run if nothing ever queued.

No run beats these times. What is hard to bound counts as free: rides, maintenance, downtime, the wait
for a window or a batch, and other takers of the same stock.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.plant.amounts import ITEM
from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import NEVER, Flags, Floats, Ints
from planproof_client.plant.lookup import NONE, codes_of, groups, join, positions
from planproof_client.plant.plant import Plant

_MOST_ROUNDS = 40
"""Each carries a delay up one level of the structure. Stopping early only loosens the times."""


class Claims(NamedTuple):
    """The components that orders wait for, and then the deliveries."""

    party: Ints
    job: Ints
    article: Ints
    quantity: Floats


class Supply(NamedTuple):
    """Of one article, by time. The first entry is its opening stock."""

    time: Ints
    total: Floats
    """All that has come by then, rounded up."""
    order: Ints
    """`NONE` for the stock and a receipt."""


class Earliest:
    def __init__(self, plant: Plant) -> None:
        self._plant, jobs = plant, plant.jobs
        self.setup = _least_setups(plant)
        self.work = plant.workload.work - plant.workload.setup + self.setup
        """By job, like `setup`: the least that it can take."""
        self.may_send_lots, self._first_lot = _first_lots(plant, self.setup, self.work)
        self.claims = claims = _claims(plant)
        self.start = np.zeros(len(jobs), np.int64)
        """By job."""
        self.done = np.append(np.zeros(len(plant.orders), np.int64), plant.deliveries.opens)
        """By party."""
        self.served, self.supplier = np.zeros(len(claims.party), np.int64), np.full(len(claims.party), NONE)
        """By claim: when there can be enough, and the order that brings the last of it."""

        self._calendars, self._calendar = plant.hours_of_jobs
        count = np.cumsum(jobs.is_stage)
        self._stages_before: Ints = count - count[jobs.first[jobs.order]]
        self._receipts = dict(groups(plant.receipts.article))
        self._outputs = dict(groups(plant.outputs.article))
        self._walk(np.arange(len(plant.orders)))
        self.unhindered = self.done.copy()
        """By party: when it could be done if all its components were there."""
        leaves = self.done - np.append(plant.away, np.zeros(len(plant.deliveries), np.int64))
        self.asked = np.where(claims.job == NONE, leaves[claims.party], np.append(self.start, 0)[claims.job])
        """By claim: when it would be made then."""
        self._wait_for_components()

    def supply(self, article: int) -> Supply:
        plant, nothing = self._plant, np.zeros(0, np.int64)
        receipts, made = self._receipts.get(article, nothing), self._outputs.get(article, nothing)
        makers = plant.outputs.order[made]
        time = np.concatenate([[0], plant.receipts.time[receipts], self.done[makers]])
        quantity = np.concatenate(
            [
                [plant.opening_stock[article]],
                plant.receipts.quantity[receipts],
                plant.outputs.quantity[made],
            ]
        )
        by_time = np.argsort(time, kind="stable")
        total = np.cumsum((quantity + np.abs(quantity) * 1e-9 + 2 / ITEM)[by_time])
        return Supply(time[by_time], total, np.append(np.full(1 + len(receipts), NONE), makers)[by_time])

    def _wait_for_components(self) -> None:
        claims, orders, outputs = self.claims, self._plant.orders, self._plant.outputs
        takers = dict(groups(claims.article))
        changed = set(takers)
        for _ in range(_MOST_ROUNDS):
            before, done = self.served.copy(), self.done.copy()
            for article in changed & takers.keys():
                supply, at = self.supply(article), takers[article]
                enough = supply.total.searchsorted(claims.quantity[at])
                self.served[at] = np.append(supply.time, NEVER)[enough]
                self.supplier[at] = np.append(supply.order, NONE)[enough]
            delayed = np.unique(claims.party[(self.served > before) & (self.served > self.asked)])
            is_delivery = claims.party >= len(orders)
            np.maximum.at(self.done, claims.party[is_delivery], self.served[is_delivery])
            self._walk(delayed[delayed < len(orders)])
            if not (changed := set(outputs.article[(self.done > done)[outputs.order]].tolist())):
                return

    def _walk(self, chosen: Ints) -> None:
        """Along these orders' routes, side by side."""
        plant, jobs, claims = self._plant, self._plant.jobs, self.claims
        kitted = np.zeros(len(jobs) + len(self.done), np.int64)
        np.maximum.at(kitted, np.where(claims.job == NONE, len(jobs) + claims.party, claims.job), self.served)
        # By order: when its next stage can start, and when that has all its items.
        ready = np.maximum(plant.orders.released, plant.orders.waits_until)
        complete = ready.copy()
        their_jobs = join(chosen, jobs.order)[1]
        for _, own in groups(self._stages_before[their_jobs]):
            at = their_jobs[own]
            order = jobs.order[at]
            self.start[at] = start = np.maximum(ready[order], kitted[jobs.step[at]])
            ends = np.zeros((2, len(at)), np.int64)
            for calendar, its in groups(self._calendar[at]):
                work = np.array([self._first_lot[at[its]], self.work[at[its]]])
                ends[:, its] = _finish(self._calendars[calendar].for_work, start[its], work)
            ends[1] = np.maximum(ends[1], complete[order])
            ends[0] = np.where(self.may_send_lots[at], ends[0], ends[1])
            firsts = np.flatnonzero(jobs.is_primary[at])
            best = np.minimum(np.minimum.reduceat(ends + jobs.wait[at], firsts, axis=1), NEVER)
            np.maximum.at(ready, order[firsts], best[0])
            np.maximum.at(complete, order[firsts], best[1])
        leaves = np.maximum(complete[chosen], kitted[len(jobs) + chosen])
        self.done[chosen] = np.minimum(leaves + plant.away[chosen], NEVER)


def _claims(plant: Plant) -> Claims:
    deliveries, size = plant.deliveries, len(plant.orders)
    parties = size + np.arange(len(deliveries))
    columns = [(parties, np.full(len(parties), NONE), deliveries.article, deliveries.quantity)]
    if plant.settings.materials == "wait" and len(plant.tables["structures"]):
        needs = plant.needs
        columns.insert(
            0, (needs.order, needs.job, needs.article, needs.items(plant.workload.flow) * needs.usage)
        )
    party, job, article, quantity = map(np.concatenate, zip(*columns, strict=True))
    kept = ~plant.is_always_available[article] & (quantity * ITEM > 2)
    return Claims(party[kept], job[kept], article[kept], quantity[kept])


def _least_setups(plant: Plant) -> Ints:
    """None, where a job can follow its own family or a changeover can shorten it."""
    jobs, numbers = plant.jobs, plant.tables["resources"]["resource_number"]
    alike = codes_of(jobs.resource, jobs.family)
    changes_over = np.zeros(len(numbers) + 1, bool)
    changes_over[positions(plant.tables["changeovers"]["resource_number"], pd.Index(numbers))] = True
    may_be_saved = (jobs.family != NONE) & ((np.bincount(alike)[alike] > 1) | changes_over[jobs.resource])
    is_alone = np.array([each.capacity is None for each in plant.resources], bool)[jobs.resource]
    return np.where(may_be_saved & ~(is_alone & (jobs.batch_size == 0)), 0, plant.workload.setup)


def _first_lots(plant: Plant, setup: Ints, work: Ints) -> tuple[Flags, Ints]:
    """By job: whether items may go ahead, and after how much of its work."""
    jobs, items = plant.jobs, plant.workload.flow.passed_on
    may_send = (jobs.transfer_quantity > 0) & (jobs.transfer_quantity < items)
    share = (jobs.transfer_quantity - jobs.done_quantity) / np.maximum(items - jobs.done_quantity, 1e-12)
    return may_send, setup + ((work - setup) * share.clip(0, 1) * (1 - 1e-9)).astype(np.int64)


def _finish(calendar: Calendar, start: Ints, work: Ints) -> Ints:
    """`Calendar.finish`, for many at once."""
    worked = calendar.worked_at(np.where(start < NEVER, start, 0)) + work * (start < NEVER)
    fits = np.ones(worked.shape, bool)
    if calendar.finish(0, int(worked.max())) == NEVER:
        fits = worked <= calendar.worked(calendar.end)
    return np.where(
        work == 0, start, np.where(fits & (start < NEVER), calendar.time_at(worked * fits), NEVER)
    )
