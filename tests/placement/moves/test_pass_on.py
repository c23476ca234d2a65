"""A crowded term: chains followed through the rooms, augmenting paths, and classes left out for a while."""

from dataclasses import replace
from random import Random

import pytest

from pipeline import api
from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.model.term import Enrolment, Room, Student
from pipeline.placement.kernel import jobs
from pipeline.placement.pacing import COMPLETING
from pipeline.placement.search import Engine, Search
from pipeline.scoring.score import Scorer
from tests.support.small_terms import lesson, small_term

SLOTS, ROOMS = 8, 3


def crowded_term(seed):
    """Planted in all but one of the rooms and slots. Each class suits its own room and one other."""
    rng = Random(seed)
    cells = rng.sample([(slot, room) for slot in range(SLOTS) for room in range(ROOMS)], SLOTS * ROOMS - 1)
    rooms = [tuple(dict.fromkeys((f"R{room}", f"R{rng.randrange(ROOMS)}"))) for _, room in cells]
    in_slot = [[c for c, cell in enumerate(cells) if cell[0] == slot] for slot in range(SLOTS)]
    patterns = [[own[track % len(own)] for own in in_slot] for track in range(ROOMS)]
    taken = [rng.sample(rng.choice(patterns), 4) for _ in range(120)]
    term = small_term(
        *(lesson(f"E{c}", course=f"E{c}", rooms=own) for c, own in enumerate(rooms)),
        days=2,
        rooms=[Room(f"R{room}") for room in range(ROOMS)],
        students=[Student(f"S{n}") for n in range(len(taken))],
        enrolments=[Enrolment(f"S{n}", f"E{c}") for n, own in enumerate(taken) for c in own],
        rules=[
            Rule("student_clash", "student"),
            Rule(
                "ordered", "assignment", tuple(f"E{cells.index(cell)}" for cell in (min(cells), max(cells)))
            ),
            Rule("student_gaps", "student", weight=1),
            Rule("single_class_day", "student", weight=2),
            Rule("forbidden_rooms", "assignment", weight=3, rooms=("R0",)),
        ],
    )
    return replace(term, default_costs=False)


def counts_left_out(seed):
    """Score each timetable that a few moves make, and give how many classes were out in them."""
    term = crowded_term(seed)
    engine, scorer = Engine(extract(term), (), print), Scorer(term)
    search = Search(engine, seed)
    while not search.all_placed:
        search.run_chunk(COMPLETING)
    search.run_chunk(search.temperatures[20])
    state, last, unplaced = search.state, None, set()
    assert state.rivals.words
    for _ in range(150):
        engine.work(state, jobs.ANNEAL, 20)
        if (timetable := engine.problem.timetable(state.now)) != last:
            last, score = timetable, scorer.score(timetable)
            assert (score.hard, score.unplaced) == (0, state.absent.count)
            assert engine.problem.scale.cost(state.costs.total) == pytest.approx(score.cost)
            unplaced.add(score.unplaced)
    assert scorer.score(search.timetable()).complete
    return unplaced


def test_every_move_is_priced_as_the_reference_does_and_only_a_complete_timetable_is_saved():
    assert set().union(*map(counts_left_out, range(3))) >= {0, 1}


def test_it_ends_complete_and_far_better_than_it_began():
    term = crowded_term(5)
    first, last = (
        api.solve(term, api.Settings(moves=400_000, candidates=1, first=one)) for one in (True, False)
    )
    assert last.status == "complete"
    assert last.winner.score.cost < 0.8 * first.winner.score.cost
