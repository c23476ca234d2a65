"""What the meeting of an exam has that a class's has not: times of its own, and invigilators."""

import datetime
from collections import defaultdict

from pipeline.model.term import Assignment, Term
from pipeline.model.timetable import Timetable
from pipeline.semester.meetings import Meeting


def exam_end(row: Assignment, begins: datetime.datetime) -> datetime.datetime:
    """By the exam's own minutes, however long its sitting is."""
    return begins + datetime.timedelta(minutes=row.exam.minutes if row.exam else 0)


def exam_times(session: Term, meeting: Meeting) -> tuple[datetime.datetime, datetime.datetime]:
    """When it begins and ends. `session` is that of the meeting's run."""
    begins = datetime.datetime.combine(meeting.date, session.periods[meeting.period].start or datetime.time())
    return begins, exam_end(session.assignment[meeting.assignment], begins)


def invigilators_by_exam(timetable: Timetable) -> dict[str, tuple[str, ...]]:
    """An invigilator watches a room, and so every exam in it."""
    watching: dict[tuple[object, ...], list[str]] = defaultdict(list)
    for one in timetable:
        for part in one.seating:
            watching[one[2:5], part.room] += part.invigilators
    return {
        one.assignment: tuple(
            dict.fromkeys(name for part in one.seating for name in watching[one[2:5], part.room])
        )
        for one in timetable
    }
