"""The rules and checks on teacher pools, students and sections."""

from dataclasses import replace

from pipeline.model.courses import even_shares
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Enrolment, Student
from pipeline.scoring.changes import changes
from pipeline.scoring.score import hard_counts, score
from pipeline.scoring.student_clashes import clashing_courses, students_with_a_clash
from tests.support.lessons import MON, TUE, ann, bob, breaches, build, judged, lesson

POOL = (("Ann", "Bob"),)


def given(one, teachers="", students=""):
    return one._replace(placement=one.placement.with_people(tuple(teachers.split()), tuple(students.split())))


def enrolled(groups=(), **courses):
    """The tables of students and enrolments, from each course's students."""
    names = sorted({name for listed in courses.values() for name in listed.split()})
    return {
        "students": [Student(name, dict(groups).get(name)) for name in names],
        "enrolments": [Enrolment(name, course) for course, own in courses.items() for name in own.split()],
    }


def section(name, period, students="", day=MON, **columns):
    return given(lesson(name, day, period, course=name[0], **columns), students=students)


def test_max_periods_per_week():
    week = ann("a", MON, 0, length=2), ann("b", TUE, 0), bob("c", TUE, 0)
    assert breaches(Rule("max_periods_per_week", "teacher", value=1), *week) == [("a b", 2)]


def test_min_periods_per_week():
    """Bob is in the pool and has nothing, which is short too."""
    only = given(lesson("a", MON, 0, length=2, pools=POOL), "Ann")
    assert breaches(Rule("min_periods_per_week", "teacher", value=2), only) == [("", 2)]


def test_unwanted_classes():
    week = (given(lesson(name, MON, 0, pools=POOL), name) for name in ("Ann", "Bob"))
    assert breaches(Rule("unwanted_classes", "teacher", ("Bob",)), *week) == [("Bob", 1)]


def test_pool_order():
    week = (given(lesson(name, MON, 0, pools=POOL), name) for name in ("Ann", "Bob"))
    assert breaches(Rule("pool_order", "assignment"), *week) == [("Bob", 1)]


def test_same_teacher():
    week = ann("a", MON, 0), *(given(lesson(name, TUE, 0, pools=POOL), name) for name in ("Ann", "Bob"))
    rule = Rule("same_teacher", "assignment", ("a", "Ann", "Bob"))
    assert breaches(rule, *week) == [("Ann Bob", 1), ("a Bob", 1)]


def test_student_clash():
    week = section("A", 0, length=2), section("B", 1), section("C", 1), section("D", 2)
    tables = enrolled(A="Ivy Jon", B="Ivy Jon Kit", C="Ivy", D="Kit")
    assert breaches(Rule("student_clash", "student"), *week, **tables) == [("A B", 2), ("A C", 1)]


def test_a_student_keeps_clear_of_their_group_and_its_absences():
    """The two subgroups' labs are no clash of the student's, who is in one of them."""
    week = (
        lesson("x", MON, 0, groups="G/1"),
        lesson("y", MON, 0, groups="G/2"),
        section("A", 0),
        section("B", 3),
    )
    tables = enrolled({"Ivy": "G", "Jon": "H"}, A="Ivy Jon", B="Ivy Jon")
    away = [Absence("group", "H", MON, 3)]
    assert breaches(Rule("student_clash", "student"), *week, absences=away, **tables) == [
        ("B", 1),
        ("x A", 1),
    ]


def test_a_clash_is_the_heaviest_default_and_is_told_by_name_and_by_courses():
    week = section("A", 0), section("B", 0), section("C", 0)
    term, timetable = build(week, **enrolled(A="Ivy Jon Kit", B="Ivy", C="Jon Kit"))
    result = score(term, timetable)
    assert result.complete and result.costs == {"student_clash": 300}
    assert result.violations[0].message.startswith("Students Jon and Kit have a clash on Mon: A (")
    pairs = clashing_courses(term, result.violations)
    assert pairs == [(("A", "C"), ("Jon", "Kit")), (("A", "B"), ("Ivy",))]
    assert students_with_a_clash(pairs) == ["Ivy", "Jon", "Kit"]


def test_student_gaps():
    week = section("A", 0), section("B", 3), section("C", 1)
    tables = enrolled(A="Ivy Jon", B="Ivy", C="Jon")
    assert breaches(Rule("student_gaps", "student"), *week, **tables) == [("A B", 2)]


def test_section_balance():
    week = section("A1", 0, "a b c d"), section("A2", 1, "e"), section("A3", 2, "f g")
    assert breaches(Rule("section_balance", "assignment"), *week, **enrolled(A="a b c d e f g")) == [
        ("A1", 1),
        ("A2", 1),
    ]
    assert even_shares(11, [None, 2, 5]) == [(4, 5), (2, 2), (4, 5)]


def test_split_groups():
    week = section("A1", 0, "a b d"), section("A2", 1, "c e")
    tables = enrolled(dict.fromkeys("abc", "G") | {"d": "H"}, A="a b c d e")
    assert breaches(Rule("split_groups", "assignment"), *week, **tables) == [("A1 A2", 1)]


def test_a_chosen_teacher_clashes_and_is_absent_like_any_other():
    pooled = given(lesson("a", MON, 0, pools=POOL), "Bob")
    assert hard_counts(judged(pooled, ann("b", MON, 0))) == {}
    assert hard_counts(judged(pooled, bob("b", MON, 0))) == {"teacher_clash": 1}
    assert hard_counts(judged(pooled, absences=[Absence("teacher", "Bob")])) == {"unavailable": 1}


def test_all_classes_have_one_teacher_of_the_pool():
    first, second = lesson("a", MON, 0, pools=POOL), lesson("a", TUE, 0)
    assert hard_counts(judged(first)) == {"wrong_teacher": 1}
    assert hard_counts(judged(given(first, "Ann Bob"))) == {"wrong_teacher": 1}
    assert hard_counts(judged(given(first, "Ann"), given(second, "Bob"))) == {"wrong_teacher": 1}


def test_each_student_is_in_one_section_of_each_kind():
    def faults(first, second, **columns):
        week = section("A1", 0, first, **columns), section("A2", 1, second)
        return hard_counts(judged(*week, **enrolled(A="a b", B="c") | {"enrolments": ENROLMENTS}))

    ENROLMENTS = [Enrolment("a", "A"), Enrolment("b", "A", "A1")]
    assert faults("", "a") == {}
    assert (
        faults("b", "")
        == faults("a b", "a")
        == faults("a", "b")
        == faults("a b c", "")
        == {"wrong_section": 1}
    )
    assert faults("a b", "", limit=1) == {"section_limit": 1}


def test_with_ties_a_lab_to_its_lecture():
    def faults(in_lab):
        labs = (
            section(f"A lab {n}", 3, "a" * (n == in_lab), kind="lab", with_section=f"A{n}") for n in (1, 2)
        )
        return hard_counts(judged(section("A1", 0, "a"), section("A2", 1), *labs, **enrolled(A="a")))

    assert (faults(1), faults(2)) == ({}, {"wrong_section": 1})


def test_a_room_seats_a_sections_students_and_its_groups_once():
    tables = enrolled({"a": "G/1"}, A="a b c d e f g")
    assert hard_counts(judged(section("A", 0, room="S1", groups="G/1"), **tables)) == {"room_capacity": 1}


def test_another_teacher_of_the_pool_is_a_change():
    term, (one,) = build([given(lesson("a", MON, 0, pools=POOL), "Ann")])
    (change,) = changes(term, (one,), replace(term), (one.with_people(("Bob",), ()),))
    assert (change.kind, change.teachers) == ("teacher", ("Ann", "Bob"))
