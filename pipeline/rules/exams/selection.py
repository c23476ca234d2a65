"""Which people and exams each rule of a session binds, once the defaults are filled in."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from pipeline.model.examinees import Cohort, Examinees, Pair, sharing
from pipeline.model.rules import Rule
from pipeline.model.term import Term
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE, ExamFamily, When
from pipeline.rules.selection import DEFAULT_SOURCE


class ExamBinding(NamedTuple):
    """`members` are cohorts for the family PEOPLE, teachers' names for DUTY, and else exams by index."""

    rule: Rule
    members: Sequence[Any]

    @property
    def family(self) -> ExamFamily:
        return EXAM_CATALOGUE[self.rule.rule].family


def default_exam_rules(term: Term) -> list[Rule]:
    """The rules that hold without a row."""
    rules = [
        Rule("clash", "student"),
        Rule("clash", "teacher"),
        Rule("period_penalty", "assignment", weight=1),
    ]
    if term.default_costs:
        rules += [
            Rule("two_in_a_row", "student", weight=10),
            Rule("two_in_a_day", "student", weight=7),
            Rule("free_days", "student", value=2, weight=1),
            Rule("split_rooms", "assignment", weight=20),
            Rule("split_buildings", "assignment", weight=15),
            Rule("mixed_durations", "assignment", weight=10),
        ]
    if term.default_costs and term.teachers:
        rules.append(Rule("invigilators", "teacher", value=50, weight=50))
    return [replace(rule, source=DEFAULT_SOURCE) for rule in rules]


def whens_of(term: Term) -> list[When]:
    return [When(sitting, n, len(term.sittings) - 1 - n) for n, sitting in enumerate(term.sittings)]


class ExamRules:
    """The rows in force. A row replaces the default of its name for those whom it selects.

    A row of `invigilators` replaces the default altogether, since it says who they are.
    """

    def __init__(self, examinees: Examinees) -> None:
        self.examinees, term = examinees, examinees.term
        self.bindings: list[ExamBinding] = []
        self._shared: dict[tuple[int, ...], dict[Pair, list[Cohort]]] = {}
        replaced: dict[str, set[Any]] = defaultdict(set)
        for rule in term.rules:
            members = self._members(rule)
            is_duty = EXAM_CATALOGUE[rule.rule].family is ExamFamily.DUTY
            replaced[rule.rule].update(self._members(replace(rule, names=())) if is_duty else members)
            if rule.weight != 0:
                self.bindings.append(ExamBinding(rule, members))
        for rule in default_exam_rules(term):
            if members := [one for one in self._members(rule) if one not in replaced[rule.rule]]:
                self.bindings.append(ExamBinding(rule, members))

    def _members(self, rule: Rule) -> Sequence[Any]:
        declared, examinees = EXAM_CATALOGUE[rule.rule], self.examinees
        if declared.family is ExamFamily.PEOPLE:
            return examinees.selected(rule.target, rule.names)
        if declared.family is ExamFamily.DUTY:
            return rule.names or [row.name for row in examinees.term.teachers]
        exams = [examinees.index[name] for name in dict.fromkeys(rule.names or examinees.index)]
        if declared.only_largest:
            return sorted(exams, key=lambda i: (-examinees.seats[i], i))[: rule.value]
        return exams

    def of(self, *families: ExamFamily) -> list[ExamBinding]:
        return [binding for binding in self.bindings if binding.family in families]

    def pairs(self, binding: ExamBinding) -> Iterator[tuple[int, int, int, Sequence[Cohort]]]:
        """For a rule on two exams: each pair, how many times it counts, and who has both."""
        if binding.family is not ExamFamily.PEOPLE:
            is_sequence = binding.family is ExamFamily.SEQUENCE
            for one, other in pairwise(binding.members) if is_sequence else combinations(binding.members, 2):
                yield one, other, 1, ()
            return
        key = tuple(map(id, binding.members))
        if key not in self._shared:
            self._shared[key] = sharing(binding.members)
        is_hard = binding.rule.weight is None
        for (one, other), who in self._shared[key].items():
            yield one, other, 1 if is_hard else sum(cohort.size for cohort in who), who


ON_PAIRS = (ExamFamily.PEOPLE, ExamFamily.LISTED, ExamFamily.SEQUENCE)
