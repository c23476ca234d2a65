"""The command that says where a class could go."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from flows.cli import output
from flows.cli.options import RunId, TermName
from flows.run.current_database import database
from flows.run.outcome import number
from pipeline.model.errors import InputError
from pipeline.model.names import shown
from pipeline.model.period_names import numbered_period
from pipeline.model.sessions import sitting_name
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable

if TYPE_CHECKING:
    from pipeline.editing import options as editing


def options(
    run: RunId,
    assignment: Annotated[str, Argument(metavar="ASSIGNMENT", help="Its name in the tables.")],
    which: Annotated[int, Option("--class", metavar="N", min=0, help="Which of its classes, from 0.")] = 0,
    term: TermName = None,
) -> None:
    """List where a class or exam could go, all others staying: what each start costs, or what blocks it."""
    from flows.run.records import run_with_timetable, timetable_of
    from pipeline.editing.editor import Editor
    from pipeline.editing.options import options_for

    db = database()
    found = run_with_timetable(db, run)
    if term not in (None, found.term):
        raise InputError(
            f"run {run} is of term {shown(found.term)}: leave out --term, or choose another run."
        )
    snapshot, timetable = timetable_of(db, run)
    if snapshot.is_session:
        if which:
            raise InputError("an exam is held once: leave out --class.")
        _list_sittings(snapshot, timetable, assignment)
        return
    editor = Editor(snapshot, timetable)
    key = editor.find(assignment, which)
    starts = options_for(editor, key, in_full=True)
    listed = [_as_json(editor.term, one) for one in starts]
    output.answer({"options": listed})
    free = sum(one.appraisal.free for one in starts)
    unplaced = "" if key in editor.layout.at else ", which is unplaced"
    output.say(f"{editor.label(key)}{unplaced}: {free} of {len(starts)} starts are free.")
    rows = []
    for one, facts in zip(starts, listed, strict=True):
        period = numbered_period(editor.term, one.placement.period)
        where = (facts["day"], period, facts["weeks"], facts["room"])
        rows.append((*where, *_verdict(facts, one.placement == editor.layout.at.get(key))))
    output.table(("day", "period", "weeks", "room", "cost", "blocked by"), rows)


def _list_sittings(session: Term, timetable: Timetable, name: str) -> None:
    from pipeline.editing.session_editor import SessionEditor
    from pipeline.placement.exams.invigilation import with_invigilators

    editor = SessionEditor(session, timetable, with_invigilators)
    exam = editor.find(name)
    now, listed, rows = editor.placed.get(exam), [], []
    for sitting, one in zip(session.sittings, editor.options(exam, in_full=True), strict=True):
        seating = [{"room": part.room, "students": part.students} for part in one.placement.seating]
        facts = _as_json(session, one) | {
            "date": sitting.date,
            "start": f"{sitting.start:%H:%M}",
            "seating": seating,
        }
        rooms = ", ".join(f"{part.room} ({part.students})" for part in one.placement.seating)
        listed.append(facts)
        is_now = now is not None and now.placement == one.placement
        rows.append((sitting_name(sitting), rooms, *_verdict(facts, is_now)))
    output.answer({"options": listed})
    label = now.label if now else f"{session.assignments[exam].name}, which is unplaced"
    free = sum(bool(facts["free"]) for facts in listed)
    output.say(f"{label}: {free} of {len(listed)} sittings are free.")
    output.table(("sitting", "rooms", "cost", "blocked by"), rows)


def _verdict(facts: dict[str, Any], is_now: bool) -> tuple[str, str]:
    """The last two columns of a row."""
    change = facts["cost_change"]
    price = "now" if is_now else f"{'+' * (change > 0)}{number(change)}"
    return price if facts["free"] else "blocked", _briefly(facts["blocked_by"])


def _as_json(term: Term, option: "editing.Option") -> dict[str, Any]:
    from pipeline.formats.tables.escapes import escaped

    placement, appraisal = option
    parts = f" [{';'.join(escaped(part, ';') for part in placement.parts)}]" if placement.parts else ""
    return {
        "day": term.days[placement.day],
        "period": placement.period + 1,
        "weeks": placement.weeks,
        "room": f"{placement.room or ''}{parts}",
        "free": appraisal.free,
        "cost_change": appraisal.cost_change,
        "blocked_by": [found.message for found in appraisal.obstacles],
    } | ({"teachers": placement.teachers} if placement.teachers else {})


def _briefly(reasons: list[str]) -> str:
    return f"{reasons[0]} (And {len(reasons) - 1} more.)" if reasons[1:] else "".join(reasons)
