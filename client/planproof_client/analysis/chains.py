"""The chain that set each date, and the lateness that goes back to each resource along it.

An order's date is set by its last wait for stock and by what came after: losing less time before that
wait would only have made the wait longer. So the chain goes on with the order that ended the wait.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planproof_client.analysis.totals import total_by
from planproof_client.plant.clock import NEVER, Flags, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace, Wait


@dataclass(frozen=True)
class Chains:
    """By party: the orders, and then the deliveries."""

    last_wait: dict[int, Wait]
    since: Ints
    """When that wait ended, or 0. Hold-ups from then on lie on the party's chain."""
    weight: Floats
    """The lateness of commitments that goes back to each tick which the party lost on its chain."""
    carries_lateness: Flags
    """Whether it lies on the chain of a late commitment."""
    hold_ups: pd.DataFrame
    """With `on_chain`, and `delay`: the lateness that goes back to each."""


def follow_chains(trace: Trace, hold_ups: pd.DataFrame, is_commitment: Flags) -> Chains:
    """A commitment's lateness is split over the losses on its chain by their length, and never above it.

    One that is overdue at the start would be late with no loss at all, so none of its lateness goes back.
    """
    done, due, released = trace.done, trace.plant.due, trace.plant.orders.released
    last_wait = {
        wait.party: wait for wait in sorted(trace.waits, key=lambda each: each.until) if wait.until < NEVER
    }
    since, supplier, lost = np.zeros(len(done), np.int64), [NONE] * len(done), np.zeros(len(done))
    for party, wait in last_wait.items():
        since[party], supplier[party] = wait.until, wait.supplier
        # A late receipt or a late release is a loss too, though no resource's.
        lost[party] = max((wait.until if wait.supplier == NONE else released[wait.supplier]) - wait.since, 0)
    order = hold_ups["order"].to_numpy()
    on_chain = hold_ups["since"].to_numpy() >= since[order]
    ticks = hold_ups["ticks"].to_numpy() * on_chain
    lost += total_by(order, ticks, len(done))

    late = np.flatnonzero(is_commitment & (done > due) & (done < NEVER) & (due >= 0))
    parties, weight = _suppliers_first(late.tolist(), supplier), np.zeros(len(done))
    links = [(party, supplier[party]) for party in parties if supplier[party] != NONE]
    passed_on = {}
    for party, its_supplier in links:
        # Whatever a supplier lost, it cannot have cost more than the wait for it.
        wait = last_wait[party]
        cost = min(lost[its_supplier], wait.until - max(wait.since, released[its_supplier]))
        passed_on[party] = cost / max(lost[its_supplier], 1)
        lost[party] += cost
    weight[late] = np.minimum((done - due)[late] / np.maximum(lost[late], 1), 1)
    for party, its_supplier in reversed(links):
        weight[its_supplier] += weight[party] * passed_on[party]
    hold_ups = hold_ups.assign(on_chain=on_chain, delay=ticks * weight[order])
    return Chains(last_wait, since, weight, np.isin(np.arange(len(done)), parties), hold_ups)


def _suppliers_first(parties: list[int], supplier: list[int]) -> list[int]:
    """These parties and all on their chains. No chain comes round: a supplier finishes first."""
    found: dict[int, None] = {}
    for party in parties:
        chain = []
        while party != NONE and party not in found:
            chain.append(party)
            party = supplier[party]
        found.update(dict.fromkeys(reversed(chain)))
    return list(found)


def rank_bottlenecks(trace: Trace, chains: Chains) -> list[int]:
    """The resources that held anything up: by orders stuck there, then by delay, then by all waiting."""
    rows, ranked_by = chains.hold_ups, ["stuck", "delay", "ticks"]
    counts = trace.plant.orders.released[rows["order"]] >= trace.plant.warm_up_end
    counted = rows[counts | (rows["delay"] > 0)].astype(dict.fromkeys(ranked_by, float))
    totals = counted.groupby("resource")[ranked_by].sum()
    return totals.sort_values(ranked_by, ascending=False, kind="stable").index.tolist()
