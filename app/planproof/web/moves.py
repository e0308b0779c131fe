"""The route that expedites or moves one order, or one line of a sales order."""

from datetime import date
from typing import Any, Literal

import pandas as pd
from fastapi import APIRouter
from pydantic import BaseModel, Field

from planproof.web.desk import AtDesk
from planproof.web.subjects import Moved
from planproof.web.wording import name_of
from planproof_client.analysis.totals import day_in_words
from planproof_client.experiments.moving import Rank
from planproof_schema.errors import InputError
from planproof_schema.wording import count_of

router = APIRouter(prefix="/api")


class MoveForm(BaseModel):
    run_id: int
    kind: Literal["order", "delivery"]
    number: str
    rank: Rank = "same"
    day: date | None = None
    """An order's start, or a line's due date."""
    days_earlier: int = Field(0, ge=0, le=3_650)
    """For the orders that serve a line."""


@router.post("/move")
def move(desk: AtDesk, wanted: MoveForm) -> dict[str, Any]:
    is_order = wanted.kind == "order"
    rows = desk.runs.shown(wanted.run_id).outcome.tables["orders" if is_order else "deliveries"]
    if (rows := rows[rows[f"{wanted.kind}_number"] == wanted.number]).empty:
        raise InputError(
            f"run {wanted.run_id} has no {wanted.kind} {wanted.number!r}; choose it from its row"
        )
    row = rows.iloc[0]
    if pd.isna(row["stable_key"]):
        raise InputError(
            f"run {wanted.run_id} is of an earlier release; run the plant again, and choose it there"
        )
    if not is_order and (pd.isna(row["sales_order"]) or wanted.rank == "last"):
        raise InputError("only a line of a sales order can be put first or moved; choose one, or an order")
    day = None if wanted.day == row["released" if is_order else "due_date"].date() else wanted.day
    if day and not date(1900, 1, 1) < day < date(2199, 1, 1):
        raise InputError(f"the day {day} is out of range; correct it")
    words = _in_words(wanted, row, day)
    return desk.tasks.start(
        words,
        "move",
        words=words,
        subject=Moved(kind=wanted.kind, key=row["stable_key"], day=day).model_dump(mode="json"),
        **wanted.model_dump(include={"run_id", "rank", "days_earlier"}),
    )


def _in_words(wanted: MoveForm, row: "pd.Series[Any]", day: date | None) -> str:
    """It names the scenario, so a planned order goes by what stays the same from run to run."""
    if wanted.kind == "delivery":
        name = name_of(row["sales_order"], row["line"])
    elif row["origin"] == "open":
        name = f"order {wanted.number}"
    else:
        name = f"planned order {row['stable_key']}"
    parts = {"first": ["expedite {}"], "same": [], "last": ["put {} last"]}[wanted.rank]
    if day:
        parts.append(("start {} on " if wanted.kind == "order" else "move {} to ") + day_in_words(str(day)))
    if wanted.kind == "delivery" and wanted.days_earlier:
        parts.append(f"start {{}} {count_of(wanted.days_earlier, 'day')} earlier")
    if not parts:
        raise InputError("that would change nothing; choose a priority or another day")
    words = " and ".join(part.format("it" if at else name) for at, part in enumerate(parts))
    return words[0].upper() + words[1:]
