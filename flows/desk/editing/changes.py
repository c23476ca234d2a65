"""What the page does to a draft. Each change names the version that it has on show."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Form
from starlette.responses import Response

from flows.choices import Choices
from flows.desk.editing.board import board_of, owners_shown
from flows.desk.editing.open_drafts import OpenDraft, OpenRun, opened, opened_as
from flows.desk.editing.phrases import Phrases, Place, signed
from flows.desk.jobs import start_job
from flows.desk.visit import Visit, Visiting
from pipeline.editing import actions
from pipeline.editing.edits import Edit
from pipeline.model.errors import InputError

router = APIRouter()


@dataclass
class Change:
    """`places` are for the actions that place classes, and `id` for those on one class."""

    action: Literal[
        "move", "swap", "room", "make_room", "teacher", "pin", "unpin", "take_off", "undo", "redo", "undo_all"
    ]
    version: int
    places: tuple[Place, ...] = ()
    id: str = ""
    teachers: tuple[str, ...] = ()
    force: bool = False


@router.post("/{run}/change")
def change(visit: Visiting, run: int, change: Change) -> dict[str, Any]:
    """Gives the board as it then is, what to say, and the class to put the focus on."""
    with opened(visit, run, change.version) as work:
        owners_shown(visit, work)  # a bad address is refused before anything changes
        say, cost = Phrases(work.editor, visit.t), work.editor.cost
        if change.action in ("undo", "redo", "undo_all"):
            edit = wind(visit, work, change.action)
            told = visit.t(f"edit.did.{change.action}", what=say.edit(edit))
        else:
            edit = _edit_for(work, say, change)
            work.add(edit, visit.user)
            told = say.edit(edit)
        told = with_cost(visit, told, work.editor.cost - cost)
        board = visit.render("editing/board.html", **board_of(visit, work))
        return {"board": board, "told": told, "moved": [say.id(step.key) for step in edit.steps]}


def with_cost(visit: Visit, told: str, change: float) -> str:
    """What was done, and what it has cost, if anything."""
    if not round(change, 2):
        return told
    return f"{told} {visit.t('edit.cost_changed', change=signed(change, visit.words))}"


def _edit_for(work: OpenDraft, say: Phrases, change: Change) -> Edit:
    if change.action in actions.PLACING:
        placements = [say.placement(place) for place in change.places]
        return actions.place(work.editor, change.action, placements, change.force)
    if change.action == "teacher":
        return actions.give_to(work.editor, say.key(change.id), change.teachers, change.force)
    if change.action == "take_off":
        return actions.take_off(work.editor, say.key(change.id))
    return actions.pin(work.editor, say.key(change.id), pinned=change.action == "pin")


def wind(visit: Visit, work: OpenRun, action: str) -> Edit:
    """Gives the edit that was undone or redone; of several, the last."""
    edits, applied = work.draft.edits, work.draft.applied
    if not (edits[applied:] if action == "redo" else applied):
        raise InputError(visit.t("edit.nothing_to_redo" if action == "redo" else "edit.nothing_to_undo"))
    work.wind_to({"undo": applied - 1, "redo": applied + 1, "undo_all": 0}[action], visit.user)
    return edits[applied if action == "redo" else applied - 1]


@router.post("/{run}/save")
def save(visit: Visiting, run: int, version: Annotated[int, Form()]) -> Response:
    with opened_as(OpenRun, visit, run, version) as work:
        visit.chosen_term = work.run.term
        if not work.draft.in_force:
            raise InputError(visit.t("edit.nothing_to_save"))
        saved = work.save(visit.user)
    return visit.go(visit.url(f"/runs/{saved}"), visit.t("edit.saved", run=saved))


@router.post("/{run}/improve")
def improve(visit: Visiting, run: int, version: Annotated[int, Form()]) -> Response:
    """Save any edits, and search on from there in the background."""
    with opened(visit, run, version) as work:
        visit.chosen_term = work.run.term
        start = work.save(visit.user) if work.draft.in_force else run
    notices = [visit.t("edit.saved", run=start)] * (start != run)
    try:
        job = start_job(work.run.term, "rerun_flow", run=start, choices=Choices(strategy="improve"))
    except InputError as busy:
        return visit.go(visit.url(f"/edit/{start}"), *notices, *map(visit.t.translated, busy.problems))
    return visit.go(visit.url(f"/runs/jobs/{job.number}"), *notices)
