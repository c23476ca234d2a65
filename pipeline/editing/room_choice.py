"""Which rooms are worth trying for a class at a start. Their appraisal is left to the reference's rules."""

from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np

from pipeline.editing.concerns import Concerns, reads_rooms
from pipeline.editing.live_layout import at_once_with, key_of, rooms_of
from pipeline.matrices.prices import Prices
from pipeline.model.term import Room
from pipeline.model.timetable import Placement
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.placed_classes import PlacedClass
from pipeline.rules.selection import Binding

_TAKEN = 1e6  # the burden of each class that holds a room; far above any price
_CLOSED = 1e9
_NO_PART = 1e12


class RoomChoice:
    """Reads the layout as it stands when it is asked."""

    def __init__(self, concerns: Concerns) -> None:
        self.concerns, self.layout = concerns, concerns.layout
        self.term, demands = self.layout.term, self.layout.demands
        bindings = [Binding(rule, members) for rule, sets in demands.rules for members in sets]
        self._prices = Prices(self.term, demands.students, bindings)
        self._ranked: dict[tuple[int, str | None], list[Room | None]] = {}

    def allowed(self, placement: Placement) -> list[Room | None]:
        """The rooms that suit the class, cheapest first, and its own first among equals. None is no room."""
        domain = self._prices.domain(self.layout.demands.index[placement.assignment], None)
        if (domain, placement.room) not in self._ranked:
            offer, rooms = self._prices.room_domains[domain], [*self.term.rooms, None]
            own = self.term.room.get(placement.room or "")
            priced = zip(offer.costs.round(9).tolist(), offer.rooms.tolist(), strict=True)
            ranked = sorted((cost, rooms[r] is not own, r) for cost, r in priced)
            self._ranked[domain, placement.room] = [rooms[r] for *_, r in ranked]
        return self._ranked[domain, placement.room]

    def vacant(self, placement: Placement) -> Iterator[Placement]:
        """The class in the cheapest vacant room of each sort that a rule could tell from the others."""
        one, found = self.layout.sketch(placement), set[Hashable]()
        buildings, rooms = self._told_apart(one)
        for room in self.allowed(placement):
            sort = room and (
                room.building if self.term.travel or room.building in buildings else None,
                room.name if room.parts or room.name in rooms or room.name in self.concerns.of_room else None,
            )
            if sort not in found and not (room and not room.parts and self.layout.holders(room.name, one)):
                burden, seated = self._seat(one, room)
                if burden < _TAKEN:
                    found.add(sort)
                    yield seated

    def least_contested(self, placement: Placement) -> list[Placement]:
        """The class in each of its rooms: first those that the fewest other classes would have to leave."""
        one = self.layout.sketch(placement)
        leaving = at_once_with(one, self.layout.neighbours(placement.assignment))
        seated = [self._seat(one, room, leaving) for room in self.allowed(placement)]
        return [there for _, there in sorted(seated, key=lambda pair: pair[0] // _TAKEN)] or [placement]

    def seated_in(self, placement: Placement, room: Room | None) -> Placement:
        """The class in this room, and if that is a combined one, in the best of its real rooms."""
        return self._seat(self.layout.sketch(placement), room)[1]

    def _told_apart(self, one: PlacedClass) -> tuple[set[str], set[str | None]]:
        """The buildings that its people visit that day, and the rooms that its other rules may mind."""
        layout, i = self.layout, self.layout.demands.index[one.assignment.name]
        same_day = (other for other in layout.neighbours(one.assignment.name) if other.day == one.day)
        visited = {other.room.building for other in same_day if other.room and key_of(other) != key_of(one)}
        rooms = {row.room for row in layout.fixed_rows.get(i, ())}
        for concern in self.concerns.of_assignment[i]:
            rules = (*concern.hard, *concern.weighted)
            if concern.kind == "assignment":
                if any(_relates_rooms(rule.rule) for rule in rules):
                    rooms |= {other.placement.room for other in layout.of_assignments(concern.members)}
            elif comparing := [rule for rule in rules if CATALOGUE[rule.rule].compares_rooms]:
                own = layout.of_assignments(self.concerns.assignments_in(concern))
                rooms.update(
                    *(rule.rooms for rule in comparing), *(rooms_of(other.placement) for other in own)
                )
                visited |= {other.room.building for other in own if other.room}
        return {"", *visited}, rooms

    def _seat(
        self, one: PlacedClass, room: Room | None, leaving: list[PlacedClass] | None = None
    ) -> tuple[float, Placement]:
        """With its burden: what stands in the way, and below that what the rooms' own rules charge."""
        if room is None:
            return 0, one.placement._replace(room=None, parts=())
        burden = self._burden(one, room, leaving)
        parts: tuple[str, ...] = ()
        if room.parts:
            more, parts = self._best_parts(one, room, leaving)
            burden += more
        return burden, one.placement._replace(room=room.name, parts=parts)

    def _best_parts(
        self, one: PlacedClass, room: Room, leaving: list[PlacedClass] | None
    ) -> tuple[float, tuple[str, ...]]:
        from scipy.optimize import linear_sum_assignment

        offered = dict.fromkeys(name for part in room.parts for name in part)
        names = sorted(offered, key=lambda name: name not in one.placement.parts)
        burdens = {name: self._burden(one, self.term.room[name], leaving) for name in names}
        table = np.array(
            [[burdens[name] if name in part else _NO_PART for name in names] for part in room.parts]
        )
        rows, columns = linear_sum_assignment(table)
        return float(table[rows, columns].sum()), tuple(names[column] for column in columns)

    def _burden(self, one: PlacedClass, room: Room, leaving: list[PlacedClass] | None) -> float:
        holders = [] if room.parts else self.layout.holders(room.name, one)
        burden = _TAKEN * (len(set(holders) - set(leaving)) if leaving else len(holders))
        absences = self.layout.demands.absences
        if ("room", room.name) in absences.rows:
            inside = replace(one, placement=one.placement._replace(room=room.name, parts=()))
            burden += _CLOSED * any(row.kind == "room" for row in absences.met_by(inside))
        if concern := self.concerns.of_room.get(room.name):
            for rule in (*concern.hard, *concern.weighted):
                amount = sum(breach.amount for breach in CATALOGUE[rule.rule].reference(rule, room.name, one))
                burden += _CLOSED * amount if rule.weight is None else min(amount * rule.weight, _TAKEN / 100)
        return burden


def _relates_rooms(rule: str) -> bool:
    return rule in CATALOGUE and reads_rooms(rule) and not CATALOGUE[rule].room_prices
