"""What a session asks of any timetable."""

from collections import defaultdict

from pipeline.model.examinees import Examinees, SessionAbsences
from pipeline.model.sessions import SittingGrid
from pipeline.model.term import Exam, Room, Term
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
