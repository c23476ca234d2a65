"""An exam session as arrays: when and where each exam may be, what that costs, and what ties two exams."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.matrices.extract import Flags
from pipeline.model.rules import Rule
from pipeline.model.size_limits import MAX_SEATS
from pipeline.model.term import Assignment, Term
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE, ExamFamily
from pipeline.rules.exams.demands import SessionDemands
from pipeline.rules.exams.selection import ON_PAIRS, ExamBinding

Numbers = NDArray[np.int64]
Costs = NDArray[np.float64]  # infinite where a hard rule forbids it
ANY_NUMBER = 1000 * MAX_SEATS  # the seats of a room with no capacity


class Ties(NamedTuple):
    """The rules on one list of pairs of exams. Tables are by the first exam's sitting, then the second's."""

    bindings: list[ExamBinding]
    pairs: Numbers  # a row for each: the two exams, and how many times the costs count
    forbidden: Flags
    costs: Costs


@dataclass(frozen=True)
class SessionMatrices:
    demands: SessionDemands
    seats: Numbers  # by exam
    capacity: Numbers  # room x sitting; -1 where it is closed
    time_costs: Costs  # exam x sitting; rooms aside
    room_costs: Costs  # exam x room
    split_costs: dict[str, Costs]  # by rule, then by exam
    mixing_cost: float
    ties: list[Ties]

    @property
    def term(self) -> Term:
        return self.demands.term

    @property
    def classes(self) -> tuple[Assignment, ...]:
        """The exams: each is one class."""
        return self.term.assignments

    def most_seats(self, i: int) -> Numbers:
        """By sitting: the seats that an exam could have, were it alone. -1 where it has no room at all."""
        if not self.classes[i].needs_room:
            return np.full(self.capacity.shape[1], ANY_NUMBER)
        capacity = self.capacity[np.isfinite(self.room_costs[i])]
        largest = capacity.max(axis=0, initial=-1)
        if np.isinf(self.split_costs["split_rooms"][i]):
            return largest
        return np.where(largest < 0, -1, capacity.clip(0).sum(axis=0))

    def possible_sittings(self) -> Flags:
        """Exam x sitting."""
        known: dict[tuple[object, ...], Numbers] = {}
        possible = np.isfinite(self.time_costs)
        for i, row in enumerate(self.classes):
            key = (row.needs_room, self.room_costs[i].tobytes(), self.split_costs["split_rooms"][i])
            if key not in known:
                known[key] = self.most_seats(i)
            possible[i] &= known[key] >= self.seats[i]
        return possible


def extract_session(term: Term) -> SessionMatrices:
    demands = SessionDemands(term)
    capacity = np.empty((len(term.rooms), len(term.sittings)), np.int64)
    for r, room in enumerate(term.rooms):
        capacity[r] = ANY_NUMBER if room.exam_seats is None else room.exam_seats
        capacity[r, list(demands.absences.of("room", room.name))] = -1
    splits = {name: np.zeros(len(term.assignments)) for name in ("split_rooms", "split_buildings")}
    for rule, exams in demands.rules.of(ExamFamily.SPLIT):
        splits[rule.rule][list(exams)] += _charged(rule, np.ones(1))
    return SessionMatrices(
        demands=demands,
        seats=np.array(demands.examinees.seats, np.int64),
        capacity=capacity,
        time_costs=_time_costs(demands),
        room_costs=_room_costs(demands),
        split_costs=splits,
        mixing_cost=sum(
            float(_charged(rule, np.ones(1))[0]) for rule, _ in demands.rules.of(ExamFamily.SHARING)
        ),
        ties=_ties(demands),
    )


def _charged(rule: Rule, amounts: NDArray[np.float64]) -> Costs:
    return np.where(amounts > 0, np.inf, 0.0) if rule.weight is None else amounts * rule.weight


def _time_costs(demands: SessionDemands) -> Costs:
    term = demands.term
    minutes, pinned = np.array([one.minutes for one in term.sittings]), {row.assignment for row in term.fixed}
    costs = np.zeros((len(demands.exams), len(minutes)))
    for i, exam in enumerate(demands.exams):
        costs[i, minutes < exam.minutes] = np.inf
        costs[i, list(demands.absences.of_exam(i))] = np.inf
        if exam.date or exam.start or term.assignments[i].name in pinned:
            costs[i, [demands.is_pinned_elsewhere(i, n) for n in range(len(minutes))]] = np.inf
    for rule, exams in demands.rules.of(ExamFamily.TIME):
        amounts = [EXAM_CATALOGUE[rule.rule].count(rule, when) for when in demands.whens]
        costs[list(exams)] += _charged(rule, np.array(amounts, float))
    return costs


def _room_costs(demands: SessionDemands) -> Costs:
    term, known = demands.term, dict[tuple[object, ...], list[float]]()
    costs = np.zeros((len(term.assignments), len(term.rooms)))
    for i, row in enumerate(term.assignments):
        key = (row.rooms, row.needs_room, row.features)
        if key not in known:
            known[key] = [0.0 if demands.suits(i, room) else np.inf for room in term.rooms]
        costs[i] = known[key]
    for rule, exams in demands.rules.of(ExamFamily.ROOM):
        amounts = [EXAM_CATALOGUE[rule.rule].count(rule, room) for room in term.rooms]
        costs[list(exams)] += _charged(rule, np.array(amounts, float))
    return costs


def _ties(demands: SessionDemands) -> list[Ties]:
    """Rules on the same people share their pairs. So do listed rules that count and weigh alike."""
    alike: dict[tuple[object, ...], list[ExamBinding]] = defaultdict(list)
    for binding in demands.rules.of(*ON_PAIRS):
        rule, is_on_people = binding.rule, binding.family is ExamFamily.PEOPLE
        alike[tuple(map(id, binding.members)) if is_on_people else (rule.rule, rule.weight)].append(binding)
    ties = []
    for bindings in alike.values():
        is_on_people = bindings[0].family is ExamFamily.PEOPLE
        tables = [table_of(demands, rule) for rule, _ in (bindings if is_on_people else bindings[:1])]
        pairs = [
            (one, other, sum(cohort.size for cohort in who) if is_on_people else 1)
            for binding in (bindings[:1] if is_on_people else bindings)
            for one, other, _, who in demands.rules.pairs(binding)
        ]
        costs = np.sum(tables, axis=0)
        forbidden = np.isinf(costs)
        ties.append(
            Ties(bindings, np.array(pairs, np.int64).reshape(-1, 3), forbidden, np.where(forbidden, 0, costs))
        )
    return ties


def table_of(demands: SessionDemands, rule: Rule) -> Costs:
    """What a rule on two exams charges at each two sittings."""
    count = EXAM_CATALOGUE[rule.rule].count
    return _charged(
        rule, np.array([[count(rule, a, b) for b in demands.whens] for a in demands.whens], float)
    )
