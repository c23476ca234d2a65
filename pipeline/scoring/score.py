"""The score of a timetable. Every stored or printed score comes from here, never from the search."""

import gc
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import fsum

from pipeline.model.rules import Rule
from pipeline.model.term import Term
from pipeline.model.timetable import Score, Timetable, Violation
from pipeline.rules.exams.demands import SessionDemands
from pipeline.scoring.checks import class_faults, fixed_faults, roster_faults
from pipeline.scoring.clashes import people_clashes, room_clashes
from pipeline.scoring.exams.checks import duty_faults, exam_faults, room_faults
from pipeline.scoring.exams.judge import violations_of
from pipeline.scoring.exams.session_index import SessionLayout
from pipeline.scoring.judge import Judge
from pipeline.scoring.people_checks import section_faults, teacher_faults
from pipeline.scoring.timetable_index import Demands, Layout

BUILT_IN_CHECKS = (
    people_clashes,
    room_clashes,
    class_faults,
    roster_faults,
    fixed_faults,
    teacher_faults,
    section_faults,
)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Scoring makes many small objects and no cycles: looking for cycles would double its time."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@_collector_paused()
def score(term: Term, timetable: Timetable) -> Score:
    """Judge any timetable, partial or broken, against a valid term."""
    return scorer_for(term).score(timetable)


def scorer_for(term: Term) -> "Scorer | SessionScorer":
    """The scorer of a term, or of an exam session."""
    return SessionScorer(term) if term.is_session else Scorer(term)


def hard_counts(result: Score) -> dict[str, int]:
    """`Score.hard` by rule, for the rules that are broken."""
    counts: Counter[str] = Counter()
    for violation in result.violations:
        if violation.hard:
            counts[violation.rule] += int(violation.amount)
    return dict(counts)


class Scorer:
    """Reads a term once, to judge many timetables. Threads may share it."""

    def __init__(self, term: Term) -> None:
        self.demands = Demands(term)

    @_collector_paused()
    def score(self, timetable: Timetable) -> Score:
        """Violations come hard first, then the costliest first."""
        layout = self._lay_out(timetable)
        missing = tuple((one.assignment.name, one.number) for own in layout.rosters for one in own.missing)
        rules, classes = (rule for rule, _ in layout.demands.rules), sum(map(len, self.demands.classes))
        return _summed(self._violations(layout), rules, classes, missing)

    def hard_violations(self, timetable: Timetable) -> Iterator[Violation]:
        """The hard violations alone, found one at a time."""
        return self._violations(self._lay_out(timetable), only_hard=True)

    def _lay_out(self, timetable: Timetable) -> Layout:
        """In one order, so that a score does not depend on the order of a file's rows."""
        in_order = tuple(sorted(timetable, key=lambda placement: placement[:5]))
        return Layout(self.demands.as_in(in_order), in_order)

    def _violations(self, layout: Layout, only_hard: bool = False) -> Iterator[Violation]:
        for check in BUILT_IN_CHECKS:
            yield from check(layout)
        judge = Judge(layout)
        for rule, sets in layout.demands.rules:
            if rule.weight is None or not only_hard:
                yield from judge.violations(rule, sets)


class SessionScorer:
    """The same for an exam session."""

    def __init__(self, term: Term) -> None:
        self.demands = SessionDemands(term)

    @_collector_paused()
    def score(self, timetable: Timetable) -> Score:
        layout, rows = SessionLayout(self.demands, timetable), self.demands.term.assignments
        missing = tuple((row.name, 0) for i, row in enumerate(rows) if i not in layout.placed)
        rules = (binding.rule for binding in self.demands.rules.bindings)
        return _summed(self._violations(layout), rules, len(rows), missing)

    def hard_violations(self, timetable: Timetable) -> Iterator[Violation]:
        return self._violations(SessionLayout(self.demands, timetable), only_hard=True)

    def _violations(self, layout: SessionLayout, only_hard: bool = False) -> Iterator[Violation]:
        for check in (exam_faults, room_faults, duty_faults):
            yield from check(layout)
        for binding in self.demands.rules.bindings:
            if binding.rule.weight is None or not only_hard:
                yield from violations_of(layout, binding)


def _summed(
    found: Iterable[Violation], rules: Iterable[Rule], classes: int, missing: tuple[tuple[str, int], ...]
) -> Score:
    violations = sorted(found, key=lambda one: (not one.hard, -one.cost))
    by_rule: dict[str, list[float]] = {rule.rule: [] for rule in rules if rule.weight is not None}
    for violation in violations:
        if not violation.hard:
            by_rule[violation.rule].append(violation.cost)
    costs = {rule: _total(parts) for rule, parts in by_rule.items()}
    return Score(
        placed=classes - len(missing),
        unplaced=len(missing),
        hard=sum(int(violation.amount) for violation in violations if violation.hard),
        cost=_total(list(costs.values())),
        costs=costs,
        violations=tuple(violations),
        missing=missing,
    )


def _total(costs: list[float]) -> float:
    """Without the dust of binary fractions, so that equal timetables tie and 0.3 prints as 0.3."""
    return round(fsum(costs), 9)
