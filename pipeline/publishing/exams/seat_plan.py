"""Who sits where. A timetable says only how many of an exam's students each room has."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pipeline.model.examinees import Examinees
from pipeline.model.term import Assignment, Term
from pipeline.publishing.owners import natural

_MOST_LETTERS = 3  # of a name, to tell where a list is cut


class Party(NamedTuple):
    """A group, or the enrolled students of no listed group; or as many of either as are in one room."""

    group: str  # blank for the enrolled students
    size: int
    names: tuple[str, ...]  # of those who are named, in order
    first: int | None = None  # if it is divided: how many of it come before these
    letters: tuple[str, str] | None = None  # with which the names of a divided one begin and end


class SeatPlan:
    """Whole groups are kept together where they fit, the largest first. The others fill up by name."""

    def __init__(self, term: Term) -> None:
        examinees = Examinees(term)
        self.students = examinees.students
        self.sitters: dict[str, list[str]] = defaultdict(list)  # by exam: its named students, in order
        named = (one for one in examinees.cohorts if one.kind == "student")
        for student in sorted(named, key=lambda one: natural(one.name)):
            for i in student.exams:
                self.sitters[term.assignments[i].name].append(student.name)

    def seated(self, row: Assignment, rooms: Sequence[int]) -> list[list[Party]]:
        """For each of an exam's rooms, given by how many it is to take: who is in it."""
        left, divided = list(rooms), []
        seated: list[list[Party]] = [[] for _ in rooms]
        for party in sorted(self._parties(row), key=lambda one: (not one.group, -one.size)) if rooms else ():
            if party.group and (fitting := [n for n, free in enumerate(left) if free >= party.size]):
                room = min(fitting, key=left.__getitem__)
                seated[room].append(party)
                left[room] -= party.size
            else:
                divided.append(party)
        for party in divided:
            for room, share in _divide(party, left).items():
                seated[room].append(share)
        return [sorted(own, key=lambda one: (not one.group, natural(one.group))) for own in seated]

    def _parties(self, row: Assignment) -> list[Party]:
        units_of, size_of = self.students.units_of, self.students.size_of
        members: dict[str, list[str]] = {}
        covered = set[int]()
        for group in sorted(row.groups, key=lambda name: -len(units_of[name])):
            if not units_of[group] <= covered:
                members[group] = []
                covered |= units_of[group]
        others = []
        for name in self.sitters[row.name]:
            if self.students.is_among(name, covered):
                units = units_of[self.students.group_of[name]]
                possible = [group for group in members if units_of[group] & units]
                members[min(possible, key=lambda one: len(members[one]) >= size_of[one])].append(name)
            else:
                others.append(name)
        parties = [Party(one, max(size_of[one], len(own)), tuple(own)) for one, own in members.items()]
        return parties + [Party("", len(others), tuple(others))] * bool(others)


def _divide(party: Party, left: list[int]) -> dict[int, Party]:
    """By room, and taken from `left`. Any for whom there is no seat stay with those before them."""
    sizes: dict[int, int] = {}
    for room, free in enumerate(left):
        if (size := min(free, party.size - sum(sizes.values()))) > 0:
            sizes[room] = size
            left[room] -= size
    last = max(sizes, default=len(left) - 1)
    if len(sizes) < 2:
        return {last: party}
    sizes[last] += party.size - sum(sizes.values())
    shares, first = {}, 0
    for room, size in sizes.items():
        ends = _letters(party, first, first - 1), _letters(party, first + size - 1, first + size)
        shares[room] = Party(party.group, size, party.names[first : first + size], first, ends)
        first += size
    if all(one.letters and all(one.letters) for one in shares.values()):
        return shares
    return {room: one._replace(letters=None) for room, one in shares.items()}


def _letters(party: Party, position: int, neighbour: int) -> str:
    """The first letters that tell a name from its neighbour in another room; blank if a few will not."""
    if len(party.names) < party.size:
        return ""
    name, other = party.names[position], party.names[neighbour] if 0 <= neighbour < party.size else ""
    starts = (name[:length] for length in range(1, min(_MOST_LETTERS + 1, len(name))))
    return next(
        (one for one in starts if one.isalpha() and not other.casefold().startswith(one.casefold())), ""
    )
