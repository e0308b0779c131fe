"""A setup depends on the family of the unit's last job (rule 14)."""

from collections import defaultdict
from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

from planproof_client.plant.clock import to_ticks
from planproof_client.plant.lookup import NONE, positions
from planproof_client.shop.booking import Booking
from planproof_client.shop.cost_queue import CostQueue
from planproof_client.shop.floor import Floor
from planproof_client.shop.machine import Machine
from planproof_client.shop.queues import Key, Queue
from planproof_client.shop.rules import Rule, atc, edd, least_setup
from planproof_client.shop.shop import Shop
from planproof_client.shop.units import Units

Changeovers = dict[tuple[int, int], int]


def install(shop: Shop) -> None:
    jobs = shop.plant.jobs
    if (jobs.family == NONE).all():
        return
    family: list[int] = jobs.family.tolist()
    is_set_up: list[bool] = jobs.is_running.tolist()
    efficiency: list[float] = jobs.efficiency.tolist()
    for machine, its_jobs in shop.machines_with(jobs.family != NONE):
        if machine.resource.capacity is not None:  # A supplier's units have no past.
            tables = {
                each: _changeovers_of(machine, shop, each) for each in set(jobs.efficiency[its_jobs].tolist())
            }
            _install_at(
                machine, shop, _UnitsWithFamilies(shop, machine, family, is_set_up, efficiency, tables)
            )


def _install_at(machine: Machine, shop: Shop, units: "_UnitsWithFamilies") -> None:
    machine.units = units
    machine.amendments.append(units.amend)
    if ranking := _ranking_of(machine.rule, shop.floor):
        machine.rule = lambda floor: _SetupQueue(floor, units, ranking)
        machine.queue = machine.rule(shop.floor)


def _changeovers_of(machine: Machine, shop: Shop, efficiency: float) -> Changeovers:
    rows, families = shop.plant.tables["changeovers"], shop.plant.jobs.families
    rows = rows[rows["resource_number"] == machine.resource.number]
    pairs = zip(
        *(positions(rows[side], families).tolist() for side in ("from_family", "to_family")), strict=True
    )
    ticks = to_ticks(rows["setup_time"].to_numpy() / efficiency).tolist()
    return {pair: setup for pair, setup in zip(pairs, ticks, strict=True) if NONE not in pair}


class _UnitsWithFamilies(Units):
    """Of the idle units, a job gets the one that needs the shortest setup."""

    def __init__(
        self,
        shop: Shop,
        machine: Machine,
        family: list[int],
        is_set_up: list[bool],
        efficiency: list[float],
        changeovers: dict[float, Changeovers],
    ) -> None:
        """The lists are by job. `changeovers` is by a job's efficiency, which its operator bears on."""
        super().__init__(machine.resource.capacity)
        self.family, self.is_set_up = family, is_set_up
        self.efficiency, self._changeovers = efficiency, changeovers
        self.in_a_row = {family for table in changeovers.values() for _, family in table}
        """The families that some changeover leads to."""
        self._expected_setup = shop.floor.expected_setup
        self._last_family: dict[int, int] = {}
        self._taken_from = NONE

    def idle_units(self) -> list[int]:
        """Those that have worked before, and a fresh one if there is any."""
        return self.returned if len(self.returned) >= self.idle else [*self.returned, self.numbered + 1]

    def idle_families(self) -> Collection[int]:
        return {self._last_family.get(unit, NONE) for unit in self.idle_units()}

    def setup(self, last_family: int, job: int, own: int) -> int:
        family = self.family[job]
        if family == NONE or self.is_set_up[job]:
            return own
        return self._changeovers[self.efficiency[job]].get(
            (last_family, family), 0 if last_family == family else own
        )

    def choices(self, job: int, setup: int) -> list[tuple[int, int]]:
        last = self._last_family
        return sorted((self.setup(last.get(unit, NONE), job, setup), unit) for unit in self.idle_units())

    def take(self, job: int) -> int:
        _, unit = self.choices(job, self._expected_setup[job])[0]
        self.take_unit(unit, job)
        return unit

    def take_unit(self, unit: int, job: int = NONE) -> None:
        super().take_unit(unit)
        if job != NONE:  # Else it serves as an operator, or is in maintenance.
            self._taken_from, self._last_family[unit] = self._last_family.get(unit, NONE), self.family[job]

    def amend(self, booking: Booking) -> None:
        booking.setup = self.setup(self._taken_from, booking.job, booking.setup)


class _Ranking(NamedTuple):
    """A dispatch rule that counts setups."""

    with_own_setups: Rule
    with_equal_setups: Rule
    score: Callable[[int, int], float]
    """Of a job with this setup."""


def _ranking_of(rule: Rule, floor: Floor) -> _Ranking | None:
    if rule is least_setup:
        return _Ranking(rule, edd, lambda _, setup: setup)
    if rule is atc:
        score = floor.costs.score
        return _Ranking(
            rule, partial(CostQueue, counts_setups=False), lambda job, setup: score(job, setup, floor.now)
        )
    return None


class _SetupQueue:
    """The best job heads one of a few heaps, so only their heads are compared.

    After a given last job, a family's jobs of one efficiency all have the same setup, or each has its own.
    """

    def __init__(self, floor: Floor, units: _UnitsWithFamilies, ranking: _Ranking) -> None:
        self._floor, self._units, self._score = floor, units, ranking.score
        self._in_a_row = units.in_a_row
        self._by_own_setup: dict[int, Queue] = defaultdict(lambda: ranking.with_own_setups(floor))
        """By family. Those that no changeover leads to share the heap of `NONE`."""
        self._by_the_rest: dict[int, dict[float, Queue]] = defaultdict(
            lambda: defaultdict(lambda: ranking.with_equal_setups(floor))
        )
        """By family and efficiency."""

    def push(self, job: int) -> None:
        family = NONE if self._units.is_set_up[job] else self._units.family[job]
        self._by_own_setup[family if family in self._in_a_row else NONE].push(job)
        if family != NONE:
            self._by_the_rest[family][self._units.efficiency[job]].push(job)

    def best(self) -> int:
        families = self._by_the_rest.keys() & self._in_a_row.union(self._units.idle_families())
        heaps = [
            *self._by_own_setup.values(),
            *(heap for each in families for heap in self._by_the_rest[each].values()),
        ]
        return min({heap.best() for heap in heaps} - {NONE}, key=self.key, default=NONE)

    def key(self, job: int) -> Key:
        own = self._floor.expected_setup[job]
        setup = min((self._units.setup(last, job, own) for last in self._units.idle_families()), default=own)
        return self._floor.precedence[job], self._score(job, setup), job
