"""Candidates that share a timetable. Here any term counts as large."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from pipeline import api
from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.model.settings import Settings
from pipeline.model.term import Assignment, Period, Teacher, Term
from pipeline.placement import tuning
from pipeline.placement.crews import member
from pipeline.placement.crews.noticeboard import Noticeboard
from pipeline.placement.crews.roster import crew_of
from pipeline.placement.crews.split_week import SplitWeek
from pipeline.placement.kernel.state import HARD
from pipeline.placement.layout import START, layout_of, set_best
from pipeline.placement.pacing import COMPLETING
from pipeline.placement.placer import Placer
from pipeline.placement.search import Engine, Search
from pipeline.scoring.score import score
from tests.support.random_terms import EVERY_RULE, random_term

HOT = 10**7


@pytest.fixture(autouse=True)
def any_term_is_large(monkeypatch):
    monkeypatch.setattr(tuning, "SHARED_FROM", 0)


@pytest.fixture(scope="module")
def term():
    return replace(random_term(3, size="medium"), days=tuple("ABCDEFGHI"), fixed=(), absences=())


def completed(term):
    engine = Engine(extract(term), (), print)
    search = Search(engine, 0)
    for _ in range(5):
        search.run_chunk(COMPLETING)
    return engine, search


@pytest.mark.parametrize("seed", range(12))
def test_a_part_changes_only_its_own_days_and_the_parts_join_at_the_reference_cost(seed):
    term = random_term(seed, rules=EVERY_RULE[seed::4], size="medium", hard=False, pools=seed % 3 == 0)
    engine, search = completed(term)
    week, layout = SplitWeek(engine, seed, 2), layout_of(search.state.now)
    for number in range(3):
        parts = [week.anneal(layout, number, part, HOT) for part in range(2)]
        changed = [(part != layout).any(axis=0) & (layout[START] >= 0) for part in parts]
        assert changed[0].any()
        assert changed[1].any()
        assert not (changed[0] & changed[1]).any()
        afresh = SplitWeek(engine, seed, 2).anneal(layout, number, 1, HOT)
        assert (afresh == parts[1])[:, layout[START] >= 0].all()
        layout = week.join(layout, number, parts, HOT)
        set_best(search.state, layout)
        judged = score(term, search.timetable())
        assert judged.unplaced == (layout[START] < 0).sum()
        assert judged.unplaced or not judged.hard
        assert engine.problem.scale.cost(week.cost(layout) % HARD) == pytest.approx(judged.cost, abs=1e-6)


@pytest.mark.parametrize("tries", [0, 8])
def test_parts_that_both_use_a_week_s_slack_never_join_into_a_breach(tries, monkeypatch):
    monkeypatch.setattr("pipeline.placement.crews.split_week.MENDING_TRIES", tries)
    names = [f"T{n}" for n in range(10)]
    term = Term(
        "t",
        tuple("MTWH"),
        (Period(),) * 4,
        tuple(map(Teacher, names)),
        assignments=tuple(Assignment(name, 6, teachers=(name,), needs_room=False) for name in names),
        rules=(Rule("max_gaps_per_week", "teacher", value=1),),
    )
    engine, search = completed(term)
    engine.problem.floors.total = -1
    week, layout, given_up = SplitWeek(engine, 0, 2), layout_of(search.state.now), 0
    for number in range(20):
        parts = [week.anneal(layout, number, part, HOT) for part in range(2)]
        layout = week.join(layout, number, parts, HOT)
        given_up += np.array_equal(layout, parts[0])
        assert week.cost(layout) < HARD
    assert (given_up > 0) == (tries == 0)


@pytest.mark.parametrize("candidates", [2, 3, 4])
def test_moves_give_one_result_on_any_number_of_workers(term, candidates):
    results = [
        api.solve(term, Settings(moves=150_000, candidates=candidates, workers=workers)).candidates
        for workers in (1, 2, 4)
    ]
    assert all(one.trace.startswith("crew") and one.score.complete for one in results[0])
    assert len({tuple((one.timetable, one.trace, one.moves) for one in made) for made in results}) == 1
    assert len({one.timetable for one in results[0]}) == (2 if candidates == 4 else 1)
    last = Placer(extract(term), Settings(moves=150_000, candidates=candidates)).place(candidates - 1)
    assert last.timetable == results[0][-1].timetable


def test_members_share_the_work(term, monkeypatch):
    done, anneal = [], SplitWeek.anneal
    monkeypatch.setattr(SplitWeek, "anneal", lambda *given: done.append(given[2:4]) or anneal(*given))
    api.solve(term, Settings(moves=150_000, workers=2))
    assert len(done) == len(set(done)) > 10


def test_each_member_replays_from_its_own_trace(term):
    settings = Settings(seconds=0.3, workers=2)
    made = api.solve(term, settings).candidates
    together = Placer(extract(term), replace(settings, workers=1))
    for one in sorted(made, key=lambda one: -one.moves):
        assert one.trace.startswith("crew 0+2")
        for placer in (Placer(extract(term), settings), together):
            again = placer.place(one.number, one.trace)
            assert (again.timetable, again.trace, again.moves) == (one.timetable, one.trace, one.moves)


def test_a_replay_goes_no_further_than_its_trace_though_its_crew_has(term):
    settings = Settings(moves=150_000, candidates=2)
    whole = Placer(extract(term), settings).place(0).trace
    shorter = " ".join(whole.split()[:9])
    placer = Placer(extract(term), settings)
    placer.place(0, whole)
    assert placer.place(1, shorter).timetable == Placer(extract(term), settings).place(1, shorter).timetable


def test_the_part_of_a_member_that_died_is_done_by_the_other(term, monkeypatch):
    class Deserted(Noticeboard):
        def claim(self, round_number, part):
            return super().claim(round_number, part) and (round_number, part) != (2, 1)

    monkeypatch.setattr(member, "PATIENCE", 0.01)
    settings, board = Settings(moves=100_000, candidates=2), Deserted()
    left_alone = Placer(extract(term), settings, board_named=lambda name: board).place(0)
    assert left_alone.timetable == Placer(extract(term), settings).place(0).timetable


def test_a_stopped_member_gives_what_it_has_and_replays(term):
    placer, stop = Placer(extract(term), Settings(seconds=60, workers=2)), Event()
    stopped = placer.place(1, stop=stop, progress=lambda number, sample: stop.set())
    assert stopped.score.complete
    assert Placer(extract(term), placer.settings).place(1, stopped.trace).timetable == stopped.timetable


def test_with_no_complete_timetable_each_goes_on_alone(term):
    crowded = replace(term, rules=(Rule("max_days_per_week", "group", value=1),))
    settings = Settings(moves=30_000, candidates=2)
    made = [Placer(extract(crowded), settings).place(number) for number in range(2)]
    assert not any(one.score.complete or one.trace.startswith("crew") for one in made)
    assert made[0].timetable != made[1].timetable


@pytest.mark.parametrize(
    ("settings", "largest", "crews"),
    [
        (Settings(workers=2), 3, [(0, 2)] * 2),
        (Settings(workers=4), 3, [(0, 2)] * 2 + [(2, 2)] * 2),
        (Settings(workers=3), 2, [(0, 2), (0, 2), None]),
        (Settings(workers=2, candidates=5), 3, [(0, 2)] * 2 + [(2, 2)] * 2 + [None]),
        (Settings(workers=1, candidates=2), 3, [None] * 2),
        (Settings(workers=1, candidates=3, moves=1), 3, [(0, 3)] * 3),
        (Settings(workers=2, first=True), 3, [None] * 2),
        (Settings(workers=2), 1, [None] * 2),
    ],
)
def test_crews_are_even_and_run_at_once(settings, largest, crews):
    assert [crew_of(number, settings, largest) for number in range(settings.candidate_count)] == crews
