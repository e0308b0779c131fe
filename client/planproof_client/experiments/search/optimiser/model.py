"""The quick model: nodes that wait for each other, and some of them for a unit of a critical resource.

A *line* lists nodes, each after all that it waits for. A resource starts its nodes in the line's
sequence, so a line and a choice of options settle all times.
"""

from typing import NamedTuple

import numpy as np

from planproof_client.experiments.search.optimiser.compiling import compiled
from planproof_client.experiments.search.optimiser.hours import Hours
from planproof_client.plant.clock import Flags, Ints


class Links(NamedTuple):
    """The edges on one side of each node."""

    first: Ints
    """By node, and one more: its first link."""
    node: Ints
    """At the other end."""
    lag: Ints


class Options(NamedTuple):
    """The ways to do the nodes. Each has the one that the run took, and then its alternatives."""

    job: Ints
    first_unit: Ints
    """The critical resources' units are numbered in a row, so this stands for its resource. Or `NONE`."""
    units: Ints
    """0 if its resource is not critical. Then `run` includes the time in the queue."""
    calendar: Ints
    setup: Ints
    run: Ints
    family: Ints
    first_changeover: Ints
    end_of_changeovers: Ints


class Changeovers(NamedTuple):
    """The range of those that lead to an option is sorted by family."""

    from_family: Ints
    setup: Ints


class Model(NamedTuple):
    """The nodes in the sequence of their numbers are a line, and its starts are in the run's sequence."""

    earliest: Ints
    due: Ints
    first_option: Ints
    end_of_options: Ints
    before: Links
    after: Links
    options: Options
    changeovers: Changeovers
    hours: Hours
    units: int

    @property
    def size(self) -> int:
        return len(self.due)

    @property
    def is_critical(self) -> Flags:
        return self.options.units[self.first_option] > 0

    def by_unit(self, value: int) -> Ints:
        return np.full(self.units, value)


def links(size: int, own: Ints, other: Ints, lag: Ints) -> Links:
    ranked = np.argsort(own, kind="stable")
    return Links(np.r_[0, np.cumsum(np.bincount(own, minlength=size))], other[ranked], lag[ranked])


def with_ancestors(model: Model, is_chosen: Flags) -> Flags:
    _spread(model.before, is_reached := is_chosen.copy(), model.size - 1, -1)
    return is_reached


def with_descendants(model: Model, is_chosen: Flags) -> Flags:
    _spread(model.after, is_reached := is_chosen.copy(), 0, 1)
    return is_reached


@compiled
def _spread(links: Links, is_reached: Flags, first: int, direction: int) -> None:
    for node in range(first, first + direction * len(is_reached), direction):
        if is_reached[node]:
            for link in range(links.first[node], links.first[node + 1]):
                is_reached[links.node[link]] = True
