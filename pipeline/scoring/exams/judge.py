"""Shows each rule of a session what its family looks at, and names who is at fault."""

import math
from collections.abc import Iterable, Iterator, Sequence

from pipeline.model.examinees import Cohort
from pipeline.model.rules import Rule
from pipeline.model.timetable import Violation
from pipeline.model.wording import count, listing
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE, ExamFamily, clash
from pipeline.rules.exams.selection import ON_PAIRS, ExamBinding
from pipeline.scoring.exams.session_index import PlacedExam, SessionLayout
from pipeline.scoring.violations import cited

MOST_NAMED = 6  # people in a weighted violation; a clash, or a hard one, names them all


def violations_of(layout: SessionLayout, binding: ExamBinding) -> Iterator[Violation]:
    if binding.family in ON_PAIRS:
        return _of_pairs(layout, binding)
    if binding.family in (ExamFamily.SHARING, ExamFamily.DUTY):
        return _of_rooms(layout, binding)
    return _of_exams(layout, binding)


def _of_pairs(layout: SessionLayout, binding: ExamBinding) -> Iterator[Violation]:
    rule, placed, counted = binding.rule, layout.placed, EXAM_CATALOGUE[binding.rule.rule].count
    for i, j, times, who in layout.demands.rules.pairs(binding):
        if i in placed and j in placed and (amount := times * counted(rule, placed[i].when, placed[j].when)):
            named = who if rule.weight is None or counted is clash else who[:MOST_NAMED]
            names = [name for one in named for name in _names(one)]
            yield _violation(rule, amount, [placed[i], placed[j]], _for_whom(who), names)


def _names(cohort: Cohort) -> list[str]:
    """Where divisions cross, a smallest subgroup is named by each of its subgroups."""
    return cohort.name.split(" + ") if cohort.kind == "group" else [cohort.name]


def _for_whom(who: Sequence[Cohort]) -> str:
    if not who:
        return ""
    names = listing([f"group {one.name}" if one.kind == "group" else one.name for one in who])
    if who[0].kind == "teacher":
        return f", for {'examiners' if who[1:] else 'examiner'} {names}"
    return f", for {count(sum(one.size for one in who), 'student')}: {names}"


def _of_exams(layout: SessionLayout, binding: ExamBinding) -> Iterator[Violation]:
    rule, counted = binding.rule, EXAM_CATALOGUE[binding.rule.rule].count
    for one in (layout.placed[i] for i in binding.members if i in layout.placed):
        rooms = [] if binding.family is ExamFamily.TIME else layout.rooms_of(one)
        if binding.family is ExamFamily.ROOM:
            rooms = [room for room in rooms if counted(rule, room)]
            amount = sum(counted(rule, room) for room in rooms)
        else:
            amount = counted(rule, one.when if binding.family is ExamFamily.TIME else rooms)
        if amount:
            names = [room.name for room in rooms]
            yield _violation(rule, amount, [one], f": {listing(names)}" if names else "", names)


def _of_rooms(layout: SessionLayout, binding: ExamBinding) -> Iterator[Violation]:
    rule, counted = binding.rule, EXAM_CATALOGUE[binding.rule.rule].count
    for (sitting, room), held in layout.in_room.items():
        if binding.family is ExamFamily.SHARING:
            amount = counted(rule, [layout.demands.exams[one.exam].minutes for one, _ in held])
        else:
            amount = counted(
                rule, sum(part.students for _, part in held), len(layout.invigilators(sitting, room))
            )
        if amount:
            yield _violation(rule, amount, [one for one, _ in held], f", in room {room}", [room])


def _violation(
    rule: Rule, amount: float, exams: list[PlacedExam], detail: str, names: Iterable[str]
) -> Violation:
    what = f"{listing([one.label for one in exams])} {EXAM_CATALOGUE[rule.rule].text}"
    message = f"{what}{detail}{cited(rule.source)}."
    classes, named = tuple((one.row.name, 0) for one in exams), tuple(dict.fromkeys(names))
    if rule.weight is None:
        return Violation(rule.rule, True, math.ceil(amount), 0.0, message, classes, named)
    return Violation(rule.rule, False, float(amount), amount * rule.weight, message, classes, named)
