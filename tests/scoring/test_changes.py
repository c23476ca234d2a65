from dataclasses import replace
from itertools import permutations
from random import Random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pipeline.model.timetable import Placement
from pipeline.scoring.changes import changes, count_moved, inherit_numbers
from pipeline.scoring.score import score
from tests.support.lessons import DAYS, FRI, MON, TUE, WED, ann, bob, build
from tests.support.random_terms import random_term, random_timetable

quick = settings(derandomize=True, deadline=None, max_examples=60)
seeds = st.integers(0, 10**6)


def compare(old, new):
    return changes(*build(old), *build(new))


def test_classes_of_an_assignment_are_interchangeable():
    assert compare([ann("A", MON, 0), ann("A", TUE, 0)], [ann("A", TUE, 0), ann("A", MON, 0)]) == []


def test_a_change_of_room_is_a_move_but_not_a_change_of_time():
    old = [ann("A", MON, 0, "N1", groups="G", subject="Optics"), ann("A", TUE, 0, "N1")]
    new = [ann("A", WED, 1, "N1", groups="G", subject="Optics"), ann("A", MON, 0, "N2")]
    assert [(one.kind, one.retimed, one.teachers, one.groups, one.message) for one in compare(old, new)] == [
        ("moved", False, ("Ann",), ("G",), "A (Optics) moves from Mon period 1 in N1 to Mon period 1 in N2."),
        ("moved", True, ("Ann",), ("G",), "A (Optics) moves from Tue period 1 in N1 to Wed period 2 in N1."),
    ]
    assert count_moved(build(old)[1], build(new)[1]) == (2, 1)


def test_other_weeks_and_other_real_rooms_are_moves():
    old = [ann("A", MON, 0, weeks="odd"), ann("B", TUE, 0, "Suite", parts=("N1", "S1"))]
    new = [ann("A", MON, 0, weeks="even"), ann("B", TUE, 0, "Suite", parts=("N2", "S1"))]
    assert [(one.kind, one.retimed) for one in compare(old, new)] == [("moved", True), ("moved", False)]


@pytest.mark.parametrize(
    ("was", "now", "clause"),
    [
        ("all", "1;3-4", "loses week 2"),
        ("1-2", "all", "gains weeks 3-4"),
        ("1-2", "2-3", "loses week 1, and gains week 3"),
    ],
)
def test_a_class_that_loses_or_gains_weeks_has_not_moved(was, now, clause):
    old = [ann("A", MON, 0, weeks=was), ann("A", TUE, 0, weeks=was)]
    new = [ann("A", TUE, 0, weeks=now), ann("A", MON, 0, weeks=now)]
    found = [(one.kind, one.retimed, one.message.partition(", and ")[2]) for one in compare(old, new)]
    assert found == [("weeks", False, f"{clause}.")] * 2
    term, timetable = build(new)
    assert count_moved(build(old)[1], timetable, term) == (0, 0)


def test_a_class_that_loses_a_week_and_its_room_keeps_its_time():
    (moved,) = compare([ann("A", MON, 0, "N1")], [ann("A", MON, 0, "N2", weeks="1-3")])
    assert (moved.kind, moved.retimed, moved.old.weeks) == ("moved", False, "all")


def test_an_unplaced_class_has_moved_but_an_added_or_removed_one_has_not():
    old = [ann("A", MON, 0), ann("B", TUE, 0), ann("C", WED, 0), ann("C", WED, 1), ann("C", WED, 2)]
    new = [ann("A", None, 0), ann("C", WED, 1), ann("C", None, 0), ann("D", FRI, 0)]
    assert [(one.assignment, one.kind) for one in compare(old, new)] == [
        ("A", "moved"),
        ("B", "removed"),
        ("C", "moved"),
        ("C", "removed"),
        ("D", "added"),
    ]
    term, timetable = build(new)
    assert count_moved(build(old)[1], timetable, term) == (2, 2)


def test_both_the_old_and_the_new_people_are_told():
    (handed,) = compare([ann("A", MON, 0, groups="G")], [bob("A", MON, 0, groups="G")])
    assert (handed.kind, handed.teachers, handed.groups) == ("teacher", ("Ann", "Bob"), ("G",))
    assert handed.message == "A stays on Mon period 1, and is taught by Bob instead of Ann."
    (joined,) = compare([ann("A", MON, 0, groups="G")], [ann("A", MON, 0, groups="G H")])
    assert (joined.kind, joined.groups) == ("groups", ("G", "H"))


def test_days_are_compared_by_name():
    old_term, old = build([ann("A", MON, 0), ann("B", TUE, 0)])
    new = tuple(one._replace(day=0, period=period) for one, period in zip(old, (1, 0), strict=True))
    (moved,) = changes(old_term, old, replace(old_term, days=DAYS[1:]), new)
    assert (moved.old, moved.message) == (old[0], "A moves from Mon period 1 to Tue period 2.")


@quick
@given(seeds)
def test_no_other_matching_moves_fewer_classes(seed):
    rng = Random(seed)
    old, new = (
        tuple(Placement("A", n, rng.randrange(3), 0, "all", rng.choice("XY")) for n in range(4)) for _ in "ab"
    )
    best = min(
        (sum(a[2:] != b[2:] for a, b in pairs), sum(a.day != b.day for a, b in pairs))
        for pairs in (list(zip(old, order, strict=True)) for order in permutations(new))
    )
    assert count_moved(old, new) == best


@quick
@given(seeds)
@example(480)  # two classes of one assignment clash, in different buildings
def test_a_class_that_stays_keeps_its_number(seed):
    term, rng = random_term(seed), Random(seed)
    old = random_timetable(term, seed)
    mixed = [rng.choice(pair) for pair in zip(old, random_timetable(term, seed + 1), strict=True)]
    weekly = {row.name: int(row.per_week) for row in term.assignments}
    new = tuple(
        one._replace(number=weekly[one.assignment] - 1 - one.number)
        if one.number < weekly[one.assignment]
        else one
        for one in mixed
    )
    inherited = inherit_numbers(old, new)
    assert [one[2:] for one in inherited] == [one[2:] for one in new]
    assert sorted(one[:2] for one in inherited) == sorted(one[:2] for one in new)
    assert len(set(inherited) - set(old)) == count_moved(old, new)[0]
    assert score(term, inherited).costs == score(term, new).costs


def test_a_class_keeps_its_number_when_an_earlier_one_is_left_unplaced():
    term, old = build([ann("A", MON, 0), ann("A", TUE, 0)])
    assert inherit_numbers(old, (old[1]._replace(number=0),), term) == (old[1],)


def test_a_number_that_the_term_no_longer_has_is_not_inherited():
    _, old = build([ann("A", MON, 0), ann("A", TUE, 0)])
    term, new = build([ann("A", TUE, 0)])
    assert inherit_numbers(old, new, term) == new
