"""The file that says what to do each night. Its paths are relative to its own folder."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from planproof.use_cases.context import CommandContext
from planproof.use_cases.loading import Reading
from planproof.use_cases.running.pipeline import check_replications
from planproof_client.experiments.search import Budget, Costs, Wishes
from planproof_client.experiments.workers import Computing
from planproof_client.plant.start import Occasion
from planproof_etl.profiles.profile_file import GUESS, shipped_profiles
from planproof_schema.errors import InputError
from planproof_schema.toml_files import Section, read_toml
from planproof_schema.wire.credentials import from_environment


@dataclass(frozen=True)
class ExportRules:
    max_age_hours: float
    max_unchanged_hours: float
    max_shrink: float


@dataclass(frozen=True)
class Gate:
    max_late: int | None
    max_newly_late: int | None


@dataclass(frozen=True)
class NightConfig:
    name: str
    context: CommandContext
    replace: bool
    calibrate: bool | None
    replications: int
    scenarios: list[str] | None
    """None is all that are saved."""
    xlsx: bool
    keep_nights: int
    wait_minutes: float
    computing: Computing
    export: ExportRules
    gate: Gate
    search: tuple[Costs, Budget, Wishes] | None


def read_night_config(path: Path, plan_start: date | str | None = None) -> NightConfig:
    """`plan_start` beats the file's."""

    def located(text: str | None) -> str | None:
        return text if text is None or "://" in text else str(path.parent / Path(text).expanduser())

    with read_toml(path) as top:
        source = top.get("source", str) or from_environment("PLANPROOF_SOURCE") or top.require("source", str)
        reading: Any = {name: top.get(name, str) for name in Reading.__annotations__}
        reading["rejects"] = located(reading["rejects"])
        if reading["profile"] not in (None, "standard", GUESS, *shipped_profiles()):
            reading["profile"] = located(reading["profile"])
        out, db = path.parent / top.get("out", str, "out"), located(top.get("db", str))
        context = CommandContext.of(
            located(source), reading, db, top.get("server", str), out, top.get("seed", int, 0)
        )
        try:
            in_file = Occasion.of(top.get("plan_start", object), is_night=True)  # type: ignore[arg-type]
        except InputError as error:
            raise top.fault("plan_start", f"cannot be read: {error}") from None
        context = replace(
            context, occasion=in_file if plan_start is None else Occasion.of(plan_start, is_night=True)
        )
        check_replications(replications := top.get("replications", int, 0))
        if not 0 < len(name := top.get("name", str, path.stem).strip()) <= 200:
            raise top.fault("name", "must have from 1 to 200 characters")
        with top.section("export") as export, top.section("gate") as gate:
            rules = ExportRules(
                _at_least(export, "max_age_hours", 0, 26.0),
                _at_least(export, "max_unchanged_hours", 0, 100.0),
                _at_least(export, "max_shrink", 0, 0.4),
            )
            if rules.max_shrink > 1:
                raise export.fault("max_shrink", "is a share; write 40% as 0.4")
            limits = [
                _at_least(gate, key, 0, 0) if gate.has(key) else None
                for key in ("max_late", "max_newly_late")
            ]
        return NightConfig(
            name=name,
            context=context,
            replace=top.get("replace", bool, False) or context.storage.is_default,
            calibrate=top.get("calibrate", bool),
            replications=replications,
            scenarios=top.texts("scenarios") if top.has("scenarios") else None,
            xlsx=top.get("xlsx", bool, False),
            keep_nights=_at_least(top, "keep_nights", 2, 30),
            wait_minutes=_at_least(top, "wait_minutes", 0, 60.0),
            computing=Computing(top.get("workers", int), top.get("scheduler", str)),
            export=rules,
            gate=Gate(*limits),
            search=_search(top.section("improve")) if top.has("improve") else None,
        )


def _search(section: Section) -> tuple[Costs, Budget, Wishes]:
    with section:
        budget = Budget(
            section.get("minutes", float, 10.0),
            section.get("runs", int),
            section.get("max_cost", float),
            section.get("max_late", int, 0),
            section.get("max_changes", int),
        )
        wishes = Wishes(
            section.get("objective", str, "missed"),
            section.get("weigh_by", str),
            Wishes.levers(section.texts("without")),
            section.get("frozen_days", float, 0.0),
            section.get("open_orders_earlier", bool, False),
            section.get("replications", int, 0),
        )
        return Costs.of(section.get("costs", dict, {})), budget, wishes


def _at_least(section: Section, key: str, least: int, default: float) -> Any:
    if not (value := section.get(key, type(default), default)) >= least:
        raise section.fault(key, f"must be at least {least}")
    return value
