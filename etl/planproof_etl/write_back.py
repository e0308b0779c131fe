"""A run's new dates as the files that an ERP system imports. A row that could do harm there is left out."""

import csv
import io
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from planproof_etl.profiles.write_back import IDS, MOMENTS, ImportColumn, ImportFile
from planproof_schema.wording import count_of, first_few

_STEP = ["order_number", "operation_number"]
_KEYS = (*_STEP, *IDS)
_TEXTS = ("order_number", "article_number", "resource_number", *IDS)
_STARTS = {"start": "has_begun", "order_start": "order_has_begun"}


@dataclass(frozen=True)
class NewDates:
    dates: pd.DataFrame
    """The result table."""
    orders: pd.DataFrame
    """The open orders as the run had them."""
    operations: pd.DataFrame | None
    """The result table. Only `work_minutes` needs it."""
    time_zone: str | None
    """The plant's."""


@dataclass(frozen=True)
class Written:
    text: str | None
    """None if no row is left."""
    notes: list[str]


def write_file(file: ImportFile, new: NewDates) -> Written:
    rows = _rows_of(file, new)
    notes: list[str] = []
    if rows.empty:
        return Written(None, [f"{file.name} is not written, as there are no open {file.rows}"])
    if file.time_zone and not new.time_zone:
        why = f"its times are to be in {file.time_zone}; give the plant's own zone in the setting timezone"
        return Written(None, [f"{file.name} is not written, as {why}"])
    for is_out, why in _faults(file, rows):
        out = rows[is_out[rows.index]]
        if len(out) == len(rows):
            return Written(None, [*notes, f"{file.name} is not written, as no row is left: {why}"])
        if len(out):
            names = first_few(out["order_number"].unique().tolist())
            noun = "open order" if file.rows == "orders" else "operation"
            notes.append(f"{file.name} leaves out {count_of(len(out), noun)} ({names}): {why}")
            rows = rows.drop(out.index)
    told = f"{file.name} has new dates for {count_of(len(rows), file.rows[:-1])}. {file.how_to_import}"
    return Written(_as_text(file, rows, new.time_zone), [*notes, told.strip()])


def _rows_of(file: ImportFile, new: NewDates) -> pd.DataFrame:
    """With every column that a profile may name."""
    is_order = new.dates["operation_number"].isna()
    standing = (
        new.orders.set_index("order_number").reindex(new.dates["order_number"]).set_axis(new.dates.index)
    )
    is_at_work = standing["running"].eq("yes") | (standing["done_quantity"] > 0)
    dates = new.dates.assign(has_begun=is_at_work | standing["current_operation"].notna())
    own = dates[is_order].set_index("order_number")
    rows = dates[is_order if file.rows == "orders" else ~is_order]
    rows = rows.drop(columns=["old_start_date", "old_stop_date", "likely_date"]).join(
        own[["old_start_date", "old_stop_date", "likely_date"]].join(
            own[["erp_id", "start", "end", "has_begun"]].add_prefix("order_")
        ),
        on="order_number",
    )
    if file.rows == "operations":
        first = rows.groupby("order_number")["operation_number"].transform("min")
        current = standing["current_operation"][rows.index].fillna(first)
        rows["has_begun"] = is_at_work[rows.index] & (rows["operation_number"] == current)
    if "work_minutes" in file.sources and new.operations is not None:
        first_pass = new.operations[new.operations["pass_number"].fillna(1) == 1]
        minutes = first_pass.groupby(_STEP)["processing_minutes"].sum().round(2).rename("work_minutes")
        rows = rows.join(minutes, on=_STEP).fillna({"work_minutes": 0})
    return rows.sort_values(_STEP, key=_in_given_sequence, kind="stable")


def _in_given_sequence(values: "pd.Series[Any]") -> "pd.Series[Any]":
    return pd.Series(values.factorize()[0]) if values.name == "order_number" else values


def _faults(file: ImportFile, rows: pd.DataFrame) -> list[tuple["pd.Series[bool]", str]]:
    ids, keys, texts = ([name for name in file.sources if name in kind] for kind in (IDS, _KEYS, _TEXTS))

    def in_any(names: list[str], is_hit: Any) -> "pd.Series[bool]":
        return rows[names].map(is_hit).any(axis="columns")

    def is_no_id(cell: object) -> bool:
        return not isinstance(cell, str) or not re.fullmatch(file.id_pattern or "(?s).*", cell)

    lacks_id = in_any(ids, is_no_id)
    cure = file.how_to_export or "Export it, and name its header as erp_id in the profile."
    return [
        (lacks_id, f"the export lacks the ID, without which an import would add a copy. {cure}"),
        (rows.duplicated(keys, keep=False), "another row has the same ID; check the export"),
        (rows["order_end"].isna() | rows["end"].isna(), "the order never finishes; orders.csv says why"),
        (rows["has_begun"] & (file.begun == "skip"), "work on it has begun, so its start stays"),
        (
            in_any(texts, lambda cell: isinstance(cell, str) and cell.startswith(("=", "+", "-", "@"))),
            "a spreadsheet would run its key as a formula; enter its dates by hand",
        ),
    ]


def _as_text(file: ImportFile, rows: pd.DataFrame, zone: str | None) -> str:
    if file.begun == "keep_start":
        rows = rows.assign(**{name: rows[name].mask(rows[flag]) for name, flag in _STARTS.items()})
    cells = pd.DataFrame(
        {header: _cells(file, column, rows, zone) for header, column in file.columns.items()}, rows.index
    )
    for header in file.record:
        cells[header] = cells[header].mask(rows["order_number"].duplicated())
    text = io.StringIO()
    writer = csv.writer(text, delimiter=file.separator, lineterminator="\r\n")
    writer.writerows([list(cells), *cells.fillna("").to_numpy().tolist()])
    return text.getvalue()


def _cells(file: ImportFile, column: ImportColumn, rows: pd.DataFrame, zone: str | None) -> "pd.Series[Any]":
    if column.source is None:
        return pd.Series(column.text, rows.index)
    values = rows[column.source]
    if column.source in MOMENTS:
        return _moments(file, column, rows, zone).dt.strftime(column.date_format)
    if column.source in _TEXTS:
        return values
    return values.map(lambda number: np.format_float_positional(number, trim="-").zfill(column.digits))


def _moments(
    file: ImportFile, column: ImportColumn, rows: pd.DataFrame, zone: str | None
) -> "pd.Series[Any]":
    source = str(column.source)
    moments = rows[source]
    formats = "".join(each.date_format for each in file.columns.values() if each.source == source)
    if not re.search("%[HI]", formats):
        # A day is the plant's. Work that ends at midnight was done on the day before.
        if source.endswith("end"):
            is_late = (moments == moments.dt.normalize()) & (moments != rows[source.replace("end", "start")])
            return moments.mask(is_late, moments - pd.Timedelta(days=1))
        return moments
    if zone and (file.time_zone or "%z" in formats):
        in_summer = np.ones(len(moments), bool)  # For the hour that comes twice.
        moments = moments.dt.tz_localize(zone, ambiguous=in_summer, nonexistent="shift_forward")
        return moments.dt.tz_convert(file.time_zone or zone)
    return moments
