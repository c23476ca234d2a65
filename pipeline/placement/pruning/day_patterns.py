"""The ways in which one person's day can be filled. A *pattern* is a mask of its busy periods."""

from typing import NamedTuple

import numpy as np

from pipeline.matrices.extract import Flags, layer_list

DayStarts = tuple[tuple[int, int], ...]  # each length of class, with the mask of periods where one may start


class Filling(NamedTuple):
    """What is true of all the patterns that are left."""

    starts: dict[int, int]  # by length: those that some pattern uses
    busy: int  # the periods that every pattern has


class DayPatterns:
    """Those that classes at these starts can make, that hold the periods `taken`, and that break no rule."""

    def __init__(self, starts: DayStarts, taken: int, is_lawful: Flags) -> None:
        self._runs = sorted((first, length) for length, mask in starts for first in layer_list(mask))
        self._lengths = [length for length, _ in starts]
        self._can_make = np.arange(len(is_lawful)) == 0
        for first, length in self._runs:
            run, earlier = _run(first, length), 1 << first
            self._can_make[run : run + earlier] |= self._can_make[:earlier]
        patterns = np.flatnonzero(self._can_make & is_lawful)
        self._patterns = patterns[patterns & taken == taken]
        self._loads = np.bitwise_count(self._patterns)
        self.least = int(self._loads.min(initial=len(is_lawful).bit_length()))
        self.most = int(self._loads.max(initial=0))
        self._fillings: dict[tuple[int, int], Filling] = {}

    def filling(self, least: int, most: int) -> Filling:
        """With so many periods busy."""
        loads = max(least, self.least), min(most, self.most)
        if loads not in self._fillings:
            self._fillings[loads] = self._filling(*loads)
        return self._fillings[loads]

    def _filling(self, least: int, most: int) -> Filling:
        patterns = self._patterns[(self._loads >= least) & (self._loads <= most)]
        used = dict.fromkeys(self._lengths, 0)
        for first, length in self._runs:
            run = _run(first, length)
            if self._can_make[patterns[patterns & run == run] ^ run].any():
                used[length] |= 1 << first
        return Filling(used, int(np.bitwise_and.reduce(patterns)) if len(patterns) else 0)


def _run(first: int, length: int) -> int:
    return (1 << length) - 1 << first
