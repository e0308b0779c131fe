"""A run as a network of what waited for what. It is the quick model on which cures are worked out."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planproof_client.plant.amounts import ITEM
from planproof_client.plant.clock import NEVER, Flags, Ints
from planproof_client.plant.links import first_in_first_out
from planproof_client.plant.lookup import NONE, join
from planproof_client.shop import Trace

RELEASE, JOB, FINISH, DELIVERY, RECEIPT = range(5)
"""The kinds of node. Only a job takes time."""


class Edges(NamedTuple):
    """`after` arrives no sooner than `lag` ticks after `before` has finished. Sorted by `before`."""

    before: Ints
    after: Ints
    lag: Ints
    """Wait times and rides. Below 0 where operations overlap."""


@dataclass(frozen=True)
class Network:
    """The nodes are all that was completed, sorted by start. Every edge leads to a later node.

    The edges are those of the routes, and those of the items that went from one order to another. What
    a node waited between `arrived` and `started` was for its resource, which no edge shows.
    """

    trace: Trace
    kind: Ints
    party: Ints
    """The order, or the number of orders plus the delivery. `NONE` for a receipt."""
    source: Ints
    """For a job, its position in the plant's jobs, and for a receipt in its receipts. Else `NONE`."""
    arrived: Ints
    started: Ints
    finished: Ints
    earliest: Ints
    """The date of a release or a receipt, and when a delivery opens. Else 0."""
    due: Ints
    """For the finish of an order or a delivery that is a commitment. Else `NEVER`."""
    edges: Edges

    def __len__(self) -> int:
        return len(self.kind)


def network_of(trace: Trace, is_commitment: Flags) -> Network:
    plant = trace.plant
    kind, party, source, arrived, started, finished, earliest, stage = _nodes(trace)
    is_last = (kind == FINISH) | (kind == DELIVERY)
    due = np.where(is_last & is_commitment[party], plant.due[party], NEVER)
    before, after, lag = np.hstack(
        [
            _route_edges(trace, party, source, stage, arrived, finished),
            _stock_edges(trace, kind, party, arrived),
        ]
    )
    # At one instant, an order that finishes comes before the one that takes its items.
    register, turn = trace.stock, np.full(len(plant.due) + 1, NEVER)
    turn[register.party[register.change > 0]] = np.flatnonzero(register.change > 0)
    turn[NONE] = NONE
    ranked = np.lexsort((turn[party], started))
    place = np.argsort(ranked)
    before, after = place[before], place[after]
    kept = np.flatnonzero(before < after)
    kept = kept[np.argsort(before[kept], kind="stable")]
    columns = (kind, party, source, arrived, started, finished, earliest, due)
    return Network(trace, *(each[ranked] for each in columns), Edges(before[kept], after[kept], lag[kept]))  # type: ignore[call-arg, arg-type]


def _nodes(trace: Trace) -> Ints:
    """Columns, with the receipts first, and then each party's nodes along its way."""
    plant, jobs, size = trace.plant, trace.plant.jobs, len(trace.plant.orders)
    done = np.flatnonzero(trace.finished < NEVER)
    finishing, delivered = (np.flatnonzero(each < NEVER) for each in (trace.order_finished, trace.delivered))
    released, received = plant.orders.released, plant.receipts.time

    def instants(kind: int, party: Ints | int, source: Ints | int, time: Ints, earliest: Ints | int) -> Ints:
        stage = NONE if kind == RELEASE else len(jobs)
        return np.array(np.broadcast_arrays(kind, party, source, time, time, time, earliest, stage))

    times = trace.arrived[done], trace.started[done], trace.finished[done]
    columns = np.hstack(
        [
            instants(RECEIPT, NONE, np.arange(len(received)), received, received),
            instants(RELEASE, np.arange(size), NONE, released, released),
            np.array(np.broadcast_arrays(JOB, jobs.order[done], done, *times, 0, jobs.stage[done])),
            instants(FINISH, finishing, NONE, trace.order_finished[finishing], 0),
            instants(
                DELIVERY,
                size + delivered,
                NONE,
                trace.delivered[delivered],
                plant.deliveries.opens[delivered],
            ),
        ]
    ).astype(np.int64)
    return columns[:, np.argsort(columns[1], kind="stable")]


def _route_edges(trace: Trace, party: Ints, source: Ints, stage: Ints, arrived: Ints, finished: Ints) -> Ints:
    """From each node of a stage to each of the next."""
    own = np.flatnonzero((party != NONE) & (party < len(trace.plant.orders)))
    if not len(own):
        return np.zeros((3, 0), np.int64)
    is_first = (np.diff(party[own], prepend=NONE) != 0) | (np.diff(stage[own], prepend=NONE) != 0)
    group = np.cumsum(is_first) - 1
    wait = np.append(trace.plant.jobs.wait, 0)[source[own]]
    ends = np.maximum.reduceat(finished[own] + wait, np.flatnonzero(is_first))
    ready = arrived.copy()
    waits = np.array([each[:3] for each in trace.waits if each.until < NEVER], np.int64).reshape(-1, 3).T
    np.subtract.at(ready, _first_to_arrive(party, arrived, waits[0], waits[2]), waits[2] - waits[1])
    before, after = join(group + 1, group)
    lag = ready[own[after]] - ends[group[before]] + wait[before]
    return np.array([own[before], own[after], lag])[:, party[own[before]] == party[own[after]]]


def _stock_edges(trace: Trace, kind: Ints, party: Ints, arrived: Ints) -> Ints:
    """From each finish and receipt to the nodes that took its items."""
    register, plant = trace.stock, trace.plant
    finish_of = np.full(len(plant.due) + 1, NONE)
    finish_of[party[kind == FINISH]] = np.flatnonzero(kind == FINISH)
    made = np.flatnonzero((register.change > 0) & (register.party != NONE))
    taken = np.flatnonzero((register.change < 0) & ~plant.is_always_available[register.article])
    supplier = np.append(np.flatnonzero(kind == RECEIPT), finish_of[register.party[made]])
    coming = np.argsort(arrived[supplier], kind="stable")
    supply, need = first_in_first_out(
        plant.opening_stock,
        (
            np.append(plant.receipts.article, register.article[made])[coming],
            np.append(plant.receipts.quantity, register.change[made] / ITEM)[coming],
        ),
        (register.article[taken], -register.change[taken] / ITEM),
    )
    before, entry = supplier[coming[supply]], taken[need]
    after = _first_to_arrive(party, arrived, register.party[entry], register.time[entry])
    lag = arrived[after] - register.time[entry]  # A subcontractor's time, if the node is a finish.
    return np.array([before, after, lag])[:, (lag >= 0) & (arrived[before] <= register.time[entry])]


def _first_to_arrive(party: Ints, arrived: Ints, parties: Ints, since: Ints) -> Ints:
    """For each of these parties: its first node after the release that arrives from then on, or its last."""
    times, rank = np.unique(np.append(arrived, since), return_inverse=True)
    keys = party * len(times) + rank[: len(party)]
    by_key = np.argsort(keys, kind="stable")
    first, last = np.searchsorted(party, parties), np.searchsorted(party, parties, side="right") - 1
    found = np.searchsorted(keys[by_key], parties * len(times) + rank[len(party) :])
    return by_key[np.minimum(np.maximum(found, first + 1), last)]
