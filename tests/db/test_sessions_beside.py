"""Exams in teaching time: keeping clear of a published term, and naming the clashes."""

import datetime
from dataclasses import replace

from pipeline.db.datasets.terms import import_term, load_snapshot
from pipeline.db.semester.editing import publish
from pipeline.db.semester.other_terms import clashes_with_other_terms, snapshot_beside
from pipeline.model.examinees import Examinees, SessionAbsences
from pipeline.model.sessions import SittingGrid
from pipeline.model.term import Assignment, Enrolment, Group, Period, Room, Student, Teacher, Term
from pipeline.model.timetable import Placement
from tests.support.sessions import date, exam, held, session
from tests.support.stored_runs import store_run

BEFORE = date(-30)
LAW = Term(
    "Law",
    ("Mon", "Tue"),
    tuple(Period(datetime.time(hour), datetime.time(hour, 50)) for hour in (11, 12, 13)),
    (Teacher("Ito"),),
    (Group("G", 20), Group("G/1", None, "G"), Group("G/2", None, "G")),
    (Room("Hall"),),
    (
        Assignment("tort", 1, teachers=("Ito",), groups=("G/1",)),
        Assignment("lunch talk", 1, groups=("G",)),
        Assignment("moot", 1, course="Moot", needs_room=False),
    ),
    students=(Student("Ivy"),),
    enrolments=(Enrolment("Ivy", "Moot"),),
    first_day=date(0),
    weeks=2,
)
CLASSES = (
    Placement("tort", 0, 0, 0, "all", "Hall"),  # in the last hour of Monday's first sitting
    Placement("lunch talk", 0, 1, 1, "all", "Hall"),  # between Tuesday's two
    Placement("moot", 0, 1, 2, "all", None),  # at the start of Tuesday's second
)
EXAMS = session(
    exam("whole group", "G", minutes=180),
    exam("examined", "H", "ito"),
    exam("enrolled"),
    exam("innocent", "H"),
    enrolled={"enrolled": ["Ivy"]},
)


def published(db, term, *timetable):
    publish(db, store_run(db, term, timetable), force=True, today=BEFORE)


def test_classes_take_people_and_rooms_from_the_sittings_that_they_overlap(sqlite_db):
    published(sqlite_db, LAW, *CLASSES)
    import_term(sqlite_db, EXAMS)
    snapshot = load_snapshot(sqlite_db, snapshot_beside(sqlite_db, "exams", ["Law"], BEFORE))
    away = SessionAbsences(Examinees(snapshot), SittingGrid(snapshot))
    assert [list(away.of_exam(i)) for i in range(4)] == [[0], [0], [3], []]
    assert list(away.of("room", "Hall")) == [0]


def test_clashes_are_named_by_each_exams_own_minutes(sqlite_db):
    published(sqlite_db, LAW, *CLASSES)
    timetable = (
        held(EXAMS, "whole group", 0, ("Hall", 20, "ito")),
        held(EXAMS, "examined", 0, ("Hall", 20, "ito")),  # over when the class begins
        held(EXAMS, "enrolled", 3, ("Hall", 1)),
    )
    published(sqlite_db, EXAMS, *timetable)
    monday = (
        'clashes with term "Law": whole group/1/w1 and its tort/1/w1 are both on Mon 2027-06-07, at 09:00'
    )
    assert clashes_with_other_terms(sqlite_db, "exams", BEFORE) == [
        f'teacher "ito" {monday}',
        f'room "Hall" {monday}',
        f'group "G" {monday}',
        'student "Ivy" clashes with term "Law": enrolled/1/w1 and its moot/1/w1 are both on '
        "Tue 2027-06-08, at 13:00",
    ]
    theirs = clashes_with_other_terms(sqlite_db, "Law", BEFORE)
    assert [line.partition(" clashes")[0] for line in theirs] == [
        'teacher "Ito"',
        'room "Hall"',
        'group "G"',
        'student "Ivy"',
    ]


def test_a_term_keeps_clear_of_published_exams(sqlite_db):
    published(sqlite_db, EXAMS, held(EXAMS, "whole group", 0, ("Hall", 20, "ito")))
    import_term(sqlite_db, replace(LAW, weeks=1))
    snapshot = load_snapshot(sqlite_db, snapshot_beside(sqlite_db, "Law", ["exams"], BEFORE))
    assert [(row.name, row.day, row.period) for row in snapshot.absences] == [
        ("G", 0, 0),
        ("Hall", 0, 0),
        ("Ito", 0, 0),
    ]
