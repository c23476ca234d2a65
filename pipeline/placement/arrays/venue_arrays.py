"""Rooms as venues, and each class's domain of them."""

import math
import random
from itertools import product

import numpy as np
from numpy.typing import NDArray

from pipeline.matrices.extract import Matrices
from pipeline.matrices.prices import RoomDomain, slots_inside
from pipeline.model.term import Room
from pipeline.model.timetable import Timetable
from pipeline.placement.arrays.packing import Scale, packed
from pipeline.placement.kernel.room_choice import SEAT_PARTS
from pipeline.placement.kernel.state import HARD, NONE
from pipeline.placement.kernel.term_structs import Buildings, RoomDomains, Venues
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family

MOST_COMBINATIONS = 1000  # of real rooms for one combined room; a sample stands for any more

Venue = tuple[str | None, tuple[str, ...]]  # a placement's room and parts


def combinations(room: Room) -> list[tuple[str, ...]]:
    """Ways to take a distinct real room from each part, one for each set of rooms."""
    if math.prod(map(len, room.parts)) <= 20 * MOST_COMBINATIONS:
        picks = list(product(*room.parts))
    else:
        draw = random.Random(0)
        picks = [_draw_parts(room, draw) for _ in range(4 * MOST_COMBINATIONS)]
    distinct = list({frozenset(pick): pick for pick in picks if len(set(pick)) == len(pick)}.values())
    return (
        distinct
        if len(distinct) <= MOST_COMBINATIONS
        else random.Random(0).sample(distinct, MOST_COMBINATIONS)
    )


def _draw_parts(room: Room, draw: random.Random) -> tuple[str, ...]:
    taken: dict[int, str] = {}
    for number, part in sorted(enumerate(room.parts), key=lambda item: len(item[1])):
        taken[number] = draw.choice([name for name in part if name not in taken.values()] or part)
    return tuple(taken[number] for number in range(len(room.parts)))


class VenueList:
    """Venue r is room r (unused if it is combined), the next is no room, and then come the combinations."""

    def __init__(self, matrices: Matrices, keep: Timetable) -> None:
        self.matrices, rooms = matrices, matrices.term.rooms
        self.nowhere = len(rooms)
        self.names: list[Venue] = [*((room.name, ()) for room in rooms), (None, ())]
        self._combined: dict[int, range] = {}
        for number, room in enumerate(rooms):
            if room.parts:
                kept = [one.parts for one in keep if one.room == room.name and _are_parts(room, one.parts)]
                picks = dict.fromkeys([*combinations(room), *kept])
                self._combined[number] = range(len(self.names), len(self.names) + len(picks))
                self.names += [(room.name, pick) for pick in picks]
        self.index = {venue: number for number, venue in enumerate(self.names)}
        self._room = np.array([self.index[name, ()] for name, _ in self.names])  # `nowhere` for no room
        self._parts = [
            [self.index[part, ()] for part in parts or ([name] if name else [])] for name, parts in self.names
        ]
        names = dict.fromkeys(room.building for room in rooms if room.building)
        self._buildings = {name: number for number, name in enumerate(names)}
        by_room = [self._buildings.get(room.building, NONE) for room in rooms]
        self._building = np.array([*by_room, NONE])[self._room]

    def venues(self, scale: Scale) -> Venues:
        closed, costs = self._closures_and_costs()
        capacities = [*(room.capacity for room in self.matrices.term.rooms), None]
        return Venues(
            count=len(self.names),
            rooms=self.nowhere,
            room=np.where(self._room == self.nowhere, NONE, self._room),
            building=self._building,
            capacity=np.array([NONE if seats is None else seats for seats in capacities])[self._room],
            closed=closed.T,
            are_priced=costs.any(),
            price=scale.prices(costs.T) if costs.any() else [],
            **packed("part", self._parts),
        )

    def _closures_and_costs(self) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Venue x slot: the layers in which it is closed, and what weighted rules charge for it."""
        matrices, term = self.matrices, self.matrices.term
        closed = np.zeros((len(self.names), matrices.slots), np.int64)
        for layer in range(len(matrices.layers)):
            closed[: self.nowhere] |= (~matrices.room_free[:, layer]).astype(np.int64) << layer
        costs = np.zeros(closed.shape)
        for rule, rooms in matrices.bindings:
            if CATALOGUE[rule.rule].family is Family.ROOM and rule.weight:
                costs[list(rooms)] += rule.weight * slots_inside(rule, len(term.days), len(term.periods))
        for venue in range(self.nowhere + 1, len(self.names)):
            held = [self._room[venue], *self._parts[venue]]
            closed[venue] = np.bitwise_or.reduce(closed[held])
            costs[venue] = costs[held].sum(axis=0)
        return closed, costs

    def buildings(self) -> Buildings:
        index = self._buildings
        travel = np.full((len(index), len(index)), NONE)
        rows = [row for row in self.matrices.term.travel if row.origin in index and row.destination in index]
        for row in rows:
            travel[index[row.destination], index[row.origin]] = row.periods
        for row in rows:  # a row of its own overrides the way back of another
            travel[index[row.origin], index[row.destination]] = row.periods
        inside = [np.flatnonzero(self._building == number).tolist() for number in index.values()]
        return Buildings(count=len(index), travel=travel, **packed("venue", inside))

    def domains(self, domains: list[RoomDomain], scale: Scale) -> RoomDomains:
        capacity = np.array([*(room.capacity or math.inf for room in self.matrices.term.rooms), math.inf])
        usable = np.ones(len(self.names), bool)
        usable[list(self._combined)] = False
        venues, prices, orders, ends = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0, int)], [0]
        for domain in domains:
            own, costs = domain.rooms, domain.costs
            if self._combined:
                own = np.flatnonzero(np.isin(self._room, domain.rooms) & usable)
                costs = costs[np.searchsorted(domain.rooms, self._room[own])]
            venues.append(own)
            prices.append(scale.prices(costs))
            seats = capacity[self._room[own]]
            orders.append(ends[-1] + np.lexsort((seats, costs, np.maximum(0, domain.likely_seats - seats))))
            ends.append(ends[-1] + len(own))
        return RoomDomains(
            venue_from=ends,
            venue_list=np.concatenate(venues),
            price=np.concatenate(prices),
            order=np.concatenate(orders),
            read_seats=any(domain.seat_rules for domain in domains),
            short_price=[_seat_price(domain, scale, is_short=True) for domain in domains],
            empty_price=[_seat_price(domain, scale, is_short=False) for domain in domains],
        )


def _seat_price(domain: RoomDomain, scale: Scale, is_short: bool) -> int:
    weights = [rule.weight for rule in domain.seat_rules if CATALOGUE[rule.rule].asks_for_seats == is_short]
    return HARD if None in weights else round(sum(filter(None, weights)) * scale.unit * SEAT_PARTS)


def _are_parts(room: Room, parts: tuple[str, ...]) -> bool:
    distinct = len(set(parts)) == len(parts) == len(room.parts)
    return distinct and all(name in part for name, part in zip(parts, room.parts, strict=True))
