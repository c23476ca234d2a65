"""The page on which a session's exams are moved. Its requests name the version that it has on show."""

from dataclasses import dataclass
from typing import Any, Literal

from fastapi import APIRouter
from starlette.responses import Response

from flows.desk.editing.changes import wind, with_cost
from flows.desk.editing.exam_board import ExamPhrases, exam_board_of, owner_shown, owners_of
from flows.desk.editing.open_drafts import OpenSession, opened_as, related_drafts
from flows.desk.visit import Visiting
from pipeline.editing.options import Option
from pipeline.editing.session_editor import SessionEditor
from pipeline.model.errors import InputError
from pipeline.model.names import look_of

router = APIRouter(prefix="/{run}/exams")
_FOUND = 20


@dataclass
class Change:
    """An exam and a sitting are given by their index."""

    action: Literal["move", "take_off", "undo", "redo", "undo_all"]
    version: int
    id: int = -1
    sitting: int = -1
    force: bool = False


@router.get("")
def page(visit: Visiting, run: int) -> Response:
    with opened_as(OpenSession, visit, run) as work:
        visit.chosen_term = work.run.term
        return visit.page("editing/exams.html", **exam_board_of(visit, work), **related_drafts(visit, work))


@router.get("/board")
def board(visit: Visiting, run: int) -> dict[str, str]:
    with opened_as(OpenSession, visit, run) as work:
        return {"board": visit.render("editing/exam_board.html", **exam_board_of(visit, work))}


@router.get("/names")
def names(visit: Visiting, run: int, typed: str = "") -> list[tuple[str, str]]:
    with opened_as(OpenSession, visit, run) as work:
        key = look_of(typed)
        found = [owner for owner in owners_of(work.editor) if key in look_of(owner.name)]
        return [(owner.name, visit.t.session_words(owner.kind)) for owner in found[:_FOUND]]


@router.get("/sittings")
def sittings(visit: Visiting, run: int, version: int, id: int) -> dict[str, Any]:
    """The panel of an exam that is picked up, and what each sitting says to it."""
    with opened_as(OpenSession, visit, run, version) as work:
        visit.chosen_term = work.run.term
        editor, say = work.editor, ExamPhrases(work.editor, visit.t)
        row, now = editor.term.assignments[_exam(editor, id)], editor.placed.get(id)
        held = visit.render(
            "editing/held_exam.html",
            say=say,
            row=row,
            placement=now and now.placement,
            students=editor.demands.examinees.seats[id],
            here=f"/edit/{run}/exams",
        )
        current = now and now.when.number
        return {
            "held": held,
            "sittings": [_sitting(say, one, n == current) for n, one in enumerate(editor.options(id))],
        }


def _sitting(say: ExamPhrases, option: Option, is_now: bool) -> dict[str, Any]:
    placement, appraisal = option
    obstacles = [say.obstacle(found, placement.assignment) for found in appraisal.obstacles]
    if is_now:
        state, badge, verdict = "now", say.t("edit.now"), say.t("edit.is_here")
    elif appraisal.free:
        change = say.change(appraisal.cost_change)
        state, badge, verdict = (
            "open",
            f"✓ {change} · {say.rooms(placement)}",
            say.t("edit.is_free", change=change),
        )
    else:
        badge = ": ".join(filter(None, [f"✕ {obstacles[0].what}", obstacles[0].who]))
        state, verdict = "blocked", say.t("edit.is_blocked")
    return {
        "state": state,
        "badge": badge,
        "where": say.where(placement),
        "verdict": verdict,
        "obstacles": obstacles,
    }


def _exam(editor: SessionEditor, id: int) -> int:
    if not 0 <= id < len(editor.term.assignments):
        raise InputError(f"this run has no exam {id}")
    return id


@router.post("/change")
def change(visit: Visiting, run: int, change: Change) -> dict[str, Any]:
    """Gives the board as it then is, what to say, and the exam to put the focus on."""
    with opened_as(OpenSession, visit, run, change.version) as work:
        editor, say, cost = work.editor, ExamPhrases(work.editor, visit.t), work.editor.cost
        owner_shown(visit, editor)  # a bad address is refused before anything changes
        if change.action in ("move", "take_off"):
            exam = _exam(editor, change.id)
            edit = (
                editor.move(exam, change.sitting, change.force)
                if change.action == "move"
                else editor.take_off(exam)
            )
            work.add(edit, visit.user)
            told = say.edit(edit)
        else:
            edit = wind(visit, work, change.action)
            told = visit.t(f"edit.did.{change.action}", what=say.edit(edit))
        return {
            "board": visit.render("editing/exam_board.html", **exam_board_of(visit, work)),
            "told": with_cost(visit, told, editor.cost - cost),
            "moved": [editor.find(edit.steps[0].key[0])],
        }
