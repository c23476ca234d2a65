"""A rule that is declared with no optional part is left out of every stage but the scorer."""

from dataclasses import replace

import pytest

from pipeline.feasibility.check import check
from pipeline.feasibility.explain import explain
from pipeline.formats.fet import write_fet
from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.model.settings import Settings
from pipeline.placement.sequential.period_by_period import Sequential
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family, declare
from pipeline.rules.placed_classes import Breach, PlacedClass
from pipeline.scoring.score import hard_counts, score
from pipeline.validation.term_checks import validate
from tests.support.small_terms import lesson, small_term


def never_content(rule, *seen):
    """Objects to every class, so a stage that guessed at the rule's meaning would be caught out."""
    for one in seen[-1:] if isinstance(seen[-1], PlacedClass) else seen[-1].placed:
        yield Breach(1, "is in the timetable", (one,))


@pytest.fixture(params=[one for one in Family if one is not Family.SECTIONS], ids=lambda family: family.name)
def term(request, monkeypatch):
    bare = declare(request.param, "classes", labels={}, needs=("value",), may_have=("times",))(never_content)
    monkeypatch.setitem(CATALOGUE, bare.name, bare)
    names = ("A", "B") if bare.family is Family.SEQUENCE else ()
    row = Rule(bare.name, bare.targets[0], names, value=0, times=((None, None),))
    term = small_term(lesson("A", "T", "G"), lesson("B", "T", "G"), rules=[row])
    validate(term)
    return term


def is_proof(findings):
    return any(finding.severity == "infeasible" for finding in findings)


def test_no_proof_rests_on_it(term):
    assert not is_proof(check(extract(term)))
    assert not is_proof(explain(extract(term), ()))


def test_a_term_that_is_impossible_without_it_is_still_refuted(term):
    together = Rule("same_start", "assignment", ("A", "B"))
    findings = explain(extract(replace(term, rules=(*term.rules, together))), ())
    assert is_proof(findings)
    assert not any("never_content" in finding.message for finding in findings)


def test_the_sequential_method_passes_over_it_and_the_scorer_judges(term):
    result = score(term, Sequential(extract(term), Settings(strategy="sequential")).attempt(0))
    assert result.unplaced == 0
    assert list(hard_counts(result)) == ["never_content"]


def test_fet_export_leaves_it_out_with_a_note(term, tmp_path):
    notes = write_fet(term, (), tmp_path / "term.fet")
    assert any(note.startswith("never_content") and "is left out" in note for note in notes)
