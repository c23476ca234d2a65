"""Groups as sets of *units*: the smallest subgroups, whose students always sit together."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass
from itertools import product

from pipeline.model.term import Assignment, Term


@dataclass(frozen=True)
class Students:
    """A unit is named for its subgroup, or, where divisions cross, for one of each: `A/1 + A/de`."""

    units: tuple[str, ...]
    units_of: dict[str, frozenset[int]]
    size_of: dict[str, int]  # 0 where unknown
    group_of: dict[str, str]  # by named student, if they are in one

    def attending(self, assignment: Assignment) -> frozenset[int]:
        if len(assignment.groups) == 1:
            return self.units_of[assignment.groups[0]]
        return frozenset().union(*(self.units_of[name] for name in assignment.groups))

    def seats(self, assignment: Assignment) -> int:
        """Seats that a class needs. A group or a student within a listed group is not counted again."""
        if assignment.size is not None:
            return assignment.size
        seats, seated = 0, set[int]()
        for name in sorted(assignment.groups, key=lambda name: -len(self.units_of[name])):
            if not self.units_of[name] <= seated:
                seats += self.size_of[name]
                seated |= self.units_of[name]
        if not seated:
            return seats + len(assignment.students)
        return seats + sum(not self.is_among(name, seated) for name in assignment.students)

    def is_among(self, student: str, units: Set[int]) -> bool:
        """Whether the student is in a group that lies wholly within these units."""
        return student in self.group_of and self.units_of[self.group_of[student]] <= units


def students_of(term: Term) -> Students:
    """Needs a valid term: no cycle among parents and includes."""
    divisions: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for group in term.groups:
        if group.parent:
            divisions[group.parent][group.division].append(group.name)

    def cells(name: str) -> list[tuple[str, ...]]:
        """Each way to pick one leaf from every division below a group."""
        if name not in divisions:
            return [] if term.group[name].includes else [(name,)]
        choices = [
            [cell for child in children for cell in cells(child)] for children in divisions[name].values()
        ]
        choices = [choice for choice in choices if choice]
        return [sum(picked, ()) for picked in product(*choices)] if choices else []

    units = [cell for group in term.groups if not group.parent for cell in cells(group.name)]
    own: dict[str, set[int]] = defaultdict(set)
    for unit, leaves in enumerate(units):
        for leaf in leaves:
            own[leaf].add(unit)

    units_of: dict[str, frozenset[int]] = {}

    def gather(name: str) -> frozenset[int]:
        if name not in units_of:
            children = [child for division in divisions.get(name, {}).values() for child in division]
            units_of[name] = frozenset(own[name]).union(*map(gather, [*children, *term.group[name].includes]))
        return units_of[name]

    def size_below(name: str) -> int:
        group = term.group[name]
        if group.size is not None:
            return group.size
        by_division = (sum(map(size_below, children)) for children in divisions.get(name, {}).values())
        return max(by_division, default=0) + sum(map(size_below, group.includes))

    def size(name: str) -> int:
        """A blank size is the sum of the subgroups', or else an equal share of the parent's."""
        group, known = term.group[name], size_below(name)
        if known or group.size is not None or not group.parent:
            return known
        return -(-size(group.parent) // len(divisions[group.parent][group.division]))

    for group in term.groups:
        gather(group.name)
    return Students(
        units=tuple(" + ".join(cell) for cell in units),
        units_of=units_of,
        size_of={name: size(name) for name in units_of},
        group_of={row.name: row.group for row in term.students if row.group},
    )
