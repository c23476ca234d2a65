"""How long the database takes to store a synthetic institute, and to answer each report.

    python -m benchmarks.reports [--runs 50] [--scale 1] [--postgres]

It works on a temporary database of its own. Every fifth run has a new snapshot, and the last is
published, with two holidays and 20 teachers away for two weeks. Times are wall clock, with
CPU time beside them, the PostgreSQL server's included.
"""

import argparse
import datetime
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import psutil
from sqlalchemy import text

from benchmarks.synthetic import institute
from benchmarks.temporary_postgres import ABSENT, TemporaryPostgres, find_programs
from pipeline.db.connection import Database, open_database
from pipeline.db.datasets.terms import import_term, take_snapshot
from pipeline.db.history.candidate_rows import store_candidate
from pipeline.db.history.publications import default_run
from pipeline.db.history.results import finish_run
from pipeline.db.history.runs import start_run
from pipeline.db.semester.editing import edit, publish
from pipeline.db.sql_reports import list_reports, run_report
from pipeline.model.settings import Candidate, Settings
from pipeline.model.term import Holiday, Term
from pipeline.model.term_dates import WEEK
from pipeline.scoring.score import score
from pipeline.semester.decisions import absent

RUNS_PER_SNAPSHOT = 5
ABSENT_TEACHERS = 20
BAD_DAY = datetime.date(2027, 3, 15)
HOLIDAYS = (Holiday(datetime.date(2027, 2, 23)), Holiday(datetime.date(2027, 3, 8)))
VIEWS = ("v_meetings", "v_meeting_hours", "v_hours", "v_changes")
SERVERS: list[psutil.Process] = []


def cpu_seconds() -> float:
    seconds = time.process_time()
    for process in [one for server in SERVERS for one in (server, *server.children())]:
        with suppress(psutil.NoSuchProcess):
            seconds += sum(process.cpu_times()[:4])  # its own, and that of its children that have ended
    return seconds


@contextmanager
def timed(label: str) -> Iterator[None]:
    wall, cpu = time.perf_counter(), cpu_seconds()
    yield
    print(f"{label:32}{time.perf_counter() - wall:7.2f} s  (CPU {cpu_seconds() - cpu:.2f})", flush=True)


@contextmanager
def temporary_database(postgres: bool) -> Iterator[Database]:
    if postgres:
        with TemporaryPostgres() as server, open_database(server.url()) as db:
            SERVERS.append(psutil.Process(server.pid))
            yield db
    else:
        with tempfile.TemporaryDirectory() as folder, open_database(Path(folder, "timetable.db")) as db:
            yield db


def store_first_run(db: Database, term: Term, winner: Candidate) -> int:
    with timed("together"):
        with timed("import"):
            import_term(db, term)
        with timed("snapshot"):
            snapshot = take_snapshot(db, term.name)
        with timed("store a candidate"):
            run = start_run(db, snapshot, Settings())
            store_candidate(db, run, winner)
        with timed("store the winner"):
            finish_run(db, run, winner)
    with timed("import again"):
        import_term(db, term)
    return snapshot


def time_meetings(db: Database, term: Term) -> None:
    """The reports on a date, and reading each view of meetings to its end."""
    for name in ("free_rooms", "who_is_where"):
        with timed(f"{name}, on a date"):
            run_report(db, name, {"date": str(BAD_DAY)})
    with timed("the same, for one group"):
        run_report(db, "who_is_where", {"date": str(BAD_DAY), "name": term.groups[0].name})
    for view in VIEWS:
        with timed(view), db.reading() as connection:
            connection.execute(
                text(f"SELECT COUNT(*) FROM {view} WHERE term = :term"), {"term": term.name}
            ).one()


def publish_with_absences(db: Database, term: Term) -> None:
    with timed("publish"):
        publish(db, default_run(db, term.name), "start")
    away = [row.name for row in term.teachers[:ABSENT_TEACHERS]]
    last = BAD_DAY + 2 * WEEK
    edit(db, term.name, lambda semester: [absent(semester, "teacher", name, BAD_DAY, last) for name in away])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=50)
    parser.add_argument("--scale", type=float, default=1, help="1 is the paper's size")
    parser.add_argument("--postgres", action="store_true", help="needs PostgreSQL installed, not running")
    options = parser.parse_args()
    if options.postgres and not find_programs():
        parser.error(ABSENT)
    term, planted = institute(options.scale)
    term = replace(term, holidays=HOLIDAYS)
    winner = Candidate(0, planted, score(term, planted), "", 0, 0.0)
    print(f"{len(planted)} classes, {len(winner.score.violations)} violations, {options.runs} runs")
    with temporary_database(options.postgres) as db:
        snapshot = store_first_run(db, term, winner)
        for number in range(1, options.runs):
            if number % RUNS_PER_SNAPSHOT == 0:
                import_term(db, replace(term, skipped=(f"revision {number}",)))
                snapshot = take_snapshot(db, term.name)
            finish_run(db, start_run(db, snapshot, Settings()), winner)
        publish_with_absences(db, term)
        with timed("open"):
            open_database(db.location).close()
        for name in list_reports():
            with timed(name):
                run_report(db, name, {})
        with timed("who_is_where, for one group"):
            run_report(db, "who_is_where", {"name": term.groups[0].name})
        time_meetings(db, term)


if __name__ == "__main__":
    main()
