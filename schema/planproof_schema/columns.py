"""The vocabulary in which tables are declared.

The SQL tables, the checks, the header matching, the wire types and the reference docs all follow
from these declarations.
"""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

Tables = Mapping[str, pd.DataFrame]
"""Frames by table name, with the columns and dtypes that the declarations give."""

LONGEST_KEY = 200
LONGEST_TEXT = 10_000
LONGEST_DOCUMENT = 500_000


class Kind(Enum):
    """What a column holds. The value is its name in the docs."""

    KEY = "key"
    TEXT = "text"
    DOCUMENT = "long text"
    CHOICE = "choice"
    NUMBER = "number"
    INTEGER = "whole number"
    MOMENT = "date and time"
    DAY_OR_MOMENT = "date, or date and time"
    """Kept as text, because a bare date means the whole day and 00:00 does not."""
    TIME_OF_DAY = "time of day"
    WEEKDAYS = "weekdays"
    YES_NO = "yes or no"

    @cached_property
    def dtype(self) -> Any:
        """Its pandas dtype."""
        names = {Kind.NUMBER: "float64", Kind.INTEGER: "Int64", Kind.MOMENT: "datetime64[us]"}
        return pd.api.types.pandas_dtype(names.get(self, "str"))


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    meaning: str
    _: KW_ONLY
    required: bool = False
    default: str | float | None = None
    unit: str | None = None
    aliases: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    open_ended: bool = False
    """The date may lie any distance ahead, since ERP systems write 9999-12-31 for "no end"."""
    is_deadline: bool = False
    """00:00 stands for the end of its day, so 24:00 must not become 00:00 of the next."""
    refers_to: str | None = None
    """The table whose key this column holds."""


@dataclass(frozen=True)
class Table:
    name: str
    meaning: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """The columns that tell rows apart; no two rows may agree in all of them."""

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns)

    def __getitem__(self, name: str) -> Column:
        return self._by_name[name]

    @property
    def names(self) -> list[str]:
        return list(self._by_name)

    def complete(self, frame: pd.DataFrame | None = None) -> pd.DataFrame:
        """The frame with exactly this table's columns and dtypes, and defaults in place of blanks."""
        if frame is None or frame.index.empty:
            return self._empty.copy(deep=False)
        if frame.columns.equals(self._empty.columns) and frame.dtypes.tolist() == self._dtypes:
            defaults = {
                each.name: each.default
                for each in self
                if each.default is not None and frame[each.name].hasnans
            }
            return frame.fillna(defaults) if defaults else frame.copy(deep=False)
        return self._column_by_column(frame)

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self}

    # Most plants use few of the tables, and making an empty frame costs as much as making a small one.
    @cached_property
    def _empty(self) -> pd.DataFrame:
        return pd.DataFrame({each.name: _no_values(each.kind) for each in self}, copy=False)

    @cached_property
    def _dtypes(self) -> list[Any]:
        return self._empty.dtypes.tolist()

    def _column_by_column(self, frame: pd.DataFrame) -> pd.DataFrame:
        columns, given = {}, dict(frame.items())
        for column in self:
            if (values := given.get(column.name)) is None:
                columns[column.name] = filled(column.kind, len(frame), column.default)
                continue
            values = values if values.dtype == column.kind.dtype else values.astype(column.kind.dtype)
            has_gaps = column.default is not None and values.hasnans
            columns[column.name] = values.fillna(column.default) if has_gaps else values
        return pd.DataFrame(columns, frame.index, copy=False)


def filled(kind: Kind, count: int, value: object = None) -> Any:
    """An array of one value, or of blanks."""
    return _no_values(kind).take(np.full(count, -1), allow_fill=True, fill_value=value)


@cache
def _no_values(kind: Kind) -> Any:
    return pd.array([], dtype=kind.dtype)


def with_rows(tables: Tables) -> dict[str, pd.DataFrame]:
    return {name: rows for name, rows in tables.items() if len(rows)}


def squeeze(name: str) -> str:
    """A name without its case, spaces and punctuation, for matching headers, files and choices."""
    return "".join(filter(str.isalnum, name.casefold()))


def as_list(values: "pd.Series[Any]") -> list[Any]:
    """Plain Python values, with None for a blank."""
    if values.dtype.kind == "M":
        return list(values.to_numpy("datetime64[us]").tolist())
    return list(values.to_numpy(dtype=object, na_value=None).tolist())  # type: ignore[call-overload]


def is_blank(values: "pd.Series[Any]") -> bool:
    """Whether the whole column is. Most are, in most plants, and need no further look."""
    return bool(values.array.isna().all())
