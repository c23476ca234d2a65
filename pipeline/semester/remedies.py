"""What can be done about one meeting, best first: a cover, another room, or a make-up time."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import StrEnum
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from pipeline.model.term import Assignment, Room
from pipeline.model.wording import count
from pipeline.rules.catalogue import CATALOGUE
from pipeline.semester.clashing_students import engagements, new_clashes, students_in
from pipeline.semester.decisions import decided, seated, teachers_away
from pipeline.semester.meetings import Meeting, Status
from pipeline.semester.plans import EVERYONE, Plan, Resource
from pipeline.semester.timeline import Semester
from pipeline.semester.week_judge import WeekJudge

ROOMS_FOR_A_TIME = 3  # free rooms in which a time is tried against the hard rules


class Kind(StrEnum):
    COVER = "cover"
    ROOM = "room"
    MAKE_UP = "make-up"
    CANCEL = "cancel"


class Remedy(NamedTuple):
    kind: Kind
    meeting: Meeting  # as it would be
    why: str = ""
    gaps: int = 0  # how many it adds, for teachers and smallest subgroups
    clashes: int = 0  # how many enrolled students could not come


class Remedies:
    """Every remedy is free of clashes and absences, and breaks no hard rule further.

    Only `clashing_make_ups` give enrolled students a new clash.
    Nothing is proposed for the past: a cover or a room from `today` on, and a make-up from the day after.
    """

    def __init__(self, semester: Semester, today: datetime.date) -> None:
        self.semester, self.today, self.judge = semester, today, WeekJudge(semester)
        self._suitable_rooms = cache(suitable_rooms)
        self.trials = 0  # how many times and covers have been judged, as a measure of work

    def best(self, meeting: Meeting, each: int) -> list[Remedy]:
        """So many of each kind."""
        make_ups = list(islice(self.make_ups(meeting), each)) or self.clashing_make_ups(meeting)
        kinds = (self.covers(meeting), self.rooms(meeting), make_ups)
        return [remedy for remedies in kinds for remedy in islice(remedies, each)]

    def in_place(self, meeting: Meeting) -> Iterator[Remedy]:
        """Those that keep its time."""
        return chain(self.covers(meeting), self.rooms(meeting))

    def covers(self, meeting: Meeting) -> Iterator[Remedy]:
        """The others of its pool, then colleagues who teach the subject, then those of the department.

        They get a room if it needs one.
        """
        if meeting.planned is None or not self._may_stay(meeting):
            return
        away = teachers_away(self.semester, meeting)
        if not away and any(self.semester.obstacles(meeting)):
            return  # the trouble is not the teacher
        staying = tuple(name for name in meeting.teachers if away and name not in away)
        for name, why, gaps in self._colleagues(meeting, away or meeting.teachers):
            if new := self._in_some_room(replace(meeting, teachers=(*staying, name)), meeting):
                yield Remedy(Kind.COVER, new, why, gaps)

    def _colleagues(self, meeting: Meeting, replaced: Sequence[str]) -> list[tuple[str, str, int]]:
        """Those who are free, each with why they would do and the gaps that it gives them."""
        plan = self.semester.plan_on(meeting.date)
        row = plan.term.assignment.get(meeting.assignment)
        subject = row.subject if row else ""
        pooled = {
            name for pool in (row.pools if row else ()) if _is_open(pool, meeting, replaced) for name in pool
        }
        knows = {
            name
            for one in plan.term.assignments
            if subject and one.subject == subject
            for name in one.possible_teachers
        }
        departments = {one.department for one in plan.term.teachers if one.name in replaced} - {""}
        covering = Counter(
            name
            for one in self.semester.changed.values()
            if one.takes_place and one.planned
            for name in set(one.teachers) - set(one.planned.teachers)
        )
        ranked = []
        for one in plan.term.teachers:
            fits = {
                "belongs to its pool": one.name in pooled,
                f"teaches {subject}": one.name in knows,
                f"is in {one.department}": one.department in departments,
            }
            if one.name not in meeting.teachers and any(fits.values()):
                day = self._day(meeting.date, ("teacher", one.name), meeting)
                if not day.blocked & meeting.periods:
                    gaps = max(0, day.gaps_added(meeting.periods))
                    rank, why = next((rank, why) for rank, why in enumerate(fits) if fits[why])
                    ranked.append((rank, gaps, not day.busy, covering[one.name], one.name, why))
        return [(name, why, gaps) for _, gaps, _, _, name, why in sorted(ranked)]

    def rooms(self, meeting: Meeting) -> Iterator[Remedy]:
        """At the same time, with the same teachers."""
        obstacles = self.semester.obstacles(meeting)
        if meeting.room and self._may_stay(meeting) and all(one.resource[0] == "room" for one in obstacles):
            for new in self._in_free_rooms(meeting):
                if new.room_text != meeting.room_text and self.is_sound(new, meeting):
                    row = self.semester.plan_on(new.date).term.room[new.room or ""]
                    seats = "" if row.capacity is None else count(row.capacity, "seat")
                    yield Remedy(
                        Kind.ROOM, self._decided(new), ", ".join(filter(None, (seats, row.building)))
                    )

    def make_ups(self, meeting: Meeting) -> Iterator[Remedy]:
        """Times with the fewest new gaps; then on days when its people are in; then the soonest after."""
        for time in sorted(one for one in self._free_times(meeting) if not one.clashes):
            if new := self._in_some_room(replace(meeting, date=time.date, period=time.period), meeting):
                why = count(time.gaps, "new gap") if time.gaps else "no new gap"
                yield Remedy(Kind.MAKE_UP, new, why, time.gaps)

    def clashing_make_ups(self, meeting: Meeting) -> Iterator[Remedy]:
        """For when there is no other: those that some of its students would miss, the fewest first."""
        if not self.semester.latest_plan.term.enrolments:
            return
        for time in sorted(one for one in self._free_times(meeting) if one.clashes):
            moved = replace(meeting, date=time.date, period=time.period)
            if new := self._in_some_room(moved, meeting, may_clash=True):
                why = f"{count(time.clashes, 'student')} would clash"
                yield Remedy(Kind.MAKE_UP, new, why, time.gaps, time.clashes)

    def _free_times(self, meeting: Meeting) -> Iterator["_Time"]:
        if self.semester.is_dropped(meeting):
            return
        for date in self.semester.dates(self.today + datetime.timedelta(1)):
            if self.semester.teaching_day(date) is None:
                continue
            plan = self.semester.plan_on(date)
            people = [one for one in plan.resources_of(meeting) if one[0] != "room"]
            days = [self._day(date, person, meeting) for person in people]
            blocked = self._closed(date, EVERYONE) | self._closed(date, ("assignment", meeting.assignment))
            for day in days:
                blocked |= day.blocked
            engaged = list(engagements(self.semester, meeting, date, ~blocked))
            for period in range(len(plan.term.periods) - meeting.length + 1):
                periods = ((1 << meeting.length) - 1) << period
                if not blocked & periods and (date, period) != (meeting.date, meeting.period):
                    gaps = sum(max(0, day.gaps_added(periods)) for day in days)
                    journeys = sum(not day.busy for day in days)
                    clashes = len(students_in(one for one in engaged if one.periods & periods))
                    distance = abs((date - meeting.date).days)
                    yield _Time(clashes, gaps, journeys, date < meeting.date, distance, date, period)

    def _may_stay(self, meeting: Meeting) -> bool:
        is_open = meeting.planned is None or self.semester.teaching_day(meeting.date) is not None
        return is_open and meeting.date >= self.today and not self.semester.is_dropped(meeting)

    def _in_some_room(self, new: Meeting, old: Meeting, may_clash: bool = False) -> Meeting | None:
        """In its own room if that is free. No room is sought for a time that a rule forbids anyway."""
        self.trials += 1
        if not all(CATALOGUE[rule].reads_rooms for rule in self.judge.broken_by(new, old)):
            return None
        tries = islice(self._in_free_rooms(new), ROOMS_FOR_A_TIME) if new.room else [new]
        return next((self._decided(one) for one in tries if self.is_sound(one, old, may_clash)), None)

    def _in_free_rooms(self, meeting: Meeting) -> Iterator[Meeting]:
        plan = self.semester.plan_on(meeting.date)
        for room in self._suitable_rooms(
            plan, replace(plan.assignment_of(meeting), teachers=()), meeting.room
        ):
            if (
                room.parts
                or not self._day(meeting.date, ("room", room.name), meeting).blocked & meeting.periods
            ):
                yield seated(self.semester, meeting, room.name)

    def is_sound(self, new: Meeting, old: Meeting, may_clash: bool = False) -> bool:
        """Whether a meeting may be held so, instead of as it was. `may_clash` is for enrolled students."""
        if not may_clash and self._adds_clashes(new, old):
            return False
        return not any(self.semester.obstacles(new)) and not any(self.judge.broken_by(new, old))

    def _adds_clashes(self, new: Meeting, old: Meeting) -> bool:
        """A meeting that the office has moved on to some students' other class may stay there."""
        is_settled = (new.date, new.period) == (old.date, old.period) and self.semester.changes_to(old.id)
        return not is_settled and bool(new_clashes(self.semester, new))

    def _decided(self, meeting: Meeting) -> Meeting:
        return decided(self.semester, meeting, Status.CHANGED if meeting.planned else Status.EXTRA)

    def _day(self, date: datetime.date, resource: Resource, without: Meeting) -> "_Day":
        busy = 0
        for one in self.semester.on(date, [resource]):
            if one.takes_place and one.id != without.id:
                busy |= one.periods
        return _Day(busy, self._closed(date, resource) | self._closed(date, EVERYONE))

    def _closed(self, date: datetime.date, resource: Resource) -> int:
        day = self.semester.teaching_day(date)
        weekly = self.semester.plan_on(date).weekly_absences(resource, day) if day else []
        closed = 0
        for row in (*weekly, *self.semester.away_on(date).get(resource, ())):
            closed |= -1 if row.period is None else 1 << row.period
        return closed


def _is_open(pool: tuple[str, ...], meeting: Meeting, replaced: Sequence[str]) -> bool:
    """Whether none of the teachers who stay is from this pool."""
    return all(name in replaced or name not in pool for name in meeting.teachers)


class _Time(NamedTuple):
    """A time for a make-up. The fields are in the order in which they count."""

    clashes: int
    gaps: int
    journeys: int
    is_earlier: bool
    distance: int  # in days
    date: datetime.date
    period: int


class _Day(NamedTuple):
    """One resource's periods on a date, as bit masks."""

    busy: int
    closed: int

    @property
    def blocked(self) -> int:
        return self.busy | self.closed

    def gaps_added(self, periods: int) -> int:
        return self._gaps(self.busy | periods) - self._gaps(self.busy)

    def _gaps(self, busy: int) -> int:
        first_to_last = (1 << busy.bit_length()) - (busy & -busy) if busy else 0
        return (first_to_last & ~busy & ~self.closed).bit_count()


def suitable_rooms(plan: Plan, row: Assignment, own_name: str | None) -> list[Room]:
    """Its own room; then the others that suit it, those of the same building and the smallest first."""
    own, seats = plan.term.room.get(own_name or ""), plan.students.seats(row)
    others = [room for room in plan.term.rooms if room is not own and not any(room_faults(row, seats, room))]
    building = own.building if own else ""
    others.sort(key=lambda room: (room.building != building, room.capacity is None, room.capacity or 0))
    return [own, *others] if own else others


def room_faults(row: Assignment, seats: int, room: Room) -> Iterator[str]:
    """Why a room does not suit a class. Each follows "room R"."""
    for feature in row.features:
        if feature not in room.features:
            yield f"has no {feature}"
    if row.rooms and room.name not in row.rooms:
        yield "is not among the assignment's rooms"
    if room.capacity is not None and room.capacity < seats:
        yield f"has {count(room.capacity, 'seat')} for {count(seats, 'student')}"
