"""Hard rules among classes. Each holds among the subproblem's classes whatever the others do."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import combinations, islice, product

import numpy as np
from ortools.sat.python.cp_model import IntVar

from pipeline.feasibility.subproblem.time_variables import Choice, PairTest, Subproblem, When, total
from pipeline.feasibility.survey import Numbers
from pipeline.matrices.extract import Flags
from pipeline.matrices.prices import slots_inside
from pipeline.model.rules import Rule
from pipeline.rules.catalogue import CATALOGUE

MOST_PAIRS = 1500  # of one rule; the rest are left out


class RelatedClasses:
    """The subproblem's classes that one hard row ties together, for its rule's encoding."""

    def __init__(self, subproblem: Subproblem, assignments: tuple[int, ...]) -> None:
        self.subproblem, self.assignments = subproblem, assignments
        self.model, self.survey, self.layers = subproblem.model, subproblem.survey, subproblem.layers
        self.total, self.any_of, self.forbid = total, subproblem.any_of, subproblem.forbid
        self.choices = [choice for own in self.by_assignment() for choice in own]

    def by_assignment(self) -> list[list[Choice]]:
        """The classes of each of the row's assignments; none for one that is outside the subproblem."""
        return [self.subproblem.of_assignment.get(i, []) for i in self.assignments]

    def by_slot(self) -> dict[tuple[int, int], list[IntVar]]:
        """By layer and slot: the places of the classes that take it up."""
        return self.subproblem.by_slot(self.choices)

    def sharing(self, target: str, one: Choice) -> list[Choice]:
        """The subproblem's other classes that have a "teacher", or a "group", in common with this one."""
        teachers = self.survey.teacher_count
        people = [at for at in self.survey.people[one.i] if (at < teachers) == (target == "teacher")]
        attended = dict.fromkeys(other for person in people for other in self.subproblem.of_person[person])
        return [other for other in attended if other is not one]

    def slots_inside(self, rule: Rule) -> list[int]:
        """The slots that the rule's `times` hold."""
        return np.flatnonzero(slots_inside(rule, self.survey.days, self.survey.periods)).tolist()

    def open_before(self, layer: int) -> Numbers:
        """Day x period: how many earlier periods of the day are not a break for all."""
        opened = self.survey.matrices.term_open[layer].reshape(self.survey.days, -1)
        return np.pad(np.cumsum(opened, axis=1), ((0, 0), (1, 0)))

    def most_periods(self, layer: int) -> int:
        """The periods of all the row's classes that may meet in the layer, inside or outside."""
        survey = self.survey
        inside = {choice.c: bool(choice.in_layer(layer)) for choice in self.choices}
        meeting = [c for c in survey.classes_in(self.assignments) if inside.get(c, survey.may_meet[layer, c])]
        return int(survey.length[meeting].sum())

    def periods_outside(self, layer: int) -> int:
        """The periods of the row's classes outside the subproblem that may meet in the layer."""
        survey, inside = self.survey, {choice.c for choice in self.choices}
        outside = [c for c in survey.classes_in(self.assignments) if c not in inside]
        return int(survey.may_meet[layer, outside] @ survey.length[outside])

    @staticmethod
    def pairs(choices: list[Choice]) -> list[tuple[Choice, Choice]]:
        """As many pairs of these classes as a model can afford."""
        return list(islice(combinations(choices, 2), MOST_PAIRS))

    def forbid_pairs(self, test: PairTest) -> None:
        """No two of the classes take places that pass the test."""
        for one, other in self.pairs(self.choices):
            self.forbid(one, other, test)

    def at_most_in_days(self, most: int, run: int = 1) -> None:
        """At most so many of the classes meet in any `run` days running."""
        if len(self.choices) <= most:
            return
        for layer, first in product(self.layers, range(self.survey.days - run + 1)):
            cells = [(layer, day) for day in range(first, first + run)]
            places = [place for one in self.choices for cell in cells for place in one.on_day.get(cell, ())]
            self.model.add(total(places) <= most)

    def at_most_rooms(self, most: int) -> None:
        """The classes take at most so many different rooms."""
        takers = defaultdict(list)
        for choice in self.choices:
            for room, taken in choice.rooms.items():
                if room < len(self.survey.term.rooms):
                    takers[room].append(taken)
        self.model.add(total(map(self.any_of, takers.values())) <= most)

    def each_follows(self, follows: Callable[[int, When, When], Flags]) -> None:
        """In a layer where the first assignment meets, each class of the second follows one of its classes.

        `follows` is given the layer, the places of a leader and those of a follower.
        """
        leaders, followers = self.by_assignment()
        for layer, follower in product(self.layers, followers) if leaders else ():
            test = partial(follows, layer)
            places = [place for leader in leaders for place in leader.places.values()]
            here = np.concatenate([leader.when.layers >> layer & 1 > 0 for leader in leaders])
            tables = [self.subproblem.table(leader, follower, test) for leader in leaders]
            leads = np.concatenate(tables) & here[:, None]
            meets = self.any_of([places[at] for at in np.flatnonzero(here)])
            for ((layers, _), taken), column in zip(follower.places.items(), leads.T, strict=True):
                if layers >> layer & 1:
                    self.model.add_bool_or([~taken, ~meets, *(places[at] for at in np.flatnonzero(column))])


def add_relations(subproblem: Subproblem) -> None:
    """Add each hard rule among classes that has an encoding."""
    for rule, assignments in subproblem.bindings:
        if encoding := CATALOGUE[rule.rule].encoding:
            encoding(rule, RelatedClasses(subproblem, assignments))
