"""What the rules bind where teachers are still to be chosen: a rule for a teacher follows the teacher."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pipeline.model.rules import Rule
from pipeline.model.students import Students
from pipeline.model.teams import taught_by, teams_of
from pipeline.model.term import Term
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family
from pipeline.rules.selection import Binding, selections_of

NO_TEAM = -1


class TeamBinding(NamedTuple):
    """A binding of assignments, of which some are members only with some of their teams."""

    rule: Rule
    members: tuple[int, ...]
    teams: dict[int, frozenset[int]]  # for those members: the numbers of the teams


class Staffing(NamedTuple):
    """The term with every assignment given its team of one number, or its last if it has fewer."""

    team: int
    term: Term
    selections: list[tuple[Rule, list[tuple[int, ...]]]]

    @property
    def bindings(self) -> list[Binding]:
        return [Binding(rule, members) for rule, sets in self.selections for members in sets if members]


def staffings_of(term: Term, students: Students) -> Iterator[Staffing]:
    """One for each number of a team. An assignment's rules depend on its own team alone, so these suffice."""
    for number in range(max(len(teams_of(row.pools)) for row in term.assignments)):
        rows = tuple(taught_by(row, teams_of(row.pools)[: number + 1][-1]) for row in term.assignments)
        staffed = replace(term, assignments=rows)
        yield Staffing(number, staffed, list(selections_of(staffed, students)))


class Memberships:
    """Gathers, from every staffing, with which teams each assignment is in each of the rules' sets."""

    def __init__(self, term: Term, students: Students) -> None:
        self._teams = [len(teams_of(row.pools)) if row.pools else 0 for row in term.assignments]
        self._sets: dict[tuple[int, object], tuple[Rule, dict[int, set[int]]]] = {}
        self._on_people: list[Binding] = []
        self.add(Staffing(NO_TEAM, term, list(selections_of(term, students))))

    def add(self, staffing: Staffing) -> None:
        for row, (rule, sets) in enumerate(staffing.selections):
            family = CATALOGUE[rule.rule].family
            if family in (Family.PERSON, Family.ROOM):
                if staffing.team == NO_TEAM:
                    self._on_people += [Binding(rule, members) for members in sets if members]
                continue
            for place, members in enumerate(sets):
                key = (row, place if family in (Family.PRICE, Family.POOL) else members)
                _, seen = self._sets.setdefault(key, (rule, defaultdict(set)))
                for i in members:
                    if staffing.team < self._teams[i]:
                        seen[i].add(staffing.team)

    def bindings(self) -> tuple[list[Binding], list[TeamBinding]]:
        """Those that hold whoever is chosen, and the others."""
        sure, conditional = list(self._on_people), []
        for rule, seen in self._sets.values():
            teams = {i: frozenset(own - {NO_TEAM}) for i, own in seen.items() if len(own) <= self._teams[i]}
            members = tuple(seen)
            if CATALOGUE[rule.rule].family is Family.PRICE:  # it judges each class by itself
                if always := tuple(i for i in members if i not in teams):
                    sure.append(Binding(rule, always))
                members = tuple(teams)
            if teams:
                conditional.append(TeamBinding(rule, members, teams))
            elif members:
                sure.append(Binding(rule, members))
        return sure, conditional
