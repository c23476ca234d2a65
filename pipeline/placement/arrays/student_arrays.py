"""Students as calendars.

A student who can have no clash and no choice of sections is a person like any other. The rest have calendars
in which classes may overlap. Those with the same classes and no choice share them.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pipeline.matrices.attendance import sure_assignments
from pipeline.matrices.extract import Flags
from pipeline.model.rules import Rule
from pipeline.placement.arrays.calendar_arrays import CalendarList, OpenMasks
from pipeline.placement.arrays.packing import Columns, Runs, day_masks
from pipeline.placement.arrays.section_arrays import RequestList
from pipeline.placement.kernel.attendance import AWAY
from pipeline.placement.kernel.state import MOVED, NONE, RETIMED
from pipeline.placement.kernel.term_structs import Students
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.selection import counts

LATE_CLASH = 7 * MOVED // 2  # while mending, a latecomer's clash is worth moving three students, not four

View = tuple[str, str]  # the subject and the kind that some rules single out


class Kind(NamedTuple):
    """What students must have in common to share their calendars."""

    group: str | None
    with_group: tuple[int, ...]  # assignments
    sections: tuple[int, ...]  # those that are not the search's to choose
    rules: tuple[int, ...]  # of the calendar list
    clashes: tuple[Rule, ...]
    is_late: bool
    chooser: int  # the student, if they have a choice; else NONE


class StudentList:
    """Adds the students to a calendar list, and gives the arrays that go with them."""

    def __init__(self, people: CalendarList, requests: RequestList, is_mending: bool) -> None:
        self.people, self.requests = people, requests
        self.matrices, self.courses = people.matrices, requests.courses
        self.calendars_of: dict[int, range] = {}  # by student who has a choice
        self._columns: dict[str, list[int]] = {"layer": [], "clash_price": [], "lone_price": [], "sees": []}
        self._open: list[OpenMasks] = []
        self._seen = Runs()
        self._views: dict[View, int] = {("", ""): NONE}
        self._free: dict[str | None, list[OpenMasks]] = {}
        self._attendees: list[list[int]] = [[] for _ in self.matrices.classes_in]
        self._spare = [0] * len(self._attendees)  # room in each list for those who may come
        self._masks = [{m for c in own for m in self.matrices.options[c]} for own in self.matrices.classes_in]
        kinds = self._kinds(requests.latecomers() if is_mending else set())
        sure = sure_assignments(self.courses) if any(map(_never_clashes, kinds)) else []
        for kind, students in list(kinds.items()):
            if self._is_exclusive(kind, sure[students[0]] if sure else []):
                own = tuple(sorted(sure[students[0]]))
                people.add_person("student", own, kind.rules, self._open_masks(None), len(kinds.pop(kind)))
        people.drop_redundant()
        for kind, students in kinds.items():
            self._add(kind, students)
        self._add_choices()

    def _kinds(self, late: set[int]) -> dict[Kind, list[int]]:
        courses, clashes = self.courses, defaultdict(list)
        sections: dict[int, list[int]] = defaultdict(list)
        for rule, members in self.matrices.bindings:
            for student in members if CATALOGUE[rule.rule].counts_clashes else ():
                clashes[student].append(rule)
        choosers = set()
        for student, _, combinations in courses.requests:
            if combinations[1:]:
                choosers.add(student)
            elif combinations:
                sections[student] += combinations[0]
        kinds = defaultdict(list)
        for n, row in enumerate(self.matrices.term.students):
            classes = tuple(courses.group_assignments(n)), tuple(sorted(sections[n]))
            rules = self.people.rules_of("student", n), tuple(clashes[n])
            kinds[Kind(row.group, *classes, *rules, n in late, n if n in choosers else NONE)].append(n)
        return kinds

    def _is_exclusive(self, kind: Kind, sure: list[int]) -> bool:
        is_sure = kind.chooser == NONE and len(sure) == len(kind.with_group) + len(kind.sections)
        return _never_clashes(kind) and is_sure and self._open_masks(kind.group) == self._open_masks(None)

    def _open_masks(self, group: str | None) -> list[OpenMasks]:
        """By layer: when no part of the group is away."""
        if group not in self._free:
            matrices = self.matrices
            units = list(matrices.students.units_of[group]) if group else []
            free: Flags = matrices.term_open & matrices.unit_free[units].all(axis=0)
            self._free[group] = list(map(tuple, day_masks(free, len(matrices.term.periods)).tolist()))
        return self._free[group]

    def _add(self, kind: Kind, students: list[int]) -> None:
        rows, first = self.matrices.term.assignments, len(self._open)
        views: dict[View, tuple[list[int], list[Rule]]] = defaultdict(lambda: ([], []))
        for number in kind.rules:
            views[_view(self.people.rule(number))][0].append(number)
        for rule in kind.clashes:
            views[_view(rule)][1].append(rule)
        for view, (rules, clashes) in views.items():
            filtering = clashes[0] if clashes else self.people.rule(rules[0])
            if view not in self._views:
                self._views[view] = self._seen.add(counts(filtering, row) for row in rows)
            possible = self.courses.possible_assignments[students[0]]
            seen = [i for i in possible if counts(filtering, rows[i])] if any(view) else possible
            for layer, weeks, is_open in self._layers(seen, kind.group):
                attendee, weight = 2 * len(self._open), weeks * len(students)
                clash = sum(self.people.scale.deferring(rule.weight, weight) for rule in clashes)
                if clashes and kind.is_late:
                    clash += LATE_CLASH * weeks // self.people.scale.weeks // RETIMED * RETIMED
                lone = self.people.add_overlapping(is_open, rules, weight)
                for name, value in zip(
                    self._columns, (1 << layer, clash, lone, self._views[view]), strict=True
                ):
                    self._columns[name].append(value)
                self._open.append(is_open)
                for i in seen:
                    if i in kind.with_group or i in kind.sections:
                        self._attendees[i].append(attendee + (i in kind.with_group))
                    else:
                        self._spare[i] += 1
        if kind.chooser != NONE:
            self.calendars_of[kind.chooser] = range(first, len(self._open))

    def _layers(self, seen: list[int], group: str | None) -> list[tuple[int, int, OpenMasks]]:
        """For each set of layers that these assignments do not tell apart: one of them, and their weeks."""
        masks = set().union(*(self._masks[i] for i in seen))
        alike: dict[tuple[object, ...], list[int]] = defaultdict(list)
        for layer, is_open in enumerate(self._open_masks(group)):
            if any(present := tuple(mask >> layer & 1 for mask in masks)):
                alike[present, is_open].append(layer)
        weeks, open_masks = self.matrices.layers, self._open_masks(group)
        return [
            (own[0], sum(weeks[layer].bit_count() for layer in own), open_masks[own[0]])
            for own in alike.values()
        ]

    def _add_choices(self) -> None:
        """Put those who have a choice into their first combinations."""
        sees, seen = self._columns["sees"], self._seen.items
        for request, chosen in zip(self.requests.requests, self.requests.first, strict=True):
            for calendar in self.calendars_of[request.student] if request.combinations[1:] else ():
                for i in chosen:
                    if sees[calendar] == NONE or seen[sees[calendar] + i]:
                        self._attendees[i].append(2 * calendar)
                        self._spare[i] -= 1

    def struct(self) -> Students:
        room = [len(own) + spare for own, spare in zip(self._attendees, self._spare, strict=True)]
        return Students(
            count=len(self._open),
            seen=self._seen.items,
            attendee_from=np.cumsum([0, *room]),
            **self._columns,
        )

    def attendance(self, students: Students) -> Columns:
        """The fields of `Attendance` on the calendars, before any class is in them."""
        days, periods = self.people.times.days, self.people.times.periods
        attendees = np.zeros(students.attendee_from[-1], np.int32)
        for first, own in zip(students.attendee_from.tolist(), self._attendees, strict=False):
            attendees[first : first + len(own)] = own
        is_open = np.array(self._open, np.int64).reshape(-1, days, 1) >> np.arange(periods) & 1
        return {
            "attendee_to": students.attendee_from[:-1] + [len(own) for own in self._attendees],
            "attendee_list": attendees,
            "load": (1 - is_open) * AWAY,
            "classes": np.zeros(students.count * days),
            "missed": np.zeros(students.count),
        }


def _view(rule: Rule) -> View:
    return rule.subject, rule.kind


def _never_clashes(kind: Kind) -> bool:
    return any(rule.weight is None and not any(_view(rule)) for rule in kind.clashes)
