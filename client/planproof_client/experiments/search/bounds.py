"""The dates that no dispatching, priority or sequence can save in a plain run, and why."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from planproof_client.analysis.sales_names import for_customer, line_names
from planproof_client.analysis.totals import day_in_words, in_words
from planproof_client.planning import Plan
from planproof_client.plant import Plant
from planproof_client.plant.clock import HOUR, NEVER, SECOND, Ints
from planproof_client.plant.earliest import Earliest
from planproof_client.plant.lookup import NONE
from planproof_client.plant.overloads import Overload, overdrawn_articles, overloaded_resources
from planproof_schema.wording import count_of, first_few

_MOST_OVERLOADS_NAMED = 2
_MOST_NAMES = 3


@dataclass(frozen=True)
class Bounds:
    """They hold with the plant's release dates, receipts and hours as they are."""

    hopeless: Ints
    """The commitments that miss their date even if nothing queues, overdue ones included. By party."""
    least_missed: int
    """No run misses fewer dates."""
    sentences: list[str]
    """For a planner. They leave out the overdue dates."""


def find_bounds(plan: Plan) -> Bounds:
    plant = plan.plant
    if len(rows := plant.tables["sequence"]):  # Its rows rule out alternatives that another list may use.
        plant = replace(plant, tables={**plant.tables, "sequence": rows[:0]})
    earliest = Earliest(plant)
    is_hopeless = plan.is_commitment & ((earliest.done > plant.due) | (earliest.done == NEVER))
    is_open = plan.is_commitment & ~is_hopeless
    overloads = [
        *overloaded_resources(plant, earliest, is_open),
        *overdrawn_articles(plant, earliest, is_open),
    ]
    overloads.sort(key=lambda each: -each.late)
    words = _Words(plant, earliest)
    return Bounds(
        hopeless=np.flatnonzero(is_hopeless),
        least_missed=int(is_hopeless.sum()) + sum(each.late for each in overloads),
        sentences=[
            *words.of_hopeless(np.flatnonzero(is_hopeless & ~plan.is_overdue)),
            *map(words.of_overload, overloads[:_MOST_OVERLOADS_NAMED]),
        ],
    )


class _Words:
    def __init__(self, plant: Plant, earliest: Earliest) -> None:
        self._plant, self._earliest = plant, earliest
        delay = earliest.served - earliest.asked
        claims = np.flatnonzero(delay > 0)
        claims = claims[np.argsort(delay[claims], kind="stable")]
        self._awaited = dict(zip(earliest.claims.party[claims].tolist(), claims.tolist(), strict=True))
        """By party: the claim that delays it most."""

    def of_hopeless(self, parties: Ints) -> list[str]:
        """A sentence each for routes that take too long, supplies that come late, and those that lack."""
        unhindered, served = self._earliest.unhindered[parties], self._earliest.served
        is_slow = (unhindered > self._plant.due[parties]) | (unhindered == NEVER)
        sentences = [self._of_slow(parties[is_slow])] if is_slow.any() else []
        starved: dict[bool, dict[int, int]] = defaultdict(dict)
        for party in parties[~is_slow].tolist():
            root = self._root(party)
            starved[served[root] == NEVER][party] = root
        return sentences + [self._of_starved(starved[key]) for key in sorted(starved)]

    def of_overload(self, overload: Overload) -> str:
        late, parties, source, since, until, wanted, offered = overload
        if parties[0] >= len(self._plant.orders):
            return (
                f"At least {late:,} of the {len(parties):,} deliveries of {self._plant.articles[source]} "
                f"that are due by {self._day(until - 1)} must be late: they need {_number(wanted, 3)}, "
                f"and there can be only {_number(offered, 3)}."
            )
        window = f" from {self._day(since)}" * (self._day(since) != self._day(0))
        digits = next(
            (each for each in (1, 2) if round(wanted / HOUR, each) > round(offered / HOUR, each)), 3
        )
        hours = _number(wanted / HOUR, digits)
        return (
            f"At least {late:,} of the {count_of(len(parties), 'order')} that are due at "
            f"{self._plant.resources[source].label} by {self._day(until - 1)} must be late: "
            f"they need {hours} hour{'s' * (hours != '1')}, "
            f"and{window} it has {_number(offered / HOUR, digits)}."
        )

    def _of_slow(self, parties: Ints) -> str:
        done, due = self._earliest.unhindered[parties], self._plant.due[parties]
        lateness = (done - due)[done < NEVER]
        if not len(lateness):
            outcome = "it never ends" if len(parties) == 1 else "they never end"
        elif len(parties) == 1:
            outcome = f"it ends {in_words(lateness[0])} late"
        else:
            outcome = f"they end up to {in_words(lateness.max())} late" + ", or never" * (
                len(lateness) < len(done)
            )
        return f"No sequence can save {self._name(parties.tolist())}: even with no queue {outcome}."

    def _of_starved(self, roots: dict[int, int]) -> str:
        times: dict[str, int] = {}
        for claim in roots.values():
            article = self._plant.articles[self._earliest.claims.article[claim]]
            times[article] = max(times.get(article, 0), int(self._earliest.served[claim]))
        articles, last = first_few(list(times), _MOST_NAMES), max(times.values())
        if last == NEVER:
            why = f"there is never enough of {articles}"
        elif len(roots) == 1:
            why = f"{articles} comes only on {self._day(last)}"
        else:
            why = (
                f"{articles} {'comes' if len(times) == 1 else 'come'} too late, the last on {self._day(last)}"
            )
        return f"No sequence can save {self._name(list(roots))}: {why}."

    def _root(self, party: int) -> int:
        """The claim at the far end of the chain of orders that lack components."""
        earliest, seen = self._earliest, {party}
        claim = self._awaited[party]
        while (supplier := int(earliest.supplier[claim])) != NONE and supplier not in seen:
            # The component is to blame only if the supplier could have been in time with it.
            slack = self._plant.due[party] - earliest.unhindered[party]
            if supplier not in self._awaited or earliest.unhindered[supplier] > earliest.asked[claim] + slack:
                break
            seen.add(supplier)
            claim = self._awaited[supplier]
        return claim

    def _name(self, parties: list[int]) -> str:
        plant, size, names = self._plant, len(self._plant.orders), []
        if orders := plant.orders.number[[each for each in parties if each < size]].tolist():
            names.append(f"order{'s' * (len(orders) > 1)} {first_few(orders, _MOST_NAMES)}")
        if len(rows := plant.delivery_rows.iloc[[each - size for each in parties if each >= size]]):
            numbers = line_names(rows).fillna(rows["delivery_number"])
            deliveries = (numbers + " (" + rows["article_number"] + for_customer(rows) + ")").tolist()
            names.append(
                f"{'deliveries' if len(rows) > 1 else 'delivery'} {first_few(deliveries, _MOST_NAMES)}"
            )
        return ", nor ".join(names)

    def _day(self, ticks: int) -> str:
        return day_in_words(str(self._plant.clock.wall(np.array([ticks // SECOND * SECOND]))[0]))


def _number(value: float, digits: int) -> str:
    return f"{value:,.{digits}f}".rstrip("0").removesuffix(".")
