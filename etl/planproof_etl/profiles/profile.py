"""A profile says, as data, how one ERP system's lists, columns and units map to our tables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from planproof_etl.profiles.write_back import ImportFile
from planproof_schema.columns import Column, Table
from planproof_schema.tables.plant import ARTICLES, MASTER_PLAN, ORDERS, PLANT_TABLES, STRUCTURES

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
    others: str | None = None
    """The pattern of the cells that are known not to meet it. A load warns of any third kind."""
    lapses_with_sales: bool = False
    """For skipping: such a row counts in a plant with sales orders, which it is there to serve."""


@dataclass(frozen=True)
class Caveat:
    """What a load says of the rows that hold something which the profile cannot carry over."""

    when: tuple[Condition, ...]
    text: str
    """It follows the first condition's header."""


@dataclass(frozen=True)
class ColumnRule:
    header: Header = ()
    or_header: Header = ()
    """Fills the blanks of `header`."""
    plus: Header = ()
    minus: Header = ()
    join: tuple[Header, ...] = ()
    """For a key: headers whose cells are appended, as in J100/2."""
    is_row_number: bool = False
    fills_down: bool = False
    """A blank stands for the cell above."""
    time_header: Header = ()
    """For a date: its time of day."""
    divide_by: Header | float = 1
    multiply_by: Header = ()
    is_rate: bool = False
    """The cell is items for each `unit`, rather than a time."""
    take: str | None = None
    """Where the rows with one key differ in this column: `first`, `least` or `most`."""
    unit: str | None = None
    unit_header: Header = ()
    is_optional: bool = False
    """If it cannot be read, it is dropped with a warning."""
    needs_unit: bool = False
    """A time with no unit is a fault."""
    needs_unit_of_time: bool = False
    """A value with another unit, or none, is blank."""
    is_rounded_up: bool = False
    is_for_whole_order: bool = False
    is_position: bool = False
    pattern: str | None = None
    """Where it matches, its first group replaces the cell."""
    values: Mapping[str, object] = field(default_factory=dict)
    other_words: object = None
    """What to read for a word that `values` lacks. None leaves it."""
    when: tuple[Condition, ...] = ()
    default: str | float | None = None
    terms: tuple["ColumnRule", ...] = ()
    """In place of all else: the column is their sum."""

    @property
    def needs_header(self) -> bool:
        return self.default is None and not (self.is_position or self.is_row_number or self.terms)

    def headers(self) -> Iterator[Header]:
        others = (
            self.divide_by if isinstance(self.divide_by, tuple) else (),
            *(each.header for each in self.when),
            *(header for each in self.terms for header in each.headers()),
            *self.join,
            self.minus,
            self.multiply_by,
        )
        return filter(
            None, (self.header, self.or_header, self.plus, self.time_header, self.unit_header, *others)
        )


@dataclass(frozen=True)
class LookUp:
    """Columns that stand in another sheet, in the row whose keys agree."""

    file: str
    keys: tuple[tuple[Header, Header], ...]
    """Pairs of the list's own header and the other sheet's."""
    columns: tuple[tuple[Header, Header], ...]
    """Pairs of what the rule calls a column, and its header in the other sheet."""

    def header_for(self, name: Header) -> Header | None:
        return next((theirs for own, theirs in self.columns if set(name) & set(own)), None)


@dataclass(frozen=True)
class BookingRule:
    """How a list records work, where a row is not simply one booking with its start and its end."""

    durations: tuple[ColumnRule, ...] = ()
    """The time worked. In each row, the first that is above 0 counts."""
    begins: Condition | None = None
    ends: Condition | None = None
    """These two tell the rows that are only one side of a booking."""
    cancelled: Condition | None = None
    counter: Header = ()
    """Numbers the bookings of an operation."""
    reverses: Header = ()
    """The counter of the booking that a row takes back."""
    resource_ids: Header = ()
    """If the resource is read from this header, it is an internal number, and not the operations' key."""
    is_summary: bool = False
    """A row sums up an operation, and counts only if no other list has its bookings."""

    def headers(self) -> Iterator[Header]:
        yield from (header for rule in self.durations for header in rule.headers())
        yield from (each.header for each in (self.begins, self.ends, self.cancelled) if each)
        yield from (self.counter, self.reverses, self.resource_ids)


@dataclass(frozen=True)
class LineRule:
    """How a list of sales or purchase orders says what is open, beside the quantity that is delivered."""

    open_quantity: Header = ()
    scheduled_quantity: Header = ()
    """A line has a row for each date, which repeats the line's figures. This is the part for that date."""
    open_certain_with: Header = ()
    """A state by which delivered lines are skipped."""
    currency: Header = ()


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
    sub_record: tuple[Header, ...] = ()
    """The same within a record, as for the time logs of an order's operations."""
    rows_with: tuple[Header, ...] = ()
    skip: tuple[Condition, ...] = ()
    one_record_for: str | None = None
    is_partial: bool = False
    """The list names only some of the articles or resources, or has only the IDs of operations."""
    skips_orphans: bool = False
    done: Condition | None = None
    running: Condition | None = None
    done_quantity: Header = ()
    includes_efficiency: bool = False
    batch_size_certain_with: Header = ()
    """If given, the operations' batch size is an assumption unless the list has this header."""
    batch_size_of_routes: Header = ()
    """For resources: it replaces the batch size of the operations that the profile reads there."""
    is_standard: bool = False
    """It is PlanProof's own layout, and no ERP system's list."""
    repeats: str | None = None
    """`once`: equal rows count once. Of the rows of one operation, only the `first`, or the `others`."""
    assembly: Header = ()
    """Tells an order's sub-assemblies, which reuse its operation numbers, from the lowest: its own."""
    sort_by: Header = ()
    """For operations with no numbers: a date that gives their sequence."""
    level: Header = ()
    """For an indented bill."""
    has_periods: bool = False
    """For a plan with a column for each day, week or month."""
    year: int | None = None
    is_step: bool = False
    """It is one of several rules that each read a column of a route."""
    look_ups: tuple[LookUp, ...] = ()
    owner_unit: Header = ()
    """The unit in which the quantity of the order, or the bill's base quantity, is given."""
    bookings: BookingRule = BookingRule()
    stage: tuple[Header, ...] = ()
    """Neighbours that agree in these run side by side, unless the first is blank or 0."""
    after: ColumnRule | None = None
    """The names of the operations that one waits for."""
    alternatives: Header = ()
    """For resources: the others that can do their operations."""
    caveats: tuple[Caveat, ...] = ()
    lines: LineRule = LineRule()
    by_products: bool = False
    """For structures: the list's quantities come out."""
    by_product: Condition | None = None
    """Those of these rows do."""
    lacks_by_products: bool = False
    """For orders' own lists: the by-products stand only in their articles' bills."""

    def required(self) -> Iterator[Header]:
        """Of the sheet itself."""
        for name, rule in self.columns.items():
            if self.table[name].required and rule.needs_header and not self.look_up_of(rule.header):
                yield rule.header + rule.or_header
        yield from self.needs
        yield from filter(None, [self.level])
        yield from (own for each in self.look_ups for own, _ in each.keys)

    def look_up_of(self, header: Header) -> LookUp | None:
        return next((each for each in self.look_ups if each.header_for(header)), None)

    def headers(self) -> set[Header]:
        """Of the sheet itself."""
        return self._headers

    @cached_property
    def _headers(self) -> set[Header]:
        conditions = [*self.skip, *filter(None, [self.done, self.running, self.by_product])]
        conditions += [each for caveat in self.caveats for each in caveat.when]
        headers = {
            *(header for rule in self.columns.values() for header in rule.headers()),
            *(condition.header for condition in conditions),
            *(*self.needs, *self.record, *self.rows_with, self.done_quantity, self.batch_size_of_routes),
            *(self.assembly, self.sort_by, self.level, self.owner_unit),
            *(*self.sub_record, *self.bookings.headers()),
            *(self.lines.open_quantity, self.lines.scheduled_quantity, self.lines.currency),
            *(*self.stage, *(self.after.headers() if self.after else ()), self.alternatives),
        }
        keys = {own for each in self.look_ups for own, _ in each.keys}
        return keys | {header for header in headers if header and not self.look_up_of(header)}


@dataclass(frozen=True)
class Profile:
    name: str
    tables: tuple[TableRule, ...]
    settings: Mapping[str, str] = field(default_factory=dict)
    stamps: Header = ()
    """Further headers of dates on which something has happened."""
    is_replay: bool = False
    """Its orders are finished ones, so the export's own date is no start for them."""
    sheets: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By name, the headers of the sheets that it was made for. Others are then left to detection."""
    questions: tuple[tuple[str, str], ...] = ()
    """What a guess could not settle, each with its file."""
    decimal: str | None = None
    date_order: str | None = None
    """These two settle what neither the export nor an option does."""
    write_back: tuple[ImportFile, ...] = ()

    def over(self, other: "Profile") -> "Profile":
        """The two as one, with this one's rules first."""
        if other is STANDARD:
            return self
        return replace(
            self,
            name=self.name if other.name == self.name else f"{self.name} and {other.name}",
            tables=self.tables + other.tables,
            settings={**other.settings, **self.settings},
            stamps=self.stamps + other.stamps,
            is_replay=self.is_replay or other.is_replay,
            questions=self.questions + other.questions,
            write_back=self.write_back or other.write_back,
        )


def _standard_column(table: Table, column: Column) -> ColumnRule:
    part = column.name.removesuffix("_time")
    own_unit = (f"{column.name} unit", f"{part} unit") if column.unit else ()
    shared_unit = ("time unit", "unit of time") if column.unit == "minutes" else ()
    base = ("base quantity", "base qty") if table is STRUCTURES and column.name == "quantity" else 1
    short = ("duration (*)",) if column.name == "duration_hours" else ()
    return ColumnRule(
        (column.name, *column.aliases, *short), unit_header=own_unit + shared_unit, divide_by=base
    )


def _standard_rule(table: Table) -> TableRule:
    columns = {column.name: _standard_column(table, column) for column in table}
    unit = ("unit", *ARTICLES["unit"].aliases) if table in (ORDERS, MASTER_PLAN) else ()
    return TableRule(table, columns, file=table.name, is_standard=True, owner_unit=unit)


STANDARD = Profile("standard", tuple(map(_standard_rule, PLANT_TABLES.values())))

PLAN_BY_PERIOD = replace(
    _standard_rule(MASTER_PLAN), columns={"article_number": ColumnRule(("article_number",))}, has_periods=True
)
"""The other form of our own master plan."""
