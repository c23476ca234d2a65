"""What choosing a team does to an assignment's starts and rooms."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.matrices.dated_prices import Priced, dated_prices
from pipeline.matrices.prices import Prices, RoomDomain
from pipeline.model.classes import Class
from pipeline.model.students import Students
from pipeline.model.teams import Team, teams_of
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family
from pipeline.rules.selection import Binding
from pipeline.rules.team_selection import Staffing


class TeamPrices(NamedTuple):
    """All the PRICE rules of one assignment with one team. Its classes are given by their number."""

    team: Team
    allowed: NDArray[np.bool_]  # by slot; absences aside
    start_costs: NDArray[np.float64]
    dated: dict[tuple[int, int], Priced]  # by class and option
    domains: list[RoomDomain]


def team_prices(
    staffing: Staffing, students: Students, classes: dict[int, list[Class]], open_sections: dict[int, int]
) -> Iterator[tuple[int, TeamPrices]]:
    """For each assignment of `classes` that has a team of the staffing's number."""
    term = staffing.term
    pooled = {i for i in classes if staffing.team < len(teams_of(term.assignments[i].pools))}
    bindings = [
        Binding(rule, tuple(i for i in members if i in pooled))
        for rule, members in staffing.bindings
        if CATALOGUE[rule.rule].family is Family.PRICE
    ]
    prices = Prices(term, students, bindings, open_sections)
    owners = [(i, one._replace(assignment=term.assignments[i])) for i in sorted(pooled) for one in classes[i]]
    dated: dict[int, dict[tuple[int, int], Priced]] = {i: {} for i in pooled}
    for c, option, priced in dated_prices(term, students, bindings, [one for _, one in owners]):
        dated[owners[c][0]][owners[c][1].number, option] = priced
    for i in sorted(pooled):
        costs = prices.start_costs[i]
        yield (
            i,
            TeamPrices(
                team=teams_of(term.assignments[i].pools)[staffing.team],
                allowed=prices.allowed_starts[i].copy(),
                start_costs=np.zeros(prices.allowed_starts.shape[1]) if costs is None else costs,
                dated=dated[i],
                domains=[prices.room_domains[prices.domain(i, one.fixed)] for one in classes[i]],
            ),
        )
