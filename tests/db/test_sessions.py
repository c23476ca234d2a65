"""An exam session in the database: stored, edited by SQL, and seen through the views."""

import datetime
from dataclasses import replace

import pytest

from pipeline.db.connection import open_database
from pipeline.db.datasets.terms import import_term, load_snapshot, load_term, take_snapshot
from pipeline.db.history.pruning import prune
from pipeline.db.history.results import load_timetable
from pipeline.db.history.runs import get_run
from pipeline.db.schema import metadata
from pipeline.model.errors import InputError
from pipeline.model.examinees import Examinees, SessionAbsences
from pipeline.model.sessions import SittingGrid, sitting_name
from pipeline.model.term import Exam
from tests.support.databases import execute, query, shell
from tests.support.session_tables import JUNE, SEATED, any_seating
from tests.support.sessions import random_session
from tests.support.stored_runs import store_run


def away(term, kind, name):
    absences = SessionAbsences(Examinees(term), SittingGrid(term))
    return [sitting_name(term.sittings[at]) for at in absences.of(kind, name)]


def test_random_sessions_their_snapshots_and_their_timetables_come_back_as_stored(db):
    for seed in range(3):
        term = random_session(seed)
        timetable = any_seating(term, seed)
        run = store_run(db, term, timetable)
        with open_database(db.location) as other:
            assert load_term(other, "exams") == load_snapshot(other, get_run(db, run).snapshot) == term
            assert load_timetable(other, run) == timetable
        assert take_snapshot(db, "exams") == get_run(db, run).snapshot
    assert len(prune(db, older_than_days=0).candidates) == 3
    assert load_timetable(db, run) == timetable


def test_the_views_show_exams_by_date_and_a_shared_room_once(db):
    store_run(db, JUNE, SEATED)
    columns = "exam, date, start_time, end_time, minutes, room, students, groups, examiners, invigilators"
    rows = query(db, f"SELECT {columns} FROM v_exams WHERE term = 'exams' ORDER BY exam, room")
    assert [" ".join(map(str, row)) for row in rows] == [
        "ALG 2027-06-07 09:00:00 11:00:00 120 R1 28 G;H Ada Ada;Cy",
        "ALG 2027-06-07 09:00:00 11:00:00 120 R2 13 G;H Ada ",
        "ART 2027-06-07 09:00:00 10:30:00 90 R1 2  Ben Ada;Cy",
        "ORAL 2027-06-14 13:00:00 15:00:00 120 None 20 G  ",
    ]
    assert query(db, "SELECT room FROM v_timetable WHERE assignment = 'ALG'") == [("R1;R2",)]
    use = "SELECT room, open_periods * 2, busy_periods * 2, seat_fill FROM v_room_utilisation ORDER BY room"
    assert query(db, use) == [("R1", 6, 1, 0.5), ("R2", 5, 1, 0.65)]
    assert query(db, "SELECT COUNT(*) FROM v_free_rooms") == [(9,)]
    assert query(db, "SELECT student, course, other_course FROM v_student_clashes") == [("Ivy", "ALG", "ART")]
    assert query(db, "SELECT SUM(gaps) FROM v_group_gaps") == [(0,)]


def test_an_absence_keeps_its_time_when_sql_adds_an_earlier_sitting(db):
    import_term(db, JUNE)
    execute(
        db,
        "INSERT INTO sittings (dataset_id, date, start_time, minutes) VALUES (1, '2027-06-04', '07:00', 60)",
    )
    term = load_term(db, "exams")
    assert (term.days, term.weeks, term.periods[0].start) == (("Mon", "Tue", "Fri"), 3, datetime.time(7))
    assert away(term, "teacher", "Ben") == away(JUNE, "teacher", "Ben") == ["Tue 2027-06-08 13:00"]
    assert away(term, "room", "R2") == ["Mon 2027-06-14 13:00"]
    assert load_snapshot(db, take_snapshot(db, "exams")) == term


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("DELETE FROM sittings WHERE start_time > '12:00'", "it is for 13:00, and no sitting starts then"),
        ("DELETE FROM sittings WHERE date = '2027-06-08'", "it is for Tue, and no sitting is on that day"),
        ("UPDATE sittings SET minutes = 0", "table sittings, id 1: minutes is 0"),
        ("DELETE FROM sittings", "it is an exam, but there are no sittings"),
        ("DELETE FROM exams", "it has no minutes"),
    ],
)
def test_an_edit_that_leaves_a_row_without_meaning_is_refused(sqlite_db, statement, words):
    import_term(sqlite_db, JUNE)
    execute(sqlite_db, statement)
    with pytest.raises(InputError, match=words):
        load_term(sqlite_db, "exams")


def test_an_exam_can_be_renamed_added_and_deleted_in_the_shell(db):
    import_term(db, JUNE)
    script = """
        UPDATE assignments SET name = 'Drawing' WHERE name = 'ART';
        DELETE FROM assignments WHERE name = 'ALG';
        INSERT INTO assignments (dataset_id, name, per_week) VALUES (1, 'New', 0);
        INSERT INTO exams (dataset_id, assignment, minutes) VALUES (1, 'New', 45);
    """
    assert shell(db, script).stderr == ""
    term = load_term(db, "exams")
    assert {row.name: row.exam for row in term.assignments} == {
        "Drawing": Exam(90),
        "ORAL": Exam(120),
        "New": Exam(45),
    }
    assert [(row.student, row.course) for row in term.enrolments] == [("Ivy", "Drawing"), ("Jon", "Drawing")]


def test_a_sessions_history_is_frozen_and_goes_with_its_run(db):
    store_run(db, replace(JUNE, name="june"), SEATED)
    statements = {
        "UPDATE sittings SET minutes = 1": "frozen snapshot",
        "DELETE FROM exams": "frozen snapshot",
        "INSERT INTO sittings VALUES (99, 2, '2027-06-04', '07:00', 9, 0, '')": "frozen snapshot",
        "DELETE FROM seatings": "not edited",
        "UPDATE invigilations SET teacher = 'Ben'": "not edited",
    }
    assert [one for one, words in statements.items() if words not in shell(db, f"{one};").stderr] == []
    assert shell(db, "DELETE FROM runs; DELETE FROM datasets;").stderr == ""
    assert [table for table in metadata.tables if query(db, f"SELECT 1 FROM {table}")] == []
