from dataclasses import replace
from random import Random

import pytest

from benchmarks.contradictions import FOR_EXPLAIN
from benchmarks.synthetic import institute
from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.explain import explain, find_core
from pipeline.feasibility.findings import Report
from pipeline.feasibility.subproblem.cores import Prover, report_core
from pipeline.feasibility.survey import Survey
from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Fixed, Room
from pipeline.model.timetable import Placement
from pipeline.rules.catalogue import CATALOGUE
from tests.support.brute_force import solvable
from tests.support.random_terms import RULES_IN_PROOFS, random_term
from tests.support.small_terms import away, lesson, small_term

# With these, taking a row out of the term can add a demand, so the term of a core is not the core's model.
MENDABLE = {name for name, rule in CATALOGUE.items() if rule.improvement_bound}
NOT_MONOTONE = {*MENDABLE, "grouped", "home_rooms", "consecutive"}
NO_DEFAULTS = (
    Rule("room_capacity", "assignment", weight=0),
    Rule("never_held", "assignment", weight=0),
    Rule("travel_time", "group", weight=0),
    Rule("travel_time", "teacher", weight=0),
)


def term_of(term, members):
    """The term with only these assignments (by index) and rows."""
    names = {term.assignments[i].name for i in members if isinstance(i, int)}
    return replace(
        term,
        assignments=tuple(row if row.name in names else replace(row, per_week=0) for row in term.assignments),
        absences=tuple(row for row in members if isinstance(row, Absence)),
        fixed=tuple(row for row in members if isinstance(row, Fixed) and row.assignment in names),
        rules=(*NO_DEFAULTS, *(row for row in members if isinstance(row, Rule))),
    )


def test_dropping_any_one_member_of_a_core_makes_the_rest_solvable():
    kinds = set()
    for seed in range(45):
        rules = Random(seed).sample([name for name in RULES_IN_PROOFS if name not in NOT_MONOTONE], 3)
        term = random_term(seed, rules, "tiny", hard=True)
        if core := find_core(Report(Survey(extract(term))), [0], [], Deadline()):
            members = [*core.assignments, *core.rows]
            assert core.minimal
            assert not solvable(term_of(term, members)), seed
            for dropped in members:
                assert solvable(term_of(term, [one for one in members if one != dropped])), (seed, dropped)
            kinds.update(map(type, members))
    assert kinds == {int, Absence, Fixed, Rule}


def test_a_gap_is_a_proof_only_if_no_other_class_can_fill_it():
    lessons = lesson("A", groups="G"), lesson("B", groups="G"), lesson("C", "T", "G"), lesson("D", groups="H")
    rule = Rule("max_gaps_per_week", "group", value=0, source="rules.csv, row 2")
    term = small_term(*lessons, rules=[rule], fixed=[Fixed("A", 0, 0), Fixed("B", 0, 2)])
    assert not Prover(Report(Survey(extract(term))).causes, 1).refutes([0, 1])
    (finding,) = explain(extract(replace(term, absences=tuple(away("teacher", "T", 1)))), (), ())
    assert (finding.code, set(finding.names)) == ("conflict", {"A", "B", "C", "G", "T"})
    assert finding.sources == (rule.source,)


@pytest.mark.parametrize("title", FOR_EXPLAIN)
def test_a_part_grows_from_one_unplaced_class_to_the_planted_contradiction(title):
    faculty, timetable = institute(0.05)
    term, culprits = FOR_EXPLAIN[title](faculty)
    (finding,) = explain(
        extract(term), tuple(one for one in timetable if one.assignment != min(culprits)), (), Deadline()
    )
    assert (finding.severity, set(finding.names)) == ("infeasible", culprits)


def test_a_core_cut_short_does_not_claim_to_be_minimal():
    report = Report(Survey(extract(small_term(lesson("A", "T", per_week=5), lesson("B", "U")))))
    core = Prover(report.causes, 1e-9).core([0, 1])
    report_core(report, core)
    assert not core.minimal
    assert "no time to show" in report.findings()[0].message


def test_without_a_proof_each_unplaced_class_gets_its_blockers():
    lessons = lesson("A", "T", "G"), lesson("B", "T", "H"), lesson("C", "U", "K")
    term = small_term(*lessons, periods=3, rooms=[Room("R")], absences=away("group", "G", 2))
    timetable = (Placement("B", 0, 0, 0, "all", "R"), Placement("C", 0, 0, 1, "all", "R"))
    (finding,) = explain(extract(term), timetable, (1, 0))
    assert (finding.code, finding.severity, set(finding.names)) == (
        "unplaced",
        "blocked",
        {"A", "B", "C", "T"},
    )
    assert 'On Mon period 2, every room that suits it is taken, by "C".' in finding.message
    assert 'On Mon period 1, "B" has teacher "T"' in finding.message


def test_a_free_slot_is_blamed_on_the_rule_that_the_class_would_break_there():
    rules = [Rule("max_days_per_week", "teacher", value=2), Rule("max_periods_per_day", "group", value=1)]
    lessons = lesson("A", "T", "G"), lesson("B", "U", "G")
    term = small_term(*lessons, days=2, rules=rules, absences=[Absence("teacher", "T", 1)])
    (finding,) = explain(extract(term), (Placement("B", 0, 0, 0, "all", "R0"),), ())
    assert "max_periods_per_day" in finding.message
    assert "max_days_per_week" not in finding.message


def test_a_full_timetable_that_breaks_a_rule_is_explained_too():
    term = small_term(lesson("A", groups="G"), rules=[Rule("single_class_day", "group")])
    timetable = (Placement("A", 0, 0, 0, "all", "R0"),)
    assert [finding.code for finding in explain(extract(term), timetable, ())] == ["conflict"]
    assert explain(extract(replace(term, rules=())), timetable, ()) == []
