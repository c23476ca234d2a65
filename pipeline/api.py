"""The public Python API: the pipeline's stages from file to file, with no database and no Prefect."""

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from threading import Event

from pipeline.formats.inputs import read_term
from pipeline.formats.timetables import read_timetable, write_timetable
from pipeline.model import verdict
from pipeline.model.errors import InputError
from pipeline.model.settings import Candidate, Sample, Settings
from pipeline.model.term import Term
from pipeline.model.timetable import Finding, Score, Timetable
from pipeline.orchestration.diagnosis import findings_after_search, findings_before_search
from pipeline.orchestration.preparing import matrices_of
from pipeline.orchestration.scheduling import make_candidates
from pipeline.orchestration.thread_pool import thread_pool
from pipeline.placement.placer import Placer
from pipeline.scoring.score import score as score_timetable

__all__ = ["InputError", "Result", "Settings", "check", "read", "score", "solve", "write"]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Result:
    """What a search gave. There is no winner if the term was proved impossible before it began."""

    findings: tuple[Finding, ...]
    winner: Candidate | None = None
    candidates: tuple[Candidate, ...] = ()

    @property
    def status(self) -> str:
        """`complete`, `incomplete` or `infeasible`."""
        return verdict.status_of(self.winner, self.findings)

    @property
    def timetable(self) -> Timetable:
        """The winner's, or an empty one."""
        return self.winner.timetable if self.winner else ()


def read(
    path: str | os.PathLike[str], *, skip_unsupported: bool = False, warn: Callable[[str], None] = log.warning
) -> Term:
    """A validated term, from a folder of tables, a workbook, or a FET, CB-CTT, .tim or .exam file."""
    return read_term(Path(path), skip_unsupported=skip_unsupported, warn=warn)


def check(term: Term) -> list[Finding]:
    """Feasibility alone. A finding of severity `infeasible` proves that no timetable exists."""
    return findings_before_search(matrices_of(term))


def solve(
    term: Term,
    settings: Settings | None = None,
    *,
    keep: Timetable | None = None,
    stop: Event | None = None,
    progress: Callable[[int, Sample], None] | None = None,
    notify: Callable[[str], None] = log.info,
) -> Result:
    """Check, make the candidates and choose the best. Setting `stop` ends the search with the best so far."""
    settings = settings or Settings()
    if not isinstance(settings, Settings):
        raise InputError(f"settings is {settings!r}: give api.Settings(...), or leave it out.")
    stop = stop or Event()
    matrices = matrices_of(term)
    findings = findings_before_search(matrices)
    if not verdict.needs_search(settings, findings):
        return Result(tuple(findings))

    made: list[Candidate] = []
    wanted = dict.fromkeys(range(settings.candidate_count))
    with thread_pool(Placer(matrices, settings, keep, notify), stop, progress) as workers:
        findings += make_candidates(
            workers, wanted, at_once=settings.worker_count, stop=stop, accept=made.append, notify=notify
        )
    made.sort(key=lambda candidate: candidate.number)
    winner = verdict.choose_winner(made)
    if verdict.needs_explaining(winner, stop.is_set()):
        findings += findings_after_search(matrices, winner, settings.explanation_budget, stop, notify)
    return Result(tuple(findings), winner, tuple(made))


def score(term: Term, timetable: Timetable | str | os.PathLike[str]) -> Score:
    """Judge a timetable, or a `.csv`, `.sol`, `.sln` or `.xml` file of one, and name each violation."""
    if isinstance(timetable, str | os.PathLike):
        timetable = read_timetable(term, Path(timetable), warn=log.warning)
    return score_timetable(term, timetable)


def write(term: Term, timetable: Timetable, path: str | os.PathLike[str], *, for_excel: bool = False) -> None:
    """Write a timetable as `.csv`, `.sol`, `.sln` or `.xml`, by the suffix. `for_excel` applies to CSV."""
    write_timetable(term, timetable, Path(path), for_excel=for_excel)
