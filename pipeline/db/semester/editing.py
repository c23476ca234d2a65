"""Changing a semester. Writers take turns, so what one has checked no other can spoil."""

import datetime
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from pipeline.db.change_log import add_to_log
from pipeline.db.database import Database
from pipeline.db.datasets.terms import load_snapshot, read_dated_absences
from pipeline.db.history.publications import Publication, add_publication, publications, read_publications
from pipeline.db.history.runs import read_run
from pipeline.db.semester.stored_semester import derive_semester, read_semester, store_exceptions
from pipeline.semester.decisions import follow_tables
from pipeline.semester.meetings import Change
from pipeline.semester.republishing import Since, start_of_publication
from pipeline.semester.timeline import Semester

Decision = Callable[[Semester], Sequence[Change]]  # it may raise, and then nothing is changed


class Edited(NamedTuple):
    semester: Semester  # with the changes
    changes: list[Change]


def edit(db: Database, term: str, decide: Decision, by: str | None = None) -> Edited:
    """Log what `decide` makes of the semester as it stands. `by` is, by default, the user's login."""
    with db.writing() as connection:
        semester = read_semester(db, connection, term)
        semester.check_dated()
        _follow_tables(connection, term, semester, None, by)
        return Edited(semester, _apply(connection, term, semester, decide(semester), by))


def log_table_absences(db: Database, term: str, today: datetime.date | None = None) -> list[Change]:
    """After an import: bring a published term's log into line with the dated rows of `unavailable`."""
    if not publications(db, term):
        return []
    with db.writing() as connection:
        return _follow_tables(connection, term, read_semester(db, connection, term), today, None)


def publish(
    db: Database,
    run: int,
    since: Since = None,
    *,
    force: bool = False,
    by: str | None = None,
    today: datetime.date | None = None,
) -> Publication:
    """Make a run official from a date. An earlier one rolls back; the current one needs another date."""
    with db.writing() as connection:
        found = read_run(db, connection, run)
        earlier = read_publications(connection, found.term)
        if found.published and since is None:
            return earlier[-1]
        found.check_publishable(force or found.published)
        first = start_of_publication(load_snapshot(db, found.snapshot), since, bool(earlier), today)
        if found.published and first == earlier[-1].in_force_from:
            return earlier[-1]
        added = add_publication(connection, found, first, by)
        _follow_tables(connection, found.term, derive_semester(db, connection, found.term), today, by)
        return added


def _follow_tables(
    connection: Connection, term: str, semester: Semester, today: datetime.date | None, by: str | None
) -> list[Change]:
    rows = read_dated_absences(connection, term)
    changes = [] if rows is None or not semester.days else follow_tables(semester, rows, today)
    return _apply(connection, term, semester, changes, by)


def _apply(
    connection: Connection, term: str, semester: Semester, changes: Sequence[Change], by: str | None
) -> list[Change]:
    stored = [add_to_log(connection, term, change, by) for change in changes]
    if stored:
        semester.record(stored)
        store_exceptions(connection, term, semester, semester.dates_touched_by(stored))
    return stored
