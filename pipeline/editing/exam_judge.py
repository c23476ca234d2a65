"""What one exam costs and breaks where it is put. The reference's rules judge only what it touches."""

from collections.abc import Iterable, Mapping, Sequence
from math import fsum
from typing import NamedTuple

from pipeline.model.timetable import Placement, Violation
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE, ExamFamily
from pipeline.rules.exams.demands import SessionDemands
from pipeline.rules.exams.selection import ON_PAIRS, ExamBinding
from pipeline.scoring.exams.checks import exam_faults, room_faults
from pipeline.scoring.exams.judge import violations_of
from pipeline.scoring.exams.session_index import PlacedExam, SessionLayout


class Presence(NamedTuple):
    """What a timetable has with an exam in it, and not without. Invigilators are left out."""

    cost: float
    obstacles: list[Violation]


def cost_of(found: Iterable[Violation]) -> float:
    """Of these violations together."""
    return fsum(one.cost for one in found)


class ExamJudge:
    """For one exam, given by its index."""

    def __init__(self, demands: SessionDemands, exam: int) -> None:
        self.demands, self.exam = demands, exam
        self.key = (demands.term.assignments[exam].name, 0)
        rules = demands.rules
        self.own = [
            binding._replace(members=[exam])
            for binding in rules.of(ExamFamily.TIME, ExamFamily.ROOM, ExamFamily.SPLIT)
            if exam in binding.members
        ]
        self.pairs: list[tuple[ExamBinding, list[tuple[int, int, int]]]] = []
        for binding in rules.of(*ON_PAIRS):
            if binding.family is ExamFamily.PEOPLE:
                binding = binding._replace(members=[one for one in binding.members if exam in one.exams])
            self.pairs.append((binding, [pair[:3] for pair in rules.pairs(binding) if exam in pair[:2]]))

    def beside_others(self, one: Placement, placed: Mapping[int, PlacedExam]) -> Presence:
        """By the rules on pairs of exams. Wherever `placed` has this exam, that is passed over."""
        here = SessionLayout(self.demands, (one,)).placed[self.exam].when
        costs, obstacles = [], []
        for binding, pairs in self.pairs:
            rule, count, blockers = binding.rule, EXAM_CATALOGUE[binding.rule.rule].count, []
            for first, second, times in pairs:
                if (other := placed.get(second if first == self.exam else first)) is None:
                    continue
                whens = (here, other.when) if first == self.exam else (other.when, here)
                if rule.weight is not None:
                    costs.append(rule.weight * times * count(rule, *whens))
                elif count(rule, *whens):
                    blockers.append(other.placement)
            if blockers:
                obstacles += self._ours(violations_of(SessionLayout(self.demands, (one, *blockers)), binding))
        return Presence(fsum(costs), obstacles)

    def at_its_sitting(self, one: Placement, others: Sequence[Placement]) -> Presence:
        """By its time and its rooms. `others` are the other exams of that sitting."""
        rooms = {part.room for part in one.seating}
        sharing = tuple(other for other in others if any(part.room in rooms for part in other.seating))
        without, layout = SessionLayout(self.demands, sharing), SessionLayout(self.demands, (one, *sharing))
        found = self._ours([*exam_faults(layout), *room_faults(layout)])
        found += [violation for binding in self.own for violation in violations_of(layout, binding)]
        before: list[Violation] = []
        for binding in self.demands.rules.of(ExamFamily.SHARING) if sharing else ():
            had = {old.names: old for old in violations_of(without, binding)}
            for new in violations_of(layout, binding):
                old = had.get(new.names)
                if old is None or old.amount < new.amount:
                    found.append(new)
                    before += [old] if old else []
        return Presence(
            cost_of(found) - cost_of(before), [violation for violation in found if violation.hard]
        )

    def _ours(self, found: Iterable[Violation]) -> list[Violation]:
        return [violation for violation in found if self.key in violation.classes]
