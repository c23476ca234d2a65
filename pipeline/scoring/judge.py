"""Shows each rule's reference function what its family looks at."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain

from pipeline.model.rules import Rule
from pipeline.model.timetable import Violation
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.days_and_weeks import Week, whose_days
from pipeline.rules.declaration import Family
from pipeline.rules.placed_classes import Breach, Breaches
from pipeline.scoring.class_sets import week_by_week, whole_term
from pipeline.scoring.person_weeks import view_of, weeks_of_person
from pipeline.scoring.timetable_index import Layout
from pipeline.scoring.violations import of_class, of_people, of_relations

Members = tuple[int, ...]


class Judge:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._weeks: dict[tuple[str, str, str], dict[int, list[Week]]] = defaultdict(dict)

    def violations(self, rule: Rule, sets: list[Members]) -> Iterable[Violation]:
        """`sets` are the members of each of the rule's bindings."""
        declared, members = CATALOGUE[rule.rule], tuple(chain.from_iterable(sets))
        if declared.family is Family.PERSON:
            return self.people(rule, members)
        if declared.family is Family.ROOM:
            return self.rooms(rule, members)
        if declared.reads_days:
            return self.classes_in_days(rule, members)
        if declared.family is Family.PRICE:
            return self.classes(rule, members)
        return self.relation(rule, sets)

    def people(self, rule: Rule, people: Members) -> Iterable[Violation]:
        seen = self._in_weeks_of(rule, people, partial(CATALOGUE[rule.rule].reference, rule))
        return of_people(self.layout, rule, seen)

    def classes_in_days(self, rule: Rule, assignments: Members) -> Iterable[Violation]:
        selected = set(self.layout.of_assignments(assignments))
        every_class = whose_days(rule)
        people = self.layout.demands.people_in(every_class.target, assignments)
        seen = self._in_weeks_of(every_class, people, partial(CATALOGUE[rule.rule].reference, selected))
        return of_people(self.layout, every_class, seen)

    def classes(self, rule: Rule, assignments: Members) -> Iterator[Violation]:
        reference = CATALOGUE[rule.rule].reference
        for one in self.layout.of_assignments(assignments):
            for breach in reference(rule, one):
                yield of_class(self.layout, rule, breach)

    def rooms(self, rule: Rule, rooms: Members) -> Iterator[Violation]:
        reference = CATALOGUE[rule.rule].reference
        for room in (self.layout.term.rooms[i].name for i in rooms):
            for one in self.layout.in_room.get(room, ()):
                for breach in reference(rule, room, one):
                    yield of_class(self.layout, rule, breach)

    def relation(self, rule: Rule, sets: list[Members]) -> Iterator[Violation]:
        reference = CATALOGUE[rule.rule].reference
        split = whole_term if CATALOGUE[rule.rule].across_weeks else week_by_week
        seen = (
            (assignments[0], classes.weeks, breach)
            for assignments in sets
            for classes in split(self.layout, assignments)
            for breach in reference(rule, classes)
        )
        return of_relations(self.layout, rule, seen)

    def _in_weeks_of(
        self, rule: Rule, people: Iterable[int], breaches: Callable[[Week], Breaches]
    ) -> Iterator[tuple[int, int, Breach]]:
        known = self._weeks[view_of(rule)]
        for person in people:
            if person not in known:
                known[person] = weeks_of_person(self.layout, rule, person)
            for week in known[person]:
                for breach in breaches(week):
                    yield person, week.weeks, breach
