"""When a term takes the people and rooms that it shares with another, and where the two clash."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cache
from itertools import product
from typing import NamedTuple
from zoneinfo import ZoneInfo

from pipeline.model.names import Names, shown
from pipeline.model.period_names import period_name
from pipeline.model.term import Sitting, Term
from pipeline.model.term_dates import DAY
from pipeline.model.wording import count, listing
from pipeline.semester.exam_meetings import exam_times
from pipeline.semester.meeting_phrases import date_text
from pipeline.semester.meetings import Meeting
from pipeline.semester.plans import EVERYONE, Plan, Resource
from pipeline.semester.timeline import Semester

Holder = tuple[
    str, str
]  # teacher or room, and its name; where either term is a session, also group or student
Clashes = dict[Holder, list[tuple[Meeting, Meeting]]]  # ours and theirs, in the order of time
ANY_PERIOD = -1  # as a bit mask


class Span(NamedTuple):
    """Some periods of a date. It has clock times if their bells are known."""

    date: datetime.date
    periods: int  # as a bit mask
    clock: tuple[datetime.datetime, datetime.datetime] | None

    def overlaps(self, other: "Span") -> bool:
        """By the clock where both have it, and otherwise by the periods' numbers."""
        if self.clock and other.clock:
            return self.clock[0] < other.clock[1] and other.clock[0] < self.clock[1]
        return self.date == other.date and bool(self.periods & other.periods)

    @property
    def dates(self) -> set[datetime.date]:
        """Read in another time zone, it may lie on the date before or after."""
        return {self.date, *(moment.date() for moment in self.clock or ())}


def span_of(
    term: Term, date: datetime.date, day: int | None, period: int, length: int = 1, zone: str = ""
) -> Span:
    """`day` chooses the bells. Their times are read in `zone`, if the term has a time zone of its own."""
    periods, after = ((1 << length) - 1) << period, period + length
    if after > len(term.periods):
        return Span(date, periods, None)
    start, end = term.bells(day, period).start, term.bells(day, after - 1).end
    if end is None and after < len(term.periods):
        end = term.bells(day, after).start
    if start is None or end is None:
        return Span(date, periods, None)
    begins, ends = (_in_zone(datetime.datetime.combine(date, time), term, zone) for time in (start, end))
    return Span(date, periods, (begins, ends))


def sitting_span(sitting: Sitting) -> Span:
    """Its periods are all of the date's, since a term without bell times may have any of them then."""
    return Span(
        sitting.date,
        ANY_PERIOD,
        (sitting.begins, sitting.begins + datetime.timedelta(minutes=sitting.minutes)),
    )


def _in_zone(moment: datetime.datetime, term: Term, zone: str) -> datetime.datetime:
    if not (zone and term.time_zone):
        return moment
    return moment.replace(tzinfo=ZoneInfo(term.time_zone)).astimezone(ZoneInfo(zone)).replace(tzinfo=None)


def shared_holders(theirs: Term, ours: Term) -> dict[Holder, Holder]:
    """Their people and rooms that are ours too, each with our spelling. Case and spaces may differ.

    A room that is combined in both terms is left out: only its real rooms clash.
    """
    shared = {}
    examined = ("group", "student") if theirs.is_session or ours.is_session else ()
    for kind in ("teacher", "room", *examined):
        names = Names(kind, (row.name for row in getattr(ours, f"{kind}s")))
        for row in getattr(theirs, f"{kind}s"):
            name = names.find(row.name)
            if name and not (kind == "room" and row.parts and ours.room[name].parts):
                shared[kind, row.name] = (kind, name)
    return shared


class _Takings:
    """What the meetings of one plan take of a term, in that term's spelling."""

    def __init__(self, plan: Plan, term: Term, shared: dict[Holder, Holder]) -> None:
        self.plan, self.shared = plan, shared
        self.has_students = plan.term.is_session or term.is_session
        self.resources: Sequence[Resource] = [EVERYONE] if self.has_students else list(shared)
        self._students: dict[tuple[str, tuple[str, ...]], list[Holder]] = {}

    def of(self, meeting: Meeting) -> list[Holder]:
        holders = [("teacher", name) for name in (*meeting.teachers, *meeting.invigilators)]
        holders += [("room", name) for name in (meeting.room, *meeting.parts) if name]
        if self.has_students:
            key = meeting.assignment, meeting.groups
            if key not in self._students:
                self._students[key] = self._who_attends(meeting)
            holders += self._students[key]
        return [self.shared[one] for one in dict.fromkeys(holders) if one in self.shared]

    def _who_attends(self, meeting: Meeting) -> list[Holder]:
        """A group that the other term lacks is taken as all those that share students with it."""
        groups = [name for name in meeting.groups if ("group", name) in self.shared]
        groups += self._overlapping([name for name in meeting.groups if name not in groups])
        students = sorted(self.plan.attending(meeting).enrolled)
        return [*(("group", name) for name in groups), *(("student", name) for name in students)]

    def _overlapping(self, groups: Iterable[str]) -> list[str]:
        units_of = self.plan.students.units_of
        units = frozenset[int]().union(*(units_of.get(name, ()) for name in groups))
        return [name for name, own in units_of.items() if not own.isdisjoint(units)] if units else []


class _Needs(_Takings):
    """Whom the meetings of a term's own plan cannot do without, should another term take them."""

    def _who_attends(self, meeting: Meeting) -> list[Holder]:
        attending, group_of = self.plan.attending(meeting), self.plan.students.group_of
        groups = self._overlapping(
            {*meeting.groups, *(group_of.get(name, "") for name in attending.enrolled)}
        )
        return [
            *(("group", name) for name in groups),
            *(("student", name) for name in sorted(attending.everyone)),
        ]


def uses_of(
    other: Semester, term: Term, dates: Set[datetime.date]
) -> Iterator[tuple[list[Holder], Span, Meeting]]:
    """The other's meetings about these dates: what each takes of `term`, and when on `term`'s clock."""
    by_run: dict[int, _Takings] = {}
    for date in other.dates():
        if dates.isdisjoint((date - DAY, date, date + DAY)):  # a day to spare, for time zones
            continue
        plan = other.plan_on(date)
        if plan.run not in by_run:
            by_run[plan.run] = _Takings(plan, term, shared_holders(plan.term, term))
        for meeting, span in _held_on(other, date, by_run[plan.run].resources, term.time_zone):
            yield by_run[plan.run].of(meeting), span, meeting


def clashes_between(ours: Semester, other: Semester, since: datetime.date | None = None) -> Clashes:
    """The pairs of meetings, from a date on, that want the same people or room at the same time."""
    term, dates = ours.latest_plan.term, ours.dates(since)
    taken: dict[datetime.date, dict[Holder, list[tuple[Span, Meeting]]]] = defaultdict(dict)
    for holders, span, meeting in uses_of(other, term, set(dates)):
        for date, holder in product(span.dates, holders):
            taken[date].setdefault(holder, []).append((span, meeting))
    wanted = {holder: holder for by_holder in taken.values() for holder in by_holder}
    needs = cache(lambda plan: _Needs(plan, other.latest_plan.term, wanted))
    clashes: Clashes = defaultdict(list)
    for date in (date for date in dates if taken[date]):
        own = needs(ours.plan_on(date))
        for meeting, span in _held_on(ours, date, own.resources, term.time_zone):
            for holder in own.of(meeting):
                rivals = taken[date].get(holder, ())
                clashes[holder] += [(meeting, rival) for its, rival in rivals if span.overlaps(its)]
    return {holder: pairs for holder, pairs in sorted(clashes.items()) if pairs}


def clash_text(semester: Semester, holder: Holder, other: str, pairs: list[tuple[Meeting, Meeting]]) -> str:
    """One line for all the clashes of a person, a group or a room of the semester with another term."""
    ours, theirs = min(pairs, key=lambda pair: (pair[0].date, pair[0].period))
    dates = sorted({str(meeting.date) for meeting, _ in pairs})
    term = semester.plan(ours.run).term
    time = f"at {exam_times(term, ours)[0]:%H:%M}" if term.is_session else period_name(term, ours.period)
    first = f"{ours.id} and its {theirs.id} are both on {date_text(ours.date)}, {time}"
    text = f"{holder[0]} {shown(holder[1])} clashes with term {shown(other)}: {first}"
    if len(dates) == 1:
        return text
    return f"{text}; also on {count(len(dates) - 1, 'later date')}, {_some_of(dates[1:])}"


def _some_of(dates: list[str]) -> str:
    return listing(dates) if len(dates) <= 3 else f"from {dates[0]} to {dates[-1]}"


def _held_on(
    semester: Semester, date: datetime.date, resources: Sequence[Resource], zone: str
) -> Iterator[tuple[Meeting, Span]]:
    """The date's meetings that take any of these, unless they are cancelled or lost to a holiday."""
    if not resources:
        return
    term, day = semester.plan_on(date).term, semester.day_of_bells(date)
    spans: dict[tuple[int, int], Span] = {}
    for meeting in (one for one in semester.on(date, resources) if one.takes_place):
        if term.is_session:
            begins, ends = (_in_zone(moment, term, zone) for moment in exam_times(term, meeting))
            yield meeting, Span(date, ANY_PERIOD, (begins, ends))
            continue
        time = meeting.period, meeting.length
        if time not in spans:
            spans[time] = span_of(term, date, day, *time, zone)
        yield meeting, spans[time]
