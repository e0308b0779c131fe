"""A stale, empty or shrunken export would show a plan that holds. These checks keep it from passing."""

import time
from pathlib import Path

import pandas as pd

from planproof.use_cases.nights.config import ExportRules
from planproof_etl import Export
from planproof_schema.columns import Tables
from planproof_schema.errors import InputError, Problem
from planproof_schema.tables.plant import DELIVERY_TABLES, has_demand
from planproof_schema.wording import count_of

_WATCHED = ("orders", *DELIVERY_TABLES, "operations", "structures", "articles", "resources", "stock")
_CURE = "check what writes it, or pass --accept-export if that is right"


def vet_export(
    rules: ExportRules, export: Export, stored: Tables, files: dict[str, list[str]], *, replace: bool
) -> None:
    """Raises `InputError`."""
    faults = []
    if not has_demand(export.tables):
        faults.append("is empty: it has neither orders nor a master plan nor sales orders")
    for name in _WATCHED:
        # The planner may keep other tables in the database, but orders come only from the export.
        if name in export.tables or name == "orders" or (replace and name not in ("articles", "resources")):
            was, now = len(stored.get(name, ())), len(export.tables.get(name, ()))
            if was - now > rules.max_shrink * was:
                faults.append(f"has shrunk: {name} has {count_of(now, 'row')}, and had {was:,}")
    daily = [*files.get("orders", ()), *files.get("sales_orders", ())]
    age = _hours_since_written(Path(export.name), daily or files.get("master_plan", []))
    if age > rules.max_age_hours:
        faults.append(
            f"is stale: it was written {age:,.0f} hours ago, and max_age_hours is {rules.max_age_hours:g}"
        )
    if faults:
        raise InputError(Problem(f"the export ({export.name}) {fault}; {_CURE}") for fault in faults)


def _hours_since_written(source: Path, names: list[str]) -> float:
    """By the files that hold the demand, since a shift table may well be old. A database has no age."""
    if source.is_file():
        paths = [] if source.suffix.lower() in (".db", ".sqlite", ".sqlite3") else [source]
    else:
        found = [path for path in source.rglob("*") if path.is_file()] if source.is_dir() else []
        paths = [path for path in found if any(name.startswith(path.name) for name in names)]
        paths = paths or sorted(found, key=lambda path: path.stat().st_mtime)[-1:]
    return max(((time.time() - path.stat().st_mtime) / 3600 for path in paths), default=0)


def unchanged(baselines: pd.DataFrame) -> pd.DataFrame:
    """Of these runs, the newest first, those since the input last changed. Copying a file hides its age."""
    return baselines[(baselines["input_digest"] == baselines["input_digest"].iloc[0]).cummin()]
