"""Moving an exam. Every answer is held to the reference scorer."""

from dataclasses import replace
from random import Random

import pytest

from flows.run.current_database import database
from pipeline.db.drafts import add_edit, load_draft
from pipeline.editing.edits import Draft
from pipeline.editing.session_editor import SessionEditor
from pipeline.model.errors import ClashError, InputError
from pipeline.model.rules import Rule
from pipeline.placement.exams.invigilation import with_invigilators
from pipeline.scoring.score import score
from tests.support.exam_editions import HELD, JUNE
from tests.support.sessions import random_session
from tests.support.stored_runs import store_run

ALG, BIO, CHE, ART, LAW = range(5)


def editor_of(term=JUNE, timetable=HELD):
    return SessionEditor(term, timetable, with_invigilators)


def rooms(option):
    return [part[:2] for part in option.placement.seating]


@pytest.mark.parametrize("seed", range(8))
def test_prices_and_obstacles_are_the_references(seed):
    term, rng = random_session(seed), Random(seed)
    editor, edits = editor_of(term, ()), []
    for _ in range(24):
        exam, before = rng.randrange(len(term.assignments)), score(term, editor.timetable)
        options = editor.options(exam, in_full=True)
        free = [n for n, one in enumerate(options) if one.appraisal.free]
        sitting = rng.choice(free) if free and rng.random() < 0.8 else rng.randrange(len(options))
        move, appraisal = editor.move(exam, sitting, force=True), options[sitting].appraisal
        editor.follow([*edits, editor.take_off(exam)] if exam in editor.placed else edits)
        without = score(term, editor.timetable)
        editor.follow(edits := [*edits, move])
        after = score(term, editor.timetable)
        assert after.cost - before.cost == pytest.approx(appraisal.cost_change)
        assert editor.cost == pytest.approx(after.cost)
        assert sum(found.amount for found in editor.faults) == after.hard
        assert not (appraisal.free and after.hard > without.hard)
        assert appraisal.free or after.hard > without.hard or without.hard
    editor.follow([])
    assert (editor.timetable, editor.cost) == ((), 0)


def test_an_exam_takes_one_room_if_it_can_and_else_as_few_as_will_do():
    editor = editor_of()
    assert rooms(editor.options(LAW)[1]) == [("R37", 20)]
    assert rooms(editor_of(timetable=()).options(ALG)[0]) == [("R40", 40), ("R37", 30)]


def test_a_sitting_is_blocked_by_name():
    editor = editor_of()
    assert {found.rule for found in editor.options(LAW)[0].appraisal.obstacles} == {"clash", "room_capacity"}
    with pytest.raises(ClashError, match="examiner Cole"):
        editor.move(LAW, 2)
    with pytest.raises(InputError, match="no sitting 7"):
        editor.move(LAW, 6)


def test_a_move_brings_invigilators_and_leaves_other_sittings_alone():
    editor = editor_of(replace(JUNE, rules=(Rule("invigilators", "teacher", ("Ives", "Judd"), value=40),)))
    editor.follow([editor.move(ALG, 4)])
    assert sorted(part.invigilators for part in editor.timetable[ALG].seating) == [("Ives",), ("Judd",)]
    assert editor.timetable[1:] == HELD[1:]


def test_a_stored_draft_keeps_the_seating(cli):
    run, move = store_run(database(), JUNE, HELD), editor_of().move(ALG, 4)
    add_edit(database(), Draft(run), move)
    assert load_draft(database(), run).edits == (move,)


def test_the_command_gives_the_same_answers(cli):
    run = store_run(database(), JUNE, HELD)
    listed = cli("options", run, "law", "--json").json["options"]
    expected = [one.appraisal for one in editor_of().options(LAW, in_full=True)]
    assert [(one["free"], one["cost_change"]) for one in listed] == [
        (one.free, one.cost_change) for one in expected
    ]
    assert (listed[1]["date"], listed[1]["start"]) == ("2027-06-07", "13:00")
    assert listed[1]["seating"] == [{"room": "R37", "students": 20}]
    assert "4 of 6 sittings are free" in cli("options", run, "LAW").out
