"""The paper's matrices P, L, C and A, and where and when each class may meet.

A *slot* is day x periods + period. Weeks are folded into layers, and a set of layers is a bit mask.

Where teachers or sections are still to be chosen, the matrices hold what is so whatever the choice. A proof
from them is therefore sound. What depends on the choice is in `team_prices`, `team_bindings` and `courses`.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pipeline.matrices.attendance import kept_apart, open_sections
from pipeline.matrices.dated_prices import dated_prices
from pipeline.matrices.prices import Prices, RoomDomain
from pipeline.matrices.team_prices import TeamPrices, team_prices
from pipeline.model.as_taught import as_taught
from pipeline.model.classes import Class, classes_of, layers_of
from pipeline.model.courses import Courses
from pipeline.model.rules import Rule
from pipeline.model.students import Students, students_of
from pipeline.model.term import Term
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.selection import Binding, bindings_of
from pipeline.rules.team_selection import Memberships, TeamBinding, staffings_of

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Matrices:
    term: Term
    students: Students
    bindings: list[Binding]
    layers: list[int]  # the week mask of each layer
    classes: list[Class]
    assignment_of: list[int]  # by class
    classes_in: list[range]  # by assignment
    options: list[tuple[int, ...]]  # by class: the layer masks that it may take
    teachers: list[tuple[int, ...]]  # by assignment
    units: list[tuple[int, ...]]  # by assignment
    teacher_free: Flags  # L: teacher x layer x slot
    unit_free: Flags  # C: smallest subgroup x layer x slot
    room_free: Flags  # A: room x layer x slot
    term_open: Flags  # layer x slot: not a break for all
    starts: Flags  # class x option x slot: allowed by absences, `fixed` and hard rules on times; rooms aside
    start_costs: list[NDArray[np.float64] | None]  # by assignment: what weighted rules charge at each slot
    dated_costs: dict[
        tuple[int, int], NDArray[np.float64]
    ]  # by class and option: the same, for all its weeks
    room_domains: list[RoomDomain]
    domain_of: list[int]  # by class
    team_prices: dict[int, list[TeamPrices]]  # by assignment with pools: one for each team
    team_bindings: list[TeamBinding]
    courses: Courses | None

    @property
    def rules(self) -> Iterator[Rule]:
        """The row of each binding, sure or not."""
        return (binding.rule for bindings in (self.bindings, self.team_bindings) for binding in bindings)

    @property
    def slots(self) -> int:
        return len(self.term.days) * len(self.term.periods)

    def weeks_in(self, layers: int) -> int:
        """The week mask of a set of layers."""
        return sum(weeks for layer, weeks in enumerate(self.layers) if layers >> layer & 1)

    @cached_property
    def teacher_index(self) -> dict[str, int]:
        return {row.name: i for i, row in enumerate(self.term.teachers)}

    def team_starts(self, c: int, team: TeamPrices) -> Flags:
        """Option x slot: those of a class's `starts` that are left with this team."""
        one, options = self.classes[c], self.options[c]
        starts = self.starts[c, : len(options) or 1] & team.allowed
        starts &= len(team.domains[one.number].rooms) > 0
        free = np.all(self.teacher_free[[self.teacher_index[name] for name in team.team]], axis=0)
        for option, layers in enumerate(options):
            starts[option] &= whole_runs(np.all(free[layer_list(layers)], axis=0), one.assignment.length)
            if priced := team.dated.get((one.number, option)):
                starts[option] &= priced[0]
        return starts

    @cached_property
    def load(self) -> "csr_array":
        """P, teacher x smallest subgroup: periods of weekly classes. Rows miss classes with no group."""
        from scipy.sparse import csr_array

        cells = [
            (teacher, unit, int(assignment.per_week) * assignment.length)
            for assignment, teachers, units in zip(
                self.term.assignments, self.teachers, self.units, strict=True
            )
            for teacher in teachers
            for unit in units
        ]
        rows, columns, periods = np.array(cells, dtype=np.int64).reshape(-1, 3).T
        return csr_array((periods, (rows, columns)), shape=(len(self.teacher_free), len(self.unit_free)))


def whole_runs(free: Flags, length: int) -> Flags:
    """Along the last axis, the slots that begin `length` free ones. The ends of days are not seen."""
    runs = free.copy()
    for step in range(1, length):
        runs[..., :-step] &= free[..., step:]
    return runs


def layer_list(layers: int) -> list[int]:
    return [layer for layer in range(layers.bit_length()) if layers >> layer & 1]


def extract(term: Term) -> Matrices:
    term = as_taught(term, ())
    students, classes, layers = students_of(term), classes_of(term), layers_of(term)
    courses = Courses(term, students) if term.students else None
    shares = open_sections(courses) if courses else {}
    bindings, team_bindings, by_team = _bind(term, students, classes, shares)
    if courses:
        bindings += list(kept_apart(courses, bindings))
    teacher_index = {row.name: i for i, row in enumerate(term.teachers)}
    assignment_index = {row.name: i for i, row in enumerate(term.assignments)}
    assignment_of = [assignment_index[one.assignment.name] for one in classes]
    ends = np.cumsum(np.bincount(np.array(assignment_of, int), minlength=len(term.assignments))).tolist()
    as_layers = {
        options: tuple(sum(1 << i for i, layer in enumerate(layers) if layer & weeks) for weeks in options)
        for options in {one.options for one in classes}
    }
    free = _reserves(term, students, layers)
    prices = Prices(term, students, bindings, shares)
    domain_of = [prices.domain(i, one.fixed) for i, one in zip(assignment_of, classes, strict=True)]
    most_options = max([1, *map(len, as_layers)])
    matrices = Matrices(
        term=term,
        students=students,
        bindings=bindings,
        layers=layers,
        classes=classes,
        assignment_of=assignment_of,
        classes_in=[range(first, end) for first, end in zip([0, *ends], ends, strict=False)],
        options=[as_layers[one.options] for one in classes],
        teachers=[tuple(sorted({teacher_index[name] for name in row.teachers})) for row in term.assignments],
        units=[tuple(sorted(students.attending(row))) for row in term.assignments],
        teacher_free=free["teacher"],
        unit_free=free["group"],
        room_free=free["room"],
        term_open=free["all"][0],
        starts=np.zeros((len(classes), most_options, len(term.days) * len(term.periods)), bool),
        start_costs=prices.start_costs,
        dated_costs={},
        room_domains=prices.room_domains,
        domain_of=domain_of,
        team_prices=by_team,
        team_bindings=team_bindings,
        courses=courses,
    )
    _fill_starts(matrices, free["assignment"], prices.allowed_starts)
    for c, option, (allowed, costs) in dated_prices(term, students, bindings, classes):
        matrices.starts[c, option] &= allowed
        matrices.dated_costs[c, option] = costs
    for rule, rooms in bindings:
        if CATALOGUE[rule.rule].closes_rooms and rule.weight is None:
            matrices.room_free[list(rooms)] &= ~prices.inside(rule)
    return matrices


def _bind(
    term: Term, students: Students, classes: list[Class], shares: dict[int, int]
) -> tuple[list[Binding], list[TeamBinding], dict[int, list[TeamPrices]]]:
    """The rules that hold whoever teaches, those that do not, and the prices of each team."""
    if not term.has_pools:
        return bindings_of(term, students), [], {}
    index = {row.name: i for i, row in enumerate(term.assignments)}
    pooled: dict[int, list[Class]] = defaultdict(list)
    for one in classes:
        if one.assignment.pools:
            pooled[index[one.assignment.name]].append(one)
    memberships, by_team = Memberships(term, students), defaultdict(list)
    for staffing in staffings_of(term, students):
        memberships.add(staffing)
        for i, prices in team_prices(staffing, students, pooled, shares):
            by_team[i].append(prices)
    return *memberships.bindings(), dict(by_team)


def _reserves(term: Term, students: Students, layers: list[int]) -> dict[str, Flags]:
    """Who is free when, by kind of absence. Breaks for all are taken out of everyone's reserve."""
    rows: dict[str, dict[str | None, list[int]]] = {
        "teacher": {row.name: [i] for i, row in enumerate(term.teachers)},
        "room": {row.name: [i] for i, row in enumerate(term.rooms)},
        "assignment": {row.name: [i] for i, row in enumerate(term.assignments)},
        "group": {name: list(units) for name, units in students.units_of.items()},
    }
    sizes = {kind: len(named) for kind, named in rows.items()} | {"group": len(students.units), "all": 1}
    shape = (len(layers), len(term.days), len(term.periods))
    free = {kind: np.ones((size, *shape), bool) for kind, size in sizes.items()}
    for absence in term.absences:
        weeks = term.mask(absence.weeks)
        when = tuple(slice(None) if part is None else part for part in (absence.day, absence.period))
        for row in [0] if absence.kind == "all" else rows[absence.kind][absence.name]:
            for layer, layer_weeks in enumerate(layers):
                if layer_weeks & weeks:
                    free[absence.kind][(row, layer, *when)] = False
    flat = (len(layers), shape[1] * shape[2])
    return {kind: (grid & free["all"]).reshape(len(grid), *flat) for kind, grid in free.items()}


def _fill_starts(matrices: Matrices, free: Flags, allowed: Flags) -> None:
    term, periods = matrices.term, len(matrices.term.periods)
    for people, reserve in ((matrices.teachers, matrices.teacher_free), (matrices.units, matrices.unit_free)):
        absent = set(np.flatnonzero(~reserve.all(axis=(1, 2))).tolist())
        for i, own in enumerate(people):
            for person in own:
                if person in absent:
                    free[i] &= reserve[person]
    lengths = np.array([row.length for row in term.assignments], int)
    day, period = np.divmod(np.arange(matrices.slots), periods)
    fits = free & (allowed & (period + lengths[:, None] <= periods))[:, None, :]
    for step in range(1, min(periods, lengths.max(initial=1))):
        longer = lengths > step
        fits[longer, :, :-step] &= free[longer, :, step:]
    sharing: dict[tuple[int, int], list[int]] = {}
    for c, options in enumerate(matrices.options):
        for option, layers in enumerate(options):
            sharing.setdefault((option, layers), []).append(c)
    assignment_of = np.array(matrices.assignment_of, int)
    for (option, layers), members in sharing.items():
        matrices.starts[members, option] = fits[assignment_of[members]][:, layer_list(layers)].all(axis=1)
    for c, one in enumerate(matrices.classes):
        if one.fixed and one.fixed.day is not None:
            matrices.starts[c] &= day == one.fixed.day
        if one.fixed and one.fixed.period is not None:
            matrices.starts[c] &= period == one.fixed.period
