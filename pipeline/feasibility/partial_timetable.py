"""A partial timetable, laid out to ask what is in a class's way."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.survey import Survey
from pipeline.matrices.extract import layer_list
from pipeline.model.timetable import Placement, Timetable, Violation
from pipeline.model.weeks import week_text
from pipeline.rules.catalogue import CATALOGUE
from pipeline.scoring.score import Scorer

NOBODY = -1
TRIAL_WORK = 300_000  # a trial placement costs as much as the term has classes


class Board:
    """A timetable by class: which class each person and each real room has in each layer and slot."""

    def __init__(self, survey: Survey, timetable: Timetable, deadline: Deadline) -> None:
        matrices, term = survey.matrices, survey.term
        self.survey, self.deadline = survey, deadline
        self.with_person = np.full(survey.free.shape, NOBODY, np.int32)
        self.in_room = np.full(survey.room_usable.shape, NOBODY, np.int32)
        self.placed: dict[int, Placement] = {}
        found = {(one.assignment, one.number): one for one in timetable}
        index = {room.name: i for i, room in enumerate(term.rooms)}
        for c, one in enumerate(matrices.classes):
            if placement := found.get((one.assignment.name, one.number)):
                self.placed[c] = placement
                start, weeks = placement.day * survey.periods + placement.period, term.mask(placement.weeks)
                rooms = [index[name] for name in placement.parts or (placement.room,) if name]
                people = [
                    *survey.people_in(c),
                    *(matrices.teacher_index[name] for name in placement.teachers),
                ]
                for layer in (layer for layer, own in enumerate(matrices.layers) if own & weeks):
                    when = (layer, slice(start, start + one.assignment.length))
                    self.with_person[(people, *when)] = c
                    self.in_room[(rooms, *when)] = c
        self._trials_left = min(300, TRIAL_WORK // max(1, len(matrices.classes)))
        self.unplaced = [c for c in range(len(matrices.classes)) if c not in self.placed]

    def clashes(self, c: int, layers: int, start: int) -> dict[int, list[int]]:
        """The classes that hold this one's people at that time, and which people."""
        people = list(self.survey.people_in(c))
        held = self.with_person[people, :, start : start + self.survey.length[c]][:, layer_list(layers)]
        clashes = defaultdict(list)
        for person, others in zip(people, held, strict=True):
            for other in sorted(set(others.ravel().tolist()) - {NOBODY}):
                clashes[other].append(person)
        return clashes

    def busy_pools(self, c: int, layers: int, start: int) -> list[tuple[str, ...]]:
        """The class's pools in which every teacher is away or has a class at that time."""
        survey, index = self.survey, self.survey.matrices.teacher_index
        when = (layer_list(layers), slice(start, start + survey.length[c]))

        def is_free(teacher: int) -> bool:
            return bool(np.all(survey.free[teacher][when] & (self.with_person[teacher][when] == NOBODY)))

        pools = survey.matrices.classes[c].assignment.pools
        return [pool for pool in pools if not any(is_free(index[name]) for name in pool)]

    def room_holders(self, c: int, layers: int, start: int) -> dict[int, int]:
        """By each of the class's rooms that is open at that time: a class that is in it, or NOBODY."""
        survey = self.survey
        when = (slice(None), layer_list(layers), slice(start, start + survey.length[c]))
        rooms = survey.matrices.room_domains[survey.matrices.domain_of[c]].rooms
        rooms = rooms[survey.room_usable[rooms][when].all(axis=(1, 2))]
        held = dict(zip(rooms.tolist(), self.in_room[rooms][when].max(axis=(1, 2)).tolist(), strict=True))
        for room in held.keys() & survey.parts.keys():
            for part in map(np.array, map(list, survey.parts[room])):
                opened = part[survey.room_usable[part][when].all(axis=(1, 2))]
                held[room] = max(held[room], min(self.in_room[opened][when].max(axis=(1, 2)), default=NOBODY))
        return held

    def best_slots(self, c: int, most: int) -> list[tuple[int, int]]:
        """Layers and start of the places that have least in the way."""
        places = {
            (layers, start): len(self.clashes(c, layers, start))
            for option, layers in enumerate(self.survey.matrices.options[c])
            for start in np.flatnonzero(self.survey.starts[c, option]).tolist()
        }
        shortlist = sorted(places, key=places.__getitem__)[: 4 * most]
        return sorted(
            shortlist, key=lambda at: places[at] + (NOBODY not in self.room_holders(c, *at).values())
        )[:most]

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.survey.term)

    def rules_broken(self, c: int, layers: int, start: int, room: int) -> list[Violation] | None:
        """What the scorer would newly object to, were the class put there. None if time is short."""
        self._trials_left -= 1
        if self._trials_left < 0 or self.deadline.passed:
            return None
        survey, one, term = self.survey, self.survey.matrices.classes[c], self.survey.term
        near = {other for person in survey.people_in(c) for other in survey.classes_of[person]}
        for _, members in survey.relations.get(survey.matrices.assignment_of[c], ()):
            near.update(survey.classes_in(members))
        around = tuple(self.placed[other] for other in near if other in self.placed)
        weeks = week_text(survey.matrices.weeks_in(layers), term.week_count)
        name = term.rooms[room].name if room < len(term.rooms) else None
        trial = Placement(one.assignment.name, one.number, *divmod(start, survey.periods), weeks, name)
        return [
            found
            for found in self._scorer.hard_violations((*around, trial))
            if found.rule in CATALOGUE and trial[:2] in found.classes
        ]
