"""What is hit and what could be done about it, a day's meetings, and the log."""

import datetime
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query
from starlette.responses import Response

from flows.desk.today.deciding import last_change, version_of
from flows.desk.today.wording import Wording
from flows.desk.visit import Visit, Visiting
from pipeline.db.history.publications import published_run
from pipeline.db.semester.stored_semester import load_semester
from pipeline.model.term_dates import today_in
from pipeline.semester.meetings import Meeting
from pipeline.semester.remedies import Remedies
from pipeline.semester.republishing import open_questions
from pipeline.semester.rescheduling import reschedule
from pipeline.semester.timeline import Semester

SHOWN_HITS = 15  # each costs a search for its remedies
SHOWN_MEETINGS = 300
SHOWN_CHANGES = 5
LOG_PAGE = 100
SUGGESTIONS = 5  # of each kind

router = APIRouter(prefix="/today")


@router.get("")
def today_page(
    visit: Visiting, date: datetime.date | None = None, q: str = "", skip: Annotated[int, Query(ge=0)] = 0
) -> Response:
    """Hit meetings that are still ahead come first. `skip` passes over so many of them."""
    if published_run(visit.db, visit.term) is None:
        return visit.page("today/not_yet.html", lacking="publication")
    semester = load_semester(visit.db, visit.term)
    if not semester.days:
        return visit.page("today/not_yet.html", lacking="dates")
    today, dates = today_in(semester.latest_plan.term), semester.dates()
    date = date or min(max(today, dates[0]), dates[-1])
    hit = sorted(semester.hit_meetings(), key=lambda one: one.date < today)
    remedies, is_session = Remedies(semester, today), semester.latest_plan.term.is_session
    meetings = [one for one in semester.meetings(date, date) if _mentions(one, q)]
    return _page(
        visit,
        "today/today.html",
        semester,
        date=date,
        today=today,
        q=q,
        earlier=next((one for one in reversed(dates) if one < date), None),
        later=next((one for one in dates if one > date), None),
        hit=[(one, [] if is_session else remedies.best(one, 1)) for one in hit[skip : skip + SHOWN_HITS]],
        hit_count=len(hit),
        skip=skip,
        meetings=meetings[:SHOWN_MEETINGS],
        meeting_count=len(meetings),
        **_log(semester, slice(SHOWN_CHANGES)),
    )


def _mentions(meeting: Meeting, sought: str) -> bool:
    names = (
        meeting.assignment,
        *meeting.teachers,
        *meeting.invigilators,
        *meeting.groups,
        meeting.room_text or "",
    )
    return any(sought.strip().casefold() in name.casefold() for name in names)


@router.get("/meeting")
def meeting_page(visit: Visiting, id: str) -> Response:
    semester = _semester(visit)
    semester.check_changeable()
    meeting = semester.meeting(id)
    remedies = Remedies(semester, today_in(semester.latest_plan.term)).best(meeting, SUGGESTIONS)
    return _page(visit, "today/meeting.html", semester, meeting=meeting, remedies=remedies)


@router.get("/plan")
def plan_page(visit: Visiting) -> Response:
    semester = _semester(visit)
    plan = reschedule(semester, today_in(semester.latest_plan.term))
    return _page(visit, "today/plan.html", semester, plan=plan)


@router.get("/booking")
def booking_page(visit: Visiting, date: datetime.date | None = None) -> Response:
    semester = _semester(visit)
    semester.check_changeable()
    return _page(visit, "today/booking.html", semester, date=date)


@router.get("/log")
def log_page(visit: Visiting, page: Annotated[int, Query(ge=0)] = 0) -> Response:
    semester = _semester(visit)
    entries = _log(semester, slice(page * LOG_PAGE, (page + 1) * LOG_PAGE))
    return _page(
        visit, "today/log.html", semester, page=page, pages=-(-len(semester.log) // LOG_PAGE), **entries
    )


def _log(semester: Semester, part: slice) -> dict[str, Any]:
    """Newest first."""
    return {
        "changes": semester.log[::-1][part],
        "undone_by": {change.undoes: change.number for change in semester.log},
        "questions": {
            semester.changes_to(one.meeting.id)[-1].number: one.why for one in open_questions(semester)
        },
    }


def _semester(visit: Visit) -> Semester:
    semester = load_semester(visit.db, visit.term)
    semester.check_dated()
    return semester


def _page(visit: Visit, template: str, semester: Semester, **context: Any) -> Response:
    plan = semester.latest_plan
    context |= {"label": visit.t.about(plan.term).words.labels}
    context |= {"term": plan.term, "run": plan.run, "dates": plan.dates, "version": version_of(semester)}
    return visit.page(
        template, say=Wording(semester, visit.t), seen=partial(last_change, semester), **context
    )
