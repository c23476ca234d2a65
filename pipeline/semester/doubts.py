"""What is worth a second look in a meeting that has just been changed or booked."""

from collections.abc import Iterator

from pipeline.rules.catalogue import CATALOGUE
from pipeline.semester.clashing_students import new_clashes
from pipeline.semester.meeting_phrases import obstacle_text, student_clash_text
from pipeline.semester.meetings import Meeting
from pipeline.semester.remedies import room_faults
from pipeline.semester.timeline import Semester
from pipeline.semester.week_judge import WeekJudge


def doubts_about(semester: Semester, meeting: Meeting) -> Iterator[str]:
    """A new room that does not suit it, students who clash, hard rules that it breaks, and what hits it."""
    if not meeting.takes_place:
        return
    earlier = semester.changes_to(meeting.id)[:-1]
    was = earlier[-1].meeting if earlier else semester.as_planned(meeting.id)
    plan = semester.plan_on(meeting.date)
    row, room = plan.assignment_of(meeting), plan.term.room.get(meeting.room or "")
    if room and not (was and was.room == room.name):
        yield from (f"room {room.name} {fault}" for fault in room_faults(row, plan.students.seats(row), room))
    yield from (student_clash_text(semester, clash) for clash in new_clashes(semester, meeting))
    for name in WeekJudge(semester).broken_by(meeting, was):
        if not CATALOGUE[name].asks_for_seats:  # that has been said
            yield f"it breaks the hard rule {name} in that week"
    for trouble in semester.troubles(meeting):
        yield f"it is still hit: {obstacle_text(semester, meeting, trouble)}"
