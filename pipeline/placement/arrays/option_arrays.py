"""Each class's options, numbered through the whole term, and the starts and rooms of each."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pipeline.matrices.extract import Flags, Matrices
from pipeline.matrices.prices import RoomDomain
from pipeline.model.teams import Team
from pipeline.placement.arrays.packing import Scale, packed
from pipeline.placement.kernel.state import HARD
from pipeline.placement.kernel.term_structs import Starts

Numbers = NDArray[np.int64]
Costs = NDArray[np.float64] | None


def starts_at(prices: Sequence[Numbers] | Numbers) -> Starts:
    """From rows of prices by slot."""
    return Starts(price=prices, **packed("slot", [np.flatnonzero(row < HARD).tolist() for row in prices]))


class OptionList:
    """A class has an option for each team and each set of weeks, team by team.

    One that can meet in no week still has one for each team, with no layers and no start.
    """

    def __init__(self, matrices: Matrices) -> None:
        self.matrices = matrices
        teams = [len(matrices.team_prices.get(i, ())) or 1 for i in matrices.assignment_of]
        choices = [options or (0,) for options in matrices.options]
        self.layers = [layers for own, count in zip(choices, teams, strict=True) for layers in own * count]
        week_sets = np.array([len(own) for own in choices], np.int64)
        counts = week_sets * np.array(teams, np.int64)
        self.first: Numbers = np.append(0, np.cumsum(counts))  # by class, and one more for the end
        self.class_of: Numbers = np.repeat(np.arange(len(counts)), counts)
        self.assignment_of: list[int] = np.array(matrices.assignment_of, int)[self.class_of].tolist()
        within_class = np.arange(len(self.layers)) - self.first[self.class_of]
        self.team, self.week_set = np.divmod(within_class, week_sets[self.class_of])
        weeks = {layers: matrices.weeks_in(layers).bit_count() for layers in set(self.layers)}
        self.weeks: Numbers = np.array([weeks[layers] for layers in self.layers], np.int64)

    def team_of(self, option: int) -> Team:
        """Those whom it chooses from the pools."""
        teams = self.matrices.team_prices.get(self.assignment_of[option])
        return teams[self.team[option]].team if teams else ()

    def least_by_class(self, by_option: Numbers) -> Numbers:
        return np.minimum.reduceat(by_option, self.first[:-1])

    def union_by_class(self, by_option: list[list[int]]) -> list[list[int]]:
        return [
            by_option[first] if end - first == 1 else sorted(set().union(*by_option[first:end]))
            for first, end in pairwise(self.first.tolist())
        ]

    def domains(self) -> tuple[list[RoomDomain], Numbers]:
        """The different room domains, and each option's."""
        matrices = self.matrices
        domains, domain_of = (
            list(matrices.room_domains),
            np.array(matrices.domain_of, np.int64)[self.class_of],
        )
        known: dict[tuple[object, ...], int] = {}
        for i, teams in matrices.team_prices.items():
            classes = matrices.classes_in[i]
            for option in range(self.first[classes.start], self.first[classes.stop]):
                domain = teams[self.team[option]].domains[self.class_of[option] - classes.start]
                key = (domain.rooms.tobytes(), domain.costs.tobytes(), *domain[2:])
                domain_of[option] = known.setdefault(key, len(domains))
                if domain_of[option] == len(domains):
                    domains.append(domain)
        return domains, domain_of

    def starts(self, scale: Scale) -> tuple[Starts, Numbers]:
        """The different rows of prices, and each option's row."""
        rows: dict[tuple[object, ...], int] = {}
        prices, row_of = [], []
        for (allowed, costs, dated), weeks in zip(self._start_costs(), self.weeks.tolist(), strict=True):
            weekly = None if costs is None else (costs.tobytes(), weeks)
            key = (allowed.tobytes(), weekly, None if dated is None else dated.tobytes())
            if key not in rows:
                rows[key] = len(rows)
                price = 0 if costs is None else scale.prices(costs) * weeks
                price = price if dated is None else price + scale.prices(dated)
                prices.append(np.where(allowed, price, HARD))
            row_of.append(rows[key])
        return starts_at(prices), np.array(row_of, np.int64)

    def _start_costs(self) -> Iterator[tuple[Flags, Costs, Costs]]:
        """By option: where it may start, what that costs in each week, and what its dates cost."""
        matrices = self.matrices
        for c, (i, one) in enumerate(zip(matrices.assignment_of, matrices.classes, strict=True)):
            if i not in matrices.team_prices:
                for at in range(len(one.options) or 1):
                    yield matrices.starts[c, at], matrices.start_costs[i], matrices.dated_costs.get((c, at))
            for team in matrices.team_prices.get(i, ()):
                for at, allowed in enumerate(matrices.team_starts(c, team)):
                    dated = team.dated.get((one.number, at))
                    yield allowed, team.start_costs, dated[1] if dated else None
