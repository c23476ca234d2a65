"""A timetable that is open for editing: where its classes are, what is pinned, and how it stands."""

from collections.abc import Iterable, Sequence, Set
from contextlib import AbstractContextManager

from pipeline.editing.appraisal import Appraiser, appraising
from pipeline.editing.concerns import FIXED, Concerns, LocalJudge
from pipeline.editing.edits import ClassKey, Edit, Step
from pipeline.editing.live_layout import CLASHES, LiveLayout
from pipeline.editing.room_choice import RoomChoice
from pipeline.model.classes import how_often, week_options
from pipeline.model.errors import InputError
from pipeline.model.names import Names, shown
from pipeline.model.term import Term
from pipeline.model.timetable import Placement, Timetable, Violation
from pipeline.model.weeks import week_text
from pipeline.rules.catalogue import CATALOGUE
from pipeline.scoring.score import Scorer

# After an edit, violations of these are looked for again only where they were, and where the edit was.
_LOCAL = {*CATALOGUE, *CLASHES, FIXED.rule, "unavailable", "room_missing"}


class Editor:
    """One thread at a time may use it, even to ask a question: answers are tried out on its layout."""

    def __init__(self, term: Term, timetable: Timetable, pins: Set[ClassKey] = frozenset()) -> None:
        self._scorer = Scorer(term)
        timetable = tuple(one for one in timetable if _is_in_the_week(term, one))
        self.layout = LiveLayout(self._scorer.demands, timetable)
        self.term = self.layout.term
        self.concerns = Concerns(self.layout)
        self.rooms = RoomChoice(self.concerns)
        self.pins = {key for key in pins if key in self.layout.at}
        judged = self._scorer.score(timetable)
        self.cost = self.first_cost = judged.cost
        self.faults = [found for found in judged.violations if found.hard]
        self._classes = [
            (row.assignment.name, row.number) for own in self.layout.demands.classes for row in own
        ]
        self._people = {one.assignment: (one.teachers, one.students) for one in timetable}
        self._unedited: dict[ClassKey, Step] = {}  # of the classes that an edit has touched

    @property
    def timetable(self) -> Timetable:
        """As it stands, in the order of the assignments."""
        return tuple(one for own in self.layout.placements for one in own)

    @property
    def tray(self) -> list[ClassKey]:
        """The unplaced classes."""
        return [key for key in self._classes if key not in self.layout.at]

    def appraising(self) -> AbstractContextManager[Appraiser]:
        """For the length of one question."""
        return appraising(self.concerns)

    def find(self, assignment: str, number: int) -> ClassKey:
        """The class that was meant. Raises InputError if there is none."""
        if assignment not in self.term.assignment:
            names = Names("assignment", self.term.assignment)
            if (meant := names.find(assignment)) is None:
                raise InputError(f"this run has {names.unknown(assignment)}")
            assignment = meant
        row = self.term.assignment[assignment]
        if not (0 <= number < row.per_week or (assignment, number) in self.layout.at):
            raise InputError(
                f"assignment {shown(assignment)} has no class {number}: it has {how_often(row)}, "
                "and classes count from 0"
            )
        return assignment, number

    def weeks_for(self, key: ClassKey) -> list[str]:
        """The weeks that a class may meet in: none if it is one too many."""
        row = self.term.assignment[key[0]]
        masks = week_options(self.term, row, key[1]) if key[1] < row.per_week else ()
        return [week_text(mask, self.term.week_count) for mask in masks]

    def at_start(self, key: ClassKey, day: int, period: int, weeks: str) -> Placement:
        """The class at another time, with the room and the people that it has."""
        if now := self.layout.at.get(key):
            return now._replace(day=day, period=period, weeks=weeks)
        return self._with_its_people(Placement(*key, day, period, weeks, None))

    def follow(self, edits: Sequence[Edit]) -> None:
        """Stand as the timetable does after just these edits. So an undo is one edit fewer."""
        steps = {step.key: step for edit in edits for step in edit.steps}
        for key in steps.keys() - self._unedited.keys():
            self._unedited[key] = Step(key, self.layout.at.get(key), key in self.pins)
        steps = self._unedited | steps
        self.pins = (self.pins - steps.keys()) | {key for key, step in steps.items() if step.pinned}
        wanted = {
            key: step.placement and self._with_its_people(step.placement) for key, step in steps.items()
        }
        if changes := {key: one for key, one in wanted.items() if one != self.layout.at.get(key)}:
            with self.appraising() as appraiser:
                self.cost = round(self.cost + appraiser.cost_change(changes), 7)
            for key, placement in changes.items():
                self.layout.put(key, placement)
            self.faults = self._faults_after(changes)

    def _with_its_people(self, placement: Placement) -> Placement:
        return placement.with_people(*self._people.get(placement.assignment, ((), ())))

    def _faults_after(self, moved: Iterable[ClassKey]) -> list[Violation]:
        if not all(found.classes and found.rule in _LOCAL for found in self.faults):
            return list(self._scorer.hard_violations(self.timetable))
        keys = [*moved, *(key for found in self.faults for key in found.classes)]
        names = dict.fromkeys(name for name, _ in keys)
        assignments = [self.layout.demands.index[name] for name in names]
        concerns = dict.fromkeys(
            concern
            for name, i in zip(names, assignments, strict=True)
            for concern in self.concerns.of(name, self.layout.placements[i])
        )
        bound = ((rule, concern) for concern in concerns for rule in concern.hard)
        return [*self.layout.faults_among(assignments), *LocalJudge(self.concerns).together(bound)]

    def label(self, key: ClassKey) -> str:
        """What a message calls the class."""
        placement = self.layout.at.get(key)
        return self.layout.label(placement) if placement else key[0]


def _is_in_the_week(term: Term, one: Placement) -> bool:
    return (
        one.assignment in term.assignment
        and 0 <= one.day < len(term.days)
        and 0 <= one.period < len(term.periods)
    )
