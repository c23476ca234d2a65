"""Candidates: placed by the chosen strategy, and verified by the reference scorer."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, Protocol

from pipeline.matrices.extract import Matrices
from pipeline.matrices.session import SessionMatrices
from pipeline.model.errors import InputError
from pipeline.model.settings import Candidate, Sample, Settings, check_mendable
from pipeline.model.timetable import Timetable
from pipeline.placement.crews.noticeboard import Noticeboard, Noticeboards
from pipeline.placement.crews.roster import Crew, crew_of, read_heading
from pipeline.placement.editions import EDITIONS, LATEST, read_edition, write_edition
from pipeline.placement.pacing import Paced, budget_for, paced, read_trace, replayed, seed_of, write_trace
from pipeline.scoring.changes import count_moved, inherit_numbers
from pipeline.scoring.moved_students import count_moved_students
from pipeline.scoring.score import Scorer, scorer_for

if TYPE_CHECKING:
    from pipeline.placement.crews.member import Member
    from pipeline.placement.search import Engine

SAMPLE_EVERY = 0.1  # seconds; later on, each sample is 4% later than the last
ENROLMENTS_IN_A_CLASS = 10  # so many add as much to the default budget


class Strategy(Paced, Protocol):
    """One candidate in the making."""

    temperatures: list[int]

    @property
    def standing(self) -> tuple[int, float | None]: ...

    def timetable(self) -> Timetable: ...

    def contested(self) -> tuple[int, ...]: ...


class Solo(Strategy, Protocol):
    """One that is in no crew, and so takes just the step that it is given."""

    def run_chunk(self, step: int) -> None: ...


class Placer:
    """Makes a run's candidates. `place` may be called from several threads at once.

    `settled` is set once a candidate cannot be bettered, and ends the others. Under a budget of moves it
    stays clear, so that no candidate depends on when another ends.

    `board_named` gives the crews their noticeboards, where their members are not all made by this placer.
    """

    def __init__(
        self,
        matrices: Matrices | SessionMatrices,
        settings: Settings,
        keep: Timetable | None = None,
        notify: Callable[[str], None] = lambda message: None,
        board_named: Callable[[str], Noticeboard] | None = None,
    ) -> None:
        if keep is not None:
            check_mendable(settings, "a timetable")
        self.matrices, self.settings, self.keep = matrices, settings, keep
        self.settled, self._scorer = Event(), scorer_for(matrices.term)
        self._board_named = board_named or Noticeboards().named
        self._begin: Callable[[int], Solo]  # where there is no engine
        self._engine: Engine | None = None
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
            from pipeline.placement import search

            self._engine = search.Engine(matrices, keep or (), notify, warm_start)

    def place(
        self,
        number: int,
        trace: str | None = None,
        stop: Event | None = None,
        progress: Callable[[int, Sample], None] | None = None,
    ) -> Candidate:
        """Make candidate `number` in its share of the budget, or again from its `trace`."""
        began, settings, stop = time.monotonic(), self.settings, stop or Event()
        crew, lead, steps_text = read_heading(trace or "")
        edition, steps_text = (LATEST, "") if trace is None and self._engine else read_edition(steps_text)
        engine = self._engine and self._engine.in_edition(EDITIONS[edition])
        planned = None if trace is None else list(read_trace(steps_text))
        member = engine and self._member(engine, number, crew, planned is not None, stop)
        if member and lead and planned:
            member.replay(lead, planned)
        search, advance = (member, member.advance) if member else self._solo(engine, number)
        size = len(self.matrices.classes) + len(self.matrices.term.enrolments) // ENROLMENTS_IN_A_CLASS
        budget = budget_for(settings, size, search)
        steps: list[int] = []
        samples: list[Sample] = []
        reported = 0.0
        live = paced(search, budget, search.temperatures, settings.first)
        for step in live if planned is None else replayed(planned, steps):
            steps += advance(step)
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
            if stop.is_set() or (planned is None and self.settled.is_set()):
                break
        trace = (member.heading if member else "") + write_edition(edition) + write_trace(steps)
        return self._verified(number, search, trace, samples, time.monotonic() - began, planned is None)

    def _solo(self, engine: "Engine | None", number: int) -> tuple[Strategy, Callable[[int], Sequence[int]]]:
        seed = seed_of(self.settings.seed, number)
        search = engine.begin(seed) if engine else self._begin(seed)

        def advance(step: int) -> Sequence[int]:
            search.run_chunk(step)
            return [step]

        return search, advance

    def _member(
        self, engine: "Engine", number: int, crew: Crew | None, is_replay: bool, stop: Event
    ) -> "Member | None":
        """A replay is in the `crew` that its trace names."""
        if not is_replay:
            crew = crew_of(number, self.settings, engine.tuning.largest_crew)
        if not crew:
            return None
        from pipeline.placement.crews.member import Member

        board = self._board_named(f"{'replay' if is_replay else 'search'} {crew.first}")
        return Member(engine, self.settings, number, crew, board, stop)

    def _verified(
        self,
        number: int,
        search: Strategy,
        trace: str,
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
        work = (trace, search.moves, seconds, tuple(samples))
        return Candidate(number, timetable, score, *work, moved, retimed, contested, students)
