import random
import sqlite3
import sys
import traceback
from dataclasses import replace

import pytest
from sqlalchemy import event

from pipeline.db import database
from pipeline.db.connection import Database, open_database
from pipeline.db.datasets.terms import import_term, load_term
from pipeline.db.faults import PassingFault
from pipeline.db.history.candidate_rows import store_candidate
from pipeline.db.history.results import finish_run
from pipeline.db.history.runs import get_run
from pipeline.model.errors import InputError, OperationError
from pipeline.model.term import Group, Room, Teacher
from pipeline.model.timetable import Placement
from tests.support.databases import execute
from tests.support.small_terms import lesson, small_term
from tests.support.stored_runs import COMPLETE, SPRING, begin, candidate_of, store_run


def lasting_fault(words, action, *arguments):
    with pytest.raises(OperationError, match=words) as fault:
        action(*arguments)
    assert not isinstance(fault.value, PassingFault)


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    path = tmp_path / "rooms.csv"
    path.write_text("room,capacity\n" * 100)
    lasting_fault("is not a database", open_database, path)
    assert path.read_text() == "room,capacity\n" * 100


def test_a_missing_folder(tmp_path):
    lasting_fault("folder exists", open_database, tmp_path / "absent" / "timetable.db")


def test_a_truncated_file(migrated_file, tmp_path):
    (tmp_path / "cut.db").write_bytes(migrated_file.read_bytes()[:20000])
    lasting_fault("is damaged", open_database, tmp_path / "cut.db")


def test_a_database_from_a_newer_release(db):
    execute(db, "UPDATE alembic_version SET version_num = '9999'")
    lasting_fault("newer release", open_database, db.location)


def test_a_missing_driver(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    lasting_fault(r"semester-timetable\[postgres\]", open_database, f"postgresql:///x?host={tmp_path}")


def test_a_database_that_the_server_lacks(postgres):
    lasting_fault("refused the connection", open_database, postgres.url("absent"))


def test_a_full_disk_leaves_nothing_half_written(sqlite_db):
    import_term(sqlite_db, SPRING)
    event.listen(sqlite_db.engine, "checkout", lambda driver, *_: driver.execute("PRAGMA max_page_count = 1"))
    large = replace(SPRING, teachers=SPRING.teachers + tuple(Teacher(f"T{i}") for i in range(5000)))
    lasting_fault("disk is full", import_term, sqlite_db, large)
    assert load_term(sqlite_db, "spring") == SPRING


def test_a_locked_database_is_a_passing_fault_and_can_still_be_read(db, monkeypatch):
    import_term(db, SPRING)
    monkeypatch.setattr(database, "LOCK_SECONDS", 0.05)
    with db.writing(), open_database(db.location) as other:
        with pytest.raises(PassingFault, match="is locked"):
            import_term(other, SPRING)
        assert load_term(other, "spring") == SPRING


def test_a_run_outlives_a_restart_of_the_server(postgres, postgres_db):
    run, winner = begin(postgres_db), candidate_of(SPRING, COMPLETE)
    try:
        with pytest.raises(PassingFault, match="connection was lost"), postgres_db.writing() as connection:
            connection.exec_driver_sql("DELETE FROM teachers WHERE dataset_id = 1")
            postgres.stop()
        with pytest.raises(PassingFault, match="cannot be reached"):
            store_candidate(postgres_db, run, winner)
    finally:
        postgres.start()
    assert get_run(postgres_db, run).status == "running"
    finish_run(postgres_db, run, winner)
    assert load_term(postgres_db, "spring") == SPRING


def test_a_reporting_role_can_read_and_is_told_that_it_cannot_write(postgres, postgres_db):
    import_term(postgres_db, SPRING)
    postgres.execute("CREATE ROLE reporter LOGIN")
    execute(postgres_db, "GRANT SELECT ON ALL TABLES IN SCHEMA public TO reporter")
    with open_database(postgres_db.url.set(username="reporter").render_as_string(False)) as reader:
        assert load_term(reader, "spring") == SPRING
        lasting_fault("may not be changed by this user", import_term, reader, SPRING)


@pytest.mark.parametrize(
    "location",
    [
        "postgresql://ann:hunter2@/x?host={folder}",
        "postgresql://ann:hunter2%40x@/x?host={folder}",
        "postgresql://ann@/x?host={folder}&password=hunter2",
        "postgresql://ann:x@hunter2@/x?host={folder}",
        "postgresql://ann:hunter2/x?host={folder}",
        "postgresql:/ann:hunter2@{folder}",
        "host={folder} password=hunter2",
        "mysql://ann:hunter2@/x",
    ],
)
def test_no_message_shows_a_password(location, tmp_path):
    with pytest.raises((InputError, OperationError)) as fault:
        open_database(location.format(folder=tmp_path))
    assert "hunter2" not in "".join(traceback.format_exception(fault.value))


def test_a_password_is_taken_out_of_any_text(tmp_path):
    db = Database(f"postgresql://ann:p%40ss@/x?host={tmp_path}")
    assert db.redact("p@ss, or p%40ss, was refused") == "***, or ***, was refused"
    assert "p%40ss" in db.location
    assert "p%40ss" not in repr(db)


@pytest.mark.parametrize("location", ["", "sqlite://", ":memory:", "sqlite://timetable.db"])
def test_a_database_that_would_not_last_is_refused(location):
    with pytest.raises(InputError):
        open_database(location)


def test_an_sqlite_that_is_too_old_is_refused_by_its_version(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    lasting_fault(r"has SQLite 3\.34\.1, and 3\.35 or later", open_database, tmp_path / "timetable.db")


def chinese(characters, seed=0):
    """Drawn at random, since PostgreSQL would compress a repeated one."""
    return "".join(map(chr, random.Random(seed).sample(range(0x4E00, 0x9FA0), characters)))


def test_postgresql_refuses_a_long_name_by_its_row(postgres_db, sqlite_db):
    term = replace(SPRING, teachers=(*SPRING.teachers, Teacher(chinese(1000), source="teachers.csv, row 9")))
    with pytest.raises(InputError, match=r"teachers\.csv, row 9: the name .* takes 3,000 bytes"):
        import_term(postgres_db, term)
    import_term(sqlite_db, term)
    assert load_term(sqlite_db, "spring") == term


def test_postgresql_refuses_subgroups_whose_crossed_name_is_too_long(postgres_db):
    subgroups = [Group(chinese(500, seed), parent="G", division=str(seed)) for seed in (1, 2)]
    with pytest.raises(InputError, match="where divisions cross"):
        import_term(postgres_db, small_term(lesson("a", "T", "G"), groups=[Group("G"), *subgroups]))


def test_postgresql_stores_a_run_with_the_longest_names_that_it_takes(postgres_db):
    name = chinese(833)
    term = small_term(lesson(name, name, name, per_week=2), rooms=[Room(name)])
    with_a_gap = tuple(Placement(name, number, 0, 2 * number, "all", name) for number in (0, 1))
    run = store_run(postgres_db, replace(term, name=name, days=(name,)), with_a_gap)
    assert get_run(postgres_db, run).status == "complete"
