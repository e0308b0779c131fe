"""Holds an order back until an urgent one has what both want: a machine, a helper, or stock.

It needs no model of the resource, so it also serves where the optimiser does not.
"""

from collections.abc import Iterator

import numpy as np

from planproof_client.analysis.totals import day_in_words
from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.levers.lever import Lever, Proposal, moment_of
from planproof_client.experiments.search.measure import Action, Measure, Touched
from planproof_client.planning.recipes import seconds
from planproof_client.plant.clock import MINUTE, NEVER
from planproof_client.plant.lookup import NONE, groups
from planproof_client.scenarios import Change
from planproof_schema.wording import first_few

_TRIED_ALONE = 3
_MOST_WAITS = 200


class Holds(Lever):
    """A measure's amount is the second on the wall clock until which its lot is held."""

    names = ("hold",)

    def proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        plant, delays = findings.plan.plant, dict[int, int]()
        may_wait = self.ground.may_wait(plant) & (findings.slack > 0)
        for order, ticks in (*self._ahead_at_resources(findings), *self._ahead_at_the_stock(findings)):
            if may_wait[order]:
                delays[order] = max(delays.get(order, 0), ticks)
        orders = np.array(sorted(delays, key=delays.__getitem__), np.int64)
        until = plant.orders.released[orders] + np.array([delays[each] for each in orders.tolist()], np.int64)
        heads = self.ground.head[findings.lot[orders]].tolist()
        moments = dict(zip(heads, seconds(plant.clock.wall((until // MINUTE + 1) * MINUTE)), strict=True))
        measures = [
            Measure("hold", "", lot, moment, subject=f"timing {lot}") for lot, moment in moments.items()
        ]
        yield [
            Proposal(frozenset(some)) for some in (measures, *([each] for each in measures[:_TRIED_ALONE]))
        ]

    def actions(self, lines: list[list[Measure]]) -> Iterator[Action]:
        for line in lines:
            holds = [
                f"{self.ground.naming(self.ground.members([each.item]))} until "
                f"{day_in_words(moment_of(each.amount))} at {moment_of(each.amount):%H:%M}"
                for each in line
            ]
            changes = [
                Change("hold_back", keys | {"until": moment_of(until)})
                for keys, until in self.ground.picking(line)
            ]
            size = len(self.ground.members(each.item for each in line))
            yield Action("hold", f"Hold back {first_few(holds, 2)}", frozenset(line), changes, size)

    def touched(self, actions: list[Action]) -> Iterator[list[Touched]]:
        starts = self.ground.plan.lots.start
        for action in actions:
            yield [
                self.ground.touched(
                    "hold back", lot, date=moment_of(starts[lot]), new_date=moment_of(each.amount)
                )
                for each in sorted(action.measures)
                for lot in self.ground.members([each.item]).tolist()
            ]

    @staticmethod
    def _ahead_at_resources(findings: Findings) -> Iterator[tuple[int, int]]:
        """Each order that held a suspect when late work came there, and by how much it came sooner."""
        network, held = findings.network, np.flatnonzero(findings.holder != NONE)
        for _, own in groups(findings.holder[held]):
            nodes = held[own]
            started, finished = network.started[nodes], network.finished[nodes]
            late = nodes[(findings.latest_alone[nodes] < started) & (network.arrived[nodes] < started)]
            for came in network.arrived[late[:_MOST_WAITS]].tolist():
                for other in nodes[(started <= came) & (came < finished)].tolist():
                    yield network.party.item(other), came - network.arrived.item(other)

    @staticmethod
    def _ahead_at_the_stock(findings: Findings) -> Iterator[tuple[int, int]]:
        """Likewise for the last order that took what a late one then lacked."""
        trace, register, size = findings.trace, findings.trace.stock, len(findings.lot)
        is_late = (trace.done > trace.plant.due) | (trace.done == NEVER)
        is_late[:size] = (findings.slack < 0) | (is_late & findings.plan.is_commitment)[:size]
        taken = np.flatnonzero((register.change < 0) & (register.party < size))
        for wait in [each for each in trace.waits if is_late[each.party]][:_MOST_WAITS]:
            for entry in taken[
                (register.article[taken] == wait.article) & (register.time[taken] <= wait.since)
            ][-1:]:
                yield register.party.item(entry), wait.since - register.time.item(entry)
