"""Making room at a blocked start: short chains of other moves, after which no hard rule stands in the way.

The search is best first. It takes an obstacle, and tries each class to blame for it at each other start.
Its work is counted, not timed, so the same question always has the same answer.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from pipeline.editing.appraisal import Appraisal, Appraiser
from pipeline.editing.editor import Editor
from pipeline.editing.edits import ClassKey
from pipeline.editing.live_layout import CLASHES, at_once_with, key_of
from pipeline.editing.options import Proposal, in_best_room, starts_of
from pipeline.editing.outlook import Outlook
from pipeline.model.term import Room
from pipeline.model.timetable import Placement, Violation
from pipeline.rules.placed_classes import PlacedClass

MOST_OTHERS = 4  # classes that move, besides the one that room is made for
BEST_FEW = 4
_ENOUGH = 3 * BEST_FEW  # chains found, from which the best are chosen
_WORK = 3500  # about as many judgements of a person's week; eight times more finds few further chains
_TRIAL_WORK, _BRANCHING_WORK = 4, 4  # what trying a move, and listing a class's moves, count as
_PER_TROUBLE = 1.5  # further moves that a period which is amiss is likely to take
_PER_BREACH = 0.5  # the same for a broken rule that is still to be mended
_NEW_START = 0.4  # a vacated start is more promising than another
_CONTESTED_ROOMS = 3
_MOST_CULPRITS = 12  # of one obstacle

Moves = dict[ClassKey, Placement]


class _Trial(NamedTuple):
    """A move that is yet to be tried, after some others. The least promise comes first."""

    promise: float  # the length that the chain is likely to reach
    order: int
    trouble: int  # as the outlook has it, for all the moves together
    before: Moves
    move: Placement
    has_room: bool  # else the best is to be chosen


def make_room(editor: Editor, start: Placement, room: Room | None = None) -> list[Proposal]:
    """The best few ways to put a class at that start, shortest and then cheapest first. Pinned classes stay.

    With `room`, it is to be in that room.
    """
    editor = editor.for_class(key_of(start))
    with editor.appraising() as appraiser:
        found = _ChainSearch(editor, appraiser).chains(start, room)
    found.sort(key=lambda chain: (len(chain.placements), chain.appraisal.cost_change))
    return found[:BEST_FEW]


class _ChainSearch:
    def __init__(self, editor: Editor, appraiser: Appraiser) -> None:
        self.editor, self.appraiser, self.layout = editor, appraiser, editor.layout
        self.found: list[Proposal] = []
        self._waiting: list[_Trial] = []
        self._order = count()
        self._seen: set[frozenset[tuple[object, ...]]] = set()
        self._open_starts: dict[ClassKey, list[PlacedClass]] = {}

    def chains(self, start: Placement, room: Room | None) -> list[Proposal]:
        rooms = self.editor.rooms
        trouble = Outlook(self.editor.concerns, key_of(start)).trouble_change(self.layout.sketch(start))
        if room:
            self._wait(1, trouble, {}, rooms.seated_in(start, room), has_room=True)
        elif any(rooms.vacant(start)):
            self._wait(1, trouble, {}, start, has_room=False)
        else:
            for seated in rooms.least_contested(start)[:_CONTESTED_ROOMS]:
                self._wait(1, trouble, {}, seated, has_room=True)
        while self._waiting and self.appraiser.work < _WORK and not self._has_enough():
            self._try(heapq.heappop(self._waiting))
        return self.found

    def _has_enough(self) -> bool:
        """Whether what is still to be tried could only give longer chains than the best few."""
        lengths = sorted(len(chain.placements) for chain in self.found)
        is_past_them = len(lengths) >= BEST_FEW and self._waiting[0].promise > lengths[BEST_FEW - 1] + 0.5
        return is_past_them or len(lengths) >= _ENOUGH

    def _wait(self, promise: float, trouble: int, before: Moves, move: Placement, has_room: bool) -> None:
        times = frozenset([*(one[:6] for one in before.values()), move[: 6 if has_room else 5]])
        if times not in self._seen:
            self._seen.add(times)
            heapq.heappush(self._waiting, _Trial(promise, next(self._order), trouble, before, move, has_room))

    def _try(self, trial: _Trial) -> None:
        if self._only_lengthens(trial):
            return
        self.appraiser.work += _TRIAL_WORK
        move, key = trial.move, key_of(trial.move)
        if trial.has_room:
            appraisal = self.appraiser.appraise({**trial.before, key: move})
        else:
            move, appraisal = in_best_room(self.editor, self.appraiser, move, trial.before)
        moves = {**trial.before, key: move}
        if trial.before and move == self.appraiser.now(key):
            return
        if appraisal.free:
            self.found.append(Proposal(tuple(moves.values()), appraisal))
        else:
            self._branch(moves, appraisal, trial.trouble)

    def _only_lengthens(self, trial: _Trial) -> bool:
        """Whether the trial holds all the times of a chain that is already found."""
        times = {one[:5] for one in (*trial.before.values(), trial.move)}
        return any(all(one[:5] in times for one in chain.placements) for chain in self.found)

    def _branch(self, moves: Moves, appraisal: Appraisal, trouble: int) -> None:
        """Queue the moves that could clear the obstacle which has the fewest classes to blame."""
        self.appraiser.arrange(moves)
        clashing = {
            key for one in appraisal.obstacles if one.rule in CLASHES for key in self._movable(one, moves)
        }
        if len(moves) + max(1, len(clashing)) > 1 + MOST_OTHERS:
            return
        obstacle = min(appraisal.obstacles, key=lambda one: len(self._movable(one, moves)))
        vacated = {(was.day, was.period) for was in map(self.appraiser.now, moves) if was}
        other_rules = {one.classes for one in appraisal.obstacles if one.rule not in CLASHES}
        burden = _PER_BREACH * len(other_rules - {obstacle.classes})
        for key, starts in self._remedies(obstacle, moves, vacated):
            self.appraiser.work += _BRANCHING_WORK
            neighbours, outlook = self.layout.neighbours(key[0]), Outlook(self.editor.concerns, key)
            for one in starts:
                rivals = {key_of(rival) for rival in at_once_with(one, neighbours)}
                length = len(moves) + 1 + len((clashing | rivals) - {key})
                if length <= 1 + MOST_OTHERS and not any(self._must_stay(rival, moves) for rival in rivals):
                    left = trouble + outlook.trouble_change(one)
                    promise = length + burden + _PER_TROUBLE * max(0, left)
                    promise += _NEW_START * ((one.day, one.start) not in vacated)
                    self._wait(promise, left, moves, one.placement, has_room=False)

    def _remedies(
        self, obstacle: Violation, moves: Moves, vacated: set[tuple[int, int]]
    ) -> Iterator[tuple[ClassKey, list[PlacedClass]]]:
        """A class to blame may go anywhere. Against a gap or the like, another may fill a vacated start."""
        culprits = self._movable(obstacle, moves)[:_MOST_CULPRITS]
        for key in culprits:
            yield key, self._starts(key)
        if obstacle.rule in CLASHES or obstacle.rule == "unavailable":
            return
        near = dict.fromkeys(key_of(one) for name, _ in moves for one in self.layout.neighbours(name))
        for key in near:
            if key not in culprits and not self._must_stay(key, moves) and self._touches(key, obstacle):
                yield key, [one for one in self._starts(key) if (one.day, one.start) in vacated]

    def _touches(self, key: ClassKey, obstacle: Violation) -> bool:
        """Whether the class is one of a teacher or a group that the obstacle names."""
        demands = self.layout.demands
        i, units_of = demands.index[key[0]], demands.students.units_of
        teachers = self.layout.term.assignments[i].teachers
        return any(
            name in teachers or demands.units[i] & units_of.get(name, set()) for name in obstacle.names
        )

    def _movable(self, obstacle: Violation, moves: Moves) -> list[ClassKey]:
        return [key for key in obstacle.classes if not self._must_stay(key, moves)]

    def _must_stay(self, key: ClassKey, moves: Moves) -> bool:
        return key in moves or key in self.editor.pins

    def _starts(self, key: ClassKey) -> list[PlacedClass]:
        """Those at which nobody whom the class needs is away."""
        if key not in self._open_starts:
            self.appraiser.work += 2 * _BRANCHING_WORK
            absences = self.layout.demands.absences
            sketches = map(self.layout.sketch, starts_of(self.editor, key))
            self._open_starts[key] = [
                one for one in sketches if all(row.kind == "room" for row in absences.met_by(one))
            ]
        return self._open_starts[key]
