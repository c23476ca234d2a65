"""`exams`: a first draft of an exam session's tables."""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from flows.cli import output
from flows.cli.options import ForExcel, SkipUnsupported, TermName, check_for_excel, date_from, tables_format
from flows.run.current_database import database
from flows.run.sources import read_source
from pipeline.model.errors import InputError
from pipeline.model.names import shown
from pipeline.model.size_limits import MAX_MINUTES
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable
from pipeline.model.weeks import MAX_WEEKS
from pipeline.model.wording import count


def exams(
    path: Annotated[Path, Option("--output", "-o", metavar="FOLDER", help="A new folder, or NAME.xlsx.")],
    source: Annotated[
        str | None, Argument(metavar="[TERM]", help="A term in the database, or an INPUT.")
    ] = None,
    first: Annotated[
        str | None,
        Option("--from", metavar="DATE", help="The first date. By default, the week after the term."),
    ] = None,
    weeks: Annotated[
        int | None,
        Option(metavar="N", min=1, max=MAX_WEEKS - 1, help="How long the session is. By default, 3."),
    ] = None,
    minutes: Annotated[int, Option(metavar="N", min=1, max=MAX_MINUTES, help="How long an exam is.")] = 120,
    name: Annotated[
        str | None, Option("--name", metavar="NAME", help='Of the session. By default, "TERM exams".')
    ] = None,
    term: TermName = None,
    skip_unsupported: SkipUnsupported = False,
    for_excel: ForExcel = False,
) -> None:
    """Draft the tables of an exam session from a term's courses, groups, enrolments and teachers."""
    from pipeline.formats.session_draft import Wishes, draft_session
    from pipeline.formats.tables.writing import refuse_overwriting, write_tables

    wishes = Wishes(name, date_from(first, "--from"), weeks, minutes)
    check_for_excel(for_excel, tables_format(path))
    refuse_overwriting(path)
    session, notes = draft_session(*_taught(source, term, skip_unsupported), wishes)
    write_tables(session, path, for_excel=for_excel)
    sizes = {"exams": len(session.assignments), "sittings": len(session.sittings)}
    counts = " and ".join(count(size, table.removesuffix("s")) for table, size in sizes.items())
    output.say(f"Wrote the tables of {session.name} to {path}: {counts}. Please check:")
    for note in notes:
        output.say(f"  {note}")
    output.say(f"Then: timetable run {shlex.quote(str(path))}")
    output.answer({"term": session.name, "path": path, **sizes, "notes": notes})


def _taught(source: str | None, name: str | None, skip_unsupported: bool) -> tuple[Term, Timetable]:
    """The term, and its published timetable, else its latest, else none. A stored term goes before a file."""
    from flows.run.records import current_timetable
    from pipeline.db.datasets.terms import choose_term, load_term_to_plan, term_names

    db = database()
    if source and source not in term_names(db) and Path(source).exists():
        return read_source(Path(source), name, skip_unsupported, output.warn), ()
    if source and name not in (None, source):
        raise InputError(f"TERM is {shown(source)}, but --term is {shown(name or '')}: give one of them.")
    chosen = choose_term(db, source or name)
    return load_term_to_plan(db, chosen), current_timetable(db, chosen)
