"""What is still open of the lines of sales and purchase orders, which an ERP system lists in full."""

from dataclasses import replace
from typing import Any

import pandas as pd

from planproof_etl.profiles.profile import ColumnRule, Header
from planproof_etl.reading.cells import CellReader
from planproof_etl.reading.columns import read_column
from planproof_etl.reading.part import TablePart
from planproof_etl.reading.selection import Selection
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import SALES_ORDERS
from planproof_schema.wording import first_few

_LINE = ["sales_order", "line"]


def further_quantities(selection: Selection) -> dict[str, "pd.Series[Any]"]:
    """Their cells by header, so that a fault in one can be shown."""
    rule = selection.rule
    headers = (rule.done_quantity, rule.lines.open_quantity, rule.lines.scheduled_quantity)
    return {str(cells.name): cells for cells in map(selection.cells, headers) if cells is not None}


def keep_open_lines(part: TablePart, reader: CellReader) -> None:
    rule, findings = part.rule, reader.findings
    is_credit = part.rows.filter(["quantity", "value"]).lt(0).any(axis="columns")
    part.leave_out(is_credit, "it is a return or a discount", findings)
    whole = part.rows["quantity"]
    delivered = _quantities(part, reader, rule.done_quantity)
    delivered = pd.Series(0.0, whole.index) if delivered is None else delivered.clip(lower=0)
    if (left := _quantities(part, reader, rule.lines.open_quantity)) is not None:
        left = left.clip(lower=0)
    elif rule.lines.scheduled_quantity and "line" in part.rows:
        whole, left = _scheduled(part, _quantities(part, reader, rule.lines.scheduled_quantity), delivered)
        _warn_of_unscheduled(part, findings)
    else:
        left = (whole - delivered).clip(lower=0).round(9)
        _warn_of_repeats(part, findings)
    part.rows = part.rows.assign(quantity=left)
    if "value" in part.rows:
        values = part.rows["value"]
        part.rows["value"] = values.mask((left != whole) & (whole > 0), (values * left / whole).round(2))
    part.leave_out(left == 0, "nothing of it is open", findings)
    _refuse_undated(part, findings)
    _warn_of_currencies(part, findings)


def _quantities(part: TablePart, reader: CellReader, header: Header) -> "pd.Series[float] | None":
    """Converted as the line's quantity is. A blank is 0."""
    if (cells := part.selection.cells(header)) is None:
        return None
    own = part.rule.columns["quantity"]
    rule = ColumnRule(header, divide_by=own.divide_by, multiply_by=own.multiply_by)
    column = replace(part.rule.table["quantity"], required=False)
    values = read_column(reader, replace(column, name=str(cells.name)), rule, cells, pd.DataFrame())
    return values.set_axis(values.index + reader.offset)[part.rows.index].astype(float).fillna(0)


def _scheduled(
    part: TablePart, parts: "pd.Series[float] | None", delivered: "pd.Series[float]"
) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    """By row: its line's whole quantity, and what is open for its date. A line has a row for each date.

    What no date has falls on the first one, and what is delivered is taken off the first ones.
    """
    rows = part.rows.assign(part=0.0 if parts is None else parts.clip(lower=0), delivered=delivered)
    rows = rows[rows["quantity"].notna()].sort_values("due_date", kind="stable")
    rows["line"] = rows["line"].fillna("row " + rows.index.to_series().astype("str"))
    line = rows.groupby([*_LINE, "article_number"], dropna=False).ngroup()
    by_line = rows.groupby(line)
    ordered, scheduled = by_line["quantity"], by_line["part"].transform("sum")
    is_repeated = ordered.transform("nunique") == 1
    whole = rows["quantity"].where(is_repeated, ordered.transform("sum"))
    own = rows["part"].where(is_repeated | (scheduled > 0), rows["quantity"])
    due = own + (whole - own.groupby(line).transform("sum")).clip(lower=0) * ~line.duplicated()
    left = (due.groupby(line).cumsum() - by_line["delivered"].transform("max")).clip(0, due).round(9)
    day = rows.groupby([line, "due_date"], dropna=False).ngroup()
    left = left.groupby(day).transform("sum") * ~day.duplicated()
    return due.groupby(line).transform("sum").reindex(part.rows.index), left.reindex(part.rows.index)


def _warn_of_unscheduled(part: TablePart, findings: Findings) -> None:
    header = part.rule.lines.scheduled_quantity
    rows = part.rows.dropna(subset=_LINE).drop_duplicates([*_LINE, "due_date"])
    again = rows[rows.duplicated([*_LINE, "quantity"])]
    if len(again) and part.selection.cells(header) is None:
        findings.warn(
            f"has lines with several dates, and no column {header[0]}, so all is due on the first date; "
            f"export that column: {_orders_of(again)}",
            part.file,
        )


def _warn_of_repeats(part: TablePart, findings: Findings) -> None:
    if part.rule.lines.scheduled_quantity and "line" in part.rule.columns:
        again = part.rows[part.rows.duplicated(["sales_order", "article_number", "quantity"])]
        if len(again):
            findings.warn(
                f"has no column {part.rule.columns['line'].header[0]}, so a line with several dates may "
                f"count more than once; export that column: {_orders_of(again.dropna(subset='sales_order'))}",
                part.file,
            )


def _orders_of(rows: pd.DataFrame) -> str:
    return first_few(rows["sales_order"].unique().tolist())


def _refuse_undated(part: TablePart, findings: Findings) -> None:
    """An ERP system may work a date out where nobody has entered one, and has it in another field."""
    name = "due_date" if part.rule.table is SALES_ORDERS else "date"
    other = part.rule.columns[name].or_header
    if other and name in part.rows and part.selection.cells(other) is None:
        why = f"is blank; fill it in, or export {other[0]} too, which then stands in"
        findings.refuse(part.rule.table, part.rows[part.rows[name].isna()], name, why)


def _warn_of_currencies(part: TablePart, findings: Findings) -> None:
    cells = part.selection.cells(part.rule.lines.currency)
    if cells is not None and "value" in part.rows and len(names := part.texts(cells).dropna().unique()) > 1:
        findings.warn(
            f"has values in {first_few(sorted(names))}, which are added up as they are; "
            "export them in one currency",
            part.file,
        )
