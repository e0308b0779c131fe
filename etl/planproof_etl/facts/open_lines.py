"""Doubts whether a list of sales or purchase orders is open, or else is history."""

from datetime import datetime, timedelta

import pandas as pd

from planproof_etl.notation.words import texts_of
from planproof_etl.reading.part import TablePart
from planproof_etl.vocabulary.lexicon import cell_words
from planproof_schema.findings import Findings
from planproof_schema.tables.export_facts import Fact
from planproof_schema.tables.plant import RECEIPTS, SALES_ORDERS

_DELIVERED = ("delivered quantity", "delivered qty", "quantity delivered", "qty delivered", "delivered")
_SHIPPED = ("shipped quantity", "shipped qty", "quantity shipped", "qty shipped", "shipped")
_STATES = ("status", "state", "line status", "order status")
_NOT_OPEN = ("delivered", "shipped", "invoiced", "quotation", "quote", "draft")
_LONG_AGO = timedelta(days=180)
_FEW_LINES = 5


def doubt_open_lines(parts: list[TablePart], known: list[Fact], findings: Findings) -> list[Fact]:
    """`known` may have the export's date."""
    day = next((datetime.fromisoformat(each.value) for each in known if each.fact == "date"), None)
    facts = []
    for part in (each for each in parts if each.rule.table in (SALES_ORDERS, RECEIPTS) and len(each.rows)):
        if why := _lacks_deliveries(part) or _has_unread_deliveries(part) or _is_long_overdue(part, day):
            facts.append(Fact("question", f"are all its lines still open? {why}", part.file))
            findings.warn(facts[-1].value, part.file)
    return facts


def _lacks_deliveries(part: TablePart) -> str | None:
    rule, selection = part.rule, part.selection
    quantities = (rule.done_quantity, rule.lines.open_quantity)
    if not rule.done_quantity or any(selection.cells(each) is not None for each in quantities):
        return None
    has_state = selection.cells(rule.lines.open_certain_with) is not None
    if has_state and not any(len(selection.unknown_states(each)) for each in rule.skip):
        return None
    return f"It has no column {rule.done_quantity[0]}, so each counts in full. Export that column too."


def _has_unread_deliveries(part: TablePart) -> str | None:
    """Our own quantity is what is open. Beside a delivered one, it may as well be what was ordered."""
    if not part.is_ours or part.rule.table is not SALES_ORDERS:
        return None
    data_rows, closed = part.selection.data_rows, {*map(str.casefold, cell_words("closed")), *_NOT_OPEN}
    for header in (_DELIVERED, _SHIPPED, _STATES):
        for cells in map(data_rows.cells_at, data_rows.headers.find(header)):
            texts = texts_of(cells).str.casefold()
            if (texts.isin(closed) if header is _STATES else texts.str.contains("[1-9]|yes|true")).any():
                return (
                    f"Its column {cells.name} is not read, so each counts with its whole quantity. "
                    "Give only what is still to be delivered, and remove that column."
                )
    return None


def _is_long_overdue(part: TablePart, day: datetime | None) -> str | None:
    if day is None or part.rule.table is not SALES_ORDERS or "due_date" not in part.rows:
        return None
    old = int((part.rows["due_date"] < pd.Timestamp(day - _LONG_AGO)).sum())
    if old < max(_FEW_LINES, len(part.rows) / 4):
        return None
    return (
        f"{old:,} of them were due more than {_LONG_AGO.days} days before the export. "
        "Leave out those that are delivered."
    )
