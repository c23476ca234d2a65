"""An exam session that is open for editing: where each exam could go, and the edits that move one."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from math import fsum

from pipeline.editing.appraisal import Appraisal
from pipeline.editing.edits import ClassKey, Edit, Step
from pipeline.editing.exam_judge import ExamJudge, cost_of
from pipeline.editing.exam_rooms import seatings
from pipeline.editing.options import Option
from pipeline.model.errors import ClashError, InputError
from pipeline.model.names import Names, shown
from pipeline.model.term import Term
from pipeline.model.timetable import Placement, Timetable, Violation
from pipeline.rules.exams.catalogue import ExamFamily
from pipeline.rules.exams.demands import SessionDemands
from pipeline.scoring.exams.judge import violations_of
from pipeline.scoring.exams.session_index import SessionLayout
from pipeline.scoring.score import SessionScorer

# Gives out the invigilators' duties of a timetable, keeping those of another where it can.
Staffing = Callable[[SessionDemands, Timetable, Timetable], Timetable]
_JUDGES_KEPT = 64


class SessionEditor:
    """Exams and sittings are given by their index. A move changes duties only at its two sittings."""

    def __init__(self, term: Term, timetable: Timetable, staffed: Staffing) -> None:
        self.term, self._scorer, self._staffed = term, SessionScorer(term), staffed
        self.demands = self._scorer.demands
        self.placed = SessionLayout(self.demands, timetable).placed
        self.pins: set[ClassKey] = set()  # an exam is pinned in the tables, by its date and start
        self._unedited = {one.row.name: one.placement for one in self.placed.values()}
        self._judge = lru_cache(_JUDGES_KEPT)(partial(ExamJudge, self.demands))
        judged = self._scorer.score(self.timetable)
        self.cost = self.first_cost = judged.cost
        self.faults = [found for found in judged.violations if found.hard]

    @property
    def timetable(self) -> Timetable:
        """As it stands, in the order of the exams."""
        return tuple(self.placed[i].placement for i in sorted(self.placed))

    def find(self, name: str) -> int:
        """The exam that was meant. Raises InputError if there is none."""
        index = self.demands.examinees.index
        names = Names("exam", index)
        if (meant := name if name in index else names.find(name)) is None:
            raise InputError(f"this run has {names.unknown(name)}")
        return index[meant]

    # Questions

    def options(self, exam: int, in_full: bool = False) -> list[Option]:
        """The exam at each sitting, in the rooms that are best there. Where it is, it keeps its own.

        With `in_full`, a blocked sitting is priced too.
        """
        saved = self._saved_by_leaving(exam)
        return [self._option(exam, sitting, saved, in_full) for sitting in range(len(self.term.sittings))]

    def _option(self, exam: int, sitting: int, saved: float, in_full: bool) -> Option:
        judge, now, others = self._judge(exam), self.placed.get(exam), self._at(sitting, but=exam)
        start = self.demands.grid.placement(judge.key[0], sitting)
        stays = now is not None and now.when.number == sitting
        usual = now.placement.seating if now else ()
        choices = map(start.with_seating, [usual] if stays else seatings(judge, sitting, others, usual))
        placement, there = min(
            ((one, judge.at_its_sitting(one, others)) for one in choices),
            key=lambda pair: (len(pair[1].obstacles), round(pair[1].cost, 9)),
        )
        beside = judge.beside_others(placement, self.placed)
        obstacles = beside.obstacles + there.obstacles
        if obstacles and not in_full and not stays:
            return Option(placement, Appraisal(tuple(obstacles), None))
        short = self._short_of_staff(self._restaffed((placement, *others)))
        if (lacking := _hard_amount(short)) and lacking > _hard_amount(
            self._short_of_staff(self._restaffed(others))
        ):
            obstacles += [found for found in short if found.hard]
        duties = cost_of(short) - cost_of(self._short_of_staff(others))
        change = 0.0 if stays else round(beside.cost + there.cost + duties - saved, 9) + 0.0
        return Option(placement, Appraisal(tuple(obstacles), change))

    def _saved_by_leaving(self, exam: int) -> float:
        if (now := self.placed.get(exam)) is None:
            return 0.0
        others = self._at(now.when.number, but=exam)
        duties = cost_of(self._short_of_staff((now.placement, *others)))
        return self._presence(exam) + duties - cost_of(self._short_of_staff(self._restaffed(others)))

    def _presence(self, exam: int) -> float:
        """What it costs where it is, but for invigilators."""
        if (now := self.placed.get(exam)) is None:
            return 0.0
        judge, others = self._judge(exam), self._at(now.when.number, but=exam)
        return (
            judge.beside_others(now.placement, self.placed).cost
            + judge.at_its_sitting(now.placement, others).cost
        )

    def _at(self, sitting: int, but: int) -> Timetable:
        return tuple(
            one.placement for i, one in self.placed.items() if one.when.number == sitting and i != but
        )

    def _restaffed(self, timetable: Timetable) -> Timetable:
        return self._staffed(self.demands, timetable, timetable) if timetable else ()

    def _short_of_staff(self, timetable: Timetable) -> list[Violation]:
        layout = SessionLayout(self.demands, timetable)
        return [
            one
            for binding in self.demands.rules.of(ExamFamily.DUTY)
            for one in violations_of(layout, binding)
        ]

    # Edits. These two only give the edit: `follow` makes it.

    def move(self, exam: int, sitting: int, force: bool = False) -> Edit:
        """Raises ClashError if a hard rule stands in the way, unless with `force`."""
        if not 0 <= sitting < len(self.term.sittings):
            raise InputError(f"this run has no sitting {sitting + 1}")
        placement, appraisal = self._option(exam, sitting, 0.0, in_full=False)
        if appraisal.obstacles and not force:
            raise ClashError(" ".join(found.message for found in appraisal.obstacles))
        return self._edit("move", exam, placement)

    def take_off(self, exam: int) -> Edit:
        """Put an exam into the tray."""
        if exam not in self.placed:
            raise InputError(f"{shown(self.term.assignments[exam].name)} is not placed")
        return self._edit("take_off", exam, None)

    def _edit(self, action: str, exam: int, placement: Placement | None) -> Edit:
        """The exam's own step, and then those of the exams whose invigilators change."""
        key, now, before = self._judge(exam).key, self.placed.get(exam), self.timetable
        moved = (*(one for one in before if one[:2] != key), *filter(None, [placement]))
        after = SessionLayout(self.demands, self._staffed(self.demands, moved, before)).placed
        own = after.pop(exam, None)
        sittings = {one.when.number for one in (now, own) if one}
        others = (one for i, one in after.items() if one.when.number in sittings and one != self.placed[i])
        steps = (Step((one.row.name, 0), one.placement) for one in others)
        return Edit(action, (Step(key, own.placement if own else None), *steps))

    def follow(self, edits: Sequence[Edit]) -> None:
        """Stand as the timetable does after just these edits. So an undo is one edit fewer."""
        wanted = self._unedited | {step.key[0]: step.placement for edit in edits for step in edit.steps}
        after = SessionLayout(self.demands, tuple(filter(None, wanted.values()))).placed
        changed = [i for i in self.placed.keys() | after.keys() if self.placed.get(i) != after.get(i)]
        if not changed:
            return
        costs = [self.cost, -cost_of(self._short_of_staff(self.timetable))]
        for exam in changed:
            costs.append(-self._presence(exam))
            self.placed.pop(exam, None)
            if exam in after:
                self.placed[exam] = after[exam]
            costs.append(self._presence(exam))
        self.cost = round(fsum(costs) + cost_of(self._short_of_staff(self.timetable)), 7)
        self.faults = list(self._scorer.hard_violations(self.timetable))


def _hard_amount(found: Iterable[Violation]) -> float:
    return sum(one.amount for one in found if one.hard)
