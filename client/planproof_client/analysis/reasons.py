"""Says in a sentence why an order or a delivery is late, and names the resource at the root of it."""

import numpy as np
import pandas as pd

from planproof_client.analysis.causes import JobTimes
from planproof_client.analysis.chains import Chains
from planproof_client.analysis.dead_ends import DeadEnds
from planproof_client.analysis.hold_ups import longest_by_order
from planproof_client.analysis.obstacles import AWAITED, BEHIND_BLOCKED, KINDS, NO_PLACE, QUEUE
from planproof_client.analysis.overruns import Overrun, Overruns
from planproof_client.analysis.totals import by_number, in_words, total_by
from planproof_client.plant.clock import MINUTE, NEVER
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace, Wait
from planproof_schema.columns import as_list


def find_reasons(trace: Trace, times: JobTimes, chains: Chains) -> pd.DataFrame:
    """By party: reason, root_cause, waited_for_article and waited_for_order."""
    plant, done, due = trace.plant, trace.done, trace.plant.due
    reasons: list[str | None] = [None] * len(done)
    root, article, supplier = np.full((3, len(done)), NONE)
    delays, dead_ends = _Delays(trace, times, chains), DeadEnds(trace)
    for party in np.flatnonzero((done > due) & (done < NEVER)).tolist():
        reasons[party], root[party] = delays.explain(party)
    for party in np.flatnonzero(done == NEVER).tolist():
        reasons[party] = dead_ends.explain(party)
    stuck = chains.hold_ups[chains.hold_ups["stuck"]]
    root[stuck["order"]] = stuck["resource"]
    root[due < 0] = NONE
    for party, wait in chains.last_wait.items():
        article[party], supplier[party] = wait.article, wait.supplier
    return pd.DataFrame(
        {
            "reason": pd.Series(reasons, dtype="str"),
            "root_cause": by_number(plant.tables["resources"]["resource_number"], root),
            "waited_for_article": by_number(plant.articles, article),
            "waited_for_order": by_number(plant.orders.number, supplier),
        }
    )


def _repeated_visits(hold_ups: pd.DataFrame) -> dict[tuple[int, int], int]:
    """By order and resource: how often it waited there, if that was more than once."""
    visits = hold_ups.loc[hold_ups["ticks"] > 0, ["order", "resource", "since"]].drop_duplicates()
    counts = visits[visits.duplicated(["order", "resource"])].groupby(["order", "resource"]).size() + 1
    return dict(zip(counts.index.tolist(), counts.tolist(), strict=True))


class _Delays:
    def __init__(self, trace: Trace, times: JobTimes, chains: Chains) -> None:
        plant = self._plant = trace.plant
        self._articles, self._orders = plant.articles.tolist(), plant.orders.number.tolist()
        self._names = as_list(plant.tables["articles"]["article_name"])
        self._overdue = (np.append(plant.orders.released, plant.deliveries.opens) - plant.due).tolist()
        rows = chains.hold_ups
        self._lost = total_by(rows["order"].to_numpy(), rows["ticks"].to_numpy(), len(self._overdue))
        for wait in trace.waits:
            self._lost[wait.party] += wait.until - wait.since if wait.until < NEVER else 0
        rows = rows[rows["on_chain"]]
        longest = longest_by_order(rows).to_numpy().tolist()
        self._on_chain = total_by(rows["order"].to_numpy(), rows["ticks"].to_numpy(), len(self._overdue))
        self._visits = _repeated_visits(rows)
        self._blocked = {plant.jobs.order.item(stop.job) for stop in trace.notes.stops if stop.job != NONE}
        self._blocked |= set(rows.loc[rows["kind"] == BEHIND_BLOCKED, "order"])
        rows = rows[rows["kind"] != QUEUE].replace({"kind": {BEHIND_BLOCKED: NO_PLACE}})
        by_kind = rows.groupby(["order", "resource", "kind"], as_index=False)[["ticks"]].sum()
        self._obstacles = {
            (order, resource): (kind, ticks)
            for order, resource, kind, ticks in by_kind.sort_values("ticks", kind="stable")
            .to_numpy()
            .tolist()
        }
        self._queued = {order: (resource, ticks) for order, resource, ticks in longest}
        # The sentence follows the chain for as long as the wait for stock was longer than any queue after it.
        self._starved = {
            party: wait
            for party, wait in chains.last_wait.items()
            if wait.until - wait.since > self._queued.get(party, (NONE, 0))[1]
        }
        self._roots: dict[int, Wait] = {}
        self._overruns, self._lateness = Overruns(trace, times), trace.done - plant.due

    def explain(self, party: int) -> tuple[str, int]:
        """The sentence, and the resource that it ends with, or `NONE`."""
        parts, root = [], NONE
        is_order, is_mostly_wait_time = party < len(self._orders), False
        if (due := int(self._plant.due[party])) < 0:
            parts.append("due before the plan starts" + f", by {in_words(-due)}" * (-due >= MINUTE))
            if wait := self._starved.get(party):
                source, _ = self._source(wait, self._lateness[party])
                parts.append(f"then waited {in_words(wait.until - wait.since)} for {source}")
            return "; ".join(parts), NONE
        if (overdue := self._overdue[party]) > 0:
            parts.append(f"released {in_words(overdue)} after it was due")
        elif is_order and (overrun := self._overrun(party)).ticks:
            parts.append("its route takes longer than its dates allow")
            if overrun.is_from_waits:
                parts[-1] += f", with {self._wait_time(party)}"
                is_mostly_wait_time = 2 * overrun.ticks >= self._lateness[party]
            elif away := self._plant.away[party]:
                parts[-1] = f"it is away for {in_words(away)}, which is longer than its dates allow"
            elif overrun.off_shift >= overrun.ticks:
                root, place = overrun.resource, self._plant.resources[overrun.resource].label
                parts[-1] += f", as {place} is off shift for {in_words(overrun.off_shift)} of it"
            elif self._overruns.wait_time[party]:
                parts[-1] += f", with {self._wait_time(party)}"
            for ticks, what in (
                (self._overruns.rework[party], "rework"),
                (self._overruns.downtime[party], "downtime"),
            ):
                if ticks:
                    parts.append(f"it has {in_words(ticks)} of {what}")
        if wait := self._starved.get(party):
            source, root = self._source(wait, self._lateness[party])
            # A delivery may leave all through its due day, which nobody would call waiting.
            since = wait.since if is_order else max(wait.since, min(due, wait.until))
            parts.append(f"waited {in_words(wait.until - since)} for {source}")
        elif party in self._queued and not is_mostly_wait_time:
            root, ticks = self._queued[party]
            # A wait that is shorter than the lateness would not explain it.
            elsewhere = (self._on_chain[party] - ticks) * (not parts and ticks < self._lateness[party])
            rest = f", and waited {in_words(elsewhere)} elsewhere" * bool(
                elsewhere >= max(ticks / 10, MINUTE)
            )
            parts.append(self._queue_of(party) + rest)
        return "; ".join(parts), NONE if is_mostly_wait_time else root

    def _overrun(self, order: int) -> Overrun:
        """It matters only where hold-ups do not account for the lateness, or where wait times do."""
        if self._lost[order] < self._lateness[order]:
            return self._overruns.of(order)
        # A queue costs nothing if the wait time after it would have ended in the same weekend anyway.
        if self._overruns.wait_time[order] and self._lateness[order] > 0:
            overrun = self._overruns.of(order)
            if overrun.is_from_waits and 2 * overrun.ticks >= self._lateness[order]:
                return overrun
        return Overrun()

    def _wait_time(self, order: int) -> str:
        return f"{in_words(self._overruns.wait_time[order])} of wait time"

    def _article(self, article: int) -> str:
        number, name = self._articles[article], self._names[article]
        return f"{name} ({number})" if name and name != number else number

    def _queue_of(self, order: int) -> str:
        words, visits = self._wait_at(order), self._visits.get((order, self._queued[order][0]))
        return words + f", over {visits} visits" * bool(visits and words.startswith("waited"))

    def _wait_at(self, order: int) -> str:
        resource, ticks = self._queued[order]
        length, place = in_words(ticks), self._plant.resources[resource]
        if place.kind == "tool":
            return f"waited {length} for {'tool ' * (not place.name)}{place.label}"
        kind, its_ticks = self._obstacles.get((order, resource), (QUEUE, 0))
        if 2 * its_ticks < ticks or KINDS[kind] not in AWAITED:
            return f"waited {length} at {place.label}"
        if kind == NO_PLACE and order in self._blocked:
            return f"was blocked for {in_words(its_ticks)}, as {place.label} was full"
        if kind == NO_PLACE:
            return f"waited {length} at {place.label}, whose queue was full"
        mostly = ", mostly" * (its_ticks < 0.95 * ticks)
        return f"waited {length} at {place.label}{mostly} {AWAITED[KINDS[kind]]}"

    def _source(self, wait: Wait, lateness: int) -> tuple[str, int]:
        """What was waited for, and what held that up at the far end of the chain of such waits."""
        root = self._root_of(wait)
        text = self._article(wait.article)
        if root is not wait:
            text += f", which lacked {self._article(root.article)}"
        if root.supplier == NONE:
            return f"{text} until a receipt came", NONE
        text += f" from order {self._orders[root.supplier]}"
        resource, ticks = self._queued.get(root.supplier, (NONE, 0))
        overrun, slowest, _, is_from_waits = self._overrun(root.supplier)
        behind = self._plant.orders.released[root.supplier] - root.since
        wait_time = self._overruns.wait_time[root.supplier]
        # Its own dates may allow for its wait time, and still be too late for whoever needs it.
        outweighs_hold_ups = wait_time > behind and 2 * wait_time >= lateness > 2 * self._lost[root.supplier]
        if is_from_waits if overrun > max(ticks, behind) else outweighs_hold_ups:
            return f"{text}, which has {self._wait_time(root.supplier)}", NONE
        if overrun > behind and (away := self._plant.away[root.supplier]):
            return f"{text}, which is away for its lead time of {in_words(away)}", NONE
        if overrun > max(ticks, behind) and slowest != NONE:
            place = self._plant.resources[slowest].label
            return (
                f"{text}, whose work, mostly at {place}, takes {in_words(overrun)} longer than planned",
                slowest,
            )
        if behind > ticks:
            return f"{text}, which was released {in_words(behind)} after it was needed", NONE
        return (f"{text}, which {self._queue_of(root.supplier)}" if ticks else text), resource

    def _root_of(self, wait: Wait) -> Wait:
        chain = []
        while (deeper := self._starved.get(wait.supplier)) and wait.party not in self._roots:
            if self._overrun(wait.supplier).ticks > deeper.until - deeper.since:
                break
            chain.append(wait.party)
            wait = deeper
        root = self._roots.get(wait.party, wait)
        self._roots.update(dict.fromkeys(chain, root))
        return root
