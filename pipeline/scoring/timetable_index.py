"""A timetable laid out against its term: by assignment, by person and by room."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from operator import add

from pipeline.model.as_taught import as_taught, people_chosen
from pipeline.model.classes import Class, classes_of
from pipeline.model.courses import Courses
from pipeline.model.period_names import period_name
from pipeline.model.rules import Rule
from pipeline.model.students import Students, students_of
from pipeline.model.term import Student, Teacher, Term
from pipeline.model.timetable import Placement, Timetable
from pipeline.model.weeks import split_into_layers
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.lost_weeks import lost_weeks_of
from pipeline.rules.placed_classes import PlacedClass, in_time_order
from pipeline.rules.selection import bindings_of
from pipeline.scoring.absences import Absences
from pipeline.scoring.roster import take_roster, weeks_of
from pipeline.scoring.violation_phrases import GroupNames, day_name


def _rules_in_force(term: Term, students: Students) -> list[tuple[Rule, list[tuple[int, ...]]]]:
    """Each row with the members of its bindings. Two rows that say the same are still two rows."""
    rows: dict[int, tuple[Rule, list[tuple[int, ...]]]] = {}
    for rule, members in bindings_of(term, students):
        rows.setdefault(id(rule), (rule, []))[1].append(members)
    return list(rows.values())


class Demands:
    """What a term asks of any timetable. Lists are by assignment, unless named for people.

    Where teachers or sections are chosen, a timetable is laid out against `as_in` it.
    """

    def __init__(self, term: Term, courses: Courses | None = None) -> None:
        self.term = term
        self.students = courses.students if courses else students_of(term)
        self.courses = courses or (Courses(term, self.students) if term.students else None)
        self._last_seen: tuple[object, Demands] | None = None
        self.rules = _rules_in_force(term, self.students)
        self.absences = Absences(term, self.students)
        reads_dates = any(CATALOGUE[rule.rule].dated_prices for rule, _ in self.rules)
        self.lost = lost_weeks_of(term, self.students) if reads_dates else None
        self.absentees = [self.lost.absentees(row) for row in term.assignments] if self.lost else []
        self.group_names = GroupNames(self.students)
        self.travel = {(row.origin, row.destination): row.periods for row in term.travel}
        self.index = {row.name: i for i, row in enumerate(term.assignments)}
        self.units = [self.students.attending(row) for row in term.assignments]
        self.seats = [self.students.seats(row) for row in term.assignments]
        self.classes: list[list[Class]] = [[] for _ in term.assignments]
        self.on_offer = [0] * len(term.assignments)  # the weeks in which any of its classes may meet
        for one in classes_of(term):
            i = self.index[one.assignment.name]
            self.classes[i].append(one)
            for weeks in one.options:
                self.on_offer[i] |= weeks
        self.assignments_of: dict[str, list[list[int]]] = {
            "teacher": _by_person(term.teachers, (row.teachers for row in term.assignments)),
            "group": [[] for _ in self.students.units],
        }
        for i, units in enumerate(self.units):
            for unit in units:
                self.assignments_of["group"][unit].append(i)
        self.offered_to = dict(self.assignments_of)  # what each may have, whoever is chosen
        if term.has_pools:
            possible = (row.possible_teachers for row in term.assignments)
            self.offered_to["teacher"] = _by_person(term.teachers, possible)
        self.sections_of = _by_person(term.students, (row.students for row in term.assignments))
        if self.courses:
            with_group = map(self.courses.group_assignments, range(len(term.students)))
            self.assignments_of["student"] = list(map(add, with_group, self.sections_of))
            self.offered_to["student"] = self.courses.possible_assignments

    def people_in(self, target: str, assignments: Iterable[int]) -> list[int]:
        """The teachers, or for "group" the smallest subgroups, of these assignments; rising."""
        if target == "group":
            return sorted({unit for i in assignments for unit in self.units[i]})
        names = {name for i in assignments for name in self.term.assignments[i].teachers}
        return [person for person, row in enumerate(self.term.teachers) if row.name in names]

    def as_in(self, timetable: Timetable) -> "Demands":
        """The demands of the term as taught, with the teachers and sections that this timetable chose."""
        if not (self.term.has_pools or self.term.enrolments):
            return self
        chosen = {name: (one.teachers, one.students) for name, one in people_chosen(timetable).items()}
        seen = self._last_seen
        if seen is None or seen[0] != chosen:
            seen = self._last_seen = (
                chosen,
                Demands(as_taught(self.term, timetable, self.courses), self.courses),
            )
        return seen[1]


def _by_person(people: Sequence[Teacher | Student], named: Iterable[Iterable[str]]) -> list[list[int]]:
    """From the people of each assignment, the assignments of each person."""
    own: dict[str, list[int]] = {row.name: [] for row in people}
    for i, names in enumerate(named):
        for name in dict.fromkeys(names):
            own[name].append(i)
    return list(own.values())


def by_room(classes: list[PlacedClass]) -> list[PlacedClass]:
    """In order of their rooms' names, those with none first."""
    return sorted(classes, key=lambda one: one.placement.room or "")


class Layout:
    """Placements of an unknown assignment, or outside the week, are not laid out: no rule sees them."""

    def __init__(self, demands: Demands, timetable: Timetable) -> None:
        self.demands, self.term = demands, demands.term
        self.placements: list[list[Placement]] = [[] for _ in self.term.assignments]
        self.placed: list[list[PlacedClass]] = [[] for _ in self.term.assignments]
        self.unknown: list[Placement] = []
        self.outside: list[Placement] = []
        for placement in timetable:
            self._add(placement)
        self.rosters = [
            take_roster(self.term, classes, placements)
            for classes, placements in zip(demands.classes, self.placements, strict=True)
        ]

    def _add(self, placement: Placement) -> None:
        term, i = self.term, self.demands.index.get(placement.assignment)
        if i is None:
            self.unknown.append(placement)
            return
        self.placements[i].append(placement)
        if not (0 <= placement.day < len(term.days) and 0 <= placement.period < len(term.periods)):
            self.outside.append(placement)
            return
        row = term.assignments[i]
        one_class = PlacedClass(
            placement=placement,
            assignment=row,
            units=self.demands.units[i],
            seats=self.demands.seats[i],
            day=placement.day,
            start=placement.period,
            end=min(placement.period + row.length, len(term.periods)),
            weeks=weeks_of(term, placement),
            room=term.room.get(placement.room) if placement.room else None,
            label=self.label(placement),
        )
        if self.demands.lost:
            one_class.lost = self.demands.lost.at(self.demands.absentees[i], one_class.day, one_class.periods)
        self.placed[i].append(one_class)

    def label(self, placement: Placement) -> str:
        row = self.term.assignment.get(placement.assignment)
        what = row.description if row else ""
        when = f"{day_name(self.term, placement.day)} {period_name(self.term, placement.period)}"
        return f"{placement.assignment} ({what}, {when})" if what else f"{placement.assignment} ({when})"

    def of_assignments(self, assignments: Iterable[int]) -> list[PlacedClass]:
        return [one_class for i in assignments for one_class in self.placed[i]]

    def in_order(self, assignments: Iterable[int]) -> list[PlacedClass]:
        """By time. An assignment's classes that clash go by room, so that their numbers change no cost."""
        return sorted([one for i in assignments for one in self.placed_by_room[i]], key=in_time_order)

    @cached_property
    def placed_by_room(self) -> list[list[PlacedClass]]:
        """`placed`, with each assignment's classes in order of their rooms."""
        return list(map(by_room, self.placed))

    @cached_property
    def of_person(self) -> dict[str, list[list[PlacedClass]]]:
        """The classes of each teacher, smallest subgroup and student, in order of time."""
        return {
            target: [self.in_order(own) for own in people]
            for target, people in self.demands.assignments_of.items()
        }

    @cached_property
    def in_room(self) -> dict[str, list[PlacedClass]]:
        """The classes that hold each room, itself or as a part of a combined one."""
        held = defaultdict(list)
        for own in self.placed:
            for one_class in own:
                if one_class.room:
                    for name in dict.fromkeys((one_class.room.name, *one_class.placement.parts)):
                        held[name].append(one_class)
        return dict(held)

    def layers(self, masks: Iterable[int]) -> list[int]:
        """The sets of weeks that none of `masks` tells apart. Judging each once is judging every week."""
        return _layers(frozenset(masks), self.term.week_count)


@lru_cache(maxsize=4096)
def _layers(masks: frozenset[int], count: int) -> list[int]:
    return split_into_layers(set(masks), count)
