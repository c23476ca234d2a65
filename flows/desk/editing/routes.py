"""The editor's page. The weeks that it shows are named in its address, and in those of its requests."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import RedirectResponse, Response

from flows.desk.editing import changes, questions
from flows.desk.editing.board import board_of
from flows.desk.editing.open_drafts import opened
from flows.desk.visit import Visiting
from pipeline.db.drafts import unsaved_drafts
from pipeline.db.history.runs import list_runs

router = APIRouter(prefix="/edit")
router.include_router(questions.router)
router.include_router(changes.router)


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
    with opened(visit, run) as work:
        visit.chosen_term = work.run.term
        runs = list_runs(visit.db, work.run.term)
        ours = {one.id for one in runs} - {run}
        return visit.page(
            "editing/editor.html",
            **board_of(visit, work),
            other_drafts=[one for one in unsaved_drafts(visit.db) if one.run in ours],
            saved_as=[one for one in runs if one.edited_from == run],
        )


@router.get("/{run}/board")
def board(visit: Visiting, run: int) -> dict[str, Any]:
    with opened(visit, run) as work:
        return {"board": visit.render("editing/board.html", **board_of(visit, work))}


@router.get("/{run}/names")
def names(visit: Visiting, run: int, typed: str = "") -> list[tuple[str, str]]:
    with opened(visit, run) as work:
        return [(owner.name, visit.words(owner.kind)) for owner in work.weeks.search(typed)]
