"""A list on its way from the plant to a file."""

from dataclasses import dataclass, field
from datetime import date

Cell = str | float | date | None
Row = dict[str | date, Cell]


@dataclass
class Sheet:
    """A row's keys are meanings of `words.toml`, or else among `across`."""

    kind: str
    rows: list[Row]
    across: list[str | date] = field(default_factory=list)
    """Columns named for a machine or a period, whose order has a meaning."""
    columns: list[str | date] = field(default_factory=list)
    """From left to right."""
    headers: list[list[Cell]] = field(default_factory=list)
    once_for_order: list[str] = field(default_factory=list)
    """Columns that are filled only on an order's first row."""
    renamed: dict[str, str] = field(default_factory=dict)
    """Columns that are headed with the words for another meaning."""
    file_name: str | None = None
    """The same for its name."""
