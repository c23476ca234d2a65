"""A session's exams as they are held, sorted by owner and by room."""

import datetime
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from pipeline.model.sessions import SittingGrid
from pipeline.model.students import students_of
from pipeline.model.term import Assignment, DatedAbsence
from pipeline.model.timetable import Placement
from pipeline.publishing.edition import Edition
from pipeline.publishing.exams.seat_plan import Party, SeatPlan
from pipeline.publishing.owners import Owner, natural
from pipeline.semester.exam_meetings import exam_times
from pipeline.semester.meetings import Meeting


class Part(NamedTuple):
    """As much of an exam as is in one room."""

    room: str
    building: str
    students: int
    parties: list[Party]

    @property
    def place(self) -> str:
        """The room, with its building."""
        return ", ".join(filter(None, [self.room, self.building]))


@dataclass(eq=False, slots=True)
class HeldExam:
    """An exam on its date."""

    row: Assignment
    begins: datetime.datetime
    ends: datetime.datetime
    parts: list[Part]
    run: int
    absences: list[DatedAbsence]  # that put it in doubt; an invigilator's does not
    was: tuple[datetime.datetime, list[str]] | None  # its time and rooms as published before, if they differ


@dataclass(eq=False, slots=True)
class Door:
    """A room at one sitting."""

    begins: datetime.datetime
    exams: list[tuple[HeldExam, Part]] = field(default_factory=list)
    invigilators: dict[str, None] = field(default_factory=dict)

    @property
    def room(self) -> str:
        return self.exams[0][1].room

    @property
    def ends(self) -> datetime.datetime:
        """With the longest of its exams."""
        return max(exam.ends for exam, _ in self.exams)


class Item(NamedTuple):
    """An exam in someone's list. `room` is theirs, where that is one of several."""

    exam: HeldExam
    room: str | None = None


class ExamBoard:
    """Each date is read under the publication that rules it. Students are owners only with `students`."""

    def __init__(self, edition: Edition, students: bool = False) -> None:
        self.edition, self.term, self.semester = edition, edition.term, edition.semester
        self.names_students, self.students = students, students_of(self.term)
        self._seat_plan = cache(lambda run: SeatPlan(self.semester.plan(run).term))
        self._placements = cache(
            lambda run: {one.assignment: one for one in self.semester.plan(run).timetable}
        )
        self._grid = cache(lambda run: SittingGrid(self.semester.plan(run).term))
        self._groups_with: dict[int, list[str]] = defaultdict(list)
        for name, units in self.students.units_of.items():
            for unit in units:
                self._groups_with[unit].append(name)
        term = self.term
        names = {"group": list(term.group), "exam": list(term.assignment), "room": list(term.room)}
        owners = [Owner(kind, name) for kind, own in names.items() for name in own]
        owners += [Owner("teacher", row.name) for row in term.teachers]
        owners += [Owner("student", row.name) for row in term.students if students]
        # In order of time. A door is a teacher's duty.
        self.lists: dict[Owner, list[Item | Door]] = {owner: [] for owner in owners}
        self.exams = [self._held(one) for one in self.semester.meetings()]
        self.exams.sort(key=lambda one: (one.begins, natural(one.row.name)))
        self.doors: dict[tuple[datetime.datetime, str], Door] = {}
        for exam in self.exams:
            self._enter(exam)
        self.doors = dict(sorted(self.doors.items(), key=lambda item: (item[0][0], natural(item[0][1]))))
        placed = {one.assignment for one in edition.timetable}
        self.unplaced = [row for row in term.assignments if row.name not in placed]
        self.unplaced_of: dict[Owner, list[Assignment]] = defaultdict(list)
        for row in self.unplaced:
            for owner in (*self._people(row), *self._named(row, edition.run or 0)):
                self.unplaced_of[owner].append(row)

    def _held(self, meeting: Meeting) -> HeldExam:
        term, placement = (
            self.semester.plan(meeting.run).term,
            self._placements(meeting.run)[meeting.assignment],
        )
        row, seating = term.assignment[meeting.assignment], placement.seating
        seated = self._seat_plan(meeting.run).seated(row, [one.students for one in seating])
        parts = [
            Part(one.room, term.room[one.room].building if one.room in term.room else "", one.students, own)
            for one, own in zip(seating, seated, strict=True)
        ]
        watching = {("teacher", name) for name in meeting.invigilators if name not in meeting.teachers}
        causes = (one.cause for one in self.semester.troubles(meeting) if one.resource not in watching)
        absences = [cause for cause in causes if isinstance(cause, DatedAbsence)]
        begins, ends = exam_times(term, meeting)
        return HeldExam(
            row, begins, ends, parts, meeting.run, absences, self._was(placement, begins, meeting.run)
        )

    def _was(
        self, now: Placement, begins: datetime.datetime, run: int
    ) -> tuple[datetime.datetime, list[str]] | None:
        runs = [one.run for one in self.semester.publications]
        last = len(runs) - 1 - runs[::-1].index(run)
        before = next((one for one in reversed(runs[:last]) if one != run), None)
        if before is None or (old := self._placements(before).get(now.assignment)) is None:
            return None
        grid, rooms = self._grid(before), [part.room for part in old.seating]
        if (sitting := grid.sitting_of(old)) is None:
            return None
        began = grid.term.sittings[sitting].begins
        return (
            None if (began, set(rooms)) == (begins, {part.room for part in now.seating}) else (began, rooms)
        )

    def _enter(self, exam: HeldExam) -> None:
        whole = Item(exam)
        items = dict.fromkeys([*self._people(exam.row), *self._named(exam.row, exam.run)], whole)
        seating = self._placements(exam.run)[exam.row.name].seating
        for part, seats in zip(exam.parts, seating, strict=True):
            items[Owner("room", part.room)] = whole
            if self.names_students and exam.parts[1:]:
                own = (Owner("student", name) for party in part.parties for name in party.names)
                items |= dict.fromkeys(own, Item(exam, part.room))
            door = self.doors.setdefault((exam.begins, part.room), Door(exam.begins))
            door.exams.append((exam, part))
            for name in seats.invigilators:
                if name not in door.invigilators:
                    door.invigilators[name] = None
                    self.lists.setdefault(Owner("teacher", name), []).append(door)
        for owner, item in items.items():
            self.lists.setdefault(owner, []).append(item)

    def _people(self, row: Assignment) -> list[Owner]:
        """A group has every exam of its subgroups, and of the groups that it is part of."""
        units = (unit for name in row.groups for unit in self.students.units_of.get(name, ()))
        groups = dict.fromkeys([*row.groups, *(name for unit in units for name in self._groups_with[unit])])
        teachers = (Owner("teacher", name) for name in row.teachers)
        return [Owner("exam", row.name), *(Owner("group", name) for name in groups), *teachers]

    def _named(self, row: Assignment, run: int) -> list[Owner]:
        names = self._seat_plan(run).sitters[row.name] if self.names_students else ()
        return [Owner("student", name) for name in names]
