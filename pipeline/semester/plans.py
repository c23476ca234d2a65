"""A published timetable, indexed by who and what each class takes."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from pipeline.model.as_taught import as_taught
from pipeline.model.errors import InputError
from pipeline.model.rules import Rule
from pipeline.model.students import Students, students_of
from pipeline.model.term import Absence, Assignment, Term
from pipeline.model.term_dates import TeachingDay, TermDates, dates_lack, dates_of
from pipeline.model.timetable import Placement, Timetable
from pipeline.model.wording import listing
from pipeline.rules.catalogue import CATALOGUE
from pipeline.semester.attendance import Attendance, Attending
from pipeline.semester.exam_meetings import invigilators_by_exam
from pipeline.semester.meetings import Meeting, Planned, Status, class_id

# A teacher or a room by name, or a smallest subgroup by number: whatever can be in one place at a time.
# An absence may also be of an assignment, or of all.
Resource = tuple[str, str | int]
EVERYONE: Resource = ("all", "")

_NEEDS = {"first_day": "a first_day", "weeks": "its number of weeks", "weekdays": "days named as weekdays"}


class InForce(NamedTuple):
    """A publication, as far as meetings go."""

    run: int
    since: datetime.date | None  # None is from the start


class Plan:
    """One run's weekly timetable, with the term that it was made for, as taught."""

    def __init__(self, run: int, term: Term, timetable: Timetable) -> None:
        self.run, self.term, self.timetable = run, as_taught(term, timetable), timetable
        self._resources: dict[tuple[object, ...], tuple[Resource, ...]] = {}
        self._classes: dict[int, dict[Resource, list[Placement]]] = {}

    @cached_property
    def students(self) -> Students:
        return students_of(self.term)

    @cached_property
    def attendance(self) -> Attendance:
        return Attendance(self.term, self.students)

    def attending(self, meeting: Meeting) -> Attending:
        """Its named students."""
        return self.attendance.at(self.assignment_of(meeting))

    @cached_property
    def hard_clash_rules(self) -> list[Rule]:
        """The rows that forbid students' clashes."""
        return [
            rule for rule in self.term.rules if rule.weight is None and CATALOGUE[rule.rule].counts_clashes
        ]

    @cached_property
    def dates(self) -> TermDates:
        """Raises InputError for a term whose classes have no dates."""
        return required_dates(self.term)

    def resources_named(self, kind: str, name: str | None) -> list[Resource]:
        """A group is its smallest subgroups. One that this plan lacks is nobody.

        A student is their group and their sections.
        """
        if kind == "student":
            sections = self.attendance.sections_of.get(name or "", ())
            group = self.resources_named("group", self.students.group_of.get(name or ""))
            return [*group, *(("assignment", section) for section in sections)]
        if kind == "group":
            return [("unit", unit) for unit in sorted(self.students.units_of.get(name or "", ()))]
        return [(kind, name or "")]

    def resources_of(self, meeting: Meeting) -> tuple[Resource, ...]:
        taken = self._resources_for(meeting.teachers, meeting.groups, meeting.room, meeting.parts)
        return self._with_exam_people(taken, meeting.assignment)

    @cached_property
    def invigilators(self) -> dict[str, tuple[str, ...]]:
        """By exam: those of all its rooms."""
        return invigilators_by_exam(self.timetable) if self.term.is_session else {}

    @cached_property
    def _enrolled_groups(self) -> dict[str, set[str]]:
        """By exam: the groups of the students who are enrolled in it."""
        groups = defaultdict(set)
        for row in self.term.enrolments:
            if group := self.students.group_of.get(row.student):
                groups[row.course].add(group)
        return dict(groups)

    def _with_exam_people(self, taken: tuple[Resource, ...], name: str) -> tuple[Resource, ...]:
        """An exam also needs its invigilators, and the groups of all who sit it."""
        if not self.term.is_session:
            return taken
        groups = tuple(sorted(self._enrolled_groups.get(name, ())))
        return tuple(
            dict.fromkeys(taken + self._resources_for(self.invigilators.get(name, ()), groups, None, ()))
        )

    def _resources_for(
        self, teachers: tuple[str, ...], groups: tuple[str, ...], room: str | None, parts: tuple[str, ...]
    ) -> tuple[Resource, ...]:
        key = (teachers, groups, room, parts)
        if key not in self._resources:
            found: list[Resource] = [("teacher", name) for name in teachers]
            found += [unit for name in groups for unit in self.resources_named("group", name)]
            found += [("room", name) for name in (room, *parts) if name]
            self._resources[key] = tuple(dict.fromkeys(found))
        return self._resources[key]

    def assignment_of(self, meeting: Meeting) -> Assignment:
        """With the meeting's own people. A booking, or a class that this plan lacks, gets a bare one."""
        row = self.term.assignment.get(meeting.assignment) if meeting.planned else None
        if row and (row.teachers, row.groups) == (meeting.teachers, meeting.groups):
            return row
        groups = tuple(name for name in meeting.groups if name in self.term.group)
        bare = Assignment(meeting.assignment, 1, length=meeting.length)
        return replace(row or bare, teachers=meeting.teachers, groups=groups)

    def is_shared(self, resource: Resource) -> bool:
        """A combined room may hold several classes at once: only its real rooms clash."""
        room = self.term.room.get(str(resource[1])) if resource[0] == "room" else None
        return bool(room and room.parts)

    def _index(self, day: int) -> dict[Resource, list[Placement]]:
        """A day's classes by resource, made when first asked for: most questions are about one date."""
        if day not in self._classes:
            classes = defaultdict(list)
            for one in (one for one in self.timetable if one.day == day):
                row = self.term.assignment[one.assignment]
                taken = self._resources_for(row.teachers, row.groups, one.room, one.parts)
                for resource in (
                    *self._with_exam_people(taken, row.name),
                    ("assignment", row.name),
                    EVERYONE,
                ):
                    classes[resource].append(one)
            self._classes[day] = dict(classes)
        return self._classes[day]

    def classes_on(self, day: TeachingDay, resources: Iterable[Resource]) -> list[Placement]:
        """Those that take any of these resources."""
        index = self._index(day.day)
        found = (one for resource in resources for one in index.get(resource, ()))
        return list(dict.fromkeys(one for one in found if self.term.mask(one.weeks) >> day.week - 1 & 1))

    def has_class(self, assignment: str, number: int, week: int) -> bool:
        """Whether this class meets in this week."""
        days = (TeachingDay(datetime.date.min, week, day, True) for day in range(len(self.term.days)))
        return any(
            one.number == number for day in days for one in self.classes_on(day, [("assignment", assignment)])
        )

    def meeting(self, one: Placement, day: TeachingDay, earlier: int = 0) -> Meeting:
        """A class on one of its days, before any change."""
        row = self.term.assignment[one.assignment]
        return Meeting(
            id=class_id(one.assignment, one.number, day.week, earlier),
            date=day.date,
            period=one.period,
            length=row.length,
            assignment=row.name,
            teachers=row.teachers,
            groups=row.groups,
            room=one.room,
            parts=one.parts,
            status=Status.PLANNED if day.is_held else Status.HOLIDAY,
            run=self.run,
            number=one.number,
            planned=Planned(day.date, one.period, one.room, row.teachers),
            invigilators=self.invigilators.get(row.name, ()),
        )

    @cached_property
    def _absences(self) -> dict[Resource, list[Absence]]:
        absences = defaultdict(list)
        for row in self.term.absences:
            for resource in self.resources_named(row.kind, row.name):
                absences[resource].append(row)
        return dict(absences)

    def weekly_absences(self, resource: Resource, day: TeachingDay) -> list[Absence]:
        """The rows of `unavailable` that bind this resource on this day of the plan."""
        return [
            row
            for row in self._absences.get(resource, ())
            if row.day in (None, day.day) and self.term.mask(row.weeks) >> day.week - 1 & 1
        ]


def required_dates(term: Term) -> TermDates:
    """Raises InputError, saying what it lacks, for a term whose classes have no dates."""
    dates = dates_of(term)
    if dates is None:
        needs = listing([_NEEDS[what] for what in dates_lack(term)])
        raise InputError(f'term "{term.name}" has no dates: give it {needs}, then run and publish it again')
    return dates


def runs_that_rule(publications: Sequence[InForce]) -> set[int]:
    """Those in force on some date. The run in force changes only where a publication begins."""
    firsts = (one.since or datetime.date.min for one in publications)
    return {run for date in firsts if (run := run_in_force(publications, date)) is not None}


def run_in_force(publications: Sequence[InForce], date: datetime.date) -> int | None:
    """That of the latest publication which has begun. `publications` are oldest first."""
    begun = (one.run for one in reversed(publications) if one.since is None or one.since <= date)
    return next(begun, None)


def days_in_force(publications: Sequence[InForce], terms: dict[int, Term]) -> list[tuple[TeachingDay, int]]:
    """Each teaching day with the run that rules it, by date. A run brings its own snapshot's calendar."""
    days = [
        (day, run)
        for run, term in terms.items()
        if (dates := dates_of(term))
        for day in dates.days
        if run_in_force(publications, day.date) == run
    ]
    return sorted(days)
