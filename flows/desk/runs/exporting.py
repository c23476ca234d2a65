"""A run's exports, to download; and its pages, to look at."""

import datetime
import mimetypes
from collections.abc import Hashable
from http import HTTPStatus
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from flows.desk.downloads import download, file_stem
from flows.desk.guards import POLICY
from flows.desk.visit import Visit, Visiting
from flows.run.exports import Format, Wanted, write_run
from flows.run.records import run_with_timetable
from flows.run.watcher import watcher
from pipeline.db.history.publications import publications
from pipeline.db.history.runs import Run
from pipeline.db.semester.stored_semester import load_semester

SITE_FOLDER = Path("timetable-site")
KEPT_SITES = 3
_SUFFIXES = {"html": "", "ics": "", "changes": ".html", "sections": ".csv"}  # else the format's own name
_SITE_POLICY = POLICY.replace("style-src 'self'", "style-src 'self' 'unsafe-inline'")  # the paper's size

router = APIRouter()
_sites: dict[Hashable, TemporaryDirectory[str]] = {}
_writing = Lock()


@router.get("/runs/{number:int}/export/{form}")
def export(
    visit: Visiting, number: int, form: Format, date: datetime.date | None = None, students: bool = False
) -> Response:
    """What the format cannot hold is listed in a file beside it."""
    run, lost = run_with_timetable(visit.db, number), list[str]()
    with TemporaryDirectory() as folder:
        path = Path(folder, "timetable" + _SUFFIXES.get(form, f".{form}"))
        write_run(run, path, Wanted(form, visit.lang, date=date, students=students), lost.append)
        if lost:
            Path(folder, "left-out.txt").write_text("\n".join(lost), "utf-8")
        return download(Path(folder) if lost else path, f"{run.term} {date or run.id} {form}")


@router.post("/runs/{number:int}/site")
def write_pages(visit: Visiting, number: int) -> Response:
    """To a folder that a web server can serve. The desk alone chooses where."""
    run = run_with_timetable(visit.db, number)
    with _writing:
        index = write_run(
            run, SITE_FOLDER / file_stem(run.term), Wanted("html", visit.lang), watcher().notify
        )
    return visit.go(None, visit.t("exports.written", path=index.absolute().parent))


@router.get("/site/{number:int}/{path:path}")
def site_file(visit: Visiting, number: int, path: str) -> Response:
    """The pages as they would be exported now, with the run report."""
    with _writing:
        folder = _site(visit, run_with_timetable(visit.db, number))
        content = _read_within(folder, path or "index.html")
    kind = "text/javascript" if path.endswith(".js") else mimetypes.guess_type(path or "index.html")[0]
    return Response(content, media_type=kind, headers={"Content-Security-Policy": _SITE_POLICY})


def _read_within(folder: Path, path: str) -> bytes:
    try:
        file = (folder / path).resolve()
        file.relative_to(folder.resolve())
        return file.read_bytes()
    except (OSError, ValueError):
        raise HTTPException(HTTPStatus.NOT_FOUND) from None


def _site(visit: Visit, run: Run) -> Path:
    """Written again only when something that it shows has changed."""
    logged = len(load_semester(visit.db, run.term).log) if run.published else 0
    key = (run.id, visit.lang, len(publications(visit.db, run.term)), logged, datetime.date.today())
    if key not in _sites:
        fresh = TemporaryDirectory(prefix="timetable-site-")
        write_run(run, Path(fresh.name), Wanted("html", visit.lang, report=True), watcher().notify)
        _sites[key] = fresh
    for old in list(_sites)[:-KEPT_SITES]:
        _sites.pop(old).cleanup()
    return Path(_sites[key].name)
