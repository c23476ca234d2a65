"""A semester from the database, and the derived rows from which `v_meetings` gives the same meetings."""

import datetime
from collections.abc import Collection
from functools import partial
from itertools import groupby
from operator import attrgetter

from sqlalchemy import Connection, delete, insert, select

from pipeline.db.bulk import Row, analyse, insert_rows
from pipeline.db.change_log import meeting_row, name_rows, read_log
from pipeline.db.database import Database
from pipeline.db.datasets.terms import load_snapshot
from pipeline.db.history.publications import read_publications
from pipeline.db.history.results import load_timetable
from pipeline.db.history.runs import get_run
from pipeline.db.schema import log
from pipeline.model.errors import InputError
from pipeline.model.term_dates import TeachingDay
from pipeline.semester.plans import InForce, Plan, days_in_force, runs_that_rule
from pipeline.semester.timeline import Semester


def load_semester(db: Database, term: str) -> Semester:
    """As it stands now. Raises InputError if the term has not been published."""
    with db.reading() as connection:
        return read_semester(db, connection, term)


def read_semester(db: Database, connection: Connection, term: str) -> Semester:
    """Its plans are read when they are needed, on a connection of their own: they never change."""
    publications = _in_force(connection, term)
    if not publications:
        raise InputError(f'term "{term}" has no published timetable: choose one with `timetable publish RUN`')
    table = log.teaching_days
    rows = select(table).join(log.semesters).where(log.semesters.c.term == term).order_by(*table.primary_key)
    days = [
        (TeachingDay(row.date, row.week, row.day_number - 1, row.held), row.run_id)
        for row in connection.execute(rows)
    ]
    return Semester(publications, days, read_log(connection, term), partial(load_plan, db))


def load_plan(db: Database, run: int) -> Plan:
    return Plan(run, load_snapshot(db, get_run(db, run).snapshot), load_timetable(db, run))


def _in_force(connection: Connection, term: str) -> list[InForce]:
    return [InForce(one.run, one.in_force_from) for one in read_publications(connection, term)]


def derive_semester(db: Database, connection: Connection, term: str) -> Semester:
    """Work out the teaching days and the exceptions afresh, as a publication needs."""
    publications = _in_force(connection, term)
    snapshots = {run: get_run(db, run).snapshot for run in runs_that_rule(publications)}
    days = days_in_force(publications, {run: load_snapshot(db, one) for run, one in snapshots.items()})
    connection.execute(delete(log.semesters).where(log.semesters.c.term == term))
    owner = connection.execute(
        insert(log.semesters).values(term=term).returning(log.semesters.c.id)
    ).scalar_one()
    rows = [(day.date, day.week, day.day + 1, day.is_held, run) for day, run in days]
    insert_rows(connection, (owner,), {log.teaching_days: rows})
    analyse(db, connection, [log.semesters, log.teaching_days])
    semester = read_semester(db, connection, term)
    store_exceptions(connection, term, semester)
    return semester


def store_exceptions(
    connection: Connection, term: str, semester: Semester, dates: Collection[datetime.date] | None = None
) -> None:
    """Rewrite those of some dates, or of all."""
    owner, table = _semester_id(connection, term), log.meeting_exceptions
    stale = delete(table).where(table.c.semester_id == owner)
    connection.execute(stale if dates is None else stale.where(table.c.date.in_(dates)))
    meetings: list[Row] = []
    names: list[Row] = []
    for date, own in groupby(semester.exceptions(dates), attrgetter("date")):
        for position, one in enumerate(own, 1):
            planned = semester.as_planned(one.id)
            lists = ";".join(one.teachers), ";".join(one.groups), one.room_text
            meetings.append((position, *meeting_row(one), *lists, one.status.value, planned and planned.date))
            names += [(date, position, *row) for row in name_rows(one)]
    insert_rows(connection, (owner,), {table: meetings, log.exception_names: names})


def _semester_id(connection: Connection, term: str) -> int | None:
    return connection.scalar(select(log.semesters.c.id).where(log.semesters.c.term == term))
