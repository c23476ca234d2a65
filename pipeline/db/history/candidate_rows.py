"""Storing and reading a run's candidates."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Table, delete, select

from pipeline.db.bulk import Row, analyse, insert_rows, numbered
from pipeline.db.database import Database
from pipeline.db.datasets.terms import load_snapshot
from pipeline.db.history import liveness
from pipeline.db.history.runs import get_run
from pipeline.db.schema import exams, history
from pipeline.db.schema.history import candidates, runs
from pipeline.db.schema.source import datasets
from pipeline.model.as_taught import people_chosen
from pipeline.model.placed_people import with_people
from pipeline.model.room_text import room_text
from pipeline.model.settings import Candidate, Sample
from pipeline.model.timetable import Placement, Score, Seating, Timetable
from pipeline.model.weeks import week_mask


def store_candidate(db: Database, run: int, candidate: Candidate) -> None:
    """All of it or nothing; storing it again does no harm. Only the winner's violations are kept."""
    with db.writing() as connection:
        liveness.confirm(db, connection, run)
        analyse(db, connection, write_candidate(connection, run, candidate))


def write_candidate(connection: Connection, run: int, candidate: Candidate) -> list[Table]:
    """Gives the tables that grew much."""
    score, this = candidate.score, (candidates.c.run_id == run) & (candidates.c.number == candidate.number)
    totals = (score.placed, score.unplaced, score.hard, score.cost, candidate.moved, candidate.retimed)
    work = (candidate.moves, candidate.seconds, candidate.trace)
    row = (run, candidate.number, *totals, *work, candidate.moved_students)
    same_totals = connection.execute(select(candidates).where(this)).first() == row
    if same_totals and read_timetable(connection, run, candidate.number) == candidate.timetable:
        return []
    connection.execute(delete(candidates).where(this))
    insert_rows(connection, (), {candidates: [row]})
    weeks = select(datasets.c.week_count).join_from(runs, datasets).where(runs.c.id == run)
    details = _details(candidate, connection.execute(weeks).scalar_one())
    return insert_rows(
        connection, (run, candidate.number), {t: numbered(rows) for t, rows in details.items()}
    )


def _details(candidate: Candidate, week_count: int) -> dict[Table, list[Row]]:
    masks = {row.weeks: week_mask(row.weeks, week_count) for row in candidate.timetable}
    weeks = {text: (text, mask, mask.bit_count()) for text, mask in masks.items()}
    people = people_chosen(candidate.timetable).values()
    seated = [(position, part) for position, row in enumerate(candidate.timetable, 1) for part in row.seating]
    return {
        history.candidate_costs: list(candidate.score.costs.items()),
        history.candidate_samples: [
            (float(row.seconds), float(row.done), int(row.unplaced), float(row.cost))
            for row in candidate.samples
        ],
        history.contested_classes: [(int(index),) for index in candidate.contested],
        history.unplaced_classes: [(name, number + 1) for name, number in candidate.score.missing],
        history.placements: [
            (row.assignment, row.number + 1, row.day + 1, row.period + 1, *weeks[row.weeks], *_room(row))
            for row in candidate.timetable
        ],
        history.placement_parts: [
            (position, room) for position, row in enumerate(candidate.timetable, 1) for room in row.parts
        ],
        history.chosen_teachers: [(row.assignment, name) for row in people for name in row.teachers],
        history.chosen_students: [(row.assignment, name) for row in people for name in row.students],
        exams.seatings: [(position, part.room, int(part.students)) for position, part in seated],
        exams.invigilations: [
            (position, name) for position, (_, part) in enumerate(seated, 1) for name in part.invigilators
        ],
    }


def _room(placement: Placement) -> Row:
    if placement.seating:
        return (placement.room, ";".join(placement.parts) or None)
    return (placement.room, room_text(placement.room, placement.parts) if placement.parts else None)


def list_candidates(db: Database, run: int) -> list[Candidate]:
    """Totals, costs, samples and traces, but no timetables."""
    with db.reading() as connection:
        return [read_summary(connection, run, number) for number in _numbers(connection, run)]


def load_candidates(db: Database, run: int) -> list[Candidate]:
    """Whole, as `resume` needs them: they are scored again, since any of them may yet win."""
    from pipeline.scoring.score import score

    term = load_snapshot(db, get_run(db, run).snapshot)
    with db.reading() as connection:
        stored = [read_candidate(connection, run, number) for number in _numbers(connection, run)]
    return [replace(candidate, score=score(term, candidate.timetable)) for candidate in stored]


def _numbers(connection: Connection, run: int) -> list[int]:
    return sorted(connection.scalars(select(candidates.c.number).where(candidates.c.run_id == run)))


def _rows(connection: Connection, table: Table, run: int, number: int, *names: str) -> list[Any]:
    query = select(*table.c[names]).where(table.c.run_id == run, table.c.candidate == number)
    return list(connection.execute(query.order_by(table.c.position)))


def read_summary(connection: Connection, run: int, number: int) -> Candidate:
    query = select(candidates).where(candidates.c.run_id == run, candidates.c.number == number)
    row = connection.execute(query).one()
    costs = dict(_rows(connection, history.candidate_costs, run, number, "rule", "cost"))
    samples = _rows(connection, history.candidate_samples, run, number, *Sample._fields)
    return Candidate(
        number=number,
        timetable=(),
        score=Score(row.placed, row.unplaced, row.hard, row.cost, costs),
        trace=row.trace,
        moves=row.moves,
        seconds=row.seconds,
        samples=tuple(Sample(*sample) for sample in samples),
        moved=row.moved,
        retimed=row.retimed,
        moved_students=row.moved_students,
    )


def read_candidate(connection: Connection, run: int, number: int) -> Candidate:
    """All but the violations."""
    summary = read_summary(connection, run, number)
    missing = _rows(connection, history.unplaced_classes, run, number, "assignment", "class_number")
    contested = _rows(connection, history.contested_classes, run, number, "class_index")
    return replace(
        summary,
        timetable=read_timetable(connection, run, number),
        score=replace(summary.score, missing=tuple((name, which - 1) for name, which in missing)),
        contested=tuple(index for (index,) in contested),
    )


def read_timetable(connection: Connection, run: int, number: int) -> Timetable:
    """Every class of an assignment has the people who were chosen for it."""
    parts = _lists(_rows(connection, history.placement_parts, run, number, "placement", "room"))
    teachers = _lists(_rows(connection, history.chosen_teachers, run, number, "assignment", "teacher"))
    students = _lists(_rows(connection, history.chosen_students, run, number, "assignment", "student"))
    columns = ("position", "assignment", "class_number", "day_number", "period", "weeks", "room")
    rows = _rows(connection, history.placements, run, number, *columns)
    timetable = tuple(
        Placement(assignment, which - 1, day - 1, period - 1, weeks, room, parts.get(position, ()))
        for position, assignment, which, day, period, weeks, room in rows
    )
    if seating := _read_seating(connection, run, number):
        return tuple(
            one.with_seating(seating[position]) if position in seating else one
            for position, one in enumerate(timetable, 1)
        )
    return with_people(timetable, teachers, students)


def _read_seating(connection: Connection, run: int, number: int) -> dict[int, tuple[Seating, ...]]:
    """By the position of each exam's placement."""
    rows = _rows(connection, exams.seatings, run, number, "position", "placement", "room", "students")
    names = _lists(_rows(connection, exams.invigilations, run, number, "seating", "teacher") if rows else [])
    return _lists(
        [(row.placement, Seating(row.room, row.students, names.get(row.position, ()))) for row in rows]
    )


def _lists(pairs: list[Any]) -> dict[Any, tuple[Any, ...]]:
    lists = defaultdict(list)
    for owner, name in pairs:
        lists[owner].append(name)
    return {owner: tuple(names) for owner, names in lists.items()}
