"""A timetable that is open for editing: where its classes are, what is pinned, and how it stands."""

from collections.abc import Collection, Iterable, Sequence, Set
from contextlib import AbstractContextManager
from copy import copy
from math import fsum

from pipeline.editing.appraisal import Appraiser, Footing, appraising, gist_of
from pipeline.editing.casting import NOBODY, People, people_for
from pipeline.editing.concerns import FIXED, Concerns, LocalJudge
from pipeline.editing.edits import ClassKey, Edit, Step
from pipeline.editing.live_layout import CLASHES, LiveLayout, key_of
from pipeline.editing.room_choice import RoomChoice
from pipeline.model.as_taught import people_chosen
from pipeline.model.classes import how_often, week_options
from pipeline.model.errors import InputError
from pipeline.model.names import Names, shown
from pipeline.model.term import Term
from pipeline.model.timetable import Placement, Timetable, Violation
from pipeline.model.weeks import week_text
from pipeline.rules.catalogue import CATALOGUE
from pipeline.scoring.judge import Judge
from pipeline.scoring.people_checks import section_faults
from pipeline.scoring.score import Scorer
from pipeline.scoring.timetable_index import Layout

# After an edit, violations of these are looked for again only where they were, and where the edit was.
_LOCAL = {*CATALOGUE, *CLASHES, FIXED.rule, "unavailable", "room_missing"}


class Editor:
    """One thread at a time may use it, even to ask a question: answers are tried out on its layout."""

    def __init__(self, term: Term, timetable: Timetable, pins: Set[ClassKey] = frozenset()) -> None:
        self.scorer, self._is_cast = Scorer(term), False
        self._people: dict[str, People] = {}  # whom each assignment has, or last had
        self._lay_out(tuple(one for one in timetable if _is_in_the_week(term, one)))
        self.first_cost = self.cost
        self.pins = {key for key in pins if key in self.layout.at}
        classes = self.layout.demands.classes
        self._classes = [(one.assignment.name, one.number) for own in classes for one in own]
        self._unedited: dict[ClassKey, Step] = {}  # of the classes that an edit has touched

    def _lay_out(self, timetable: Timetable) -> None:
        """From nothing, as is needed whenever other teachers or students are chosen."""
        judged = self.scorer.score(timetable)
        self.cost, self.faults = judged.cost, [found for found in judged.violations if found.hard]
        self._people |= _people_in(timetable)
        self._index(LiveLayout(self.scorer.demands.as_in(timetable), timetable))

    def _index(self, layout: LiveLayout) -> None:
        self.layout, self.term = layout, layout.term
        self.concerns = Concerns(layout)
        self.rooms = RoomChoice(self.concerns)
        self._footing = Footing(frozenset())
        self._cast: tuple[str, Editor] | None = None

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
        broken = frozenset(found.rule for found in self.faults)
        return appraising(self.concerns, self._footing._replace(broken=broken))

    def for_class(self, key: ClassKey) -> "Editor":
        """The editor to ask where a class could go.

        That is another only where placing it would choose teachers or students: one that has them already.
        """
        name, demands = key[0], self.layout.demands
        row = self.term.assignment[name]
        if self._is_cast or self.layout.placements[demands.index[name]] or not (row.pools or row.course):
            return self
        if not self._cast or self._cast[0] != name:
            self._cast = name, self._with_chosen(self.at_start(key, 0, 0, self.weeks_for(key)[0]))
        return self._cast[1]

    def _with_chosen(self, placement: Placement) -> "Editor":
        timetable, cast = self.timetable, copy(self)
        demands = self.scorer.demands.as_in((*timetable, placement))
        cast._index(LiveLayout(demands, timetable))
        judge = Judge(cast.layout)
        cost = fsum(found.cost for rule, sets in demands.rules for found in judge.violations(rule, sets))
        known = set(map(gist_of, self.faults))
        misplaced = section_faults(Layout(demands, (*timetable, placement)))
        obstacles = tuple(found for found in misplaced if gist_of(found) not in known)
        cast._footing = Footing(frozenset(), obstacles, cost - self.cost)
        cast._is_cast = True
        cast._people = self._people | {placement.assignment: (placement.teachers, placement.students)}
        return cast

    def people_of(self, assignment: str) -> People:
        """Those chosen for it. With no class placed: those whom it last had, or else those who fit."""
        i, row = self.layout.demands.index[assignment], self.term.assignment[assignment]
        if placed := self.layout.placements[i]:
            return self._people.get(assignment, (placed[0].teachers, placed[0].students))
        if not (row.pools or row.course):
            return NOBODY
        if self._is_cast:
            return self._people[assignment]
        team, waiting = people_for(self.layout, row)
        had_team, had_students = self._people.get(assignment, NOBODY)
        rivals = (one for one in self.term.assignments if (one.course, one.kind) == (row.course, row.kind))
        are_elsewhere = any(set(one.students) & set(had_students) for one in rivals if one is not row)
        return had_team or team, had_students if had_students and not are_elsewhere else waiting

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
        return Placement(*key, day, period, weeks, None).with_people(*self.people_of(key[0]))

    def follow(self, edits: Sequence[Edit]) -> None:
        """Stand as the timetable does after just these edits. So an undo is one edit fewer."""
        steps = {step.key: step for edit in edits for step in edit.steps}
        for key in steps.keys() - self._unedited.keys():
            self._unedited[key] = Step(key, self.layout.at.get(key), key in self.pins)
        steps = self._unedited | steps
        self.pins = (self.pins - steps.keys()) | {key for key, step in steps.items() if step.pinned}
        at = self.layout.at
        changes = {key: step.placement for key, step in steps.items() if step.placement != at.get(key)}
        if not changes:
            return
        names = {name for name, _ in changes}
        before = [one for name in names for one in self.layout.placements[self.layout.demands.index[name]]]
        after = [one for one in ({key_of(one): one for one in before} | changes).values() if one]
        if self._chosen_in(after) != self._chosen_in(before):
            self._lay_out(tuple(one for one in (at | changes).values() if one))
            return
        with self.appraising() as appraiser:
            self.cost = round(self.cost + appraiser.cost_change(changes), 7)
        for key, placement in changes.items():
            self.layout.put(key, placement)
        self.faults, self._cast = self._faults_after(changes), None

    def _chosen_in(self, placements: list[Placement]) -> dict[str, People]:
        """A section counts even if it lists nobody: once it is placed, its limit and rivals are judged."""
        sections = {
            one.assignment: NOBODY for one in placements if self.term.assignment[one.assignment].course
        }
        return sections | _people_in(placements)

    def _faults_after(self, moved: Collection[ClassKey]) -> list[Violation]:
        if not all(found.classes and found.rule in _LOCAL for found in self.faults):
            return list(self.scorer.hard_violations(self.timetable))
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


def _people_in(placements: Iterable[Placement]) -> dict[str, People]:
    return {name: (one.teachers, one.students) for name, one in people_chosen(tuple(placements)).items()}


def _is_in_the_week(term: Term, one: Placement) -> bool:
    return (
        one.assignment in term.assignment
        and 0 <= one.day < len(term.days)
        and 0 <= one.period < len(term.periods)
    )
