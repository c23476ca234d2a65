"""A timetable laid out as the reference scorer lays it out, in which one class at a time can be moved."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from pipeline.editing.edits import ClassKey
from pipeline.model.term import Term
from pipeline.model.timetable import Placement, Timetable, Violation
from pipeline.rules.placed_classes import PlacedClass, in_time_order
from pipeline.scoring.checks import class_faults, fixed_faults
from pipeline.scoring.clashes import people_clashes, room_clashes
from pipeline.scoring.roster import take_roster
from pipeline.scoring.timetable_index import Demands, Layout, by_room

Person = tuple[str, int]  # a rule's target, and an index among those people
CLASHING = ("teacher", "group")  # those who cannot have two classes at once
CLASHES = ("teacher_clash", "group_clash", "room_clash")


def key_of(one: Placement | PlacedClass) -> ClassKey:
    """Which class it is."""
    placement = one.placement if isinstance(one, PlacedClass) else one
    return placement.assignment, placement.number


def rooms_of(placement: Placement) -> tuple[str, ...]:
    """The room, and after a combined one its real rooms."""
    return tuple(dict.fromkeys((placement.room, *placement.parts))) if placement.room else ()


def at_once_with(one: PlacedClass, others: Iterable[PlacedClass]) -> list[PlacedClass]:
    """Those that meet while this class does. Where the same class is now does not count."""
    return [
        other
        for other in others
        if other.day == one.day
        and other.start < one.end
        and one.start < other.end
        and other.weeks & one.weeks
        and other.placement[:2] != one.placement[:2]
    ]


class LiveLayout(Layout):
    """The reference's built-in checks read a whole layout, so they are shown excerpts of this one."""

    def __init__(self, demands: Demands, timetable: Timetable) -> None:
        super().__init__(demands, tuple(sorted(timetable, key=lambda placement: placement[:5])))
        self.at = {key_of(one): one for one in timetable}
        self.people_of: list[list[Person]] = [[] for _ in self.term.assignments]
        for target, people in demands.assignments_of.items():
            for person, assignments in enumerate(people):
                for i in assignments:
                    self.people_of[i].append((target, person))
        self.fixed_rows = defaultdict(list)
        for row in self.term.fixed:
            self.fixed_rows[demands.index[row.assignment]].append(row)
        self.in_room = defaultdict(list, self.in_room)
        self._in_room_on: dict[tuple[str, int], list[PlacedClass]] = defaultdict(list)  # by room and day
        for room, held in self.in_room.items():
            for one in held:
                self._in_room_on[room, one.day].append(one)

    def put(self, key: ClassKey, placement: Placement | None) -> None:
        """Move a class, or with None take it off."""
        i, of_person = self.demands.index[key[0]], self.of_person
        for old in (one for one in self.placed[i] if one.room and key_of(one) == key):
            for room in rooms_of(old.placement):
                self.in_room[room].remove(old)
                self._in_room_on[room, old.day].remove(old)
        self.at.pop(key, None)
        self.placed[i] = [one for one in self.placed[i] if key_of(one) != key]
        if placement:
            self.at[key], new = placement, self.sketch(placement)
            self.placed[i] = sorted([*self.placed[i], new], key=key_of)
            for room in rooms_of(placement) if new.room else ():
                self.in_room[room].append(new)
                self._in_room_on[room, new.day].append(new)
        self.placed_by_room[i] = by_room(self.placed[i])
        self.placements[i] = [one.placement for one in self.placed[i]]
        self.rosters[i] = take_roster(self.term, self.demands.classes[i], self.placements[i])
        for target, person in self.people_of[i]:
            of_person[target][person] = self.in_order(self.demands.assignments_of[target][person])

    def sketch(self, placement: Placement) -> PlacedClass:
        """The class as it would be laid out, which must be within the week. Nothing changes."""
        i = self.demands.index[placement.assignment]
        self._add(placement)
        self.placements[i].pop()
        return self.placed[i].pop()

    def neighbours(self, assignment: str, targets: Iterable[str] = CLASHING) -> list[PlacedClass]:
        """The classes of an assignment's people, its own among them."""
        people = (one for one in self.people_of[self.demands.index[assignment]] if one[0] in targets)
        return list(dict.fromkeys(one for target, n in people for one in self.of_person[target][n]))

    def holders(self, room: str, one: PlacedClass) -> list[PlacedClass]:
        """The other classes that are in a room at some time while this one meets."""
        return at_once_with(one, self._in_room_on.get((room, one.day), ()))

    def faults_of(self, placement: Placement) -> list[Violation]:
        """The clashes, absences and unfit rooms that a class would meet there."""
        one = self.sketch(placement)
        found: list[Violation] = []
        if rivals := at_once_with(one, self.neighbours(placement.assignment)):
            pairs = [sorted([one, rival], key=in_time_order) for rival in rivals]
            found += people_clashes(self._excerpt(of_person={"teacher": pairs, "group": []}))
        for room in rooms_of(placement) if one.room else ():
            if holders := self.holders(room, one):
                crowds = self._room_clashes({room: [one, *holders]})
                found += [crowd for crowd in crowds if key_of(one) in crowd.classes]
        return [*found, *class_faults(self._excerpt(placed=[[one]]))]

    def faults_among(self, assignments: Iterable[int]) -> Iterator[Violation]:
        """The same for all the classes of these assignments, and any other clash of their people or rooms."""
        placed = self.of_assignments(assignments)
        people = dict.fromkeys(person for i in assignments for person in self.people_of[i])
        weeks = {kind: [self.of_person[kind][n] for own, n in people if own == kind] for kind in CLASHING}
        yield from people_clashes(self._excerpt(of_person=weeks))
        rooms = (room for one in placed if one.room for room in rooms_of(one.placement))
        yield from self._room_clashes({room: self.in_room[room] for room in rooms})
        yield from class_faults(self._excerpt(placed=[placed]))

    def unmet_fixed_rows(self, i: int) -> Iterator[Violation]:
        """The rows of `fixed` that an assignment does not obey."""
        term = self._term_with(fixed=tuple(self.fixed_rows[i]), assignments=(self.term.assignments[i],))
        return fixed_faults(self._excerpt(term=term))

    def _room_clashes(self, held: dict[str, list[PlacedClass]]) -> Iterator[Violation]:
        rooms = tuple(self.term.room[name] for name in held if name in self.term.room)
        return room_clashes(self._excerpt(term=self._term_with(rooms=rooms, assignments=()), in_room=held))

    def _term_with(self, **tables: Any) -> Term:
        return replace(self.term, weeks=self.term.week_count, **tables)

    def _excerpt(self, **narrowed: object) -> Layout:
        excerpt = Layout.__new__(Layout)
        vars(excerpt).update(vars(self), **narrowed)
        return excerpt
