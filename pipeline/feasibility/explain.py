"""After an incomplete search: a proof that no timetable exists, or else what is in the way."""

from collections.abc import Sequence

from pipeline.feasibility.blockers import name_blockers
from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.findings import Report
from pipeline.feasibility.partial_timetable import Board
from pipeline.feasibility.subproblem.cores import Core, Prover, report_core
from pipeline.feasibility.subproblem.growth import growing_subproblems
from pipeline.feasibility.survey import Survey
from pipeline.matrices.extract import Matrices
from pipeline.model.settings import MOST_EXPLAIN_SECONDS
from pipeline.model.timetable import Finding, Timetable
from pipeline.scoring.score import score

FOR_PROVING = 0.9  # of the budget; the rest is kept for the wording, or for naming blockers
FOR_GROWING = 0.7  # of that: no further subproblem is begun after it, so that a proof can be shortened


def explain(
    matrices: Matrices, timetable: Timetable, contested: Sequence[int] = (), deadline: Deadline | None = None
) -> list[Finding]:
    """`contested` holds indices into `matrices.classes`, the most contested first.

    With a deadline that has passed, no proof is sought, and only the first unplaced classes are described.
    """
    deadline = deadline or Deadline(MOST_EXPLAIN_SECONDS)
    proving = deadline.part(FOR_PROVING)
    report = Report(Survey(matrices))
    board = Board(report.survey, timetable, deadline)
    if not proving.passed:
        stuck = board.unplaced or _breaking_rules(matrices, timetable)
        if stuck and (core := find_core(report, stuck, contested, proving)):
            report_core(report, core)
            return report.findings()
    return name_blockers(report, board)


def find_core(
    report: Report, stuck: Sequence[int], contested: Sequence[int], deadline: Deadline
) -> Core | None:
    """A conflict near the stuck classes, if one is found in time."""
    growing, prover = deadline.part(FOR_GROWING), Prover(report.causes, deadline)
    for subproblem in growing_subproblems(report, stuck, contested):
        if prover.refutes(subproblem):
            return prover.core(subproblem)
        if growing.passed:
            break
    return None


def _breaking_rules(matrices: Matrices, timetable: Timetable) -> list[int]:
    broken = {
        one for found in score(matrices.term, timetable).violations if found.hard for one in found.classes
    }
    return [c for c, one in enumerate(matrices.classes) if (one.assignment.name, one.number) in broken]
