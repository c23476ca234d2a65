"""From when a publication is in force, and what it does to the week and to the changes already made."""

import datetime
from collections import Counter
from typing import Literal, NamedTuple

from pipeline.model.errors import InputError
from pipeline.model.term import Term
from pipeline.model.term_dates import DAY, dates_of, today_in
from pipeline.semester.decisions import check_within
from pipeline.semester.meeting_phrases import obstacle_text, spot_text
from pipeline.semester.meetings import Meeting, Status, in_time_order
from pipeline.semester.plans import EVERYONE, required_dates
from pipeline.semester.timeline import Semester

Since = datetime.date | Literal["start"] | None  # None is the default


class OpenQuestion(NamedTuple):
    """A change that needs a new decision. It stands until it has one."""

    meeting: Meeting
    why: str


def start_of_publication(
    term: Term, since: Since, has_past: bool, today: datetime.date | None = None
) -> datetime.date | None:
    """None is from the start. By default it is tomorrow while the term is under way."""
    if since == "start" or (since is None and dates_of(term) is None):
        return None
    dates, today = required_dates(term), today or today_in(term)
    if since is None:
        return today + DAY if dates.covers(today) else None
    check_within(dates, since)
    if has_past and since < today:
        raise InputError(
            f"{since} has passed, and what was held is not rewritten. Give today or a later date; "
            "or --from start, to replace the whole term"
        )
    return since


def open_questions(semester: Semester, since: datetime.date | None = None) -> list[OpenQuestion]:
    """The changes from that date on which are hit, or whose meeting a later plan has put elsewhere."""
    questions = []
    for meeting in sorted(semester.changed.values(), key=in_time_order):
        if meeting.date >= (since or meeting.date) and (why := _doubt(semester, meeting)):
            questions.append(OpenQuestion(semester.judged(meeting), why))
    return questions


def _doubt(semester: Semester, meeting: Meeting) -> str:
    if trouble := next(semester.troubles(meeting), None):
        return obstacle_text(semester, meeting, trouble)
    planned = semester.as_planned(meeting.id)
    if planned is None or planned.planned == meeting.planned:
        return ""
    teachers = f", with {', '.join(planned.teachers)}" if planned.teachers else ""
    return f"the plan now has it {spot_text(semester, planned)}{teachers}"


def split_session(semester: Semester) -> tuple[list[str], list[str]]:
    """After a republication in mid-session: the exams that are held a second time, and those never held."""
    held = Counter(one.assignment for one in semester.meetings())
    never = [one.assignment for one in semester.latest_plan.timetable if one.assignment not in held]
    return [name for name, times in held.items() if times > 1], never


def split_week(semester: Semester, since: datetime.date) -> tuple[list[Meeting], list[Meeting]]:
    """In the week of a republication: the classes that meet a second time, and those that never meet.

    A class that moves to a later day does the one, and a class that moves to an earlier day the other.
    """
    plan = semester.plan_on(since)
    start = plan.dates.start_of_week(since)
    week = {
        one.id: one
        for date in semester.dates(start, start + 6 * DAY)
        for one in semester.on(date, [EVERYONE])
    }
    passed = [day for day in plan.dates.days if start <= day.date < since]
    due = [plan.meeting(one, day) for day in passed for one in plan.classes_on(day, [EVERYONE])]
    known = week.keys() | semester.changed.keys()
    twice = [one for one in week.values() if one.is_repeat and one.date >= since and one.takes_place]
    never = [one for one in due if one.status is Status.PLANNED and one.id not in known]
    return twice, never
