"""The one place where meetings are derived: from the teaching days, their plans, and the log."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from pipeline.model.errors import InputError
from pipeline.model.names import shown
from pipeline.model.term import Absence, DatedAbsence, Term
from pipeline.model.term_dates import TeachingDay
from pipeline.model.timetable import Placement, Timetable
from pipeline.model.weekdays import weekdays_of
from pipeline.semester.clashing_students import forbidden_clashes
from pipeline.semester.meetings import Change, Meeting, Status, in_time_order, parse_class_id
from pipeline.semester.plans import EVERYONE, InForce, Plan, Resource, days_in_force, run_in_force

DROPPED: Resource = ("plan", "")  # the obstacle of a changed meeting whose class a republication dropped
STUDENTS: Resource = ("students", "")  # those enrolled students whose clashes are forbidden


class Obstacle(NamedTuple):
    """Why a resource cannot be at a meeting: an absence, or another meeting."""

    resource: Resource
    cause: Absence | DatedAbsence | Meeting | None


class Semester:
    """A term's meetings. A plan is loaded only when a date that it rules is asked for.

    A meeting that has been changed is whole in the log. It stands in the place of the plan's meeting with the
    same id, and so no republication can alter it.
    """

    def __init__(
        self,
        publications: Sequence[InForce],
        days: Iterable[tuple[TeachingDay, int]],
        log: Iterable[Change],
        load_plan: Callable[[int], Plan],
    ) -> None:
        self.publications, self.days = publications, list(days)
        self.plan = cache(load_plan)
        self._planned = cache(self._expand)
        self._days_on: dict[datetime.date, list[tuple[TeachingDay, int]]] = defaultdict(list)
        self._days_in: dict[int, list[tuple[TeachingDay, int]]] = defaultdict(list)  # by week
        for day, run in self.days:
            self._days_on[day.date].append((day, run))
            self._days_in[day.week].append((day, run))
        self.log = list(log)
        self.version = 0  # goes up whenever a meeting may have changed
        self._read_log()

    @classmethod
    def of_one_run(cls, run: int, term: Term, timetable: Timetable) -> "Semester":
        """As if this run alone were published, from the start, and nothing were logged."""
        publications = [InForce(run, None)]
        return cls(
            publications, days_in_force(publications, {run: term}), [], lambda _: Plan(run, term, timetable)
        )

    # The log

    def _read_log(self) -> None:
        self.version += 1
        self.undone = {change.undoes for change in self.log}
        standing = [change for change in self.log if change.number not in self.undone]
        self.absences = {change.number: change.absence for change in standing if change.absence}
        self._away: dict[datetime.date, dict[Resource, list[DatedAbsence]]] = {}
        self.changed: dict[str, Meeting] = {}
        self._changed_on: dict[datetime.date, dict[str, Meeting]] = defaultdict(dict)
        for change in standing:
            if change.meeting:
                self.suppose(change.meeting)

    def record(self, changes: Iterable[Change]) -> None:
        """Take in entries that have been added to the log, and forget whatever was only supposed."""
        self.log += changes
        self._read_log()

    def forget_suppositions(self) -> None:
        """Go back to what the log says."""
        self._read_log()

    def changes_to(self, meeting_id: str) -> list[Change]:
        """The entries about a meeting that have not been undone, oldest first."""
        own = (change for change in self.log if change.meeting and change.meeting.id == meeting_id)
        return [change for change in own if change.number not in self.undone]

    def dates_touched_by(self, changes: Iterable[Change]) -> set[datetime.date]:
        """The dates on which these entries of the log may have altered some meeting."""
        numbers = {change.undoes or change.number for change in changes}
        dates, meetings = set[datetime.date](), set[str]()
        for change in self.log:
            if change.number in numbers and change.absence:
                dates.update(self.dates(change.absence.first, change.absence.last))
            elif change.number in numbers and change.meeting:
                meetings.add(change.meeting.id)
        dates.update(one.meeting.date for one in self.log if one.meeting and one.meeting.id in meetings)
        return dates | {planned.date for planned in map(self.as_planned, meetings) if planned}

    def suppose(self, meeting: Meeting) -> None:
        """Go on as if the log had this meeting so."""
        self.version += 1
        if meeting.id in self.changed:
            del self._changed_on[self.changed[meeting.id].date][meeting.id]
        self.changed[meeting.id] = self._changed_on[meeting.date][meeting.id] = meeting

    # Dates and plans

    def plan_on(self, date: datetime.date) -> Plan:
        """The plan in force; before any is, the first."""
        run = run_in_force(self.publications, date)
        return self.plan(self.publications[0].run if run is None else run)

    @property
    def latest_plan(self) -> Plan:
        return self.plan(self.publications[-1].run)

    def plans_latest_first(self) -> Iterator[Plan]:
        return (self.plan(one.run) for one in reversed(self.publications))

    def check_dated(self) -> None:
        """Raise InputError, saying what the term lacks, if it has no dates."""
        if not self.days:
            _ = self.latest_plan.dates

    def check_changeable(self) -> None:
        """Raise InputError for an exam session, whose meetings are not changed one at a time."""
        if (term := self.latest_plan.term).is_session:
            raise InputError(
                f"{shown(term.name)} is an exam session, so it is changed as a whole: move the exam at the "
                "desk (`timetable web`), or use `timetable run --keep`; then publish the new run"
            )

    def teaching_day(self, date: datetime.date) -> TeachingDay | None:
        """The day of the plan that is held on a date."""
        return next((day for day, _ in self._days_on.get(date, ()) if day.is_held), None)

    def day_of_bells(self, date: datetime.date) -> int | None:
        """For `Term.bells`: the day that is held on a date, else its weekday if the term has that."""
        if day := self.teaching_day(date):
            return day.day
        weekdays = weekdays_of(self.plan_on(date).term.days) or ()
        return weekdays.index(date.weekday()) if date.weekday() in weekdays else None

    def dates(
        self, first: datetime.date | None = None, last: datetime.date | None = None
    ) -> list[datetime.date]:
        """Those on which anything may meet, in order."""
        dates = {*self._days_on, *(date for date, own in self._changed_on.items() if own)}
        return sorted(date for date in dates if (first or date) <= date <= (last or date))

    # Meetings

    def meetings(
        self,
        first: datetime.date | None = None,
        last: datetime.date | None = None,
        of: tuple[str, str | None] = ("all", None),
    ) -> list[Meeting]:
        """Those between two dates, of a teacher, group, room or assignment, each where it now is."""
        found = []
        for date in self.dates(first, last):
            standing = self.on(date, self.plan_on(date).resources_named(*of))
            found += [self.judged(one) for one in standing if one.status is not Status.HOLIDAY]
        return sorted(found, key=in_time_order)

    def hit_meetings(
        self,
        first: datetime.date | None = None,
        last: datetime.date | None = None,
        of: tuple[str, str | None] = ("all", None),
    ) -> list[Meeting]:
        """Those of `meetings` that are hit, found without going through the others."""
        dates = [date for date in self._unusual_dates() if (first or date) <= date <= (last or date)]
        hit = [one for one in self.exceptions(dates) if one.status is Status.HIT]
        return [one for one in hit if self._is_of(one, of)]

    def _is_of(self, meeting: Meeting, owner: tuple[str, str | None]) -> bool:
        plan = self.plan_on(meeting.date)
        return not set(plan.resources_named(*owner)).isdisjoint(_concerned(plan, meeting))

    def meeting(self, meeting_id: str) -> Meeting:
        """By its id. Raises InputError if there is none."""
        found = self.changed.get(meeting_id) or self.as_planned(meeting_id)
        if found is None:
            raise InputError(f"there is no meeting {shown(meeting_id)}: `timetable meetings` lists their ids")
        return self.judged(found)

    def as_planned(self, meeting_id: str) -> Meeting | None:
        """As the plans now in force have it, whatever the log says."""
        if (parsed := parse_class_id(meeting_id)) is None:
            return None
        assignment, _, week = parsed
        for day, run in self._days_in.get(week, ()):
            for one in self._planned(day, run, (("assignment", assignment),)):
                if one.id == meeting_id:
                    return one
        return None

    def on(self, date: datetime.date, resources: Sequence[Resource]) -> list[Meeting]:
        """The date's meetings that take any of these resources, not yet judged for being hit."""
        found = [
            one
            for day, run in self._days_on.get(date, ())
            for one in self._planned(day, run, tuple(resources))
            if one.id not in self.changed
        ]
        if changed := self._changed_on.get(date):
            plan, wanted = self.plan_on(date), set(resources)
            found += [one for one in changed.values() if not wanted.isdisjoint(_concerned(plan, one))]
        return found

    def _expand(self, day: TeachingDay, run: int, resources: tuple[Resource, ...]) -> list[Meeting]:
        plan, rivals = self.plan(run), self._earlier_days_of_other_runs(day, run)
        return [
            plan.meeting(one, day, self._times_met(one, rivals)) for one in plan.classes_on(day, resources)
        ]

    def _earlier_days_of_other_runs(self, day: TeachingDay, run: int) -> list[tuple[TeachingDay, int]]:
        """There are some only in the week of a republication."""
        return [(other, its) for other, its in self._days_in[day.week] if its != run and other < day]

    def _times_met(self, one: Placement, days: list[tuple[TeachingDay, int]]) -> int:
        return sum(
            other.number == one.number
            for day, run in days
            for other in self.plan(run).classes_on(day, [("assignment", one.assignment)])
        )

    # What is hit

    def judged(self, meeting: Meeting) -> Meeting:
        """The meeting, marked as hit if it cannot be held."""
        return replace(meeting, status=Status.HIT) if any(self.troubles(meeting)) else meeting

    def troubles(self, meeting: Meeting) -> Iterator[Obstacle]:
        """Why a meeting is hit. Where a change and a later plan clash, it is the change that is hit."""
        if not meeting.takes_place:
            return
        if meeting.id not in self.changed:
            yield from self._dated_absences(meeting)
            return
        yield from self.obstacles(meeting)
        if self.is_dropped(meeting):
            yield Obstacle(DROPPED, None)

    def obstacles(self, meeting: Meeting) -> Iterator[Obstacle]:
        """Everything that stands against holding a meeting as it is given."""
        yield from self._dated_absences(meeting)
        plan, day = self.plan_on(meeting.date), self.teaching_day(meeting.date)
        if day:
            for resource in _concerned(plan, meeting):
                rows = plan.weekly_absences(resource, day)
                yield from (Obstacle(resource, row) for row in rows if _falls_in(row, meeting))
        if plan.term.is_session:
            return  # exams share rooms, and only a new run moves one
        for resource in plan.resources_of(meeting):
            for other in () if plan.is_shared(resource) else self.on(meeting.date, [resource]):
                if other.id != meeting.id and other.takes_place and other.periods & meeting.periods:
                    yield Obstacle(resource, other)
        yield from (Obstacle(STUDENTS, one.cause) for one in forbidden_clashes(self, meeting))

    def _dated_absences(self, meeting: Meeting) -> Iterator[Obstacle]:
        if away := self.away_on(meeting.date):
            for resource in _concerned(self.plan_on(meeting.date), meeting):
                yield from (
                    Obstacle(resource, row) for row in away.get(resource, ()) if _falls_in(row, meeting)
                )

    def away_on(self, date: datetime.date) -> dict[Resource, list[DatedAbsence]]:
        """The logged absences of a date."""
        if date not in self._away:
            away = defaultdict(list)
            for row in self.absences.values():
                if row.first <= date <= row.last:
                    plan = self.plan_on(date)
                    if row.day is None or plan.dates.weekdays[row.day : row.day + 1] == (date.weekday(),):
                        for resource in plan.resources_named(row.kind, row.name):
                            away[resource].append(row)
            self._away[date] = dict(away)
        return self._away[date]

    def is_dropped(self, meeting: Meeting) -> bool:
        """Whether a later plan, in force on the meeting's dates, no longer has its class in that week."""
        parsed = parse_class_id(meeting.id)
        if meeting.planned is None or parsed is None:
            return False
        plan = self.plan_on(min(meeting.date, meeting.planned.date))
        return (
            plan.run != meeting.run and not plan.has_class(*parsed) and self._is_later(plan.run, meeting.run)
        )

    def _is_later(self, run: int, than: int) -> bool:
        last_time = {one.run: position for position, one in enumerate(self.publications)}
        return last_time[run] > last_time[than]

    def exceptions(self, dates: Iterable[datetime.date] | None = None) -> list[Meeting]:
        """The meetings on these dates, or on any, that are not simply their plan's class in its week."""
        found = []
        for date in self._unusual_dates() if dates is None else dates:
            is_split = any(self._earlier_days_of_other_runs(*one) for one in self._days_on.get(date, ()))
            suspects = {
                one.id: one for one in self.on(date, [EVERYONE] if is_split else list(self.away_on(date)))
            }
            for one in map(self.judged, (suspects | self._changed_on.get(date, {})).values()):
                if one.status is Status.HIT or one.id in self.changed or one.is_repeat:
                    found.append(one)
        return sorted(found, key=in_time_order)

    def _unusual_dates(self) -> list[datetime.date]:
        dates = {date for row in self.absences.values() for date in self.dates(row.first, row.last)}
        dates |= {day.date for day, run in self.days if self._earlier_days_of_other_runs(day, run)}
        return [date for date in self.dates() if date in dates or self._changed_on.get(date)]


def _concerned(plan: Plan, meeting: Meeting) -> tuple[Resource, ...]:
    """All whose absence would hit it."""
    return (*plan.resources_of(meeting), ("assignment", meeting.assignment), EVERYONE)


def _falls_in(absence: Absence | DatedAbsence, meeting: Meeting) -> bool:
    return absence.period is None or bool(meeting.periods >> absence.period & 1)
