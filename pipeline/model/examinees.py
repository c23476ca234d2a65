"""Who sits which exams, and when an exam or a person cannot be there."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from pipeline.model.sessions import SittingGrid
from pipeline.model.students import students_of
from pipeline.model.term import Absence, DatedAbsence, Term

Pair = tuple[int, int]  # exams by index, the lower first
Holder = tuple[str, str | None]  # the kind and the name of a row of `unavailable`


class Cohort(NamedTuple):
    """People with the same exams: an examiner, a named student, or the others of a smallest subgroup."""

    kind: str  # teacher, student or group
    name: str
    units: frozenset[int]
    size: int
    exams: tuple[int, ...]  # rising


class Examinees:
    """Needs a valid session. A named student also sits the exams of their whole group."""

    def __init__(self, term: Term) -> None:
        self.term, self.students = term, students_of(term)
        self.index = {row.name: i for i, row in enumerate(term.assignments)}
        self.units = [self.students.attending(row) for row in term.assignments]
        enrolled: dict[str, set[int]] = defaultdict(set)
        self.seats = [self.students.seats(replace(row, students=())) for row in term.assignments]
        for one in term.enrolments:
            i = self.index[one.course]
            enrolled[one.student].add(i)
            if term.assignments[i].size is None and not self.students.is_among(one.student, self.units[i]):
                self.seats[i] += 1
        self.cohorts = [*self._of_groups(), *self._of_students(enrolled)]
        examining = defaultdict(list)
        for i, row in enumerate(term.assignments):
            for name in row.teachers:
                examining[name].append(i)
        self.examiners = [
            Cohort("teacher", name, frozenset(), 1, tuple(own)) for name, own in examining.items()
        ]

    def _of_groups(self) -> list[Cohort]:
        students, exams = self.students, defaultdict(list)
        for i, units in enumerate(self.units):
            for unit in units:
                exams[unit].append(i)
        size: dict[int, float] = {}
        for name in sorted(students.units_of, key=lambda name: -len(students.units_of[name])):
            units = students.units_of[name]
            size |= dict.fromkeys(units, students.size_of[name] / max(1, len(units)))
        named: dict[int, float] = defaultdict(float)
        for group, count in Counter(students.group_of.values()).items():
            for unit in students.units_of[group]:
                named[unit] += count / len(students.units_of[group])
        others = {unit: max(0 if named[unit] else 1, round(size[unit] - named[unit])) for unit in exams}
        return [
            Cohort("group", students.units[unit], frozenset((unit,)), others[unit], tuple(own))
            for unit, own in sorted(exams.items())
        ]

    def _of_students(self, enrolled: dict[str, set[int]]) -> list[Cohort]:
        with_group: dict[str | None, set[int]] = {None: set()}
        cohorts = []
        for row in self.term.students:
            units = self.students.units_of[row.group] if row.group else frozenset()
            if row.group not in with_group:
                with_group[row.group] = {i for i, own in enumerate(self.units) if units and units <= own}
            exams = tuple(sorted(enrolled[row.name] | with_group[row.group]))
            cohorts.append(Cohort("student", row.name, units, 1, exams))
        return cohorts

    def selected(self, target: str, names: tuple[str, ...]) -> list[Cohort]:
        """Those whom a rule selects. `groups` and `students` are both everyone who sits an exam."""
        if target == "teacher":
            return [one for one in self.examiners if not names or one.name in names]
        if not names:
            return self.cohorts
        if target == "student":
            return [one for one in self.cohorts if one.kind == "student" and one.name in names]
        units = frozenset().union(*(self.students.units_of[name] for name in names))
        return [one for one in self.cohorts if one.units and one.units <= units]


def sharing(cohorts: Iterable[Cohort]) -> dict[Pair, list[Cohort]]:
    """For each pair of exams that some of these people both have: who."""
    shared = defaultdict(list)
    for cohort in cohorts:
        for pair in combinations(cohort.exams, 2):
            shared[pair].append(cohort)
    return shared


class SessionAbsences:
    """The rows of `unavailable`, by sitting. In a session those with dates bind like the others."""

    def __init__(self, examinees: Examinees, grid: SittingGrid) -> None:
        self.examinees, term = examinees, examinees.term
        self._away: dict[Holder, dict[int, Absence | DatedAbsence]] = defaultdict(dict)
        rows: list[Absence | DatedAbsence] = [*term.absences, *term.dated_absences]
        for row in rows:
            for n, (day, period, week) in enumerate(grid.cells):
                if row.day in (None, day) and row.period in (None, period):
                    if isinstance(row, DatedAbsence):
                        applies = row.first <= term.sittings[n].date <= row.last
                    else:
                        applies = bool(term.mask(row.weeks) >> week - 1 & 1)
                    if applies:
                        self._away[row.kind, row.name].setdefault(n, row)
        self._groups = [(kind, name) for kind, name in self._away if kind == "group"]
        self._student_units: list[set[int]] = [set() for _ in term.assignments]
        for cohort in examinees.cohorts if self._groups else ():
            for i in cohort.exams:
                self._student_units[i] |= cohort.units

    def of(self, kind: str, name: str) -> dict[int, Absence | DatedAbsence]:
        """By sitting at which a teacher or a room is unavailable: a row that says so."""
        return self._away.get(("all", None), {}) | self._away.get((kind, name), {})

    def of_exam(self, i: int) -> dict[int, Absence | DatedAbsence]:
        """The same for an exam, its examiners, and the groups of any who sit it."""
        row, units_of = self.examinees.term.assignments[i], self.examinees.students.units_of
        holders: list[Holder] = [("teacher", name) for name in row.teachers]
        holders += [
            one for one in self._groups if not units_of[one[1] or ""].isdisjoint(self._student_units[i])
        ]
        away = self.of("assignment", row.name)
        for holder in holders:
            away = self._away.get(holder, {}) | away
        return away
