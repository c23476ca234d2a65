"""The PRICE family as arrays: which starts and rooms a class may take, and what each costs."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.model.rules import Rule
from pipeline.model.students import Students
from pipeline.model.term import Assignment, Fixed, Term
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.selection import Binding

Amounts = NDArray[Any]  # of breach; a flag counts as 0 or 1


class RoomDomain(NamedTuple):
    """The rooms that a class may take, rising, and what each costs in a week when the class meets.

    Index `len(term.rooms)` stands for no room. Classes with the same needs share a domain.

    A section whose size is still open leaves its `seat_rules` out of the costs, for the search to price.
    """

    rooms: NDArray[np.int64]
    costs: NDArray[np.float64]
    seat_rules: tuple[Rule, ...] = ()
    likely_seats: int = 0


def slots_inside(rule: Rule, days: int, periods: int) -> NDArray[np.bool_]:
    """By slot: whether the rule's `times` hold it."""
    grid = np.zeros((days, periods), bool)
    for day, period in rule.times:
        grid[slice(None) if day is None else day, slice(None) if period is None else period] = True
    return grid.ravel()


class StartGrid(NamedTuple):
    """Every start of a class of some length, for a rule to price. Arrays are by slot."""

    days: int
    periods: int
    length: int

    def inside(self, rule: Rule) -> NDArray[np.bool_]:
        """Whether the rule's `times` hold each slot."""
        return slots_inside(rule, self.days, self.periods)

    @property
    def period_numbers(self) -> NDArray[np.int64]:
        """Each slot's period, from 1."""
        return np.arange(self.days * self.periods) % self.periods + 1

    def periods_among(self, slots: Amounts) -> Amounts:
        """How many of these slots the class takes up from each start; of numbers, their sum."""
        before = np.concatenate(([0], np.cumsum(slots)))
        ends = np.minimum(np.arange(len(slots)) + self.length, len(slots))
        return before[ends] - before[:-1]


class RoomOffer(NamedTuple):
    """Every room for one class, for a rule to price. Arrays are by room, and end with no room."""

    among: Callable[[Sequence[str]], NDArray[np.bool_]]  # whether each room has one of these names
    capacity: NDArray[np.float64]  # NaN where unknown
    seats: int  # that the class needs; 0 where unknown
    length: int

    def spare_seats(self) -> Amounts:
        """Negative where the room is too small, and 0 where either size is unknown."""
        return np.nan_to_num(self.capacity - self.seats) * (self.seats > 0)


class Prices:
    """The starts and the room domains that a term's PRICE rules leave, with their costs."""

    def __init__(
        self,
        term: Term,
        students: Students,
        bindings: list[Binding],
        open_sections: dict[int, int] | None = None,
    ) -> None:
        self.term, self.students, self.open_sections = term, students, open_sections or {}
        self.allowed_starts = np.ones((len(term.assignments), len(term.days) * len(term.periods)), bool)
        self.start_costs: list[NDArray[np.float64] | None] = [None] * len(term.assignments)
        self.room_domains: list[RoomDomain] = []
        self._known: dict[tuple[object, ...], int] = {}
        self._room_rules: list[tuple[Rule, Callable[..., Amounts]]] = []
        self._rules_on: dict[int, list[int]] = defaultdict(list)
        self._index = {room.name: i for i, room in enumerate(term.rooms)}
        capacities = [np.nan if room.capacity is None else room.capacity for room in term.rooms]
        self._capacity = np.array([*capacities, np.nan], float)
        self._with_feature: dict[str, list[str]] = defaultdict(list)
        for room in term.rooms:
            for feature in room.features:
                self._with_feature[feature].append(room.name)
        for rule, members in bindings:
            declared = CATALOGUE[rule.rule]
            if declared.start_prices:
                self._price_starts(rule, declared.start_prices, members)
            elif declared.room_prices:
                for i in members:
                    self._rules_on[i].append(len(self._room_rules))
                self._room_rules.append((rule, declared.room_prices))
            elif declared.team_prices:
                for i in members:
                    amount = declared.team_prices(rule, term.assignments[i])
                    self._charge(rule, i, np.full(self.allowed_starts.shape[1], amount))

    def inside(self, rule: Rule) -> NDArray[np.bool_]:
        return slots_inside(rule, len(self.term.days), len(self.term.periods))

    def _price_starts(self, rule: Rule, price: Callable[..., Amounts], members: tuple[int, ...]) -> None:
        days, periods = len(self.term.days), len(self.term.periods)
        lengths = {self.term.assignments[i].length for i in members}
        by_length = {length: price(rule, StartGrid(days, periods, length)) for length in lengths}
        for i in members:
            self._charge(rule, i, by_length[self.term.assignments[i].length])

    def _charge(self, rule: Rule, i: int, amounts: Amounts) -> None:
        if rule.weight is None:
            self.allowed_starts[i] &= amounts == 0
        else:
            earlier = self.start_costs[i]
            self.start_costs[i] = amounts * float(rule.weight) + (0.0 if earlier is None else earlier)

    def domain(self, i: int, fixed: Fixed | None) -> int:
        """The index of the domain for a class of assignment `i`."""
        row, room = self.term.assignments[i], fixed.room if fixed else None
        seats, rules = self.students.seats(row), tuple(self._rules_on[i])
        share = self.open_sections.get(i)
        key = (row.rooms, row.needs_room, row.features, row.length, seats, room, rules, share)
        if key not in self._known:
            self._known[key] = len(self.room_domains)
            self.room_domains.append(self._build_domain(row, seats, room, rules, share))
        return self._known[key]

    def _among(self, names: Sequence[str]) -> NDArray[np.bool_]:
        among = np.zeros(len(self._capacity), bool)
        among[[self._index[name] for name in names]] = True
        return among

    def _build_domain(
        self, row: Assignment, seats: int, room: str | None, rules: Sequence[int], share: int | None
    ) -> RoomDomain:
        allowed = self._among(row.rooms) if row.rooms or not row.needs_room else ~self._among(())
        for feature in row.features:
            allowed &= self._among(self._with_feature[feature])
        allowed[-1] = not row.needs_room
        if room:
            allowed &= self._among((room,))
        costs = np.zeros(len(allowed))
        offer = RoomOffer(self._among, self._capacity, seats, row.length)
        seat_rules = []
        for rule, price in (self._room_rules[number] for number in rules):
            if share is not None and CATALOGUE[rule.rule].reads_seats:
                seat_rules.append(rule)
                if rule.weight is not None or not CATALOGUE[rule.rule].asks_for_seats:
                    continue  # only a room that is already too small can be ruled out
            amounts = price(rule, offer)
            if rule.weight is None:
                allowed &= amounts == 0
            else:
                costs += amounts * rule.weight
        likely_seats = 0 if share is None else seats + max(0, share - len(row.students))
        return RoomDomain(np.flatnonzero(allowed), costs[allowed], tuple(seat_rules), likely_seats)
