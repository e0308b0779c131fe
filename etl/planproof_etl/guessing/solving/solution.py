"""All that the guess concludes about a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

from planproof_etl.guessing.choices import Choices, SheetChoices
from planproof_etl.guessing.kinds import DEMAND, INDENTED_BILL, NOTHING, WORK_LIST
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.sheets.sample import Sample
from planproof_etl.guessing.solving.assignment import Assignment, Rival, assign
from planproof_etl.guessing.solving.bookings import LIKELY, POSSIBLE, has_finished_orders, is_a_record
from planproof_etl.guessing.solving.borrowing import Loan, find_loans, names_its_machines
from planproof_etl.guessing.solving.extras import with_extras
from planproof_etl.guessing.solving.links import Links
from planproof_etl.guessing.solving.reading import Reading
from planproof_etl.guessing.solving.scales import (
    Orders,
    Scales,
    level_scales,
    plain_scales,
    run_scales,
    usage_scales,
)
from planproof_etl.guessing.solving.sheet_search import SheetSearch, Without
from planproof_etl.vocabulary.meaning import meaning_of

_USUAL_QUANTITY = 50
"""Of an order, if the export has none."""


@dataclass(frozen=True, eq=False)
class Solution:
    reading: Reading
    rivals: list[Rival]
    search: SheetSearch
    loans: dict[str, Loan]
    export: Sequence[Reading]
    """The readings of all sheets, this one's too."""
    choices: Choices

    @property
    def plant(self) -> list[Reading]:
        """Those that are no bookings."""
        return [each for each in self.export if not each.gives("history")]

    def column(self, role: str) -> SampleColumn | None:
        """Its own or another sheet's."""
        return self.loans[role].column if role in self.loans else self.reading.columns.get(role)

    def times(self, role: str) -> list[SampleColumn]:
        """The columns in this role: one, or one for each step of a route across the sheet."""
        steps = (step.columns.get(f"step_{role}") for step in self.reading.steps)
        return [each for each in (self.column(role), *steps) if each]

    def units_of(self, role: str) -> SampleColumn | None:
        own = self.column("setup_unit") if role == "setup" else None
        is_beside = (role in self.loans) == ("time_unit" in self.loans)
        shared = self.column("time_unit") if is_beside else None
        is_only_for_runs = shared and (
            shared.meaning.must_be("run") or any("/" in each for each in shared.distinct)
        )
        return own or (None if role == "wait" or (role == "setup" and is_only_for_runs) else shared)

    @cached_property
    def scales(self) -> dict[str, Scales]:
        """By role: `run`, `setup`, `wait`, `worked` or `usage`."""
        found: dict[str, Scales] = {}
        if runs := self.times("run"):
            orders = replace(self._orders, has_base="base" in self.reading.columns)
            found["run"] = self._chosen(
                "run", runs, run_scales(runs, self.units_of("run"), self._unit_hint, orders)
            )
        for role in ("setup", "wait", "worked"):
            if columns := self.times(role):
                of_run = found["run"].best.seconds if runs else None
                scales = plain_scales(role, columns, self.units_of(role), self._unit_hint, of_run)
                found[role] = self._chosen(role, columns, scales)
        if (
            (usage := self.column("usage"))
            and (level := self.column("level"))
            and self.reading.kind is INDENTED_BILL
        ):
            found["usage"] = self._chosen("usage", [usage], level_scales(usage, level))
        elif usage and self.reading.owner == "order":
            found["usage"] = self._chosen("usage", [usage], usage_scales(usage, self._orders))
        return found

    @property
    def has_twin(self) -> bool:
        return any(
            each.sample.is_twin_of(self.reading.sample) and each.gives("operations") for each in self.export
        )

    @cached_property
    def _unit_hint(self) -> int | None:
        """The unit in the sheet's name or title, or in the header of a total of its steps."""
        sample = self.reading.sample
        totals = (
            each.header for each in sample.filled if self.reading.steps and each.meaning.must_be("total")
        )
        texts = (*totals, sample.label, *(text for texts in sample.titles for text in texts))
        return next(
            (seconds for text in texts if (seconds := meaning_of(text).seconds) and seconds <= 3600), None
        )

    @property
    def has_quantities(self) -> bool:
        return self._orders.usual_quantity != 1 or any(
            each not in (1, None) for each in self._orders.quantities
        )

    def _chosen(self, role: str, columns: list[SampleColumn], scales: Scales) -> Scales:
        sample = self.loans[role].lender if role in self.loans else self.reading.sample
        chosen = self.choices.get(sample.label, SheetChoices()).details
        return scales.with_choice(next((chosen[each.name] for each in columns if each.name in chosen), None))

    @cached_property
    def _orders(self) -> Orders:
        demand = [each for each in (self.reading, *self.export) if each.gives(*DEMAND)]
        if not demand:
            return Orders(_USUAL_QUANTITY)
        sample, quantity = demand[0].sample, demand[0].columns.get("quantity")
        amounts = [quantity] if quantity else [sample.columns[at] for at in sample.headers.periods]
        usual = median([value for each in amounts for value in each.values if value > 0] or [1])
        if "run" in self.loans or not (self.reading.owner == "order" or self.reading.gives("orders")):
            return Orders(usual)
        own = self.reading.columns
        work = [
            self._by_order("article", demand[0]),
            *(own[role].texts for role in ("step", "resource") if role in own),
        ]
        return Orders(usual, self._quantities(demand[0]), list(zip(*work, strict=True)))

    def _quantities(self, demand: Reading) -> list[float | None]:
        column = self.reading.columns.get("quantity") or demand.columns.get("quantity")
        numbers = dict(zip(column.texts, column.numbers or (), strict=False)) if column else {}
        return [numbers.get(text) for text in self._by_order("quantity", demand)]

    def _by_order(self, role: str, demand: Reading) -> list[str | None]:
        """For each row of the sample, what it or the list of orders has in this role."""
        own, theirs = self.reading.columns, demand.columns
        if role in own:
            return own[role].filled_down
        keys = own[str(self.reading.owner)].filled_down
        if not {"order", role} <= theirs.keys():
            return [None] * len(keys)
        return list(map(dict(zip(theirs["order"].texts, theirs[role].texts, strict=True)).get, keys))


def solve(
    samples: Sequence[Sample], fixed: Sequence[Reading], choices: Choices, has_orders: bool
) -> list[Solution]:
    """`fixed` are the sheets that a profile reads. `has_orders` says that the database holds some."""
    links = Links(has_orders)
    searches = [SheetSearch(each, choices.get(each.label, SheetChoices())) for each in samples]
    searches = _with_further_records(searches, fixed, links)
    found = _with_named_machines(assign(searches, fixed, links), searches)
    export = [*found.readings, *fixed]
    solutions = []
    for reading, search in zip(found.readings, searches, strict=True):
        rivals = found.rivals[reading]
        loans = find_loans(with_extras(reading, search.choices), export, choices)
        if "run" in loans and "run" in reading.columns:  # That column is free for another role.
            reading = search.best_without(reading, Without("run", None)) or reading
        solutions.append(
            Solution(with_extras(reading, search.choices), rivals, search, loans, export, choices)
        )
    return solutions


def _with_named_machines(found: Assignment, searches: list[SheetSearch]) -> Assignment:
    """Times by article and machine are a table to look up, if each order names its machine."""
    readings, rivals = list(found.readings), dict(found.rivals)
    free = [at for at, each in enumerate(searches) if not each.choices.kind]
    for orders, routes in (
        (a, b) for a in free for b in free if names_its_machines(readings[a], readings[b])
    ):
        if work := next(
            (each.reading for each in rivals[readings[orders]] if each.reading.kind is WORK_LIST), None
        ):
            table = Reading(readings[routes].sample, NOTHING)
            rivals |= {work: [], table: [Rival(readings[routes], 0)]}
            readings[orders], readings[routes] = work, table
    return Assignment(readings, rivals)


def _with_further_records(
    searches: list[SheetSearch], fixed: Sequence[Reading], links: Links
) -> list[SheetSearch]:
    """Beside orders and routes, a sheet with few signs shows that it is a record by its finished orders."""
    doubtful = {
        each: record
        for each in searches
        for record in each.as_bookings[:1]
        if not each.choices.kind and is_a_record(record, POSSIBLE) and not is_a_record(record, LIKELY)
    }
    if not doubtful:
        return searches
    others = [*assign([each for each in searches if each not in doubtful], fixed, links).readings, *fixed]
    has_routes = any(each.gives("operations") for each in others)
    return [
        SheetSearch(each.sample, each.choices, POSSIBLE)
        if each in doubtful and has_routes and has_finished_orders(doubtful[each], others)
        else each
        for each in searches
    ]
