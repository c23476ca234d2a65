"""The rows of the derived tables for a session's winner. It has no gaps, and its rooms are shared."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product

from sqlalchemy import Table

from pipeline.db.bulk import Row, numbered
from pipeline.db.datasets.derivation import week_cells
from pipeline.db.schema import derived, exams
from pipeline.model.term import Term
from pipeline.model.timetable import Seating, Timetable
from pipeline.scoring.exams.session_index import SessionDemands, SessionLayout


def session_winner_rows(term: Term, timetable: Timetable) -> dict[Table, list[Row]]:
    """The rows of the winner_ tables."""
    layout, enrolled = SessionLayout(SessionDemands(term), timetable), defaultdict(list)
    for one in term.enrolments:
        enrolled[one.course].append(one.student)
    weeks = [week_cells(1 << week, term.week_count) for week in range(term.week_count)]
    return {
        exams.winner_exams: numbered(_exams(layout)),
        derived.winner_layers: weeks,
        derived.winner_room_periods: numbered((*_taken(layout, weeks), *_closed(layout))),
        derived.winner_assignments: [
            (row.name, ";".join(row.teachers), len(enrolled[row.name])) for row in term.assignments
        ],
        derived.winner_teachers: numbered(
            (row.name, one) for row in term.assignments for one in row.teachers
        ),
        derived.winner_students: numbered((exam, one) for exam, names in enrolled.items() for one in names),
        derived.winner_clashes: numbered(_clashes(layout, weeks)),
    }


def _exams(layout: SessionLayout) -> Iterator[Row]:
    demands = layout.demands
    for one in sorted(layout.placed.values(), key=lambda one: (one.when.number, one.exam)):
        sitting = one.when.sitting
        end = sitting.begins + datetime.timedelta(minutes=demands.exams[one.exam].minutes)
        for part in one.placement.seating or [Seating("", demands.examinees.seats[one.exam])]:
            names = ";".join(layout.invigilators(one.when.number, part.room)) if part.room else ""
            yield (
                one.row.name,
                sitting.date,
                sitting.start,
                end.time(),
                part.room or None,
                int(part.students),
                names,
            )


def _taken(layout: SessionLayout, weeks: list[Row]) -> Iterator[Row]:
    """A shared room is taken once: in the name of its first exam, and for the students of them all."""
    for (sitting, room), held in layout.in_room.items():
        day, period, week = layout.demands.grid.cells[sitting]
        students = int(sum(part.students for _, part in held))
        yield (room, day + 1, period + 1, *weeks[week - 1], held[0][0].row.name, students)


def _closed(layout: SessionLayout) -> Iterator[Row]:
    """A room is open only at sittings, and there only if it is not unavailable."""
    term, demands = layout.term, layout.demands
    for room in (row.name for row in term.rooms if not row.parts):
        away = demands.absences.of("room", room)
        closed = dict.fromkeys(product(range(len(term.days)), range(len(term.periods))), term.mask("all"))
        for sitting, (day, period, week) in enumerate(demands.grid.cells):
            if sitting not in away or (sitting, room) in layout.in_room:
                closed[day, period] &= ~(1 << week - 1)
        for (day, period), mask in closed.items():
            if mask:
                yield (room, day + 1, period + 1, *week_cells(mask, term.week_count), None, 0)


def _clashes(layout: SessionLayout, weeks: list[Row]) -> Iterator[Row]:
    sitting_of = {i: one.when.number for i, one in layout.placed.items()}
    for student in layout.demands.examinees.cohorts:
        for i, j in combinations(student.exams if student.kind == "student" else (), 2):
            if i in sitting_of and sitting_of[i] == sitting_of.get(j):
                day, period, week = layout.demands.grid.cells[sitting_of[i]]
                pair = (layout.placed[i].row.name, 1, layout.placed[j].row.name, 1)
                yield (student.name, *pair, day + 1, period + 1, 1, *weeks[week - 1])
