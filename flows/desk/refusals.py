"""The one way in which the desk says no: a list of problems, as a page or for a script to show."""

import os
import traceback
from collections.abc import Sequence
from http import HTTPStatus

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from flows.desk.visit import Visit
from flows.run.problems import problems_in, without_passwords
from flows.run.watcher import watcher
from pipeline.model.errors import ClashError, InputError, OperationError

_STATUSES = {
    InputError: HTTPStatus.BAD_REQUEST,
    ClashError: HTTPStatus.CONFLICT,
    OperationError: HTTPStatus.SERVICE_UNAVAILABLE,
}
EXPECTED = (*_STATUSES, RequestValidationError, HTTPException)


def refusal(request: Request, status: int, problems: Sequence[str]) -> Response:
    """It reads nothing from the database, which may be what has failed."""
    visit = Visit(request)
    problems = [visit.t.translated(without_passwords(problem)) for problem in problems]
    if "text/html" not in request.headers.get("accept", ""):
        return JSONResponse({"errors": problems}, status)
    visit.terms = (
        [name] if (name := request.query_params.get("term")) and status != HTTPStatus.NOT_FOUND else []
    )
    return visit.page("refusal.html", status=status, problems=problems)


def refusal_for(request: Request, error: Exception) -> Response:
    """Whatever a route has raised, in words."""
    visit = Visit(request)
    if isinstance(error, RequestValidationError):
        fields = dict.fromkeys(str(fault["loc"][-1]) for fault in error.errors())
        problems = [visit.t("refused.bad_field", name=name) for name in fields]
        return refusal(request, HTTPStatus.BAD_REQUEST, problems)
    if isinstance(error, HTTPException):
        is_missing = error.status_code in (HTTPStatus.NOT_FOUND, HTTPStatus.METHOD_NOT_ALLOWED)
        return refusal(
            request, error.status_code, [visit.t("refused.no_page") if is_missing else error.detail]
        )
    known = (status for kind, status in _STATUSES.items() if isinstance(error, kind))
    if os.environ.get("TIMETABLE_DEBUG"):
        watcher().notify(without_passwords("".join(traceback.format_exception(error))))
    return refusal(request, next(known, HTTPStatus.INTERNAL_SERVER_ERROR), problems_in(error))
