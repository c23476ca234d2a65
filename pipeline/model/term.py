"""A term's source rows. Rows refer to each other by name, and to days and periods by index from 0.

`source` says where a row came from ("assignments.csv, row 14"), for messages only: it takes no part in
equality or in a snapshot's hash.
"""

import datetime
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

from pipeline.model.rules import Rule
from pipeline.model.totals import comes_to, total_meant
from pipeline.model.weeks import ALL, MAX_WEEKS, week_mask, weeks_needed

MAX_PERIODS = 60  # one person's day is a machine word
MAX_DAYS = 60
DEFAULTS_EDITION = 2  # goes up with each release that changes the default costs


@dataclass(frozen=True, slots=True)
class Period:
    start: datetime.time | None = None
    end: datetime.time | None = None
    name: str = ""  # a label other than its number, such as FET's name for the hour


@dataclass(frozen=True, slots=True)
class DayBell:
    """A period's times on one day, where they differ from its usual ones."""

    day: int
    period: int
    start: datetime.time | None = None
    end: datetime.time | None = None


@dataclass(frozen=True, slots=True)
class Holiday:
    """A date with no classes, or with `to` a range of them."""

    date: datetime.date
    name: str = ""
    to: datetime.date | None = None
    moved_to: datetime.date | None = None  # the date on which its classes are held instead
    counted: bool = True  # False leaves each week that it wholly covers out of the numbering
    source: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Sitting:
    """A time at which exams may be held."""

    date: datetime.date
    start: datetime.time
    minutes: int
    penalty: float = 0.0  # for each exam in it
    source: str = field(default="", compare=False)

    @property
    def begins(self) -> datetime.datetime:
        return datetime.datetime.combine(self.date, self.start)


@dataclass(frozen=True, slots=True)
class Exam:
    """What an assignment of an exam session has besides. Its `teachers` are the examiners."""

    minutes: int
    alone: bool = False  # it shares no room
    date: datetime.date | None = None  # pins it, as does `start`
    start: datetime.time | None = None


@dataclass(frozen=True, slots=True)
class Teacher:
    name: str
    department: str = ""
    source: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Group:
    """`includes` adds the students of groups that belong elsewhere, such as an elective's."""

    name: str
    size: int | None = None
    parent: str | None = None
    division: str = ""
    includes: tuple[str, ...] = ()
    source: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Student:
    name: str
    group: str | None = None  # whose classes they attend too
    source: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Enrolment:
    """A student takes a course: one section of each of its kinds. Further rows may fix further kinds."""

    student: str
    course: str
    assignment: str | None = None  # fixes the section of its kind
    source: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Room:
    """A room with `parts` is combined: a class in it takes one distinct real room from each part.

    Its own capacity, building and features count, not those of its real rooms; the absences of both do.
    Several classes may be in one combined room at once if their real rooms differ.
    """

    name: str
    capacity: int | None = None  # None seats any number
    building: str = ""
    features: tuple[str, ...] = ()
    parts: tuple[tuple[str, ...], ...] = ()
    source: str = field(default="", compare=False)
    exam_capacity: int | None = None  # None is the same as `capacity`

    @property
    def exam_seats(self) -> int | None:
        return self.capacity if self.exam_capacity is None else self.exam_capacity


@dataclass(frozen=True, slots=True)
class Travel:
    """Free periods needed between two buildings, either way unless the reverse has a row of its own."""

    origin: str
    destination: str
    periods: int
    source: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Assignment:
    """An entry of the paper's matrix P.

    With `needs_room` it takes one of `rooms`, or any room if that is empty. Without, it takes one of
    `rooms` or none at all: in the table, the list then holds the word `none`.

    Who is chosen from its `pools`, and who is in it as a section, is for a timetable to say. `as_taught`
    gives the term in which `teachers` and `students` include them.
    """

    name: str
    per_week: float  # a multiple of 0.5; with `total` give 0, and the term makes it the average
    subject: str = ""
    kind: str = ""
    teachers: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    length: int = 1
    weeks: str = ALL
    features: tuple[str, ...] = ()
    rooms: tuple[str, ...] = ()
    needs_room: bool = True
    priority: int = 0  # higher is placed first, and left out last
    size: int | None = None  # seats needed, where that is not the sum of the groups' sizes
    tags: tuple[str, ...] = ()  # further kinds, for rules to select by
    total: int | None = None  # meetings in the term, in place of per_week
    note: str = ""
    link: str = ""
    source: str = field(default="", compare=False)
    pools: tuple[tuple[str, ...], ...] = ()  # one teacher of each pool teaches too
    course: str = ""  # the assignments of one course and kind are its sections
    limit: int | None = None  # places for enrolled students
    with_section: str | None = None  # a section of another kind that its students must also be in
    students: tuple[str, ...] = ()  # only in a term as taught: the enrolled students who are in it
    exam: Exam | None = None  # only in a session

    @property
    def sure_teachers(self) -> tuple[str, ...]:
        """Those who teach it whoever is chosen from the pools."""
        return tuple(name for name in self.teachers if not any(name in pool for pool in self.pools))

    @property
    def possible_teachers(self) -> tuple[str, ...]:
        """Those who teach it, or may be chosen to."""
        return tuple(dict.fromkeys(chain(self.teachers, *self.pools)))

    @property
    def description(self) -> str:
        """The subject and kind, for messages; empty where the name already says them."""
        what = f"{self.subject} {self.kind}".strip()
        return "" if self.name.startswith(what) else what


def has_kind(assignment: Assignment, kind: str) -> bool:
    """Whether this is the assignment's kind, or one of its tags."""
    return kind == assignment.kind or kind in assignment.tags


@dataclass(frozen=True, slots=True)
class Absence:
    """A row of `unavailable`. Kind `all` is a break for everyone, and has no name."""

    kind: str  # teacher, group, room, assignment or all
    name: str | None = None
    day: int | None = None
    period: int | None = None
    weeks: str = ALL
    reason: str = ""
    source: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class DatedAbsence:
    """A row of `unavailable` with dates. It binds meetings; to the weekly plan it is only a cost."""

    kind: str  # as in Absence
    name: str | None
    first: datetime.date
    last: datetime.date
    day: int | None = None
    period: int | None = None
    reason: str = ""
    source: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Fixed:
    """Pins one class of an assignment; what is None stays free. Each row takes a class of its own."""

    assignment: str
    day: int | None = None
    period: int | None = None
    weeks: str | None = None
    room: str | None = None
    source: str = field(default="", compare=False)


@dataclass(frozen=True)
class Term:
    name: str
    days: tuple[str, ...]
    periods: tuple[Period, ...]
    teachers: tuple[Teacher, ...] = ()
    groups: tuple[Group, ...] = ()
    rooms: tuple[Room, ...] = ()
    assignments: tuple[Assignment, ...] = ()
    absences: tuple[Absence, ...] = ()
    fixed: tuple[Fixed, ...] = ()
    rules: tuple[Rule, ...] = ()
    travel: tuple[Travel, ...] = ()
    holidays: tuple[Holiday, ...] = ()
    first_day: datetime.date | None = None
    weeks: int | None = None
    time_zone: str = ""
    default_costs: bool = True  # False for FET and CB-CTT files, whose rules are all written out
    skipped: tuple[str, ...] = ()  # what --skip-unsupported left out of the input
    dated_absences: tuple[DatedAbsence, ...] = ()
    day_bells: tuple[DayBell, ...] = ()
    defaults_edition: int = DEFAULTS_EDITION  # a snapshot keeps the default costs that it was taken with
    students: tuple[Student, ...] = ()
    enrolments: tuple[Enrolment, ...] = ()
    sittings: tuple[Sitting, ...] = ()  # with any, it is an exam session: see `sessions.py`

    def __post_init__(self) -> None:
        if any(row.total is not None or row.per_week % 0.5 for row in self.assignments):
            object.__setattr__(self, "assignments", tuple(map(self._with_total, self.assignments)))

    def _with_total(self, row: Assignment) -> Assignment:
        """The row with `per_week` and `total` each worked out from the other. What is wrong stays so.

        With `per_week` as the average, its whole part is always the number of weekly classes, and a fraction
        is always one class more.
        """
        if not (isinstance(self.weeks, int) and 0 < self.weeks <= MAX_WEEKS):
            return row
        try:
            weeks = week_mask(row.weeks, self.weeks).bit_count()
        except ValueError:
            return row
        total = total_meant(row.per_week, weeks) if weeks and row.total is None else row.total
        if not (weeks and isinstance(total, int)):
            return row
        if row.per_week and not comes_to(row.per_week, total, weeks):
            return row
        return replace(row, per_week=total / weeks, total=total)

    @cached_property
    def week_count(self) -> int:
        """`weeks`, or if that is blank the fewest weeks that the rows need."""
        if self.weeks:
            return self.weeks
        texts = {row.weeks for row in self.assignments} | {row.weeks for row in self.absences}
        texts |= {row.weeks for row in self.fixed if row.weeks}
        alternates = any(row.per_week % 1 for row in self.assignments)
        return max([2 if alternates else 1, *map(weeks_needed, texts)])

    def mask(self, weeks: str) -> int:
        return week_mask(weeks, self.week_count)

    def bells(self, day: int | None, period: int) -> Period:
        """A period as it is on a day. None is a date that is none of the term's days."""
        own = next((row for row in self.day_bells if (row.day, row.period) == (day, period)), None)
        return Period(own.start, own.end, self.periods[period].name) if own else self.periods[period]

    @property
    def is_session(self) -> bool:
        """Whether it is an exam session."""
        return bool(self.sittings)

    @cached_property
    def has_pools(self) -> bool:
        """Whether the search has any teacher to choose."""
        return any(row.pools for row in self.assignments)

    @cached_property
    def assignment(self) -> dict[str, Assignment]:
        return {row.name: row for row in self.assignments}

    @cached_property
    def fixed_weeks(self) -> dict[str, list[str]]:
        """By assignment: the weeks that its rows of `fixed` name."""
        named: dict[str, list[str]] = {}
        for row in self.fixed:
            if row.weeks:
                named.setdefault(row.assignment, []).append(row.weeks)
        return named

    @cached_property
    def group(self) -> dict[str, Group]:
        return {row.name: row for row in self.groups}

    @cached_property
    def room(self) -> dict[str, Room]:
        return {row.name: row for row in self.rooms}
