from dataclasses import replace

from pipeline.editing.pins import SOURCE, with_pins
from pipeline.matrices.extract import extract
from pipeline.model.settings import Settings
from pipeline.model.term import Fixed
from pipeline.placement.placer import Placer
from tests.support.random_terms import random_term
from tests.support.stored_runs import COMPLETE, SPRING


def test_a_pin_takes_the_place_of_the_fixed_row_that_its_class_obeys():
    pinned = with_pins(SPRING, COMPLETE, {("drawing", 0), ("lecture", 1)})
    assert set(pinned.fixed) == {
        Fixed("lecture", 0, 0, "all", "Hall"),
        Fixed("lecture", 1, 0, "odd", "Hall"),
        Fixed("drawing", 1, 2, "1-2", "216"),
    }
    assert [row.source for row in pinned.fixed].count(SOURCE) == 2


def test_a_pin_that_the_term_cannot_hold_is_left_out():
    without_the_room = replace(SPRING, rooms=SPRING.rooms[:3])
    assert with_pins(without_the_room, COMPLETE, {("lab", 0), ("gone", 0)}) is without_the_room


def test_improving_lowers_the_cost_around_the_pins_and_replays():
    term = random_term(2, size="medium")
    first = Placer(extract(term), Settings(first=True, moves=100_000, candidates=1)).place(0)
    pinned = first.timetable[::4]
    matrices = extract(with_pins(term, first.timetable, {one[:2] for one in pinned}))
    placer = Placer(matrices, Settings(strategy="improve", moves=300_000, candidates=1), first.timetable)
    better = placer.place(0)
    assert set(pinned) <= set(better.timetable)
    assert better.score.complete
    assert better.score.cost < first.score.cost
    assert better.moved is None  # or the winner would be the candidate that moved the least
    assert placer.place(0, better.trace).timetable == better.timetable
