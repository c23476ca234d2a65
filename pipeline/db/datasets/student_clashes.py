"""The classes of each student that overlap, for `v_student_clashes`."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from pipeline.model.courses import Courses
from pipeline.model.term import Term
from pipeline.model.timetable import Placement, Timetable


class Overlap(NamedTuple):
    """Two classes, and the periods and weeks that they share."""

    one: Placement
    other: Placement
    period: int
    length: int
    weeks: int  # a mask


def clashes_of(term: Term, timetable: Timetable, courses: Courses) -> Iterator[tuple[str, Overlap]]:
    """Student by student, in a term as taught. At least one class of each pair is of a section of theirs."""
    overlaps, sections = _Overlaps(term, timetable, courses.index), defaultdict(list)
    for i, row in enumerate(term.assignments):
        for name in row.students:
            sections[courses.student_index[name]].append(i)
    periods = overlaps.periods
    for student, own in sorted(sections.items()):
        attended = own + courses.group_assignments(student)
        for at, i in enumerate(own):
            for j in attended[at:]:
                if periods[i] & periods[j]:
                    yield from ((term.students[student].name, one) for one in overlaps.between(i, j))


class _Overlaps:
    """Assignments are given by their index. Many students share a pair, so each is worked out once."""

    def __init__(self, term: Term, timetable: Timetable, index: dict[str, int]) -> None:
        self.term = term
        self.classes: list[list[Placement]] = [[] for _ in term.assignments]
        self.periods = [0] * len(term.assignments)  # a bit for each period of the week in which it meets
        self._known: dict[tuple[int, int], list[Overlap]] = {}
        for one in sorted(timetable, key=lambda one: one.number):
            i = index[one.assignment]
            self.classes[i].append(one)
            self.periods[i] |= (1 << term.assignments[i].length) - 1 << one.day * len(
                term.periods
            ) + one.period

    def between(self, i: int, j: int) -> list[Overlap]:
        i, j = min(i, j), max(i, j)
        if (i, j) not in self._known:
            pairs = combinations(self.classes[i], 2) if i == j else product(self.classes[i], self.classes[j])
            shared = (self._shared(one, other) for one, other in pairs if one.day == other.day)
            self._known[i, j] = [overlap for overlap in shared if overlap.length > 0 and overlap.weeks]
        return self._known[i, j]

    def _shared(self, one: Placement, other: Placement) -> Overlap:
        term, start = self.term, max(one.period, other.period)
        ends = (row.period + term.assignment[row.assignment].length for row in (one, other))
        length = min(len(term.periods), *ends) - start
        return Overlap(one, other, start, length, term.mask(one.weeks) & term.mask(other.weeks))
