from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Travel
from tests.support.lessons import FRI, MON, TUE, WED, ann, bob, breaches, lesson


def teachers(name, value=None, **columns):
    return Rule(name, "teacher", value=value, **columns)


def test_teacher_gaps():
    classes = ann("A", MON, 0), ann("B", MON, 3), ann("C", TUE, 5), bob("D", MON, 1)
    assert breaches(teachers("teacher_gaps"), *classes) == [("A B", 2)]


def test_an_absence_or_a_break_is_no_gap_in_the_weeks_that_it_holds():
    away = [
        Absence("all", None, None, 1),
        Absence("teacher", "Ann", MON, 2, "odd"),
        Absence("teacher", "Bob"),
    ]
    found = breaches(teachers("teacher_gaps"), ann("A", MON, 0), ann("B", MON, 3), absences=away)
    assert found == [("A B", 0.5)]


def test_group_gaps():
    classes = (
        lesson("A", MON, 0, groups="G"),
        lesson("B", MON, 1, groups="G/1"),
        lesson("C", MON, 2, groups="G"),
    )
    assert breaches(Rule("group_gaps", "group"), *classes) == [("A C", 1)]
    assert breaches(Rule("group_gaps", "group"), *classes, absences=[Absence("group", "G/2", MON, 1)]) == []


def test_max_gaps_per_day():
    classes = ann("A", MON, 0), ann("B", MON, 4), ann("C", TUE, 0), ann("D", TUE, 2)
    assert breaches(teachers("max_gaps_per_day", 1), *classes) == [("A B", 2)]


def test_max_periods_per_day():
    classes = ann("A", MON, 0, length=3), ann("B", MON, 5), ann("C", TUE, 0, length=2)
    assert breaches(teachers("max_periods_per_day", 2), *classes) == [("A B", 2)]


def test_a_kind_limits_a_rule_to_classes_of_that_kind_or_tag():
    classes = ann("A", MON, 0, kind="lab"), ann("B", MON, 1, tags=("lab",)), ann("C", MON, 2, kind="lecture")
    assert breaches(teachers("max_periods_per_day", 1, kind="lab"), *classes) == [("A B", 1)]


def test_min_periods_per_day():
    classes = ann("A", MON, 0), ann("B", TUE, 0, length=3)
    assert breaches(teachers("min_periods_per_day", 3), *classes) == [("A", 2)]


def test_max_periods_in_a_row():
    classes = ann("A", MON, 0, length=2), ann("B", MON, 2), ann("C", MON, 4, length=2)
    assert breaches(teachers("max_periods_in_a_row", 2), *classes) == [("A B", 1)]


def test_max_span_per_day():
    classes = (
        ann("A", MON, 0),
        ann("B", MON, 5),
        ann("C", TUE, 1),
        ann("D", TUE, 4),
        ann("E", WED, 0, length=3),
    )
    assert breaches(teachers("max_span_per_day", 3), *classes) == [("A B", 3), ("C D", 1)]
    assert breaches(teachers("max_span_per_day", 3, option=1), *classes) == [("A B", 3)]
    assert breaches(teachers("max_span_per_day", 3, option=3), *classes) == [("A B", 2)]


def test_lunch_break():
    classes = ann("A", MON, 1, length=2), ann("B", MON, 3), ann("C", MON, 5), ann("D", TUE, 2)
    assert breaches(teachers("lunch_break", 1, times=((None, 2), (None, 3))), *classes) == [("A B", 1)]
    assert breaches(teachers("lunch_break", 2, times=((TUE, 2),)), *classes) == [("D", 1)]


def test_single_class_day():
    classes = ann("A", MON, 0, length=2), ann("B", TUE, 0), ann("C", TUE, 5)
    assert breaches(teachers("single_class_day"), *classes) == [("A", 1)]


def test_compactness():
    classes = (
        ann("A", MON, 5),
        ann("B", TUE, 0),
        ann("C", TUE, 2),
        ann("D", TUE, 3),
        ann("E", WED, 0, length=2),
    )
    assert breaches(teachers("compactness"), *classes) == [("A", 1), ("B", 1)]


def test_compactness_counts_each_of_two_clashing_classes():
    assert breaches(teachers("compactness"), ann("A", MON, 0), ann("B", MON, 0)) == [("A", 1), ("B", 1)]


def test_min_gap_between_kinds():
    rule = teachers("min_gap_between_kinds", 2, kind="sport", then_kind="lecture")
    lectures = [ann(name, MON, period, kind="lecture") for name, period in (("B", 0), ("C", 3), ("D", 4))]
    assert breaches(rule, ann("A", MON, 1, kind="sport"), *lectures) == [("A C", 1)]


def test_max_gaps_per_week():
    classes = ann("A", MON, 0), ann("B", MON, 3), ann("C", TUE, 0), ann("D", TUE, 2), ann("E", WED, 0)
    assert breaches(teachers("max_gaps_per_week", 2), *classes) == [("A B C D", 1)]


def test_max_days_per_week():
    classes = ann("A", MON, 0), ann("B", TUE, 3, length=2), ann("C", WED, 4), bob("D", FRI, 4)
    assert breaches(teachers("max_days_per_week", 1), *classes) == [("A B C", 2)]
    assert breaches(teachers("max_days_per_week", 1, times=((None, 4),)), *classes) == [("B C", 1)]


def test_max_days_in_a_row():
    classes = ann("A", MON, 0), ann("B", TUE, 3), ann("C", WED, 4), ann("D", FRI, 0), bob("E", TUE, 0)
    assert breaches(teachers("max_days_in_a_row", 1), *classes) == [("A B C", 2)]
    assert breaches(teachers("max_days_in_a_row", 3), *classes) == []


def test_min_days_per_week():
    classes = ann("A", MON, 0), ann("B", MON, 1), bob("C", MON, 0), bob("D", TUE, 0)
    assert breaches(teachers("min_days_per_week", 2), *classes) == [("A B", 1)]


def test_min_days_per_week_holds_only_in_weeks_with_a_class_on_offer():
    assert breaches(teachers("min_days_per_week", 2), ann("A", MON, 0, weeks="1")) == [("A", 0.25)]
    assert breaches(teachers("min_days_per_week", 2), ann("A", None, 0, weeks="1")) == [("", 0.5)]
    assert breaches(teachers("min_days_per_week", 2, kind="lab"), ann("A", MON, 0), bob("B", MON, 0)) == []


def test_early_start():
    classes = ann("A", MON, 0), ann("B", TUE, 1), ann("C", WED, 3)
    assert breaches(teachers("early_start"), *classes) == [("B", 1), ("C", 3)]
    assert breaches(teachers("early_start", 1), *classes) == [("C", 3)]
    assert breaches(teachers("early_start", 2), *classes, absences=[Absence("all", None, WED, 0)]) == [
        ("C", 1)
    ]


def test_min_rest_between_days():
    classes = ann("A", MON, 0), ann("B", MON, 4), ann("C", TUE, 1), ann("D", WED, 0), ann("E", FRI, 5)
    assert breaches(teachers("min_rest_between_days", 3), *classes) == [("B C", 1)]
    assert breaches(teachers("min_rest_between_days", 3, option=1), *classes) == [("B C", 1), ("E A", 3)]


ROUND_TRIP = (
    ann("A", MON, 0, "N1"),
    ann("B", MON, 1, "Yard"),
    ann("C", MON, 2, "S1"),
    ann("D", MON, 3, "N1"),
    ann("E", TUE, 0, "S1"),
    ann("F", TUE, 5, "E1"),
    ann("G", WED, 0, "N1"),
    ann("H", WED, 1, "N2"),
)


def test_building_changes():
    assert breaches(teachers("building_changes"), *ROUND_TRIP) == [("A C", 1), ("C D", 1), ("E F", 1)]


def test_max_building_changes_per_day():
    assert breaches(teachers("max_building_changes_per_day", 1), *ROUND_TRIP) == [("A B C D", 1)]


def test_max_building_changes_per_week():
    assert breaches(teachers("max_building_changes_per_week", 1), *ROUND_TRIP) == [("A B C D E F", 2)]


def test_travel_time():
    assert breaches(teachers("travel_time", 1), *ROUND_TRIP) == [("C D", 1)]
    both_ways = [Travel("North", "South", 2)]
    assert breaches(teachers("travel_time"), *ROUND_TRIP, travel=both_ways) == [("A C", 1), ("C D", 1)]
    downhill = [*both_ways, Travel("South", "North", 0)]
    assert breaches(teachers("travel_time", 4), *ROUND_TRIP, travel=downhill) == [("A C", 1)]


def test_max_room_changes_per_day():
    classes = ann("A", MON, 0, "N1"), ann("B", MON, 1), ann("C", MON, 3, "N1"), ann("D", MON, 5, "N2")
    assert breaches(teachers("max_room_changes_per_day", 0), *classes, ann("E", TUE, 0, "S1")) == [
        ("A B C D", 1)
    ]
    assert breaches(teachers("max_room_changes_per_day", 1), *ROUND_TRIP) == [("A B C D", 2)]


def test_max_room_changes_per_week():
    innocent = ann("I", FRI, 0, "N1"), ann("J", FRI, 1, "N1")
    assert breaches(teachers("max_room_changes_per_week", 1), *ROUND_TRIP, *innocent) == [
        ("A B C D E F G H", 4)
    ]


def test_min_gap_between_rooms():
    classes = ann("A", MON, 0, "N1"), ann("B", MON, 1, "N1"), ann("C", MON, 2, "N2"), ann("D", MON, 5, "N1")
    assert breaches(teachers("min_gap_between_rooms", 2), *classes, ann("E", MON, 3)) == [
        ("A C", 1),
        ("B C", 1),
    ]


def test_max_classes_per_room():
    classes = (
        ann("A", MON, 0, "N1", length=2),
        ann("B", TUE, 0, "Suite", parts=("N1", "S1")),
        ann("C", WED, 0, "N1"),
        ann("D", FRI, 0, "E1"),
        bob("E", FRI, 0, "N1"),
    )
    assert breaches(teachers("max_classes_per_room", 1), *classes) == [("A B C", 2)]
    closed = teachers("max_classes_per_room", 0, rooms=("N1",), times=((MON, 1), (FRI, 1)))
    assert breaches(closed, *classes) == [("A", 1)]


def test_whoever_uses_a_listed_room_may_be_kept_to_it_within_its_building():
    classes = ann("A", MON, 0, "N1"), ann("B", TUE, 0, "N2"), ann("C", WED, 0, "S1")
    assert breaches(teachers("max_classes_per_room", 9, rooms=("N1",), option=1), *classes) == [("A B", 1)]
    assert breaches(teachers("max_classes_per_room", 9, rooms=("S1",), option=1), *classes) == []


def test_max_single_gaps():
    monday = ann("A", MON, 0), ann("B", MON, 2), ann("C", MON, 4)
    classes = *monday, ann("D", TUE, 0), ann("E", TUE, 3)
    assert breaches(teachers("max_single_gaps", 0), *classes) == [("A B C", 2)]
    assert breaches(teachers("max_single_gaps", 0, times=((None, 1),)), *classes) == [("A B C", 1)]
    assert breaches(teachers("max_single_gaps", 1), *classes, absences=[Absence("all", None, MON, 1)]) == []
