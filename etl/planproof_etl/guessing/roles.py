"""What a column may be for, and how far a header speaks for that.

The roles stand in `roles.toml`. Here and in the solving, points are roughly the logarithm of odds.
"""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from math import inf
from pathlib import Path

from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.vocabulary.lexicon import Sense
from planproof_etl.vocabulary.meaning import ASIDE, Meaning, is_headed, is_spelt, meaning_of

_CLEAR_HEADER = 3.6
_WHOLE_HEADER = 3
"""So few that such a role neither takes a column from another, nor decides a sheet's kind."""
_SPELT_HEADER = 6
_NEUTRAL = frozenset({"filler", "planned", "promised", "asked", "shipped", "backlog"})
_DECOYS = frozenset(
    {
        "actual",
        "history",
        "idle",
        "handling",
        "scrap",
        "stamp",
        "cost",
        "customer",
        "supplier",
        "safety",
        *ASIDE,
    }
)
_FOREIGN_WORD, _DECOY_WORD, _UNKNOWN_WORD = 4, 7, 1.2


class Cells(Enum):
    """The kind of values that a role needs."""

    KEY = auto()
    TEXT = auto()
    STEP = auto()
    AMOUNT = auto()
    TIME = auto()
    DATE = auto()
    CLOCK = auto()
    ANY = auto()
    LEVEL = auto()
    MEASURE = auto()
    TIME_UNIT = auto()


@dataclass(frozen=True, eq=False)
class Role:
    name: str
    label: str
    cells: Cells
    says: dict[Sense, float]
    allows: Sense
    needs_header: bool
    only: tuple[str, ...]
    spelt: str

    def is_clear_in(self, column: SampleColumn) -> bool:
        """Whether the header says that its column has this role. A word that is not known may deny it."""
        return self.header_points(column) >= _CLEAR_HEADER + 1.4 * bool(column.meaning.unknown_words)

    def header_points(self, column: SampleColumn) -> float:
        if self.spelt:
            return _SPELT_HEADER if is_spelt(column.header, self.spelt) else -inf
        if self.only:
            return _WHOLE_HEADER if any(is_headed(column.header, each) for each in self.only) else -inf
        points = points_for(self, column.meaning) - _FOREIGN_WORD * 2 * column.header.isdecimal()
        if column.group:
            is_decoy = meaning_of(column.group).must_be("sales", *_DECOYS - {*ASIDE}) and column.needs_group
            points = points if is_decoy else max(points, points_for(self, column.own_meaning) - 0.5)
        return points


@lru_cache(100_000)
def points_for(role: Role, meaning: Meaning) -> float:
    def against(concepts: Sense) -> float:
        foreign = concepts - role.allows - _NEUTRAL
        return sum(_DECOY_WORD if each in _DECOYS else _FOREIGN_WORD for each in foreign)

    doubt = _UNKNOWN_WORD * min(meaning.unknown_words, 2)
    return max(
        points - doubt * bool(said) + 0.3 * ("planned" in sense and bool(said)) - against(sense - said)
        for sense in meaning.senses
        for said, points in [(frozenset(), 0), *role.says.items()]
        if said <= sense
    )


def _role(
    name: str,
    label: str,
    cells: str,
    says: str = "",
    allows: str = "",
    needs_header: bool = False,
    only: Sequence[str] = (),
    spelt: str = "",
) -> Role:
    pairs = (entry.split() for entry in says.split(",") if entry)
    points = {frozenset(concepts.split("+")): float(number) for concepts, number in pairs}
    allowed = frozenset(allows.replace(",", " ").split())
    return Role(name, label, Cells[cells.upper()], points, allowed, needs_header, tuple(only), spelt)


ROLES = {
    name: _role(name, **entry)
    for name, entry in tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8")).items()
}
