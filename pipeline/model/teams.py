"""A *team* is one way to choose an assignment's teachers: a different one from each of its pools."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import product

from pipeline.model.term import Assignment

Team = tuple[str, ...]


@lru_cache(maxsize=4096)
def teams_of(pools: tuple[tuple[str, ...], ...]) -> tuple[Team, ...]:
    """Without pools there is one team, of nobody. Where pools overlap, the same people are one team."""
    teams: dict[frozenset[str], Team] = {}
    for team in product(*pools):
        if len(set(team)) == len(team):
            teams.setdefault(frozenset(team), team)
    return tuple(teams.values())


def team_among(row: Assignment, names: Iterable[str]) -> Team | None:
    """The team that these people make, in any order and with or without the sure teachers."""
    chosen = set(names).difference(row.sure_teachers)
    return next((team for team in teams_of(row.pools) if set(team) == chosen), None)


def taught_by(row: Assignment, team: Team) -> Assignment:
    """The assignment with this team among its teachers, in place of any other."""
    return replace(row, teachers=(*team, *row.sure_teachers)) if row.pools else row


def teachers_text(row: Assignment) -> str:
    """The teachers as the table has them, for people to read: `A|B;C`."""
    return ";".join((*("|".join(pool) for pool in row.pools), *row.sure_teachers))
