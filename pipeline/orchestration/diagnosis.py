"""A run's findings about its term: before the search, and after one that left classes out."""

from collections.abc import Callable
from threading import Event

from pipeline.feasibility.check import check
from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.exams import check_session, explain_session
from pipeline.matrices.extract import Matrices
from pipeline.matrices.session import SessionMatrices
from pipeline.model.settings import Candidate
from pipeline.model.timetable import Finding


def findings_before_search(matrices: Matrices | SessionMatrices) -> list[Finding]:
    """The feasibility checks, and a reminder of each rule that the input has and the term lacks."""
    skipped = [
        Finding("skipped", "warning", f"Skipped as unsupported: {text}") for text in matrices.term.skipped
    ]
    return skipped + (check_session(matrices) if isinstance(matrices, SessionMatrices) else check(matrices))


def findings_after_search(
    matrices: Matrices | SessionMatrices,
    winner: Candidate,
    seconds: float,
    stop: Event,
    notify: Callable[[str], None],
) -> list[Finding]:
    """Why the winner is incomplete, within `seconds`. This may prove that no complete timetable exists."""
    deadline = Deadline(seconds, stop)
    if seconds:
        notify(f"The timetable is incomplete. Looking for the reason, for up to {seconds:g} s.")
    if isinstance(matrices, SessionMatrices):
        return explain_session(matrices, winner.timetable, deadline)
    from pipeline.feasibility.explain import explain

    return list(explain(matrices, winner.timetable, winner.contested, deadline))
