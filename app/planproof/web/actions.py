"""The routes that the page's scripts call. They are the page's own, and no public interface."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body
from pydantic import BaseModel, Field

from planproof.examples import EXAMPLES
from planproof.web import editing
from planproof.web.desk import AtDesk
from planproof.web.measures import MeasureForm, price_of
from planproof.web.pages import is_empty
from planproof_client.experiments.search import Budget, Costs, Wishes
from planproof_client.experiments.search.wishes import LEVERS, WEIGHTS
from planproof_schema.errors import InputError

router = APIRouter(prefix="/api")

State = dict[str, Any]
Text = Annotated[str, Body(embed=True)]


class RunForm(BaseModel):
    scenario: str | None = None
    replications: int = Field(0, ge=0, le=10_000)


class SearchForm(BaseModel):
    minutes: float = Field(le=24 * 60)
    max_cost: float | None = None
    max_changes: int | None = None
    costs: dict[str, float] = {}
    goal: Literal["missed", "lateness", "priority", "value"] = "missed"
    levers: dict[str, bool] = {}
    """Those that are ticked."""
    frozen_days: float = 0
    open_orders_earlier: bool = False
    replications: int = 0


@router.get("/task")
async def task(desk: AtDesk) -> State:
    return dict(desk.tasks.state)


@router.post("/cancel")
def cancel(desk: AtDesk) -> None:
    desk.tasks.cancel()


@router.post("/example")
def example(desk: AtDesk, name: Text) -> State:
    if name not in EXAMPLES or not is_empty(desk.connection):
        raise InputError(f"the example {name!r} cannot be loaded; it takes an empty database")
    return desk.tasks.start(
        "Load the example and run", "load", folder=str(desk.folder / name), example=name, replace_all=True
    )


@router.post("/tables")
def tables(desk: AtDesk, edits: dict[str, tuple[str, list[list[str]]]]) -> State:
    editing.save(desk.connection, edits)
    return editing.editable(desk.connection.fetch_plant())


@router.post("/run")
def run(desk: AtDesk, wanted: RunForm) -> State:
    return desk.tasks.start(f"Run {wanted.scenario or 'the baseline'}", "run", **wanted.model_dump())


@router.post("/measure")
def measure(desk: AtDesk, wanted: MeasureForm) -> State:
    wanted.check()
    return desk.tasks.start(f"Try it at {wanted.resource}", "try_measure", **wanted.model_dump(mode="json"))


@router.post("/price")
def price(desk: AtDesk, wanted: MeasureForm) -> State:
    """It is asked for as the planner types, so a fault is an answer like any other."""
    try:
        wanted.check()
        return price_of(desk.runs.plant(wanted.run_id), wanted)
    except InputError as error:
        return {"problem": error.problems[0].message}


@router.post("/improve")
def improve(desk: AtDesk, wanted: SearchForm) -> State:
    limits = wanted.model_dump(include={"minutes", "max_cost", "max_changes"})
    wished = wanted.model_dump(include={"frozen_days", "open_orders_earlier", "replications"})
    is_weighted = wanted.goal in WEIGHTS
    wished |= (
        {"objective": "weighted", "weigh_by": wanted.goal} if is_weighted else {"objective": wanted.goal}
    )
    Costs.of(wanted.costs), Budget(**limits), Wishes(**wished)  # Each raises if it is wrong.
    if not wanted.levers:
        raise InputError("the search may do nothing; tick something under “What it may do”")
    wished["without"] = " ".join(name for name in LEVERS if not wanted.levers.get(name))
    terms = {"file": str(desk.last_search), "costs": wanted.costs, "limits": limits}
    return desk.tasks.start("Search for countermeasures", "improve", **terms, **wished)


@router.post("/adopt")
def adopt(desk: AtDesk, name: Text, text: Text) -> State:
    return desk.tasks.start(f"Run {name}", "adopt", name=name, text=text)


@router.post("/delete-scenario")
def delete_scenario(desk: AtDesk, name: Text) -> None:
    desk.connection.delete_scenario(name)


@router.post("/workbook")
def workbook(desk: AtDesk, run_id: Annotated[int, Body(embed=True)]) -> State:
    return desk.tasks.start("Make the workbook", "workbook", run_id=run_id, folder=str(desk.folder))
