"""The explanation's budget, on a clock that the tests move."""

from dataclasses import replace
from itertools import count
from threading import Event
from types import SimpleNamespace

import pytest

from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.exams import explain_session
from pipeline.feasibility.explain import explain
from pipeline.feasibility.findings import ALWAYS_DESCRIBED, Report
from pipeline.feasibility.subproblem import against_the_clock
from pipeline.feasibility.subproblem.cores import Prover
from pipeline.feasibility.survey import Survey
from pipeline.matrices.extract import extract
from pipeline.matrices.session import extract_session
from pipeline.model.errors import InputError
from pipeline.model.rules import Rule
from pipeline.model.settings import Settings
from tests.support.sessions import exam, session
from tests.support.small_terms import lesson, small_term

OVERLOADED = small_term(*(lesson(f"L{n}", "T") for n in range(12)))


@pytest.fixture
def ticking(monkeypatch):
    """Each look at the clock takes a second."""
    monkeypatch.setattr("pipeline.feasibility.deadline.time", SimpleNamespace(monotonic=count().__next__))


def codes(findings):
    return [finding.code for finding in findings]


@pytest.mark.parametrize(
    ("given", "budget"),
    [
        ({}, 10),
        ({"seconds": 10}, 3),
        ({"seconds": 60}, 6),
        ({"seconds": 600}, 10),
        ({"seconds": 1, "moves": 5}, 10),
        ({"seconds": 600, "explain_seconds": 0}, 0),
        ({"seconds": 1, "explain_seconds": 90}, 90),
    ],
)
def test_the_budget_is_as_given_or_a_share_of_the_search(given, budget):
    assert Settings(**given).explanation_budget == budget


@pytest.mark.parametrize("wrong", [-1, float("nan"), "long"])
def test_a_budget_that_cannot_be_meant_is_refused(wrong):
    with pytest.raises(InputError, match="explain_seconds is"):
        Settings(explain_seconds=wrong)


def test_with_no_time_no_proof_is_sought_and_the_first_classes_are_described():
    assert codes(explain(extract(OVERLOADED), (), (), Deadline())) == ["conflict"]
    findings = explain(extract(OVERLOADED), (), (), Deadline(0))
    assert codes(findings) == ["unplaced"] * ALWAYS_DESCRIBED + ["more_findings"]
    assert f"{12 - ALWAYS_DESCRIBED} classes" in findings[-1].message


def test_unplaced_exams_are_described_as_time_allows():
    matrices = extract_session(session(*(exam(f"E{n}", "G") for n in range(8))))
    assert codes(explain_session(matrices, (), Deadline())) == ["unplaced"] * 8
    findings = explain_session(matrices, (), Deadline(0))
    assert codes(findings) == ["unplaced"] * ALWAYS_DESCRIBED + ["more_findings"]
    assert '"E7"' in findings[-1].message


def test_a_stop_ends_the_time_of_every_part():
    stop = Event()
    part = Deadline(stop=stop).part(0.5)
    assert not part.passed
    stop.set()
    assert part.passed


@pytest.mark.usefixtures("ticking")
def test_a_model_is_given_up_half_built(monkeypatch):
    monkeypatch.setattr(against_the_clock, "_solve", lambda *arguments: pytest.fail("it was built"))
    rule = Rule("min_gap_between", "assignment", tuple(OVERLOADED.assignment), value=1)
    causes = Report(Survey(extract(replace(OVERLOADED, rules=(rule,))))).causes
    # A third of this covers the 12 classes, but not their 66 pairs.
    assert against_the_clock.is_possible(causes, range(12), frozenset(), Deadline(150)) is None


def test_a_proof_stands_when_its_shortening_is_stopped():
    deadline = Deadline()
    prover = Prover(Report(Survey(extract(OVERLOADED))).causes, deadline)
    assert prover.refutes(range(12))
    deadline.stop.set()
    core = prover.core(range(12))
    assert (core.assignments, core.minimal) == (list(range(12)), False)
