"""The stages of a run, one Prefect task each. The candidates have a file of their own."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from uuid import UUID

from prefect import get_client
from prefect.exceptions import ObjectNotFound
from prefect.runtime import flow_run
from prefect.states import Crashed

from flows.run import records, source_edits, sources
from flows.run.current_database import database
from flows.run.early_warnings import warnings_at_start
from flows.tasks.patience import patient_task, tell
from flows.tasks.workspace import CARRIED_OVER, open_workspace, workspace
from pipeline.db.datasets import terms
from pipeline.db.history import results, runs
from pipeline.db.history.candidate_rows import load_candidates
from pipeline.db.semester.other_terms import snapshot_beside
from pipeline.model.errors import InputError
from pipeline.model.settings import Settings
from pipeline.model.timetable import Finding
from pipeline.orchestration import diagnosis


@patient_task
def import_source(path: str, name: str | None, skip_unsupported: bool) -> str:
    term = sources.read_ahead.pop(path, None) or sources.read_source(Path(path), name, skip_unsupported, tell)
    for warning in source_edits.store_source(database(), term).warnings:
        tell(warning)
    return term.name


@patient_task
def take_snapshot(name: str | None, keep: int | None, beside: list[str]) -> int:
    """Freeze the source rows. With no name, the term is that of the kept run, or the only one."""
    db = database()
    snapshot = snapshot_beside(db, records.term_to_run(db, name, keep), beside)
    for warning in warnings_at_start(db, terms.load_snapshot(db, snapshot), keep, beside):
        tell(warning)
    return snapshot


@patient_task
def look_up(run: int) -> runs.Run:
    return runs.get_run(database(), run)


@patient_task
def start_run(snapshot: int, settings: Settings, keep: int | None, rerun_of: int | None = None) -> int:
    """The counts are stored as resolved here, so that a machine with other cores repeats the same run."""
    settings = replace(settings, candidates=settings.candidate_count, workers=settings.worker_count)
    return runs.start_run(
        database(), snapshot, settings, prefect_run=flow_run.get_id(), rerun_of=rerun_of, kept_from=keep
    )


@patient_task
def claim_run(run: int) -> bool:
    """Take over an unfinished run, and say whether it is an exact rerun."""
    db = database()
    found = runs.get_run(db, run)
    if found.origin == "import" and found.winner is None:
        raise InputError(f"run {run} is an imported timetable: import its file again.")
    if found.origin == "edit" and found.winner is None:
        raise InputError(f"run {run} is a draft of run {found.edited_from}: save it again at the desk.")
    earlier = None if found.rerun_of is None else runs.get_run(db, found.rerun_of)
    runs.resume_run(db, run, flow_run.get_id())
    if found.prefect_run:
        _mark_crashed(found.prefect_run)
    return earlier is not None and earlier.winner is not None and earlier.settings == found.settings


def _mark_crashed(prefect_run: str) -> None:
    """A killed process could not tell Prefect. Its flow run may be on another server, or deleted."""
    with suppress(ObjectNotFound), get_client(sync_client=True) as client:
        state = client.read_flow_run(UUID(prefect_run)).state
        if state and state.is_running():
            client.set_flow_run_state(prefect_run, Crashed(message="Its process died; resumed."), force=True)


@patient_task
def load_run(run: int, exact: bool) -> set[str]:
    """Read the snapshot and whatever the run has stored already. Returns the stages that are done."""
    db, work = database(), open_workspace(run, exact)
    work.findings = results.load_findings(db, run)
    for candidate in load_candidates(db, run):
        work.count_in(candidate)
    return {name for name, _ in runs.stages_of(db, run)}


@patient_task
def extract_matrices(run: int) -> int:
    """P, L, C and A. Returns the number of classes."""
    return len(workspace(run).matrices.classes)


@patient_task
def check_feasibility(run: int) -> None:
    """Conditions (4)-(7), and the bounds that go on from them."""
    work = workspace(run)
    work.findings = diagnosis.findings_before_search(work.matrices)
    results.store_findings(database(), run, work.findings)


@patient_task
def explain_trouble(run: int, seconds: float | None) -> None:
    """Why the best timetable is incomplete. This may prove that no complete one exists.

    `seconds` is not among the run's stored settings, since the timetable does not depend on it.
    """
    work = workspace(run)
    budget = replace(work.run.settings, explain_seconds=seconds).explanation_budget
    if work.best:
        work.findings += diagnosis.findings_after_search(work.matrices, work.best, budget, work.stop, tell)


@patient_task
def store_winner(run: int) -> None:
    """The winner, its violations, the findings and the status, in one transaction."""
    work = workspace(run)
    findings = list(work.findings)
    if work.original:
        work.best = work.best or work.carried_over(work.original)
        if work.best.trace in (records.IMPORTED, CARRIED_OVER):
            findings.append(_carried_over(work.run, work.best.trace, work.stop.is_set()))
    results.finish_run(database(), run, work.best, findings, stopped=work.stop.is_set())


def _carried_over(run: runs.Run, trace: str, stopped: bool) -> Finding:
    if trace == records.IMPORTED:
        reason = "was imported or edited by hand, so there is no search to repeat"
    elif stopped:
        reason = "was still being made again when this run was stopped"
    else:
        release = runs.get_run(database(), run.rerun_of or run.id).code_version
        reason = f"(release {release}) cannot be made again by this engine (release {run.code_version})"
    message = f"The timetable of run {run.rerun_of} {reason}. It is carried over as stored, and verified."
    return Finding("carried_over", "warning", message)
