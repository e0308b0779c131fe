"""Finds a profile's headers in a row of a sheet."""

import re
from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import lru_cache

from planproof_etl.notation.durations import seconds_in, split_basis
from planproof_etl.profiles.profile import Header
from planproof_etl.sources import Sheet
from planproof_schema.columns import squeeze

_BRACKETED = re.compile(r"(.+?)[(\[]([^)\]]*)[)\]][\s*:]*", re.DOTALL)
_LAST_WORD = re.compile(r"(.+?)(?:[\s_,/]+(?:in[\s_])?([^\W_]+)|\s*(?:in )?(%))\.?", re.DOTALL)
_FIELD_NAME = re.compile(r"[A-Z][A-Z0-9_]{3,}")
"""As SAP puts one behind a header, to say which field holds the unit."""


@lru_cache(10_000)
def split_unit(header: str) -> tuple[str, str | None]:
    """`Setup time (h)` and `setup_time_hours` as a name and a unit. Anything in brackets counts as one."""
    if match := _BRACKETED.fullmatch(header):
        return match[1], match[2].strip()
    if (match := _LAST_WORD.fullmatch(header)) and is_unit(match[2] or match[3]):
        return match[1], match[2] or match[3]
    return header, None


def is_percent(unit: str | None) -> bool:
    return unit is not None and unit.casefold().removeprefix("in ") in ("%", "percent", "pct")


def is_unit(text: str) -> bool:
    return is_percent(text) or seconds_in(split_basis(text)[0]) is not None


class HeaderRow:
    def __init__(self, number: int, texts: list[str]) -> None:
        self.number, self.texts = number, texts
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._squeezed: dict[str, list[int]] = defaultdict(list)
        self._without_unit: dict[str, list[int]] = defaultdict(list)
        self._without_brackets: dict[str, list[int]] = defaultdict(list)
        for place, text in enumerate(texts):
            if 0 < len(text) < 200:
                self._exact[text.casefold()].append(place)
                self._squeezed[squeeze(text)].append(place)
                name, unit = split_unit(text)
                is_apart = unit is not None and (is_unit(unit) or _FIELD_NAME.fullmatch(unit))
                (self._without_unit if is_apart else self._without_brackets)[squeeze(name)].append(place)

    def find(self, header: Header, *, is_loose: bool = False) -> list[int]:
        """The places of its best spelling. If `is_loose`, whatever stands in brackets may be ignored."""
        for name in header:
            if "*" in name:
                places = [
                    at
                    for text, each in self._exact.items()
                    if fnmatchcase(text, name.casefold())
                    for at in each
                ]
            else:
                key = _squeeze(name)
                places = self._exact.get(name.casefold()) or self._squeezed.get(key) or []
                # `Setup time` beside `Setup time (h)` is a clash, and so is one beside its double.
                places = sorted({*places, *self._without_unit.get(key, [])})
                places = places or (self._without_brackets.get(key, []) if is_loose else [])
            if places:
                return places
        return []


_squeeze = lru_cache(10_000)(squeeze)


def header_rows(sheet: Sheet) -> Iterator[HeaderRow]:
    """The rows that might hold its headers."""
    if template := _frappe_headers(sheet):
        yield template
    else:
        yield from (HeaderRow(number, texts) for number, texts in sheet.top.items())


def _frappe_headers(sheet: Sheet) -> HeaderRow | None:
    """ERPNext's export template spreads them over several rows, with a `~` before each child table."""
    rows = {texts[0]: (number, texts) for number, texts in sheet.top.items() if texts}
    if not {"DocType:", "Column Name:"} <= rows.keys():
        return None
    tables, names = rows["DocType:"][1], rows["Column Name:"][1]
    texts, prefix = [""], ""
    for place, name in enumerate(names[1:], 1):
        if name == "~":
            kind, field, *_ = *tables[place + 1 : place + 3], "", ""
            prefix = f"{field.strip('~') or kind}."
        texts.append("" if name in ("", "~") else prefix + name)
    last = max(rows.get(label, (0,))[0] for label in _TEMPLATE_ROWS)
    return HeaderRow(last, texts)


_TEMPLATE_ROWS = ("Column Name:", "Mandatory:", "Type:", "Info:", "Start entering data below this line")


def declared_date_order(sheet: Sheet) -> str | None:
    """ERPNext's template says how it writes dates."""
    for texts in sheet.top.values():
        for text in texts if texts[:1] == ["Info:"] else ():
            if match := re.fullmatch(r"(dd|mm)[-/.](dd|mm)[-/.]yyyy", text):
                return f"{match[1][0]}{match[2][0]}y"
    return None
