"""Weighted relations on rooms are ignored until the times have settled."""

from dataclasses import replace

import pytest

from pipeline import api
from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.placement.crews.split_week import SplitWeek
from pipeline.placement.layout import layout_of, set_best
from pipeline.placement.pacing import COMPLETING
from pipeline.placement.search import Engine
from pipeline.scoring.score import score
from tests.support.curricula import write_curricula


@pytest.fixture
def term(tmp_path):
    return api.read(write_curricula(tmp_path))


def completed(term):
    search = Engine(extract(term), (), print).begin(0)
    search.run_chunk(COMPLETING)
    assert search.all_placed
    return search


def with_stability(term, weight):
    others = tuple(rule for rule in term.rules if rule.rule != "room_stability")
    return replace(term, rules=(*others, Rule("room_stability", "assignment", weight=weight)))


def test_the_running_cost_leaves_them_out_while_warm_but_the_best_cost_never_does(term):
    search, left_out, bests = completed(term), [], []
    for step in search.temperatures[::10]:
        search.run_chunk(step)
        state = search.state
        now = score(term, search.problem.timetable(state.now))
        left_out.append(now.costs["room_stability"] * state.improving.ignores_room_relations)
        assert search.problem.scale.cost(state.costs.total) == pytest.approx(now.cost - left_out[-1])
        bests.append(score(term, search.timetable()).cost)
        assert search.standing == (0, pytest.approx(bests[-1]))
    assert min(left_out[:12]) > 0
    assert bests[11] < bests[0]  # so a search that is stopped early has something to show
    assert bests[-1] < min(left_out[:12])


def test_a_hard_one_is_never_ignored(term):
    term = with_stability(term, None)
    search = completed(term)
    for step in search.temperatures[:3]:
        search.run_chunk(step)
        assert score(term, search.problem.timetable(search.state.now)).complete


@pytest.mark.parametrize("weight", [0.001, 1, 1000])
def test_the_last_tenth_of_the_cooling_prices_them_whatever_they_weigh(term, weight):
    tuning = Engine(extract(with_stability(term, weight)), (), print).tuning
    ignores = [tuning.annealing(step).ignores_room_relations for step in tuning.temperatures]
    assert ignores[0]
    assert not any(ignores[-len(ignores) // 10 :])


def test_a_crew_counts_them_in_full_after_a_warm_round(term):
    search = completed(term)
    week = SplitWeek(search.engine, 0, 2)
    layout = week.anneal(layout_of(search.state.now), 0, 0, search.temperatures[0])
    set_best(search.state, layout)
    found = score(term, search.timetable())
    assert found.costs["room_stability"] > 0
    assert search.problem.scale.cost(week.cost(layout)) == pytest.approx(found.cost)
