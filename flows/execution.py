"""Running a flow of `flows.semester`, which may be imported only once Prefect's environment is set."""

from typing import Any

from flows.run.current_database import database
from flows.run.watcher import Watcher, watched_by
from flows.server.environment import connect
from flows.server.local_server import death_notice
from pipeline.db.history.runs import Run, get_run
from pipeline.db.schema.history import FINISHED
from pipeline.model.errors import InputError, OperationError


def execute_flow(flow: str, watcher: Watcher, **parameters: Any) -> Run:
    """The run that the flow of that name stored, whether or not it found a complete timetable."""
    db = database()
    with watched_by(watcher):
        watcher.stage("starting Prefect")
        connect()
        from flows import semester

        try:
            ended = getattr(semester, flow)(**parameters)
        except semester.UnsolvedError as unsolved:
            ended = unsolved.run
        except InputError:
            raise
        except Exception:
            if notice := death_notice():
                return _finished_without_server(watcher, notice)
            raise
    return get_run(db, ended)


def _finished_without_server(watcher: Watcher, notice: str) -> Run:
    """The run, if all that failed was to tell Prefect of it. Otherwise an error that says how to go on."""
    if watcher.run is None:
        raise OperationError(f"{notice} No run had begun: try again.")
    found = get_run(database(), watcher.run)
    if found.status not in FINISHED:
        raise OperationError(f"{notice} `timetable resume {found.id}` finishes the run.")
    watcher.notify(f"Warning: {notice} The run is stored in full; only Prefect's record of it is cut short.")
    return found
