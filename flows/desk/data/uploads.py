"""Uploading: the files are read and shown, a load sheet's questions are answered, and then it is imported."""

import secrets
from collections import Counter
from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Form, HTTPException, UploadFile
from starlette.responses import Response

from flows.desk.data.rows import one_writer, tables_of
from flows.desk.data.staging import Reading, Step, Upload
from flows.desk.data.uploaded_files import save_files
from flows.desk.downloads import download
from flows.desk.guards import UPLOAD_PATH
from flows.desk.visit import Visit, Visiting
from flows.run.records import current_timetable
from flows.run.source_edits import differences, replaced_edits, store_source, stored_term
from pipeline.db.datasets.terms import has_source_rows, load_term_to_plan
from pipeline.db.source_edits import RowEdit
from pipeline.formats.load_sheet.asking.doubt_causes import CAUSES
from pipeline.formats.load_sheet.conversion_report import REPORT_FILE
from pipeline.formats.session_draft import draft_session
from pipeline.formats.tables import write_tables
from pipeline.model.errors import ClashError, InputError
from pipeline.model.size_limits import MAX_NAME
from pipeline.model.term import Term

KEPT_UPLOADS = 10

router = APIRouter(prefix=UPLOAD_PATH)
_uploads: dict[str, Upload] = {}
Number = Annotated[int, Form(ge=0)]


@router.post("")
def receive(
    visit: Visiting,
    files: list[UploadFile],
    name: Annotated[str, Form(max_length=MAX_NAME)] = "",
    load_sheet: Annotated[bool, Form()] = False,
    skip_unsupported: Annotated[bool, Form()] = False,
) -> Response:
    if load_sheet and not name.strip():
        raise InputError(visit.t("refused.bad_field", name=visit.t("upload.name")))
    upload = Upload(load_sheet, name.strip() or None, skip_unsupported)
    upload.files = save_files(files[:1] if load_sheet else files, upload.folder / "sent", visit.t)
    return _to_review(visit, upload)


@router.post("/exams")
def draft_exams(visit: Visiting) -> Response:
    """The tables that `timetable exams` would write for the term, as if they had been uploaded."""
    term, upload = load_term_to_plan(visit.db, visit.term), Upload(False, None, False)
    session, upload.notes = draft_session(term, current_timetable(visit.db, visit.term))
    write_tables(session, folder := upload.folder / "sent")
    upload.files = sorted(folder.glob("*.csv"))
    return _to_review(visit, upload)


def _to_review(visit: Visit, upload: Upload) -> Response:
    upload.reading(visit.db)
    key = secrets.token_urlsafe(12)
    _uploads[key] = upload
    for old in list(_uploads)[:-KEPT_UPLOADS]:
        _uploads.pop(old, None)
    return visit.go(visit.url(f"{UPLOAD_PATH}/{key}"))


@router.get("/{key}")
def review(visit: Visiting, key: str) -> Response:
    upload = _upload(visit, key)
    with upload.lock:
        reading = upload.reading(visit.db)
    term, current = reading.term, _current(visit, upload, reading)
    changed = differences(current, term) if current and term else []
    return visit.page(
        "data/review.html",
        here=f"{UPLOAD_PATH}/{key}",
        upload=upload,
        reading=reading,
        step=len(upload.steps),
        causes=CAUSES,
        tables=tables_of(term) if term else {},
        current=current,
        changed=Counter((one.table, one.added) for one in changed),
        replaces_invalid=bool(term and not current and has_source_rows(visit.db, term.name)),
        replaced=_replaced(visit, current, term),
    )


@router.get("/{key}/report")
def download_report(visit: Visiting, key: str) -> Response:
    """What became of every row of a load sheet."""
    upload = _upload(visit, key)
    with upload.lock:
        if not (report := upload.reading(visit.db).report):
            raise HTTPException(HTTPStatus.NOT_FOUND)
        return download(report.folder / REPORT_FILE, f"{upload.name} report")


@router.post("/{key}/answer")
def answer(
    visit: Visiting,
    key: str,
    step: Number,
    code: Annotated[str, Form()],
    choice: Number,
    case: Annotated[list[str] | None, Form()] = None,
) -> Response:
    """`choice` is for the whole question. Each `case` is the number of a case and of its own answer."""
    upload = _upload(visit, key)
    with upload.lock:
        question = next((one for one in _seen(visit, upload, step).questions if one.code == code), None)
        if question is None or choice >= len(question.answers):
            raise ClashError(visit.t("upload.changed_meanwhile"))
        by_case = [
            one
            for at, note in enumerate(question.cases)
            for number, one in enumerate(note.answers)
            if f"{at}.{number}" in (case or ())
        ]
        mapping, answers = upload.steps[-1]
        return _take(visit, upload, Step(mapping, (*answers, *by_case, question.answers[choice])))


@router.post("/{key}/mapping")
def correct_mapping(
    visit: Visiting, key: str, step: Number, mapping: Annotated[str, Form()] = ""
) -> Response:
    """The mapping that was shown holds the answers so far."""
    upload = _upload(visit, key)
    with upload.lock:
        _seen(visit, upload, step)
        return _take(visit, upload, Step(mapping.replace("\r\n", "\n")))


@router.post("/{key}/back")
def take_back(visit: Visiting, key: str, step: Number) -> Response:
    upload = _upload(visit, key)
    with upload.lock:
        _seen(visit, upload, step)
        upload.steps = upload.steps[:-1] or upload.steps
    return visit.go(None, visit.t("sheet.taken_back"))


@router.post("/{key}/import")
def import_upload(visit: Visiting, key: str, step: Number, replaced: Number) -> Response:
    """`replaced` is how many edits the page said it would undo."""
    upload = _upload(visit, key)
    with upload.lock, one_writer:
        reading = _seen(visit, upload, step)
        if reading.term is None:
            raise InputError(reading.problems)
        if len(_replaced(visit, _current(visit, upload, reading), reading.term)) != replaced:
            raise ClashError(visit.t("upload.changed_meanwhile"))
        store_source(visit.db, reading.term, visit.user, always_keep=True)
    _uploads.pop(key, None)
    name = reading.term.name
    return visit.go(visit.url("/", term=name), visit.t("upload.imported", name=name))


def _upload(visit: Visit, key: str) -> Upload:
    if key not in _uploads:
        raise InputError(visit.t("upload.gone"))
    return _uploads[key]


def _seen(visit: Visit, upload: Upload, step: int) -> Reading:
    """The reading, if it is still the one that the page showed."""
    if step != len(upload.steps):
        raise ClashError(visit.t("upload.changed_meanwhile"))
    return upload.reading(visit.db)


def _take(visit: Visit, upload: Upload, step: Step) -> Response:
    """A step after which the sheet cannot be read at all is refused."""
    before = upload.reading(visit.db).report
    upload.steps.append(step)
    reading = upload.reading(visit.db)
    if not (reading.report or reading.questions):
        upload.steps.pop()
        raise InputError(reading.problems)
    totals = []
    for name in ("assignments", "teachers", "groups") if before and reading.report else ():
        was, now = getattr(before, name), getattr(reading.report, name)
        totals += [f"{visit.t(f'tables.{name}')}: {was} → {now}."] * (was != now)
    return visit.go(None, " ".join([visit.t("sheet.read_again"), *totals]))


def _current(visit: Visit, upload: Upload, reading: Reading) -> Term | None:
    """The stored term that it would replace. One that was named in the form has just been loaded."""
    if reading.term is None:
        return None
    return reading.base if upload.name else stored_term(visit.db, reading.term.name)


def _replaced(visit: Visit, current: Term | None, incoming: Term | None) -> list[RowEdit]:
    return replaced_edits(visit.db, current, incoming) if current and incoming else []
