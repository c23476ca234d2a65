from datetime import date

from pipeline.model.rules import Rule
from pipeline.model.term import DatedAbsence, Holiday
from tests.support.lessons import MON, TUE, WED, ann, bob, breaches, judged, lesson

MORNINGS = ((None, 0), (None, 1), (TUE, None))
TIMES = lesson("A", MON, 1, length=3), lesson("B", TUE, 5), lesson("C", WED, 2)
ROOMS = lesson("A", MON, 0, "N1"), lesson("B", MON, 0, "S1"), lesson("C", MON, 0)


def test_preferred_starts():
    assert breaches(Rule("preferred_starts", "assignment", times=MORNINGS), *TIMES) == [("C", 1)]


def test_preferred_times():
    assert breaches(Rule("preferred_times", "assignment", times=MORNINGS), *TIMES) == [("A", 2), ("C", 1)]


def test_forbidden_times():
    assert breaches(Rule("forbidden_times", "assignment", times=MORNINGS), *TIMES) == [("A", 1), ("B", 1)]


def test_late_periods():
    assert breaches(Rule("late_periods", "assignment", value=2), *TIMES, lesson("D", WED, 1)) == [
        ("A", 3),
        ("B", 4),
        ("C", 1),
    ]


CALENDAR = {  # no Monday in weeks 2 and 4, and no Ann in week 3
    "first_day": date(2027, 9, 6),
    "holidays": [Holiday(date(2027, 9, 13)), Holiday(date(2027, 9, 27))],
    "dated_absences": [DatedAbsence("teacher", "Ann", date(2027, 9, 20), date(2027, 9, 24))],
}


def test_lost_meetings():
    classes = ann("A", MON, 0), bob("B", MON, 1, weeks="odd"), ann("C", TUE, 0), bob("D", TUE, 1)
    assert breaches(Rule("lost_meetings", "assignment"), *classes, **CALENDAR) == [("A", 0.75), ("C", 0.25)]


def test_never_held():
    classes = bob("A", MON, 0, weeks="even"), bob("B", MON, 1, weeks="2-3"), ann("C", TUE, 0, weeks="3")
    assert breaches(Rule("never_held", "assignment"), *classes, **CALENDAR) == [("A", 1), ("C", 1)]


def test_a_hard_row_does_not_see_absences_by_dates():
    rules = [Rule("never_held", "assignment"), Rule("lost_meetings", "assignment")]
    assert judged(ann("A", TUE, 0, weeks="3"), rules=rules, **CALENDAR).complete


def test_a_price_is_paid_for_the_share_of_weeks_in_which_the_class_meets():
    rule = Rule("forbidden_times", "assignment", times=MORNINGS)
    assert breaches(rule, lesson("A", MON, 0, weeks="2-4", groups="G H")) == [("A", 0.75)]


def test_preferred_rooms():
    assert breaches(Rule("preferred_rooms", "assignment", rooms=("N1",)), *ROOMS) == [("B", 1), ("C", 1)]


def test_forbidden_rooms():
    assert breaches(Rule("forbidden_rooms", "assignment", rooms=("N1",)), *ROOMS) == [("A", 1)]


def test_home_rooms():
    shared = lesson("C", MON, 2, "S1", teachers="Ann Bob")
    classes = ann("A", MON, 0, "N1"), ann("B", MON, 1, "S1"), shared, bob("D", MON, 3, "S1")
    assert breaches(Rule("home_rooms", "teacher", ("Ann",), rooms=("N1",)), *classes) == [("B", 1)]


def test_room_capacity():
    classes = [
        lesson(name, day, 0, room, groups="G", length=2)
        for name, day, room in zip("ABC", range(3), ("S1", "N1", "E1"), strict=True)
    ]
    assert breaches(Rule("room_capacity", "assignment"), *classes) == [("A", 10)]
    assert judged(*classes).hard == 10


def test_empty_seats():
    unknown = lesson("C", TUE, 0, "N2", groups="Visitors")
    classes = lesson("A", MON, 0, "N2", groups="G", length=2), lesson("B", MON, 0, "N1", groups="H"), unknown
    assert breaches(Rule("empty_seats", "assignment"), *classes) == [("A", 20)]


def test_room_forbidden_times():
    rule = Rule("room_forbidden_times", "room", ("N1",), times=MORNINGS)
    as_a_part = lesson("B", TUE, 0, "Suite", parts=("N1", "S1"), length=2)
    elsewhere = lesson("C", TUE, 4, "Suite", parts=("N2", "S1"))
    assert breaches(rule, lesson("A", MON, 1, "N1", length=2), as_a_part, elsewhere) == [("A", 1), ("B", 2)]


def test_last_in_day():
    rule = Rule("last_in_day", "assignment", kind="sport")
    classes = (
        lesson("A", MON, 0, groups="G", kind="sport"),
        lesson("B", MON, 4, groups="G/1", weeks="odd"),
        lesson("C", TUE, 0, groups="G"),
        lesson("D", TUE, 1, groups="G", kind="sport"),
        lesson("E", TUE, 2, groups="H"),
    )
    assert breaches(rule, *classes) == [("A B", 0.5)]


ONE_DAY = ann("A", MON, 0), ann("B", MON, 2, groups="H"), lesson("C", MON, 4, groups="H"), bob("D", MON, 1)


def test_first_in_day():
    assert breaches(Rule("first_in_day", "assignment", ("B", "C", "D")), *ONE_DAY) == [("C B", 1)]


def test_the_ends_of_a_teachers_day():
    assert breaches(Rule("first_in_day", "assignment", option=1), *ONE_DAY) == [("B A", 1)]
    assert breaches(Rule("last_in_day", "assignment", option=1), *ONE_DAY) == [("A B", 1)]
