"""Courses, their sections, and the choices that each enrolment leaves.

The sections of one course and kind are a *subpart*. The subparts that `with` ties together are a *bundle*,
and one section of each, such that every `with` holds, is a *combination*. A *request* is one student's need
for a combination of a bundle. Sections and students are given by their index in the term.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from pipeline.model.errors import InputError
from pipeline.model.names import shown
from pipeline.model.size_limits import MAX_COMBINATIONS
from pipeline.model.students import Students
from pipeline.model.term import Term

Sections = tuple[int, ...]


class Bundle(NamedTuple):
    course: str
    subparts: tuple[Sections, ...]
    combinations: tuple[Sections, ...]  # each has a section of every subpart, in their order


class Request(NamedTuple):
    student: int
    bundle: int
    combinations: tuple[Sections, ...]  # those that hold the student's fixed sections; shared among requests


def subparts_of(term: Term) -> dict[tuple[str, str], Sections]:
    """The sections of each course and kind."""
    sections = defaultdict(list)
    for i, row in enumerate(term.assignments):
        if row.course:
            sections[row.course, row.kind].append(i)
    return {subpart: tuple(own) for subpart, own in sections.items()}


def even_shares(students: int, limits: Sequence[int | None]) -> list[tuple[int, int]]:
    """The least and the most students of each section, were they spread as evenly as the limits allow."""
    shares: dict[int, tuple[int, int]] = {}
    for at in sorted(range(len(limits)), key=lambda at: (limits[at] is None, limits[at])):
        limit, sections = limits[at], len(limits) - len(shares)
        if limit is None or limit * sections > students:
            level = (students // sections, -(-students // sections))
            return [shares.get(other, level) for other in range(len(limits))]
        shares[at] = (limit, limit)
        students -= limit
    return [shares[at] for at in range(len(limits))]


class Courses:
    """Needs a term whose rows are each valid. Raises InputError if a course has too many combinations."""

    def __init__(self, term: Term, students: Students) -> None:
        self.term, self.students = term, students
        self.index = {row.name: i for i, row in enumerate(term.assignments)}
        self.student_index = {row.name: n for n, row in enumerate(term.students)}
        self.bundles = list(self._bundles())
        self._of_group: dict[str | None, list[int]] = {None: []}

    def _bundles(self) -> Iterator[Bundle]:
        rows, subparts = self.term.assignments, subparts_of(self.term)
        tied = {subpart: [subpart] for subpart in subparts}
        for row in rows:
            if row.with_section:
                own, other = (tied[one.course, one.kind] for one in (row, rows[self.index[row.with_section]]))
                if own is not other:
                    other += own
                    tied.update(dict.fromkeys(own, other))
        for subpart, together in tied.items():
            if subpart == together[0]:
                sections = tuple(subparts[one] for one in together)
                yield Bundle(subpart[0], sections, self._combinations(sections))

    def _combinations(self, subparts: tuple[Sections, ...]) -> tuple[Sections, ...]:
        found: list[Sections] = [()]
        for sections in subparts:
            longer = []
            for chosen in found:
                longer += [(*chosen, i) for i in sections if all(self._go_together(i, j) for j in chosen)]
                if len(longer) > MAX_COMBINATIONS:
                    row = self.term.assignments[sections[0]]
                    raise InputError(
                        f"{row.source or 'assignments'}: the sections of course {shown(row.course)} can be "
                        f"combined in over {MAX_COMBINATIONS:,} ways; fill in more of the column with"
                    )
            found = longer
        return tuple(found)

    def _go_together(self, i: int, j: int) -> bool:
        """For sections of two kinds: whether neither is `with` a rival of the other."""
        one, other = self.term.assignments[i], self.term.assignments[j]
        return not any(
            row.with_section not in (None, beside.name)
            and self.term.assignment[row.with_section].kind == beside.kind
            for row, beside in ((one, other), (other, one))
        )

    @cached_property
    def enrolled(self) -> dict[str, dict[int, list[int]]]:
        """By course and student: the sections that their rows fix."""
        enrolled: dict[str, dict[int, list[int]]] = defaultdict(dict)
        for row in self.term.enrolments:
            fixed = enrolled[row.course].setdefault(self.student_index[row.student], [])
            if row.assignment:
                fixed.append(self.index[row.assignment])
        return dict(enrolled)

    @cached_property
    def requests(self) -> list[Request]:
        """Bundle by bundle, each in the order of the enrolments."""
        requests = []
        for number, bundle in enumerate(self.bundles):
            has_groups = any(self.term.assignments[i].groups for own in bundle.subparts for i in own)
            known: dict[tuple[object, ...], tuple[Sections, ...]] = {}
            for student, fixed in self.enrolled.get(bundle.course, {}).items():
                row = self.term.students[student]
                key = (has_groups and row.group, *fixed)
                if key not in known:
                    known[key] = self._open_to(row.name, bundle, fixed)
                requests.append(Request(student, number, known[key]))
        return requests

    def _open_to(self, student: str, bundle: Bundle, fixed: list[int]) -> tuple[Sections, ...]:
        """A section that the student's group attends is theirs, unless a row fixes another."""
        combinations = bundle.combinations
        for at, sections in enumerate(bundle.subparts):
            own = [i for i in sections if i in fixed] or [i for i in sections if self.sits_in(student, i)]
            if own:
                combinations = tuple(chosen for chosen in combinations if chosen[at] in own)
        return combinations

    def sits_in(self, student: str, i: int) -> bool:
        """Whether the student's whole group attends the assignment."""
        row = self.term.assignments[i]
        return bool(row.groups) and self.students.is_among(student, self.students.attending(row))

    def sure_sections(self, request: Request) -> Iterable[int]:
        """The sections that are in all of a request's combinations."""
        first, *others = request.combinations or ((),)
        return [i for at, i in enumerate(first) if all(chosen[at] == i for chosen in others)]

    def group_assignments(self, student: int) -> list[int]:
        """Those of the student's group, and of its subgroups: the student may be in any of them.

        Sections of the student's own courses are left out, since the enrolment tells which they attend.
        """
        group, rows = self.term.students[student].group, self.term.assignments
        if group not in self._of_group:
            units = self.students.units_of[group or ""]
            self._of_group[group] = sorted({i for unit in units for i in self._of_unit.get(unit, ())})
        return [i for i in self._of_group[group] if student not in self.enrolled.get(rows[i].course, ())]

    @cached_property
    def possible_assignments(self) -> list[list[int]]:
        """By student: those of their group, and every section that they may be put in."""
        possible = [self.group_assignments(student) for student in range(len(self.term.students))]
        known: dict[int, list[int]] = {}
        for student, _, combinations in self.requests:
            if id(combinations) not in known:
                known[id(combinations)] = sorted(set().union(*combinations))
            possible[student] += known[id(combinations)]
        return possible

    @cached_property
    def _of_unit(self) -> dict[int, list[int]]:
        attended = defaultdict(list)
        for i, row in enumerate(self.term.assignments):
            for unit in self.students.attending(row):
                attended[unit].append(i)
        return attended
