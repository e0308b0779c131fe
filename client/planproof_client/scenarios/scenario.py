"""A scenario is its TOML text, so what was tried, saved and handed over is always the same thing."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import tomli_w

from planproof_client.plant import Plant
from planproof_client.scenarios.changes import CHANGES
from planproof_client.scenarios.draft import Draft, read_value
from planproof_schema.columns import LONGEST_DOCUMENT, Column, Kind, Tables
from planproof_schema.errors import InputError, Problem
from planproof_schema.toml_files import Section, parse_toml

_NAME = Column("name", Kind.KEY, "")
_COST = Column("cost", Kind.NUMBER, "")


class Change(NamedTuple):
    kind: str
    entries: dict[str, Any]


@dataclass(frozen=True)
class Scenario:
    name: str
    text: str
    cost: float = 0
    place: str = field(default="", compare=False)
    """How messages name it."""

    @classmethod
    def read(cls, text: str, place: str, default_name: str | None = None) -> "Scenario":
        """What its changes say is checked when they are applied."""
        if len(text) > LONGEST_DOCUMENT:
            raise InputError([Problem(f"is longer than {LONGEST_DOCUMENT:,} characters; split it", place)])
        with parse_toml(text, place) as top:
            name = read_value(top, _NAME, default=default_name)
            top.get("description", str)
            cost = sum(read_value(change, _COST, default=0) for _, change in _sections(top))
        return cls(name, text, cost, place)

    @classmethod
    def of(cls, name: str, changes: Iterable[Change], comment: Iterable[str] = ()) -> "Scenario":
        lines = [f"# {''.join(filter(str.isprintable, line))}\n" for line in comment]
        lines.append(tomli_w.dumps({"name": name}))
        for kind, entries in changes:
            lines.append(f"\n[[{kind}]]\n")
            for key, value in entries.items():
                # Dotted keys keep an inner table with its change.
                pairs = value.items() if isinstance(value, dict) else [(key, value)]
                lines += [f"{key}." * isinstance(value, dict) + _line(*each) for each in pairs]
        return cls.read("".join(lines), f"scenario {name}")

    @property
    def changes(self) -> list[Change]:
        listed = ((kind, each) for kind, each in tomllib.loads(self.text).items() if kind in CHANGES)
        return [
            Change(kind, one) for kind, each in listed for one in (each if isinstance(each, list) else [each])
        ]

    def apply(self, tables: Tables, seed: int) -> Plant:
        """The plant with these changes. Raises `InputError` with the fault of each change."""
        if not self.text:
            return Plant.from_tables(tables, seed)
        draft = Draft(tables)
        problems: list[Problem] = []
        for kind, change in _sections(parse_toml(self.text, self.place)):
            try:
                with change:
                    change.has("cost")
                    CHANGES[kind](change, draft)
            except InputError as error:
                problems += error.problems
        draft.close()
        if problems := problems or draft.dangling_references():
            raise InputError(problems)
        try:
            plant = Plant.from_tables(draft.tables, seed)
        except InputError as error:
            Plant.from_tables(tables, seed)  # The fault may be the plant's own.
            raise InputError(
                Problem(f"leads to a fault: {each}", self.place) for each in error.problems
            ) from None
        return replace(plant, warnings=(*plant.warnings, *draft.warnings))


BASELINE = Scenario("", "")


def _sections(top: Section) -> list[tuple[str, Section]]:
    return [(kind, change) for kind in CHANGES for change in top.sections(kind)]


def _line(key: str, value: Any) -> str:
    """A list of lists gets a line for each of those, where `tomli_w` would give one to every cell."""
    if not (isinstance(value, list) and value and all(isinstance(each, list) for each in value)):
        return tomli_w.dumps({key: value})
    rows = (", ".join(tomli_w.dumps({"_": cell})[4:-1] for cell in each) for each in value)
    return "".join([f"{key} = [\n", *(f"  [{each}],\n" for each in rows), "]\n"])
