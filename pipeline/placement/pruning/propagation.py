"""Each start that is ruled out may rule out others, until nothing changes.

Sets of slots are bit masks over the whole week.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, reduce
from itertools import pairwise
from operator import and_

import numpy as np

from pipeline.matrices.extract import Flags, layer_list
from pipeline.placement.arrays.problem import Problem
from pipeline.placement.kernel import jobs
from pipeline.placement.kernel.state import HARD, NONE
from pipeline.placement.layout import Work
from pipeline.placement.pruning.day_patterns import DayPatterns, DayStarts

MOST_OPTIONS = 20_000  # more would keep the search from its clock for seconds
MOST_PERIODS = 14  # a longer day has too many patterns


def usable_starts(problem: Problem, work: Work) -> Flags:
    """Option x slot: every start that some complete timetable has, and maybe others.

    If that shows that there is no such timetable, all the term's starts are kept.
    """
    given = problem.starts.price.reshape(-1, problem.grid.slots)[problem.options.start_row] < HARD
    if len(given) > MOST_OPTIONS:
        return given
    state = problem.fresh_state(0, 0)
    state.options = problem.options.replaced(start_row=np.arange(len(given)))
    pruner, starts, count = _Pruner(problem), given, NONE
    while count != starts.sum():
        count = starts.sum()
        state.starts = problem.starts.replaced(price=HARD * ~starts)
        work(state, jobs.PRUNE, 0)
        starts = pruner.prune(state.starts.price.reshape(given.shape) < HARD)
        if not np.logical_or.reduceat(starts.any(axis=1), problem.classes.option_from[:-1]).all():
            return given
    return starts


class _Pruner:
    """What follows from classes having to start together, and from each calendar's days."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.grid, options = problem, problem.grid, problem.options
        self._class_of: list[int] = problem.option_list.class_of.tolist()
        self._length: list[int] = problem.classes.length[self._class_of].tolist()
        self._options_of = [range(*ends) for ends in pairwise(problem.classes.option_from.tolist())]
        listed = options.calendar_list.tolist()
        self._calendars_of = [set(listed[a:b]) for a, b in pairwise(options.calendar_from.tolist())]
        self._options_in: dict[int, list[int]] = defaultdict(list)
        for option, calendars in enumerate(self._calendars_of):
            for calendar in calendars:
                self._options_in[calendar].append(option)
        self._starts: list[int] = []  # by option
        self._last_seen: dict[int, list[int]] = {}  # by calendar: the starts of its options
        self._patterns = cache(self._day_patterns)

    def prune(self, starts: Flags) -> Flags:
        """One pass over the blocks and the calendars. Both are option x slot."""
        packed = np.packbits(self._within_blocks(starts), axis=1, bitorder="little")
        self._starts = [int.from_bytes(row.tobytes(), "little") for row in packed]
        for calendar, options in self._options_in.items():
            if (own := [self._starts[option] for option in options]) != self._last_seen.get(calendar):
                self._last_seen[calendar] = own
                self._prune_calendar(calendar, [option for option in options if self._starts[option]])
        left = b"".join(mask.to_bytes(packed.shape[1], "little") for mask in self._starts)
        rows = np.frombuffer(left, np.uint8).reshape(packed.shape)
        return np.unpackbits(rows, axis=1, count=self.grid.slots, bitorder="little").astype(np.bool_)

    def _within_blocks(self, starts: Flags) -> Flags:
        leader = self.problem.blocks.leader
        common = np.logical_or.reduceat(starts, self.problem.classes.option_from[:-1])
        np.logical_and.at(common, leader, common.copy())
        return starts & common[leader[self._class_of]]

    def _prune_calendar(self, calendar: int, options: list[int]) -> None:
        """The periods that it must have busy are closed to the classes that would be in the way."""
        by_class = defaultdict(list)
        for option in options:
            by_class[self._class_of[option]].append(option)
        taken = least = most = 0
        for c, own in by_class.items():
            most += self._length[own[0]]
            if len(own) == sum(self._starts[option] > 0 for option in self._options_of[c]):
                least += self._length[own[0]]
                if held := reduce(and_, map(self._surely_held, own)):
                    taken |= held
                    self._reserve(held, own)
        if self.grid.periods <= MOST_PERIODS:
            self._reserve_among(self._fill_days(calendar, options, taken, least, most) & ~taken, options)

    def _surely_held(self, option: int) -> int:
        """The slots that it takes, whichever start it has."""
        starts = self._starts[option]
        until_first_end = ((starts & -starts) << self._length[option]) - 1
        return starts and until_first_end & -(1 << starts.bit_length() - 1)

    def _reserve_among(self, slots: int, options: list[int]) -> None:
        """Each of these slots is taken by one of the options that can reach it."""
        reach = {option: _widened(self._starts[option], self._length[option]) for option in options}
        by_holders: dict[tuple[int, ...], int] = defaultdict(int)
        for slot in layer_list(slots):
            by_holders[tuple(option for option in options if reach[option] >> slot & 1)] |= 1 << slot
        for holders, theirs in by_holders.items():
            self._reserve(theirs, holders)

    def _reserve(self, slots: int, holders: Sequence[int]) -> None:
        """The holders take these slots. So no other option can, in a calendar that they all have."""
        shared = set.intersection(*(self._calendars_of[option] for option in holders)) if holders else ()
        for option in {option for calendar in shared for option in self._options_in[calendar]} - {*holders}:
            length = self._length[option]
            self._starts[option] &= ~(_widened(slots, length) >> length - 1)

    def _fill_days(self, calendar: int, options: list[int], taken: int, least: int, most: int) -> int:
        """Keep the starts that fit a week of `least` to `most` periods. Gives the slots that must be busy."""
        by_length: dict[int, int] = defaultdict(int)
        for option in options:
            by_length[self._length[option]] |= self._starts[option]
        mornings, whole_day = range(0, self.grid.slots, self.grid.periods), (1 << self.grid.periods) - 1
        tables = self.problem.calendars.table_at[calendar * self.grid.days :][: self.grid.days].tolist()
        days = []
        for morning, table in zip(mornings, tables, strict=True):
            starts = tuple((length, mask >> morning & whole_day) for length, mask in by_length.items())
            days.append(self._patterns(starts, taken >> morning & whole_day, table))
        spare, excess = sum(day.most for day in days) - least, most - sum(day.least for day in days)
        used, busy = dict.fromkeys(by_length, 0), 0
        for morning, day in zip(mornings, days, strict=True):
            filling = day.filling(day.most - spare, day.least + excess)
            busy |= filling.busy << morning
            for length, mask in filling.starts.items():
                used[length] |= mask << morning
        for option in options:
            self._starts[option] &= used[self._length[option]]
        return busy

    def _day_patterns(self, starts: DayStarts, taken: int, table: int) -> DayPatterns:
        size = 1 << self.grid.periods
        prices = np.zeros(size) if table == NONE else self.problem.calendars.day_table[table : table + size]
        return DayPatterns(starts, taken, prices < HARD)


def _widened(starts: int, length: int) -> int:
    """The slots that a class of this length takes, from any of these starts."""
    return starts if length == 1 else starts | _widened(starts << 1, length - 1)
