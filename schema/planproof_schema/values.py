"""Reading one value of each kind in its standard form.

A reader returns the typed value or raises `ValueError` with words that follow the value in a message.
Local forms, such as decimal commas, are the ETL's business.
"""

import math
import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from planproof_schema.columns import LONGEST_DOCUMENT, LONGEST_KEY, LONGEST_TEXT, Column, Kind, squeeze
from planproof_schema.wording import did_you_mean

Reader = Callable[[object], object]

LARGEST_NUMBER = 1e12
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_ISO_MOMENT = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)(?:[T ]+(\d\d?:[\d:.]+))?", re.ASCII)
_TIME_OF_DAY = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d)(\.\d+)?)?", re.ASCII)
_WITH_OFFSET = re.compile(r"\d{4}-.*:\d\d(\.\d+)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)")
_AT_24 = re.compile(r"[T ]24:00")
_YES_NO = dict.fromkeys(("yes", "y", "true", "1"), "yes") | dict.fromkeys(("no", "n", "false", "0"), "no")


def as_text(value: object) -> str:
    """The value as a person would write it: 10 rather than 10.0, a date without 00:00:00."""
    if isinstance(value, float | Decimal) and math.isfinite(value) and value == int(value):
        return str(int(value))
    if isinstance(value, datetime):
        return value.isoformat(sep=" ").removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(value).strip()


def read_text(value: object, longest: int = LONGEST_TEXT) -> str:
    text = as_text(value)
    if len(text) > longest:
        raise ValueError(f"is longer than {longest} characters; shorten it")
    if "\0" in text:
        raise ValueError("holds a NUL character; remove it")
    return text


def read_number(value: object) -> float:
    if isinstance(value, int | float | Decimal) or (isinstance(value, str) and _NUMBER.fullmatch(value)):
        return float(value)
    raise ValueError("is not a number; write it like 1200.5")


def read_integer(value: object) -> int:
    number = read_number(value)
    if not number.is_integer() or abs(number) > LARGEST_NUMBER:
        raise ValueError("must be a whole number of at most 12 digits")
    return int(number)


def read_moment(value: object) -> datetime:
    """A moment on the plant's wall clock, to the second."""
    if isinstance(value, datetime) and value.tzinfo is None:
        return value.replace(microsecond=0)
    text = as_text(value)
    if _WITH_OFFSET.fullmatch(text):
        raise ValueError("has a time zone; export the plant's own wall-clock time, with no offset")
    if not (match := _ISO_MOMENT.fullmatch(text)):
        raise ValueError("is not a date; write it like 2026-03-02 or 2026-03-02 14:30")
    try:
        day = datetime(int(match[1]), int(match[2]), int(match[3]))
        return day + timedelta(seconds=seconds_into_day(match[4] or "00:00"))
    except (ValueError, OverflowError):
        raise ValueError("is not a date and time that exists; correct it") from None


def read_deadline(value: object) -> datetime:
    """24:00 is the end of its day, which a deadline writes as the bare date."""
    return read_moment(value) - timedelta(days=bool(_AT_24.search(as_text(value))))


def read_day_or_moment(value: object) -> str:
    """ISO text that keeps whether a time was given. A typed cell at midnight counts as a bare date."""
    moment = read_moment(value)
    if ":" not in as_text(value) or (isinstance(value, date) and moment.time() == time()):
        return moment.date().isoformat()
    return moment.isoformat(sep=" ")


def seconds_into_day(text: str) -> int:
    match = _TIME_OF_DAY.fullmatch(text)
    seconds = int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0) if match else -1
    if not 0 <= seconds <= 24 * 3600:
        raise ValueError("is not a time of day; write it like 06:30")
    return seconds


def read_time_of_day(value: object) -> str:
    text = value.time().isoformat() if isinstance(value, datetime) else as_text(value)
    minutes, seconds = divmod(seconds_into_day(text), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def weekday_numbers(text: str) -> frozenset[int]:
    """`Mon-Wed, Sat` as numbers from Monday = 0. A range may wrap, as `Sun-Thu` does."""

    def number(word: str) -> int:
        for index, name in enumerate(WEEKDAYS):
            if len(word) >= 2 and name.startswith(word):
                return index
        raise ValueError("is not a list of weekdays; write it like Mon-Fri, Sat or Mon Wed Fri")

    days: set[int] = set()
    for part in re.split(r"[\s,;/+]+", re.sub(r"\s*[-–]\s*", "-", text.lower())):
        first, dash, last = part.partition("-")
        start, end = number(first), number(last if dash else first)
        days.update((start + step) % 7 for step in range((end - start) % 7 + 1))
    return frozenset(days)


def read_weekdays(value: object) -> str:
    text = read_text(value, LONGEST_KEY)
    weekday_numbers(text)
    return text


def read_yes_no(value: object) -> str:
    if answer := _YES_NO.get(as_text(value).lower()):
        return answer
    raise ValueError("must be yes or no")


def read_choice(value: object, choices: tuple[str, ...]) -> str:
    text = as_text(value)
    for choice in choices:
        if squeeze(choice) == squeeze(text):
            return choice
    raise ValueError(f"must be one of {', '.join(choices)}{did_you_mean(text, choices)}")


def reader_for(column: Column) -> Reader:
    readers: dict[Kind, Reader] = {
        Kind.KEY: lambda value: read_text(value, LONGEST_KEY),
        Kind.TEXT: read_text,
        Kind.DOCUMENT: lambda value: read_text(value, LONGEST_DOCUMENT),
        Kind.CHOICE: lambda value: read_choice(value, column.choices),
        Kind.NUMBER: read_number,
        Kind.INTEGER: read_integer,
        Kind.MOMENT: read_deadline if column.is_deadline else read_moment,
        Kind.DAY_OR_MOMENT: read_day_or_moment,
        Kind.TIME_OF_DAY: read_time_of_day,
        Kind.WEEKDAYS: read_weekdays,
        Kind.YES_NO: read_yes_no,
    }
    return readers[column.kind]
