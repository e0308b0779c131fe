"""The tables while a scenario changes them, and the typed values that a change gives."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from planproof_client.plant.clock import end_of_bare_day
from planproof_schema.checks.cells import faults_of
from planproof_schema.columns import Column, Kind, Tables
from planproof_schema.errors import InputError, Problem
from planproof_schema.tables.countermeasures import EXTRA_UNITS
from planproof_schema.tables.plant import PLANT_TABLES
from planproof_schema.toml_files import Section
from planproof_schema.values import reader_for
from planproof_schema.wording import did_you_mean

FACTOR = Column("factor", Kind.NUMBER, "", at_least=0, at_most=1_000)


def read_value(change: Section, column: Column, key: str | None = None, default: Any = None) -> Any:
    """A value by the rules of a table's column. Without a default it is required."""
    key = key or column.name
    if default is not None and not change.has(key):
        return default
    given = change.require(key, object)
    if column.kind is Kind.WEEKDAYS and isinstance(given, list):
        given = ", ".join(map(str, given))
    if column.kind is Kind.NUMBER and (percent := re.fullmatch(r"(\d+(\.\d+)?) ?%", str(given))):
        given = float(percent[1]) / 100
    try:
        if isinstance(given, list | dict) or not str(given).strip():
            raise ValueError("must be one value")
        return _typed(column, given)
    except ValueError as fault:
        raise change.fault(key, f"{str(given)!r} {fault}") from None


@lru_cache(10_000, typed=True)  # A search writes the same dates and articles again and again.
def _typed(column: Column, given: Any) -> Any:
    value = reader_for(column)(given)
    for wrong, why in faults_of(column, pd.Series([value], dtype=column.kind.dtype)):
        if wrong.any():
            raise ValueError(why)
    return value


def read_dates(change: Section) -> dict[str, Any]:
    """`from` and `to`, as the columns valid_from and valid_to."""
    dates = {
        f"valid_{key}": read_value(change, EXTRA_UNITS[f"valid_{key}"], key)
        for key in ("from", "to")
        if change.has(key)
    }
    if len(dates) == 2 and end_of_bare_day([dates["valid_to"]])[0] <= np.datetime64(dates["valid_from"]):
        raise change.fault("to", "is before from; correct one of them")
    return dates


def refuse_dates(change: Section, instead: str) -> None:
    if dates := read_dates(change):
        raise change.fault(next(iter(dates)).removeprefix("valid_"), f"cannot limit this change; {instead}")


class Draft:
    def __init__(self, tables: Tables) -> None:
        self.tables = {name: table.complete(tables.get(name)) for name, table in PLANT_TABLES.items()}
        self.warnings: list[str] = []
        self._references: list[tuple[Section, Column]] = []
        self._last_rows: dict[str, list[dict[str, Any]]] = {}

    def key(self, change: Section, key: str, known: "pd.Series[str]", what: str) -> str:
        """The name of something that must be there."""
        name: str = read_value(change, Column(key, Kind.KEY, ""))
        if not (known == name).any():
            hint = did_you_mean(name, known.dropna().head(5_000))
            raise change.fault(key, f"{name!r} is not {what}{hint}; correct it, or take the change out")
        return name

    def article(self, change: Section) -> str:
        return self.key(
            change, "article", self.tables["articles"]["article_number"], "an article of the plant"
        )

    def resource(self, change: Section, *kinds: str, key: str = "resource") -> "pd.Series[Any]":
        rows = self.tables["resources"]
        number = self.key(change, key, rows["resource_number"], "a resource of the plant")
        row = rows[rows["resource_number"] == number].iloc[0]
        if kinds and row["kind"] not in kinds:
            raise change.fault(key, f"{number!r} is of the kind {row['kind']}; name a {' or '.join(kinds)}")
        return row

    def add(self, table: str, **row: Any) -> None:
        self.add_all(table, [row])

    def add_all(self, table: str, rows: list[dict[str, Any]]) -> None:
        added = PLANT_TABLES[table].complete(pd.DataFrame(rows))
        self.tables[table] = pd.concat([self.tables[table], added], ignore_index=True)

    def add_last(self, table: str, **row: Any) -> None:
        """For a row that no other change looks at. Thousands of them are added in one go."""
        self._last_rows.setdefault(table, []).append(row)

    def close(self) -> None:
        while self._last_rows:
            self.add_all(*self._last_rows.popitem())

    def set(self, table: str, chosen: "pd.Series[bool]", values: Mapping[str, Any]) -> None:
        rows = self.tables[table]
        changed = {name: rows[name].mask(chosen, value) for name, value in values.items()}
        self.tables[table] = PLANT_TABLES[table].complete(rows.assign(**changed))

    def cells(self, entries: Section, table: str) -> dict[str, Any]:
        """Values by column. An empty text is a blank."""
        cells: dict[str, Any] = {}
        with entries:
            for column in PLANT_TABLES[table]:
                if entries.has(column.name):
                    is_blank = entries.get(column.name, object) == ""
                    cells[column.name] = None if is_blank else read_value(entries, column)
        return cells

    def refer(self, entries: Section, table: str, cells: Mapping[str, Any]) -> None:
        """What these cells name may be added by a later change, so it is looked for at the end."""
        columns = (PLANT_TABLES[table][name] for name, value in cells.items() if value is not None)
        self._references += [(entries, each) for each in columns if each.refers_to]

    def dangling_references(self) -> list[Problem]:
        problems: list[Problem] = []
        for entries, column in self._references:
            register = PLANT_TABLES[str(column.refers_to)]
            try:
                self.key(
                    entries, column.name, self.tables[register.name][register.key[0]], f"in {register.name}"
                )
            except InputError as error:
                problems += error.problems
        return problems
