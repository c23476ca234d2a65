"""Which people and assignments each rule binds, once the defaults are filled in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from pipeline.model.courses import subparts_of
from pipeline.model.rules import Rule
from pipeline.model.students import Students
from pipeline.model.term import Assignment, Term, has_kind
from pipeline.model.term_dates import dates_of
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family

DEFAULT_SOURCE = "the default rules"


class Binding(NamedTuple):
    """A rule in force, with indices into the term's rows.

    `members` are teachers, units or students for the PERSON family (by the rule's target), rooms for ROOM,
    and assignments otherwise. A relation gets one binding for each set that it holds together; a SEQUENCE
    has exactly two members, in order.
    """

    rule: Rule
    members: tuple[int, ...]


def default_rules(term: Term) -> list[Rule]:
    """The rules that hold without a row. A snapshot has those of its own edition."""
    long_day = max(4, -(-2 * len(term.periods) // 3))
    rules = [Rule("room_capacity", "assignment")]
    if term.default_costs:
        rules += [
            Rule("group_gaps", "group", weight=20),
            Rule("min_days_between", "assignment", value=1, weight=10),
            Rule("max_periods_per_day", "group", value=long_day, weight=8),
            Rule("max_periods_per_day", "teacher", value=long_day, weight=8),
            Rule("single_class_day", "group", weight=6),
            Rule("teacher_gaps", "teacher", weight=5),
            Rule("building_changes", "group", weight=0.25),
            Rule("building_changes", "teacher", weight=0.25),
            Rule("empty_seats", "assignment", weight=0.002),
        ]
    if term.default_costs and term.defaults_edition >= 2:
        if long_day < len(term.periods):
            rules.append(Rule("late_periods", "assignment", value=long_day, weight=0.5))
        rules += _dated_defaults(term)
    if term.enrolments:
        rules += _student_defaults(term, long_day)
    if term.travel:
        rules += [Rule("travel_time", "group"), Rule("travel_time", "teacher")]
    return [replace(rule, source=DEFAULT_SOURCE) for rule in rules]


def _student_defaults(term: Term, long_day: int) -> list[Rule]:
    """A student's day counts for less than a whole group's. A clash is never free unless a row says so."""
    rules = [Rule("student_clash", "student", weight=100)]
    if term.default_costs:
        rules += [
            Rule("section_balance", "assignment", weight=5),
            Rule("split_groups", "assignment", weight=2),
            Rule("student_gaps", "student", weight=0.5),
            Rule("max_periods_per_day", "student", value=long_day, weight=0.5),
            Rule("single_class_day", "student", weight=0.25),
        ]
    return rules


def _dated_defaults(term: Term) -> list[Rule]:
    dates = dates_of(term)
    if dates is None:
        return []
    rules = []
    if not all(day.is_held for day in dates.days):
        rules.append(Rule("never_held", "assignment"))
    if term.dated_absences:
        rules.append(Rule("never_held", "assignment", weight=20))
    return [*rules, Rule("lost_meetings", "assignment", weight=10)] if rules else []


def counts(rule: Rule, assignment: Assignment) -> bool:
    """Whether the rule's `subject` and `kind` let it see this assignment's classes."""
    if rule.subject and rule.subject != assignment.subject:
        return False
    return not rule.kind or bool(rule.then_kind) or has_kind(assignment, rule.kind)


def bindings_of(term: Term, students: Students) -> list[Binding]:
    """The term's rules and the defaults, without those of weight 0.

    A weighted row replaces the default of the same name for those whom it selects; a hard row adds to it.
    """
    return [
        Binding(rule, members) for rule, sets in selections_of(term, students) for members in sets if members
    ]


def selections_of(term: Term, students: Students) -> Iterator[tuple[Rule, list[tuple[int, ...]]]]:
    """Each row in force with its sets of members, of which some may be empty."""
    selector = _Selector(term, students)
    replaced: dict[tuple[str, str], set[int]] = defaultdict(set)
    for rule in term.rules:
        sets = selector.sets(rule)
        declared = CATALOGUE[rule.rule]
        personal = declared.family is Family.PERSON
        if rule.weight is not None and not (personal and (rule.kind or rule.subject)):
            for name in (rule.rule, *declared.replaces_defaults):
                replaced[name, rule.target if personal else "assignment"].update(*sets)
        if rule.weight != 0:
            yield rule, sets
    for rule in default_rules(term):
        gone, sets = replaced[rule.rule, rule.target], selector.sets(rule)
        yield rule, [tuple(one for one in members if one not in gone) for members in sets] if gone else sets


class _Selector:
    def __init__(self, term: Term, students: Students) -> None:
        self.term, self.students = term, students
        self.index = {
            "teacher": {row.name: i for i, row in enumerate(term.teachers)},
            "student": {row.name: i for i, row in enumerate(term.students)},
            "room": {row.name: i for i, row in enumerate(term.rooms)},
            "assignment": {row.name: i for i, row in enumerate(term.assignments)},
        }
        self.taught: dict[str, list[int]] = defaultdict(list)
        self.attended: dict[int, list[int]] = defaultdict(list)
        for i, assignment in enumerate(term.assignments):
            for teacher in assignment.teachers:
                self.taught[teacher].append(i)
            for unit in students.attending(assignment):
                self.attended[unit].append(i)
        self.with_preferred_room: set[int] = set()
        for rule in term.rules:
            if CATALOGUE[rule.rule].overrides_home_rooms:
                self.with_preferred_room.update(self.assignments(rule))

    def sets(self, rule: Rule) -> list[tuple[int, ...]]:
        family = CATALOGUE[rule.rule].family
        if family is Family.PERSON and rule.target == "group":
            return [self.units(rule.names)]
        if family in (Family.PERSON, Family.ROOM):
            return [tuple(self.named(rule))]
        if family is Family.POOL and rule.target != "assignment":
            people = rule.names or (self.index["teacher"] if rule.target == "teacher" else ())
            pools = [self.assignments(replace(rule, names=(name,))) for name in people]
            return pools or [self.seen(rule, own) for own in self.attended.values()]
        chosen = self.assignments(rule)
        if rule.then_kind:
            rows, kinds = self.term.assignments, (rule.kind, rule.then_kind)
            return [tuple(i for i in chosen if any(has_kind(rows[i], kind) for kind in kinds))]
        if CATALOGUE[rule.rule].binds_only_at_home:
            return [tuple(i for i in chosen if self.is_at_home(rule, i))]
        if family is Family.SECTIONS:
            selected = set(chosen)
            return [own for own in subparts_of(self.term).values() if own[1:] and selected.intersection(own)]
        if family is Family.SEQUENCE:
            return list(pairwise(chosen))
        listed = rule.target == "assignment" and rule.names
        if family is Family.EACH or (family is Family.RELATION and not listed):
            return [(i,) for i in chosen]
        return [chosen]

    def named(self, rule: Rule) -> Iterable[int]:
        index = self.index[rule.target]
        return (index[name] for name in dict.fromkeys(rule.names)) if rule.names else index.values()

    def units(self, names: tuple[str, ...]) -> tuple[int, ...]:
        if not names:
            return tuple(range(len(self.students.units)))
        return tuple(sorted({unit for name in names for unit in self.students.units_of[name]}))

    def assignments(self, rule: Rule) -> tuple[int, ...]:
        """Those named, those of the teachers named, or those that share students with the groups named."""
        if rule.target == "assignment":
            return self.seen(rule, self.named(rule))
        if rule.target == "teacher":
            own = [self.taught[name] for name in rule.names or self.index["teacher"]]
        else:
            own = [self.attended.get(unit, []) for unit in self.units(rule.names)]
        return self.seen(rule, sorted({i for one in own for i in one}))

    def seen(self, rule: Rule, chosen: Iterable[int]) -> tuple[int, ...]:
        return tuple(i for i in chosen if counts(rule, self.term.assignments[i]))

    def is_at_home(self, rule: Rule, i: int) -> bool:
        assignment = self.term.assignments[i]
        if i in self.with_preferred_room or not (assignment.needs_room or assignment.rooms):
            return False
        if rule.target == "assignment":
            return True
        people = assignment.teachers if rule.target == "teacher" else assignment.groups
        return len(people) == 1 and (not rule.names or people[0] in rule.names)
