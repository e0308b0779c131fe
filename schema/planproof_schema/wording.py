"""Pieces of messages."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def first_few(names: "pd.Series[str] | list[str]", most: int = 5) -> str:
    """`A, B, C and 12 more`, for a message."""
    listed = list(names[:most])
    return ", ".join(listed) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def count_of(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def money(value: float | None, currency: str | None = None) -> str:
    """`1,200 EUR`, `$1,200` or `12.50`. Only small amounts show their cents."""
    if value is None or not math.isfinite(value):
        return "–"
    cents = math.floor(abs(value) * 100 + 0.5)
    is_whole = cents >= 10_000 or cents % 100 == 0
    amount = f"{math.floor(abs(value) + 0.5):,}" if is_whole else f"{cents / 100:.2f}"
    sign = "-" if value < 0 and cents else ""
    if not isinstance(currency, str) or not currency:
        return sign + amount
    return f"{sign}{currency}{amount}" if currency[-1] in "$€£¥₹₩" else f"{sign}{amount} {currency}"


def did_you_mean(word: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    """A hint to append to a message, or nothing if no known word is close."""
    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=cutoff)
    return f" (did you mean {by_lower_case[close[0]]!r}?)" if close else ""
