"""Gathers what the load has found out about the export, as the table `export_facts`."""

import pandas as pd

from planproof_etl.profiles.profile import Profile
from planproof_etl.reading.part import TablePart
from planproof_schema.columns import Tables
from planproof_schema.tables.export_facts import EXPORT_FACTS, Fact, facts_as_frame, facts_of
from planproof_schema.tables.plant import DELIVERY_TABLES


def is_new_export(tables: Tables, stored: Tables) -> bool:
    """Whether it brings the plant's demand. Any other load only adds to the export before it."""
    brings_deliveries = any(name in tables for name in DELIVERY_TABLES)
    return "orders" in tables or (brings_deliveries and not len(stored.get("orders", ())))


def profile_facts(profile: Profile, parts: list[TablePart]) -> list[Fact]:
    """So that a later run can name a missing field as the ERP system does."""
    orders = next(
        (part.rule for part in parts if part.rule.table.name == "orders" and not part.is_ours), None
    )
    if orders is None:
        return []
    routes = [rule for rule in profile.tables if rule.table.name == "operations"][:1]
    fields = [("due_date", orders.columns.get("stop_date"))]
    for rule in routes:
        time = rule.columns.get("cycle_time") or rule.columns.get("setup_time")
        fields += [("work", rule.columns["resource_number"]), ("work", time)]
    return [
        *(Fact("field", column.header[0], what) for what, column in fields if column and column.header),
        *[Fact("replay")] * profile.is_replay,
        *[Fact("final_times")] * any(part.rule.includes_efficiency for part in parts),
    ]


def rejected_facts(rejects: pd.DataFrame) -> list[Fact]:
    if rejects.empty:
        return []
    counts = rejects.groupby("file")["row"].nunique()
    return [Fact("rejected_rows", str(count), str(file)) for file, count in counts.items()]


def facts_to_load(tables: Tables, stored: Tables, found: list[Fact], files: set[str]) -> pd.DataFrame | None:
    """None if there is nothing to write. A plant that PlanProof wrote brings its own facts and date.

    `files` have been read now, so what an earlier load could not read of them no longer holds.
    """
    before = EXPORT_FACTS.complete(stored.get(EXPORT_FACTS.name))
    is_new = is_new_export(tables, stored)
    brought = facts_of(EXPORT_FACTS.complete(tables.get(EXPORT_FACTS.name)))
    earlier = [each for each in facts_of(before) if each.source not in files] * (not is_new)
    kept = brought if EXPORT_FACTS.name in tables else earlier
    if any(each.fact in ("date", "replay") for each in kept):
        found = [each for each in found if each.fact not in ("date", "later_stamp")]
    return facts_as_frame(kept + found) if found or len(kept) != len(before) else None
