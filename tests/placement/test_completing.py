"""The ways of completing that follow once ejection has stalled."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.formats.inputs import read_term
from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.model.settings import Settings
from pipeline.model.term import Assignment, Period, Teacher, Term
from pipeline.placement import completing
from pipeline.placement.arrays.relaxation import BREACH, PRICES
from pipeline.placement.breach_prices import BreachPrices
from pipeline.placement.breakout import Breakout
from pipeline.placement.ejection import Ejection
from pipeline.placement.kernel import jobs
from pipeline.placement.layout import lay_out
from pipeline.placement.parameters import ALWAYS, AnnealingParameters
from pipeline.placement.placer import Placer
from pipeline.placement.search import Engine
from pipeline.scoring.score import score
from tests.support.brute_force import solvable
from tests.support.places import FET_EXAMPLES, needs_fet
from tests.support.random_terms import EVERY_RULE, random_term
from tests.support.small_terms import away, lesson, small_term


def breakout_of(term, seed=0):
    engine = Engine(extract(term), (), print)
    relaxation = engine.when_stalled().relaxation
    return engine, relaxation and Breakout(engine.work, relaxation, seed, 200)


@pytest.mark.parametrize("periods", [0, 24], ids=["tabulated", "computed"])
def test_the_relaxed_term_has_a_broken_constraint_just_when_the_reference_has_a_hard_violation(periods):
    verdicts = []
    for seed, rule in enumerate(EVERY_RULE):
        term = random_term(seed, rules=(rule,), hard=True, pools=seed % 5 == 0)
        term = replace(term, fixed=(), absences=(), periods=(Period(),) * periods or term.periods)
        engine, breakout = breakout_of(term, seed)
        if not breakout or engine.tuning.settling_moves:
            continue
        state, relaxation = breakout.state, breakout.relaxation
        Ejection(engine.work, state, 20_000).run_chunk()
        for turn in range(6):
            prices = np.random.default_rng(turn).integers(BREACH, PRICES[-1], relaxation.constraints)
            relaxation.set_prices(state, prices)
            state.annealing.thresholds[:], state.floors.total = 10**7 * (turn % 2), -1
            state.best.cost, state.improving = -1, AnnealingParameters(ejection_chain_share=64)
            engine.work(state, jobs.RECOUNT, 0)
            engine.work(state, jobs.ANNEAL, 100)
            judged = score(term, engine.problem.timetable(state.now))
            if not judged.unplaced:
                verdicts.append(judged.hard > 0)
                assert relaxation.broken(state).any() == (state.costs.total > 0) == verdicts[-1], rule
    assert min(verdicts.count(True), verdicts.count(False)) > 20


def test_a_surplus_day_costs_its_periods():
    lessons = Assignment("a", 6, teachers=("T",), needs_room=False)
    rule = Rule("max_days_per_week", "teacher", ("T",), value=1)
    term = Term("t", tuple("MTW"), (Period(),) * 3, (Teacher("T"),), assignments=(lessons,), rules=(rule,))
    engine, breakout = breakout_of(term)
    state = breakout.state
    for starts, periods in (([0, 1, 2, 3, 4, 5], 3), ([0, 1, 2, 3, 4, 8], 3), ([0, 1, 3, 4, 6, 7], 4)):
        lay_out(engine.work, state, np.stack((state.now.option, starts, state.now.venue)))
        engine.work(state, jobs.RECOUNT, 0)
        assert state.costs.total == periods * BREACH


@pytest.mark.parametrize("seed", range(12))
def test_shuffling_leaves_no_breach_in_a_complete_timetable(seed):
    term = random_term(seed, rules=EVERY_RULE[seed::12], size="medium", hard=True)
    engine = Engine(extract(term), (), print)
    ejection = Ejection(engine.work, engine.problem.fresh_state(seed, 1000), 300)
    for _ in range(100):
        ejection.run_chunk(shuffles=True)
    judged = score(term, engine.problem.timetable(ejection.state.best))
    assert judged.unplaced == ejection.shortfall
    assert judged.unplaced or not judged.hard


def test_every_way_agrees_with_brute_force(monkeypatch):
    monkeypatch.setattr(completing, "STALL", 0)
    monkeypatch.setattr(completing, "TURN", 4)
    for seed, rule in enumerate(EVERY_RULE):
        term = random_term(500 + seed, rules=(rule,), size="tiny", hard=True)
        found = Placer(extract(term), Settings(workers=1, moves=40_000, first=True)).place(0)
        assert found.score.complete == solvable(term), rule


@pytest.mark.parametrize(
    "people", [{"students": True}, {"pools": True}, {}], ids=["students", "pools", "plain"]
)
def test_a_search_that_stalled_is_improved_in_the_whole_term(monkeypatch, people):
    monkeypatch.setattr(completing, "STALL", 0)
    monkeypatch.setattr(completing, "TURN", 4)
    complete = 0
    for seed in range(12):
        term = random_term(seed, rules=EVERY_RULE[seed::24], hard=False, **people)
        term = replace(term, fixed=(), absences=())
        search = Engine(extract(term), (), print).begin(seed)
        for _ in range(20):
            search.run_chunk(0 if search.all_placed else -1)
            if search.standing[1] is not None:
                break
        judged = score(term, search.timetable())
        if judged.complete:
            complete += 1
            assert search.standing == (0, pytest.approx(judged.cost, rel=0.02, abs=1))
    assert complete > 8


@needs_fet
@pytest.mark.parametrize("name", ["timetable-ru", "FS-2008-2009-difficult", "ConColY13T1a"])
def test_a_file_on_which_ejection_stalls_is_completed_and_replayed(name):
    term = read_term(min(FET_EXAMPLES.glob(f"FET-*-official/**/{name}.fet")))
    placer = Placer(extract(term), Settings(workers=1, moves=300_000_000, first=True))
    found = placer.place(0)
    assert found.score.complete
    assert placer.place(0, found.trace).timetable == found.timetable


@pytest.mark.parametrize(
    ("unplaced", "broken", "turns"),
    [(1, [5] * 9, "beeebeeeb"), (99, range(9, 0, -1), "bebbbebbb"), (99, [5] * 9, "bebbbebbe")],
    ids=["ejection is closer", "the breakout is closer", "but it gains nothing"],
)
def test_further_turns_go_to_the_way_that_is_closer(monkeypatch, unplaced, broken, turns):
    taken, shortfalls = [], iter(broken)

    def eject(ejection, patience):
        yield taken.append("e")
        return unplaced

    def break_out(breakout, ejection, patience):
        breakout.shortfall = next(shortfalls)
        yield taken.append("b")
        patience.runs_out(breakout.shortfall)

    for name, value in {"STALL": 0, "_eject": eject, "_break_out": break_out}.items():
        monkeypatch.setattr(completing, name, value)
    rule = Rule("max_periods_per_day", "teacher", ("T",), value=1)
    search = Engine(extract(small_term(lesson("a", "T"), rules=[rule])), (), print).begin(0)
    for _ in turns:
        search.run_chunk(-1)
    assert "".join(taken) == turns


def test_the_breakout_has_only_the_starts_that_are_of_use():
    rule = Rule("consecutive", "assignment", ("a", "b"))
    _, breakout = breakout_of(small_term(lesson("a", "T"), lesson("b", "U"), periods=2, rules=[rule]))
    starts, rows = breakout.state.starts, breakout.state.options.start_row
    assert starts.slot_list[starts.slot_from[rows]].tolist() == [0, 1]
    assert len(starts.slot_list) == 2


def test_patience_runs_out_after_idle_turns_and_lasts_longer_each_time():
    patience = completing.Patience(4)
    shortfalls = [9, 8, 8, 9, 7, 7, 7, 7, 7, 20, 20, 20, 20, 20, 20]
    assert [turn for turn, one in enumerate(shortfalls) if patience.runs_out(one)] == [8, 14]


def test_a_restart_keeps_the_best_timetable_and_places_every_class_again():
    engine = Engine(extract(replace(random_term(3, size="medium"), fixed=(), absences=())), (), print)
    ejection = Ejection(engine.work, engine.problem.fresh_state(0, 1000), 100_000)
    ejection.run_chunk()
    ejection.restart()
    assert (ejection.shortfall, ejection.is_done, ejection.state.now.start.max()) == (0, False, -1)
    ejection.run_chunk(shuffles=True)
    assert score(engine.problem.matrices.term, engine.problem.timetable(ejection.state.now)).complete


@pytest.fixture
def stuck(monkeypatch):
    """A breakout in which `c` has the start that `b` needs, and whose moves change no time."""
    monkeypatch.setattr("pipeline.placement.pruning.propagation.MOST_OPTIONS", 0)
    only_rooms = AnnealingParameters(room_swap_share=ALWAYS)
    monkeypatch.setattr("pipeline.placement.breakout._mix_of", lambda preset: only_rooms)
    lessons = lesson("a", "T"), lesson("b", "U"), lesson("c", "U")
    absences = away("teacher", "T", 1, 2) + away("teacher", "U", 0)
    rule = Rule("consecutive", "assignment", ("a", "b"))
    engine, breakout = breakout_of(small_term(*lessons, periods=3, absences=absences, rules=[rule]))
    state = breakout.state
    breakout.begin_turn()
    breakout.run_chunk()
    lay_out(engine.work, state, np.stack((state.now.option, [0, 2, 1], state.now.venue)))
    return breakout


def test_a_relation_that_a_whole_turn_leaves_broken_is_made_hard_and_mended_by_ejection(stuck):
    for _ in range(3):
        stuck.run_chunk()
    assert stuck.shortfall == 1
    stuck.begin_turn()
    for _ in range(3):
        stuck.run_chunk()
    assert (stuck.shortfall, stuck.state.now.start.tolist()) == (0, [0, 1, 2])


def test_some_of_a_breachs_price_outlasts_a_restart(stuck):
    stuck.run_chunk()
    (risen,) = stuck.state.relations.weight
    stuck.restart()
    assert BREACH < stuck.state.relations.weight[0] < risen


def test_a_turn_that_comes_no_closer_has_stalled_unless_it_followed_reheating(stuck, monkeypatch):
    monkeypatch.setattr(BreachPrices, "begin_turn", lambda self, placed_all: None)

    def stalls():
        stuck.begin_turn()
        while stuck.is_cooling:
            stuck.run_chunk()
        stuck.run_chunk()
        return stuck.has_stalled

    stuck.shortfall = 2
    assert [stalls(), stalls()] == [False, True]
    stuck.reheat()
    assert stuck.is_cooling
    assert [stalls(), stalls()] == [False, True]


def test_a_knot_is_what_was_often_broken_and_it_alone_grows_dearer_while_cooling():
    prices = BreachPrices(np.zeros(3, bool))
    for broken in ([1, 0, 1], [0, 1, 0], [1, 0, 0], [0, 1, 0], [1, 0, 0]):
        prices.learn(np.array(broken, bool), rise=500, fade=0)
    assert prices.current.tolist() == [2575, 2050, 1525]
    prices.single_out_knot()
    prices.raise_knot(np.array([True, False, True]))
    assert prices.current.tolist() == [9200, 9000, 1021]
