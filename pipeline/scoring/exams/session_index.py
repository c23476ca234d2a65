"""What a session asks of any timetable, and a timetable laid out against that."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from pipeline.model.examinees import Examinees, SessionAbsences
from pipeline.model.sessions import SittingGrid, sitting_name
from pipeline.model.term import Assignment, Exam, Room, Term
from pipeline.model.timetable import Placement, Seating, Timetable
from pipeline.rules.exams.catalogue import When
from pipeline.rules.exams.selection import ExamRules, whens_of


class SessionDemands:
    """Exams and sittings are given by their index."""

    def __init__(self, term: Term) -> None:
        self.term, self.grid, self.examinees = term, SittingGrid(term), Examinees(term)
        self.absences, self.rules = SessionAbsences(self.examinees, self.grid), ExamRules(self.examinees)
        self.whens = whens_of(term)
        self.exams: list[Exam] = [row.exam or Exam(0) for row in term.assignments]
        self._pins = defaultdict(list)
        for row in term.fixed:
            self._pins[self.examinees.index[row.assignment]].append(row)

    def is_pinned_elsewhere(self, i: int, sitting: int) -> bool:
        """By its own date and start, or by a row of `fixed`."""
        exam, at, (day, period, week) = self.exams[i], self.term.sittings[sitting], self.grid.cells[sitting]
        if exam.date not in (None, at.date) or exam.start not in (None, at.start):
            return True
        return not all(
            row.day in (None, day)
            and row.period in (None, period)
            and self.term.mask(row.weeks or "all") >> week - 1 & 1
            for row in self._pins.get(i, ())
        )

    def suits(self, i: int, room: Room) -> bool:
        """Whether an exam may use a room. A combined room is for classes only."""
        row = self.term.assignments[i]
        is_listed = room.name in row.rooms or (row.needs_room and not row.rooms)
        return is_listed and not room.parts and set(row.features) <= set(room.features)


class PlacedExam(NamedTuple):
    exam: int
    row: Assignment
    placement: Placement
    when: When

    @property
    def label(self) -> str:
        """`ALG (Algebra, Mon 2027-06-07 09:00)`"""
        what = f"{self.row.description}, " if self.row.description else ""
        return f"{self.row.name} ({what}{sitting_name(self.when.sitting)})"


class SessionLayout:
    """A placement of no exam, at no sitting, or an exam's second is a stray: no rule sees it."""

    def __init__(self, demands: SessionDemands, timetable: Timetable) -> None:
        self.demands, self.term = demands, demands.term
        self.placed: dict[int, PlacedExam] = {}
        self.strays: list[Placement] = []
        for one in sorted(timetable, key=lambda one: one[:5]):
            i, sitting = demands.examinees.index.get(one.assignment), demands.grid.sitting_of(one)
            if i is None or sitting is None or i in self.placed:
                self.strays.append(one)
            else:
                self.placed[i] = PlacedExam(i, self.term.assignments[i], one, demands.whens[sitting])

    def rooms_of(self, one: PlacedExam) -> list[Room]:
        return [self.term.room[part.room] for part in one.placement.seating if part.room in self.term.room]

    @cached_property
    def in_room(self) -> dict[tuple[int, str], list[tuple[PlacedExam, Seating]]]:
        """By sitting and room."""
        held = defaultdict(list)
        for one in self.placed.values():
            for part in one.placement.seating:
                held[one.when.number, part.room].append((one, part))
        return dict(held)

    def invigilators(self, sitting: int, room: str) -> list[str]:
        return list(
            dict.fromkeys(name for _, part in self.in_room[sitting, room] for name in part.invigilators)
        )
