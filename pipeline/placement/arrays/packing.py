"""What the builders of arrays share: packed lists, masks by day, and the unit of cost."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.matrices.extract import Matrices
from pipeline.matrices.prices import slots_inside
from pipeline.model.rules import Rule
from pipeline.placement.kernel.state import HARD, MOVED

Columns = dict[str, Any]  # some of a struct's fields, by name
HEAVIEST = 10**6  # the heaviest weight over all weeks, in whole units: far below the price of a perturbation


def packed(name: str, rows: Sequence[Sequence[int]]) -> Columns:
    """Lists of numbers, as the fields NAME_from and NAME_list."""
    ends = np.cumsum(np.fromiter(map(len, rows), np.int64, len(rows)))
    return {
        f"{name}_from": np.append(0, ends),
        f"{name}_list": np.fromiter(chain.from_iterable(rows), np.int32),
    }


def columns(names: Sequence[str], rows: Sequence[Sequence[int]]) -> Columns:
    return dict(zip(names, np.array(rows, np.int64).reshape(-1, len(names)).T, strict=True))


def day_masks(flags: NDArray[np.bool_], periods: int) -> NDArray[np.int64]:
    """Flags by slot, on the last axis, as one mask for each day."""
    days = flags.reshape(*flags.shape[:-1], flags.shape[-1] // periods, periods)
    return days @ (1 << np.arange(periods))


def rings(count: int, sets: Iterable[Sequence[int]]) -> tuple[list[int], list[int]]:
    """Join each of these sets of numbers into a ring. By number: its ring's leader, and the next round it."""
    leader = list(range(count))
    following = leader.copy()
    for members in sets:
        for other in members[1:]:
            first, member = members[0], other
            if leader[other] != leader[first]:
                while leader[member] != leader[first]:
                    leader[member] = leader[first]
                    member = following[member]
                following[first], following[other] = following[other], following[first]
    return leader, following


class Runs:
    """A flat array of runs of numbers, each stored once."""

    def __init__(self) -> None:
        self.items: list[int] = []
        self._at: dict[tuple[int, ...], int] = {}

    def add(self, run: Iterable[int]) -> int:
        key = tuple(run)
        if key not in self._at:
            self._at[key] = len(self.items)
            self.items += key
        return self._at[key]


class Times(Runs):
    def __init__(self, matrices: Matrices) -> None:
        super().__init__()
        self.days, self.periods = len(matrices.term.days), len(matrices.term.periods)
        self.always = self.add([(1 << self.periods) - 1] * self.days)

    def of_flags(self, flags: NDArray[np.bool_]) -> int:
        return self.add(day_masks(flags, self.periods).tolist())

    def of_rule(self, rule: Rule) -> int:
        return self.of_flags(slots_inside(rule, self.days, self.periods)) if rule.times else self.always


class Scale:
    """Weights as whole numbers. A weight of 1 that is broken in one week costs `unit`.

    A few hard rules cannot be kept while classes are still being placed. Each breach of those has the price
    `deferred`, far above any weight and any perturbation, and annealing mends them.
    """

    def __init__(self, matrices: Matrices, is_mending: bool = False) -> None:
        self.deferred = 8 * MOVED if is_mending else MOVED // 2
        self.weeks = matrices.term.week_count
        heaviest = max((rule.weight for rule in matrices.rules if rule.weight), default=1.0)
        self.unit = 10.0 ** math.floor(math.log10(HEAVIEST / (heaviest * self.weeks)))

    def price(self, weight: float | None, weeks: int) -> int:
        return HARD if weight is None else max(1, round(weight * self.unit)) * weeks

    def deferring(self, weight: float | None, weeks: int) -> int:
        """As `price`, for a rule that is deferred if it is hard."""
        return self.deferred if weight is None else self.price(weight, weeks)

    def prices(self, costs: NDArray[np.float64]) -> NDArray[np.int64]:
        return np.minimum(np.rint(costs * self.unit), 100 * HEAVIEST).astype(np.int64)

    def cost(self, price: int) -> float:
        return price / (self.unit * self.weeks)
