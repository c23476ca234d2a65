"""The editor's page. The weeks that it shows are named in its address, and in those of its requests."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import RedirectResponse, Response

from flows.desk.editing import changes, exam_routes, questions
from flows.desk.editing.board import board_of
from flows.desk.editing.open_drafts import OpenDraft, OpenRun, opened, opened_as, related_drafts
from flows.desk.visit import Visiting
from pipeline.db.drafts import unsaved_drafts
from pipeline.db.history.runs import list_runs

router = APIRouter(prefix="/edit")
router.include_router(questions.router)
router.include_router(changes.router)
router.include_router(exam_routes.router)


@router.get("")
def latest(visit: Visiting) -> Response:
    """The run that was last made or edited."""
    made = {run.id: run.finished_at for run in list_runs(visit.db, visit.term) if run.winner is not None}
    if not made:
        return visit.page("editing/no_run.html")
    touched = made | {one.run: one.changed_at for one in unsaved_drafts(visit.db) if one.run in made}
    run = max(touched, key=lambda run: (touched[run], run))
    return RedirectResponse(visit.url(f"/edit/{run}"))


@router.get("/{run}")
def page(visit: Visiting, run: int) -> Response:
    with opened_as(OpenRun, visit, run) as work:
        visit.chosen_term = work.run.term
        if not isinstance(work, OpenDraft):
            return RedirectResponse(f"/edit/{run}/exams?{visit.request.url.query}")
        return visit.page("editing/editor.html", **board_of(visit, work), **related_drafts(visit, work))


@router.get("/{run}/board")
def board(visit: Visiting, run: int) -> dict[str, Any]:
    with opened(visit, run) as work:
        return {"board": visit.render("editing/board.html", **board_of(visit, work))}


@router.get("/{run}/names")
def names(visit: Visiting, run: int, typed: str = "") -> list[tuple[str, str]]:
    with opened(visit, run) as work:
        return [(owner.name, visit.words(owner.kind)) for owner in work.weeks.search(typed)]
