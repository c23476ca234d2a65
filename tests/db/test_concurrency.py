import datetime
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Barrier

import pytest

from pipeline.db.connection import open_database
from pipeline.db.datasets import stored_rows
from pipeline.db.datasets.terms import import_term, load_snapshot, load_term, take_snapshot
from pipeline.db.history.results import load_timetable
from pipeline.db.history.runs import fail_run, list_runs, resume_run
from pipeline.db.schema import source
from pipeline.db.semester.editing import edit, publish
from pipeline.db.upgrades import HEAD
from pipeline.model.errors import InputError
from pipeline.semester.decisions import book
from tests.support.databases import query, shell
from tests.support.places import ROOT
from tests.support.random_terms import EVERY_RULE, random_term
from tests.support.stored_runs import COMPLETE, SPRING, begin, log_a_bad_week, store_run

OTHER = replace(random_term(1, EVERY_RULE), name="spring")
OPENER = """
import sys, alembic.command
from pipeline.db.connection import open_database
print(flush=True)
sys.stdin.read()
open_database(sys.argv[1]).close()
"""


def at_once(*jobs):
    """Each job's result, or its error."""
    barrier = Barrier(len(jobs))
    with ThreadPoolExecutor(len(jobs)) as pool:
        futures = [pool.submit(lambda job=job: (barrier.wait(), job())[1]) for job in jobs]
    return [future.exception() or future.result() for future in futures]


def test_two_first_migrations_at_once_both_succeed(database_url):
    command = [sys.executable, "-c", OPENER, database_url]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        subprocess.Popen(command, cwd=ROOT, **pipes) as one,
        subprocess.Popen(command, cwd=ROOT, **pipes) as two,
    ):
        one.stdout.readline(), two.stdout.readline()
        one.stdin.close(), two.stdin.close()
    assert (one.returncode, two.returncode) == (0, 0)
    with open_database(database_url) as db:
        assert query(db, "SELECT version_num FROM alembic_version") == [(HEAD,)]


def test_of_two_imports_at_once_one_stands_whole(db):
    for _ in range(2):  # first with no such term, then with one
        assert at_once(lambda: import_term(db, SPRING), lambda: import_term(db, OTHER)) == [None, None]
        assert load_term(db, "spring") in (SPRING, OTHER)


def test_two_runs_at_once_share_a_snapshot_and_keep_their_own_results(db):
    assert sorted(at_once(lambda: store_run(db), lambda: store_run(db))) == [1, 2]
    assert [(run.snapshot, run.status) for run in list_runs(db)] == [(2, "complete")] * 2
    assert load_timetable(db, 1) == load_timetable(db, 2) == COMPLETE


def test_of_two_resumptions_at_once_one_is_refused(db):
    run = begin(db)
    fail_run(db, run, "lost")
    outcomes = at_once(lambda: resume_run(db, run), lambda: resume_run(db, run))
    fail_run(db, run, "done")
    assert sorted(isinstance(outcome, InputError) for outcome in outcomes) == [False, True]


@pytest.mark.parametrize("table", [source.days, source.assignments])
def test_a_snapshot_is_whole_though_an_import_commits_while_it_is_read(db, monkeypatch, table):
    read = stored_rows._fetch

    def import_then_read(connection, this, *arguments):
        if this is table:
            import_term(db, OTHER)
        return read(connection, this, *arguments)

    import_term(db, SPRING)
    monkeypatch.setattr(stored_rows, "_fetch", import_then_read)
    snapshot = take_snapshot(db, "spring")
    monkeypatch.undo()
    with open_database(db.location) as other:
        assert (load_snapshot(other, snapshot), load_term(other, "spring")) == (SPRING, OTHER)


def test_two_people_at_once_cannot_book_one_room(db):
    publish(db, store_run(db), "start")

    def booker(title):
        def decide(semester):
            booking = book(semester, title, datetime.date(2027, 2, 10), 0, room="Hall")
            time.sleep(0.2)  # long enough for the other to find the room free too, if it could look
            return [booking]

        def job():
            with open_database(db.location) as own:
                return edit(own, "spring", decide)

        return job

    results = at_once(booker("One"), booker("Other"))
    assert sorted(type(result).__name__ for result in results) == ["ClashError", "Edited"]
    assert query(db, "SELECT meeting FROM v_meetings WHERE status = 'extra'") == [("booking/1",)]


def test_the_log_is_only_added_to(db):
    publish(db, store_run(db), "start")
    log_a_bad_week(db)
    for statement in (
        "DELETE FROM changes",
        "UPDATE change_meetings SET period = 1",
        "DELETE FROM change_names",
    ):
        assert "only added to" in shell(db, f"{statement};").stderr
