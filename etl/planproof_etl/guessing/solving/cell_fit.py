"""How well a column's cells alone suit a role. Minus infinity rules it out."""

import re
from collections.abc import Callable
from functools import cache
from math import inf
from statistics import median

import pandas as pd

from planproof_etl.guessing.roles import Cells, Role
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.notation.durations import item_time_unit
from planproof_etl.notation.levels import read_levels
from planproof_etl.notation.words import read_yes_no
from planproof_etl.recognition.headers import is_percent, split_unit
from planproof_etl.vocabulary.lexicon import cell_words
from planproof_etl.vocabulary.meaning import is_headed, meaning_of
from planproof_schema.columns import squeeze
from planproof_schema.units import is_measure

LOT_PROCEDURES = {"TB": 1, "WB": 7, "MB": 30}
"""SAP's codes for a lot a day, a week and a month, with their days."""

_MOST_MACHINES = 60
_PERSON = re.compile(r"[A-Z]\. ?[^\W\d]{3,}|[^\W\d]{3,}, [^\W\d]+\.?")


def cell_points(role: Role, column: SampleColumn) -> float:
    points = _BY_KIND[role.cells](column)
    return points + _BY_ROLE[role.name](column) if points > -inf and role.name in _BY_ROLE else points


def are_flags(column: SampleColumn) -> bool:
    try:
        return bool([read_yes_no(text) for text in column.distinct])
    except ValueError:
        return False


@cache
def state_words(meaning: str) -> frozenset[str]:
    return frozenset(word.casefold() for word in cell_words(meaning))


def _looks_like_keys(column: SampleColumn) -> bool:
    """Long whole numbers of one length that lie close together, or have zeros in front."""
    values, texts = column.values, column.distinct
    if not column.are_whole or len(set(map(len, texts))) > 1 or len(texts[0]) < 4:
        return False
    is_round = all(each % 10 == 0 for each in values)
    return texts[0][0] == "0" or (len(texts) > 1 and not is_round and max(values) < 1.3 * min(values))


def _key(column: SampleColumn) -> float:
    if column.is_date or (column.values and min(column.values) < 0):
        return -inf
    words = median(len(text.split()) for text in column.distinct)
    has_gaps = column.filled_share < 0.9
    return (
        -4 * (bool(column.values) and not column.are_whole)
        - 1.5 * (words > 3)
        - 3 * (words > 5)
        - 3 * (has_gaps and not column.texts[0]) * (1 - column.filled_share)
        - 1.5 * (column.counts_rows and not column.meaning.may_be("order", "job", "article", "resource"))
        - 3 * all(map(_PERSON.fullmatch, column.distinct[:20]))
        - 1.5 * all(len(text) == 1 and text.isalpha() for text in column.distinct)
        - 1.5 * (column.distinct == ["0"])
        - 6 * column.is_outline
        - 3 * (not column.numbers and are_flags(column))
        + 0.3 * (not column.numbers or _looks_like_keys(column))
    )


def _text(column: SampleColumn) -> float:
    return -inf if column.numbers or column.is_date else 0


def _step(column: SampleColumn) -> float:
    values = column.values
    if not values or min(values) < 0:
        return -inf
    return (
        -3 * (column.counts_rows and len(values) > 15)
        - 4 * (not column.are_whole)
        - 3 * (median(values) > 9999)
        - 2 * (column.filled_share < 0.5)
    )


def _amount(column: SampleColumn) -> float:
    if not column.values:
        return -inf
    return 0.5 - 4 * _looks_like_keys(column) - 4 * column.counts_rows - 3 * (median(column.values) < 0)


def _time(column: SampleColumn) -> float:
    if column.minutes and not column.is_date:
        return 1.5
    return _amount(column)


def _date(column: SampleColumn) -> float:
    return -inf if column.moments is None else 2.4 if column.is_date else -1


def _clock(column: SampleColumn) -> float:
    return -inf if column.clocks is None else -2 if column.numbers else 2


def _any(column: SampleColumn) -> float:
    return 0


def _level(column: SampleColumn) -> float:
    if column.is_outline:
        return 12
    if len(column.distinct) > 100 and column.numbers:
        return -inf
    levels = read_levels(pd.Series(column.texts[:125], dtype="str"))
    if levels.isna().mean() > 0.1 or not levels.max() <= 20:
        return -inf
    descends_by_one = (levels.diff() > 1).sum() == 0 and levels.iloc[0] == levels.min()
    return (1.5 if descends_by_one else -5) - 5 * (levels.nunique() == 1)


def _measure(column: SampleColumn) -> float:
    if column.numbers or len(column.distinct) > 40 or _time_unit(column) > 0:
        return -inf
    return 3 * sum(map(is_measure, column.distinct)) / len(column.distinct) - 1


def _time_unit(column: SampleColumn) -> float:
    texts = column.distinct
    if len(texts) > 12 or sum(item_time_unit(text) is not None for text in texts) < 0.66 * len(texts):
        return -inf
    return 3 if set(texts) - set("mMdDwWS") else 0


def _is_never_zero(column: SampleColumn) -> float:
    return -5 if column.values and not any(column.values) else 0


def _quantity(column: SampleColumn) -> float:
    return (
        _is_never_zero(column)
        + (0.4 if column.are_whole else -0.8)
        - 4 * (column.values.count(0) > len(column.values) / 4)
    )


def _status(column: SampleColumn) -> float:
    if column.is_date:  # The day on which it was finished, which the open ones lack.
        return 2.5 if column.filled_share < 1 and column.meaning.may_be("done", "actual") else -inf
    if not column.meaning.may_be("status"):
        if column.meaning.may_be("done", "active") and are_flags(column):
            return 2.5
        if column.numbers:
            return -inf
    known = state_words("closed") | state_words("open")
    return 3 * sum(text.casefold() in known for text in column.distinct) / len(column.distinct)


def _priority(column: SampleColumn) -> float:
    known = state_words("high") | state_words("low")
    return 0 if column.numbers or not known.isdisjoint(map(str.casefold, column.distinct)) else -inf


def _capacity(column: SampleColumn) -> float:
    """Under the bare word, 8 or 16 are hours."""
    is_hours = (
        column.meaning.must_be("capacity") and not column.meaning.may_be("count") and max(column.values) > 6
    )
    return (
        -inf
        if is_hours
        or not column.are_whole
        or not 1 <= min(column.values) <= max(column.values) <= _MOST_MACHINES
        else 0
    )


def _order(column: SampleColumn) -> float:
    """frePPLe heads an order's number `name`. A name that comes again is an article's."""
    is_a_name = column.meaning.must_be("name") and not column.meaning.may_be("order", "job")
    return -inf if is_a_name and len(column.distinct) < len(column.texts) else 0


def _resource(column: SampleColumn) -> float:
    are_steps = (
        column.numbers
        and not column.meaning.may_be("resource", "department")
        and min(column.values, default=0) <= 10
    )
    return -3 * (len(column.distinct) > 150) - 4 * bool(are_steps)


def _operation_number(column: SampleColumn) -> float:
    values = set(column.values)
    are_tens = len(values) > 1 and all(each % 10 == 0 for each in values) and 10 in values
    are_long = min(values) > 999 and not column.meaning.may_be("operation", "sequence")
    return 1.2 * are_tens + 0.6 * (values == set(range(1, len(values) + 1))) - 4 * are_long


def _is_no_position(column: SampleColumn) -> float:
    return -5 if 10 in column.values and all(each % 10 == 0 for each in column.values) else 0


def _figure(column: SampleColumn) -> float:
    """Its cells are words such as Plan, Actual and Stock."""
    figures = ("plan", "planned", "actual", "stock", "make", "required", "sales", "order")
    is_one = (
        1 < len(column.distinct) < 12
        and sum(meaning_of(text).may_be(*figures) for text in column.distinct) > 1
    )
    return 14 if is_one else -inf


def _is_no_plan(column: SampleColumn) -> float:
    return -inf if column.meaning.must_be("planned", "plan", "due", "required", "each", "setup") else 0


def _event(column: SampleColumn) -> float:
    """Under another header, Started and Finished may be the states of operations."""
    cells = [text.casefold() for text in column.texts if text]
    begun, ended = (
        sum(each in state_words(side) for each in cells) / len(cells) for side in ("begins", "ends")
    )
    is_said = column.meaning.must_be("event")
    return 3 if (ended and is_said) or (begun + ended > 0.9 and min(begun, ended) > 0.35) else -inf


def _cancelled(column: SampleColumn) -> float:
    return -inf if column.is_date or (column.numbers and not column.meaning.must_be("cancelled")) else 0


def _wait(column: SampleColumn) -> float:
    """Seconds of cooling are a part of a moulding cycle."""
    return -inf if column.meaning.seconds == 1 else 0


def _share(column: SampleColumn) -> float:
    """Whole numbers under Rework may be marks or items, and others a time."""
    in_header = "%" in column.header or is_percent(split_unit(column.header)[1])
    is_said = in_header or not column.are_whole or all("%" in each for each in column.distinct)
    most = inf if column.meaning.seconds else max(column.values, default=inf)
    return 0 if is_said and most <= (100 if in_header else 1) and min(column.values) >= 0 else -inf


def _firm(column: SampleColumn) -> float:
    """A name is better than a code. SAP's Client and Epicor's Company are one's own, in every row."""
    meaning, has_codes = column.meaning, all(each[-1].isdigit() for each in column.distinct)
    is_own = len(column.distinct) == 1 and (meaning.may_be("vague") or squeeze(column.header) == "client")
    if (is_own and (has_codes or meaning.may_be("vague"))) or (
        are_flags(column) and len(column.distinct[0]) > 1
    ):
        return -inf
    has_long_names = median(len(text.split()) for text in column.distinct) > 3
    has_letters = all(len(text) == 1 for text in column.distinct)
    return 1.5 * (has_long_names or has_letters) - 1.2 * has_codes - 0.6 * meaning.may_be("due")


def _document(column: SampleColumn) -> float:
    """Under Sold to stand names, and under Sales amounts."""
    if 2 * sum(any(map(str.isdigit, each)) for each in column.distinct) <= len(column.distinct):
        return -inf
    meaning = column.meaning
    is_an_amount = (
        column.numbers and not meaning.may_be("order", "id", "document") and not _looks_like_keys(column)
    )
    is_the_customers = meaning.may_be("purchase") and meaning.may_be("customer")
    return -4 * bool(is_an_amount and len(column.header) > 3) - 4 * is_the_customers


def _with_gaps(column: SampleColumn) -> float:
    """Many rows may have none, which is otherwise held against a key."""
    return 3 * (column.filled_share < 0.9 and not column.texts[0]) * (1 - column.filled_share)


def _money(column: SampleColumn) -> float:
    """Prices lie close together, as the numbers of orders do."""
    return -inf if column.is_date else 4 * _looks_like_keys(column) + _is_never_zero(column)


def _line_status(column: SampleColumn) -> float:
    if column.meaning.must_be("done") and not column.meaning.may_be("status"):
        return 0 if are_flags(column) or (column.is_date and column.filled_share < 1) else -inf
    return -inf if column.is_date else _status(column)


def _shows(column: SampleColumn, words: str) -> bool:
    return len(column.distinct) < 12 and not state_words(words).isdisjoint(map(str.casefold, column.distinct))


def _document_type(column: SampleColumn) -> float:
    """Any Type will do, once it has a word for a quote or a return."""
    return 3 if _shows(column, "not_ordered") else 0 if column.meaning.must_be("document") else -inf


def _lot_period(column: SampleColumn) -> float:
    """Days of supply with fractions are how long the stock lasts."""
    return 0 if column.are_whole or column.minutes else -inf


_BY_KIND: dict[Cells, Callable[[SampleColumn], float]] = {
    Cells.KEY: _key,
    Cells.TEXT: _text,
    Cells.STEP: _step,
    Cells.AMOUNT: _amount,
    Cells.TIME: _time,
    Cells.DATE: _date,
    Cells.CLOCK: _clock,
    Cells.ANY: _any,
    Cells.LEVEL: _level,
    Cells.MEASURE: _measure,
    Cells.TIME_UNIT: _time_unit,
}
_BY_ROLE: dict[str, Callable[[SampleColumn], float]] = {
    "quantity": _quantity,
    "usage": lambda column: _is_never_zero(column) + 3 * (median(column.values) < 0),
    "figure": _figure,
    "order": _order,
    "parent": _is_no_position,
    "component": _is_no_position,
    "run": lambda column: -5 * (column.values.count(0) / max(len(column.values), 1)) ** 2,
    "status": _status,
    "priority": _priority,
    "capacity": _capacity,
    "step": _operation_number,
    "resource": _resource,
    "wait": _wait,
    "line": lambda column: -inf if is_headed(column.header, "split") else 0,
    "parallel": lambda column: 0 if are_flags(column) else -inf,
    "sample_rate": _share,
    "rework_rate": _share,
    "customer": lambda column: _firm(column) + _with_gaps(column),
    "supplier": lambda column: _firm(column) + _with_gaps(column),
    "planner": lambda column: (
        _with_gaps(column)
        + 3 * all(map(_PERSON.fullmatch, column.distinct[:20]))
        + 1.5 * all(len(each) == 1 for each in column.distinct)
    ),
    "sales_order": lambda column: _document(column) - 2 * column.meaning.may_be("purchase"),
    "for_sales_order": lambda column: _document(column) + _with_gaps(column),
    "purchase_order": lambda column: _document(column) + _with_gaps(column),
    "sales_line": lambda column: (
        -inf
        if median(column.values) > 999 and not column.meaning.may_be("line")
        else 3 * (median(column.values) > 9999)
    ),
    "value": _money,
    "price": _money,
    "line_status": _line_status,
    "rejected": lambda column: (
        -inf if column.numbers and not (are_flags(column) or column.meaning.may_be("reason")) else 0
    ),
    "document_type": _document_type,
    "line_type": lambda column: 3 if _shows(column, "no_article") else -inf,
    "valid_to": lambda column: (
        0 if column.moments or any("999" in each for each in column.distinct) else -inf
    ),
    "lot_period": _lot_period,
    "lot_procedure": lambda column: 0 if LOT_PROCEDURES.keys() & column.distinct else -inf,
    "event": _event,
    "cancelled": _cancelled,
    **dict.fromkeys(("began", "ended", "began_clock", "ended_clock", "worked"), _is_no_plan),
}
