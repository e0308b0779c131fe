"""What the routes work with, and how they answer with a page."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse

from planproof.outputs.report.templates import Templates
from planproof.web.stored_runs import StoredRuns
from planproof.web.tasks import Tasks
from planproof.web.wording import name_of
from planproof_client.connection import Connection
from planproof_server.access import Role

TEMPLATES = Templates(web=Path(__file__).with_name("assets"))


@dataclass(frozen=True)
class Desk:
    connection: Connection
    runs: StoredRuns
    tasks: Tasks
    folder: Path
    """For uploads and downloads. It goes with the server."""
    last_search: Path


def _desk_of(request: Request) -> Desk:
    return request.app.state.desk


AtDesk = Annotated[Desk, Depends(_desk_of)]


def page(request: Request, template: str, status: int = 200, **values: Any) -> HTMLResponse:
    role = request.scope.get("role", Role.STRANGER)
    text = TEMPLATES.render(
        f"web/{template}.html",
        here=template,
        name_of=name_of,
        is_known=role > Role.STRANGER,
        may_write=role is Role.WRITER,
        **values,
    )
    return HTMLResponse("".join(text), status)
