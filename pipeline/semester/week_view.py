"""One week of meetings, laid out as the rules' references read a timetable."""

from dataclasses import dataclass
from functools import cache

from pipeline.model.classes import Class
from pipeline.model.rules import Rule
from pipeline.model.term import Term
from pipeline.model.timetable import Placement
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.days_and_weeks import Closed, Week, whose_days
from pipeline.rules.placed_classes import Breaches, PlacedClass, by_day, in_time_order
from pipeline.rules.selection import counts
from pipeline.scoring.person_weeks import day_of
from pipeline.semester.meetings import Meeting
from pipeline.semester.plans import EVERYONE, Plan, Resource
from pipeline.semester.timeline import Semester


def total_of(breaches: Breaches) -> int:
    """The amount of a rule."""
    return sum(breach.amount for breach in breaches)


class WeekView:
    """One numbered week's meetings but one, as the references read them. Each method is handed that one."""

    def __init__(self, semester: Semester, plan: Plan, number: int, left_out: str) -> None:
        self.semester, self.plan, self.term, self.left_out = semester, plan, plan.term, left_out
        self.mask = 1 << number - 1
        self.days = {day.date: day for day in plan.dates.days if day.week == number and day.is_held}
        self.travel = {(row.origin, row.destination): row.periods for row in self.term.travel}
        self.others = cache(self._others)
        self.closed = cache(self._closed)

    def placed(self, meeting: Meeting) -> list[PlacedClass]:
        """Empty if it is not in this week."""
        if meeting.date not in self.days:
            return []
        row, day, start = self.plan.assignment_of(meeting), self.days[meeting.date].day, meeting.period
        placement = Placement(row.name, meeting.number or 0, day, start, "", meeting.room, meeting.parts)
        units = frozenset(int(unit) for kind, unit in self.plan.resources_of(meeting) if kind == "unit")
        seats, room = self.plan.students.seats(row), self.term.room.get(meeting.room or "")
        return [
            PlacedClass(
                placement, row, units, seats, day, start, start + meeting.length, self.mask, room, meeting.id
            )
        ]

    def _others(self, resource: Resource) -> list[PlacedClass]:
        kind, name = resource
        taken = self.plan.resources_named(kind, str(name)) if kind == "student" else [resource]
        meetings = (one for date in self.days for one in self.semester.on(date, taken))
        return [
            p for one in meetings if one.takes_place and one.id != self.left_out for p in self.placed(one)
        ]

    def _closed(self, *resources: Resource) -> Closed:
        return {
            (day.day, period): self.mask
            for day in self.days.values()
            for resource in resources
            for row in self.plan.weekly_absences(resource, day)
            for period in (range(len(self.term.periods)) if row.period is None else [row.period])
        }

    def _of(self, person: Resource, rule: Rule, placed: list[PlacedClass]) -> Week:
        own = (one for one in self.others(person) + placed if self._attends(person, one))
        seen = sorted((one for one in own if counts(rule, one.assignment)), key=in_time_order)
        days = [day_of(self.term, classes) for classes in by_day(seen).values()]
        away_with = [person]
        if person[0] == "student":
            away_with = self.plan.resources_named("group", self.plan.students.group_of.get(str(person[1])))
        return Week(self.term, self.mask, days, self.closed(*away_with, EVERYONE), True, self.travel)

    def _attends(self, person: Resource, one: PlacedClass) -> bool:
        kind, who = person
        if kind == "student":
            return any(who in names for names in self.plan.attendance.at(one.assignment))
        return who in (one.assignment.teachers if kind == "teacher" else one.units)

    def of_person(self, rule: Rule, person: Resource, placed: list[PlacedClass]) -> int:
        return total_of(CATALOGUE[rule.rule].reference(rule, self._of(person, rule, placed)))

    def of_days(self, rule: Rule, names: set[str], person: Resource, placed: list[PlacedClass]) -> int:
        week = self._of(person, whose_days(rule), placed)
        selected = {one for one in week.placed if one.assignment.name in names}
        return total_of(CATALOGUE[rule.rule].reference(selected, week))

    def of_relation(self, rule: Rule, members: tuple[int, ...], placed: list[PlacedClass]) -> int:
        names = {i: self.term.assignments[i].name for i in members}
        by_member = {
            i: self.others(("assignment", name)) + [one for one in placed if one.assignment.name == name]
            for i, name in names.items()
        }
        return total_of(
            CATALOGUE[rule.rule].reference(
                rule, _Related(self.term, members, by_member, self.closed(EVERYONE))
            )
        )


@dataclass
class _Related:
    """What the references ask of a `ClassSet`, for one week in which every class has its place."""

    term: Term
    assignments: tuple[int, ...]
    by_member: dict[int, list[PlacedClass]]
    breaks: Closed
    on_offer: bool = True

    @property
    def placed(self) -> tuple[PlacedClass, ...]:
        return tuple(one for own in self.by_member.values() for one in own)

    def of(self, i: int) -> list[PlacedClass]:
        return self.by_member[i]

    def unplaced(self, i: int) -> list[Class]:
        return []

    def unplaced_periods(self) -> int:
        return 0

    def periods_apart(self, earlier: PlacedClass, later: PlacedClass) -> int:
        return sum((later.day, period) not in self.breaks for period in range(earlier.end, later.start))

    def slot_name(self, day: int, period: int) -> str:
        return ""
