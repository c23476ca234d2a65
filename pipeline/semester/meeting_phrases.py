"""Meetings, obstacles and changes, in words."""

import datetime

from pipeline.model.names import shown
from pipeline.model.period_names import period_name
from pipeline.model.term import Absence, DatedAbsence
from pipeline.model.wording import count, listing
from pipeline.semester.clashing_students import Engagement, forbidden_clashes
from pipeline.semester.meetings import Action, Change, Meeting
from pipeline.semester.timeline import STUDENTS, Obstacle, Semester


def date_text(date: datetime.date) -> str:
    """`Mon 2027-03-08`."""
    return f"{date:%a} {date}"


def spot_text(semester: Semester, meeting: Meeting) -> str:
    """`on Mon 2027-03-08, period 1, in R1`."""
    room = f", in {meeting.room_text}" if meeting.room else ""
    period = period_name(semester.plan_on(meeting.date).term, meeting.period)
    return f"on {date_text(meeting.date)}, {period}{room}"


def absence_text(semester: Semester, absence: DatedAbsence) -> str:
    """`teacher "Ada Birch" is away from 2027-03-03 to 2027-03-14`."""
    dates = (
        f"on {absence.first}" if absence.first == absence.last else f"from {absence.first} to {absence.last}"
    )
    days = "" if absence.day is None else f", on day {absence.day + 1} of the week"
    term = semester.plan_on(absence.first).term
    period = "" if absence.period is None else f", in {period_name(term, absence.period)}"
    return f"{_is_away(absence)} {dates}{days}{period}"


def _is_away(absence: Absence | DatedAbsence) -> str:
    if absence.name is None:
        return "everyone is away"
    return f"{absence.kind} {shown(absence.name)} is {'closed' if absence.kind == 'room' else 'away'}"


def obstacle_text(semester: Semester, meeting: Meeting, obstacle: Obstacle) -> str:
    """Who or what stands against a meeting, by name."""
    cause = obstacle.cause
    if cause is None:
        return "the plan no longer has this class in that week"
    if obstacle.resource == STUDENTS:
        return student_clash_text(
            semester, next(one for one in forbidden_clashes(semester, meeting) if one.cause == cause)
        )
    if not isinstance(cause, Meeting):
        return _away_text(semester, cause)
    kind, name = obstacle.resource
    if kind == "unit":
        units_of = semester.plan_on(meeting.date).students.units_of
        kind, name = "group", next(group for group in meeting.groups if name in units_of.get(group, ()))
    return f"{kind} {shown(str(name))} has {_meeting_text(semester, cause)}"


def student_clash_text(semester: Semester, clash: Engagement) -> str:
    """`2 students ("Ann" and "Bo") have ALG/1/w4 on Mon 2027-03-08, period 1`."""
    names = listing([shown(name) for name in sorted(clash.students)])
    who = f"{count(len(clash.students), 'student')} ({names})"
    if isinstance(clash.cause, Meeting):
        return f"{who} {'has' if len(clash.students) == 1 else 'have'} {_meeting_text(semester, clash.cause)}"
    return f"{who} cannot come, since {_away_text(semester, clash.cause)}"


def _away_text(semester: Semester, absence: Absence | DatedAbsence) -> str:
    if isinstance(absence, DatedAbsence):
        return absence_text(semester, absence)
    return f"{_is_away(absence)} at that time" + (f" ({absence.source})" if absence.source else "")


def _meeting_text(semester: Semester, meeting: Meeting) -> str:
    name = meeting.id if meeting.planned else f"{meeting.id}, {shown(meeting.assignment)},"
    return f"{name} {spot_text(semester, meeting)}"


def change_text(semester: Semester, change: Change) -> str:
    """What an entry of the log did."""
    if change.absence:
        return absence_text(semester, change.absence)
    meeting = change.meeting
    if meeting is None:
        return f"takes back change {change.undoes}"
    if change.action is Action.CANCEL:
        return f"{meeting.id} {spot_text(semester, meeting)}, is cancelled"
    title = "" if meeting.planned else f", {shown(meeting.assignment)},"
    teachers = f", with {', '.join(meeting.teachers)}" if meeting.teachers else ""
    return f"{meeting.id}{title} is {spot_text(semester, meeting)}{teachers}"
