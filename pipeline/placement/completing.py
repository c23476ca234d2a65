"""Which way of completing has the next chunk. It goes by counts of chunks, never by the clock."""

from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

from pipeline.placement.arrays.problem import Problem
from pipeline.placement.arrays.relaxation import Relaxation
from pipeline.placement.breakout import Breakout
from pipeline.placement.editions import Edition
from pipeline.placement.ejection import Ejection
from pipeline.placement.kernel.state import NEVER, NONE
from pipeline.placement.layout import change_term

STALL = 48  # chunks in which ejection alone comes no closer
TURN = 48  # chunks
MORE_TURNS = 2  # in a round, for whichever way is the closer
EJECTION_PATIENCE, BREAKOUT_PATIENCE = 4, 10  # turns, at first


class Patience:
    """A search that comes no closer for some turns does better to start again. Each new start has longer."""

    def __init__(self, turns: int) -> None:
        self._limit, self._idle, self._closest = turns, 0, NEVER

    @property
    def is_gaining(self) -> bool:
        """Whether it came closer in one of its last two turns."""
        return self._idle < 2

    def runs_out(self, shortfall: int) -> bool:
        """After a turn that came so close."""
        self._idle = 0 if shortfall < self._closest else self._idle + 1
        self._closest = min(self._closest, shortfall)
        if self._idle < self._limit:
            return False
        self._limit, self._idle, self._closest = self._limit + 1, 0, NEVER
        return True


class Stalled(NamedTuple):
    """The forms of a term that are made when a search first stalls."""

    bare: Problem
    relaxation: Relaxation | None  # if it has hard rules


def completing(
    ejection: Ejection, when_stalled: Callable[[], Stalled], seed: int, edition: Edition
) -> Iterator[None]:
    """Run a chunk for each item that is asked for, until the caller sees that `ejection` is done.

    Once ejection has stalled, it goes on in the bare term, and takes turns with the breakout search.
    Each has a turn, then the one that came closer has a few more. Mending never goes so far, since the other
    ways pay no heed to what they move.
    """
    while edition.completes_by_ejection_alone or ejection.state.kept.exists:
        ejection.run_chunk()
        yield
    yield from _until_stalled(ejection)
    bare, relaxation = when_stalled()
    change_term(ejection.work, ejection.state, bare)
    breakout = relaxation and Breakout(ejection.work, relaxation, seed, ejection.chunk)
    with_ejection, with_breakout = Patience(EJECTION_PATIENCE), Patience(BREAKOUT_PATIENCE)
    while True:
        if breakout:
            yield from _break_out(breakout, ejection, with_breakout)
        unplaced = yield from _eject(ejection, with_ejection)
        for turn in range(MORE_TURNS):
            if not breakout or unplaced <= breakout.shortfall:
                unplaced = yield from _eject(ejection, with_ejection)
            elif turn == 0 or with_breakout.is_gaining:
                yield from _break_out(breakout, ejection, with_breakout)


def _until_stalled(ejection: Ejection) -> Iterator[None]:
    state, idle = ejection.state, 0
    while idle < STALL:
        missing = state.best.missing
        ejection.run_chunk()
        idle = idle + 1 if ejection.has_tried_all and state.best.missing == missing else 0
        yield


def _eject(ejection: Ejection, patience: Patience) -> Generator[None, None, int]:
    """Gives the fewest unplaced classes of the turn's second half, when any head start has worn off."""
    state, unplaced = ejection.state, []
    for _ in range(TURN):
        ejection.run_chunk(shuffles=True)
        unplaced.append(int((state.now.start == NONE).sum()))
        yield
    if patience.runs_out(min(unplaced)):
        ejection.restart()
    return min(unplaced[TURN // 2 :])


def _break_out(breakout: Breakout, ejection: Ejection, patience: Patience) -> Iterator[None]:
    """Ejection goes on from the turn's closest timetable, if that is closer than it has come itself."""
    breakout.begin_turn()
    left = TURN  # chunks, besides any of cooling
    while left and breakout.shortfall:
        if not breakout.is_cooling:
            left -= 1
        moves = breakout.state.moves
        breakout.run_chunk()
        ejection.state.moves += breakout.state.moves - moves
        is_over = not (left and breakout.shortfall)
        if is_over and breakout.closest is not None and breakout.shortfall < ejection.shortfall:
            ejection.go_on_from(breakout.closest)
        yield
    if breakout.closest is None:
        return
    if patience.runs_out(breakout.shortfall):
        breakout.restart()
    elif breakout.has_stalled:
        breakout.reheat()
