"""Post-enrolment timetabling (ITC-2007, track 2): `.tim` instances, and their `.sln` solutions.

Events, rooms, features and students have no names in the file, so they are E0, R0, F0 and S0 onward.
"""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pipeline.formats.decoding import decode
from pipeline.formats.numbered_lines import numbered_lines
from pipeline.formats.whole_files import MAX_TABLE_BYTES, read_bytes
from pipeline.model.errors import InputError
from pipeline.model.names import refuse, shown
from pipeline.model.rules import Rule
from pipeline.model.size_limits import MAX_ROWS
from pipeline.model.term import Absence, Assignment, Enrolment, Period, Room, Student, Term
from pipeline.model.timetable import Placement, Timetable
from pipeline.model.weeks import ALL
from pipeline.validation.term_checks import problems_of

DAYS, PERIODS = ("Mon", "Tue", "Wed", "Thu", "Fri"), 9
_NUMBER = re.compile(r"-?[0-9]{1,9}")
_NO_NUMBER = re.compile(r"(?<!\S)(?!-?[0-9]{1,9}(?!\S))\S+")

Matrix = NDArray[np.int64]


class _Numbers:
    """A file's whole numbers, taken a matrix at a time."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self.name, self.at = path.name, 0
        self.text, remark = decode(read_bytes(path, MAX_TABLE_BYTES), path.name)
        if remark:
            warn(remark)
        if word := _NO_NUMBER.search(self.text):
            raise InputError(f"{self._line_of(word.start())}: {shown(word[0])} is not a whole number")
        self.numbers = np.array(self.text.split(), np.int64)

    def _line_of(self, position: int) -> str:
        return f"{self.name}, line {self.text.count(chr(10), 0, position) + 1}"

    def where(self, index: int) -> str:
        words = re.finditer(r"\S+", self.text)
        return self._line_of(next(word for at, word in enumerate(words) if at == index).start())

    def matrix(self, what: str, rows: int, columns: int, least: int = 0, most: int = 1) -> Matrix:
        first, self.at = self.at, self.at + rows * columns
        if self.at > len(self.numbers):
            raise InputError(
                f"{self.name}: the file is cut short: it ends within {what}, "
                f"after {len(self.numbers) - first:,} of those {rows * columns:,} numbers"
            )
        values = self.numbers[first : self.at]
        if len(wrong := np.flatnonzero((values < least) | (values > most))):
            raise InputError(
                f"{self.where(first + int(wrong[0]))}: {values[wrong[0]]} stands among {what}, "
                f"which are from {least} to {most:,}"
            )
        return values.reshape(rows, columns)


def read_tim(path: Path, warn: Callable[[str], None]) -> Term:
    """An instance, validated, with exactly the competition's costs. Each event is a course of one class."""
    file, source = _Numbers(path, warn), path.name
    sizes = file.matrix("the counts of events, rooms, features and students", 1, 4, most=MAX_ROWS)
    events, rooms, features, students = sizes[0].tolist()
    seats = file.matrix("the rooms' seats", 1, rooms, most=MAX_ROWS)[0].tolist()
    attends = file.matrix("the students' events", students, events)
    has = file.matrix("the rooms' features", rooms, features)
    needs = file.matrix("the events' features", events, features)
    allowed = file.matrix("the events' slots", events, len(DAYS) * PERIODS)
    precedes = file.matrix("the order of events", events, events, least=-1)
    if file.at < len(file.numbers):
        raise InputError(f"{file.where(file.at)}: there are more numbers than the counts on line 1 call for")
    ordered = np.argwhere((precedes == 1) | (precedes.T == -1)).tolist()
    term = Term(
        name=path.name.removesuffix(".gz").rpartition(".")[0],
        days=DAYS,
        periods=(Period(),) * PERIODS,
        rooms=tuple(Room(f"R{r}", seats[r], features=_features(has[r]), source=source) for r in range(rooms)),
        assignments=tuple(
            Assignment(f"E{e}", 1.0, features=_features(needs[e]), course=f"E{e}", source=source)
            for e in range(events)
        ),
        students=tuple(Student(f"S{s}", source=source) for s in range(students)),
        enrolments=tuple(
            Enrolment(f"S{s}", f"E{e}", source=source) for s, e in np.argwhere(attends).tolist()
        ),
        absences=tuple(
            Absence("assignment", f"E{e}", *divmod(slot, PERIODS), source=source)
            for e, slot in np.argwhere(allowed == 0).tolist()
        ),
        rules=(
            Rule("student_clash", "student", source=source),
            Rule("lunch_break", "student", value=1, weight=1.0, times=((None, PERIODS - 1),), source=source),
            Rule("max_periods_in_a_row", "student", value=2, weight=1.0, source=source),
            Rule("single_class_day", "student", weight=1.0, source=source),
            Rule("student_clash", "student", weight=0.0, source=source),
            *(Rule("ordered", "assignment", (f"E{a}", f"E{b}"), source=source) for a, b in ordered),
        ),
        default_costs=False,
    )
    refuse(problems_of(term, source))
    return term


def _features(flags: Matrix) -> tuple[str, ...]:
    return tuple(f"F{feature}" for feature in np.flatnonzero(flags).tolist())


def read_sln(term: Term, path: Path, warn: Callable[[str], None]) -> Timetable:
    """A line `slot room` for each assignment in turn; `-1 -1` leaves it unplaced."""
    _check_expressible(term, path)
    lines, slots = list(numbered_lines(path, warn)), len(term.days) * len(term.periods)
    if len(lines) > len(term.assignments):
        raise InputError(
            f"{lines[len(term.assignments)].where}: there are only {len(term.assignments)} events"
        )
    placements, problems = [], []
    for row, (where, words) in zip(term.assignments, lines, strict=False):
        if len(words) != 2 or not all(map(_NUMBER.fullmatch, words)):
            problems.append(f'{where}: expected "slot room", not {shown(" ".join(words))}')
            continue
        slot, room = map(int, words)
        if 0 <= slot < slots and 0 <= room < len(term.rooms):
            placements.append(
                Placement(row.name, 0, *divmod(slot, len(term.periods)), ALL, term.rooms[room].name)
            )
        elif (slot, room) != (-1, -1):
            problems.append(f"{where}: slots count from 0 to {slots - 1}, and rooms to {len(term.rooms) - 1}")
    refuse(problems)
    return tuple(placements)


def sln_text(term: Term, timetable: Timetable, path: Path) -> str:
    _check_expressible(term, path)
    rooms = {room.name: number for number, room in enumerate(term.rooms)}
    lines = {
        one.assignment: f"{one.day * len(term.periods) + one.period} {rooms[one.room]}"
        for one in timetable
        if one.room
    }
    return "".join(f"{lines.get(row.name, '-1 -1')}\n" for row in term.assignments)


def _check_expressible(term: Term, path: Path) -> None:
    subparts = [(row.course, row.kind) for row in term.assignments if row.course]
    is_plain = all(
        row.per_week == 1 and row.needs_room and not row.pools and term.mask(row.weeks) == term.mask(ALL)
        for row in term.assignments
    )
    if not is_plain or len(set(subparts)) < len(subparts) or any(room.parts for room in term.rooms):
        raise InputError(
            f"{path.name}: a .sln file holds one weekly class of each assignment, in one room, with no "
            "choice of teachers or sections; use .csv"
        )
