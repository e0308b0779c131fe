"""What an export would come to, before it is loaded: its sheets, its faulty rows, and some totals."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pandas as pd

from planproof.use_cases.loading import Intake, read_over
from planproof_client.assumptions.capacity import work_by_resource
from planproof_client.connection import Connection
from planproof_client.experiments.baseline import Baseline
from planproof_client.plant.clock import HOUR
from planproof_client.plant.start import Occasion
from planproof_client.scenarios import BASELINE
from planproof_etl.preview import Preview
from planproof_schema.checks.cells import LAST_DAY
from planproof_schema.columns import Tables
from planproof_schema.errors import InputError, Problem
from planproof_schema.findings import Findings
from planproof_schema.merging import merge_and_check
from planproof_schema.tables.history import HISTORY
from planproof_schema.tables.plant import NO_DATE

Span = tuple[datetime, datetime] | None


@dataclass(frozen=True)
class Totals:
    """By these a planner sees whether the columns are read rightly."""

    orders: int
    sales_lines: int
    """Those with something still to deliver."""
    sales_value: float | None
    """Of those that have one."""
    deliveries: int
    """Rows of the master plan."""
    operations: int
    """Of the open orders, and of those that the sales orders and the master plan call for."""
    hours: list[tuple[str, float]]
    """Of work by resource, the busiest first."""
    starts: Span
    due: Span
    bookings: int
    """In this export."""
    booked: Span


@dataclass(frozen=True)
class Outlook:
    preview: Preview | None
    errors: list[Problem]
    """What stops the load, even of the sound rows."""
    rejects: pd.DataFrame
    """A row for each problem of a row that can be set aside."""
    remarks: list[str]
    totals: Totals | None

    @property
    def faulty_rows(self) -> int:
        rows = {(each.file, each.row) for each in self.errors if each.row is not None}
        return len(rows | set(zip(self.rejects["file"], self.rejects["row"], strict=True)))


def look_ahead(intake: Intake, connection: Connection, occasion: Occasion, *, replace_all: bool) -> Outlook:
    """It changes nothing, but for the file `intake.rejects`."""
    stored, findings = {} if replace_all else connection.fetch_plant(), Findings()
    export, is_over_example = read_over(intake.knowing(connection), stored, findings)
    totals = None
    if not findings.errors:
        tables = merge_and_check({} if is_over_example else stored, export.to_load, Findings())
        try:
            totals = _totals(tables, HISTORY.complete(export.tables.get(HISTORY.name)), occasion)
        except InputError as error:  # It may be loaded all the same, as the first half of a plant.
            findings.warnings += error.problems
    lacks, rejects = export.preview.lacks if export.preview else [], Path(intake.rejects or "").name
    warnings = [str(each) for each in (*findings.warnings, *export.unread) if each.message not in lacks]
    notes = [str(each) for each in findings.notes if each.kind not in ("guessed", "rejected")]
    remarks = [each for each in (*warnings, *notes) if rejects not in each]
    return Outlook(export.preview, findings.errors, export.rejects, remarks, totals)


def _totals(tables: Tables, bookings: pd.DataFrame, occasion: Occasion) -> Totals:
    plant = Baseline(tables, 0, occasion).plan(BASELINE).plant
    jobs, names = plant.jobs, plant.tables["resources"]["resource_number"]
    hours = work_by_resource(plant) / HOUR
    sales = tables["sales_orders"][tables["sales_orders"]["quantity"] > 0]
    due = [tables["orders"]["stop_date"], sales["due_date"], tables["master_plan"]["due_date"]]
    return Totals(
        orders=len(tables["orders"]),
        sales_lines=len(sales),
        sales_value=round(float(sales["value"].sum()), 2) if sales["value"].notna().any() else None,
        deliveries=len(tables["master_plan"]),
        operations=int(jobs.is_primary.sum()),
        hours=sorted(
            ((name, round(float(each), 2)) for name, each in zip(names, hours, strict=True) if each),
            key=lambda each: -each[1],
        ),
        starts=_span(tables["orders"]["start_date"]),
        due=_span(pd.concat(due)),
        bookings=len(bookings),
        booked=_span(pd.concat([bookings["start"], bookings["end"]])),
    )


def _span(moments: "pd.Series[datetime]") -> Span:
    dated = moments[(moments > NO_DATE) & (moments < LAST_DAY)]
    return (dated.min(), dated.max()) if len(dated) else None
