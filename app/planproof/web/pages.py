"""The routes that show something."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse, RedirectResponse

from planproof.examples import EXAMPLES
from planproof.outputs.report.page import SCRIPTS, Lead
from planproof.web.desk import TEMPLATES, AtDesk, page
from planproof.web.editing import editable, lacking
from planproof.web.imports import import_links
from planproof.web.stored_runs import run_before
from planproof.web.wording import for_the_page
from planproof_client.connection import Connection
from planproof_client.experiments.search import Costs
from planproof_client.experiments.search.wishes import LEVERS
from planproof_client.scenarios import Scenario
from planproof_etl.profiles.profile_file import shipped_profiles
from planproof_schema.checks.settings import read_settings
from planproof_schema.errors import InputError, ServiceError
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import PLANT_TABLES

router = APIRouter()

_OWN_SCRIPTS = (
    "tasks",
    "views",
    "measures",
    "moves",
    "promise",
    "editor",
    "setup",
    "preview",
    "forms",
    "start",
)
_RUNS_LISTED = 100


@router.get("/")
def latest(desk: AtDesk) -> Response:
    runs = desk.connection.list_runs()
    if runs.empty:
        return RedirectResponse("/load", 303)
    return RedirectResponse(f"/runs/{run_before(runs, 2**62) or runs['run_id'][0]}", 303)


@router.get("/runs/{run_id}")
def run(request: Request, desk: AtDesk, run_id: int, against: int | None = None) -> Response:
    runs, shown = desk.connection.list_runs(), desk.runs.shown(run_id)
    own = runs[runs["run_id"] == run_id]
    if own.empty:
        raise InputError(f"run {run_id} has been deleted")
    lead, before = Lead(), run_before(runs, run_id)
    if before and not against:  # The run before may be of another plant, such as an example.
        against = (
            before if (desk.runs.comparison(before, run_id).resources["change"] == "kept").any() else None
        )
    if against:
        is_baseline = against == before
        title = "Against the baseline," if shown.values["summary"]["scenario"] else "Since"
        changes = desk.runs.comparison(against, run_id)
        changes = replace(changes, sentences=list(map(for_the_page, changes.sentences)))
        lead = Lead(f"{title if is_baseline else 'Against'} run {against}", changes)
    loaded_at = desk.connection.query("SELECT loaded_at FROM loads ORDER BY load_id DESC LIMIT 1").field()
    return page(
        request,
        "run",
        **shown.values,
        lead=lead,
        against=against,
        story=against and desk.runs.story(against, run_id),
        offers=shown.offers,
        imports=import_links(run_id),
        runs=runs[(runs.index < _RUNS_LISTED) | runs["run_id"].isin([run_id, against])].to_dict("records"),
        is_outdated=loaded_at is not None and loaded_at > own["stored_at"].iloc[0],
        unsettled=_new_and_unsettled(desk.connection, lead),
    )


def _new_and_unsettled(connection: Connection, lead: Lead) -> list[str]:
    """The resources that are new since the other run, and still lack a shift or a place."""
    if lead.changes is None or not (
        new := lead.changes.resources.query("change == 'new'")["resource_number"].tolist()
    ):
        return []
    without = lacking(
        *(connection.query(f"SELECT * FROM {name}").frame() for name in ("resources", "settings"))
    )
    return sorted({*without["shift"], *without["place"]}.intersection(new))


@router.get("/runs/{run_id}/results.xlsx")
def workbook(desk: AtDesk, run_id: int) -> Response:
    if not (path := desk.folder / f"{run_id}.xlsx").is_file():
        raise InputError("that workbook has not been made yet; press “Download workbook” on the run's page")
    return FileResponse(path, filename=f"planproof-run-{run_id}.xlsx")


@router.get("/plan")
def plan(request: Request, desk: AtDesk) -> Response:
    return page(request, "plan", data=editable(desk.connection.fetch_plant()))


@router.get("/scenarios")
def scenarios(request: Request, desk: AtDesk) -> Response:
    last_runs = desk.connection.list_runs().drop_duplicates("scenario").set_index("scenario")
    saved: list[dict[str, Any]] = []
    for name, _, text in desk.connection.list_scenarios().itertuples(index=False):
        try:
            cost = Scenario.read(text, name, name).cost
        except InputError:  # Running it will say what is wrong.
            cost = 0
        last = last_runs.loc[name].to_dict() if name in last_runs.index else None
        saved.append({"name": name, "text": text, "cost": cost, "last": last})
    found = json.loads(desk.last_search.read_text("utf-8")) if desk.last_search.is_file() else None
    if found:
        found["sentences"] = list(map(for_the_page, found["sentences"]))
    settings = read_settings(
        PLANT_TABLES["settings"].complete(desk.connection.query("SELECT * FROM settings").frame()), Findings()
    )
    return page(
        request,
        "scenarios",
        saved=saved,
        found=found,
        costs=Costs().listed(),
        levers=LEVERS,
        currency=settings.currency,
    )


@router.get("/scenarios/improve.xlsx")
def cure_workbook(desk: AtDesk) -> Response:
    if not (path := desk.last_search.with_suffix(".xlsx")).is_file():
        raise InputError("there is no such workbook yet; press “Search” on the page Scenarios")
    return FileResponse(path, filename="planproof-cure.xlsx")


@router.get("/load")
def load(request: Request, desk: AtDesk) -> Response:
    return page(
        request,
        "load",
        is_empty=is_empty(desk.connection),
        examples=EXAMPLES,
        profiles=list(shipped_profiles()),
    )


def is_empty(connection: Connection) -> bool:
    counts = " + ".join(f"(SELECT COUNT(*) FROM {name})" for name in ("articles", "resources", "shifts"))
    return not connection.query(f"SELECT {counts}").field()


@router.get("/health")
def health(desk: AtDesk) -> Response:
    """It needs no token, so it gives no details."""
    with suppress(ServiceError):
        if desk.connection.is_healthy():
            return Response()
    return Response(status_code=503)


@router.get("/planproof.js")
def script() -> Response:
    names = [*SCRIPTS, *(f"web/{name}" for name in _OWN_SCRIPTS)]
    return Response("".join(TEMPLATES.asset(f"{name}.js") for name in names), media_type="text/javascript")
