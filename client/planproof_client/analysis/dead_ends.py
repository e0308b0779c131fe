"""Says why an order or a delivery can never finish (rule 7)."""

from functools import cached_property

import numpy as np

from planproof_client.analysis.spells import hours_of_job
from planproof_client.analysis.totals import in_words
from planproof_client.plant.amounts import ITEM
from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import DAY, NEVER
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace, Wait
from planproof_schema.checks.cells import LAST_DAY
from planproof_schema.values import as_text
from planproof_schema.wording import first_few

_LONGEST_DEADLOCK_SHOWN = 6


class DeadEnds:
    def __init__(self, trace: Trace) -> None:
        self._trace, self._plant = trace, trace.plant
        stuck = np.flatnonzero((trace.arrived < NEVER) & (trace.finished == NEVER))[::-1]
        self._stuck_at = dict(zip(trace.plant.jobs.order[stuck].tolist(), stuck.tolist(), strict=True))
        for each in trace.notes.exclusions:
            if each.is_before_ride and each.until == NEVER:
                self._stuck_at.setdefault(trace.plant.jobs.order.item(each.step), each.step)
        self._blockages = {
            each.resource: each for each in trace.notes.stops if each.until == NEVER and each.job != NONE
        }
        self._starved = {wait.party: wait for wait in trace.waits if wait.until == NEVER}
        order = trace.plant.jobs.order
        self._stranded = {int(order[move.job]): move for move in trace.moves if move.delivered == NEVER}

    def explain(self, party: int) -> str:
        if wait := self._endless_waits.get(party):
            return f"{wait} would not end before the year {LAST_DAY.year}; check its length"
        if move := self._stranded.get(party):
            carrier = self._plant.resources[move.resource].label
            return f"never gets from {move.leg.origin} to {move.leg.target} on {carrier}: {move.why_stuck}"
        if party in self._stuck_at:
            return self._at_resource(self._stuck_at[party])
        if party in self._starved:
            return self._for_stock(self._starved[party])
        return f"would not be back before the year {LAST_DAY.year}; check its lead time"

    def _at_resource(self, job: int) -> str:
        jobs, resources = self._plant.jobs, self._plant.resources
        resource = resources[jobs.resource[job]]
        place = f"operation {as_text(jobs.operation_number[job])} at {resource.label}"
        unit_hours, joint_hours = hours_of_job(self._trace, job)
        if _runs_out(unit_hours):
            hours = f"calendar {resource.calendar.name}" if resource.calendar.name else "its calendar"
            return f"{place} cannot finish: {hours} has no more working time"
        if jobs.operator[job] != NONE:
            operator = resources[jobs.operator[job]]
            if _runs_out(operator.calendar) and operator.calendar.next_period(0)[0] < NEVER:
                return f"{place} needs the operator {operator.label}, who has no more working time"
            if _runs_out(joint_hours):
                names = " and ".join(each.calendar.name or "round the clock" for each in (resource, operator))
                return (
                    f"{place} needs the operator {operator.label}, and their calendars ({names}) do not meet"
                )
        if self._trace.started[job] < NEVER:
            return f"{place} would not end before the year {LAST_DAY.year}; check its times and quantity"
        if resource.index in self._blockages:
            return f"{place} {self._behind_blockage(resource.index)}"
        if (tool := jobs.tool[job]) != NONE and tool in self._held_for_ever:
            return f"{place} waits for {resources[tool].label}, which is held by work that never ends"
        if not jobs.is_interruptible[job] and resource.index not in self._held_for_ever:
            return (
                f"{place} cannot be interrupted, and no stretch of working time is long enough for "
                f"{self._what_must_fit(job)}; lengthen a shift, or let it pause"
            )
        return f"{place} waits behind work that never ends"

    def _what_must_fit(self, job: int) -> str:
        plant = self._plant
        resource, text = (
            plant.resources[plant.jobs.resource[job]],
            f"its {in_words(plant.workload.work[job])}",
        )
        besides = {
            "its expected downtime": plant.settings.plain_downtime == "expected" and resource.mtbf_hours > 0,
            "a changeover": plant.jobs.family[job] != NONE
            and (plant.tables["changeovers"]["resource_number"] == resource.number).any(),
            "the maintenance": any(
                stop.resource in (resource.index, plant.jobs.tool[job]) for stop in self._trace.notes.stops
            ),
        }
        return " and ".join([text, *(name for name, counts in besides.items() if counts)])

    def _behind_blockage(self, resource: int) -> str:
        chain: dict[int, str] = {}
        numbers, resources = self._plant.orders.number, self._plant.resources
        while resource not in chain and (stop := self._blockages.get(resource)):
            order = numbers[self._plant.jobs.order[stop.job]]
            chain[resource] = (
                f"order {order} blocks {resources[resource].label} as {resources[stop.full].label} is full"
            )
            resource = stop.full
        links = first_few(list(chain.values()), _LONGEST_DEADLOCK_SHOWN)
        if resource in chain:
            return f"never starts, for a deadlock: {links}; raise a queue_limit there"
        return f"never starts: {links}, and stays so"

    def _for_stock(self, wait: Wait) -> str:
        numbers = self._plant.orders.number
        text = f"needs {as_text(round(wait.amount / ITEM, 5))} of {self._plant.articles[wait.article]}"
        if wait.article not in self._maker:
            return f"{text}, and no order or receipt brings enough"
        if self._maker[wait.article] == wait.party and self._plant.is_by_product[wait.article]:
            return (
                f"{text}, which comes out only when it ends itself; add the stock or a receipt to begin with"
            )
        path = [wait.party]
        while (
            len(path) <= _LONGEST_DEADLOCK_SHOWN
            and (link := self._starved.get(path[-1]))
            and link.article in self._maker
        ):
            path.append(self._maker[link.article])
            if path[-1] == wait.party:
                return (
                    f"{text}: a deadlock, in which each order waits for the next: {' → '.join(numbers[path])}"
                )
        return f"{text} from order {numbers[self._maker[wait.article]]}, which cannot finish"

    @cached_property
    def _endless_waits(self) -> dict[int, str]:
        """By order: the first wait time that outlasts simulated time, in words."""
        trace, jobs, end = self._trace, self._plant.jobs, self._plant.clock.end
        found = dict.fromkeys(np.flatnonzero(self._plant.orders.waits_until > end).tolist(), "its wait_left")
        for job in np.flatnonzero((trace.finished < NEVER) & (trace.finished + jobs.wait > end)).tolist():
            words = f"the wait time after operation {as_text(jobs.operation_number[job])}"
            found.setdefault(int(jobs.order[job]), words)
        for move in trace.moves:
            if move.delivered < NEVER and move.delivered + move.wait > end:
                words = f"the wait time after its ride on {self._plant.resources[move.resource].label}"
                found.setdefault(int(jobs.order[move.job]), words)
        return found

    @cached_property
    def _held_for_ever(self) -> set[int]:
        jobs, is_endless = self._plant.jobs, (self._trace.started < NEVER) & (self._trace.finished == NEVER)
        return {*jobs.resource[is_endless].tolist(), *jobs.tool[is_endless].tolist()}

    @cached_property
    def _maker(self) -> dict[int, int]:
        """By article: the first unfinished order that would have made it."""
        order, article, _ = self._plant.outputs
        at = np.flatnonzero(self._trace.order_finished[order] == NEVER)
        at = at[np.argsort(-order[at])]
        return dict(zip(article[at].tolist(), order[at].tolist(), strict=True))


def _runs_out(calendar: Calendar) -> bool:
    return calendar.next_period(calendar.end - 366 * DAY)[0] == NEVER
