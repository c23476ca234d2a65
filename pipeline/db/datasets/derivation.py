"""The rows of the derived tables, which the views read."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import accumulate, product
from operator import or_

from sqlalchemy import Table

from pipeline.db.bulk import Row, numbered
from pipeline.db.datasets.student_clashes import clashes_of
from pipeline.db.schema import derived
from pipeline.model.as_taught import as_taught
from pipeline.model.courses import Courses
from pipeline.model.examinees import Examinees
from pipeline.model.students import Students, students_of
from pipeline.model.teams import teachers_text
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable
from pipeline.model.weeks import split_into_layers, week_text

Grid = dict[tuple[int, int], int]  # the week mask of each day and period
_ALL = ("all", None)


def week_cells(mask: int, count: int) -> Row:
    return (week_text(mask, count), mask, mask.bit_count())


def snapshot_rows(term: Term) -> dict[Table, list[Row]]:
    students = students_of(term)
    seats = Examinees(term).seats if term.is_session else map(students.seats, term.assignments)
    top = {unit: row.name for row in term.groups if not row.parent for unit in _own(term, students, row.name)}
    return {
        derived.snapshot_assignments: [
            (
                row.name,
                teachers_text(row),
                ";".join(row.groups),
                needed,
                term.mask(row.weeks).bit_count(),
            )
            for row, needed in zip(term.assignments, seats, strict=True)
        ],
        derived.snapshot_units: numbered(
            (name, top.get(unit, name)) for unit, name in enumerate(students.units)
        ),
        derived.snapshot_group_units: [
            (row.name, unit + 1) for row in term.groups for unit in sorted(students.units_of[row.name])
        ],
    }


def _own(term: Term, students: Students, name: str) -> frozenset[int]:
    """A group's smallest subgroups, without those that it includes from elsewhere."""
    return students.units_of[name].difference(
        *(students.units_of[other] for other in term.group[name].includes)
    )


def winner_rows(term: Term, timetable: Timetable) -> dict[Table, list[Row]]:
    """The rows of the winner_ tables, with the teachers and sections that the timetable chose."""
    students = students_of(term)
    courses = Courses(term, students) if term.enrolments else None
    term = as_taught(term, timetable, courses)
    closed = _closed(term, students)
    masks = {term.mask(row.weeks) for row in timetable} | {term.mask(row.weeks) for row in term.absences}
    layers = split_into_layers(masks, term.week_count)
    return {
        derived.winner_layers: [week_cells(layer, term.week_count) for layer in layers],
        derived.winner_gaps: list(_gaps(term, students, timetable, closed)),
        derived.winner_room_periods: numbered(_room_periods(term, students, timetable, closed)),
        derived.winner_assignments: list(_with_choices(term, timetable)),
        derived.winner_teachers: numbered(
            (row.name, one) for row in term.assignments for one in row.teachers
        ),
        derived.winner_students: numbered(
            (row.name, one) for row in term.assignments for one in row.students
        ),
        derived.winner_clashes: numbered(_clashes(term, timetable, courses) if courses else ()),
    }


def _with_choices(term: Term, timetable: Timetable) -> Iterator[Row]:
    placed = {row.assignment for row in timetable}
    for row in term.assignments:
        if row.pools or row.course:
            teachers = ";".join(row.teachers) if row.name in placed else teachers_text(row)
            yield (row.name, teachers, len(row.students))


def _clashes(term: Term, timetable: Timetable, courses: Courses) -> Iterator[Row]:
    cells = cache(week_cells)
    for student, (one, other, period, length, weeks) in clashes_of(term, timetable, courses):
        classes = (one.assignment, one.number + 1, other.assignment, other.number + 1)
        yield (student, *classes, one.day + 1, period + 1, length, *cells(weeks, term.week_count))


def _slots(term: Term, day: int | None, period: int | None) -> Iterator[tuple[int, int]]:
    days = range(len(term.days)) if day is None else (day,)
    return product(days, range(len(term.periods)) if period is None else (period,))


def _closed(term: Term, students: Students) -> dict[Hashable, Grid]:
    """Absences by kind and name; a group's go to its smallest subgroups. Hard rules close rooms too."""
    closed: dict[Hashable, Grid] = defaultdict(lambda: defaultdict(int))
    for row in term.absences:
        names = [row.name]
        if row.kind == "group" and row.name is not None:
            names = [students.units[unit] for unit in students.units_of[row.name]]
        for name, slot in product(names, _slots(term, row.day, row.period)):
            closed[row.kind, name][slot] |= term.mask(row.weeks)
    for rule in term.rules:
        if rule.rule == "room_forbidden_times" and rule.weight is None:
            slots = [slot for time in rule.times for slot in _slots(term, *time)]
            for name, slot in product(rule.names or term.room, slots):
                closed["room", name][slot] = term.mask("all")
    return closed


def _gaps(
    term: Term, students: Students, timetable: Timetable, closed: dict[Hashable, Grid]
) -> Iterator[Row]:
    """A period is a gap in the weeks that have a class before it and after it, and none in it."""
    count = len(term.periods)
    days: dict[tuple[str, str, int], list[int]] = defaultdict(lambda: [0] * count)
    for placement in timetable:
        assignment, weeks = term.assignment[placement.assignment], term.mask(placement.weeks)
        people = [("teacher", name) for name in assignment.teachers]
        people += [("group", students.units[unit]) for unit in sorted(students.attending(assignment))]
        for period in range(placement.period, min(count, placement.period + assignment.length)):
            for kind, name in people:
                days[kind, name, placement.day][period] |= weeks
    for (kind, name, day), busy in days.items():
        before, after = list(accumulate(busy, or_)), list(accumulate(reversed(busy), or_))[::-1]
        for period in range(1, count - 1):
            idle = before[period] & after[period] & ~busy[period]
            if idle and (gap := idle & ~(closed[kind, name][day, period] | closed[_ALL][day, period])):
                yield (kind, name, day + 1, period + 1, *week_cells(gap, term.week_count))


def _room_periods(
    term: Term, students: Students, timetable: Timetable, closed: dict[Hashable, Grid]
) -> Iterator[Row]:
    taken: dict[tuple[str, int, int], int] = defaultdict(int)
    for placement in timetable:
        assignment, weeks = term.assignment[placement.assignment], term.mask(placement.weeks)
        seats = 0 if placement.parts else students.seats(assignment)
        periods = range(placement.period, min(len(term.periods), placement.period + assignment.length))
        for room, period in product(placement.parts or filter(None, [placement.room]), periods):
            taken[room, placement.day, period] |= weeks
            yield (
                room,
                placement.day + 1,
                period + 1,
                *week_cells(weeks, term.week_count),
                assignment.name,
                seats,
            )
    for room in (row.name for row in term.rooms if not row.parts):
        own = closed["room", room]
        for day, period in sorted(own.keys() | closed[_ALL].keys()):
            if weeks := (own[day, period] | closed[_ALL][day, period]) & ~taken[room, day, period]:
                yield (room, day + 1, period + 1, *week_cells(weeks, term.week_count), None, 0)
