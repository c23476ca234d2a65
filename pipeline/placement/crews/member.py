"""A candidate in a crew.

It takes from the noticeboard only what it could work out itself, and does the part of anyone who is missing.
So its result never depends on who else is running, and its own trace is enough to make it again.
"""

import time
from collections.abc import Sequence
from math import inf
from threading import Event

from pipeline.model.settings import Settings
from pipeline.model.timetable import Timetable
from pipeline.placement.crews.noticeboard import Checkpoint, Noticeboard, Origin
from pipeline.placement.crews.roster import Crew, Lead, write_heading
from pipeline.placement.crews.split_week import SplitWeek
from pipeline.placement.kernel.state import HARD, NONE
from pipeline.placement.layout import START, Layout, layout_of, set_best
from pipeline.placement.pacing import COMPLETING, COMPLETING_SHARE, seed_of
from pipeline.placement.search import Engine, Search

PATIENCE = 5.0  # seconds of waiting for a part, after which its member is taken to be gone
LOOK_EVERY = 0.0005  # seconds


class Member:
    """It searches alone until the crew has a complete timetable, and to the end if there never is one."""

    def __init__(
        self, engine: Engine, settings: Settings, number: int, crew: Crew, board: Noticeboard, stop: Event
    ) -> None:
        self.engine, self.settings, self.number, self.crew, self.board = engine, settings, number, crew, board
        self.stop = stop
        self.alone = Search(engine, seed_of(settings.seed, number))
        self.temperatures = self.alone.temperatures
        self._week = SplitWeek(engine, seed_of(settings.seed, "crew", crew.first), crew.size)
        self._chunks = 0
        self._most_rounds = inf
        self._origin: Origin | None = None
        self._now: Checkpoint | None = None

    def replay(self, lead: Lead, steps: Sequence[int]) -> None:
        """Start where the crew did, and go no further than these steps."""
        self._most_rounds = sum(step != COMPLETING for step in steps)
        self._join(
            self.board.origin() or self.board.origin(self._completed_by(lead.leader, chunks=lead.chunks))
        )

    def advance(self, step: int) -> Sequence[int]:
        """Take a step. Gives those really taken: the crew may have chosen another, or be further on."""
        if self._now is None:
            self.alone.run_chunk(step)
            self._chunks += 1
            if step == COMPLETING:
                self._join(self._find_origin())
            return [step]
        if step == COMPLETING:
            return [step]
        rounds = len(self._now.steps)
        coolest = min([step, *self._now.steps[-1:]])  # a member that began late must not heat it again
        self._now = self._next_round(self._now, coolest)
        return self._now.steps[rounds:]

    def _find_origin(self) -> Origin | None:
        """Against the clock, the first to be complete leads. Under a budget of moves, the first by number."""
        own = _origin_of(self.alone, self.number, self._chunks)
        if self.settings.moves is None or self.number == self.crew.first:
            return self.board.origin(own)
        moves = self.settings.moves * COMPLETING_SHARE
        return own and (self.board.origin() or self._completed_by(self.crew.first, moves=moves))

    def _completed_by(self, leader: int, chunks: float = inf, moves: float = inf) -> Origin | None:
        """Repeat another member's completing, within these limits."""
        search, done = Search(self.engine, seed_of(self.settings.seed, leader)), 1
        search.run_chunk(COMPLETING)
        while not (search.all_placed or self.stop.is_set()) and done < chunks and search.moves < moves:
            search.run_chunk(COMPLETING)
            done += 1
        return _origin_of(search, leader, done)

    def _join(self, origin: Origin | None) -> None:
        if origin:
            self._origin = origin
            self._now = Checkpoint((), origin.layout, origin.layout, self._week.cost(origin.layout))

    def _next_round(self, now: Checkpoint, proposed: int) -> Checkpoint:
        annealed: dict[int, Layout] = {}
        agreed = self.board.open_round(now, proposed)
        if isinstance(agreed, Checkpoint):
            return agreed if self._may_reach(agreed) else self._finish_round(now, proposed, annealed)
        later = self._share_round(now, agreed, annealed)
        return later if later and self._may_reach(later) else self._finish_round(now, agreed, annealed)

    def _may_reach(self, checkpoint: Checkpoint) -> bool:
        return len(checkpoint.steps) <= self._most_rounds

    def _finish_round(self, now: Checkpoint, step: int, annealed: dict[int, Layout]) -> Checkpoint:
        """Do the parts that are missing, and join them all."""
        number, week = len(now.steps), self._week
        parts = [
            annealed[part] if part in annealed else week.anneal(now.layout, number, part, step)
            for part in range(self.crew.size)
        ]
        layout = week.join(now.layout, number, parts, step)
        now = now._replace(steps=(*now.steps, step), layout=layout)
        cost = week.cost(layout)
        return now._replace(best=layout, best_cost=cost) if cost < now.best_cost else now

    def _share_round(self, now: Checkpoint, step: int, annealed: dict[int, Layout]) -> Checkpoint | None:
        """Fill in `annealed` as far as the crew will. Gives a later checkpoint, if it has gone on."""
        number, size = len(now.steps), self.crew.size
        for part in ((self.number + turn) % size for turn in range(size)):
            if self.board.claim(number, part):
                annealed[part] = self._week.anneal(now.layout, number, part, step)
                self.board.post(number, part, annealed[part])
        deadline = time.monotonic() + PATIENCE
        while len(annealed) < size and time.monotonic() < deadline:
            found = self.board.posted(number, tuple(annealed))
            if isinstance(found, Checkpoint):
                return found
            annealed |= found
            time.sleep(0 if found else LOOK_EVERY)
        return None

    @property
    def heading(self) -> str:
        """Of its trace."""
        return write_heading(self.crew, Lead(*self._origin[:2])) if self._origin else ""

    @property
    def moves(self) -> int:
        """The leader's while completing, and one part's in each round."""
        if self._origin and self._now:
            return self._origin.moves + len(self._now.steps) * self._week.moves
        return self.alone.moves

    @property
    def all_placed(self) -> bool:
        return self._now is not None or self.alone.all_placed

    @property
    def finished(self) -> bool:
        return self._now.best_cost <= self.engine.problem.floors.total if self._now else self.alone.finished

    @property
    def standing(self) -> tuple[int, float | None]:
        if self._now is None:
            return self.alone.standing
        unplaced = int((self._now.best[START] == NONE).sum())
        return unplaced, self.engine.problem.scale.cost(self._now.best_cost % HARD)

    def timetable(self) -> Timetable:
        """The crew's best so far."""
        if self._now:
            set_best(self.alone.state, self._now.best)
        return self.alone.timetable()

    def contested(self) -> tuple[int, ...]:
        return self.alone.contested()


def _origin_of(search: Search, number: int, chunks: int) -> Origin | None:
    return Origin(number, chunks, search.moves, layout_of(search.state.now)) if search.all_placed else None
