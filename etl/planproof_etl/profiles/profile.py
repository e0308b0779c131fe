"""A profile says, as data, how one ERP system's lists, columns and units map to our tables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from planproof_schema.columns import Column, Table
from planproof_schema.tables.plant import PLANT_TABLES

Header = tuple[str, ...]
"""The spellings of one header, best first. A `*` stands for any text."""

STAMPS: Header = (
    *("Last updated on", "Last updated", "Last update", "Updated at", "Updated on", "Updated", "write_date"),
    *("Last modified on", "Last modified", "Modified on", "Modified at", "Modified date", "Modified"),
    *("Last changed", "Changed on", "Change date", "Geändert am", "Änderungsdatum"),
    *("Created on", "Created at", "Creation date", "Creation", "create_date", "Angelegt am", "Erstellt am"),
    *(
        "Confirmed on",
        "Confirmation date",
        "Last confirmation",
        "Posting date",
        "Rückmeldedatum",
        "Buchungsdatum",
    ),
    *(
        "Actual start",
        "Actual start date",
        "Actual start time",
        "Iststart",
        "Iststarttermin",
        "Starttermin Ist",
    ),
    *("Actual finish", "Actual finish date", "Actual end", "Actual end date", "Actual end time"),
    *("Istende", "Istendtermin", "Endtermin Ist"),
)
"""In any layout, the headers of dates on which something has happened."""


@dataclass(frozen=True)
class Condition:
    """It holds for a row whose cell fully matches the pattern, and never if the list lacks the header."""

    header: Header
    pattern: str
    is_negated: bool = False
    reason: str = ""
    is_doubt: bool = False
    """For skipping operations: such a row may well be work that has to be done."""


@dataclass(frozen=True)
class ColumnRule:
    header: Header = ()
    or_header: Header = ()
    """Fills the blanks of `header`."""
    plus: Header = ()
    time_header: Header = ()
    """For a date: its time of day."""
    divide_by: Header | float = 1
    unit: str | None = None
    unit_header: Header = ()
    is_optional: bool = False
    """If one such column of a list cannot be read, all are dropped with a warning."""
    needs_unit_of_time: bool = False
    """A value with another unit, or none, is blank."""
    is_rounded_up: bool = False
    is_for_whole_order: bool = False
    is_position: bool = False
    pattern: str | None = None
    """Where it matches, its first group replaces the cell."""
    values: Mapping[str, object] = field(default_factory=dict)
    when: Condition | None = None
    default: str | float | None = None

    @property
    def needs_header(self) -> bool:
        return self.default is None and not self.is_position

    def headers(self) -> Iterator[Header]:
        others = (
            self.divide_by if isinstance(self.divide_by, tuple) else (),
            self.when.header if self.when else (),
        )
        return filter(
            None, (self.header, self.or_header, self.plus, self.time_header, self.unit_header, *others)
        )


@dataclass(frozen=True, eq=False)
class TableRule:
    """How one kind of list gives rows of one table."""

    table: Table
    columns: Mapping[str, ColumnRule]
    file: str | None = None
    query: str | None = None
    needs: tuple[Header, ...] = ()
    unless: tuple[Header, ...] = ()
    record: tuple[Header, ...] = ()
    """A row in which these are all blank continues the row above, and shares them."""
    rows_with: tuple[Header, ...] = ()
    skip: tuple[Condition, ...] = ()
    one_record_for: str | None = None
    is_partial: bool = False
    """The list names only some of the articles or resources."""
    skips_orphans: bool = False
    done: Condition | None = None
    running: Condition | None = None
    done_quantity: Header = ()
    includes_efficiency: bool = False
    batch_size_certain_with: Header = ()
    """If given, the operations' batch size is an assumption unless the list has this header."""
    batch_size_of_routes: Header = ()
    """For resources: it replaces the batch size of the operations that the profile reads there."""

    def required(self) -> Iterator[Header]:
        for name, rule in self.columns.items():
            if self.table[name].required and rule.needs_header:
                yield rule.header + rule.or_header
        yield from self.needs

    def headers(self) -> set[Header]:
        conditions = [*self.skip, *filter(None, [self.done, self.running])]
        return {
            *(header for rule in self.columns.values() for header in rule.headers()),
            *(condition.header for condition in conditions),
            *filter(
                None,
                (*self.needs, *self.record, *self.rows_with, self.done_quantity, self.batch_size_of_routes),
            ),
        }


@dataclass(frozen=True)
class Profile:
    name: str
    tables: tuple[TableRule, ...]
    settings: Mapping[str, str] = field(default_factory=dict)
    stamps: Header = ()
    """Further headers of dates on which something has happened."""
    is_replay: bool = False
    """Its orders are finished ones, so the export's own date is no start for them."""


def _standard_column(column: Column) -> ColumnRule:
    part = column.name.removesuffix("_time")
    own_unit = (f"{column.name} unit", f"{part} unit") if column.unit else ()
    shared_unit = ("time unit", "unit of time") if column.unit == "minutes" else ()
    return ColumnRule((column.name, *column.aliases), unit_header=own_unit + shared_unit)


STANDARD = Profile(
    "standard",
    tuple(
        TableRule(table, {column.name: _standard_column(column) for column in table}, file=table.name)
        for table in PLANT_TABLES.values()
    ),
)
