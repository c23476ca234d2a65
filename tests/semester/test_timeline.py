from dataclasses import replace

import pytest

from pipeline.model.errors import InputError
from pipeline.model.term import DatedAbsence, Group, Holiday, Room
from pipeline.semester.decisions import absent, alter, book, cancel, follow_tables, undo
from pipeline.semester.plans import InForce, runs_that_rule
from pipeline.semester.republishing import open_questions, split_week, start_of_publication
from tests.support.semesters import (
    BEFORE_TERM,
    FRI,
    MON,
    SAT,
    SUN,
    THU,
    TUE,
    WED,
    at,
    dated_term,
    do,
    on,
    published,
    republished,
    spots,
    statuses,
)
from tests.support.small_terms import lesson

ALGEBRA = lesson("alg", "Ada", "G")
TERM = dated_term(ALGEBRA, lesson("geo", "Ben", "H"))


def test_a_holiday_loses_a_meeting_and_a_moved_day_keeps_it():
    holidays = [Holiday(on(2, MON)), Holiday(on(3, MON), moved_to=on(3, SAT))]
    semester = published(dated_term(ALGEBRA, holidays=holidays), at("alg", MON, 0))
    assert [(one.id, one.date) for one in semester.meetings()] == [
        ("alg/1/w1", on(1, MON)),
        ("alg/1/w3", on(3, SAT)),
        ("alg/1/w4", on(4, MON)),
    ]
    assert semester.meeting("alg/1/w2").status == "holiday"


def test_a_break_has_no_number_so_alternate_weeks_go_on_after_it():
    reading_week = Holiday(on(2, MON), to=on(2, FRI), counted=False)
    term = dated_term(lesson("lab", "Ada", "G", weeks="even"), holidays=[reading_week])
    assert spots(published(term, at("lab", TUE, 1, weeks="even")).meetings()) == [
        (on(3, TUE), 1),
        (on(5, TUE), 1),
    ]


def test_an_absence_hits_only_its_dates_and_whoever_shares_students():
    groups = [Group("G"), Group("G/1", parent="G"), Group("G/2", parent="G")]
    term = dated_term(ALGEBRA, lesson("one", "Ben", "G/1"), lesson("two", "Cy", "G/2"), groups=groups)
    semester = published(term, at("alg", MON, 0), at("one", TUE, 0), at("two", TUE, 0, "R2"))
    number = do(semester, absent, "group", "G/1", on(2, TUE), on(3, MON))
    assert statuses(semester) == {"one/1/w2": "hit", "alg/1/w3": "hit"}
    do(semester, undo, number)
    assert statuses(semester) == {}


def test_closing_a_real_room_hits_the_combined_room_that_holds_it():
    rooms = [Room("R1"), Room("R2"), Room("Suite", parts=(("R1", "R2"),))]
    semester = published(dated_term(ALGEBRA, rooms=rooms), at("alg", MON, 0, "Suite", parts=("R1",)))
    do(semester, absent, "room", "R1", on(1, MON), on(1, MON))
    assert statuses(semester) == {"alg/1/w1": "hit"}
    do(semester, alter, "alg/1/w1", room="Suite")
    assert (semester.meeting("alg/1/w1").room_text, statuses(semester)) == (
        "Suite [R2]",
        {"alg/1/w1": "changed"},
    )


def test_a_republication_leaves_the_past_and_keeps_ids():
    semester = republished(published(TERM, at("alg", MON, 0)), on(3, MON), TERM, at("alg", THU, 2))
    assert spots(semester.meetings()) == [(on(1, MON), 0), (on(2, MON), 0), (on(3, THU), 2), (on(4, THU), 2)]
    assert [one.id for one in semester.meetings()] == [f"alg/1/w{week}" for week in (1, 2, 3, 4)]


def test_a_republication_within_a_week_says_who_meets_twice_or_never():
    before = published(TERM, at("alg", MON, 0), at("geo", FRI, 0))
    semester = republished(before, on(2, WED), TERM, at("alg", THU, 0), at("geo", TUE, 0))
    assert [one.id for one in semester.meetings(on(2, MON), on(2, SUN))] == ["alg/1/w2", "alg/1/w2+1"]
    assert [[one.id for one in own] for own in split_week(semester, on(2, WED))] == [
        ["alg/1/w2+1"],
        ["geo/1/w2"],
    ]
    do(semester, cancel, "alg/1/w2+1")
    assert statuses(semester) == {"alg/1/w2+1": "cancelled"}


def test_changes_survive_a_republication_and_the_doubtful_ones_are_listed():
    semester = published(TERM, at("alg", MON, 0), at("geo", MON, 1))
    do(semester, alter, "alg/1/w2", room="R2")
    do(semester, alter, "alg/1/w3", date=on(3, WED))
    do(semester, cancel, "geo/1/w4")
    semester = republished(semester, on(2, MON), TERM, at("alg", MON, 0), at("geo", WED, 0))
    assert statuses(semester) == {"alg/1/w2": "changed", "alg/1/w3": "hit", "geo/1/w4": "cancelled"}
    assert [(one.meeting.id, one.why) for one in open_questions(semester)] == [
        ("alg/1/w3", 'room "R1" has geo/1/w3 on Wed 2027-02-24, period 1, in R1'),
        ("geo/1/w4", "the plan now has it on Wed 2027-03-03, period 1, in R1, with Ben"),
    ]
    do(semester, cancel, "geo/1/w4")
    do(semester, undo, 2)
    assert open_questions(semester) == []


def test_a_changed_meeting_of_a_dropped_class_is_hit_unless_it_has_been_held():
    semester = published(TERM, at("alg", MON, 0))
    do(semester, alter, "alg/1/w3", date=on(1, FRI))
    do(semester, alter, "alg/1/w4", period=1)
    do(semester, book, "Talk", on(4, FRI), 0)
    semester = republished(semester, on(2, MON), dated_term(lesson("geo", "Ben", "H")))
    assert statuses(semester) == {"alg/1/w3": "changed", "alg/1/w4": "hit", "booking/1": "extra"}


@pytest.mark.parametrize(
    ("since", "today", "expected"),
    [
        (None, BEFORE_TERM, None),
        (None, on(2, TUE), on(2, WED)),
        (None, on(9, MON), None),
        ("start", on(2, TUE), None),
        (on(2, TUE), on(2, TUE), on(2, TUE)),
    ],
)
def test_from_when_a_publication_is_in_force(since, today, expected):
    assert start_of_publication(TERM, since, True, today) == expected


def test_a_publication_does_not_reach_into_the_past_or_outside_the_term():
    with pytest.raises(InputError, match=r"has passed.*--from start"):
        start_of_publication(TERM, on(2, MON), True, on(2, TUE))
    with pytest.raises(InputError, match="outside the term, which runs from 2027-02-08 to 2027-03-07"):
        start_of_publication(TERM, on(5, MON), True, BEFORE_TERM)
    with pytest.raises(InputError, match="give it a first_day"):
        start_of_publication(replace(TERM, first_day=None), on(2, MON), True, BEFORE_TERM)


def test_a_dated_row_that_leaves_the_table_keeps_what_it_said_of_the_past():
    semester, ill = published(TERM, at("alg", MON, 0)), DatedAbsence("teacher", "Ada", on(1, MON), on(3, FRI))

    def imported(*rows):
        for change in follow_tables(semester, rows, today=on(2, WED)):
            do(semester, lambda _, change=change: change)
        return list(statuses(semester))

    assert imported(ill) == imported(ill) == ["alg/1/w1", "alg/1/w2", "alg/1/w3"]
    assert len(semester.log) == 1
    assert imported() == imported() == ["alg/1/w1", "alg/1/w2"]
    assert len(semester.log) == 3


def test_a_run_that_later_publications_have_wholly_replaced_rules_no_date():
    starts = [None, on(3, MON), None, on(4, MON), on(2, MON), on(3, MON)]
    assert runs_that_rule([InForce(run, since) for run, since in enumerate(starts, 1)]) == {3, 5, 6}
