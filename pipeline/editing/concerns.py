"""A term's rules, found from a class: those of its people, of its assignment's relations, and of its room."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

from pipeline.editing.live_layout import LiveLayout, rooms_of
from pipeline.model.rules import Rule
from pipeline.model.timetable import Placement, Violation
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.days_and_weeks import whose_days
from pipeline.rules.declaration import Family
from pipeline.scoring.judge import Judge, Members
from pipeline.scoring.violations import of_people

FIXED = Rule("fixed", "assignment")  # stands for an assignment's rows of `fixed`


@dataclass(eq=False, slots=True)
class Concern:
    """One person, room, assignment or set of related assignments, with the rules that judge it alone.

    The cost of a timetable is the sum over its concerns.
    """

    kind: str  # a rule's target
    members: Members
    hard: list[Rule] = field(default_factory=list)
    weighted: list[Rule] = field(default_factory=list)


def reads_rooms(rule: str) -> bool:
    """Whether another room could mend a breach of a rule of the catalogue, or of `fixed`."""
    return rule == FIXED.rule or (rule in CATALOGUE and CATALOGUE[rule].reads_rooms)


class Concerns:
    """Built once for a layout, since no move changes whom a rule binds."""

    def __init__(self, layout: LiveLayout) -> None:
        self.layout = layout
        self.selected: dict[int, set[int]] = {}  # by the id of a rule that reads people's days
        self._all: dict[tuple[str, Members], Concern] = {}
        fixed: list[Members] = [(i,) for i in layout.fixed_rows]
        for rule, sets in [(FIXED, fixed), *layout.demands.rules]:
            for key in self._bound_by(rule, sets):
                concern = self._all.get(key) or self._all.setdefault(key, Concern(*key))
                (concern.hard if rule.weight is None else concern.weighted).append(rule)
        self.of_assignment: dict[int, list[Concern]] = defaultdict(list)
        self.of_room: dict[str, Concern] = {}
        for concern in self._all.values():
            if concern.kind == "room":
                self.of_room[layout.term.rooms[concern.members[0]].name] = concern
            else:
                for i in self.assignments_in(concern):
                    self.of_assignment[i].append(concern)

    def _bound_by(self, rule: Rule, sets: list[Members]) -> Iterator[tuple[str, Members]]:
        declared, members = CATALOGUE.get(rule.rule), list(chain.from_iterable(sets))
        if declared and declared.reads_days:
            self.selected[id(rule)] = set(members)
            target = whose_days(rule).target
            return ((target, (person,)) for person in self.layout.demands.people_in(target, members))
        if declared and declared.family in (Family.PERSON, Family.ROOM):
            return ((rule.target, (member,)) for member in members)
        if declared and declared.family is Family.PRICE:
            return (("assignment", (i,)) for i in members)
        return (("assignment", related) for related in sets)

    def assignments_in(self, concern: Concern) -> Iterable[int]:
        """Those of a person, or the related ones."""
        if concern.kind == "assignment":
            return dict.fromkeys(concern.members)
        return self.layout.demands.assignments_of[concern.kind][concern.members[0]]

    def of(self, assignment: str, placements: Iterable[Placement | None]) -> list[Concern]:
        """All that a class touches, when it is in any of these places."""
        own = self.of_assignment[self.layout.demands.index[assignment]]
        if not self.of_room:
            return own
        rooms = dict.fromkeys(room for one in placements if one for room in rooms_of(one))
        return own + [self.of_room[room] for room in rooms if room in self.of_room]


class LocalJudge(Judge):
    """The reference's judge, for some concerns only. It must not outlive a move."""

    def __init__(self, concerns: Concerns) -> None:
        super().__init__(concerns.layout)
        self.concerns = concerns

    def violations(self, rule: Rule, sets: list[Members]) -> Iterable[Violation]:
        """`sets` are the members of concerns that have the rule."""
        if rule is FIXED:
            return [found for (i,) in sets for found in self.concerns.layout.unmet_fixed_rows(i)]
        if CATALOGUE[rule.rule].reads_days:
            return self._days_of(rule, [person for (person,) in sets])
        return super().violations(rule, sets)

    def _days_of(self, rule: Rule, people: list[int]) -> Iterable[Violation]:
        every_class = whose_days(rule)
        assignments_of = self.layout.demands.assignments_of[every_class.target]
        attended = {i for person in people for i in assignments_of[person]}
        selected = set(self.layout.of_assignments(attended & self.concerns.selected[id(rule)]))
        seen = self._in_weeks_of(every_class, people, partial(CATALOGUE[rule.rule].reference, selected))
        return of_people(self.layout, every_class, seen)

    def together(self, bound: Iterable[tuple[Rule, Concern]]) -> list[Violation]:
        """Each rule judged once for all its concerns, so that subgroups with one breach share a sentence."""
        rules: dict[int, tuple[Rule, list[Members]]] = {}
        for rule, concern in bound:
            rules.setdefault(id(rule), (rule, []))[1].append(concern.members)
        return [found for rule, sets in rules.values() for found in self.violations(rule, sets)]
