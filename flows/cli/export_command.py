"""`export`: a stored timetable, or a term's source rows, as files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, get_args

from typer import Option

from flows.cli import output
from flows.cli.options import (
    ForExcel,
    Language,
    TermName,
    check_for_excel,
    date_from,
    run_option,
    tables_format,
)
from flows.run.current_database import database
from flows.run.exports import Format, Wanted, write_run
from pipeline.model.errors import InputError

if TYPE_CHECKING:
    from pipeline.db.history.runs import Run


def export(
    path: Annotated[
        Path, Option("--output", "-o", metavar="PATH", help="A file; for html and ics, a folder.")
    ],
    run: Annotated[
        int | None, run_option("--run", "By default the published run, else the latest winner.")
    ] = None,
    term: TermName = None,
    form: Annotated[
        Format | None, Option("--format", help="By default from PATH's suffix; html if it has none.")
    ] = None,
    source: Annotated[
        bool, Option("--source", help="Write the term's tables instead: a folder of CSVs, or NAME.xlsx.")
    ] = False,
    lang: Language = "en",
    for_excel: ForExcel = False,
    date: Annotated[
        str | None, Option("--date", metavar="DATE", help="For --format changes: the day. By default today.")
    ] = None,
    report: Annotated[
        bool, Option("--with-report", help="Add the run report to the site. It can quote absences.")
    ] = False,
    reasons: Annotated[
        bool, Option("--with-reasons", help="Show why each change was made, and by whom.")
    ] = False,
    students: Annotated[
        bool, Option("--students", help="Add class lists and each student's timetable, by name.")
    ] = False,
) -> None:
    """Write a timetable as a table, a workbook, pages, calendars, sections or a day's sheet of changes."""
    from flows.run.records import run_with_timetable
    from pipeline.db.datasets.terms import choose_term
    from pipeline.db.history.publications import default_run

    chosen = "tables" if source else form or _format_of(path)
    wanted = Wanted(chosen, lang, for_excel, date_from(date, "--date"), report, reasons, students)
    _check_flags(wanted)
    if source:
        _export_source(path, run, term, form, for_excel)
        return
    check_for_excel(for_excel, "csv" if chosen == "sections" else chosen)
    db = database()
    found = run_with_timetable(db, run or default_run(db, choose_term(db, term)))
    _check_term(found, term)
    if chosen == "changes" and not found.published:
        raise InputError(
            f"run {found.id} is not the published one, so it has no changes: "
            + ("leave out --run." if run else f"`timetable publish {found.id}` makes it so.")
        )
    if found.status != "complete":
        output.warn(
            f"run {found.id} is not complete: {found.unplaced} unplaced, {found.hard} hard violations."
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    written = write_run(found, path, wanted, output.warn)
    output.say(
        f"Wrote run {found.id}{' (published)' if found.published else ''} of {found.term} to {written}"
    )
    output.answer({"status": found.status, "term": found.term, "run": found.id, "path": written})


def _format_of(path: Path) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if not suffix or path.is_dir():
        return "html"
    if suffix not in get_args(Format):
        raise InputError(f"{path}: its suffix names no format. Add --format {'|'.join(get_args(Format))}.")
    return suffix


def _check_flags(wanted: Wanted) -> None:
    flags = [
        ("--date", wanted.date, ["changes"]),
        ("--with-report", wanted.report, ["html"]),
        ("--with-reasons", wanted.reasons, ["html", "changes"]),
        ("--students", wanted.students, ["html", "ics", "xlsx"]),
    ]
    for flag, is_given, forms in flags:
        if is_given and wanted.form not in forms:
            raise InputError(f"{flag} is for --format {' or '.join(forms)}, and this writes {wanted.form}.")


def _check_term(run: "Run", term: str | None) -> None:
    if term not in (None, run.term):
        raise InputError(f'run {run.id} belongs to term "{run.term}", not "{term}": leave out --term.')


def _export_source(path: Path, run: int | None, name: str | None, form: str | None, for_excel: bool) -> None:
    """Today's source rows, or with --run those of that run's snapshot."""
    from pipeline.db.datasets.terms import choose_term, load_snapshot, load_term
    from pipeline.db.history.runs import get_run
    from pipeline.formats.tables import write_tables

    if form not in (None, tables_format(path)):
        raise InputError("--source writes a folder of CSV tables, or a workbook if PATH ends in .xlsx.")
    check_for_excel(for_excel, tables_format(path))
    db = database()
    if run is None:
        term = load_term(db, choose_term(db, name))
    else:
        found = get_run(db, run)
        _check_term(found, name)
        term = load_snapshot(db, found.snapshot)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_tables(term, path, for_excel=for_excel)
    output.say(f"Wrote the tables of {term.name} to {path}")
    output.answer({"term": term.name, "path": path})
