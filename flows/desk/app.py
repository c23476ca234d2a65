"""The desk's parts, gathered behind its guards."""

from fastapi import FastAPI
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from flows.desk import entrance, home
from flows.desk.access import Access
from flows.desk.data import browsing, row_forms, times, uploads
from flows.desk.editing import routes as editing
from flows.desk.guards import guarded
from flows.desk.refusals import EXPECTED, refusal_for
from flows.desk.runs import exporting, results, starting
from flows.desk.today import deciding, pages

PARTS = (
    entrance,
    home,
    uploads,
    browsing,
    row_forms,
    times,
    starting,
    results,
    exporting,
    editing,
    pages,
    deciding,
)
STATIC = {
    "/static/published": ("pipeline.publishing", "assets"),
    "/static/editing": ("flows.desk.editing", "static"),
    "/static": ("flows.desk", "static"),
}


def create_app(access: Access) -> ASGIApp:
    """The desk, on the process's database."""
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    for part in PARTS:
        app.include_router(part.router)
    for path, folder in STATIC.items():
        app.mount(path, StaticFiles(packages=[folder]))
    for kind in (*EXPECTED, Exception):
        app.add_exception_handler(kind, refusal_for)
    return guarded(app, access)
