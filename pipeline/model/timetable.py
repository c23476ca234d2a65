"""A timetable, and what is said about one."""

from collections import namedtuple
from dataclasses import dataclass, field
from typing import NamedTuple


class Seating(NamedTuple):
    """The part of an exam that is in one room."""

    room: str
    students: int
    invigilators: tuple[str, ...] = ()  # of the room at that sitting, whichever exams share it


class Placement(NamedTuple):
    """One non-zero cell of the paper's matrix S. An unplaced class has no placement."""

    assignment: str
    number: int  # which class of the assignment, from 0
    day: int
    period: int  # the first one, from 0
    weeks: str  # as week_text spells it
    room: str | None
    parts: tuple[str, ...] = ()  # the real rooms taken, one for each part of a combined room

    @property
    def teachers(self) -> tuple[str, ...]:
        """Those chosen from the assignment's pools, one for each. All its classes have the same."""
        return ()

    @property
    def students(self) -> tuple[str, ...]:
        """Those who are in this section, where the course has several of its kind."""
        return ()

    @property
    def seating(self) -> tuple[Seating, ...]:
        """For an exam: its rooms. `room` is the first, and if there are several `parts` has them all."""
        return ()

    def with_seating(self, seating: tuple[Seating, ...]) -> "Placement":
        """An exam at the same time, in these rooms."""
        rooms = tuple(one.room for one in seating)
        where = (*self[:5], rooms[0] if rooms else None, rooms if rooms[1:] else ())
        return tuple.__new__(_PlacementWithSeating, (*where, seating)) if seating else Placement._make(where)

    def with_people(self, teachers: tuple[str, ...], students: tuple[str, ...]) -> "Placement":
        """The same placement, with these as its `teachers` and `students`."""
        if self.seating:
            return self  # an exam chooses nobody
        where = self[: len(Placement._fields)]
        if teachers or students:
            return tuple.__new__(_PlacementWithPeople, (*where, teachers, students))
        return Placement._make(where)


_WithPeople = namedtuple("_WithPeople", (*Placement._fields, "teachers", "students"))  # type: ignore[misc]


class _PlacementWithPeople(_WithPeople, Placement):  # type: ignore[misc]
    """A longer tuple, so that a placement with nobody chosen still unpacks into seven names."""

    __slots__ = ()


_WithSeating = namedtuple("_WithSeating", (*Placement._fields, "seating"))  # type: ignore[misc]


class _PlacementWithSeating(_WithSeating, Placement):  # type: ignore[misc]
    __slots__ = ()


Timetable = tuple[Placement, ...]


@dataclass(frozen=True, slots=True)
class Violation:
    rule: str  # a name from the catalogue, or a built-in such as teacher_clash
    hard: bool
    amount: float  # hard: a whole count; weighted: per average week
    cost: float  # 0 if hard
    message: str
    classes: tuple[tuple[str, int], ...]  # assignment and number
    names: tuple[str, ...] = ()  # teachers, groups and rooms


@dataclass(frozen=True)
class Score:
    placed: int
    unplaced: int
    hard: int  # summed amounts of the hard violations; unplaced classes are not among them
    cost: float
    costs: dict[str, float]  # by rule
    violations: tuple[Violation, ...] = field(default=(), repr=False)
    missing: tuple[tuple[str, int], ...] = field(default=(), repr=False)  # the unplaced classes

    @property
    def complete(self) -> bool:
        return self.unplaced == 0 and self.hard == 0


@dataclass(frozen=True, slots=True)
class Finding:
    """A sentence for an administrator. `infeasible` findings are proofs."""

    code: str
    severity: str  # infeasible, blocked (why a class stayed unplaced) or warning
    message: str
    names: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Change:
    """One class that differs. `old` counts days in the old term, and `new` in the new one."""

    kind: str  # moved (`new` is None if it is now unplaced), added, removed, teacher, groups or weeks
    assignment: str
    old: Placement | None
    new: Placement | None
    retimed: bool  # moved to another day, period or weeks, or unplaced; not just to another room
    teachers: tuple[str, ...]  # whom to tell: those who had the class and those who have it
    groups: tuple[str, ...]
    message: str
