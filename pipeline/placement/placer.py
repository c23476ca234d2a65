"""Candidates: placed by the chosen strategy, and verified by the reference scorer."""

import hashlib
import time
from collections.abc import Callable
from functools import partial
from threading import Event
from typing import Protocol

from pipeline.matrices.extract import Matrices
from pipeline.matrices.session import SessionMatrices
from pipeline.model.errors import InputError
from pipeline.model.settings import Candidate, Sample, Settings, check_mendable
from pipeline.model.timetable import Timetable
from pipeline.placement.pacing import Paced, budget_for, paced, read_trace, write_trace
from pipeline.scoring.changes import count_moved, inherit_numbers
from pipeline.scoring.moved_students import count_moved_students
from pipeline.scoring.score import Scorer, scorer_for

SAMPLE_EVERY = 0.1  # seconds; later on, each sample is 4% later than the last
ENROLMENTS_IN_A_CLASS = 10  # so many add as much to the default budget


class Strategy(Paced, Protocol):
    """One candidate in the making."""

    temperatures: list[int]

    def run_chunk(self, step: int) -> None: ...

    @property
    def standing(self) -> tuple[int, float | None]: ...

    def timetable(self) -> Timetable: ...

    def contested(self) -> tuple[int, ...]: ...


class Placer:
    """Makes a run's candidates. `place` may be called from several threads at once.

    `settled` is set once a candidate cannot be bettered, and ends the others. Under a budget of moves it
    stays clear, so that each candidate depends on its seed alone.
    """

    def __init__(
        self,
        matrices: Matrices | SessionMatrices,
        settings: Settings,
        keep: Timetable | None = None,
        notify: Callable[[str], None] = lambda message: None,
    ) -> None:
        if keep is not None:
            check_mendable(settings, "a timetable")
        self.matrices, self.settings, self.keep = matrices, settings, keep
        self.settled, self._scorer = Event(), scorer_for(matrices.term)
        self._begin: Callable[[int], Strategy]
        term, warm_start = matrices.term, settings.strategy == "improve"
        if settings.strategy == "sequential" and (term.has_pools or term.enrolments or term.is_session):
            raise InputError(
                "The paper's method places the weekly classes of known teachers and groups. For exams, "
                "teacher pools or enrolments, use the strategy search."
            )
        if isinstance(matrices, SessionMatrices):
            from pipeline.placement.exams.search import ExamEngine, ExamSearch

            self._begin = partial(ExamSearch, ExamEngine(matrices, keep or (), notify, warm_start))
        elif isinstance(self._scorer, Scorer) and settings.strategy == "sequential":
            from pipeline.placement.sequential.restarts import Restarts

            self._begin = partial(Restarts, matrices, settings, self._scorer)
        else:
            from pipeline.placement.search import Engine, Search

            self._begin = partial(Search, Engine(matrices, keep or (), notify, warm_start))

    def place(
        self,
        number: int,
        trace: str | None = None,
        stop: Event | None = None,
        progress: Callable[[int, Sample], None] | None = None,
    ) -> Candidate:
        """Make candidate `number` in its share of the budget, or again from its `trace`."""
        began, settings = time.monotonic(), self.settings
        search = self._begin(_seed_of(settings.seed, number))
        size = len(self.matrices.classes) + len(self.matrices.term.enrolments) // ENROLMENTS_IN_A_CLASS
        budget = budget_for(settings, size, search)
        planned = None if trace is None else list(read_trace(trace))
        steps: list[int] = []
        samples: list[Sample] = []
        reported = 0.0
        for step in (
            paced(search, budget, search.temperatures, settings.first) if planned is None else planned
        ):
            search.run_chunk(step)
            steps.append(step)
            now = time.monotonic() - began
            if now >= reported + SAMPLE_EVERY:
                reported, (unplaced, cost) = now, search.standing
                sample = Sample(
                    now, len(steps) / len(planned) if planned else budget.done, unplaced, cost or 0.0
                )
                if cost is not None and (not samples or now >= 1.04 * samples[-1].seconds):
                    samples.append(sample)
                if progress:
                    progress(number, sample)
            if (stop and stop.is_set()) or (planned is None and self.settled.is_set()):
                break
        return self._verified(number, search, steps, samples, time.monotonic() - began, planned is None)

    def _verified(
        self,
        number: int,
        search: Strategy,
        steps: list[int],
        samples: list[Sample],
        seconds: float,
        live: bool,
    ) -> Candidate:
        timetable, moved, retimed, students = search.timetable(), None, None, None
        if self.keep is not None:
            timetable = inherit_numbers(self.keep, timetable)
        if self.keep is not None and self.settings.strategy != "improve":
            moved, retimed = count_moved(self.keep, timetable, self.matrices.term)
            students = count_moved_students(self.matrices.term, self.keep, timetable)
        score = self._scorer.score(timetable)
        unbeatable = self.settings.first or (search.finished and self.settings.strategy != "sequential")
        if live and self.settings.moves is None and score.complete and unbeatable:
            self.settled.set()
        samples.append(Sample(seconds, 1.0, score.unplaced, score.cost))
        contested = () if score.complete else search.contested()
        trace = write_trace(steps)
        work = (trace, search.moves, seconds, tuple(samples))
        return Candidate(number, timetable, score, *work, moved, retimed, contested, students)


def _seed_of(seed: int, number: int) -> int:
    return int.from_bytes(hashlib.sha256(f"{seed} {number}".encode()).digest()[:7])
