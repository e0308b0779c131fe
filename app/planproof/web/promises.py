"""The routes that promise a date. An answer is a file, which goes with the server."""

import json
from datetime import date
from pathlib import Path
from typing import Any
from uuid import UUID, uuid4

import pandas as pd
from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from planproof.outputs.caveats import Caveats
from planproof.web.desk import AtDesk, Desk, page
from planproof.web.stories import harm_in_words
from planproof_client.analysis.totals import day_in_words
from planproof_client.connection import Connection
from planproof_client.experiments.promise import WAYS
from planproof_schema.errors import InputError
from planproof_schema.values import LARGEST_NUMBER

router = APIRouter()

_LONGEST_NAME = 100


class PromiseForm(BaseModel):
    model_config = ConfigDict(str_strip_whitespace=True)

    article: str
    quantity: float = Field(gt=0, le=LARGEST_NUMBER)
    customer: str | None = Field(None, max_length=_LONGEST_NAME)
    sales_order: str | None = Field(None, max_length=_LONGEST_NAME)
    wished: date | None = Field(None, gt=date(1900, 1, 1), lt=date(2199, 1, 1))
    scenario: str | None = None


class KeepForm(BaseModel):
    key: UUID
    way: str


@router.get("/promise")
def form(request: Request, desk: AtDesk, scenario: str = "") -> Response:
    return page(request, "promise", **_choices(desk.connection), asked={"scenario": scenario}, answer=None)


@router.get("/promise/{key}")
def answered(request: Request, desk: AtDesk, key: UUID) -> Response:
    answer = _read(desk, key)
    ways = _ways(answer)
    return page(
        request,
        "promise",
        **_choices(desk.connection),
        key=key,
        asked=answer["asked"],
        answer=answer,
        ways=ways,
        best=(best := _best(ways)),
        headline=_headline(answer, ways, best),
        caveats=Caveats.of(answer["basis"]),
    )


@router.post("/api/promise")
def ask(desk: AtDesk, wanted: PromiseForm) -> dict[str, Any]:
    file, asked = str(_file(desk, uuid4())), wanted.model_dump(mode="json")
    return desk.tasks.start(f"Find a date for {wanted.article}", "promise", file=file, asked=asked)


@router.post("/api/keep-promise")
def keep(desk: AtDesk, wanted: KeepForm) -> dict[str, Any]:
    days = {each["way"]: each["day"] for each in _ways(_read(desk, wanted.key))}
    if not (day := days.get(wanted.way)):
        raise InputError("that way gives no date, so there is nothing to keep; choose another")
    file = str(_file(desk, wanted.key))
    return desk.tasks.start("Keep the promise", "keep_promise", file=file, way=wanted.way, day=day)


def _file(desk: Desk, key: UUID) -> Path:
    return desk.folder / f"{key}.promise"


def _read(desk: Desk, key: UUID) -> dict[str, Any]:
    if not (path := _file(desk, key)).is_file():
        raise InputError(
            "that answer is gone, as PlanProof has been restarted; ask again under “Promise a date”"
        )
    return dict(json.loads(path.read_text("utf-8")))


def _ways(answer: dict[str, Any]) -> list[dict[str, Any]]:
    """Each with the `day` to promise: the wished one, if it is ready by then."""
    wished, ways = answer["asked"]["wished"] or "", []
    payers = pd.DataFrame(answer["made_late"] or {name: [] for name in ("way", "change", "customer", "due")})
    payers["due"] = pd.to_datetime(payers["due"])
    for option in answer["options"]:
        own = payers[payers["way"] == option["way"]]
        day = option["date"] and max(option["date"][:10], wished)
        ways.append(
            option
            | {"words": WAYS[option["way"]], "day": day, "meets_wish": day == wished}
            | {"payers": own, "harm": harm_in_words(own)}
        )
    return ways


def _best(ways: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Of those that meet the wish, or else of all, the one that harms least. A tie goes to plain work."""
    return min(
        (each for each in ways if each["day"]),
        key=lambda each: (
            not each["meets_wish"],
            *(each[name] for name in ("made_late", "made_later", "day")),
            ["in_turn", "last", "rush"].index(each["way"]),
        ),
        default=None,
    )


def _headline(answer: dict[str, Any], ways: list[dict[str, Any]], best: dict[str, Any] | None) -> str:
    asked = answer["asked"]
    what = f"{asked['quantity']:,.10g} × {asked['article']} {answer['article_name']}".strip()
    if best is None:
        return f"{what} could never finish."
    day, first = day_in_words(best["day"]), day_in_words(min(each["day"] for each in ways if each["day"]))
    is_free = not best["made_late"] + best["made_later"]
    if best["meets_wish"]:
        harm = "and no other date suffers" if is_free else "but other dates suffer"
        return f"{what} can be ready by {day}, as wished, {harm}."
    lead = f"{what} can be ready on {first}"
    if asked["wished"]:
        lead = f"{what} cannot be ready by {day_in_words(asked['wished'])}. The earliest day is {first}"
    if not is_free:
        return f"{lead}, but other dates suffer."
    return (
        f"{lead}, and no other date suffers."
        if day == first
        else f"{lead}, or on {day} if no other date may suffer."
    )


def _choices(connection: Connection) -> dict[str, Any]:
    """What the form suggests. The articles that are sold come first."""
    articles = connection.query(
        "SELECT article_number, article_name FROM articles ORDER BY CASE WHEN article_number IN ("
        "SELECT article_number FROM sales_orders UNION SELECT article_number FROM master_plan "
        "UNION SELECT article_number FROM product_mix) THEN 0 "
        "WHEN article_number IN (SELECT article_number FROM operations) THEN 1 ELSE 2 END, article_number"
    ).frame()
    customers = connection.query(
        "SELECT customer FROM sales_orders UNION SELECT customer FROM orders ORDER BY customer"
    ).frame()
    suggestions = {
        "article": articles.astype(object).fillna("").to_numpy().tolist(),
        "customer": [[name, ""] for name in customers["customer"].dropna()],
    }
    return {"suggestions": suggestions, "scenarios": connection.list_scenarios()["name"].tolist()}
