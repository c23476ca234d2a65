"""Each rule of a session: a few exams, one of them innocent, and the exact amount."""

import datetime
from dataclasses import replace

from pipeline.model.rules import Rule
from pipeline.model.term import DatedAbsence, Group, Room, Student
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE
from pipeline.scoring.changes import changes
from pipeline.scoring.score import hard_counts, score
from tests.support.sessions import date, exam, held, session, sittings

ROOMS = Room("N1", 40, "North"), Room("N2", 99, "North", exam_capacity=30), Room("S1", 100, "South")


def amounts(rule, *at, exams=None, **tables):
    """Exams a, b, c... of group G, at these of nine sittings on days 0, 1 and 3."""
    exams = exams or [exam(name, "G") for name in "abcd"[: len(at)]]
    tables = {"sittings": sittings((0, 1, 3), 3), "rooms": ROOMS} | tables
    term = session(*exams, rules=[replace(rule, weight=2)], default_costs=False, **tables)
    places = [place if isinstance(place, tuple) else (place, ("S1", 20)) for place in at]
    result = score(
        term, tuple(held(term, row.name, *place) for row, place in zip(exams, places, strict=True))
    )
    found = [one for one in result.violations if one.rule == rule.rule and not one.hard]
    assert result.costs[rule.rule] == 2 * sum(one.amount for one in found)
    return sorted((" ".join(name for name, _ in one.classes), one.amount) for one in found)


def test_every_rule_has_a_test_of_its_name():
    assert not {f"test_{name}" for name in EXAM_CATALOGUE} - globals().keys()


def test_clash():
    assert amounts(Rule("clash", "student"), 0, 0, 1) == [("a b", 20)]
    exams = [exam("a", examiners="T"), exam("b", examiners="T"), exam("c", examiners="U")]
    assert amounts(Rule("clash", "teacher"), 0, 0, 0, exams=exams) == [("a b", 1)]


def test_a_named_student_is_counted_once_and_sits_their_groups_exams():
    exams, students = [exam("a", "G"), exam("b", "G"), exam("c")], [Student("Ivy", "G"), Student("Jon")]
    found = amounts(
        Rule("clash", "group"), 0, 0, 0, exams=exams, students=students, enrolled={"c": ["Ivy", "Jon"]}
    )
    assert found == [("a b", 20), ("a c", 1), ("b c", 1)]


def test_a_rule_for_a_subgroup_counts_its_students():
    groups = [Group("G", 20), Group("G/1", 8, "G"), Group("G/2", 12, "G")]
    assert amounts(Rule("two_in_a_row", "group", ("G/1",)), 0, 1, groups=groups) == [("a b", 8)]


def test_two_in_a_row():
    assert amounts(Rule("two_in_a_row", "student"), 1, 2, 3) == [("a b", 20)]


def test_two_in_a_day():
    assert amounts(Rule("two_in_a_day", "student"), 0, 1, 2, 4) == [("a c", 20)]


def test_period_spread():
    assert amounts(Rule("period_spread", "student", value=2), 2, 4, 7) == [("a b", 20)]


def test_free_days():
    assert amounts(Rule("free_days", "group", value=2), 0, 3, 6) == [("a b", 40), ("b c", 20)]


def test_same_time():
    assert amounts(Rule("same_time", "assignment", ("a", "b", "c")), 0, 0, 1, 2) == [("a c", 1), ("b c", 1)]


def test_different_time():
    assert amounts(Rule("different_time", "assignment", ("a", "b", "c")), 0, 0, 1, 1) == [("a b", 1)]


def test_ordered():
    assert amounts(Rule("ordered", "assignment", ("c", "b", "a")), 4, 4, 1) == [("b a", 1)]


def test_front_load():
    exams = [exam(name, size=size) for name, size in zip("abcd", (9, 30, 30, 40), strict=True)]
    assert amounts(Rule("front_load", "assignment", value=2, option=2), 8, 7, 8, 6, exams=exams) == [("b", 1)]


def test_period_penalty():
    first, *others = sittings()
    assert amounts(
        Rule("period_penalty", "assignment"), 0, 1, sittings=[replace(first, penalty=7), *others]
    ) == [("a", 7)]


def test_room_penalty():
    assert amounts(Rule("room_penalty", "assignment", rooms=("N1",)), (0, ("N1", 20)), 1) == [("a", 1)]


def test_split_rooms():
    assert amounts(Rule("split_rooms", "assignment"), (0, ("N1", 9), ("N2", 9), ("S1", 2)), 1) == [("a", 2)]


def test_split_buildings():
    places = (0, ("N1", 9), ("N2", 9), ("S1", 2)), (1, ("N1", 10), ("N2", 10))
    assert amounts(Rule("split_buildings", "assignment"), *places) == [("a", 1)]


def test_mixed_durations():
    exams = [exam(name, minutes=minutes) for name, minutes in zip("abcd", (60, 60, 90, 120), strict=True)]
    assert amounts(Rule("mixed_durations", "assignment"), 0, 0, 0, 1, exams=exams) == [("a b c", 1)]


def test_invigilators():
    places = (0, ("S1", 20, "T")), (0, ("S1", 20, "T")), (1, ("S1", 15, "T"))
    assert amounts(Rule("invigilators", "teacher", value=15), *places, teachers="T") == [("a b", 2)]


def faults(term, *places):
    return hard_counts(score(term, tuple(held(term, *place) for place in places)))


def test_rooms_are_shared_within_their_exam_seats():
    term = session(exam("a", "G"), exam("b", "H"), exam("c", "K", alone=True), rooms=ROOMS)
    assert faults(term, ("a", 0, ("N1", 20)), ("b", 0, ("N1", 20))) == {}
    assert faults(term, ("a", 0, ("N2", 20)), ("b", 0, ("N2", 20))) == {"room_capacity": 1}
    assert faults(term, ("a", 0, ("S1", 20)), ("c", 0, ("S1", 20))) == {"room_shared": 1}
    assert faults(term, ("a", 0, ("N1", 10), ("N2", 9))) == {"wrong_seating": 1}
    assert faults(term, ("a", 0, ("Attic", 20))) == {"room_not_allowed": 1}
    assert faults(term, ("a", 0)) == {"room_missing": 1}


def test_an_exam_keeps_its_length_its_pin_and_its_peoples_absences():
    exams = exam("a", "G", "T", minutes=200), exam("b", "G", on=date(1), at=datetime.time(13))
    term = session(*exams, dated_absences=[DatedAbsence("teacher", "T", date(1), date(5))])
    assert faults(term, ("a", 0, ("Hall", 20)), ("b", 3, ("Hall", 20))) == {"sitting_too_short": 1}
    assert faults(term, ("b", 2, ("Hall", 20))) == {"fixed": 1}
    assert faults(term, ("a", 2, ("Hall", 20))) == {"sitting_too_short": 1, "unavailable": 1}


def test_an_invigilator_is_in_one_place():
    term = session(exam("a", "G", "T"), exam("b", "H"), rooms=ROOMS, teachers="U")
    assert faults(term, ("a", 0, ("N1", 20, "T")), ("b", 0, ("N2", 20, "U"))) == {}
    assert faults(term, ("a", 0, ("N1", 20, "U")), ("b", 0, ("N2", 20, "U"))) == {"wrong_invigilator": 1}
    assert faults(term, ("a", 0, ("N1", 20, "U")), ("b", 0, ("N2", 20, "T"))) == {"wrong_invigilator": 1}


def test_changes_go_by_date_though_the_grid_shifts():
    old = session(exam("a", "G"), exam("b", "G"), sittings=sittings((1, 2)))
    new = session(exam("a", "G"), exam("b", "G"), sittings=sittings((0, 1, 2)))
    before = held(old, "a", 0, ("Hall", 20)), held(old, "b", 2, ("Hall", 20))
    after = held(new, "a", 2, ("Hall", 20)), held(new, "b", 0, ("Hall", 20))
    assert [one.message for one in changes(old, before, new, after)] == [
        "b moves from Wed 2027-06-09 09:00 in Hall to Mon 2027-06-07 09:00 in Hall."
    ]
