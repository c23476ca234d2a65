"""Completing by ejection, a chunk at a time, alone or between rounds of Kempe swaps."""

from itertools import cycle

from pipeline.placement.kernel import jobs
from pipeline.placement.kernel.state import HARD, NEVER, NONE, State
from pipeline.placement.layout import SAVES_NONE, START, Layout, Work, lay_out, layout_of
from pipeline.placement.parameters import AnnealingParameters
from pipeline.placement.presets import PresetSelector

SHUFFLES = tuple(
    AnnealingParameters(longest_kempe_chain=n, wide_share=32, stretchings=2, screened_share=224)
    for n in (30, 8, 80)
)
ANY_RISE = HARD >> 4  # but no further breach of a hard rule
ROUND = 20  # moves for each class, of swaps and then of ejection


class Ejection:
    """The search that places a state's classes."""

    def __init__(self, work: Work, state: State, chunk: int) -> None:
        self.work, self.state, self.chunk = work, state, chunk
        self._presets, self._shuffles = PresetSelector(state.classes.count), cycle(SHUFFLES)

    @property
    def has_tried_all(self) -> bool:
        """Whether every block has had its first try."""
        return self.state.unplaced.taken_up == self.state.blocks.count

    @property
    def is_done(self) -> bool:
        return self.has_tried_all and self.state.unplaced.count == 0

    @property
    def shortfall(self) -> int:
        """The fewest classes that it has left unplaced."""
        return int((self.state.best.start == NONE).sum())

    def run_chunk(self, shuffles: bool = False) -> None:
        """Where people's weeks are full, ejection alone goes round in circles, and swaps get it out."""
        state = self.state
        state.completing = self._presets.next(state.now.missing)
        if not (shuffles and self.has_tried_all):
            self.work(state, jobs.COMPLETE, self.chunk)
            return
        moves, until = min(ROUND * state.classes.count, self.chunk // 2), state.moves + self.chunk
        while state.moves < until and not self.is_done:
            self._shuffle(moves)
            self.work(state, jobs.CLEAR_BREACHES, 0)
            self.work(state, jobs.COMPLETE, moves)

    def restart(self) -> None:
        """Take every class off, and forget the learned weights. The best timetable is kept."""
        state, empty = self.state, layout_of(self.state.now)
        empty[START] = NONE
        lay_out(self.work, state, empty)
        state.unplaced.count = state.unplaced.taken_up = 0
        state.conflicts.placed_at[:], state.conflicts.learned_weight[:] = NONE, 0

    def go_on_from(self, layout: Layout) -> None:
        """Take up a timetable of all the blocks, less whatever breaks a hard rule."""
        lay_out(self.work, self.state, layout)
        self.state.unplaced.count, self.state.unplaced.taken_up = 0, self.state.blocks.count
        self.work(self.state, jobs.CLEAR_BREACHES, 0)
        self.work(self.state, jobs.COMPLETE, 0)  # which saves it, if it is the best

    def _shuffle(self, moves: int) -> None:
        """Anneal with no floor to stop at, and no timetable good enough to save."""
        state, floor = self.state, self.state.floors.total
        state.improving = next(self._shuffles)
        state.annealing.thresholds[:] = ANY_RISE
        state.floors.total = state.best.cost = SAVES_NONE
        self.work(state, jobs.RECOUNT, 0)
        self.work(state, jobs.ANNEAL, moves)
        state.floors.total, state.best.cost = floor, NEVER
