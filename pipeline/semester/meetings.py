"""A meeting, and an entry of the log."""

import datetime
import re
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from pipeline.model.room_text import room_text
from pipeline.model.term import DatedAbsence

_CLASS_ID = re.compile(r"(.+)/([0-9]{1,4})/w([0-9]{1,2})(?:\+[0-9]{1,2})?", re.DOTALL)


class Status(StrEnum):
    PLANNED = "planned"
    HIT = "hit"  # it cannot be held as it stands, and needs a decision
    CHANGED = "changed"
    CANCELLED = "cancelled"
    EXTRA = "extra"  # a booking
    HOLIDAY = "holiday"  # lost with its day; it is not listed, but can be made up


class Planned(NamedTuple):
    """How the weekly plan has a meeting."""

    date: datetime.date
    period: int
    room: str | None
    teachers: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Meeting:
    """A class on a date, or a booking."""

    id: str  # it survives a move and a republication
    date: datetime.date
    period: int  # the first, from 0
    length: int
    assignment: str  # for a booking, its title
    teachers: tuple[str, ...]
    groups: tuple[str, ...]
    room: str | None
    parts: tuple[str, ...]  # the real rooms, if the room is combined
    status: Status
    run: int  # whose plan it comes from, or was in force when it was last changed
    number: int | None = None  # which class of the assignment, from 0; None for a booking
    planned: Planned | None = None  # None for a booking
    invigilators: tuple[str, ...] = ()  # of an exam's rooms

    @property
    def periods(self) -> int:
        """As a bit mask."""
        return ((1 << self.length) - 1) << self.period

    @property
    def takes_place(self) -> bool:
        """A meeting that is hit still holds its people and its room, until it is decided."""
        return self.status not in (Status.CANCELLED, Status.HOLIDAY)

    @property
    def is_repeat(self) -> bool:
        """Whether its class has already met in this week, under an earlier publication."""
        return "+" in self.id.rpartition("/")[2]

    @property
    def room_text(self) -> str | None:
        """As in a timetable's CSV: `Labs [214;216]` for a combined room."""
        return room_text(self.room, self.parts)


class Action(StrEnum):
    ABSENT = "absent"
    CHANGE = "change"
    CANCEL = "cancel"
    BOOK = "book"
    UNDO = "undo"


@dataclass(frozen=True, slots=True)
class Change:
    """An entry of the log. It has one of `absence`, `meeting` and `undoes`."""

    action: Action
    reason: str = ""
    absence: DatedAbsence | None = None
    meeting: Meeting | None = None  # whole, as it is from now on
    undoes: int | None = None
    from_tables: bool = False  # an import made it, from a dated row of `unavailable`
    # Given when it is stored
    number: int = 0
    made_by: str = ""
    made_at: datetime.datetime | None = field(default=None, compare=False)


def class_id(assignment: str, number: int, week: int, earlier: int = 0) -> str:
    """`ALG/1/w4`. After a republication within a week, a class that meets there again is `ALG/1/w4+1`."""
    return f"{assignment}/{number + 1}/w{week}" + (f"+{earlier}" if earlier else "")


def parse_class_id(text: str) -> tuple[str, int, int] | None:
    """The assignment, the class's number from 0, and the week."""
    match = _CLASS_ID.fullmatch(text)
    return (match[1], int(match[2]) - 1, int(match[3])) if match else None


def in_time_order(meeting: Meeting) -> tuple[datetime.date, int, str]:
    """A key for sorting."""
    return meeting.date, meeting.period, meeting.id
