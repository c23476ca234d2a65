"""Starting, resuming and listing runs."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, func, insert, select, update

from pipeline.db.bulk import insert_rows, numbered
from pipeline.db.database import Database
from pipeline.db.history import liveness
from pipeline.db.schema.columns import as_utc
from pipeline.db.schema.drafts import run_editors, run_pins
from pipeline.db.schema.history import FINISHED, candidates, publications, runs, stages
from pipeline.db.schema.source import datasets
from pipeline.editing.edits import ClassKey, Draft
from pipeline.model.errors import InputError, OperationError
from pipeline.model.settings import Settings

_LARGEST_ID = 2**63 - 1


@dataclass(frozen=True)
class Run:
    """A row of the history. `placed` to `moved` are the winner's, and None without one."""

    id: int
    term: str
    snapshot: int
    origin: str  # run, rerun, import or edit
    status: str  # running, complete, incomplete, infeasible, failed or interrupted
    settings: Settings
    code_version: str
    prefect_run: str | None
    error: str | None
    rerun_of: int | None
    kept_from: int | None
    stopped: bool
    started_at: datetime.datetime
    finished_at: datetime.datetime | None
    winner: int | None
    placed: int | None
    unplaced: int | None
    hard: int | None
    cost: float | None
    moved: int | None
    published: bool  # it is the term's official timetable now
    edited_from: int | None = None  # the run whose draft it is
    edited_by: tuple[str, ...] = ()

    def check_publishable(self, force: bool) -> None:
        """Raise InputError unless it has a timetable that is complete, or with `force` any."""
        if self.winner is None:
            raise InputError(f"run {self.id} has no timetable to publish (status: {self.status})")
        if self.status != "complete" and not force:
            raise InputError(
                f"run {self.id} is incomplete (unplaced classes: {self.unplaced}, hard violations: "
                f"{self.hard}): to publish it all the same, add --force"
            )


def start_run(
    db: Database,
    snapshot: int,
    settings: Settings,
    *,
    prefect_run: str | None = None,
    rerun_of: int | None = None,
    kept_from: int | None = None,
    imported: bool = False,
    draft: Draft | None = None,
    pins: Iterable[ClassKey] = (),
) -> int:
    """Record a new run, which this process holds until `finish_run` or `fail_run`.

    `draft` is the one that it saves, with its `pins`. A run that improves another has that one's pins.
    """
    if settings.strategy == "improve" and kept_from is not None:
        pins = pins_of(db, kept_from)
    searched = "run" if rerun_of is None else "rerun"
    values = {
        "snapshot_id": snapshot,
        "origin": "edit" if draft else "import" if imported else searched,
        "edited_from": draft.run if draft else None,
        "rerun_of": rerun_of,
        "kept_from": kept_from,
        "prefect_run": prefect_run,
        "code_version": _code_version(),
        "started_at": func.now(),
    }
    values |= _settings_values(settings) | liveness.claim(db)
    with _claiming(db) as (connection, claimed):
        frozen = select(datasets.c.id).where(datasets.c.id == snapshot, datasets.c.content_hash.is_not(None))
        if connection.scalar(frozen) is None:
            raise OperationError(f"snapshot {snapshot} is not there; it may just have been pruned. Run again")
        claimed.append(connection.execute(insert(runs).values(values).returning(runs.c.id)).scalar_one())
        by_hand = {
            run_editors: numbered(zip(draft.editors if draft else ())),
            run_pins: [(name, number + 1) for name, number in pins],
        }
        insert_rows(connection, (claimed[0],), by_hand)
    return claimed[0]


def pins_of(db: Database, run: int) -> frozenset[ClassKey]:
    """The classes that are pinned where the run's timetable has them."""
    query = select(run_pins.c.assignment, run_pins.c.class_number).where(run_pins.c.run_id == run)
    with db.reading() as connection:
        return frozenset((name, number - 1) for name, number in connection.execute(query))


def resume_run(db: Database, run: int, prefect_run: str | None = None) -> Run:
    """Take over an interrupted or failed run. Of two that try at once, one succeeds."""
    with _claiming(db) as (connection, claimed):
        status = read_run(db, connection, run).status
        if status in FINISHED:
            raise InputError(f"run {run} has finished ({status}): to repeat it, use `timetable rerun {run}`")
        if status == "running":
            holder = connection.execute(select(runs.c.process_id, runs.c.host).where(runs.c.id == run)).one()
            raise InputError(
                f"run {run} is still running, as process {holder.process_id} on {holder.host.split(' ')[0]}: "
                f"wait, or stop it (on another machine, its end shows within {liveness.LEASE_SECONDS} s)"
            )
        values = liveness.claim(db) | {"prefect_run": prefect_run or runs.c.prefect_run}
        connection.execute(update(runs).where(runs.c.id == run).values(values))
        claimed.append(run)
    return get_run(db, run)


@contextmanager
def _claiming(db: Database) -> Iterator[tuple[Connection, list[int]]]:
    """A run put in the list is held from before the commit, so that no thread sees it unheld."""
    claimed: list[int] = []
    try:
        with db.writing() as connection:
            yield connection, claimed
            liveness.hold(db, claimed[0])
    except BaseException:
        for run in claimed:
            liveness.release(db, run)
        raise


def fail_run(db: Database, run: int, error: str, *, interrupted: bool = False) -> None:
    """End an unfinished run of ours. If the database is out of reach, it shows as interrupted later."""
    message = db.redact(error).replace("\0", "").encode(errors="replace").decode()
    values = {
        "status": "interrupted" if interrupted else "failed",
        "error": message,
        "finished_at": func.now(),
    }
    try:
        with suppress(OperationError), db.writing() as connection:
            connection.execute(update(runs).where(liveness.is_ours(run), liveness.is_open()).values(values))
    finally:
        liveness.release(db, run)


def record_stage(db: Database, run: int, stage: str, seconds: float) -> None:
    with db.writing() as connection:
        done = connection.execute(select(func.count()).where(stages.c.run_id == run)).scalar_one()
        values = {"position": done + 1, "stage": stage, "seconds": seconds, "finished_at": func.now()}
        connection.execute(insert(stages).values(run_id=run, **values))


def stages_of(db: Database, run: int) -> list[tuple[str, float]]:
    query = select(stages.c.stage, stages.c.seconds).where(stages.c.run_id == run).order_by(stages.c.position)
    with db.reading() as connection:
        return [(stage, seconds) for stage, seconds in connection.execute(query)]


def get_run(db: Database, run: int) -> Run:
    with db.reading() as connection:
        return read_run(db, connection, run)


def list_runs(db: Database, term: str | None = None) -> list[Run]:
    """Oldest first."""
    with db.reading() as connection:
        return _read_runs(db, connection, *([] if term is None else [datasets.c.term == term]))


def read_run(db: Database, connection: Connection, run: int) -> Run:
    found = _read_runs(db, connection, runs.c.id == run) if 0 < run <= _LARGEST_ID else []
    if not found:
        raise InputError(f"the database has no run {run}: `timetable runs` lists them")
    return found[0]


def _read_runs(db: Database, connection: Connection, *conditions: ColumnElement[bool]) -> list[Run]:
    latest = select(func.max(publications.c.id)).group_by(publications.c.term)
    published = set(connection.scalars(select(publications.c.run_id).where(publications.c.id.in_(latest))))
    dead = liveness.dead_runs(db, connection)
    query = (
        select(runs, datasets.c.term, *candidates.c["placed", "unplaced", "hard", "cost", "moved"])
        .join_from(runs, datasets)
        .outerjoin(candidates, (candidates.c.run_id == runs.c.id) & (candidates.c.number == runs.c.winner))
        .where(*conditions)
        .order_by(runs.c.id)
    )
    editors: dict[int, tuple[str, ...]] = defaultdict(tuple)
    for row in connection.execute(select(run_editors).order_by(*run_editors.primary_key)):
        editors[row.run_id] += (row.name,)
    return [
        _run_of(row, row.id in dead, row.id in published, editors[row.id])
        for row in connection.execute(query)
    ]


def _run_of(row: Any, dead: bool, published: bool, editors: tuple[str, ...]) -> Run:
    return Run(
        id=row.id,
        term=row.term,
        snapshot=row.snapshot_id,
        origin=row.origin,
        status="interrupted" if dead else row.status,
        settings=_settings_of(row),
        code_version=row.code_version,
        prefect_run=row.prefect_run,
        error=liveness.DIED if dead else row.error,
        rerun_of=row.rerun_of,
        kept_from=row.kept_from,
        stopped=row.stopped,
        started_at=as_utc(row.started_at),
        finished_at=row.finished_at and as_utc(row.finished_at),
        winner=row.winner,
        placed=row.placed,
        unplaced=row.unplaced,
        hard=row.hard,
        cost=row.cost,
        moved=row.moved,
        published=published,
        edited_from=row.edited_from,
        edited_by=editors,
    )


def _settings_values(settings: Settings) -> dict[str, Any]:
    return {
        "seconds": settings.seconds,
        "moves": settings.moves,
        "candidates": settings.candidates,
        "workers": settings.workers,
        "seed": settings.seed,
        "strategy": settings.strategy,
        "stop_at_first": settings.first,
        "sequential_order": settings.order,
        "sequential_demands": ";".join(settings.demands),
    }


def _settings_of(row: Any) -> Settings:
    return Settings(
        seconds=row.seconds,
        moves=row.moves,
        candidates=row.candidates,
        workers=row.workers,
        seed=row.seed,
        strategy=row.strategy,
        first=row.stop_at_first,
        order=row.sequential_order,
        demands=tuple(filter(None, row.sequential_demands.split(";"))),
    )


def _code_version() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("semester-timetable")
    except PackageNotFoundError:
        return "not installed"
