"""A stored timetable as files. Each writer is loaded only when it is wanted."""

import datetime
import shutil
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Literal, NamedTuple

from flows.run.current_database import database
from pipeline.model.errors import InputError

if TYPE_CHECKING:
    from pipeline.db.history.runs import Run

Format = Literal["csv", "xlsx", "html", "ics", "fet", "sol", "sln", "xml", "changes", "sections"]


class Wanted(NamedTuple):
    """What is to be written."""

    form: str
    lang: str
    for_excel: bool = False
    date: datetime.date | None = None
    report: bool = False
    reasons: bool = False
    students: bool = False


def write_run(run: "Run", path: Path, wanted: Wanted, warn: Callable[[str], None]) -> Path:
    """Returns the file or folder to open. `warn` is told of what the format cannot hold."""
    from flows.run.records import edition_of
    from pipeline.formats.timetables import check_form, write_timetable

    edition, form, lang = edition_of(database(), run), wanted.form, wanted.lang
    check_form(edition.term, form)
    if wanted.students and not edition.term.students:
        warn(f"run {run.id} has no named students, so --students adds nothing.")
    if form == "html":
        from pipeline.publishing.site import write_site

        return write_site(
            edition, path, lang, report=wanted.report, reasons=wanted.reasons, students=wanted.students
        )
    if form == "ics":
        from pipeline.publishing.calendars import write_calendars

        write_calendars(edition, path, lang, students=wanted.students)
        return path
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is a folder or a device: for {form}, name a file.")
    # The writers choose by suffix, and a file that is moved into place is never seen half-written.
    with TemporaryDirectory(dir=path.parent, prefix=".export-") as folder:
        draft = Path(folder, f"{path.stem}.{form}")
        if form == "xlsx":
            from pipeline.publishing.workbook import write_workbook

            write_workbook(edition, draft, lang, students=wanted.students)
        elif form == "changes":
            from pipeline.model.term_dates import today_in
            from pipeline.publishing.change_sheets import write_day_sheet

            date = wanted.date or today_in(edition.term)
            write_day_sheet(edition, draft, date, lang, reasons=wanted.reasons)
        elif form == "sections":
            from pipeline.formats.timetable_people import write_sections

            if not edition.term.enrolments:
                warn(f"run {run.id} has no enrolments, so the file has only its header.")
            write_sections(edition.term, edition.timetable, draft, for_excel=wanted.for_excel)
        elif form == "fet":
            from pipeline.formats.fet import write_fet

            for lost in write_fet(edition.term, edition.timetable, draft):
                warn(lost)
        else:
            write_timetable(edition.term, edition.timetable, draft, for_excel=wanted.for_excel)
        shutil.move(draft, path.resolve())
    return path
