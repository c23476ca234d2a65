"""The kernel's running cost, and so each move's delta, is the reference scorer's."""

from dataclasses import replace

import pytest

from pipeline.matrices.extract import extract
from pipeline.placement.editions import EDITIONS, LATEST
from pipeline.placement.kernel import jobs
from pipeline.placement.kernel.state import HARD
from pipeline.placement.pacing import COMPLETING
from pipeline.placement.parameters import ALWAYS
from pipeline.placement.search import Engine, Search
from pipeline.rules.catalogue import CATALOGUE
from pipeline.scoring.score import Scorer
from tests.support.random_terms import EVERY_RULE, RULES_ON_STUDENTS, random_term, with_totals
from tests.support.small_terms import lesson, small_term

PRICING_ALL = replace(EDITIONS[LATEST], rooms_priced_below=None, screened_share=ALWAYS // 2)


def assert_moves_priced_as_the_reference_does(term, seed, changes=12):
    """Make one move at a time, of every kind, and score each timetable that differs from the last."""
    engine, scorer = Engine(extract(term), (), print).in_edition(PRICING_ALL), Scorer(term)
    search = Search(engine, seed)
    search.run_chunk(COMPLETING)
    search.run_chunk(10**7)
    state, last, seen = search.state, None, 0
    state.floors.total = -1
    for move in range(40 * changes):
        state.improving = replace(state.improving, ejection_chain_share=ALWAYS * (move % 5 == 0))
        engine.work(state, jobs.ANNEAL, 1)
        spots = (state.now.option.tolist(), state.now.start.tolist(), state.now.venue.tolist())
        choice = state.attendance.choice.tolist()
        spots += (choice,)
        if spots == last:
            continue
        last, seen = spots, seen + 1
        score = scorer.score(engine.problem.timetable(state.now, choice))
        if term.enrolments and any(term.assignment[name].course for name, _ in score.missing):
            return 0  # the reference cannot know who is in a section that has no class
        soft, deferred = state.costs.total % state.deferred_price, state.costs.total >= state.deferred_price
        assert engine.problem.scale.cost(soft) == pytest.approx(score.cost, abs=1e-6)
        assert deferred == (score.hard > 0)
        assert score.unplaced or state.costs.total < HARD
        assert score.unplaced or not score.hard or engine.tuning.settling_moves
        if seen == changes:
            break
    return seen


@pytest.mark.parametrize("hard", [False, True], ids=["weighted", "hard"])
@pytest.mark.parametrize("rule", EVERY_RULE)
def test_each_rule(rule, hard):
    terms = [random_term(seed, rules=(rule,), size="small", hard=hard) for seed in range(4)]
    assert sum(assert_moves_priced_as_the_reference_does(term, 1) for term in terms) > len(terms)


@pytest.mark.parametrize("seed", range(12))
def test_all_rules_at_once(seed):
    term = random_term(seed, rules=EVERY_RULE, size="medium", hard=False if seed % 2 else None)
    assert assert_moves_priced_as_the_reference_does(term, seed)


@pytest.mark.parametrize("seed", range(8))
def test_classes_with_many_options(seed):
    term = with_totals(
        random_term(seed, rules=EVERY_RULE, size="medium", hard=False if seed % 4 else None), seed
    )
    assert term.weeks == 2 or max(map(len, extract(term).options)) > 2
    assert assert_moves_priced_as_the_reference_does(term, seed)


def test_classes_share_one_slot_through_their_options():
    talks = [lesson(name, "T", per_week=0, total=1) for name in "abcde"]
    search = Search(Engine(extract(replace(small_term(*talks, periods=1), weeks=5)), (), print), 0)
    search.run_chunk(COMPLETING)
    assert sorted(one.weeks for one in search.timetable()) == list("12345")


ON_POOLS = [name for name, rule in CATALOGUE.items() if "teacher" in rule.targets or name == "pool_order"]
ON_STUDENTS = [name for name, rule in CATALOGUE.items() if "student" in rule.targets or rule.reads_seats]


def for_target(term, target):
    """With each rule that can be for teachers, or for students, made so."""
    names = tuple(row.name for row in getattr(term, f"{target}s")[:2])
    rules = (
        replace(rule, target=target, names=names * (at % 2))
        if target in CATALOGUE[rule.rule].targets and rule.target != target
        else rule
        for at, rule in enumerate(term.rules, 1)
    )
    return replace(term, rules=tuple(rules))


@pytest.mark.parametrize("hard", [False, True], ids=["weighted", "hard"])
@pytest.mark.parametrize("rule", ON_POOLS)
def test_each_rule_follows_the_chosen_teacher(rule, hard):
    terms = [for_target(random_term(seed, (rule,), hard=hard, pools=True), "teacher") for seed in range(3)]
    assert sum(assert_moves_priced_as_the_reference_does(term, 1, changes=8) for term in terms)


@pytest.mark.parametrize("hard", [False, True], ids=["weighted", "hard"])
@pytest.mark.parametrize("rule", sorted({*ON_STUDENTS, *RULES_ON_STUDENTS}))
def test_each_rule_on_students(rule, hard):
    terms = [for_target(random_term(seed, (rule,), hard=hard, students=True), "student") for seed in range(6)]
    assert sum(assert_moves_priced_as_the_reference_does(term, 1, changes=8) for term in terms)


def test_all_rules_with_students_and_pools():
    terms = (random_term(seed, tuple(CATALOGUE), hard=False) for seed in range(20))
    assert sum(assert_moves_priced_as_the_reference_does(term, 1) for term in terms) > 100
