"""Commands that work from file to file, with no database and no Prefect."""

from dataclasses import asdict
from pathlib import Path
from threading import Event
from typing import Annotated

from typer import Argument, Option

from flows.choices import Choices
from flows.cli import output
from flows.cli.options import (
    ForExcel,
    Input,
    SkipUnsupported,
    check_for_excel,
    tables_format,
    with_search_options,
)
from flows.run.outcome import Outcome, as_finding, clashes_in, number, unplaced_findings
from flows.run.sources import read_source
from flows.run.stopping import STOPPED, stop_on_signals
from pipeline.model.errors import InputError
from pipeline.model.settings import Settings

TIMETABLE_SUFFIXES = (".csv", ".sol", ".sln", ".xml")
SHOWN_SOFT = 10


def init(
    path: Annotated[Path, Argument(metavar="FOLDER", help="A new folder, or NAME.xlsx for one workbook.")],
    for_excel: ForExcel = False,
) -> None:
    """Write the tables, with example rows, to fill in."""
    from pipeline.formats.tables import write_template

    check_for_excel(for_excel, tables_format(path))
    write_template(path, for_excel=for_excel)
    output.say(f"Wrote the tables to {path}. Fill them in, then: timetable run {path}")
    output.answer({"path": path})


@with_search_options
def solve(
    source: Input,
    path: Annotated[Path, Option("--output", "-o", metavar="FILE", help="A .csv, .sol, .sln or .xml file.")],
    choices: Choices,
    skip_unsupported: SkipUnsupported = False,
    for_excel: ForExcel = False,
) -> int:
    """Timetable a file, with no database and no Prefect."""
    from flows.cli.progress import progress_bar
    from pipeline import api
    from pipeline.formats.timetables import check_form

    settings, stop = choices.over(Settings()), Event()
    _check_destination(path, for_excel)
    with progress_bar() as bar:
        bar.stage("reading")
        term = read_source(source, None, skip_unsupported, output.warn)
        check_form(term, path.suffix.lower().removeprefix("."))
        bar.stage("feasibility")
        bar.expect(settings.candidate_count)
        with stop_on_signals(stop):
            result = api.solve(term, settings, stop=stop, progress=bar.progress, notify=bar.notify)
    if stop.is_set():
        output.note(STOPPED)
    if not result.winner:
        return output.conclude(Outcome(term.name, result.status, findings=result.findings))
    api.write(term, result.timetable, path, for_excel=for_excel)
    judged = result.winner.score
    outcome = Outcome(
        term.name,
        result.status,
        score=judged,
        findings=result.findings,
        clashes=clashes_in(term, judged),
        of_exams=term.is_session,
    )
    status = output.conclude(outcome, path=path, moves=sum(one.moves for one in result.candidates))
    output.say(f"Wrote {path}")
    return status


def _check_destination(path: Path, for_excel: bool) -> None:
    """Before the search, whose time would otherwise be lost."""
    if path.suffix.lower() not in TIMETABLE_SUFFIXES:
        raise InputError(f"{path}: the name must end in .csv, .sol, .sln or .xml, which chooses the form.")
    check_for_excel(for_excel, path.suffix.lower().removeprefix("."))
    if path.is_dir():
        raise InputError(f"{path} is a folder: name a file.")
    path.parent.mkdir(parents=True, exist_ok=True)


def score(
    source: Input,
    path: Annotated[Path, Argument(metavar="FILE", help="A timetable: .csv, .sol, .sln or .xml.")],
    everything: Annotated[
        bool, Option("--all", help="List every weighted violation, not only the costliest.")
    ] = False,
    skip_unsupported: SkipUnsupported = False,
) -> int:
    """Judge any timetable, and name each violation."""
    from pipeline.formats.timetables import read_timetable
    from pipeline.scoring.score import hard_counts
    from pipeline.scoring.score import score as score_timetable

    term = read_source(source, None, skip_unsupported, output.warn)
    for skipped in term.skipped:
        output.warn(f"skipped as unsupported: {skipped}")
    judged = score_timetable(term, read_timetable(term, path, warn=output.warn))
    status = "complete" if judged.complete else "incomplete"
    outcome = Outcome(
        term.name,
        status,
        score=judged,
        findings=unplaced_findings(term, judged),
        clashes=clashes_in(term, judged),
        of_exams=term.is_session,
    )
    listed = [asdict(as_finding(one)) | {"amount": one.amount, "cost": one.cost} for one in judged.violations]
    exit_status = output.conclude(
        outcome, everything=True, hard_by_rule=hard_counts(judged), violations=listed
    )
    soft = [one for one in judged.violations if not one.hard]
    for violation in soft if everything else soft[:SHOWN_SOFT]:
        output.say(f"Costs {number(violation.cost)}: {violation.message}")
    if not everything and len(soft) > SHOWN_SOFT:
        output.say(f"... and {len(soft) - SHOWN_SOFT} cheaper ones: --all lists them.")
    return exit_status
