"""Fills the template. The verdict is plain HTML; the tables and charts are drawn in the browser."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from markupsafe import Markup

from planproof.outputs.files import write_bytes, write_text
from planproof.outputs.hand_outs import hand_outs, origin_of
from planproof.outputs.report.payload import MOST_DATES, has_likely_dates, packed_payload
from planproof.outputs.report.templates import render
from planproof.outputs.verdict import give_verdict
from planproof_client.analysis import Result
from planproof_client.analysis.comparison import Comparison
from planproof_client.plant import Plant

SCRIPTS = (
    *("format", "table", "axis", "charts", "gantt", "layout", "data"),
    *("orders", "chain", "resources", "bottlenecks", "materials", "list_columns", "lists", "main"),
)
_ROWS_WITHOUT_SCRIPTS = 25
_EARLIER = "last-good-report.html"


@dataclass
class Lead:
    """What a report says before its own verdict."""

    title: str = ""
    changes: Comparison | None = None
    scenarios: list[tuple[Mapping[str, Any], Comparison, str]] = field(default_factory=list)
    """The summary of each, what it changes, and the address of its report."""
    advice: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def report_values(result: Result, plant: Plant) -> dict[str, Any]:
    """What `report.html` is filled with, in a file and on the planner's page."""
    missed = result.orders[result.orders["status"] != "on_time"]
    worst = missed.sort_values("lateness_minutes", ascending=False, na_position="first", kind="stable")
    handed_out = hand_outs(result, plant)
    if len(result.dates) > MOST_DATES:
        note = f"{handed_out[-1].note} The operations are too many for this page, and are in dates.csv."
        handed_out[-1] = handed_out[-1]._replace(note=note)
    return {
        "summary": result.summary,
        "has": {name: len(frame) > 0 for name, frame in result.tables.items()},
        "has_lists": bool(handed_out),
        "handed_out": handed_out,
        "origin": origin_of(result.summary),
        "has_likely_dates": has_likely_dates(result),
        "verdict": give_verdict(result),
        "worst_orders": worst.head(_ROWS_WITHOUT_SCRIPTS).to_dict("records"),
        "payload": Markup(packed_payload(result, plant)),
    }


def write_report(result: Result, plant: Plant, path: Path, lead: Lead | None = None) -> None:
    write_text(
        path, render("report.html", **report_values(result, plant), lead=lead or Lead(), scripts=SCRIPTS)
    )


def write_failure(lines: list[str], path: Path) -> None:
    """In place of the report, so that nobody takes last night's for tonight's."""
    earlier = path.with_name(_EARLIER)
    if path.is_file() and b'id="payload"' in (page := path.read_bytes()):
        write_bytes(earlier, [page])
    moment = f"{datetime.now():%d %b %Y %H:%M}"
    write_text(
        path, render("failure.html", lines=lines, moment=moment, earlier=earlier.is_file() and _EARLIER)
    )
