"""What every proof needs to know of a term: who has which classes, when they can meet, and where."""

from collections import defaultdict
from functools import cached_property, reduce
from itertools import chain, pairwise
from operator import or_

import numpy as np
from numpy.typing import NDArray

from pipeline.matrices.extract import Flags, Matrices, layer_list, whole_runs
from pipeline.model.rules import Rule
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family
from pipeline.rules.selection import Binding

Numbers = NDArray[np.int64]
RoomSet = frozenset[int]
AMONG_CLASSES = (Family.RELATION, Family.POOL, Family.EACH, Family.SEQUENCE)


class Survey:
    """A *person* is a teacher or a smallest subgroup; teachers are numbered first.

    Loads are counted in *spans*: one week, or two weeks running, each given as a set of layers. A class whose
    parity is free may avoid any one week, but not both weeks of a pair. One whose weeks come from a
    total may avoid any pair, so such a term has one more span, of a week from every layer.
    """

    def __init__(self, matrices: Matrices) -> None:
        self.matrices, self.term = matrices, matrices.term
        self.days, self.periods = len(self.term.days), len(self.term.periods)
        self.teacher_count = len(self.term.teachers)
        self.free = np.concatenate((matrices.teacher_free, matrices.unit_free))
        self.length = np.array([one.assignment.length for one in matrices.classes], np.int64)
        self.people = [  # by assignment
            (*teachers, *(self.teacher_count + unit for unit in units))
            for teachers, units in zip(matrices.teachers, matrices.units, strict=True)
        ]
        self.classes_of: list[list[int]] = [[] for _ in self.free]  # by person
        for people, classes in zip(self.people, matrices.classes_in, strict=True):
            for person in people:
                self.classes_of[person] += classes
        self.hard = [binding for binding in matrices.bindings if binding.rule.weight is None]
        index = {room.name: i for i, room in enumerate(self.term.rooms)}
        self.parts = {  # by combined room
            i: [frozenset(index[name] for name in part) for part in room.parts]
            for i, room in enumerate(self.term.rooms)
            if room.parts
        }

    def people_in(self, c: int) -> tuple[int, ...]:
        return self.people[self.matrices.assignment_of[c]]

    def assignments_of(self, classes: "list[int] | Numbers") -> list[int]:
        return sorted({self.matrices.assignment_of[c] for c in classes})

    def classes_in(self, assignments: "list[int] | tuple[int, ...]") -> list[int]:
        return [c for i in assignments for c in self.matrices.classes_in[i]]

    def bound_people(self, binding: Binding) -> list[int]:
        first = 0 if binding.rule.target == "teacher" else self.teacher_count
        return [first + member for member in binding.members]

    @cached_property
    def attendance(self) -> tuple[Numbers, Numbers]:
        """Every pair of a person and a class of theirs, as two columns."""
        people = np.repeat(np.arange(len(self.free)), [len(own) for own in self.classes_of])
        return people, np.fromiter(chain.from_iterable(self.classes_of), np.int64)

    @cached_property
    def spans(self) -> list[int]:
        layers = self.matrices.layers
        spans = [1 << layer for layer in range(len(layers))]
        if any(len(options) > 1 for options in self.matrices.options):
            by_week = [
                next(1 << layer for layer, weeks in enumerate(layers) if weeks >> week & 1)
                for week in range(self.term.week_count)
            ]
            spans += sorted({one | other for one, other in pairwise(by_week) if one != other})
        if len(layers) > 2 and any(row.total and row.per_week % 1 for row in self.term.assignments):
            spans.append((1 << len(layers)) - 1)
        return spans

    @cached_property
    def meetings(self) -> dict[int, Numbers]:
        """By span and class: the fewest times that the class can meet in the span."""
        kinds: dict[tuple[int, ...], int] = {}
        kind_of = [kinds.setdefault(options, len(kinds)) for options in self.matrices.options]
        return {
            span: np.array(
                [min(((layers & span).bit_count() for layers in options), default=0) for options in kinds],
                np.int64,
            )[kind_of]
            for span in self.spans
        }

    @cached_property
    def may_meet(self) -> Numbers:
        """Layer x class: 1 if the class can meet in the layer."""
        layers = np.array([reduce(or_, options, 0) for options in self.matrices.options], np.int64)
        return layers >> np.arange(len(self.matrices.layers))[:, None] & 1

    def need(self, span: int) -> Numbers:
        """By class: the fewest periods that it takes in the span."""
        return self.meetings[span] * self.length

    def load(self, span: int) -> Numbers:
        """By person: the fewest periods that their classes take in the span."""
        people, classes = self.attendance
        return np.bincount(people, self.need(span)[classes], len(self.free)).astype(np.int64)

    def room_needs(self, rooms: Numbers) -> tuple[RoomSet, ...]:
        """A class with this choice of rooms takes a distinct real room out of each of these sets."""
        choice = frozenset(rooms.tolist())
        if not choice or len(self.term.rooms) in choice:
            return ()
        combined = choice & self.parts.keys()
        if combined and len(choice) == 1:
            return tuple(self.parts[min(choice)])
        return ((choice - combined).union(*(part for room in combined for part in self.parts[room])),)

    @cached_property
    def alike_in_rooms(self) -> list[tuple[Numbers, list[int]]]:
        """Each distinct choice of rooms, and the classes that have it."""
        keys = [domain.rooms.tobytes() for domain in self.matrices.room_domains]
        rooms = {key: domain.rooms for key, domain in zip(keys, self.matrices.room_domains, strict=True)}
        classes = defaultdict(list)
        for c, domain in enumerate(self.matrices.domain_of):
            classes[keys[domain]].append(c)
        return [(rooms[key], own) for key, own in classes.items()]

    @cached_property
    def room_usable(self) -> Flags:
        """A, in which a combined room also needs a free room in each part. The last row is for no room."""
        free = self.matrices.room_free
        usable = np.concatenate((free, np.ones((1, *free.shape[1:]), bool)))
        for room, parts in self.parts.items():
            for part in parts:
                usable[room] &= free[list(part)].any(axis=0)
        return usable

    @cached_property
    def starts(self) -> Flags:
        """`Matrices.starts`, less those at which every room of the class is closed."""
        starts, options = self.matrices.starts.copy(), self.matrices.options
        always = np.all(self.room_usable | ~self.matrices.term_open, axis=(1, 2))
        for rooms, classes in self.alike_in_rooms:
            if always[rooms].any():
                continue
            alike = defaultdict(list)
            for c in classes:
                for option, layers in enumerate(options[c]):
                    alike[option, layers, int(self.length[c])].append(c)
            for (option, layers, length), members in alike.items():
                free = np.all(self.room_usable[rooms][:, layer_list(layers)], axis=1)
                starts[members, option] &= whole_runs(free, length).any(axis=0)
        return starts

    @cached_property
    def start_count(self) -> Numbers:
        return self.starts.any(axis=1).sum(axis=1)

    @cached_property
    def reach(self) -> Flags:
        """Class x slot: the periods that the class could take up."""
        starts = np.any(self.starts, axis=1)
        reach = starts.copy()
        for step in range(1, min(self.periods, self.length.max(initial=1))):
            longer = self.length > step
            reach[longer, step:] |= starts[longer, :-step]
        return reach

    @cached_property
    def reach_bits(self) -> list[int]:
        packed = np.packbits(self.reach, axis=1, bitorder="little")
        return [int.from_bytes(row.tobytes(), "little") for row in packed]

    @cached_property
    def personal_rules(self) -> dict[int, list[Rule]]:
        """By person: the hard rules on their days and weeks, less those that a pool's classes could mend."""
        index, rules = self.matrices.teacher_index, defaultdict(list)
        in_pools = {index[name] for row in self.term.assignments for pool in row.pools for name in pool}
        for binding in self.hard:
            declared = CATALOGUE[binding.rule.rule]
            if declared.family is Family.PERSON and binding.rule.target != "student":
                for person in self.bound_people(binding):
                    if not (declared.improvement_bound and person in in_pools):
                        rules[person].append(binding.rule)
        return dict(rules)

    @cached_property
    def relations(self) -> dict[int, list[Binding]]:
        """By assignment: the hard rules that tie its classes to other classes."""
        bindings = defaultdict(list)
        for binding in self.hard:
            declared = CATALOGUE[binding.rule.rule]
            if declared.family in AMONG_CLASSES or declared.reads_days:
                for i in binding.members:
                    bindings[i].append(binding)
        return dict(bindings)
