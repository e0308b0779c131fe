"""Sets the sequence on the critical resources, as the optimiser finds it, and keeps that of frozen days."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.levers.lever import Ground, Lever, Proposal
from planproof_client.experiments.search.measure import Action, Measure, Package, Touched
from planproof_client.plant.clock import NEVER, Ints
from planproof_client.plant.lookup import groups, positions
from planproof_client.scenarios import Change
from planproof_schema.wording import count_of, first_few

_SET, _KEPT = "Work in the listed sequence at", "Keep the sequence of the frozen days at"
_MOST_STEPS = 20_000
"""More would not fit into a scenario."""
_MOST_PROMISES = 3
"""After these, the quick model is taken to leave out too much of the plant."""
_EFFORTS = (1, 1, 2, 2, 4, 4, 8, 8, 8)
"""One for each try since the last that helped."""
_NODES_FOR_AN_EFFORT = 4_000
"""A large plant gets more between two trials, as those take long too."""


class Sequences(Lever):
    """A measure's item is its resource, in the plant that the search starts from."""

    names = ("sequence",)

    def __init__(self, ground: Ground) -> None:
        super().__init__(ground)
        self.is_out_of_time: Callable[[], bool] = lambda: False
        self._index = {each.number: each.index for each in ground.plan.plant.resources}
        self._promises = 0
        """The better schedules since the last that the simulation bore out."""
        self._searches: dict[Package, Iterator[list[Proposal]]] = {}

    def proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        """The optimiser goes on from where it stood for as long as only the sequence has changed."""
        others = frozenset(each for each in findings.taken if each.lever != "sequence")
        if others not in self._searches:
            self._searches = {others: self._optimised(findings)}
        search, self._promises = self._searches[others], 0
        while (batch := next(search, None)) is not None:
            yield [each._replace(instead_of=findings.taken - others) for each in batch]

    def frozen(self, findings: Findings) -> Package:
        """What keeps the frozen days as they are, wherever another rule or priority would have a choice."""
        trace, jobs = findings.trace, findings.trace.plant.jobs
        begun = np.flatnonzero(trace.started < self.ground.frozen_until)
        waited = np.flatnonzero((trace.arrived < self.ground.frozen_until) & (trace.started > trace.arrived))
        begun = begun[
            np.isin(jobs.resource[begun], jobs.resource[np.isin(jobs.primary, jobs.primary[waited])])
        ]
        begun = begun[np.argsort(trace.started[begun], kind="stable")]
        turns = {resource: begun[at] for resource, at in groups(jobs.resource[begun])}
        return self._measures(findings, turns, _KEPT)

    def actions(self, lines: list[list[Measure]]) -> Iterator[Action]:
        resources = self.ground.plan.plant.resources
        for line in lines:
            changes = [
                Change(
                    "set_sequence",
                    {
                        "resource": resources[each.item].number,
                        "orders": [self._cells(*step) for step in each.steps],
                    },
                )
                for each in line
            ]
            size, labels = (
                sum(len(each.steps) for each in line),
                [resources[each.item].label for each in line],
            )
            words = f"{line[0].words} {first_few(labels, 3)}: {count_of(size, 'operation')}"
            if size <= 6 and len(line) == 1:
                numbers = self.ground.plan.lots.number[[lot for lot, _ in line[0].steps]]
                words = f"{line[0].words} {labels[0]}: order {', then '.join(numbers)}"
            yield Action("sequence", words, frozenset(line), changes, size)

    def touched(self, actions: list[Action]) -> Iterator[list[Touched]]:
        resources = self.ground.plan.plant.resources
        for action in actions:
            yield [
                self.ground.touched(
                    "in sequence",
                    lot,
                    resource_number=resources[each.item].number,
                    operation_number=operation,
                    position=position,
                )
                for each in sorted(action.measures)
                for position, (lot, operation) in enumerate(each.steps, 1)
            ]

    def weaker(self, measure: Measure, way: int) -> Measure | None:
        """What comes last is left to the rule."""
        steps = measure.steps[: len(measure.steps) * 2 // 3]
        return replace(measure, steps=steps) if steps and not way else None

    def _optimised(self, findings: Findings) -> Iterator[list[Proposal]]:
        from planproof_client.experiments.search import optimiser  # Numba is slow to import.

        frozen_until = max(self.ground.frozen_until, self._listed_until(findings))
        least = min(len(findings.network) // _NODES_FOR_AN_EFFORT, max(_EFFORTS))
        goal = findings.weights, findings.goal.counts_lateness
        for resources in self._critical(findings, optimiser.can_be_sequenced(findings.trace.plant)):
            search = optimiser.Optimiser(findings.network, *goal, resources, frozen_until)
            loss, tries, self._promises = np.inf, 0, 0
            while tries < len(_EFFORTS) and self._promises < _MOST_PROMISES and not search.is_finished:
                found = search.advance(max(_EFFORTS[tries], least), self.is_out_of_time)
                tries += 1
                if found and found.loss < loss:
                    loss, tries, self._promises = found.loss, 0, self._promises + 1
                yield self._short_and_whole(findings, found.turns) if found else []

    def _short_and_whole(self, findings: Findings, turns: dict[int, Ints]) -> list[Proposal]:
        """Where little differs from the run, a list of just that stretch on each resource may do."""
        trace, short = findings.trace, {}
        for resource, jobs in turns.items():
            as_run = jobs[np.argsort(trace.started[jobs], kind="stable")]
            if len(differs := np.flatnonzero((jobs != as_run) | (trace.started[jobs] == NEVER))):
                short[resource] = jobs[differs[0] : differs[-1] + 1]
        is_much_shorter = 2 * sum(map(len, short.values())) <= sum(map(len, turns.values()))
        return [
            Proposal(self._measures(findings, each, _SET)) for each in [short] * is_much_shorter + [turns]
        ]

    def _critical(self, findings: Findings, possible: list[int]) -> Iterator[list[int]]:
        """All, if that is a list that one could follow. And the bottlenecks, with their alternatives."""
        jobs = findings.trace.plant.jobs
        done = np.bincount(
            jobs.resource[findings.trace.started < NEVER], minlength=max(possible, default=0) + 1
        )
        at_suspects = jobs.primary[np.isin(jobs.resource, findings.suspects)]
        near = np.intersect1d(jobs.resource[np.isin(jobs.primary, at_suspects)], possible).tolist()
        for resources in (possible, near) if near != possible else (possible,):
            if 0 < done[resources].sum() <= _MOST_STEPS:
                yield resources

    def _listed_until(self, findings: Findings) -> int:
        """Up to the last start that the planner's own sequence lists."""
        rows, plant = (
            self.ground.plan.plant.tables["sequence"].dropna(subset="position"),
            findings.trace.plant,
        )
        order = positions(rows["order_number"], plant.orders.number)
        resource = plant.tables["resources"]["resource_number"].isin(rows["resource_number"]).to_numpy()
        started = findings.trace.started[np.isin(plant.jobs.order, order) & resource[plant.jobs.resource]]
        return int(started[started < NEVER].max(initial=-1)) + 1

    def _measures(self, findings: Findings, turns: dict[int, Ints], words: str) -> Package:
        """What the planner's own sequence lists stays in front, and so is left out."""
        plant, jobs, measures = findings.trace.plant, findings.trace.plant.jobs, []
        rows = self.ground.plan.plant.tables["sequence"].dropna(subset="position")
        for index, in_turn in turns.items():
            resource = plant.resources[index]
            listed = positions(
                rows.loc[rows["resource_number"] == resource.number, "order_number"], plant.orders.number
            )
            at = in_turn[~(jobs.is_running | jobs.is_repeat)[in_turn] & ~np.isin(jobs.order[in_turn], listed)]
            steps = zip(
                findings.lot[jobs.order[at]].tolist(), jobs.operation_number[at].tolist(), strict=True
            )
            if len(at) and resource.kind == "machine":
                item, subject = self._index[resource.number], f"sequence {resource.number}"
                measures.append(
                    Measure("sequence", words, item, 0, tuple(dict.fromkeys(steps)), subject=subject)
                )
        return frozenset(measures)

    def _cells(self, lot: int, operation: float) -> list[object]:
        """A planned order's number may mean another order tomorrow, so it comes with its article."""
        lots, number = self.ground.plan.lots, int(operation) if operation.is_integer() else operation
        article = [self.ground.plan.plant.articles[lots.article[lot]]] if lots.is_planned[lot] else []
        return [lots.number[lot], number, *article]
