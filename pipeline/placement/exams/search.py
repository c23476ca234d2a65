"""One candidate's search for a session, a chunk at a time, and its parameters from the session's features."""

from collections.abc import Callable

import numpy as np

from pipeline.matrices.session import SessionMatrices
from pipeline.model.timetable import Timetable
from pipeline.placement.cooling import LEVELS, RISES, Band, spread
from pipeline.placement.exams.invigilation import with_invigilators
from pipeline.placement.exams.kernel import jobs
from pipeline.placement.exams.parameters import ExamParameters
from pipeline.placement.exams.problem import ExamProblem
from pipeline.placement.kernel import jit
from pipeline.placement.kernel.state import HARD, MOVED, NONE, RETIMED
from pipeline.placement.pacing import COMPLETING, most_contested

HOTTEST = 0.3  # of what an exam's edges cost at a sitting picked at random
COLDEST = 0.3  # of the lightest price


class ExamEngine:
    """What a run's searches share. With `warm_start` they begin at `keep`, but pay nothing to leave it."""

    def __init__(
        self,
        matrices: SessionMatrices,
        keep: Timetable,
        notify: Callable[[str], None],
        warm_start: bool = False,
    ) -> None:
        self.work, self.keep = jit.load_once(jobs.work, notify), keep
        self.problem = problem = ExamProblem(matrices, keep, bool(keep) and not warm_start)
        self.chunk = min(1 << 17, max(1 << 10, 200 * problem.count))  # moves
        self.mix = _mix_of(problem)
        bands = [_band_of(problem), *([Band(0.25 * MOVED, 0.1 * MOVED, 3)] if problem.is_mending else [])]
        self.temperatures = [*spread(bands, LEVELS - 1), 0][LEVELS // 2 if warm_start and keep else 0 :]


def _mix_of(problem: ExamProblem) -> ExamParameters:
    """Where an exam has rivals at most sittings, few moves are free of them, and long chains must serve."""
    rivals_at_a_sitting = len(problem.edges.other) / max(1, problem.count) / problem.sittings
    return ExamParameters(
        room_share=16 if problem.rooms.count > 1 else 0,
        exchange_share=64,
        longest_chain=100,
        few_blockers=max(1, round(1.5 * rivals_at_a_sitting)),
    )


def _band_of(problem: ExamProblem) -> Band:
    edges, rooms, sittings = problem.edges, problem.rooms, problem.sittings
    mean_price = edges.price.reshape(-1, sittings * sittings).mean(axis=1)[edges.first_row // sittings]
    of_an_exam = float(mean_price @ edges.times) / max(1, problem.count)
    prices = np.concatenate(
        (
            edges.price,
            problem.exams.time_price % RETIMED,
            rooms.price,
            rooms.split_price,
            [rooms.mixing_price],
        )
    )
    prices = prices[(prices > 0) & (prices < HARD)]
    lightest = float(prices.min()) if len(prices) else 10.0
    heaviest = float(np.quantile(prices, 0.9)) if len(prices) else 10.0
    return Band(max(HOTTEST * of_an_exam, 0.4 * heaviest, lightest), COLDEST * lightest, 1)


class ExamSearch:
    """One candidate: it completes the timetable, improves it, and then gives out the duties."""

    def __init__(self, engine: ExamEngine, seed: int) -> None:
        self.engine, self.work, self.temperatures = engine, engine.work, engine.temperatures
        self.state = engine.problem.fresh_state(seed)
        self.state.mix = engine.mix
        self._temperature = COMPLETING
        self.work(self.state, jobs.RESTORE, 0)

    def run_chunk(self, step: int) -> None:
        """Go on completing, or anneal at the temperature `step`."""
        if step != self._temperature:
            if not self._improving:
                self.work(self.state, jobs.RESTORE, 0)
            self._temperature = step
            self.state.thresholds[:] = RISES * step
        self.work(self.state, jobs.ANNEAL if self._improving else jobs.COMPLETE, self.engine.chunk)

    @property
    def _improving(self) -> bool:
        return self._temperature != COMPLETING

    @property
    def moves(self) -> int:
        return self.state.moves

    @property
    def all_placed(self) -> bool:
        return self.state.waiting.taken_up == self.state.exams.order_count and self.state.waiting.count == 0

    @property
    def finished(self) -> bool:
        """Nothing to move, or the cost is at its floor, or a mended timetable has moved nothing."""
        state = self.state
        unperturbed = state.is_mending and state.best_cost < MOVED and (state.kept.sitting != NONE).all()
        is_best = state.best_cost <= state.floor or unperturbed or state.missing == state.exams.count
        return self._improving and bool(is_best)

    @property
    def standing(self) -> tuple[int, float | None]:
        """Unplaced exams, and once improving the best cost, leaving out perturbation and invigilators."""
        state = self.state
        cost = state.best_cost % RETIMED if state.is_mending else state.best_cost
        return state.best_missing, cost / self.engine.problem.unit if self._improving else None

    def timetable(self) -> Timetable:
        """The best so far."""
        problem = self.engine.problem
        return with_invigilators(
            problem.matrices.demands, problem.timetable(self.state.best), self.engine.keep
        )

    def contested(self) -> tuple[int, ...]:
        """The exams that most often found no free sitting."""
        return most_contested(self.state.waiting.conflicts)
