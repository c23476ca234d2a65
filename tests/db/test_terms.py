import datetime
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pipeline.db.connection import open_database
from pipeline.db.datasets.term_rows import rows_of
from pipeline.db.datasets.terms import (
    choose_term,
    import_term,
    load_snapshot,
    load_term,
    take_snapshot,
)
from pipeline.db.history.due_terms import due_terms
from pipeline.db.history.results import finish_run
from pipeline.db.history.runs import fail_run
from pipeline.db.schema import source
from pipeline.model.errors import InputError
from pipeline.model.term import Teacher
from tests.support.databases import execute, query
from tests.support.electives import ELECTIVES
from tests.support.random_terms import EVERY_RULE, random_term
from tests.support.stored_runs import COMPLETE, SPRING, begin, candidate_of, store_run


def test_the_sample_term_fills_every_source_table_but_a_sessions():
    assert [table.name for table in source.TABLES if not rows_of(ELECTIVES)[table]] == ["sittings", "exams"]


def test_a_term_and_its_snapshot_come_back_as_stored(db):
    import_term(db, SPRING)
    snapshot = take_snapshot(db, "spring")
    with open_database(db.location) as other:
        assert load_term(other, "spring") == load_snapshot(other, snapshot) == SPRING
        sources = [teacher.source for teacher in load_snapshot(other, snapshot).teachers]
    assert sources[:2] == ["teachers.csv, row 2", "table teachers, id 2"]


@settings(derandomize=True, deadline=None, max_examples=8, suppress_health_check=list(HealthCheck))
@given(st.integers(0, 10**6))
def test_random_terms_with_every_rule_replace_each_other_exactly(db, seed):
    term = replace(random_term(seed, EVERY_RULE), name="term")
    import_term(db, term)
    assert load_term(db, "term") == term


def test_awkward_names_stay_text_and_distinct(db):
    names = ("o'neil", "O'Neil", "a\\N", "100%", ":x", "?", "NULL", "007", "7", "مريم")
    term = replace(SPRING, name="it's :term", teachers=SPRING.teachers + tuple(map(Teacher, names)))
    import_term(db, term)
    assert load_term(db, term.name) == term


def test_a_snapshot_is_found_again_by_its_content(db):
    import_term(db, SPRING)
    first = take_snapshot(db, "spring")
    import_term(db, replace(SPRING, teachers=SPRING.teachers[::-1]))
    assert take_snapshot(db, "spring") != first
    import_term(
        db, replace(SPRING, teachers=tuple(replace(row, source="new.csv") for row in SPRING.teachers))
    )
    assert take_snapshot(db, "spring") == first
    assert query(db, "SELECT term, dataset_id FROM v_terms") == [("spring", 1)]


@pytest.mark.parametrize("change", [{"teachers": SPRING.teachers[1:]}, {"weeks": 10**30}])
def test_a_failed_import_changes_nothing(db, change):
    import_term(db, SPRING)
    with pytest.raises(InputError, match="cannot hold this data"):
        import_term(db, replace(SPRING, **change))
    assert load_term(db, "spring") == SPRING


def test_source_rows_are_no_snapshot(sqlite_db):
    import_term(sqlite_db, SPRING)
    with pytest.raises(InputError, match="no snapshot 1"):
        load_snapshot(sqlite_db, 1)


def test_the_term_may_be_left_out_where_there_is_only_one(sqlite_db):
    with pytest.raises(InputError, match="no term yet"):
        choose_term(sqlite_db, None)
    import_term(sqlite_db, SPRING)
    assert choose_term(sqlite_db, None) == "spring"
    import_term(sqlite_db, replace(SPRING, name="autumn"))
    assert choose_term(sqlite_db, "autumn") == "autumn"
    with pytest.raises(InputError, match="choose one with --term"):
        choose_term(sqlite_db, None)
    with pytest.raises(InputError, match='did you mean "spring"'):
        choose_term(sqlite_db, "sprin")


def test_a_term_is_due_only_shortly_before_it_starts(db):
    import_term(db, SPRING)
    import_term(db, replace(SPRING, name="undated", first_day=None))
    due = [due_terms(db, SPRING.first_day - datetime.timedelta(ahead), 30) for ahead in (31, 30, 0, -1)]
    assert due == [[], ["spring"], ["spring"], []]


def test_a_term_is_due_until_a_run_has_finished_on_its_present_rows(db):
    def due():
        return due_terms(db, SPRING.first_day, 1) == ["spring"]

    run = begin(db)
    assert not due()
    fail_run(db, run, "the disk is full")
    assert due()
    finish_run(db, begin(db), candidate_of(SPRING, COMPLETE), stopped=True)
    assert due()
    store_run(db)
    assert not due()
    execute(db, "UPDATE rooms SET capacity = 99 WHERE dataset_id = 1 AND name = 'Hall'")
    assert due()
    execute(db, "UPDATE rooms SET capacity = 100 WHERE dataset_id = 1 AND name = 'Hall'")
    assert not due()
    execute(db, "UPDATE assignments SET weeks = 'never' WHERE dataset_id = 1")
    assert due()
