"""The part of a model that a sequence bears on: the critical jobs, what lies between them, and the dates.

What comes before is a fixed arrival. What comes after is a lag to each commitment, which is exact
where it matters: the commitment is met if and only if it would be in the whole model.
"""

from typing import NamedTuple

import numpy as np

from planproof_client.experiments.search.optimiser.compiling import compiled
from planproof_client.experiments.search.optimiser.hours import FAR, Hours, latest_start
from planproof_client.experiments.search.optimiser.model import Model, links, with_ancestors, with_descendants
from planproof_client.experiments.search.optimiser.timing import Timetable, follow, timetable
from planproof_client.plant.clock import NEVER, Flags, Ints
from planproof_client.plant.lookup import NONE


class Core(NamedTuple):
    model: Model
    """Its last nodes are the commitments, for which nothing waits."""
    origin: Ints
    """By node: which it is in the whole model."""
    whole: Model
    upstream: Ints
    downstream: Ints

    def expanded(self, line: Ints, option: Ints) -> tuple[Ints, Timetable]:
        """The line and its times in the whole model."""
        line = line[self.model.due[line] == NEVER]
        options = self.whole.first_option.copy()
        options[self.origin[line]] = option[line]
        whole_line = np.r_[self.upstream, self.origin[line], self.downstream]
        return whole_line, timetable(self.whole, whole_line, options)


class _Limits(NamedTuple):
    """For the commitment to be met, the node must end by then."""

    commitment: Ints
    node: Ints
    end: Ints

    def where(self, at: Flags | Ints) -> "_Limits":
        return _Limits(*(each[at] for each in self))

    def tightest(self, size: int) -> "_Limits":
        """One for each pair."""
        pair = self.commitment * size + self.node
        ranked = np.argsort(pair, kind="stable")
        first = np.flatnonzero(np.diff(pair[ranked], prepend=NONE))
        ends = np.minimum.reduceat(self.end[ranked], first) if len(first) else self.end
        return self.where(ranked[first])._replace(end=ends)


def core_of(whole: Model) -> Core:
    is_affected = with_descendants(whole, whole.is_critical)
    is_inside = is_affected & with_ancestors(whole, whole.is_critical)
    inside, commitments = np.flatnonzero(is_inside), np.flatnonzero(is_affected & (whole.due < NEVER))
    origin = np.r_[inside, commitments]
    place = np.cumsum(is_inside) - 1

    at, link = _links_before(whole, inside)
    is_kept = is_inside[whole.before.node[link]]
    limits = _limits(whole, commitments, is_affected, is_inside)
    before = place[np.r_[whole.before.node[link[is_kept]], limits.node]]
    after = np.r_[at[is_kept], len(inside) + limits.commitment]
    lag = np.r_[whole.before.lag[link[is_kept]], whole.due[commitments[limits.commitment]] - limits.end]
    model = whole._replace(
        earliest=_arrivals_from_outside(whole, is_inside)[origin],
        due=np.r_[np.full(len(inside), NEVER), whole.due[commitments]],
        first_option=whole.first_option[origin],
        end_of_options=whole.end_of_options[origin],
        before=links(len(origin), after, before, lag),
        after=links(len(origin), before, after, lag),
    )
    return Core(model, origin, whole, np.flatnonzero(~is_affected), np.flatnonzero(is_affected & ~is_inside))


def _links_before(model: Model, nodes: Ints) -> tuple[Ints, Ints]:
    """Each link that leads to one of these, after that one's position among them."""
    first = model.before.first[nodes]
    count = model.before.first[nodes + 1] - first
    at = np.repeat(np.arange(len(nodes)), count)
    return at, np.arange(len(at)) + (first - (np.cumsum(count) - count))[at]


def _arrivals_from_outside(whole: Model, is_inside: Flags) -> Ints:
    """By node: when it would arrive if all inside were long done."""
    times = Timetable.blank(whole.first_option)
    times.end[is_inside] = -FAR
    follow(whole, times, np.flatnonzero(~is_inside), whole.by_unit(NONE))
    node, _ = _links_before(whole, np.arange(whole.size))
    arrivals = whole.earliest.copy()
    np.maximum.at(arrivals, node, times.end[whole.before.node] + whole.before.lag)
    return arrivals


def _limits(whole: Model, commitments: Ints, is_affected: Flags, is_inside: Flags) -> _Limits:
    """Goes back from all commitments at once, a link at a time, until each path is inside."""
    front = _Limits(np.arange(len(commitments)), commitments, whole.due[commitments])
    found = [front.where(is_inside[front.node])]
    while len((front := front.where(~is_inside[front.node])).node):
        option = whole.first_option[front.node]
        _to_latest_starts(whole.hours, whole.options.calendar[option], whole.options.run[option], front.end)
        at, link = _links_before(whole, front.node)
        front = _Limits(front.commitment[at], whole.before.node[link], front.end[at] - whole.before.lag[link])
        front = front.where(is_affected[front.node]).tightest(whole.size)
        found.append(front.where(is_inside[front.node]))
    return _Limits(*np.hstack(found)).tightest(whole.size)


@compiled
def _to_latest_starts(hours: Hours, calendar: Ints, work: Ints, times: Ints) -> None:
    for at in range(len(times)):
        times[at] = latest_start(hours, calendar[at], times[at], work[at])
