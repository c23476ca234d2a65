"""Starts that are ruled out: each kind of deduction, and that none loses a timetable."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.model.term import Fixed, Room
from pipeline.placement.arrays.bare_term import bare_term
from pipeline.placement.kernel.state import HARD
from pipeline.placement.pruning.propagation import usable_starts
from pipeline.placement.search import Engine
from pipeline.scoring.score import score
from tests.support.brute_force import all_if_few
from tests.support.random_terms import EVERY_RULE, random_term
from tests.support.small_terms import away, lesson, small_term


def pruned(term):
    """The engine, the starts that are left, and how many went."""
    engine = Engine(extract(term), (), print)
    problem = bare_term(engine.problem, merges=False)
    starts = usable_starts(problem, engine.work)
    given = problem.starts.price.reshape(-1, problem.grid.slots)[problem.options.start_row] < HARD
    assert not (starts & ~given).any()
    return engine, starts, int(given.sum() - starts.sum())


def starts_of(term):
    """By class, where each has one option."""
    return [np.flatnonzero(row).tolist() for row in pruned(term)[1]]


@pytest.mark.parametrize("periods", [4, 16])
def test_a_fixed_class_keeps_its_people_out_of_its_periods(periods):
    lessons = lesson("a", "T", length=2), lesson("b", "T"), lesson("c", "U")
    term = small_term(*lessons, periods=periods, fixed=[Fixed("a", day=0, period=1)])
    assert starts_of(term) == [[1], [0, *range(3, periods)], [*range(periods)]]


def test_a_long_class_holds_the_middle_of_a_short_day():
    assert starts_of(small_term(lesson("a", "T", length=3), lesson("b", "T"))) == [[0, 1], [0, 3]]


def test_a_teacher_with_no_period_to_spare_takes_them_from_the_group():
    lessons = lesson("a", "T", "G"), lesson("b", "T", "G"), lesson("c", "U", "G"), lesson("d", "U")
    term = small_term(*lessons, absences=away("teacher", "T", 2, 3))
    assert starts_of(term) == [[0, 1], [0, 1], [2, 3], [0, 1, 2, 3]]


def test_a_room_with_no_period_to_spare_is_closed_to_others_who_have_only_that_room():
    lessons = lesson("a", "T", per_week=2), lesson("b", "U")
    term = small_term(*lessons, rooms=[Room("only")], absences=away("teacher", "T", 2, 3))
    assert starts_of(term) == [[0, 1], [0, 1], [2, 3]]


def test_a_day_too_short_for_a_teachers_least_load_is_closed():
    rule = Rule("min_periods_per_day", "teacher", ("T",), value=2)
    absences = away("teacher", "T", 0, 1, day=1)
    term = small_term(lesson("a", "T", per_week=2), days=2, periods=3, absences=absences, rules=[rule])
    assert starts_of(term) == [[0, 1, 2]] * 2


def test_a_deduction_runs_on_through_relations_and_blocks():
    rules = Rule("consecutive", "assignment", ("a", "b")), Rule("same_start", "assignment", ("b", "c"))
    lessons = lesson("a", "T"), lesson("b", "U"), lesson("c", "V")
    term = small_term(*lessons, absences=away("teacher", "V", 2), rules=rules)
    assert starts_of(term) == [[0, 2], [1, 3], [1, 3]]


def test_a_weighted_rule_rules_out_nothing():
    rule = Rule("consecutive", "assignment", ("a", "b"), weight=100.0)
    assert starts_of(small_term(lesson("a", "T"), lesson("b", "U"), rules=[rule])) == [[0, 1, 2, 3]] * 2


def test_an_impossible_term_keeps_its_starts():
    assert starts_of(small_term(lesson("a", "T", per_week=3), periods=2)) == [[0, 1]] * 3


def test_every_timetable_of_a_tiny_term_is_kept():
    ruled_out = 0
    for seed, rule in enumerate(EVERY_RULE * 3):
        term = random_term(700 + seed, rules=(rule,), size="tiny", hard=True)
        engine, starts, gone = pruned(term)
        classes, first = engine.problem.matrices.classes, engine.problem.classes.option_from
        number = {(one.assignment.name, one.number): c for c, one in enumerate(classes)}
        timetables = all_if_few(term, 40) if gone else []
        ruled_out += gone * bool(timetables)
        for placement in (one for timetable in timetables for one in timetable):
            c = number[placement[:2]]
            option = first[c] + classes[c].options.index(term.mask(placement.weeks))
            assert starts[option, placement.day * len(term.periods) + placement.period], rule
    assert ruled_out > 10


@pytest.mark.parametrize("pools", [False, True])
def test_a_timetable_is_kept_however_much_of_it_is_fixed(pools):
    ruled_out = 0
    for seed, rule in enumerate(EVERY_RULE):
        term = replace(random_term(seed, rules=(rule,), hard=True, pools=pools), fixed=())
        search = Engine(extract(term), (), print).begin(seed)
        search.run_chunk(-1)
        found = search.timetable()
        if not score(term, found).complete:
            continue
        alone = [one for one in found if term.assignment[one.assignment].per_week == 1]
        fixed = tuple(Fixed(one.assignment, day=one.day, period=one.period) for one in alone[::2])
        _, starts, gone = pruned(replace(term, fixed=fixed))
        ruled_out += gone
        assert starts[search.state.best.option, search.state.best.start].all(), rule
    assert ruled_out > 500
