"""Which named students are at a class: by their own enrolment, or with their group."""

from collections import defaultdict
from typing import NamedTuple

from pipeline.model.students import Students
from pipeline.model.term import Assignment, Term


class Attending(NamedTuple):
    """A student of a divided group may be in any of its subgroups, and so is among those of each."""

    enrolled: frozenset[str]
    with_group: frozenset[str]

    @property
    def everyone(self) -> frozenset[str]:
        return self.enrolled | self.with_group

    def shared_with(self, other: "Attending") -> frozenset[str]:
        """Those who clash if the two meet at once. Two classes of groups are the groups' own affair."""
        return (
            self.enrolled & other.enrolled
            | self.enrolled & other.with_group
            | self.with_group & other.enrolled
        )


class Attendance:
    """Needs a term as taught."""

    def __init__(self, term: Term, students: Students) -> None:
        self.units_of = students.units_of
        self._in_unit: dict[int, list[str]] = defaultdict(list)
        for name, group in students.group_of.items():
            for unit in self.units_of[group]:
                self._in_unit[unit].append(name)
        self._taking: dict[str, set[str]] = defaultdict(set)
        for row in term.enrolments:
            self._taking[row.course].add(row.student)
        self.sections_of: dict[str, list[str]] = defaultdict(list)  # by student
        for section in term.assignments:
            for name in section.students:
                self.sections_of[name].append(section.name)
        self._known: dict[tuple[str, str, tuple[str, ...]], Attending] = {}

    def at(self, row: Assignment) -> Attending:
        """One who is enrolled in its course attends their own section, whichever their group attends."""
        key = row.name, row.course, row.groups
        if key not in self._known:
            units = (unit for group in row.groups for unit in self.units_of.get(group, ()))
            with_group = frozenset(name for unit in units for name in self._in_unit.get(unit, ()))
            self._known[key] = Attending(frozenset(row.students), with_group - self._taking[row.course])
        return self._known[key]
