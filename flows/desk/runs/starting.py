"""Checking a term, starting a run, watching it and stopping it."""

from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Form, HTTPException
from starlette.responses import JSONResponse, RedirectResponse, Response

from flows.choices import Choices
from flows.desk.jobs import Job, all_jobs, job_under_way, start_job
from flows.desk.visit import Visit, Visiting
from flows.run.outcome import Outcome
from flows.run.records import run_with_timetable
from flows.run.source_edits import store_source
from pipeline import api
from pipeline.db.datasets.terms import load_term
from pipeline.db.history.runs import get_run, list_runs
from pipeline.db.semester.other_terms import semesters_beside
from pipeline.demo import FOLDER
from pipeline.model.settings import Settings
from pipeline.model.verdict import is_infeasible
from pipeline.publishing import charts

router = APIRouter(prefix="/runs")


@router.get("")
def run_list(visit: Visiting) -> Response:
    runs = list_runs(visit.db)
    others = sorted({run.term for run in runs if run.published} - {visit.term})
    own = [run for run in reversed(runs) if run.term == visit.term]
    return visit.page("runs/list.html", runs=own, others=others, job=job_under_way())


@router.get("/check")
def check(visit: Visiting) -> Response:
    findings = api.check(load_term(visit.db, visit.term))
    outcome = Outcome(visit.term, "infeasible" if is_infeasible(findings) else "passed", findings=findings)
    return visit.page("runs/check.html", outcome=outcome)


@router.post("")
def start(
    visit: Visiting,
    seconds: Annotated[float | None, Form()] = None,
    explain_seconds: Annotated[float | None, Form()] = None,
    keep: Annotated[int | None, Form()] = None,
    beside: Annotated[list[str] | None, Form()] = None,
) -> Response:
    """Whatever can be refused is refused here, since Prefect is slow to start."""
    choices = Choices(seconds=seconds, explain_seconds=explain_seconds)
    choices.over(Settings())
    semesters_beside(visit.db, load_term(visit.db, visit.term), beside or [])
    if keep is not None:
        run_with_timetable(visit.db, keep)
    job = start_job(visit.term, "run_flow", term=visit.term, keep=keep, beside=beside, choices=choices)
    return visit.go(_address(visit, job))


@router.post("/demo")
def demo(visit: Visiting) -> Response:
    term = api.read(FOLDER)
    store_source(visit.db, term, visit.user, always_keep=True)
    return visit.go(_address(visit, start_job(term.name, "run_flow", term=term.name)))


@router.post("/{run:int}/resume")
def resume(visit: Visiting, run: int) -> Response:
    return visit.go(_address(visit, start_job(get_run(visit.db, run).term, "resume_flow", run=run)))


@router.get("/jobs/{number:int}")
def watch(visit: Visiting, number: int) -> Response:
    job = _job(number)
    if _has_result(job):
        return RedirectResponse(visit.url(f"/runs/{job.run}", term=job.term))
    return visit.page("runs/watch.html", job=job, progress=_progress(visit, job))


@router.get("/jobs/{number:int}/progress")
def progress(visit: Visiting, number: int) -> Response:
    job = _job(number)
    if not job.is_under_way:
        return visit.go(_address(visit, job))
    return JSONResponse({"html": _progress(visit, job)})


@router.post("/jobs/{number:int}/stop")
def stop(visit: Visiting, number: int) -> Response:
    job = _job(number)
    job.stop()
    return visit.go(_address(visit, job))


def _job(number: int) -> Job:
    if job := next((job for job in all_jobs() if job.number == number), None):
        return job
    raise HTTPException(HTTPStatus.NOT_FOUND)


def _has_result(job: Job) -> bool:
    return not job.is_under_way and not job.problems


def _address(visit: Visit, job: Job) -> str:
    return visit.url(f"/runs/jobs/{job.number}", term=job.term)


def _progress(visit: Visit, job: Job) -> str:
    candidates = job.candidates
    best = min(candidates, key=lambda one: (one.unplaced, one.cost), default=None)
    chart = charts.progress(candidates)
    return visit.render("runs/progress.html", job=job, best=best, chart=chart, colours=charts.COLOURS)
