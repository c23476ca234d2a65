"""A timetable file to start from, which may have been made for tables that have since changed."""

import datetime
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pipeline.formats.sheets import Row, Sheet
from pipeline.formats.tables import cells
from pipeline.formats.tables.definitions import TIMETABLE, Layout
from pipeline.formats.tables.escapes import DASHES, FORMULA_ERROR
from pipeline.formats.tables.references import References
from pipeline.formats.tables.session_definitions import SESSION_TIMETABLE
from pipeline.formats.tables.slots import Slots
from pipeline.formats.tables.table import Table
from pipeline.formats.timetable_people import names_cell
from pipeline.formats.timetables import read_room, read_timetable
from pipeline.model.names import shown
from pipeline.model.sessions import SittingGrid
from pipeline.model.teams import teachers_text, team_among
from pipeline.model.term import Assignment, Term
from pipeline.model.timetable import Timetable
from pipeline.model.weekdays import weekday
from pipeline.model.weeks import MAX_WEEKS, week_mask, week_text
from pipeline.model.wording import listing

Cells = dict[str, str]  # a row, by column


def read_earlier_timetable(term: Term, path: Path, warn: Callable[[str], None]) -> Timetable:
    """Like `read_timetable`, but what a table names and the term no longer has is left out, with a warning.

    A cell that makes no sense is still refused, and so is a file of which nothing would be left.
    """
    fitting = _ExamFitting if term.is_session else _ClassFitting
    return read_timetable(term, path, warn, prepare=lambda sheet: fitting(term, sheet).fitted(warn))


class _Fitting(ABC):
    """Rewrites a table for the term as it now is."""

    def __init__(self, term: Term, layout: Layout, sheet: Sheet) -> None:
        self.term, self.sheet = term, sheet
        self.table = Table(layout, sheet, [], lambda _: None)  # its faults are told when it is read again
        self.assignments = References(layout.columns[0].name, term.assignment)
        self.rooms = References("room", term.room)
        self.teachers = References("teacher", (row.name for row in term.teachers))

    def fitted(self, warn: Callable[[str], None]) -> Sheet:
        table, sheet = self.table, self.sheet
        rows = {row.number: row for row in sheet.rows}
        noted: dict[str, list[str]] = defaultdict(list)  # the rows of each warning
        for row in table.rows:
            typed = {name: row.cells[position] for name, position in table.index.items()}
            if any(map(FORMULA_ERROR.fullmatch, typed.values())):
                continue
            if lack := self._lack(typed):
                del rows[row.number]
                notes = [f"left out, since the term has {lack}"]
            else:
                notes = self._adapt(typed)
                at = {position: typed[name] for name, position in table.index.items()}
                rows[row.number] = Row(row.number, tuple(at.get(n, old) for n, old in enumerate(row.cells)))
            for note in notes:
                noted[note].append(str(row.number))
        if not any(row.number in rows for row in table.rows):
            return sheet
        for note, numbers in noted.items():
            warn(f"{sheet.where}, row{'s' * (len(numbers) > 1)} {listing(numbers)}: {note}")
        return replace(sheet, rows=list(rows.values()))

    @abstractmethod
    def _lack(self, typed: Cells) -> str:
        """What the row cannot do without, and the term no longer has."""

    @abstractmethod
    def _adapt(self, typed: Cells) -> list[str]:
        """Fit the row's other cells to the term, and say how."""

    def _adapt_room(self, typed: Cells) -> list[str]:
        room = typed.get("room", "")
        if room in ("", *DASHES) or _is_read(lambda text: read_room(text, self.rooms), room):
            return []
        typed["room"] = ""
        return [f"the room is left out, since the term has {self.rooms.names.unknown(room)}"]


class _ExamFitting(_Fitting):
    def __init__(self, term: Term, sheet: Sheet) -> None:
        super().__init__(term, SESSION_TIMETABLE, sheet)
        self.dates, self.grid = cells.Dates(self.table.texts("date")), SittingGrid(term)

    def _lack(self, typed: Cells) -> str:
        if self.assignments.find(typed["exam"]) is None:
            return self.assignments.names.unknown(typed["exam"])
        with suppress(ValueError):
            begins = datetime.datetime.combine(self.dates(typed["date"]), cells.time(typed["start"]))
            if begins not in self.grid.beginning:
                return f"no sitting on {begins:%Y-%m-%d at %H:%M}"
        return ""

    def _adapt(self, typed: Cells) -> list[str]:
        row, notes = self.term.assignment[self.assignments.one(typed["exam"])], self._adapt_room(typed)
        listed = self.teachers.items(typed.get("invigilators", ""))
        gone = [name for name in listed if name not in DASHES and self.teachers.find(name) is None]
        typed["invigilators"] = "" if notes else ";".join(name for name in listed if name not in gone)
        notes += [
            f"the invigilator is left out, since the term has no teacher {shown(name)}" for name in gone
        ]
        with suppress(ValueError):
            if row.exam and (minutes := cells.minutes(typed.get("minutes", ""))) != row.exam.minutes:
                typed["minutes"] = ""
                notes.append(f"minutes is {minutes}, but {shown(row.name)} now lasts {row.exam.minutes}")
        return notes


class _ClassFitting(_Fitting):
    def __init__(self, term: Term, sheet: Sheet) -> None:
        super().__init__(term, TIMETABLE, sheet)
        self.slots = Slots(term.days, term.periods)
        self.students = References("student", (row.name for row in term.students))
        self.enrolled = {(row.student, row.course) for row in term.enrolments}
        self.stranded = self._stranded_students(self.table)

    def _stranded_students(self, table: Table) -> dict[str, list[str]]:
        """By assignment: the cells of students in rows that are left out. Its other classes keep them."""
        stranded = defaultdict(list)
        for row, students in zip(table.rows, table.texts("students"), strict=True):
            if students not in ("", *DASHES):
                typed = {name: row.cells[position] for name, position in table.index.items()}
                if self._lack(typed):
                    stranded[self.assignments.one(typed["assignment"])].append(students)
        return stranded

    def _lack(self, typed: Cells) -> str:
        name, day, period = typed["assignment"], typed["day"], typed["period"]
        if self.assignments.find(name) is None:
            return self.assignments.names.unknown(name)
        if weekday(day) is not None and not _is_read(self.slots.day, day):
            return f"no day {shown(day)}"
        if _is_read(Slots((), ()).period, period) and not _is_read(self.slots.period, period):
            return f"no period {period}"
        return ""

    def _adapt(self, typed: Cells) -> list[str]:
        assignment = self.term.assignment[self.assignments.one(typed["assignment"])]
        if students := self.stranded.pop(assignment.name, None):
            typed["students"] = ";".join(filter(None, (*students, typed["students"])))
        return [
            *self._adapt_room(typed),
            *self._adapt_weeks(typed),
            *self._adapt_length(typed, assignment),
            *(self._adapt_choice if assignment.pools else self._note_teachers)(typed, assignment),
            *self._adapt_students(typed, assignment),
        ]

    def _adapt_weeks(self, typed: Cells) -> list[str]:
        last = self.term.week_count
        with suppress(ValueError):
            spelled = cells.weeks(typed.get("weeks", ""))
            if not _is_read(self.term.mask, spelled):
                left = week_mask(spelled, MAX_WEEKS) & self.term.mask("all")
                typed["weeks"] = week_text(left, last) if left else ""
                return [f"weeks after week {last} are left out, since the term ends there"]
        return []

    def _adapt_length(self, typed: Cells, assignment: Assignment) -> list[str]:
        with suppress(ValueError):
            if (length := cells.whole(typed.get("length", ""))) != assignment.length:
                typed["length"] = ""
                return [f"length is {length}, but {shown(assignment.name)} now lasts {assignment.length}"]
        return []

    def _note_teachers(self, typed: Cells, assignment: Assignment) -> list[str]:
        """Without a pool the file's teachers are not read, but one who has gone is worth a word."""
        text = typed.get("teachers", "")
        if text in (";".join(assignment.teachers), *DASHES):
            return []
        gone = [name for name in self.teachers.items(text) if self.teachers.find(name) is None]
        return [f"the teacher is left out, since the term has no teacher {shown(name)}" for name in gone]

    def _adapt_choice(self, typed: Cells, assignment: Assignment) -> list[str]:
        """Keep the choice from the pools only if they still allow it."""
        text = typed.get("teachers", "")
        named = [name for name in self.teachers.many(text) if name not in assignment.sure_teachers]
        if text in DASHES or not named:
            return []
        team = team_among(assignment, (name for name in named if name in assignment.possible_teachers))
        typed["teachers"] = names_cell(team or ())
        if team and len(team) == len(named):
            return []
        left_out = listing([shown(name) for name in named if name not in (team or ())])
        now = f"{shown(assignment.name)} is now taught by {teachers_text(assignment)}"
        return [f"the choice of {left_out} is left out, since {now}"]

    def _adapt_students(self, typed: Cells, assignment: Assignment) -> list[str]:
        text = typed.get("students", "")
        if text in ("", *DASHES) or not self.enrolled:
            return []
        names = self.students.many(text)
        typed["students"] = names_cell(name for name in names if (name, assignment.course) in self.enrolled)
        gone = [shown(name) for name in names if (name, assignment.course) not in self.enrolled]
        return [f"no longer enrolled, and so left out of the section: {listing(gone)}"] if gone else []


def _is_read(parse: Callable[[str], object], text: str) -> bool:
    try:
        parse(text)
    except ValueError:
        return False
    return True
