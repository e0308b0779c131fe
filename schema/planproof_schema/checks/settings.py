"""Reads the settings table, whose values each have a type of their own."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zoneinfo import available_timezones

import pandas as pd

from planproof_schema.checks.cells import faults_of
from planproof_schema.columns import Column
from planproof_schema.errors import did_you_mean
from planproof_schema.findings import Findings
from planproof_schema.plant_tables import SETTING_ROWS
from planproof_schema.settings import SETTINGS
from planproof_schema.values import read_choice, reader_for


@dataclass(frozen=True)
class Settings:
    plan_start: datetime | None
    timezone: str | None
    dispatch_rule: str
    default_calendar: str | None
    materials: str
    warm_up_days: float
    initial_stock: str


def read_settings(rows: pd.DataFrame, findings: Findings) -> Settings:
    values: dict[str, Any] = {column.name: column.default for column in SETTINGS}
    seen = set()
    for label, text, value in rows.dropna(subset="name").itertuples():
        at_fault = "name"
        try:
            name = read_choice(text, tuple(SETTINGS.names))
            if name in seen:
                raise ValueError("appears more than once; remove one of the rows")
            seen.add(name)
            at_fault = "value"
            if pd.notna(value):
                values[name] = _read_value(SETTINGS[name], value)
        except ValueError as fault:
            findings.refuse(SETTING_ROWS, rows.loc[[label]], at_fault, str(fault))
    return Settings(**values)


def _read_value(setting: Column, text: str) -> object:
    value = reader_for(setting)(text)
    for wrong, why in faults_of(setting, pd.Series([value], dtype=setting.kind.dtype)):
        if wrong.any():
            raise ValueError(why)
    if setting.name == "timezone" and text not in (zones := available_timezones()):
        raise ValueError(f"is not a time zone{did_you_mean(text, zones)}; use a name like Europe/Berlin")
    return value
