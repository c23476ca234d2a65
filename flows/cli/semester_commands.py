"""Commands for the day's work on a published timetable. None of them starts Prefect."""

import datetime
from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from flows.cli import output
from flows.cli.options import RunId, TermName, date_from
from flows.run.current_database import database
from pipeline.model.errors import InputError
from pipeline.model.wording import count

if TYPE_CHECKING:
    from pipeline.db.semester.editing import Edited
    from pipeline.semester.meetings import Change
    from pipeline.semester.timeline import Semester

MeetingId = Annotated[str, Argument(metavar="MEETING", help="An id from `timetable meetings`.")]
Reason = Annotated[str, Option("--reason", metavar="TEXT", help="Why, for the log.", show_default=False)]
Room = Annotated[str | None, Option("--room", metavar="NAME", help="The room.")]
Teachers = Annotated[list[str] | None, Option("--teacher", metavar="NAME", help="May be repeated.")]


def _date(flag: str, text: str) -> object:
    return Option(flag, metavar="DATE", help=text, show_default=False)


def _term(name: str | None) -> str:
    from pipeline.db.datasets.terms import choose_term

    return choose_term(database(), name)


def _semester(term: str | None) -> "Semester":
    from pipeline.db.semester.stored_semester import load_semester

    semester = load_semester(database(), _term(term))
    semester.check_dated()
    return semester


def _edit(term: str | None, decide: Callable[["Semester"], "Change"]) -> "Edited":
    from pipeline.db.semester.editing import edit

    return edit(database(), _term(term), lambda semester: [decide(semester)])


def publish(
    run: RunId,
    since: Annotated[
        str | None,
        Option(
            "--from",
            metavar="DATE|start",
            help="In force from then. By default tomorrow while the term is under way, else its start.",
        ),
    ] = None,
    force: Annotated[bool, Option("--force", help="Even if it is incomplete.")] = False,
) -> None:
    """Make a run the term's official timetable. Publishing an earlier run rolls back."""
    from flows.cli.semester_output import tell_consequences
    from pipeline.db.datasets.terms import term_names
    from pipeline.db.semester import editing
    from pipeline.db.semester.other_terms import clashes_with_other_terms
    from pipeline.db.semester.stored_semester import load_semester

    first: datetime.date | Literal["start"] | None = (
        "start" if since == "start" else date_from(since, "--from")
    )
    done = editing.publish(database(), run, first, force=force)
    when = f" from {done.in_force_from}" if done.in_force_from else ""
    which = f" --run {run}" if len(term_names(database())) > 1 else ""
    output.say(
        f"Run {run} is the published timetable of {done.term}{when}. "
        f"For its pages: timetable export{which} -o site"
    )
    more = tell_consequences(load_semester(database(), done.term), done.in_force_from)
    more["clashes"] = clashes_with_other_terms(database(), done.term)
    for clash in more["clashes"]:
        output.warn(clash)
    output.answer({key: value for key, value in asdict(done).items() if key != "id"} | more)


def meetings(
    first: Annotated[str | None, _date("--from", "The first date.")] = None,
    last: Annotated[str | None, _date("--to", "The last date.")] = None,
    teacher: Annotated[str | None, Option(metavar="NAME", help="Only this teacher's.")] = None,
    group: Annotated[
        str | None, Option(metavar="NAME", help="Only those that this group's students attend.")
    ] = None,
    room: Annotated[str | None, Option(metavar="NAME", help="Only those in this room.")] = None,
    hit: Annotated[bool, Option("--hit", help="Only those that need a decision.")] = False,
    term: TermName = None,
) -> None:
    """List the dated meetings of the published term."""
    from flows.cli.semester_output import list_meetings
    from pipeline.semester.decisions import check_dates, known_name

    semester, dates = _semester(term), (date_from(first, "--from"), date_from(last, "--to"))
    check_dates(semester, *dates)
    named = [
        (kind, name) for kind, name in {"teacher": teacher, "group": group, "room": room}.items() if name
    ]
    if len(named) > 1:
        raise InputError("Give one of --teacher, --group and --room.")
    whose = [(kind, known_name(semester.plans_latest_first(), kind, name)) for kind, name in named]
    found = (semester.hit_meetings if hit else semester.meetings)(*dates, *whose)
    output.answer(
        {"meetings": list_meetings(semester, found, "No meeting is hit." if hit else "No meetings.")}
    )


def absent(
    kind: Annotated[Literal["teacher", "group", "room"], Argument(help="Who or what is away.")],
    name: Annotated[str, Argument(metavar="NAME", help="As in the tables.")],
    first: Annotated[str, _date("--from", "The first date.")],
    last: Annotated[str | None, _date("--to", "The last date. By default, the first.")] = None,
    reason: Reason = "",
    term: TermName = None,
) -> None:
    """Record an absence, and list the meetings that it hits."""
    from flows.cli.semester_output import list_meetings, tell_change
    from pipeline.semester import decisions

    begins = date_from(first, "--from")
    ends = date_from(last, "--to") or begins
    semester, (change,) = _edit(
        term, lambda semester: decisions.absent(semester, kind, name, begins, ends, reason)
    )
    facts = tell_change(semester, change)
    hit = semester.hit_meetings(begins, ends, (kind, change.absence.name if change.absence else name))
    listed = list_meetings(semester, hit, "It hits no meeting.")
    if hit:
        then = "timetable suggest MEETING, or timetable reschedule"
        if semester.latest_plan.term.is_session:
            then = "timetable run --keep, and publish the new run"
        output.say(f"{count(len(hit), 'meeting')} hit. Next: {then}")
    output.answer(facts | {"meetings": listed})


def suggest(
    meeting: MeetingId,
    most: Annotated[int, Option(min=1, metavar="N", help="How many of each kind.")] = 5,
    term: TermName = None,
) -> None:
    """Rank the covers, rooms and make-up times for a meeting."""
    from flows.cli.semester_output import list_suggestions
    from pipeline.model.term_dates import today_in
    from pipeline.semester.remedies import Remedies

    semester = _semester(term)
    semester.check_changeable()
    found = semester.meeting(meeting)
    remedies = Remedies(semester, today_in(semester.plan_on(found.date).term)).best(found, most)
    output.answer(list_suggestions(semester, found, remedies))


def change(
    meeting: MeetingId,
    cancel: Annotated[bool, Option("--cancel", help="It is not held.")] = False,
    date: Annotated[str | None, _date("--date", "Another date.")] = None,
    period: Annotated[int | None, Option(metavar="P", help="Another first period, from 1.")] = None,
    room: Room = None,
    teacher: Teachers = None,
    reason: Reason = "",
    term: TermName = None,
) -> None:
    """Cancel one meeting, move it, or give it another room or teacher. A clash is refused."""
    from flows.cli.semester_output import tell_change, tell_doubts
    from pipeline.semester import decisions

    if cancel == any(value is not None for value in (date, period, room, teacher)):
        raise InputError("Give either --cancel, or some of --date, --period, --room and --teacher.")
    day, first = date_from(date, "--date"), None if period is None else period - 1

    def decide(semester: "Semester") -> "Change":
        if cancel:
            return decisions.cancel(semester, meeting, reason)
        return decisions.alter(
            semester, meeting, date=day, period=first, room=room, teachers=teacher or (), reason=reason
        )

    semester, (made,) = _edit(term, decide)
    output.answer(tell_change(semester, made) | tell_doubts(semester, made))


def reschedule(
    apply: Annotated[bool, Option("--apply", help="Make the changes, too.")] = False,
    reason: Reason = "",
    term: TermName = None,
) -> None:
    """Propose a remedy for every meeting that is hit, all consistent with each other."""
    from flows.cli.semester_output import list_plan
    from pipeline.db.semester.editing import edit
    from pipeline.model.term_dates import today_in
    from pipeline.semester import rescheduling

    plan: list[rescheduling.Decided] = []

    def decide(semester: "Semester") -> list["Change"]:
        plan.extend(rescheduling.reschedule(semester, today_in(semester.latest_plan.term)))
        return [rescheduling.as_change(remedy, reason or "rescheduled") for _, remedy in plan]

    if apply:
        semester, made = edit(database(), _term(term), decide)
    else:
        semester, made = _semester(term), []
        decide(semester)
    output.answer({"applied": apply} | list_plan(semester, plan, made))


def book(
    date: Annotated[str, _date("--date", "The date.")],
    period: Annotated[int, Option(metavar="P", help="The first period, from 1.")],
    title: Annotated[str, Option(metavar="TEXT", help="What the pages and calendars call it.")],
    length: Annotated[int, Option(min=1, metavar="N", help="In periods.")] = 1,
    room: Room = None,
    teacher: Teachers = None,
    group: Annotated[list[str] | None, Option(metavar="NAME", help="May be repeated.")] = None,
    reason: Reason = "",
    term: TermName = None,
) -> None:
    """Book a one-off event. A clash is refused."""
    from flows.cli.semester_output import tell_change, tell_doubts
    from pipeline.semester import decisions

    day = date_from(date, "--date")

    def decide(semester: "Semester") -> "Change":
        people = {"teachers": teacher or (), "groups": group or ()}
        return decisions.book(
            semester, title, day, period - 1, length=length, room=room, reason=reason, **people
        )

    semester, (made,) = _edit(term, decide)
    output.answer(tell_change(semester, made) | tell_doubts(semester, made))


def changes(term: TermName = None) -> None:
    """List the log of absences, changes and bookings, oldest first."""
    from flows.cli.semester_output import list_log

    output.answer({"changes": list_log(_semester(term))})


def undo(
    number: Annotated[int, Argument(metavar="CHANGE", help="A number from `timetable changes`.")],
    reason: Reason = "",
    term: TermName = None,
) -> None:
    """Take back a change. This is one more entry in the log."""
    from flows.cli.semester_output import tell_change
    from pipeline.db.change_log import term_of_change
    from pipeline.semester import decisions

    term = term or term_of_change(database(), number)
    semester, (made,) = _edit(term, lambda semester: decisions.undo(semester, number, reason))
    output.answer(tell_change(semester, made))
