"""A trial's run, seen closely enough to aim the next measures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planproof_client.experiments.search.diagnosis import Diagnosis, diagnose
from planproof_client.experiments.search.goal import Goal
from planproof_client.experiments.search.measure import Package
from planproof_client.experiments.search.network import FINISH, RELEASE, Network, network_of
from planproof_client.experiments.search.slack import holders, latest_arrivals
from planproof_client.planning import Plan
from planproof_client.plant.clock import NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace

_MAIN_SHARE = 0.15
"""Of the delay."""


@dataclass(frozen=True)
class Findings:
    """Orders and resources are positions in this trial's plant."""

    taken: Package
    plan: Plan
    trace: Trace
    """With replications, the worst of them."""
    goal: Goal

    @cached_property
    def diagnosis(self) -> Diagnosis:
        return diagnose(self.plan, self.trace)

    @cached_property
    def network(self) -> Network:
        return network_of(self.trace, self.plan.is_commitment)

    @cached_property
    def suspects(self) -> list[int]:
        """Those with a queue, the worst first."""
        return self._suspects_with(0)

    @cached_property
    def main_suspects(self) -> list[int]:
        """The lesser queues may only echo these."""
        return self._suspects_with(_MAIN_SHARE)

    def _suspects_with(self, share: float) -> list[int]:
        by_number = {each.number: each for each in self.plan.plant.resources}
        resources = (by_number[each.resource] for each in self.diagnosis.suspects if each.share >= share)
        return [each.index for each in resources if each.capacity is not None]

    @cached_property
    def lot(self) -> Ints:
        """By order: its position among the plan's lots, which is the same in every trial."""
        return self.plan.lots.number.get_indexer(self.plan.plant.orders.number)

    @cached_property
    def weights(self) -> Floats:
        """By party."""
        weights = np.zeros(len(self.plan.is_commitment))
        weights[self.plan.is_commitment] = self.goal.weights
        return weights

    @cached_property
    def holder(self) -> Ints:
        """By node: the suspect that it holds."""
        return holders(self.network, self.suspects)

    @cached_property
    def latest(self) -> Ints:
        """By node: when it had to arrive, had the suspects worked in the same sequence."""
        return latest_arrivals(self.network, self._due, self.holder)

    @cached_property
    def latest_alone(self) -> Ints:
        """The same for the dates that it serves itself, with every wait as it was."""
        return latest_arrivals(self.network, self._due, np.full(len(self.network), NONE))

    @cached_property
    def lead_lacking(self) -> Ints:
        """By order: how much earlier it had to be released."""
        return self._by_order(RELEASE, self.network.started - self.latest).clip(0)

    @cached_property
    def slack(self) -> Ints:
        """By order: how much later it could have finished. Below 0 on the way to a missed date."""
        return self._by_order(FINISH, self.latest_alone - self.network.finished)

    @cached_property
    def in_the_way(self) -> Ints:
        """By order: the suspect that it held while late work was still to be done there, or `NONE`."""
        network, found = self.network, np.full(len(self.lot), NONE)
        at = np.flatnonzero((self.holder != NONE) & (self.latest < network.started))
        for suspect in reversed(self.suspects):
            found[network.party[at[self.holder[at] == suspect]]] = suspect
        return found

    def shortage_at(self, suspect: int) -> tuple[int, Ints]:
        """The most working time by which it was behind, and when its late work had to start."""
        network, hours = self.network, self.plan.plant.resources[suspect].calendar
        at = np.flatnonzero((self.holder == suspect) & (self.latest < network.started))
        if not len(at):
            return 0, at
        latest = self.latest[at]
        behind = hours.worked_at(network.started[at]) - hours.worked_at(latest.clip(0)) - latest.clip(max=0)
        return int(behind.max()), latest.clip(0)

    @cached_property
    def _due(self) -> Ints:
        """An overdue date is lost, and only its lateness can still change."""
        due = self.network.due
        return due if self.goal.counts_lateness else np.where(due < 0, NEVER, due)

    def _by_order(self, kind: int, values: Ints) -> Ints:
        found, at = np.zeros(len(self.lot), np.int64), self.network.kind == kind
        found[self.network.party[at]] = values[at]
        return found
