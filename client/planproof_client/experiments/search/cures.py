"""From a package of measures to its list of things to do, and to its scenario."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from planproof_client.experiments.search.levers.lever import Lever
from planproof_client.experiments.search.measure import Action, Measure, Package, Touched
from planproof_client.scenarios import Scenario


class Cures:
    def __init__(self, start: Scenario, levers: Sequence[Lever]) -> None:
        """The list has the sequence of `levers`."""
        self._start, self._levers = start.changes, levers

    def actions(self, measures: Package) -> list[Action]:
        actions: list[Action] = []
        for lever in self._levers:
            own = sorted(each for each in measures if each.lever in lever.names)
            if lines := [list(line) for _, line in groupby(own, lambda each: (each.lever, each.words))]:
                actions += sorted(lever.actions(lines), key=lambda each: -each.size)
        return actions

    def touched(self, actions: list[Action]) -> list[list[Touched]]:
        """For each action."""
        return [
            rows
            for lever in self._levers
            if (own := [each for each in actions if each.lever in lever.names])
            for rows in lever.touched(own)
        ]

    def weaker(self, measure: Measure, way: int) -> Measure | None:
        return next(each for each in self._levers if measure.lever in each.names).weaker(measure, way)

    def scenario(
        self, actions: Iterable[Action], name: str = "trial", comment: Iterable[str] = ()
    ) -> Scenario:
        return Scenario.of(
            name, [*self._start, *(change for each in actions for change in each.changes)], comment
        )
