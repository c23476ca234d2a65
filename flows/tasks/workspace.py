"""What a run holds in memory. Tasks pass its id, since Prefect walks and hashes their arguments."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from threading import Event

from flows.run import records
from flows.run.current_database import database
from pipeline.db.datasets.terms import load_snapshot
from pipeline.db.history.candidate_rows import list_candidates
from pipeline.db.history.results import load_winner
from pipeline.db.history.runs import Run, fail_run, get_run, pins_of
from pipeline.editing.pins import with_pins
from pipeline.matrices.extract import Matrices
from pipeline.matrices.session import SessionMatrices
from pipeline.model import verdict
from pipeline.model.errors import InputError, OperationError
from pipeline.model.settings import Candidate
from pipeline.model.term import Term
from pipeline.model.timetable import Finding, Timetable
from pipeline.orchestration.preparing import matrices_of
from pipeline.scoring.score import score

CARRIED_OVER = "carried over"  # the trace of a timetable that a rerun could not make again


@dataclass
class Workspace:
    run: Run
    term: Term
    keep: Timetable | None  # the timetable that it mends
    numbering: Timetable  # the timetable whose class numbers it follows
    original: Candidate | None  # for an exact rerun: the winner that it must give again
    wanted: dict[int, str | None]  # the candidates still to make, each with its trace if it is a replay
    findings: list[Finding] = field(default_factory=list)
    unstored: dict[int, Candidate] = field(default_factory=dict)
    best: Candidate | None = None
    stop: Event = field(default_factory=Event)

    @cached_property
    def matrices(self) -> Matrices | SessionMatrices:
        return matrices_of(self.term)

    @property
    def needs_candidates(self) -> bool:
        if self.original:
            return bool(self.wanted)
        return bool(self.wanted) and verdict.needs_search(self.run.settings, self.findings, self.best)

    @property
    def needs_explaining(self) -> bool:
        return verdict.needs_explaining(self.best, self.stop.is_set())

    def count_in(self, candidate: Candidate) -> None:
        """Take note of a stored candidate. An exact rerun's winner is known beforehand."""
        self.wanted.pop(candidate.number, None)
        if self.original:
            if candidate.number == self.original.number:
                self.best = candidate
        else:
            self.best = verdict.choose_winner([self.best or candidate, candidate])

    def as_stored(self, candidate: Candidate) -> Candidate:
        """A fresh candidate, renumbered; or in place of a replay that went astray, the original."""
        candidate = records.numbered_like(self.numbering, self.term, candidate)
        original = self.original
        if original and candidate.number == original.number:
            same = set(candidate.timetable) == set(original.timetable)
            return replace(candidate, timetable=original.timetable) if same else self.carried_over(original)
        return candidate

    def carried_over(self, original: Candidate) -> Candidate:
        verified = score(self.term, original.timetable)
        trace = records.IMPORTED if original.trace == records.IMPORTED else CARRIED_OVER
        return replace(original, score=verified, trace=trace, moves=0, seconds=0.0, samples=())


_open: dict[int, Workspace] = {}


def workspace(run: int) -> Workspace:
    return _open[run]


def open_workspace(run_id: int, exact: bool) -> Workspace:
    db = database()
    run = get_run(db, run_id)
    term = load_snapshot(db, run.snapshot)
    keep = None if run.kept_from is None else records.kept_timetable(db, run.kept_from, term)
    term = with_pins(term, keep or (), pins_of(db, run_id))
    wanted: dict[int, str | None] = dict.fromkeys(range(run.settings.candidate_count))
    if exact and run.rerun_of is not None:
        original = load_winner(db, run.rerun_of)
        made_here = original.trace not in (records.IMPORTED, CARRIED_OVER)
        wanted = {one.number: one.trace for one in list_candidates(db, run.rerun_of) if made_here}
        _open[run_id] = Workspace(run, term, keep, original.timetable, original, wanted)
    else:
        numbering = () if keep is not None else records.timetable_in_calendars(db, term)
        _open[run_id] = Workspace(run, term, keep, numbering, None, wanted)
    return _open[run_id]


@contextmanager
def holding(run: int) -> Iterator[None]:
    """However the block is left, the run is not left as running."""
    try:
        yield
    except (InputError, OperationError) as error:
        fail_run(database(), run, str(error))
        raise
    except Exception as error:
        fail_run(database(), run, f"{type(error).__name__}: {error}")
        raise
    except BaseException:
        fail_run(database(), run, "it was stopped before it had a timetable", interrupted=True)
        raise
    finally:
        _open.pop(run, None)
