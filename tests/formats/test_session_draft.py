"""Drafting an exam session from a term."""

import datetime
from dataclasses import replace

import pytest

from pipeline.formats.inputs import read_term
from pipeline.formats.session_draft import Wishes, draft_session
from pipeline.formats.tables import write_tables
from pipeline.model.errors import InputError
from pipeline.model.examinees import Examinees
from pipeline.model.term import (
    Absence,
    Assignment,
    DatedAbsence,
    Enrolment,
    Group,
    Holiday,
    Period,
    Room,
    Student,
    Teacher,
    Term,
)
from pipeline.model.timetable import Placement
from tests.support.random_terms import random_term
from tests.support.sessions import date


def taught(name, subject, kind, teachers, groups, **more):
    return Assignment(name, 1, subject, kind, tuple(teachers.split()), tuple(groups.split()), **more)


MAY = Term(
    "May",
    ("Mon", "Tue"),
    tuple(Period(datetime.time(hour), datetime.time(hour + 1, 30)) for hour in (8, 10, 12, 14)),
    tuple(map(Teacher, ("Ada", "Ben", "Cy"))),
    (Group("G", 20), Group("G/1", None, "G"), Group("G/2", None, "G"), Group("H", 10), Group("K", 5)),
    (Room("Hall", 90, exam_capacity=45), Room("Den", 9), Room("Both", parts=(("Hall",), ("Den",)))),
    (
        taught("alg", "Algebra", "Лекция", "Ada", "G H"),
        taught("alg-1", "Algebra", "tutorial", "Ben", "G/1"),
        taught("alg-k", "Algebra", "lecture", "Cy", "K"),
        taught("lab-1", "Optics", "lab", "Ben", "G/1"),
        taught("lab-2", "Optics", "lab", "Cy", "G/2"),
        taught("art", "Drawing", "seminar", "", "", pools=(("Ada", "Ben"),), course="ART"),
        taught("council", "", "", "Ada", ""),
    ),
    students=(Student("Ivy", "H"), Student("Jon")),
    enrolments=(Enrolment("Ivy", "ART", "art"), Enrolment("Jon", "ART")),
    first_day=date(-28),
    weeks=4,
)


def test_each_course_and_each_stream_of_a_subject_has_an_exam():
    session, notes = draft_session(MAY)
    assert [(row.name, row.teachers, row.groups) for row in session.assignments] == [
        ("Algebra (G)", ("Ada",), ("G", "H")),
        ("Algebra (K)", ("Cy",), ("K",)),
        ("Optics", ("Ben", "Cy"), ("G",)),
        ("ART", ("Ada",), ()),
    ]
    assert Examinees(session).seats == [30, 5, 20, 2]
    assert [(row.name, row.exam_seats) for row in session.rooms] == [("Hall", 45), ("Den", 9)]
    said = ("no lecture (Optics and Drawing)", "no students: council", "who teaches art", "as it needs: Both")
    assert [words for words in said if words not in " ".join(notes)] == []


def test_the_teacher_who_was_chosen_from_a_pool_examines():
    chosen = Placement("art", 0, 0, 0, "all", "Den").with_people(("Ben",), ())
    session, notes = draft_session(MAY, (chosen,))
    assert (session.assignment["ART"].teachers, "pool" in " ".join(notes)) == (("Ben",), False)


def test_sittings_follow_the_term_on_its_days_and_bells_but_not_on_holidays():
    session = draft_session(replace(MAY, holidays=(Holiday(date(7), to=date(8)),))).session
    assert [(one.date, one.start.hour, one.minutes) for one in session.sittings] == [
        (date(day), hour, 120) for day in (0, 1, 14, 15) for hour in (8, 12)
    ]


def test_the_office_may_choose_the_name_the_dates_and_the_length():
    session, notes = draft_session(MAY, wishes=Wishes("Midterms", date(-13), 1, 300))
    assert [(one.date, one.minutes) for one in session.sittings] == [(date(-13), 300), (date(-7), 300)]
    assert (session.name, '--beside "May"' in " ".join(notes)) == ("Midterms", True)


def test_only_absences_that_fall_on_a_sitting_are_carried_over():
    whole_days = DatedAbsence("teacher", "Ada", date(-3), date(1), reason="Ill")
    term = replace(
        MAY,
        absences=(Absence("teacher", "Cy", 0),),
        dated_absences=(
            whole_days,
            DatedAbsence("room", "Hall", date(0), date(6), 1, 2),
            DatedAbsence("group", "G", date(-9), date(-1)),
        ),
    )
    at_noon = DatedAbsence("room", "Hall", date(1), date(1), None, 1)
    assert draft_session(term).session.dated_absences == (whole_days, at_noon)
    in_term = draft_session(term, wishes=Wishes(first=date(-21), weeks=1)).session
    assert in_term.dated_absences == (DatedAbsence("teacher", "Cy", date(-21), date(-21)),)


@pytest.mark.parametrize(
    ("term", "wishes", "words"),
    [
        (replace(MAY, first_day=None), Wishes(), "has no dates"),
        (MAY, Wishes(name="May"), "would replace the term"),
        (MAY, Wishes(first=datetime.date.max), "outside the years"),
        (replace(MAY, holidays=(Holiday(date(0), to=date(6)),)), Wishes(weeks=1), "is a holiday"),
        (replace(MAY, assignments=MAY.assignments[-1:], enrolments=()), Wishes(), "nothing to examine"),
        (draft_session(MAY).session, Wishes(), "is itself an exam session"),
    ],
)
def test_what_cannot_be_drafted_is_refused(term, wishes, words):
    with pytest.raises(InputError, match=words):
        draft_session(term, wishes=wishes)


@pytest.mark.parametrize("seed", range(15))
def test_the_draft_of_any_term_reads_back_and_keeps_every_enrolment(tmp_path, seed):
    term = random_term(seed, students=True, pools=True)
    session = draft_session(term, wishes=Wishes(first=term.first_day or date(0))).session
    write_tables(session, tmp_path)
    assert read_term(tmp_path, warn=lambda warning: None) == session
    assert {(row.student, row.course) for row in term.enrolments} == {
        (row.student, row.course) for row in session.enrolments
    }
