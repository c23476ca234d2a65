"""An exam session as its tables, which read back as the same session."""

from dataclasses import replace
from functools import cache

from pipeline.formats.tables.definitions import Cell
from pipeline.formats.tables.escapes import escaped
from pipeline.formats.tables.shared_writing import (
    SharedWriter,
    date_cell,
    list_cell,
    number_cell,
    rooms_cell,
    time_cell,
    weeks_cell,
)
from pipeline.model.errors import InputError
from pipeline.model.rules import Rule
from pipeline.model.sessions import SittingGrid
from pipeline.model.term import Absence, Assignment, DatedAbsence, Exam, Term
from pipeline.model.timetable import Placement
from pipeline.model.weeks import ALL


def _noun(kind: str) -> str:
    return "exam" if kind == "assignment" else kind


def _rule(row: Rule) -> list[Cell]:
    return [
        row.rule,
        f"{_noun(row.target)}:{list_cell(row.names)}" if row.names else f"{_noun(row.target)}s",
        row.value,
        "hard" if row.weight is None else number_cell(row.weight),
        list_cell(row.rooms),
        row.option or None,
    ]


def _with_pins(term: Term) -> dict[str, Exam]:
    """By name. A session has no table `fixed`, so each such row becomes its exam's date and start."""
    exams, grid = {row.name: row.exam for row in term.assignments if row.exam}, SittingGrid(term)
    for pin in term.fixed:
        at = None
        if pin.day is not None and pin.period is not None:
            at = grid.sitting_of(Placement(pin.assignment, 0, pin.day, pin.period, pin.weeks or ALL, None))
        if at is None:
            raise InputError(
                f"{pin.source or 'fixed'}: it names no one sitting, so a session's tables cannot hold it; "
                "delete it, and give the exam a date or a start in exams"
            )
        sitting = term.sittings[at]
        exams[pin.assignment] = replace(exams[pin.assignment], date=sitting.date, start=sitting.start)
    return exams


class SessionWriter(SharedWriter):
    """Needs a valid session."""

    def rows(self) -> dict[str, list[list[Cell]]]:
        """By table."""
        term, spelled = self.term, cache(escaped)  # each name of an enrolment comes many times
        exams = _with_pins(term)
        costs = "" if term.default_costs else "no"
        return self.shared_rows() | {
            "term": [[escaped(term.name), term.time_zone, costs, list_cell(term.skipped)]],
            "sittings": [
                [date_cell(row.date), time_cell(row.start), row.minutes, number_cell(row.penalty) or None]
                for row in term.sittings
            ],
            "exams": [self._exam(row, exams[row.name]) for row in term.assignments],
            "unavailable": [*map(self._absence, term.absences), *map(self._absence, term.dated_absences)],
            "rules": [_rule(row) for row in term.rules],
            "enrolments": [[spelled(row.student), spelled(row.course)] for row in term.enrolments],
        }

    def _exam(self, row: Assignment, exam: Exam) -> list[Cell]:
        return [
            escaped(row.name),
            self.subjects.one(row.subject),
            list_cell(row.groups),
            ";".join(escaped(name, ";|") for name in row.teachers),
            exam.minutes,
            self.features.many(row.features),
            rooms_cell(row),
            "yes" if exam.alone else "",
            row.size,
            date_cell(exam.date),
            time_cell(exam.start),
            self.kinds.one(row.kind),
            escaped(row.note),
            escaped(row.link),
        ]

    def _absence(self, row: Absence | DatedAbsence) -> list[Cell]:
        start = None if row.period is None else self.term.periods[row.period].start
        first, last = (row.first, row.last) if isinstance(row, DatedAbsence) else (None, None)
        return [
            _noun(row.kind),
            escaped(row.name or ""),
            date_cell(first),
            date_cell(last),
            time_cell(start),
            escaped(row.reason),
            self.day_cell(row.day),
            weeks_cell(row.weeks) if isinstance(row, Absence) else "",
        ]
