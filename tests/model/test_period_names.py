"""Messages call a period what its input calls it."""

from dataclasses import replace

import pytest

from pipeline.feasibility.check import check
from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.explain import explain
from pipeline.matrices.extract import extract
from pipeline.model.errors import ClashError
from pipeline.model.period_names import numbered_period
from pipeline.model.term import Period
from pipeline.semester.decisions import alter
from tests.support.semesters import MON, at, dated_term, published
from tests.support.small_terms import away, lesson, small_term

CLOCK = ["8:00-8:45", "9:00-9:45", "10:00-10:45", "11:00-11:45"]


def with_names(term, names):
    return replace(term, periods=tuple(Period(name=name) for name in names))


@pytest.mark.parametrize(
    ("names", "words"),
    [([""] * 4, "periods 1-2"), ("0123", "periods 0-1"), (CLOCK, "periods 8:00-8:45 to 9:00-9:45")],
)
def test_a_run_of_periods_in_a_proof(names, words):
    term = small_term(lesson("A", "T", per_week=3), absences=away("teacher", "T", 0, 1))
    (finding,) = check(extract(with_names(term, names)))
    assert f"unavailable on Mon {words}" in finding.message


def test_the_starts_of_an_unplaced_class():
    term = with_names(small_term(lesson("A", "T")), ["dawn"])
    (finding,) = explain(extract(term), (), (), Deadline(0))
    assert "On Mon period dawn" in finding.message


def test_a_refused_change():
    term = with_names(dated_term(lesson("A", "T"), lesson("B", "T")), CLOCK)
    semester = published(term, at("A", MON, 0), at("B", MON, 1))
    with pytest.raises(ClashError, match=r"held on .*period 9:00-9:45.* has B/1/w1 on .*period 9:00-9:45"):
        alter(semester, "A/1/w1", period=1)


def test_a_listing_keeps_the_number_that_options_take():
    term = with_names(small_term(), ["1", "", "2"])
    assert [numbered_period(term, period) for period in range(4)] == [1, 2, "3 (2)", 4]
