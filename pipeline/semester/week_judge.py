"""Which hard rules a meeting would break in its week, by the rules' own references."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache, partial
from itertools import product

from pipeline.model.rules import Rule
from pipeline.model.term import Assignment
from pipeline.model.weeks import MAX_WEEKS
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.days_and_weeks import whose_days
from pipeline.rules.declaration import Family
from pipeline.rules.placed_classes import PlacedClass
from pipeline.rules.selection import Binding, bindings_of, counts
from pipeline.semester.meetings import Meeting
from pipeline.semester.plans import Plan, Resource
from pipeline.semester.timeline import Semester
from pipeline.semester.week_view import WeekView, total_of

Amount = Callable[[list[PlacedClass]], int]  # of a rule, given where one meeting is: nowhere, or in one place


class HardRules:
    """A plan's hard rules, by whom they bind."""

    def __init__(self, plan: Plan) -> None:
        self.term = term = plan.term
        self.on_person: dict[Resource, list[Rule]] = defaultdict(list)
        self.on_student: dict[str, list[Rule]] = defaultdict(list)
        self.on_room: dict[str, list[Rule]] = defaultdict(list)
        self.on_assignment: dict[str, list[Binding]] = defaultdict(list)
        self.in_days: list[tuple[Rule, set[str]]] = []  # with the assignments that it selects
        self.on_teachers_classes = [
            rule for rule in term.rules if rule.weight is None and _follows_teacher(rule)
        ]
        for binding in bindings_of(replace(term, default_costs=False), plan.students):
            if binding.rule.weight is None and not _follows_teacher(binding.rule):
                self._add(binding)

    def _add(self, binding: Binding) -> None:
        term, (rule, members) = self.term, binding
        declared = CATALOGUE[rule.rule]
        if declared.family is Family.SECTIONS or declared.ties_teachers or declared.counts_clashes:
            return  # the first two bind what the plan chooses, and a clash is an obstacle
        if declared.reads_days:
            self.in_days.append((rule, {term.assignments[i].name for i in members}))
            return
        for member in members:
            if declared.family is Family.ROOM:
                self.on_room[term.rooms[member].name].append(rule)
            elif declared.family is not Family.PERSON:
                self.on_assignment[term.assignments[member].name].append(binding)
            elif rule.target == "teacher":
                self.on_person["teacher", term.teachers[member].name].append(rule)
            elif rule.target == "student":
                self.on_student[term.students[member].name].append(rule)
            else:
                self.on_person["unit", member].append(rule)


def _follows_teacher(rule: Rule) -> bool:
    """A teacher's forbidden times or rooms bind whichever meetings they teach, covers included."""
    declared = CATALOGUE[rule.rule]
    is_plain_price = declared.family is Family.PRICE and not (
        declared.binds_only_at_home or declared.reads_days
    )
    return is_plain_price and rule.target == "teacher"


class WeekJudge:
    """Judges meetings against a semester as it stands when it is asked."""

    def __init__(self, semester: Semester) -> None:
        self.semester = semester
        self._rules = cache(HardRules)
        self._week = lru_cache(MAX_WEEKS)(
            lambda plan, week, left_out, _: WeekView(semester, plan, week, left_out)
        )

    def broken_by(self, meeting: Meeting, instead_of: Meeting | None) -> Iterator[str]:
        """The hard rules that are broken further with the meeting so than as it was, or without it.

        A rule may come more than once. A date that is no teaching day has no rules.
        """
        day = self.semester.teaching_day(meeting.date)
        if day is None:
            return
        plan = self.semester.plan_on(meeting.date)
        week = self._week(plan, day.week, meeting.id, self.semester.version)
        added = week.placed(meeting)
        was = week.placed(instead_of) if instead_of and instead_of.takes_place else []
        for rule, amount_with in self._amounts(week, meeting, self._rules(plan)):
            amount = amount_with(added)
            if amount and amount > amount_with([]) and amount > amount_with(was):
                yield rule.rule

    def _amounts(self, week: WeekView, meeting: Meeting, rules: HardRules) -> Iterator[tuple[Rule, Amount]]:
        """Each rule that bears on the meeting, with its amount as a function of where the meeting is."""
        people = [one for one in week.plan.resources_of(meeting) if one[0] != "room"]
        for person in people:
            for rule in rules.on_person.get(person, ()):
                yield rule, partial(week.of_person, rule, person)
        for name in sorted(week.plan.attending(meeting).everyone) if rules.on_student else ():
            for rule in rules.on_student.get(name, ()):
                yield rule, partial(week.of_person, rule, ("student", name))
        for room in filter(None, (meeting.room, *meeting.parts)):
            for rule in rules.on_room.get(room, ()):
                yield rule, partial(_of_room, rule, room)
        for rule in rules.on_teachers_classes:
            yield rule, partial(_of_teachers_class, rule)
        for rule, members in rules.on_assignment.get(meeting.assignment, ()) if meeting.planned else ():
            if CATALOGUE[rule.rule].family is Family.PRICE:
                yield rule, partial(_of_class, rule)
            else:
                yield rule, partial(week.of_relation, rule, members)
        for person, (rule, names) in product(people, rules.in_days):
            if person[0] == ("teacher" if whose_days(rule).target == "teacher" else "unit"):
                yield rule, partial(week.of_days, rule, names, person)


def _of_class(rule: Rule, placed: list[PlacedClass]) -> int:
    return sum(total_of(CATALOGUE[rule.rule].reference(rule, one)) for one in placed)


def _of_teachers_class(rule: Rule, placed: list[PlacedClass]) -> int:
    def is_bound(row: Assignment) -> bool:
        return counts(rule, row) and any(not rule.names or name in rule.names for name in row.teachers)

    return _of_class(rule, [one for one in placed if is_bound(one.assignment)])


def _of_room(rule: Rule, room: str, placed: list[PlacedClass]) -> int:
    inside = (one for one in placed if room in (one.placement.room, *one.placement.parts))
    return sum(total_of(CATALOGUE[rule.rule].reference(rule, room, one)) for one in inside)
