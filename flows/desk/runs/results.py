"""A stored run: its page, its difference from another, and its publication."""

import datetime
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Form
from starlette.responses import RedirectResponse, Response

from flows.desk.jobs import all_jobs
from flows.desk.visit import Visit, Visiting
from flows.run.comparison import compare
from flows.run.records import candidates_of, outcome_of, timetable_of
from pipeline.db.datasets.terms import load_snapshot
from pipeline.db.history.publications import Publication, published_run
from pipeline.db.history.runs import get_run
from pipeline.db.semester import editing
from pipeline.db.semester.other_terms import clashes_with_other_terms
from pipeline.db.semester.stored_semester import load_semester
from pipeline.model.term import Term
from pipeline.model.term_dates import dates_lack
from pipeline.publishing import charts
from pipeline.publishing.edition import Baseline, Edition
from pipeline.publishing.run_report import change_rows
from pipeline.scoring.moved_students import transfers
from pipeline.semester.republishing import Since, open_questions, split_session, split_week

router = APIRouter(prefix="/runs")


@router.get("/{number:int}")
def run_page(visit: Visiting, number: int) -> Response:
    run = get_run(visit.db, number)
    visit.chosen_term = run.term
    job = next((job for job in reversed(all_jobs()) if job.run == number), None)
    if job and job.is_under_way:
        return RedirectResponse(visit.url(f"/runs/jobs/{job.number}"))
    term = load_snapshot(visit.db, run.snapshot)
    return visit.page(
        "runs/run.html",
        run=run,
        outcome=outcome_of(visit.db, run),
        notes=job.notes if job else [],
        has_dates=not dates_lack(term),
        has_students=bool(term.students if term.is_session else term.enrolments),
        is_session=term.is_session,
        **_words_for(visit, term),
        official=published_run(visit.db, run.term),
        chart=charts.progress(candidates_of(visit.db, run)),
        colours=charts.COLOURS,
    )


def _words_for(visit: Visit, term: Term) -> dict[str, Any]:
    """For a template, in place of its usual `t`, `words` and `label`."""
    texts = visit.t.about(term)
    return {"t": texts, "words": texts.words, "label": texts.words.labels}


@router.get("/compare")
def comparison(visit: Visiting, old: int, new: int) -> Response:
    scores = compare(visit.db, old, new)
    before, after = Baseline(old, *timetable_of(visit.db, old)), Edition(*timetable_of(visit.db, new))
    rows = change_rows(before, after, visit.t.about(after.term).words)
    to_tell = {
        whom: sorted({name for row in rows for name in getattr(row.change, whom)})
        for whom in ("teachers", "groups")
    }
    moved = transfers(before.term, before.timetable, after.term, after.timetable)
    return visit.page(
        "runs/compare.html",
        transfers=moved,
        old=old,
        new=new,
        scores=scores,
        rows=rows,
        to_tell=to_tell,
        **_words_for(visit, after.term),
    )


@router.post("/{number:int}/publish")
def publish(
    visit: Visiting,
    number: int,
    since: Annotated[Literal["usual", "start"], Form()] = "usual",
    date: Annotated[datetime.date | None, Form()] = None,
    force: Annotated[bool, Form()] = False,
) -> Response:
    first: Since = date or ("start" if since == "start" else None)
    done = editing.publish(visit.db, number, first, force=force, by=visit.user)
    return visit.go(visit.url(f"/runs/{number}", term=done.term), *_consequences(visit, done))


def _consequences(visit: Visit, done: Publication) -> Iterator[str]:
    """What a publication does to its first week, to earlier changes, and to other terms."""
    semester, since = load_semester(visit.db, done.term), done.in_force_from
    if since:
        yield visit.t("publish.done_from", run=done.run, date=visit.words.date(since))
    else:
        yield visit.t("publish.done", run=done.run)
    if since and len(semester.publications) > 1 and semester.latest_plan.term.is_session:
        for key, exams in zip(("twice", "never"), split_session(semester), strict=True):
            if exams:
                yield visit.t(f"publish.exams_{key}", names="; ".join(exams))
    elif since and len(semester.publications) > 1:
        for key, meetings in zip(("twice", "never"), split_week(semester, since), strict=True):
            if meetings:
                yield visit.t(f"publish.{key}", names="; ".join(sorted({one.assignment for one in meetings})))
    if semester.days and (questions := open_questions(semester, since)):
        yield visit.t("publish.questions", count=len(questions))
    if semester.days and (hit := semester.hit_meetings(since)):
        yield visit.t("today.hit_count", count=len(hit))
    yield from clashes_with_other_terms(visit.db, done.term)
