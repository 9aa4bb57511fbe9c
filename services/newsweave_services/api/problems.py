"""Turns a failure into one sentence: as JSON for a program, as a page for a reader."""

from typing import Any

import msgspec
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from newsweave.display import printable
from newsweave.errors import BadInput, NewsweaveError, NotFound, UnknownName
from newsweave_services.api.guard import TOO_LARGE
from newsweave_services.api.routing import Problem
from newsweave_services.web.rendering import render

_FAULTS_NAMED = 3


def explain_failures(app: FastAPI) -> None:
    for kind in (NewsweaveError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _explain)


def _explain(request: Request, error: Exception) -> Response:
    status, detail = _status_and_detail(error)
    problem = Problem(printable(detail), error.suggestions if isinstance(error, UnknownName) else [])
    if request.url.path.startswith("/api/"):
        response = Response(msgspec.json.encode(problem), media_type="application/json")
    else:
        response = render(request, "problem.html", status=status, problem=problem)
    response.status_code = status
    if isinstance(error, HTTPException):
        response.headers.update(error.headers or {})
    return response


def _status_and_detail(error: Exception) -> tuple[int, str]:
    match error:
        case HTTPException(status_code=404):
            return 404, "Nothing is at this address. /docs lists the routes of the API."
        case HTTPException(status_code=413):
            return 413, TOO_LARGE
        case HTTPException():
            return error.status_code, error.detail
        case RequestValidationError():
            return 422, " ".join(map(_fault, error.errors()[:_FAULTS_NAMED]))
        case NotFound():
            return 404, str(error)
        case BadInput():
            return 400, str(error)
    return 503, str(error)


def _fault(fault: dict[str, Any]) -> str:
    if fault["type"] == "json_invalid":
        return f"The body is not valid JSON, at character {fault['loc'][-1]}: {fault['ctx']['error']}."
    if fault["loc"] == ("body",) and isinstance(fault.get("input"), bytes):
        return "Send the body as JSON, with `Content-Type: application/json`."
    return f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}."
