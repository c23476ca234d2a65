"""Minimal sets of assignments, absences, fixed rows and rules that cannot hold together."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple, TypeVar

from pipeline.feasibility.causes import Causes, owner
from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.findings import Report, absentees
from pipeline.feasibility.phrases import HANDFUL, Row, listed
from pipeline.model.rules import Rule
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family

Member = TypeVar("Member")


class Core(NamedTuple):
    assignments: list[int]
    rows: list[Row]
    minimal: bool  # False if the budget ran out before each member was shown to be needed


class Prover:
    """CP-SAT on a budget: of its deterministic seconds, so that the answer never varies, or a deadline."""

    def __init__(self, causes: Causes, budget: float | Deadline) -> None:
        self.causes, self.budget = causes, budget
        self._undecided = 0

    @property
    def is_spent(self) -> bool:
        """Whether nothing is left of the budget."""
        return self.budget.passed if isinstance(self.budget, Deadline) else self.budget <= 0

    def refutes(self, assignments: Sequence[int], lifted: frozenset[Row] = frozenset()) -> bool:
        """True only with a proof."""
        possible = None if self.is_spent else self._is_possible(assignments, lifted)
        self._undecided += possible is None
        return possible is False

    def _is_possible(self, assignments: Sequence[int], lifted: frozenset[Row]) -> bool | None:
        """The solver may take a third of what is left. OR-Tools is loaded only now."""
        from pipeline.feasibility.subproblem.against_the_clock import is_possible
        from pipeline.feasibility.subproblem.cp_sat import solve_subproblem

        if isinstance(self.budget, Deadline):
            return is_possible(self.causes, assignments, lifted, self.budget)
        possible, work = solve_subproblem(self.causes, assignments, lifted, self.budget / 3, math.inf)
        self.budget -= work
        return possible

    def core(self, assignments: Sequence[int]) -> Core:
        """Shrink a refuted subproblem. Its assignments come likeliest culprit first."""
        kept, sure = self._shrink(list(assignments), self.refutes)
        rows = self._rows_on(kept)

        def refuted_by(some: Iterable[Row]) -> bool:
            return self.refutes(kept, frozenset(rows).difference(some))

        # Whole bundles go first: the models get small early, and a core cut short still names few people.
        bundles, _ = self._shrink(_bundled(rows), lambda rest: refuted_by(chain.from_iterable(rest)))
        needed, also_sure = self._shrink(list(chain.from_iterable(bundles)), refuted_by, run=1)
        return Core(sorted(kept), needed, sure and also_sure)

    def _shrink(
        self, members: list[Member], refuted: Callable[[list[Member]], bool], run: int | None = None
    ) -> tuple[list[Member], bool]:
        """Drop members from the end while the proof stands, in runs that grow with success.

        Also says whether each member that stays was shown to be needed.
        """
        end, run, sure = len(members), run or (len(members) + 1) // 2, True
        while end:
            if self.is_spent:
                return members, False
            run, undecided = min(run, end), self._undecided
            if refuted(rest := members[: end - run] + members[end:]):
                members, end, run = rest, end - run, 2 * run
            elif run > 1:
                run //= 2
            else:
                end, sure = end - 1, sure and undecided == self._undecided
        return members, sure

    def _rows_on(self, assignments: list[int]) -> list[Row]:
        """Every row that the model of these assignments could read, whichever others are lifted."""
        causes, survey = self.causes, self.causes.survey
        rows: list[Row] = []
        rooms: set[int] = set()
        for c in survey.classes_in(assignments):
            rows += causes.time_rows(c) + causes.room_rows(c)
            rooms.update(causes.rooms(c, ()).tolist())
        for i in assignments:
            rows += [rule for person in survey.people[i] for rule in survey.personal_rules.get(person, ())]
            rows += [binding.rule for binding in survey.relations.get(i, ())]
        rows.sort(key=lambda row: isinstance(row, Rule))
        return list(dict.fromkeys(rows + causes.closures_of(rooms)))


def _bundled(rows: list[Row]) -> list[list[Row]]:
    bundles = defaultdict(list)
    for row in rows:
        bundles[owner(row)].append(row)
    return list(bundles.values())


def report_core(report: Report, core: Core) -> None:
    survey, say, matrices = report.survey, report.say, report.survey.matrices
    firsts = [matrices.classes_in[i][0] for i in core.assignments]
    people, rooms, _ = report.rivals.shared(firsts)
    personal = [
        row for row in core.rows if isinstance(row, Rule) and CATALOGUE[row.rule].family is Family.PERSON
    ]
    bound = [
        person
        for i in core.assignments
        for person in survey.people[i]
        if any(rule in personal for rule in survey.personal_rules.get(person, ()))
    ]
    if not people:
        choices = {
            room for c in firsts for room in matrices.room_domains[matrices.domain_of[c]].rooms.tolist()
        }
        few = len(firsts) > 1 and len(choices) < len(firsts) and len(survey.term.rooms) not in choices
        rooms = sorted(choices) if few else rooms
    shared = [*([say.people(people)] if people else []), *([say.rooms(rooms)] if rooms else [])]
    text = [
        f"no timetable can hold {say.assignments(core.assignments, 2 * HANDFUL)}",
        f"they share {listed(shared)}" if shared else "",
        f"the proof rests on {say.rows(core.rows, 2 * HANDFUL)}" if core.rows else "",
        "each of these is needed for the conflict: drop or ease any one"
        if core.minimal
        else "drop or ease some of these; there was no time to show that each is needed for the conflict",
    ]
    names = say.assignment_names(core.assignments[: 3 * HANDFUL]) + say.names(people or bound)[: 2 * HANDFUL]
    names += [survey.term.rooms[room].name for room in rooms[:HANDFUL]] + absentees(core.rows)
    report.prove("conflict", text, names, core.assignments, core.rows)
