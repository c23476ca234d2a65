"""When a subproblem's classes meet: one Boolean for each class and place, and the paper's (1) and (2)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from pipeline.feasibility.causes import Causes
from pipeline.feasibility.phrases import Row
from pipeline.feasibility.survey import Numbers
from pipeline.matrices.extract import Flags, layer_list, whole_runs
from pipeline.model.classes import week_options
from pipeline.rules.selection import Binding


class When(NamedTuple):
    """A class's places, as arrays."""

    day: Numbers
    first: Numbers
    end: Numbers  # the period after its last
    layers: Numbers

    def same_week(self, other: "When") -> Flags:
        """Whether the two meet in some common week."""
        return self.layers & other.layers > 0

    def same_date(self, other: "When") -> Flags:
        """Whether the two meet on one day of some week."""
        return self.same_week(other) & (self.day == other.day)

    def both_in(self, other: "When", layer: int) -> Flags:
        """Whether both meet in this layer."""
        return (self.layers & other.layers) >> layer & 1 > 0

    def between(self, other: "When") -> Numbers:
        """Periods between two classes of a day; negative if they overlap."""
        return np.maximum(other.first - self.end, self.first - other.end)

    def open_between(self, other: "When", open_before: Numbers) -> Numbers:
        """`between`, breaks for all aside."""
        until_other = open_before[self.day, other.first] - open_before[self.day, self.end]
        since_other = open_before[self.day, self.first] - open_before[self.day, other.end]
        return np.maximum(until_other, since_other)


PairTest = Callable[[When, When], Flags]


def total(terms: Iterable[IntVar]) -> LinearExpr:
    """The sum of some variables."""
    return LinearExpr.sum(list(terms))


class Choice:
    """One class. A *place* is a set of layers and a start, and exactly one is taken."""

    def __init__(self, subproblem: "Subproblem", c: int) -> None:
        matrices = subproblem.survey.matrices
        self.subproblem, self.c, self.i = subproblem, c, matrices.assignment_of[c]
        self.assignment = matrices.classes[c].assignment
        self.domain = subproblem.domain(c)
        self.places = {
            (layers, start): subproblem.model.new_bool_var("")
            for layers in subproblem.options(c)
            for start in np.flatnonzero(subproblem.starts(c, layers, self.domain)).tolist()
        }
        subproblem.model.add_exactly_one(self.places.values())
        self.holding: dict[tuple[int, int], list[IntVar]] = defaultdict(list)  # by layer and slot
        self.on_day: dict[tuple[int, int], list[IntVar]] = defaultdict(list)  # by layer and day
        for (layers, start), taken in self.places.items():
            for layer in layer_list(layers):
                self.on_day[layer, start // subproblem.survey.periods].append(taken)
                for slot in range(start, start + self.assignment.length):
                    self.holding[layer, slot].append(taken)
        self.rooms: dict[int, IntVar] = {}  # empty where the choice of room is left out

    @cached_property
    def when(self) -> When:
        layers, starts = np.array(list(self.places), np.int64).reshape(-1, 2).T
        day, first = np.divmod(starts, self.subproblem.survey.periods)
        return When(day, first, first + self.assignment.length, layers)

    @cached_property
    def start(self) -> IntVar:
        start = self.subproblem.model.new_int_var(0, self.subproblem.survey.matrices.slots, "")
        slots = [slot for _, slot in self.places]
        self.subproblem.model.add(start == LinearExpr.weighted_sum(list(self.places.values()), slots))
        return start

    def in_layer(self, layer: int) -> list[IntVar]:
        return [taken for (layers, _), taken in self.places.items() if layers >> layer & 1]


class Subproblem:
    """Some assignments, under all the term's rows but the `lifted` ones."""

    def __init__(self, causes: Causes, assignments: Sequence[int], lifted: frozenset[Row]) -> None:
        self.causes, self.survey, self.lifted = causes, causes.survey, lifted
        self.model = CpModel()
        self.layers = range(len(self.survey.matrices.layers))
        self._open: dict[int, Flags] = {}
        self._room_starts: dict[tuple[bytes, int, int], Flags] = {}
        self.choices = [Choice(self, c) for c in self.survey.classes_in(list(assignments))]
        self.of_assignment: dict[int, list[Choice]] = defaultdict(list)
        self.of_person: dict[int, list[Choice]] = defaultdict(list)
        for choice in self.choices:
            self.of_assignment[choice.i].append(choice)
            for person in self.survey.people[choice.i]:
                self.of_person[person].append(choice)
        self.bindings: list[Binding] = list(
            {
                id(binding): binding
                for i in assignments
                for binding in self.survey.relations.get(i, ())
                if binding.rule not in lifted
            }.values()
        )
        for own in dict.fromkeys(map(tuple, self.of_person.values())):
            self.keep_apart(own)
        self._order_twins()

    def in_force(self, rows: Iterable[Row]) -> list[Row]:
        return [row for row in rows if row not in self.lifted]

    def options(self, c: int) -> tuple[int, ...]:
        matrices = self.survey.matrices
        one = matrices.classes[c]
        if one.fixed not in self.lifted:
            return matrices.options[c]
        return tuple(
            sum(1 << layer for layer, own in enumerate(matrices.layers) if own & weeks)
            for weeks in week_options(matrices.term, one.assignment, one.number)
        )

    def domain(self, c: int) -> Numbers:
        matrices = self.survey.matrices
        if self.lifted.isdisjoint(rows := self.causes.room_rows(c)):
            return matrices.room_domains[matrices.domain_of[c]].rooms
        return self.causes.rooms(c, self.in_force(rows))

    def starts(self, c: int, layers: int, domain: Numbers) -> Flags:
        if not self.lifted:
            return self.survey.starts[c, self.survey.matrices.options[c].index(layers)]
        key = (domain.tobytes(), layers, int(self.survey.length[c]))
        if key not in self._room_starts:
            self._room_starts[key] = np.zeros(self.survey.matrices.slots, bool)
            for room in domain.tolist():
                opened = np.all(self.room_open(room)[layer_list(layers)], axis=0)
                self._room_starts[key] |= whole_runs(opened, key[2])
                if self._room_starts[key].all():
                    break
        return self.causes.starts(c, layers, self.in_force(self.causes.time_rows(c))) & self._room_starts[key]

    def room_open(self, room: int) -> Flags:
        """Layer x slot, by the room's own rows. Breaks for all are left to the classes' starts."""
        if room not in self._open:
            self._open[room] = np.ones_like(self.survey.matrices.term_open)
            for row in self.in_force(self.causes.closures.get(room, ())):
                self._open[room] &= ~self.causes.shuts(row)
        return self._open[room]

    def _order_twins(self) -> None:
        """No rule tells apart classes of one assignment that have the same places and rooms."""
        for own in self.of_assignment.values():
            for one, other in pairwise(own):
                if one.places.keys() == other.places.keys() and np.array_equal(one.domain, other.domain):
                    self.model.add(one.start <= other.start)

    def by_slot(self, choices: Iterable[Choice]) -> dict[tuple[int, int], list[IntVar]]:
        """By layer and slot: the places of these classes that take it up."""
        held: dict[tuple[int, int], list[IntVar]] = defaultdict(list)
        for choice in choices:
            for cell, places in choice.holding.items():
                held[cell] += places
        return held

    def keep_apart(self, choices: Sequence[Choice]) -> None:
        """At most one of these classes meets at a time."""
        for places in self.by_slot(choices).values() if len(choices) > 1 else ():
            self.model.add_at_most_one(places)

    def any_of(self, flags: Sequence[IntVar]) -> IntVar:
        """A flag that is set exactly when one of these is."""
        if len(flags) < 2:
            return flags[0] if flags else self.model.new_constant(0)
        flag = self.model.new_bool_var("")
        self.model.add_max_equality(flag, flags)
        return flag

    def table(self, one: Choice, other: Choice, test: PairTest) -> Flags:
        """The test for each place of one class (rows) and each of the other."""
        return test(When(*(column[:, None] for column in one.when)), other.when)

    def forbid(self, one: Choice, other: Choice, test: PairTest, *unless: IntVar) -> None:
        """Rule out the pairs of places that pass the test, unless one of `unless` holds."""
        bad = self.table(one, other, test)
        for first, second, table in ((one, other, bad), (other, one, bad.T)):
            places = list(second.places.values())
            for taken, row in zip(first.places.values(), table, strict=True):
                if row.any():
                    self.model.add_bool_or([~taken, *unless, *(places[at] for at in np.flatnonzero(~row))])
