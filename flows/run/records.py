"""Stored runs, gathered into what summaries, exports and later runs are made from."""

from dataclasses import replace

from flows.run.outcome import Outcome, clashes_in
from pipeline.db.connection import Database
from pipeline.db.datasets.terms import choose_term, has_enrolments, is_session, load_snapshot
from pipeline.db.history.candidate_rows import list_candidates
from pipeline.db.history.publications import default_run, publications
from pipeline.db.history.results import load_findings, load_timetable, load_winner
from pipeline.db.history.runs import Run, get_run
from pipeline.db.semester.stored_semester import load_plan, load_semester
from pipeline.model.errors import InputError
from pipeline.model.sessions import on_grid_of
from pipeline.model.settings import Candidate
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable
from pipeline.publishing.edition import Baseline, CandidateResult, Edition
from pipeline.scoring.changes import inherit_numbers
from pipeline.scoring.score import score

IMPORTED = "imported"  # the trace of a timetable that no search made


def term_to_run(db: Database, name: str | None, keep: int | None) -> str:
    """The term named, else that of the kept run, else the only one."""
    kept = None if keep is None else run_with_timetable(db, keep)
    return choose_term(db, kept.term if kept and name is None else name)


def run_with_timetable(db: Database, run: int) -> Run:
    found = get_run(db, run)
    if found.winner is None:
        raise InputError(
            f"run {run} has no timetable (it is {found.status}): choose one from `timetable runs`."
        )
    return found


def outcome_of(db: Database, run: Run) -> Outcome:
    winner = next((one for one in list_candidates(db, run.id) if one.number == run.winner), None)
    judged, students = (winner.score, winner.moved_students) if winner else (None, None)
    clashes, of_exams = None, is_session(db, run.snapshot)
    if judged and not of_exams and has_enrolments(db, run.snapshot):
        judged = load_winner(db, run.id).score
        clashes = clashes_in(load_snapshot(db, run.snapshot), judged)
    elif judged and judged.hard:  # only hard violations are told, and a large term has many others
        judged = load_winner(db, run.id).score
    findings = load_findings(db, run.id)
    return Outcome(run.term, run.status, run.id, judged, run.moved, findings, students, clashes, of_exams)


def timetable_of(db: Database, run: int) -> tuple[Term, Timetable]:
    return load_snapshot(db, get_run(db, run).snapshot), load_timetable(db, run)


def candidates_of(db: Database, run: Run) -> tuple[CandidateResult, ...]:
    """Without their timetables, as reports show them."""
    return tuple(
        CandidateResult(
            one.number,
            one.score.unplaced,
            one.score.hard,
            one.score.cost,
            one.score.costs,
            one.samples,
            winner=one.number == run.winner,
        )
        for one in list_candidates(db, run.id)
    )


def edition_of(db: Database, run: Run) -> Edition:
    """What a run's exports are made from. The published run brings its term's past and its log."""
    semester = load_semester(db, run.term) if run.published else None
    plan = semester.plan(run.id) if semester else load_plan(db, run.id)
    history = publications(db, run.term)
    issues = [one.published_at for one in history if one.run == run.id]
    others = [one.run for one in history if one.run != run.id]
    return Edition(
        plan.term,
        plan.timetable,
        run=run.id,
        issued=issues[-1] if issues else run.finished_at or run.started_at,
        publications=len(history),
        published=run.published,
        candidates=candidates_of(db, run),
        findings=tuple(load_findings(db, run.id)),
        baseline=Baseline(others[-1], *timetable_of(db, others[-1])) if others else None,
        stored_semester=semester,
    )


def timetable_to_keep(db: Database, run: int, term: Term) -> tuple[Term, Timetable]:
    """As `timetable_of`. Raises InputError if only one of the run and `term` is an exam session."""
    old, timetable = timetable_of(db, run)
    if old.is_session != term.is_session:
        kinds = (
            ("an exam session", "a term's classes")
            if old.is_session
            else ("a term's classes", "an exam session")
        )
        raise InputError(
            f"run {run} is of {kinds[0]}, so it cannot be kept for {kinds[1]}: leave out --keep."
        )
    return old, timetable


def kept_timetable(db: Database, run: int, term: Term) -> Timetable:
    """A run's timetable on the days of `term`, by name. A day that is gone lies past the end of the week."""
    old, timetable = timetable_to_keep(db, run, term)
    if term.is_session:
        return on_grid_of(term, old, timetable)
    if not set(old.days) & set(term.days):  # renamed, as from one language to another
        return timetable
    days = [term.days.index(day) if day in term.days else len(term.days) for day in old.days]
    return tuple(one._replace(day=days[one.day]) for one in timetable)


def timetable_in_calendars(db: Database, term: Term) -> Timetable:
    """What people's calendars may hold now. Their events are known by assignment and class number."""
    return current_timetable(db, term.name) if term.first_day else ()


def current_timetable(db: Database, term: str) -> Timetable:
    """That of the term's published run, else of its latest winner, else an empty one."""
    try:
        return load_timetable(db, default_run(db, term))
    except InputError:  # the term's first run
        return ()


def numbered_like(earlier: Timetable, term: Term, candidate: Candidate) -> Candidate:
    """The candidate with each class under its earlier number, so that calendars update it in place."""
    if term.is_session or not earlier:  # an exam has only the one number
        return candidate
    timetable = inherit_numbers(earlier, candidate.timetable, term)
    if timetable == candidate.timetable:
        return candidate
    return replace(candidate, timetable=timetable, score=score(term, timetable))
