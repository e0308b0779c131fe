"""Units of time, and durations that carry their own: 1:30:00, 1.5 h, 1h 30m."""

import re
from datetime import date, datetime, time, timedelta

from planproof_etl.notation.numbers import DIGITS, is_plain, read_digits, read_number

_NAMES = {
    1: "s sec secs sek second seconds sekunde sekunden",
    60: "m min mins minute minutes minuten",
    3600: "h hr hrs hur hour hours std stunde stunden",
    86_400: "d day days tag tage",
    604_800: "w wk week weeks wch woche wochen",
}
_SECONDS_IN = {name: seconds for seconds, names in _NAMES.items() for name in names.split()}
_BASES = dict.fromkeys(["pc", "pcs", "piece", "item", "unit", "st", "stk", "stück", "ea", "part"], "item")
_BASES |= dict.fromkeys(["order", "lot", "batch", "setup", "job", "los"], "order")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_PART = re.compile(rf"({DIGITS})\s*([^\W\d]+)\.?\s*")
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)

UNIT_NAMES = "s, min, h, days or weeks"


def seconds_in(unit: str) -> int | None:
    """None if it is no unit of time."""
    return _SECONDS_IN.get(unit.casefold().removeprefix("in ").strip(" ."))


def split_basis(unit: str) -> tuple[str, str | None]:
    """`min/pc` as its unit, and what that is for: `item`, `order`, or something else."""
    unit, *basis = re.split(r"\s*(?:/|\bper\b)\s*", unit, maxsplit=1)
    return unit, _BASES.get(basis[0].casefold().strip("."), basis[0]) if basis else None


def is_short_clock(text: str) -> bool:
    """1:30 may be hours and minutes, or minutes and seconds."""
    return bool((match := _CLOCK.fullmatch(text)) and not match[4])


def read_duration(value: object, mark: str, stated: int | None, wanted: int) -> float:
    """`stated` is the seconds in the unit that a header or column gives, and `wanted` those in ours."""
    seconds = None if is_plain(value) else _own_seconds(value, mark, stated)
    if seconds is not None:
        return seconds / wanted
    try:
        number = read_number(value, mark)
    except ValueError:
        raise ValueError("is not a time; write it like 90, 1.5 h or 1:30:00") from None
    return number if stated in (None, wanted) else round(number * (stated or 0) / wanted, 12)


def _own_seconds(value: object, mark: str, stated: int | None) -> float | None:
    if isinstance(value, time):
        value = datetime.combine(_EXCEL_DAY_ZERO, value)
    if isinstance(value, date) and value.year <= 1900:  # How Excel hands over a day or more as h:mm.
        value = datetime.fromisoformat(value.isoformat()) - _EXCEL_DAY_ZERO
    if isinstance(value, timedelta):
        return round(value.total_seconds(), 3)
    if not isinstance(value, str):
        return None
    if clock := _CLOCK.fullmatch(value):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups())
        if clock[4] is None and stated in (1, 60):
            return 60 * hours + minutes
        return 86_400 * days + 3600 * hours + 60 * minutes + seconds
    text = re.sub(r"^P(\d+D)?T", r"\1", value)  # ISO 8601.
    parts = [(digits, seconds_in(unit)) for digits, unit in _PART.findall(text)]
    if parts and not _PART.sub("", text) and all(unit for _, unit in parts):
        return float(sum(read_digits(digits, mark) * (unit or 0) for digits, unit in parts))
    return None
