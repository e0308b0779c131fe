"""An error becomes a list of problems for the page's scripts, or a page of its own."""

from dataclasses import asdict
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from planproof.web.desk import page
from planproof_schema.errors import InputError, PlanProofError, Problem


def install(app: FastAPI) -> None:
    for kind in (PlanProofError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _answer)


def _answer(request: Request, error: Any) -> Response:
    if isinstance(error, InputError):
        status, problems = 400, list(error.problems)
    elif isinstance(error, RequestValidationError):
        status, problems = 400, [Problem(f"{each['loc'][-1]}: {each['msg']}") for each in error.errors()]
    elif isinstance(error, HTTPException):
        status, problems = error.status_code, [Problem("there is no such page")]
    else:
        status, problems = 503, [Problem(str(error))]
    if request.url.path.startswith("/api/"):
        return JSONResponse({"problems": list(map(asdict, problems))}, status)
    return page(request, "problem", status, problems=problems)
