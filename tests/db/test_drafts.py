import pytest

from pipeline.db.connection import open_database
from pipeline.db.drafts import add_edit, draft_version, load_draft, unsaved_drafts, wind_to
from pipeline.db.history.runs import get_run, pins_of
from pipeline.editing.edits import Draft, Edit, StaleDraftError, Step
from pipeline.model.errors import InputError
from tests.support.databases import query, shell
from tests.support.stored_runs import COMPLETE, store_run

PIN = Edit("pin", (Step(("lab", 0), COMPLETE[2], pinned=True),), "Анна")
TAKE_OFF = Edit("take_off", (Step(("walk", 0), None),), "Boris")
MOVE = Edit("move", (Step(("walk", 0), COMPLETE[4].with_people(("Юн",), ("Ivy", "Jon"))),), "Boris")


def edit(db, run, *edits):
    for one in edits:
        add_edit(db, load_draft(db, run), one)


def test_a_draft_is_read_back_by_another_connection(db):
    run = store_run(db)
    assert (load_draft(db, run), draft_version(db, run)) == (Draft(run), 0)
    edit(db, run, PIN, TAKE_OFF, MOVE)
    wind_to(db, load_draft(db, run), 2, "Анна")
    with open_database(db.location) as again:
        (draft,) = unsaved_drafts(again)
    assert (draft.edits, draft.in_force) == ((PIN, TAKE_OFF, MOVE), (PIN, TAKE_OFF))
    assert (draft.version, draft.changed_by, draft.editors) == (4, "Анна", ("Анна", "Boris"))


def test_an_edit_replaces_those_that_were_undone(db):
    run = store_run(db)
    edit(db, run, PIN, TAKE_OFF)
    wind_to(db, load_draft(db, run), 0, "Анна")
    assert unsaved_drafts(db) == []
    edit(db, run, MOVE)
    assert load_draft(db, run).edits == (MOVE,)
    with pytest.raises(InputError, match="nothing to redo"):
        wind_to(db, load_draft(db, run), 2, "Анна")


def test_the_second_of_two_editors_is_told_and_the_first_loses_nothing(db):
    seen = load_draft(db, store_run(db))
    add_edit(db, seen, PIN)
    with pytest.raises(StaleDraftError, match="Анна has changed the draft of run 1"):
        add_edit(db, seen, MOVE)
    with pytest.raises(StaleDraftError):
        wind_to(db, seen, 0, "Boris")
    assert load_draft(db, seen.run).in_force == (PIN,)


def test_a_saved_draft_tells_its_editors_and_pins_and_holds_its_run(db):
    first = store_run(db)
    edit(db, first, PIN, MOVE)
    saved = get_run(db, store_run(db, draft=load_draft(db, first), pins=[("lab", 0)]))
    assert (saved.origin, saved.edited_from, saved.edited_by) == ("edit", first, ("Анна", "Boris"))
    assert pins_of(db, saved.id) == {("lab", 0)}
    assert shell(db, "DELETE FROM runs WHERE id = 1;").returncode != 0
    assert shell(db, "DELETE FROM runs WHERE id = 2; DELETE FROM runs;").stderr == ""
    for table in ("drafts", "draft_edits", "draft_steps", "draft_step_names", "run_editors", "run_pins"):
        assert query(db, f"SELECT * FROM {table}") == []
