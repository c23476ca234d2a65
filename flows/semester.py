"""The flows that timetable a term. Their database is the one in TIMETABLE_DB."""

from dataclasses import replace
from typing import Any

from prefect import Flow, flow
from prefect.client.schemas.objects import FlowRun, State
from prefect.states import Completed, Failed

from flows.choices import Choices, check_keep
from flows.run.stopping import stop_on_signals
from flows.run.watcher import watcher
from flows.tasks import stages
from flows.tasks.artifacts import report
from flows.tasks.candidates import make_candidates
from flows.tasks.stopwatch import Stopwatch
from flows.tasks.workspace import holding, workspace
from pipeline.model.settings import Settings


class UnsolvedError(Exception):
    """A run that ended infeasible or incomplete. It is stored, but fails in Prefect, so that alerts fire."""

    def __init__(self, message: str, run: int | None = None) -> None:
        super().__init__(message)
        self.run = run


def announce(ended: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    watcher().ended(f"{ended.name}: {state.message}")


ANNOUNCED: dict[str, Any] = {"on_completion": [announce], "on_failure": [announce], "on_crashed": [announce]}


@flow(name="timetable-run", persist_result=False, **ANNOUNCED)
def run_flow(
    term: str | None = None,
    source: str | None = None,
    skip_unsupported: bool = False,
    keep: int | None = None,
    choices: Choices | None = None,
    dask: str | None = None,
    beside: list[str] | None = None,
) -> State[int]:
    """Timetable a term from its source rows as they are now.

    Args:
        term: The term's name. May be blank where there is only one.
        source: A folder or file to import first, as a path on the serving machine.
        skip_unsupported: Go on without the FET constraints that we lack.
        keep: A run whose timetable is to be mended, moving as few classes as possible.
        choices: How to search.
        dask: The address of a Dask scheduler, to make the candidates there.
        beside: Other terms, whose published meetings take their teachers and rooms.
    """
    settings, timed = _sized((choices or Choices()).over(Settings()), dask), Stopwatch()
    check_keep(settings, keep)
    if source is not None:
        term = timed("import", stages.import_source, source, term, skip_unsupported)
    snapshot = timed("snapshot", stages.take_snapshot, term, keep, beside or [])
    return timetable(stages.start_run(snapshot, settings, keep), timed, dask, settings.explain_seconds)


@flow(name="timetable-rerun", persist_result=False, **ANNOUNCED)
def rerun_flow(run: int, choices: Choices | None = None, dask: str | None = None) -> State[int]:
    """Make a new run from an earlier run's snapshot.

    Args:
        run: The earlier run.
        choices: How to search. With none, the timetable is the earlier run's, row for row. The strategy
            `improve` goes on from that timetable, and leaves its pinned classes where they are.
            `explain_seconds` alone repeats the search too.
        dask: The address of a Dask scheduler, to make the candidates there.
    """
    earlier, choices = stages.look_up(run), choices or Choices()
    chosen = choices.for_rerun_of(earlier.settings)
    settings = _sized(chosen, dask) if choices.change_the_search else earlier.settings
    if choices.strategy == "improve":
        new = stages.start_run(earlier.snapshot, settings, keep=run)
        return timetable(new, Stopwatch(), dask, chosen.explain_seconds)
    check_keep(settings, earlier.kept_from)
    new = stages.start_run(earlier.snapshot, settings, earlier.kept_from, rerun_of=run)
    exact = not choices.change_the_search and earlier.winner is not None
    return timetable(new, Stopwatch(), dask, chosen.explain_seconds, exact)


@flow(name="timetable-resume", persist_result=False, **ANNOUNCED)
def resume_flow(run: int, dask: str | None = None, explain_seconds: float | None = None) -> State[int]:
    """Finish an interrupted or failed run, doing only what is missing.

    Args:
        run: The run.
        dask: The address of a Dask scheduler, to make the candidates there.
        explain_seconds: Wall clock for finding out why the timetable is incomplete, if it is.
    """
    Choices(explain_seconds=explain_seconds).over(Settings())
    return timetable(run, Stopwatch(), dask, explain_seconds, exact=stages.claim_run(run))


def timetable(
    run: int, timed: Stopwatch, dask: str | None, explain_seconds: float | None, exact: bool = False
) -> State[int]:
    """The paper's steps: the matrices, conditions (4)-(7), several timetables, and the best of them."""
    timed.run = run
    watcher().began(run)
    with holding(run):
        done = stages.load_run(run, exact)
        work = workspace(run)
        if work.needs_candidates:
            timed("matrices", stages.extract_matrices, run)
        if "feasibility" not in done:
            timed("feasibility", stages.check_feasibility, run)
        watcher().may_stop(work.stop)
        with stop_on_signals(work.stop):
            if work.needs_candidates:
                timed("candidates", make_candidates, run, dask)
            if work.needs_explaining:
                timed("explanation", stages.explain_trouble, run, explain_seconds)
            timed("winner", stages.store_winner, run)
    status, headline = report(run)
    if status == "complete":
        return Completed(message=headline, data=run)
    return Failed(message=headline, data=UnsolvedError(headline, run))


def _sized(settings: Settings, dask: str | None) -> Settings:
    """On a cluster, the workers are by default its threads, not our cores."""
    if not dask:
        return settings
    from flows.tasks.dask_workers import thread_count

    threads = thread_count(dask)
    return replace(settings, workers=min(threads, settings.workers or threads))
