"""Whose timetable holds which classes."""

import datetime
import math
import re
import string
import zlib
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple
from urllib.parse import quote

from pipeline.model.students import students_of
from pipeline.model.term import Assignment, Term
from pipeline.model.timetable import Placement, Timetable
from pipeline.semester.attendance import Attendance

KINDS = ("group", "teacher", "room")
ELECTIVE_KINDS = ("course", "student")
_TINTS = (("lec", "лек", "лк"), ("pra", "пр"), ("lab", "лаб", "лр", "лб"), ("sem", "tut", "сем"))
_SPARE_TINTS = 2
MOST_CROSSINGS = 64  # of one subgroup: their number multiplies with each division
_WEB_ADDRESS = re.compile(r"https?://[^\s/?#\\]+(?:[/?#][^\r\n]*)?", re.IGNORECASE | re.ASCII)
_UNSAFE = str.maketrans("", "", '"<>\\^`{|}')

Times = tuple[datetime.time | None, datetime.time | None]  # a start and an end


class Owner(NamedTuple):
    """Anyone or anything with a timetable of their own."""

    kind: str  # one of KINDS or ELECTIVE_KINDS
    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """A placed class, as it stands on the board."""

    assignment: Assignment
    placement: Placement
    weeks: int  # a mask
    units: frozenset[int]

    @property
    def periods(self) -> range:
        return range(self.placement.period, self.placement.period + self.assignment.length)

    @property
    def rooms(self) -> tuple[str, ...]:
        """The room, and after a combined one its real rooms."""
        room = self.placement.room
        return tuple(dict.fromkeys((room, *self.placement.parts))) if room else ()

    def meets(self, other: "Entry") -> bool:
        """Whether the two are ever at the same time."""
        ours, theirs = self.periods, other.periods
        same_day = self.placement.day == other.placement.day and bool(self.weeks & other.weeks)
        return same_day and ours.start < theirs.stop and theirs.start < ours.stop


def title_of(assignment: Assignment) -> str:
    return assignment.subject or assignment.name


def natural(name: str) -> list[str]:
    """A sort key that puts room 9 before room 10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"([0-9]+)", name.casefold())]


def tint_of(assignment: Assignment) -> int:
    """One of six colours: its own for each usual kind of class, the same in every export."""
    kind = assignment.kind.casefold()
    for tint, beginnings in enumerate(_TINTS):
        if not kind or kind.startswith(beginnings):
            return tint
    return len(_TINTS) + zlib.crc32(kind.encode()) % _SPARE_TINTS


def period_name(term: Term, period: int) -> str:
    return term.periods[period].name or str(period + 1)


def bell_times(term: Term, periods: range, day: int | None = None) -> Times:
    """When a run of periods starts and ends on a day; with no day, by the usual bells."""
    return term.bells(day, periods[0]).start, term.bells(day, periods[-1]).end


def times_text(times: Times) -> tuple[str, ...]:
    """As far as they are known."""
    return tuple(f"{time:%H:%M}" for time in times if time is not None)


def bells(term: Term, periods: range, day: int | None = None) -> tuple[str, ...]:
    """`bell_times`, as text."""
    return times_text(bell_times(term, periods, day))


def web_address(link: str) -> str:
    """The link, fit to be followed; nothing unless it is an http or https address."""
    return quote(link, safe=string.punctuation.translate(_UNSAFE)) if _WEB_ADDRESS.fullmatch(link) else ""


class Board:
    """A group's timetable holds every class that any of its students attend.

    A *crossing* is the students who are in one subgroup of each of several divisions, such as `A/1 + A/de`.
    With `crossings`, each has a timetable as a group does. With `named_students`, so has each of those.
    A course's timetable holds all its sections. The term must be as taught.
    """

    def __init__(
        self, term: Term, timetable: Timetable, crossings: bool = False, named_students: bool = False
    ) -> None:
        self.term, self.students = term, students_of(term)
        self.owners = {
            "group": [Owner("group", row.name) for row in term.groups],
            "teacher": [Owner("teacher", row.name) for row in term.teachers],
            "room": [Owner("room", row.name) for row in term.rooms],
        }
        self.sections: dict[str, list[Assignment]] = {}  # by course
        for row in term.assignments:
            if row.course:
                self.sections.setdefault(row.course, []).append(row)
        if self.sections:
            self.owners["course"] = [Owner("course", name) for name in self.sections]
        self.named = {row.name: Owner("student", row.name) for row in term.students if named_students}
        self.units_of = dict(self.students.units_of)
        self.divisions: dict[str, dict[str, list[str]]] = {}
        self._groups_with: dict[int, list[Owner]] = defaultdict(list)
        for group, owner in zip(term.groups, self.owners["group"], strict=True):
            if group.parent:
                self.divisions.setdefault(group.parent, {}).setdefault(group.division, []).append(group.name)
            for unit in self.units_of[group.name]:
                self._groups_with[unit].append(owner)
        self.crossings: dict[str, list[str]] = {}  # each with its subgroups
        if crossings:
            self._add_crossings()

        in_order = sorted(timetable, key=lambda one: (one.day, one.period, one.assignment, one.number))
        self.entries = [self.entry(term.assignment[one.assignment], one) for one in in_order]
        self.owners_of = {entry: self.concerned(entry) for entry in self.entries}
        self.entries_of: dict[Owner, list[Entry]] = defaultdict(list)
        for entry, owners in self.owners_of.items():
            for owner in owners:
                self.entries_of[owner].append(entry)

        placed = Counter(placement.assignment for placement in timetable)
        self.unplaced = [
            row for row in term.assignments for _ in range(math.ceil(row.per_week) - placed[row.name])
        ]
        self.unplaced_of: dict[Owner, list[Assignment]] = defaultdict(list)
        for assignment in self.unplaced:
            for owner in self._people(assignment, self.students.attending(assignment)):
                self.unplaced_of[owner].append(assignment)

    @cached_property
    def everyone(self) -> dict[Owner, None]:
        """All who have a timetable here, in order."""
        crossings = [Owner("group", name) for name in self.crossings]
        return dict.fromkeys(chain(*self.owners.values(), crossings, self.named.values()))

    @cached_property
    def attendance(self) -> Attendance:
        return Attendance(self.term, self.students)

    def _add_crossings(self) -> None:
        for unit, name in enumerate(self.students.units):
            if name in self.units_of:
                continue
            holders = (self.term.group[owner.name] for owner in self._groups_with[unit])
            subgroups = [row.name for row in holders if not row.includes and row.name not in self.divisions]
            if max((len(self.units_of[one]) for one in subgroups), default=0) <= MOST_CROSSINGS:
                self.crossings[name] = subgroups
                self.units_of[name] = frozenset([unit])
                self._groups_with[unit].append(Owner("group", name))

    def entry(self, assignment: Assignment, placement: Placement) -> Entry:
        """A group that this board lacks, as an old change may name, has no students."""
        units = [self.units_of.get(name, frozenset()) for name in assignment.groups]
        attending = units[0] if len(units) == 1 else frozenset().union(*units)
        return Entry(assignment, placement, self.term.mask(placement.weeks), attending)

    def concerned(self, entry: Entry) -> frozenset[Owner]:
        """All in whose timetable a class stands."""
        rooms = [Owner("room", name) for name in entry.rooms]
        return frozenset(self._people(entry.assignment, entry.units) + rooms)

    def _people(self, assignment: Assignment, units: frozenset[int]) -> list[Owner]:
        groups = {owner for unit in units for owner in self._groups_with[unit]}
        groups.update(Owner("group", name) for name in assignment.groups)
        people = [*groups, *(Owner("teacher", name) for name in dict.fromkeys(assignment.teachers))]
        if assignment.course:
            people.append(Owner("course", assignment.course))
        if self.named:
            attending = self.attendance.at(assignment).everyone
            people += [self.named[name] for name in attending if name in self.named]
        return people
