"""Reads the settings table, whose values each have a type of their own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any
from zoneinfo import available_timezones

import pandas as pd

from planproof_schema.checks.cells import faults_of
from planproof_schema.columns import Column, as_list, squeeze
from planproof_schema.findings import Findings
from planproof_schema.public_holidays import read_region
from planproof_schema.tables.export_facts import EXPORT_FACTS
from planproof_schema.tables.plant import SETTING_ROWS
from planproof_schema.tables.settings import ASSUMPTIONS, SETTINGS, TODAY
from planproof_schema.values import read_choice, reader_for
from planproof_schema.wording import did_you_mean


@dataclass(frozen=True)
class Settings:
    plan_start: datetime | str | None
    """A moment, or `TODAY`."""
    timezone: str | None
    dispatch_rule: str
    default_calendar: str | None
    materials: str
    warm_up_days: float
    initial_stock: str
    most_urgent: str | None
    setup_standard_value: int | None
    cycle_standard_value: int | None
    calibrate: str | None
    plain_downtime: str
    holidays: str | None
    """A code of ISO 3166."""
    lead_time_calendar: str | None
    restore_safety_stock: str
    dispatch_days: float
    currency: str | None
    accepted: tuple[str, ...]


def read_settings(rows: pd.DataFrame, findings: Findings) -> Settings:
    values: dict[str, Any] = {column.name: column.default for column in SETTINGS} | {"accepted": ()}
    seen = set()
    for label, text, value in zip(rows.index, as_list(rows["name"]), as_list(rows["value"]), strict=True):
        if text is None:
            continue
        at_fault = "name"
        try:
            name = read_choice(text, tuple(SETTINGS.names))
            if name in seen:
                raise ValueError("appears more than once; remove one of the rows")
            seen.add(name)
            at_fault = "value"
            if value is not None:
                values[name] = read_setting(SETTINGS[name], value)
        except ValueError as fault:
            findings.refuse(SETTING_ROWS, rows.loc[[label]], at_fault, str(fault))
    return Settings(**values)


def read_setting(setting: Column, text: str) -> Any:
    """Raises `ValueError`, with words that follow the value in a message."""
    if setting.name == "plan_start" and text.casefold() == TODAY:
        return TODAY
    if setting.name == "accepted":
        return tuple(map(_read_code, re.findall(r"\w+", text)))
    if setting.name == "holidays":
        return read_region(text)
    value = reader_for(setting)(text)
    for wrong, why in faults_of(setting, pd.Series([value], dtype=setting.kind.dtype)):
        if wrong.any():
            raise ValueError(why)
    if setting.name == "timezone" and text not in (zones := available_timezones()):
        raise ValueError(f"is not a time zone{did_you_mean(text, zones)}; use a name like Europe/Berlin")
    return value


def _read_code(word: str) -> str:
    if word.casefold() not in ASSUMPTIONS:
        hint = did_you_mean(word, ASSUMPTIONS)
        raise ValueError(f"has {word!r}, which is no assumption{hint}; choose from {', '.join(ASSUMPTIONS)}")
    return word.casefold()


def with_settings(rows: pd.DataFrame, values: Mapping[str, str | None]) -> pd.DataFrame:
    """These values in place of the rows of their names. None takes a setting out."""
    kept = rows[~rows["name"].fillna("").map(squeeze).isin([squeeze(name) for name in values])]
    added = [pair for pair in values.items() if pair[1] is not None]
    first = min(kept.index.min() if len(kept) else 0, 0) - 1  # Negative labels stand in no file.
    labels = range(first, first - len(added), -1)
    return pd.concat([kept, pd.DataFrame(added, labels, SETTING_ROWS.names, dtype="str")])


def check_export_date(rows: pd.DataFrame, findings: Findings) -> None:
    for label, fact, text in zip(rows.index, as_list(rows["fact"]), as_list(rows["value"]), strict=True):
        try:
            if fact in ("date", "later_stamp"):
                read_setting(replace(SETTINGS["plan_start"], name="date"), text or "")
        except ValueError as fault:
            findings.refuse(EXPORT_FACTS, rows.loc[[label]], "value", str(fault))
