"""Puts orders first or last, with the orders that supply them."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from planproof_client.analysis.totals import total_by
from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.levers.lever import Lever, Proposal
from planproof_client.experiments.search.measure import Action, Measure, Touched
from planproof_client.experiments.search.network import DELIVERY, FINISH
from planproof_client.plant.clock import Flags, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.scenarios import Change

_RUSH = "Give priority to {orders}"
_GIVE_UP = "Put {orders} last, to save other dates"
_YIELD = "Let other work pass {orders}, with time to spare"


class Priorities(Lever):
    names = ("priority",)

    def proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        network, size = findings.network, len(findings.lot)
        lateness, weight = self._by_order(findings)
        held = np.flatnonzero(findings.holder != NONE)
        work = findings.trace.workload.work[network.source[held]]
        load = total_by(network.party[held], work, size) / np.maximum(weight, 1e-9)
        is_late, is_in_the_way = lateness > 0, findings.in_the_way != NONE
        may_be_saved = is_late & (findings.plan.plant.orders.due >= 0)

        def some(words: str, chosen: Flags, first_by: Floats, *shares: float) -> list[Proposal]:
            """The first few that are not ranked so yet. A share of 0 is one order."""
            amount = self._top if words == _RUSH else -self._top
            ranked = np.flatnonzero(chosen)[np.argsort(first_by[chosen], kind="stable")]
            measures = [
                Measure("priority", words, lot, amount, subject=f"priority {lot}")
                for lot in dict.fromkeys(self.ground.head[findings.lot[ranked]].tolist())
            ]
            new = [each for each in measures if each not in findings.taken]
            return [Proposal(frozenset(new[: max(int(share * len(new)), 1)])) for share in shares]

        if findings.goal.counts_lateness:
            yield some(_RUSH, is_late, load, 0, 0.25, 0.5, 1)
        else:
            yield [
                *some(_GIVE_UP, is_late, -load * (1 + (findings.slack < 0)) * lateness, 0, 0.25, 0.5),
                *some(_RUSH, may_be_saved, lateness / np.maximum(weight, 1e-9), 0, 0.25, 1),
                *some(_GIVE_UP, is_in_the_way & (weight > 0), -load, 0, 0.1),
            ]
        yield some(
            _YIELD, is_in_the_way & (findings.slack > 0), -findings.slack.astype(float), 0, 0.25, 0.5, 1
        )

    def actions(self, lines: list[list[Measure]]) -> Iterator[Action]:
        for line in lines:
            lots = self.ground.members(each.item for each in line)
            words = line[0].words.format(orders=self.ground.naming(lots))
            if np.isin(lots, self.ground.plan.lots.parent).any():
                words += ". The same holds for the components"
            changes = [
                Change("set_chain_priority", keys | {"priority": amount})
                for keys, amount in self.ground.picking(line)
            ]
            yield Action("priority", words, frozenset(line), changes, len(lots))

    def touched(self, actions: list[Action]) -> Iterator[list[Touched]]:
        for action in actions:
            words = "put first" if min(action.measures).amount > 0 else "put last"
            lots = self.ground.members(each.item for each in action.measures)
            yield [self.ground.touched(words, lot) for lot in lots.tolist()]

    @staticmethod
    def _by_order(findings: Findings) -> tuple[Ints, Floats]:
        """The lateness and the weight of the dates that it serves directly: its own, and its deliveries'."""
        network, size = findings.network, len(findings.lot)
        before, after, _ = network.edges
        delivers = (network.kind[before] == FINISH) & (network.kind[after] == DELIVERY)
        ends = np.flatnonzero(network.kind == FINISH)
        order, date = network.party[np.append(ends, before[delivers])], np.append(ends, after[delivers])
        lateness = np.zeros(size, np.int64)
        np.maximum.at(
            lateness, order, network.finished[np.append(ends, before[delivers])] - network.due[date]
        )
        return lateness, total_by(order, findings.weights[network.party[date]], size)

    @cached_property
    def _top(self) -> int:
        """Enough to pass every other order, and every delivery that wants the same stock."""
        plant = self.ground.plan.plant
        return int(np.ptp(np.concatenate([plant.orders.priority, plant.deliveries.priority, [0]]))) + 1
