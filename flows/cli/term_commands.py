"""Commands on a term's source rows."""

from pathlib import Path
from typing import Annotated

from typer import Option

from flows.cli import output
from flows.cli.options import MaybeInput, SkipUnsupported, TermName
from flows.run.current_database import database
from flows.run.outcome import Outcome, unplaced_findings
from flows.run.sources import read_source
from pipeline.model.errors import InputError
from pipeline.model.settings import Candidate, Settings
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable
from pipeline.model.verdict import is_infeasible
from pipeline.model.wording import count


def import_(
    source: MaybeInput = None,
    term: TermName = None,
    timetable: Annotated[
        Path | None, Option(metavar="FILE", help="Verify this timetable, and store it as a run.")
    ] = None,
    skip_unsupported: SkipUnsupported = False,
) -> int:
    """Load or replace a term's source rows, all or nothing; or store a timetable made elsewhere."""
    from flows.run.source_edits import store_source
    from pipeline.formats.earlier_timetable import read_earlier_timetable

    if source is None and timetable is None:
        raise InputError("Nothing to import: give an INPUT, or --timetable FILE.")
    rows = _rows(source, term, skip_unsupported)
    placements = None if timetable is None else read_earlier_timetable(rows, timetable, output.warn)
    sizes = {name: len(getattr(rows, name)) for name in ("teachers", "groups", "rooms", "assignments")}
    if rows.is_session:
        sizes |= {"exams": sizes.pop("assignments"), "sittings": len(rows.sittings)}
    if source:
        stored = store_source(database(), rows)
        counts = ", ".join(count(size, name.removesuffix("s")) for name, size in sizes.items())
        output.say(f"Imported {rows.name}: {counts}.")
        for skipped in rows.skipped:
            output.warn(f"skipped as unsupported: {skipped}")
        for warning in stored.warnings:
            output.warn(warning)
        if stored.logged:
            output.say(f"Its dated absences made {count(len(stored.logged), 'change')}: timetable changes")
    if placements is not None:
        return _store_as_run(rows.name, placements)
    output.answer({"term": rows.name, **sizes, "skipped": rows.skipped})
    return 0


def _store_as_run(name: str, timetable: Timetable) -> int:
    from flows.run import records
    from pipeline.db.datasets import terms
    from pipeline.db.history import results, runs
    from pipeline.scoring.score import score

    db = database()
    snapshot = terms.take_snapshot(db, name)
    term = terms.load_snapshot(db, snapshot)
    read = Candidate(0, timetable, score(term, timetable), records.IMPORTED, moves=0, seconds=0.0)
    candidate = records.numbered_like(records.timetable_in_calendars(db, term), term, read)
    run = runs.start_run(db, snapshot, Settings(candidates=1, workers=1), imported=True)
    results.finish_run(db, run, candidate, unplaced_findings(term, candidate.score))
    return output.conclude(records.outcome_of(db, runs.get_run(db, run)))


def check(source: MaybeInput = None, term: TermName = None, skip_unsupported: SkipUnsupported = False) -> int:
    """Look for proofs that a term is impossible, and for who is nearly full. Nothing is stored."""
    from pipeline import api

    rows = _rows(source, term, skip_unsupported)
    findings = api.check(rows)
    status = "infeasible" if is_infeasible(findings) else "passed"
    return output.conclude(Outcome(rows.name, status, findings=findings))


def _rows(source: Path | None, name: str | None, skip_unsupported: bool) -> Term:
    """From the INPUT if there is one, else from the database."""
    if source:
        return read_source(source, name, skip_unsupported, output.warn)
    from pipeline.db.datasets.terms import choose_term, load_term

    return load_term(database(), choose_term(database(), name))
