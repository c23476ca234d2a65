"""Replacing a term's source rows loses neither another writer's change, nor rows that have errors."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from flows.desk.data.rows import change_term
from flows.desk.texts import texts_in
from flows.run import source_edits
from flows.run.source_edits import kept_term, restore_tables, store_source
from pipeline.db.datasets.terms import import_term, load_term, source_rows
from pipeline.db.history.pruning import prune
from pipeline.db.source_edits import list_edits, list_kept_tables
from pipeline.model.errors import ClashError, InputError
from pipeline.model.term import Room
from tests.support.databases import execute, query, shell
from tests.support.stored_runs import SPRING


def with_room(term, name):
    return replace(term, rooms=(*term.rooms, Room(name)))


def at_the_desk(db, change):
    change_term(SimpleNamespace(db=db, term="spring", user="Ann", t=texts_in("en")), change)


def cells(db):
    """Of the source rows, without their ids."""
    return {table.name: [row[1:] for row in rows] for table, rows in source_rows(db, "spring").items()}


def test_a_form_is_refused_if_an_import_comes_between_its_reading_and_its_writing(db):
    import_term(db, SPRING)

    def overtaken(term):
        store_source(db, with_room(SPRING, "Imported"))
        return with_room(term, "Typed")

    with pytest.raises(ClashError, match="changed elsewhere just now"):
        at_the_desk(db, overtaken)
    assert load_term(db, "spring") == with_room(SPRING, "Imported")
    assert list_edits(db, "spring") == []


def test_an_import_keeps_an_edit_that_comes_between_its_reading_and_its_writing(db, monkeypatch):
    import_term(db, SPRING)

    def overtaken(*arguments, **options):
        monkeypatch.setattr(source_edits, "import_term", import_term)
        at_the_desk(db, lambda term: with_room(term, "Typed"))
        import_term(*arguments, **options)

    monkeypatch.setattr(source_edits, "import_term", overtaken)
    [replaced] = store_source(db, SPRING).replaced
    assert (replaced.cells, replaced.made_by) == ("room: Typed", "Ann")
    [kept] = list_kept_tables(db, "spring")
    assert kept_term(db, kept) == with_room(SPRING, "Typed")


def replace_and_restore(db, problem):
    broken = cells(db)
    assert "had errors, and are kept" in store_source(db, SPRING).warnings[0]
    assert load_term(db, "spring") == SPRING
    prune(db, older_than_days=0)
    [kept] = list_kept_tables(db, "spring")
    restore_tables(db, "spring", kept, "Ann")
    assert cells(db) == broken
    with pytest.raises(InputError, match=problem):
        load_term(db, "spring")
    assert kept_term(db, list_kept_tables(db, "spring")[0]) == SPRING


def test_rows_with_errors_are_kept_and_restored_as_they_were(db):
    import_term(db, SPRING)
    execute(db, "UPDATE datasets SET time_zone = 'Nowhere'")
    execute(db, "UPDATE assignments SET weeks = 'sometimes'")
    replace_and_restore(db, "sometimes")


def test_so_are_those_that_only_sqlites_shell_lets_in(sqlite_db):
    import_term(sqlite_db, SPRING)
    script = """UPDATE rooms SET capacity = 'many';
        INSERT INTO unavailable (dataset_id, kind, teacher) VALUES (1, 'teacher', 'Misspelt');"""
    assert shell(sqlite_db, script).returncode == 0
    replace_and_restore(sqlite_db, "many")
    assert query(sqlite_db, "PRAGMA foreign_keys") == [(1,)]
