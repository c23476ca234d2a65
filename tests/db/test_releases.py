"""Databases as each release left them. Every later release must upgrade them and read them whole.

The dumps in releases/ are never made again. For a new release, store `fill`'s history in a database of
each kind, and add its dump (`sqlite3 FILE .dump`; `pg_dump --inserts --no-owner`, less its psql commands).
"""

import datetime
import gzip
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from pipeline.db.bundled import SQL
from pipeline.db.connection import Database, open_database
from pipeline.db.datasets.terms import load_snapshot, load_term
from pipeline.db.drafts import add_edit, load_draft
from pipeline.db.history.candidate_rows import list_candidates, load_candidates, store_candidate
from pipeline.db.history.publications import publications
from pipeline.db.history.results import finish_run, load_findings, load_timetable, load_winner
from pipeline.db.history.runs import list_runs, pins_of, record_stage, resume_run, stages_of
from pipeline.db.schema import metadata
from pipeline.db.semester.editing import publish
from pipeline.db.semester.stored_semester import load_semester
from pipeline.db.sql_reports import list_reports, run_report
from pipeline.editing.edits import Draft, Edit, Step
from pipeline.model.settings import Settings
from pipeline.model.term import DatedAbsence
from tests.support.databases import execute, query, shell
from tests.support.electives import CHOSEN, ELECTIVES
from tests.support.session_tables import JUNE, SEATED
from tests.support.stored_runs import (
    COMPLETE,
    FINDINGS,
    PARTIAL,
    SPRING,
    SPRING_WITH_BELLS,
    begin,
    candidate_of,
    log_a_bad_week,
    store_run,
)

DUMPS = Path(__file__).with_name("releases")
EDITED = replace(SPRING, holidays=())


def fill(db):
    publish(db, store_run(db, SPRING_WITH_BELLS), "start", by="office")
    publish(
        db,
        store_run(db, EDITED, PARTIAL, kept_from=1),
        datetime.date(2027, 2, 22),
        today=SPRING.first_day,
        force=True,
        by="office",
    )
    log_a_bad_week(db)
    finish_run(db, begin(db, EDITED), None, FINDINGS)
    run = begin(db, EDITED)
    record_stage(db, run, "matrices", 0.5)
    store_candidate(db, run, candidate_of(EDITED, PARTIAL, contested=(4, 3)))
    work_at_the_desk(db)
    store_run(db, replace(ELECTIVES, name="autumn"), CHOSEN)
    store_run(db, JUNE, SEATED)
    execute(db, "UPDATE runs SET host = 'office', held_until = '2020-01-01 00:00:00'")


def work_at_the_desk(db):
    add_edit(db, Draft(1), Edit("pin", (Step(("lab", 0), COMPLETE[2], pinned=True),), "office"))
    store_run(db, EDITED, draft=load_draft(db, 1), pins=[("lab", 0)])
    now = "'office', CURRENT_TIMESTAMP"
    execute(db, f"INSERT INTO table_edits VALUES (1, 'spring', 'rooms', TRUE, 'room: 216', {now})")
    execute(db, f"INSERT INTO kept_tables SELECT 1, 'spring', snapshot_id, {now} FROM runs WHERE id = 1")


def from_release(release):
    dumps = [DUMPS / f"{release}-{kind}.sql.gz" for kind in ("postgresql", "sqlite")]
    return pytest.mark.parametrize("released", dumps, indirect=True, ids=lambda path: path.name)


@pytest.fixture
def released(request):
    script = gzip.decompress(request.param.read_bytes()).decode()
    url = request.getfixturevalue("sqlite_url" if "sqlite" in request.param.name else "postgres_url")
    with Database(url) as db:
        if db.is_sqlite:
            with closing(sqlite3.connect(db.name)) as connection:
                connection.executescript(script)
        else:
            with db.connected() as connection:
                connection.connection.driver_connection.execute(script)
    with open_database(url) as db:
        yield db


def test_the_history_of_a_release_fills_every_table(sqlite_db):
    fill(sqlite_db)
    assert [table for table in metadata.tables if not query(sqlite_db, f"SELECT 1 FROM {table}")] == []


@from_release("0.1.0")
def test_a_database_of_the_first_release_is_upgraded_and_read_whole(released):
    db = released
    runs = list_runs(db)
    assert [run.status for run in runs] == ["complete", "incomplete", "infeasible", "interrupted"]
    assert (runs[1].kept_from, runs[1].settings) == (1, Settings())
    assert [load_snapshot(db, run.snapshot) for run in runs] == [
        replace(term, defaults_edition=1) for term in (SPRING, EDITED, EDITED, EDITED)
    ]
    assert load_term(db, "spring") == EDITED
    assert [(row.run, row.published_by, row.forced) for row in publications(db, "spring")] == [
        (1, "office", False),
        (2, "office", True),
    ]
    winner = load_winner(db, 1)
    assert (winner.timetable, winner.trace, winner.samples[-1].cost) == (COMPLETE, "trace 1", 12.5)
    assert winner.score.cost == pytest.approx(45.74, abs=0.01)
    assert sum(row.cost for row in winner.score.violations) == pytest.approx(winner.score.cost)
    assert sum(winner.score.costs.values()) == pytest.approx(winner.score.cost)
    assert load_winner(db, 2).score.missing == (("drawing", 0), ("walk", 0))
    assert (len(list_candidates(db, 1)), load_findings(db, 3)) == (2, FINDINGS)
    assert stages_of(db, 4) == [("matrices", 0.5)]
    views = {path.stem for path in (SQL / "views").glob("*.sql")}
    assert {view for view in views if not query(db, f"SELECT * FROM {view}")} == {
        "v_changes",
        "v_exams",
        "v_sections",
        "v_student_clashes",
    }
    assert query(db, "SELECT placed_periods FROM v_teacher_load WHERE run_id = 1 AND teacher = 'Adler'") == [
        (2,)
    ]
    assert {row.in_force_from for row in publications(db, "spring")} == {None}
    assert query(db, "SELECT run_id, COUNT(*) FROM v_meetings GROUP BY run_id") == [(2, 10)]
    assert [name for name in list_reports() if not run_report(db, name, {}).rows] == [
        "clashing_courses",
        "hours_owed",
    ]

    resume_run(db, 4)
    (left,) = load_candidates(db, 4)
    finish_run(db, 4, left)
    assert (load_timetable(db, 4), left.contested) == (PARTIAL, (4, 3))
    assert store_run(db) == 5
    assert "frozen" in shell(db, "DELETE FROM teachers;").stderr


@from_release("0.2.0")
def test_a_database_with_dates_drafts_electives_and_exams_is_read_whole(released):
    db, runs = released, list_runs(released)
    flu = DatedAbsence(
        "teacher", "Orlov", datetime.date(2027, 2, 15), datetime.date(2027, 2, 16), reason="flu"
    )
    logged = replace(EDITED, dated_absences=(*EDITED.dated_absences, flu))
    terms = (SPRING_WITH_BELLS, EDITED, logged, logged, logged, replace(ELECTIVES, name="autumn"), JUNE)
    assert [load_snapshot(db, run.snapshot) for run in runs] == [
        replace(term, defaults_edition=2) for term in terms
    ]
    assert [set(load_timetable(db, run)) for run in (1, 2, 6, 7)] == [
        set(timetable) for timetable in (COMPLETE, PARTIAL, CHOSEN, SEATED)
    ]
    assert [row.in_force_from for row in publications(db, "spring")] == [None, datetime.date(2027, 2, 22)]
    assert len(load_semester(db, "spring").log) == 5
    assert query(db, "SELECT run_id FROM v_runs WHERE origin = 'edit'") == [(5,)]
    assert pins_of(db, 5) == frozenset({("lab", 0)})
    assert all(query(db, f"SELECT 1 FROM {view}") for view in ("v_changes", "v_exams", "v_sections"))

    resume_run(db, 4)
    (left,) = load_candidates(db, 4)
    finish_run(db, 4, left)
    assert store_run(db) == 8
    assert "frozen" in shell(db, "DELETE FROM teachers;").stderr
