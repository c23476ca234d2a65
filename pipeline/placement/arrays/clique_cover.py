"""Keeping the same options apart with fewer calendars.

Options that share a calendar are joined by an *edge*, so a calendar is a clique. A move's time grows with the
number of calendars that its classes are in, and any cliques that cover the same edges will do.
Sets of options are bit masks.
"""

from collections.abc import Iterable, Iterator, Sequence

Clique = tuple[int, ...]

MOST_OPTIONS = 5000
MOST_LOOKS = 1_000_000  # at an option that might join a clique: about a second


def fewer_cliques(cliques: Sequence[Clique], given: Iterable[Clique], options: int) -> Sequence[Clique]:
    """Cliques that, with those `given`, join just the options that `cliques` and those do.

    They are `cliques` themselves, unless a greedy cover is shorter and is quickly found.
    """
    if options > MOST_OPTIONS:
        return cliques
    cover, found = _Cover(cliques, given, options), []
    for option in sorted(range(options), key=lambda one: -cover.neighbours[one].bit_count()):
        while cover.uncovered[option]:
            if cover.looks > MOST_LOOKS:
                return cliques
            found.append(cover.grow_from(option))
    return found if sum(map(len, found)) < sum(map(len, cliques)) else cliques


class _Cover:
    def __init__(self, cliques: Iterable[Clique], given: Iterable[Clique], options: int) -> None:
        wanted, covered = _neighbours(cliques, options), _neighbours(given, options)
        self.neighbours = [one | other for one, other in zip(wanted, covered, strict=True)]
        self.uncovered = [one & ~other for one, other in zip(wanted, covered, strict=True)]
        self.looks = 0

    def grow_from(self, option: int) -> Clique:
        """Take in whoever covers the most new edges, for as long as anyone covers one."""
        clique, candidates, useful = 1 << option, self.neighbours[option], self.uncovered[option]
        while choices := candidates & useful:
            self.looks += choices.bit_count()
            best = self._best_of(choices, clique, candidates)
            clique |= 1 << best
            candidates &= self.neighbours[best]
            useful |= self.uncovered[best]
        for member in _members(clique):
            self.uncovered[member] &= ~clique
        return tuple(_members(clique))

    def _best_of(self, choices: int, clique: int, candidates: int) -> int:
        """A tie goes to the one with the most edges still to be covered among the candidates."""

        def gain(option: int) -> tuple[int, int]:
            edges = self.uncovered[option]
            return (edges & clique).bit_count(), (edges & candidates).bit_count()

        return max(_members(choices), key=gain)


def _neighbours(cliques: Iterable[Clique], options: int) -> list[int]:
    neighbours = [0] * options
    for clique in cliques:
        mask = sum(1 << option for option in clique)
        for option in clique:
            neighbours[option] |= mask ^ 1 << option
    return neighbours


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
