from pipeline.model.rules import Rule
from pipeline.model.term import Absence
from tests.support.lessons import FRI, MON, TUE, WED, ann, bob, breaches, lesson

LUNCH = [Absence("all", None, None, 2)]


def among(names, rule, value=None, **columns):
    return Rule(rule, "assignment", tuple(names), value, **columns)


def test_min_days_between():
    classes = lesson("A", MON, 0), lesson("A", MON, 3), lesson("B", TUE, 0), lesson("B", FRI, 0)
    assert breaches(among("", "min_days_between", 2), *classes) == [("A A", 2)]
    assert breaches(among("AB", "min_days_between", 2), *classes) == [("A A", 2), ("A B", 1), ("A B", 1)]


def test_a_relation_holds_only_in_weeks_when_both_classes_meet():
    classes = lesson("A", MON, 0), lesson("B", MON, 1, weeks="odd"), lesson("C", MON, 2, weeks="even")
    assert breaches(among("ABC", "min_days_between", 1), *classes) == [("A B", 0.5), ("A C", 0.5)]


def test_max_days_between():
    classes = lesson("A", MON, 0), lesson("B", WED, 0), lesson("C", FRI, 0)
    assert breaches(among("ABC", "max_days_between", 2), *classes) == [("A C", 2)]


def test_max_classes_per_day():
    classes = lesson("A", MON, 0), lesson("A", MON, 1), lesson("B", MON, 3), lesson("B", TUE, 0)
    assert breaches(among("AB", "max_classes_per_day", 1), *classes) == [("A A B", 2)]


def test_consecutive_if_same_day():
    classes = lesson("A", MON, 2), lesson("B", MON, 0, length=2), lesson("C", MON, 3), lesson("D", TUE, 5)
    assert breaches(among("ABCD", "consecutive_if_same_day"), *classes) == [("B C", 1)]


def test_min_gap_between():
    classes = lesson("A", MON, 2), lesson("B", MON, 0, length=2), lesson("C", MON, 4), lesson("D", TUE, 2)
    assert breaches(among("ABCD", "min_gap_between", 2), *classes) == [("A B", 2), ("A C", 1)]


def test_grouped():
    rule, first = among("AB", "grouped"), lesson("A", MON, 0, length=2)
    assert breaches(rule, first, lesson("B", MON, 2), lesson("C", FRI, 0)) == []
    assert breaches(rule, first, lesson("B", MON, 3), absences=LUNCH) == []
    for astray in (lesson("B", MON, 3), lesson("B", MON, 1), lesson("B", TUE, 2)):
        assert breaches(rule, first, astray) == [("A B", 1)]


def test_grouped_leaves_space_for_classes_that_are_still_unplaced():
    rule, first = among("ABC", "grouped"), lesson("A", MON, 0)
    assert breaches(rule, first, lesson("B", MON, 2), lesson("C", None, 0)) == []
    assert breaches(rule, first, lesson("B", MON, 3), lesson("C", None, 0)) == [("A B", 1)]
    assert breaches(rule, first, lesson("B", MON, 2), lesson("C", None, 0, weeks="odd")) == [("A B", 0.5)]


def test_same_room_if_consecutive():
    classes = (
        lesson("A", MON, 0, "N1"),
        lesson("B", MON, 1, "N2"),
        lesson("C", MON, 2, "N2"),
        lesson("D", MON, 3),
    )
    assert breaches(among("ABCD", "same_room_if_consecutive"), *classes) == [("A B", 1)]


ALTERNATING = (
    lesson("A", MON, 0, "N1", "odd"),
    lesson("B", MON, 1, "N2", "even"),
    lesson("C", TUE, 0, "S1"),
    lesson("D", MON, 0),
)


def test_same_start():
    assert breaches(among("ABD", "same_start"), *ALTERNATING) == [("A B", 1), ("B D", 1)]
    assert breaches(among("AC", "same_start"), *ALTERNATING) == [("A C", 1)]


def test_same_day():
    assert breaches(among("ABC", "same_day"), *ALTERNATING) == [("A C", 1), ("B C", 1)]


def test_same_period():
    assert breaches(among("ABC", "same_period"), *ALTERNATING) == [("A B", 1), ("B C", 1)]


def test_same_room():
    assert breaches(among("ABC", "same_room"), *ALTERNATING) == [("A B C", 2)]
    assert breaches(among("AD", "same_room"), *ALTERNATING) == []


TWO_COURSES = (
    lesson("A", MON, 0, "N1"),
    lesson("A", MON, 1, "N2", "odd"),
    lesson("B", MON, 0, "S1"),
    lesson("B", TUE, 0, "S1"),
)


def test_room_stability():
    assert breaches(among("AB", "room_stability"), *TWO_COURSES) == [("A A", 1)]


def test_min_working_days():
    assert breaches(among("", "min_working_days", 2), *TWO_COURSES, lesson("C", None, 0)) == [
        ("", 2),
        ("A A", 1),
    ]


STACKED = (
    lesson("A", MON, 0, length=3),
    lesson("B", MON, 1, length=2),
    lesson("C", MON, 3),
    lesson("D", TUE, 0),
)


def test_not_overlapping():
    assert breaches(among("", "not_overlapping"), *STACKED) == [("A B", 2)]


def test_max_at_once():
    assert breaches(among("", "max_at_once", 1), *STACKED) == [("A B", 1), ("A B", 1)]
    assert breaches(among("", "max_at_once", 1, times=((MON, 2), (MON, 3))), *STACKED) == [("A B", 1)]


def test_max_slots_used():
    assert breaches(among("", "max_slots_used", 3, times=((MON, None),)), *STACKED) == [("A B C", 1)]


def test_min_slots_used():
    assert breaches(among("ABC", "min_slots_used", 6, times=((None, 1), (None, 2))), *STACKED) == [
        ("A B C", 4)
    ]


def test_min_at_once():
    times = (MON, 2), (MON, 3), (WED, 0)
    assert breaches(among("ABC", "min_at_once", 2, times=times), *STACKED) == [("A B C", 2), ("C", 1)]
    assert breaches(among("ABC", "min_at_once", 2, times=times, option=1), *STACKED) == [("C", 1)]


def test_a_minimum_asks_nothing_of_weeks_in_which_no_class_may_meet():
    for name in ("min_at_once", "min_slots_used"):
        rule = among("A", name, 1, times=((MON, 0),))
        assert breaches(rule, lesson("A", MON, 0, weeks="odd"), lesson("B", TUE, 0)) == []
        assert breaches(rule, lesson("A", MON, 1, weeks="odd"), lesson("B", TUE, 0)) == [("A", 0.5)]


def test_kinds_not_overlapping():
    classes = (
        lesson("A", MON, 0, length=3, kind="talk"),
        lesson("B", MON, 1, length=2, kind="lab"),
        lesson("C", MON, 2, length=2, kind="lab"),
        lesson("D", MON, 1, kind="sport"),
    )
    rule = among("", "kinds_not_overlapping", kind="lab", then_kind="talk")
    assert breaches(rule, *classes) == [("A B", 2), ("A C", 1)]


def test_max_different_rooms():
    classes = (
        ann("A", MON, 0, "N1", "odd"),
        ann("B", MON, 1, "N2", "even"),
        ann("C", TUE, 0),
        bob("D", MON, 0, "S1"),
    )
    assert breaches(Rule("max_different_rooms", "teacher", value=1), *classes) == [("A B", 1)]


def test_consecutive():
    classes = lesson("A", MON, 0, length=2), lesson("B", MON, 3), lesson("C", MON, 4)
    assert breaches(among("ABC", "consecutive"), *classes) == [("A B", 1)]
    assert breaches(among("ABC", "consecutive"), *classes, absences=LUNCH) == []
    assert breaches(among("CB", "consecutive"), *classes) == [("C B", 1)]


def test_ordered():
    lectures = lesson("A", TUE, 0, length=2), lesson("A", FRI, 0)
    assert breaches(among("AB", "ordered"), *lectures, lesson("B", TUE, 2)) == []
    for early in (lesson("B", TUE, 1), lesson("B", MON, 5)):
        assert breaches(among("AB", "ordered"), *lectures, early) == [("A A B", 1)]


def test_a_sequence_waits_for_its_first_assignment():
    for rule in (among("AB", "consecutive"), among("AB", "ordered")):
        assert breaches(rule, lesson("A", TUE, 0), lesson("A", None, 0), lesson("B", MON, 0)) == []
        assert breaches(rule, lesson("A", TUE, 0, weeks="1"), lesson("B", MON, 0)) == [("A B", 0.25)]


def test_ordered_if_same_day():
    classes = lesson("A", TUE, 2), lesson("B", MON, 0), lesson("B", TUE, 1), lesson("B", TUE, 3)
    assert breaches(among("AB", "ordered_if_same_day"), *classes) == [("A B", 1)]
