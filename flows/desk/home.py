"""The front page: where a term stands, and what to do next."""

from fastapi import APIRouter
from starlette.responses import Response

from flows.desk.jobs import job_under_way
from flows.desk.visit import Visiting
from flows.run.source_edits import stored_term
from pipeline.db.history.runs import list_runs
from pipeline.db.semester.stored_semester import load_semester
from pipeline.model.term_dates import dates_lack

router = APIRouter()


@router.get("/")
def front_page(visit: Visiting) -> Response:
    if visit.chosen_term is None:
        return visit.page("welcome.html")
    term, runs = stored_term(visit.db, visit.term), list_runs(visit.db, visit.term)
    published = next((run for run in runs if run.published), None)
    semester = load_semester(visit.db, visit.term) if published else None
    return visit.page(
        "home.html",
        term=term,
        lacks_dates=bool(term and dates_lack(term)),
        job=job_under_way(),
        latest=runs[-1] if runs else None,
        published=published,
        hit=len(semester.hit_meetings()) if semester and semester.days else None,
    )
