"""The best ways to read one sheet on its own, by a beam search over each kind's roles."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from math import inf
from typing import NamedTuple

from planproof_etl.guessing.choices import SheetChoices
from planproof_etl.guessing.kinds import HISTORY, KINDS, NOTHING, Kind, Shape
from planproof_etl.guessing.roles import ROLES
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.sheets.sample import Sample
from planproof_etl.guessing.solving.across import find_steps
from planproof_etl.guessing.solving.bookings import LIKELY, has_both_sides, is_a_record
from planproof_etl.guessing.solving.cell_fit import cell_points
from planproof_etl.guessing.solving.reading import Reading
from planproof_etl.guessing.solving.relations import Relation, relations_of
from planproof_etl.guessing.solving.sales import SalesSigns
from planproof_etl.recognition.maintenance_lists import is_named_for_maintenance
from planproof_etl.vocabulary.meaning import ASIDE

BAR = 2.5
"""The points that a column needs to be worth a role that may as well stay empty."""
_KIND_BAR = 3
_KEY_BEAM, _VALUE_BEAM, _COLUMNS_TRIED = 8, 4, 6
_MOST_READINGS, _FURTHEST_BEHIND = 24, 16
_UNMISTAKABLE = ("lot_period", "valid_from", "valid_to")
"""Under these headers stands no run time, no start and no due date."""
_NAMED_OTHERWISE = frozenset().union(*(kind.names for kind in KINDS.values()))


class _Partial(NamedTuple):
    points: float
    columns: Mapping[str, SampleColumn]


@dataclass(frozen=True)
class Without:
    """A role that must not go to this column. With None, it goes to no column."""

    role: str
    column: SampleColumn | None


class SheetSearch:
    def __init__(self, sample: Sample, choices: SheetChoices, least_signs: float = LIKELY) -> None:
        """With `least_signs` of a record, the sheet is read as bookings and nothing else."""
        self.sample, self.choices, self._least_signs = sample, choices, least_signs
        self.sales_signs = SalesSigns(sample)
        self._candidates = cache(self._find_candidates)
        self._related = cache(lambda points, *columns: points(*columns))
        self._relations = cache(relations_of)

    def readings(self) -> list[Reading]:
        """Best first. Those of one kind differ in their keys, which other sheets may yet speak for."""
        if kind := KINDS.get(self.choices.kind or ""):
            return self._of_kind(kind) or [self._as_chosen(kind)]
        if not self.choices.roles and is_named_for_maintenance(self.sample.label):
            return [Reading(self.sample, NOTHING)]
        if self.as_bookings and is_a_record(self.as_bookings[0], self._least_signs):
            return self.as_bookings
        by_kind = [self._of_kind(kind) for kind in KINDS.values() if kind not in (NOTHING, HISTORY)]
        found = sorted((each for readings in by_kind for each in readings), key=lambda each: -each.points)
        close = [each for each in found[:_MOST_READINGS] if each.points > found[0].points - _FURTHEST_BEHIND]
        firsts = [readings[0] for readings in by_kind if readings and readings[0].points > -_FURTHEST_BEHIND]
        return [*dict.fromkeys([*close, *firsts]), Reading(self.sample, NOTHING)]

    @cached_property
    def as_bookings(self) -> list[Reading]:
        """The best readings as such, whether it is a record or a schedule."""
        return self._of_kind(HISTORY) if self._candidates("began") or self._candidates("ended") else []

    def best_without(self, reading: Reading, without: Without) -> Reading | None:
        """With the same kind and keys."""
        keys = {role: column for role, column in reading.columns.items() if role in reading.kind.keys}
        start = _Partial(0, {})
        for role in reading.kind.keys:
            start = self._with(start, reading.kind, role, keys.get(role))
        return self._completed(reading.kind, start, without)

    def points_of(self, role: str, column: SampleColumn) -> float:
        return ROLES[role].header_points(column) + cell_points(ROLES[role], column) - BAR

    def _of_kind(self, kind: Kind) -> list[Reading]:
        if kind is NOTHING or not self._may_be(kind):
            return []
        starts = self._extended([_Partial(0, {})], kind, kind.keys, _KEY_BEAM)
        with_owner = [each for each in starts if not kind.one_of or kind.one_of & each.columns.keys()]
        found = filter(None, (self._completed(kind, each) for each in with_owner))
        return sorted((each for each in found if each.points > -inf), key=lambda each: -each.points)

    def _may_be(self, kind: Kind) -> bool:
        if kind.shape is Shape.PERIOD_COLUMNS:
            return bool(self.sample.headers.periods)
        if kind.shape is Shape.ROWS or self.choices.kind:
            return True
        return find_steps(kind.shape, self._free({}), {})[1] > -inf

    def _as_chosen(self, kind: Kind) -> Reading:
        """Even though it lacks something, which the profile's writer will name."""
        pairs = ((self.choices.roles.get(each.name), each) for each in self.sample.columns)
        return Reading(
            self.sample, kind, {role: each for role, each in pairs if role in (*kind.keys, *kind.values)}
        )

    def _completed(self, kind: Kind, start: _Partial, without: Without | None = None) -> Reading | None:
        readings = []
        for points, columns in self._extended([start], kind, kind.values, _VALUE_BEAM, without):
            points += self._name_points(kind) - _KIND_BAR + 12 * (kind.shape is Shape.PERIOD_COLUMNS)
            points += 0 if self.choices.kind else self.sales_signs.points(kind, columns)
            if kind is HISTORY and not has_both_sides(Reading(self.sample, kind, columns)):
                continue
            if kind.shape in (Shape.ROWS, Shape.PERIOD_COLUMNS):
                return Reading(self.sample, kind, columns, points)
            steps, more = find_steps(kind.shape, self._free(columns), self.choices.roles)
            if more > -inf or self.choices.kind:
                readings.append(Reading(self.sample, kind, columns, points + max(more, -50), steps))
        return max(readings, key=lambda each: each.points, default=None)

    def _extended(
        self,
        beam: list[_Partial],
        kind: Kind,
        roles: Mapping[str, float],
        width: int,
        without: Without | None = None,
    ) -> list[_Partial]:
        for role in roles:
            chosen = [each for each in self.sample.columns if self.choices.roles.get(each.name) == role]
            options: list[SampleColumn | None] = [*chosen[:1]] or [*self._candidates(role), None]
            if role == "level" and not chosen and max(self._candidates(role).values(), default=0) > 4:
                options.remove(None)  # Its levels may speak against a bill's parents, and must be heard.
            if without and without.role == role:
                options = (
                    [each for each in options if each is not without.column] if without.column else [None]
                )
            longer = (
                self._with(each, kind, role, column)
                for each in beam
                for column in options
                if column is None or column not in each.columns.values()
            )
            beam = sorted((each for each in longer if each.points > -inf), key=lambda each: -each.points)[
                :width
            ]
        return beam

    def _with(self, partial: _Partial, kind: Kind, role: str, column: SampleColumn | None) -> _Partial:
        if column is None:
            return _Partial(partial.points - kind.keys.get(role, kind.values.get(role, 0)), partial.columns)
        columns = {**partial.columns, role: column}
        if self.choices.roles.get(column.name) == role:
            return _Partial(partial.points + BAR, columns)
        related = sum(
            self._points_of_relation(each, columns) for each in self._relations(kind) if role in each.roles
        )
        return _Partial(partial.points + self._candidates(role)[column] + related, columns)

    def _points_of_relation(self, relation: Relation, columns: Mapping[str, SampleColumn]) -> float:
        if all(role in columns for role in relation.roles):
            return self._related(relation.points, *(columns[role] for role in relation.roles))
        return 0

    def _find_candidates(self, role: str) -> dict[SampleColumn, float]:
        """The likeliest few."""
        least = _least_header_points(role)
        points = {
            each: self.points_of(role, each)
            for each in self._free({})
            if each.distinct
            and each.name not in self.choices.roles
            and ROLES[role].header_points(each) >= least
            and all(ROLES[extra].header_points(each) < 0 for extra in _UNMISTAKABLE)
        }
        best = sorted((each for each in points if points[each] > -inf), key=lambda each: -points[each])
        return {each: points[each] for each in best[:_COLUMNS_TRIED]}

    def _free(self, taken: Mapping[str, SampleColumn]) -> list[SampleColumn]:
        periods = set(self.sample.headers.periods)
        return [
            each for each in self.sample.columns if each.place not in periods and each not in taken.values()
        ]

    def _name_points(self, kind: Kind) -> float:
        name = self.sample.meaning
        if not name.is_known or kind is HISTORY:
            return 0
        against = 2 * name.must_be(*_NAMED_OTHERWISE - kind.names) + 4 * name.must_be(
            "actual", "customer", *ASIDE
        )
        is_past = name.must_be("history")  # Old orders, or moves of stock, are no part of today's plant.
        return 3 * name.may_be(*kind.names) - against - 40 * is_past


def _least_header_points(role: str) -> float:
    """Cells may overrule a level's header, and other sheets an article's or an order's."""
    if ROLES[role].needs_header:
        return 2
    return {"level": -8, "figure": -8, "order": -4, "article": -4, "parent": -4, "component": -4}.get(
        role, -1
    )
