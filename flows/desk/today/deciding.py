"""The forms that add to the log. Each is checked by the same function as its command."""

import datetime
from collections.abc import Callable
from typing import Annotated, Literal

from fastapi import APIRouter, Form
from starlette.responses import Response

from flows.desk.today.wording import Wording
from flows.desk.visit import Visit, Visiting
from pipeline.db.semester.editing import edit
from pipeline.model.errors import ClashError
from pipeline.model.size_limits import MAX_NAME
from pipeline.model.term import MAX_PERIODS
from pipeline.model.term_dates import today_in
from pipeline.semester import decisions, rescheduling
from pipeline.semester.doubts import doubts_about
from pipeline.semester.meetings import Change
from pipeline.semester.timeline import Semester

Text = Annotated[str, Form(max_length=MAX_NAME)]
MeetingId = Annotated[str, Form()]
Seen = Annotated[int, Form()]  # the last change to the meeting when its page was made
Names = Annotated[list[str] | None, Form()]
Date = Annotated[datetime.date, Form()]
MaybeDate = Annotated[datetime.date | None, Form()]
Period = Annotated[int, Form(ge=1, le=MAX_PERIODS)]

router = APIRouter(prefix="/today")


def version_of(semester: Semester) -> int:
    """It goes up with each publication and each entry of the log."""
    return len(semester.publications) + len(semester.log)


def last_change(semester: Semester, meeting: str) -> int:
    """The number of the change that made a meeting what it is, or 0."""
    return max((change.number for change in semester.changes_to(meeting)), default=0)


@router.post("/absence")
def absence(
    visit: Visiting,
    kind: Annotated[Literal["teacher", "group", "room"], Form()],
    name: Text,
    first: Date,
    last: MaybeDate = None,
    reason: Text = "",
) -> Response:
    return _decide(
        visit, lambda semester: decisions.absent(semester, kind, name, first, last or first, reason), first
    )


@router.post("/change")
def change(
    visit: Visiting,
    meeting: MeetingId,
    seen: Seen,
    date: Date,
    period: Period,
    room: Text = "",
    teacher: Names = None,
    reason: Text = "",
) -> Response:
    """With no room or teacher, it keeps its own."""

    def decide(semester: Semester) -> Change:
        _check_unchanged(visit, semester, meeting, seen)
        return decisions.alter(
            semester,
            meeting,
            date=date,
            period=period - 1,
            room=room or None,
            teachers=_given(teacher),
            reason=reason,
        )

    return _decide(visit, decide)


@router.post("/cancel")
def cancel(visit: Visiting, meeting: MeetingId, seen: Seen, reason: Text = "") -> Response:
    def decide(semester: Semester) -> Change:
        _check_unchanged(visit, semester, meeting, seen)
        return decisions.cancel(semester, meeting, reason)

    return _decide(visit, decide)


@router.post("/booking")
def book(
    visit: Visiting,
    title: Text,
    date: Date,
    period: Period,
    length: Period = 1,
    room: Text = "",
    teacher: Names = None,
    group: Names = None,
    reason: Text = "",
) -> Response:
    def decide(semester: Semester) -> Change:
        people = {"teachers": _given(teacher), "groups": _given(group)}
        return decisions.book(
            semester, title, date, period - 1, length=length, room=room or None, reason=reason, **people
        )

    return _decide(visit, decide, date)


@router.post("/undo")
def undo(visit: Visiting, number: Annotated[int, Form()]) -> Response:
    return _decide(visit, lambda semester: decisions.undo(semester, number))


@router.post("/plan")
def apply_plan(visit: Visiting, version: Annotated[int, Form()], reason: Text = "") -> Response:
    """The plan is made again, and is the one that was shown so long as nothing has been logged since."""

    def decide(semester: Semester) -> list[Change]:
        if version != version_of(semester):
            raise ClashError(visit.t("today.changed_meanwhile"))
        plan = rescheduling.reschedule(semester, today_in(semester.latest_plan.term))
        return [rescheduling.as_change(remedy, reason or visit.t("today.rescheduled")) for _, remedy in plan]

    made = edit(visit.db, visit.term, decide, visit.user).changes
    return visit.go(visit.url("/today"), visit.t("today.applied", count=len(made)))


def _check_unchanged(visit: Visit, semester: Semester, meeting: str, seen: int) -> None:
    if last_change(semester, meeting) != seen:
        now = Wording(semester, visit.t).spot(semester.meeting(meeting))
        raise ClashError(visit.t("today.decided_meanwhile", spot=now))


def _given(names: list[str] | None) -> list[str]:
    return [name for name in names or () if name.strip()]


def _decide(
    visit: Visit, decide: Callable[[Semester], Change], date: datetime.date | None = None
) -> Response:
    """Log it, say what was done and what deserves a second look, and show that date or else the same page."""
    semester, (made,) = edit(visit.db, visit.term, lambda semester: [decide(semester)], visit.user)
    doubts = doubts_about(semester, semester.meeting(made.meeting.id)) if made.meeting else ()
    warnings = (f"{visit.words('warning')}: {visit.t.translated(doubt)}" for doubt in dict.fromkeys(doubts))
    said = Wording(semester, visit.t).change(made)
    return visit.go(visit.url("/today", date=date) if date else None, said, *warnings)
