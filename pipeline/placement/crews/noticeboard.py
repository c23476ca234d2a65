"""Where a crew's members leave their work for each other. No method waits, so it may be far away."""

from __future__ import annotations

from threading import Lock
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:  # Numba is slow to import, and only a search needs it
    from pipeline.placement.layout import Layout


class Origin(NamedTuple):
    """The complete timetable that a crew starts from."""

    leader: int  # the candidate that completed it
    chunks: int  # in so many
    moves: int
    layout: Layout


class Checkpoint(NamedTuple):
    """A crew's timetable after some rounds."""

    steps: tuple[int, ...]  # the temperature of each
    layout: Layout
    best: Layout
    best_cost: int


class Noticeboard:
    """It holds the origin and the latest round. Members in several threads may use it at once."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._origin: Origin | None = None
        self._checkpoint: Checkpoint | None = None
        self._round, self._step = -1, 0
        self._parts: dict[int, Layout | None] = {}  # None while a member is at work on it

    def origin(self, offered: Origin | None = None) -> Origin | None:
        """The first that was offered."""
        with self._lock:
            self._origin = self._origin or offered
            return self._origin

    def open_round(self, checkpoint: Checkpoint, step: int) -> int | Checkpoint:
        """The step that was first proposed for the round after `checkpoint`; or a later checkpoint."""
        with self._lock:
            if self._checkpoint and len(checkpoint.steps) < self._round:
                return self._checkpoint
            if len(checkpoint.steps) > self._round:
                self._checkpoint, self._round = checkpoint, len(checkpoint.steps)
                self._step, self._parts = step, {}
            return self._step

    def claim(self, round_number: int, part: int) -> bool:
        """Whether this part is the caller's to anneal."""
        with self._lock:
            if round_number != self._round or part in self._parts:
                return False
            self._parts[part] = None
            return True

    def post(self, round_number: int, part: int, annealed: Layout) -> None:
        with self._lock:
            if round_number == self._round:
                self._parts[part] = annealed

    def posted(self, round_number: int, but: tuple[int, ...]) -> dict[int, Layout] | Checkpoint:
        """The parts that are done, `but` those that the caller has; or a later checkpoint."""
        with self._lock:
            if self._checkpoint and round_number < self._round:
                return self._checkpoint
            return {part: one for part, one in self._parts.items() if one is not None and part not in but}


class Noticeboards(dict[str, Noticeboard]):
    """Those of one run."""

    def named(self, name: str) -> Noticeboard:
        """A new one, the first time."""
        return self.setdefault(name, Noticeboard())
