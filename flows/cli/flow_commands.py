"""Commands that run a Prefect flow. They check all that they can first, since Prefect is slow to start."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from zoneinfo import available_timezones

from typer import Option

from flows.choices import Choices, check_keep
from flows.cli import output
from flows.cli.options import (
    Dask,
    ExplainSeconds,
    Language,
    MaybeInput,
    RunId,
    SkipUnsupported,
    TermName,
    run_option,
    with_search_options,
)
from flows.run import sources
from flows.run.current_database import VARIABLE, database
from flows.run.stopping import STOPPED
from pipeline.model.errors import InputError, OperationError
from pipeline.model.settings import Settings
from pipeline.model.term import Term

if TYPE_CHECKING:
    from pipeline.db.history.runs import Run

SHOWN_TICKS = 3


@with_search_options
def demo(
    choices: Choices,
    folder: Annotated[Path, Option("--output", "-o", metavar="FOLDER", help="Where the pages go.")] = Path(
        "timetable-demo"
    ),
    lang: Language = "en",
) -> int:
    """Run the whole flow on a bundled synthetic faculty, and write its pages."""
    from flows.run.records import edition_of
    from pipeline.demo import FOLDER
    from pipeline.publishing.site import write_site

    choices.over(Settings())
    output.note("Timetabling a synthetic faculty.")
    ended = _execute("run_flow", source=str(FOLDER), choices=choices)
    index = write_site(edition_of(database(), ended), folder, lang, report=True).absolute()
    status = _conclude(ended, path=index)
    output.say(f"Open the pages: {index}")
    return status


@with_search_options
def run(
    choices: Choices,
    source: MaybeInput = None,
    term: TermName = None,
    keep: Annotated[int | None, run_option("--keep", "Move as few classes of this run as possible.")] = None,
    beside: Annotated[
        list[str] | None,
        Option(metavar="TERM", help="Keep clear of this published term's teachers and rooms. Repeatable."),
    ] = None,
    dask: Dask = None,
    skip_unsupported: SkipUnsupported = False,
) -> int:
    """Timetable a term: (import,) snapshot, matrices, feasibility, candidates, winner."""
    from flows.run.records import run_with_timetable, term_to_run

    check_keep(choices.over(Settings()), keep)
    path = None if source is None else str(source.absolute())
    if source and path:
        sources.read_ahead[path] = sources.read_source(source, term, skip_unsupported, output.warn)
    else:
        term = term_to_run(database(), term, keep)
    if keep is not None:
        run_with_timetable(database(), keep)
    if beside:
        _check_beside(sources.read_ahead[path] if path else term, beside)
    parameters = {"term": term, "source": path, "skip_unsupported": skip_unsupported, "keep": keep}
    return _conclude(_execute("run_flow", choices=choices, dask=dask, beside=beside, **parameters))


def _check_beside(term: Term | str | None, others: list[str]) -> None:
    """`term` is the one that is about to be imported, or the name of a stored one."""
    from pipeline.db.datasets.terms import choose_term, load_term
    from pipeline.db.semester.other_terms import semesters_beside

    db = database()
    semesters_beside(db, term if isinstance(term, Term) else load_term(db, choose_term(db, term)), others)


@with_search_options
def rerun(run: RunId, choices: Choices, dask: Dask = None) -> int:
    """Make a new run from a run's snapshot: the same timetable, unless settings are given."""
    from pipeline.db.history.runs import get_run

    choices.for_rerun_of(get_run(database(), run).settings)
    return _conclude(_execute("rerun_flow", run=run, choices=choices, dask=dask))


def resume(run: RunId, dask: Dask = None, explain_seconds: ExplainSeconds = None) -> int:
    """Finish an interrupted or failed run, doing only what is missing."""
    from pipeline.db.history.runs import get_run

    Choices(explain_seconds=explain_seconds).over(get_run(database(), run).settings)
    return _conclude(_execute("resume_flow", run=run, dask=dask, explain_seconds=explain_seconds))


@with_search_options
def serve(
    choices: Choices,
    cron: Annotated[str, Option(help="When to look for terms that are due.")] = "0 2 * * *",
    time_zone: Annotated[
        str | None,
        Option("--time-zone", "--timezone", help="Such as Europe/Berlin. By default, this machine's."),
    ] = None,
    within_days: Annotated[int, Option(min=0, max=36500, help="A term is due if it starts this soon.")] = 30,
    port: Annotated[int, Option(min=1, max=65535, help="For the local Prefect server and its UI.")] = 4200,
    name: Annotated[str, Option(help="Of the deployments: one name for each database served.")] = "office",
    dask: Dask = None,
) -> None:
    """Serve scheduled runs, and runs started from Prefect's UI, until stopped."""
    from tzlocal import get_localzone_name

    from flows.server.cron import check_fields, next_times
    from flows.server.environment import connect
    from flows.server.local_server import death_notice

    choices.over(Settings())
    time_zone = time_zone or get_localzone_name() or "UTC"
    _check_names(time_zone, name)
    check_fields(cron)
    os.environ[VARIABLE] = database().location  # for the process of each run
    address = connect(port)
    ticks = next_times(cron, time_zone, SHOWN_TICKS)
    from flows import schedule

    runner = schedule.deploy(name, cron, time_zone, within_days, choices, dask)
    output.note(f"Serving {database().name}. Prefect is at {address.removesuffix('/api')}")
    output.note(f'Terms that start within {within_days} days are checked at "{cron}", {time_zone} time.')
    output.note(f"The next checks: {', '.join(f'{tick:%a %Y-%m-%d %H:%M}' for tick in ticks)}.")
    try:
        schedule.serve(runner)
    except Exception:
        if notice := death_notice():
            raise OperationError(f"{notice} `timetable runs` shows what is stored. Serve again.") from None
        raise
    output.answer({"status": "stopped"})


def _check_names(time_zone: str, name: str) -> None:
    problems = []
    if time_zone not in available_timezones():
        problems.append(f'--time-zone "{time_zone}" is unknown: give a name such as Europe/Berlin.')
    if not name or set(name) & set("/%&<>"):
        problems.append(f'--name "{name}" must be a word without / % & < or >.')
    if problems:
        raise InputError(problems)


def _execute(flow: str, **parameters: Any) -> "Run":
    from flows.cli.progress import progress_bar
    from flows.execution import execute_flow

    with progress_bar() as bar:
        return execute_flow(flow, bar, **parameters)


def _conclude(ended: "Run", **more: Any) -> int:
    from flows.run.records import outcome_of

    if ended.stopped:
        output.note(STOPPED)
    return output.conclude(outcome_of(database(), ended), stopped=ended.stopped, **more)
