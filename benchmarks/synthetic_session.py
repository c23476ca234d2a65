"""A synthetic exam session, built around a timetable with no clash. Its largest exams outgrow every room."""

import datetime
from random import Random

from pipeline.model.sessions import exam_row, with_grid
from pipeline.model.term import Enrolment, Exam, Room, Sitting, Student, Teacher, Term

FACULTIES, EXAMS, STUDENTS = 25, 100, 1400  # the last two for each faculty
EXAMS_EACH = 6
ROOM_SIZES = (24, 30, 40, 60, 90, 150)  # each faculty's building has one of each


def session(seed: int = 0) -> Term:
    """Four weeks of three sittings a day. A student draws one exam in six from any faculty."""
    rng, first = Random(seed), datetime.date(2027, 6, 7)
    dates = [first + datetime.timedelta(weeks=week, days=day) for week in range(4) for day in range(5)]
    sittings = [Sitting(date, datetime.time(hour), 180) for date in dates for hour in (9, 13, 17)]
    count = FACULTIES * EXAMS
    planted = [rng.randrange(len(sittings)) for _ in range(count)]
    students, enrolments = [Student(f"S{n:05}") for n in range(FACULTIES * STUDENTS)], []
    for number, student in enumerate(students):
        taken: dict[int, int] = {}  # by sitting
        while len(taken) < EXAMS_EACH:
            faculty = number // STUDENTS if rng.randrange(EXAMS_EACH) else rng.randrange(FACULTIES)
            exam = faculty * EXAMS + int(EXAMS * rng.random() ** 1.6)
            taken.setdefault(planted[exam], exam)
        enrolments += [Enrolment(student.name, f"E{exam:04}") for exam in taken.values()]
    exams = (
        exam_row(
            f"E{n:04}",
            Exam(rng.choice((90, 120, 120, 180)), alone=rng.random() < 0.03),
            teachers=(f"T{n:04}",),
        )
        for n in range(count)
    )
    rooms = (Room(f"B{b}-{size}", size, f"B{b}") for b in range(FACULTIES) for size in ROOM_SIZES)
    return with_grid(
        Term(
            name="session",
            days=(),
            periods=(),
            sittings=tuple(sittings),
            teachers=tuple(Teacher(f"T{n:04}") for n in range(count)),
            rooms=tuple(rooms),
            assignments=tuple(exams),
            students=tuple(students),
            enrolments=tuple(enrolments),
        )
    )
