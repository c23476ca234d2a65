"""Changes and remedies know the teachers that a timetable chose, and the students who are enrolled."""

from dataclasses import replace
from random import Random

import pytest

from pipeline.model.errors import ClashError
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Enrolment, Room, Student
from pipeline.model.timetable import Placement
from pipeline.scoring.score import score
from pipeline.semester.beside import absences_beside
from pipeline.semester.clashing_students import engagements, students_in
from pipeline.semester.decisions import absent, alter, book
from pipeline.semester.doubts import doubts_about
from pipeline.semester.remedies import Remedies
from pipeline.semester.rescheduling import reschedule
from tests.support.random_people import with_random_people, with_students
from tests.support.random_terms import random_term
from tests.support.semesters import (
    BEFORE_TERM,
    FIRST_DAY,
    MON,
    TUE,
    WED,
    at,
    dated_term,
    do,
    on,
    published,
    spots,
)
from tests.support.small_terms import lesson

HARD = Rule("student_clash", "student")


def electives(periods=2, rules=(), absences=(), rooms=None):
    """One week of three days. Ann and Bo take art and biology, and Ann's group has chemistry."""
    term = dated_term(
        lesson("art", "T1", course="ART"),
        lesson("biology", "T2", course="BIO"),
        lesson("chemistry", "T3", "G"),
        students=[Student("Ann", "G"), Student("Bo")],
        enrolments=[Enrolment(name, course) for name in ("Ann", "Bo") for course in ("ART", "BIO")],
        weeks=1,
        days=3,
        periods=periods,
        rules=rules,
        absences=absences,
        rooms=rooms,
    )
    return published(term, at("art", MON, 0), at("biology", TUE, 0, "R2"), at("chemistry", WED, 0, "R2"))


def without_art_on_monday(semester):
    do(semester, absent, "teacher", "T1", on(1, MON), on(1, MON))
    return Remedies(semester, BEFORE_TERM).best(semester.meeting("art/1/w1"), 9)


def pooled(*rules):
    """Zed is chosen from a pool with Yan. Abe teaches the subject too."""
    term = dated_term(
        lesson("art", subject="Art", per_week=2, pools=(("Yan", "Zed"),)),
        lesson("more art", "Abe", subject="Art"),
        colleagues=[("Yan",), ("Zed",)],
        weeks=1,
        rules=rules,
    )
    art = (at("art", day, 0, number=day).with_people(("Zed",), ()) for day in (MON, TUE))
    return published(term, *art, at("more art", MON, 1))


def test_the_chosen_teacher_has_the_meetings_and_the_pool_covers_first():
    semester = pooled(Rule("same_teacher", "assignment", ("art",)))
    assert semester.meetings(of=("teacher", "Yan")) == []
    do(semester, absent, "teacher", "Zed", on(1, MON), on(1, MON))
    (hit,) = semester.hit_meetings()
    covers = Remedies(semester, BEFORE_TERM).covers(hit)
    assert [(*one.meeting.teachers, one.why) for one in covers] == [
        ("Yan", "belongs to its pool"),
        ("Abe", "teaches Art"),
    ]


def test_a_term_beside_keeps_clear_of_the_chosen_teacher_only():
    other = dated_term(lesson("x", "Yan"), lesson("y", "Zed"), weeks=1, rooms=[Room("Far")])
    assert {row.name for row in absences_beside(other, "pooled", pooled())} == {"Zed"}


def test_a_make_up_keeps_clear_of_its_students_other_classes_and_of_their_groups():
    remedies = without_art_on_monday(electives())
    assert spots(one.meeting for one in remedies) == [(on(1, TUE), 1), (on(1, WED), 1)]
    remedies = without_art_on_monday(electives(absences=[Absence("group", "G", TUE)]))
    assert spots(one.meeting for one in remedies) == [(on(1, WED), 1)]


def test_with_no_other_way_it_says_how_many_would_clash_the_fewest_first():
    semester = electives(periods=1)
    remedies = without_art_on_monday(semester)
    assert [(one.meeting.date, one.why) for one in remedies] == [
        (on(1, WED), "1 student would clash"),
        (on(1, TUE), "2 students would clash"),
    ]
    assert [remedy for _, remedy in reschedule(semester, BEFORE_TERM)] == remedies[:1]


def test_no_remedy_has_a_clash_that_is_forbidden():
    semester = electives(periods=1, rules=[HARD])
    assert without_art_on_monday(semester) == []
    assert [remedy.kind for _, remedy in reschedule(semester, BEFORE_TERM)] == ["cancel"]


def test_two_make_ups_with_the_same_students_keep_clear_of_each_other():
    semester = electives(periods=3)
    for teacher in ("T1", "T2"):
        do(semester, absent, "teacher", teacher, on(1, MON), on(1, TUE))
    made_up = [remedy.meeting for _, remedy in reschedule(semester, BEFORE_TERM)]
    assert sorted(spots(made_up)) == [(on(1, WED), 1), (on(1, WED), 2)]


def test_a_change_names_the_students_who_clash():
    semester = electives()
    do(semester, alter, "art/1/w1", date=on(1, TUE))
    assert list(doubts_about(semester, semester.meeting("art/1/w1"))) == [
        '2 students ("Ann" and "Bo") have biology/1/w1 on Tue 2027-02-09, period 1, in R2'
    ]
    do(semester, book, "Talk", on(1, TUE), 0, groups=["G"])
    assert len(list(doubts_about(semester, semester.meeting("booking/1")))) == 2


def test_a_change_is_refused_only_for_the_students_whose_clashes_are_forbidden():
    semester = electives(rules=[replace(HARD, names=("Bo",))])
    with pytest.raises(ClashError, match=r'1 student \("Bo"\) has biology/1/w1'):
        alter(semester, "art/1/w1", date=on(1, TUE))
    assert alter(semester, "art/1/w1", date=on(1, WED)).meeting.date == on(1, WED)


def test_a_clash_that_the_plan_has_does_not_stop_another_room():
    term = electives(
        rules=[HARD], rooms=[Room("R1"), Room("R2"), Room("Cell", 1), Room("Den", 2)]
    ).latest_plan.term
    semester = published(term, at("art", MON, 0), at("biology", MON, 0, "R2"))
    rooms = Remedies(semester, BEFORE_TERM).rooms(semester.meeting("art/1/w1"))
    assert [one.meeting.room for one in rooms] == ["Den"]  # which seats both students


def test_a_make_up_keeps_a_hard_rule_on_a_students_day():
    rules = [Rule("max_periods_per_day", "student", ("Bo",), value=1), Rule("section_balance", "assignment")]
    remedies = without_art_on_monday(electives(rules=rules))
    assert spots(one.meeting for one in remedies) == [(on(1, WED), 1)]


@pytest.mark.parametrize("seed", range(20))
def test_the_students_who_clash_are_those_whom_the_scorer_names(seed):
    term, draw = random_term(seed, rules=()), Random(seed)
    rows = tuple(replace(row, weeks="all", per_week=1, total=None) for row in term.assignments)
    away = (Absence("group", draw.choice(term.groups).name, MON, 0),)
    term = with_students(
        replace(term, first_day=FIRST_DAY, weeks=1, assignments=rows, absences=away, fixed=()), seed
    )
    classes = [
        Placement(
            row.name, 0, draw.randrange(2), draw.randint(0, len(term.periods) - row.length), "all", None
        )
        for row in rows
    ]
    timetable = with_random_people(term, classes, seed)
    semester = published(term, *timetable)
    found = (engagements(semester, one, one.date, one.periods) for one in semester.meetings())
    violations = (one for one in score(term, timetable).violations if one.rule == "student_clash")
    assert set().union(*map(students_in, found)) == {name for one in violations for name in one.names}
