"""Candidates on a Dask cluster. Each task carries the term with it, so workers need no database."""

import logging
import pickle
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib.metadata import version
from threading import Event, Thread
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectWrappedFuture

from flows.run.watcher import watcher
from flows.tasks import dask_boards
from flows.tasks.workspace import Workspace
from pipeline.model.errors import OperationError
from pipeline.model.settings import Candidate, Sample
from pipeline.orchestration.preparing import matrices_of
from pipeline.orchestration.scheduling import WAIT_SECONDS
from pipeline.placement.placer import Placer

try:
    import distributed
    from prefect_dask import DaskTaskRunner
except ImportError:
    raise OperationError('--dask needs an extra: pip install "semester-timetable[dask]"') from None

CONNECT_SECONDS = 10
RELAY_SECONDS = 0.5  # between a worker's reports, and its looks at whether to stop
DESERTED_SECONDS = 60  # how long a cluster may have no worker before we give up on it


@contextmanager
def _connected(address: str) -> Iterator[DaskTaskRunner]:
    for name in ("distributed", "tornado"):  # what matters of their errors reaches us as exceptions
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    with ExitStack() as stack:
        runner = stack.enter_context(
            DaskTaskRunner(address=address, client_kwargs={"timeout": CONNECT_SECONDS})
        )
        try:
            runner.client.nthreads()
        except (OSError, ValueError) as error:
            raise OperationError(
                f"The Dask scheduler at {address} does not answer ({error}). Check the address, "
                "such as tcp://HOST:8786, and that `dask scheduler` runs there."
            ) from None
        yield runner


@contextmanager
def _scheduler_faults() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # a client that has lost its scheduler fails in many ways
        raise OperationError(f"The connection to the Dask scheduler was lost ({error}).") from None


def thread_count(address: str) -> int:
    """How many candidates the cluster can make at once."""
    with _connected(address) as runner:
        try:
            runner.client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise OperationError(
                f"The Dask cluster has no worker: start one with `dask worker {address}`."
            ) from None
        return sum(runner.client.nthreads().values())


@contextmanager
def dask_workers(work: Workspace, address: str) -> Iterator["DaskWorkers"]:
    """The workers of the scheduler at `address`, for the length of the block."""
    with _connected(address) as runner:
        workers = DaskWorkers(work, runner)
        try:
            yield workers
        except BaseException:
            with suppress(Exception):  # the scheduler may be what failed
                workers.halt.set()
            raise
        finally:
            with suppress(Exception):
                dask_boards.clear(runner.client, workers.channel)


class DaskWorkers:
    """`Workers` on a cluster. Dask itself gives the candidate of a worker that died to another."""

    def __init__(self, work: Workspace, runner: DaskTaskRunner) -> None:
        self.work = work
        self.runner = runner
        self.settled = False
        self.running: dict[int, PrefectWrappedFuture[Any, Any]] = {}
        self.channel = f"timetable-{uuid.uuid4()}"  # names the halt, the reports and the noticeboards
        self.halt = distributed.Event(self.channel, runner.client)
        self.job = _pack((work.term, work.run.settings, work.keep))
        self.attended = self.staffed = time.monotonic()
        progress = watcher().progress
        runner.client.subscribe_topic(
            self.channel, lambda event: progress(event[1][0], Sample(*event[1][1:]))
        )

    def start(self, number: int, trace: str | None) -> None:
        parameters = {
            "job": self.job,
            "number": number,
            "trace": trace,
            "channel": self.channel,
            "release": version("semester-timetable"),
        }
        with _scheduler_faults():
            self.running[number] = self.runner.submit(remote_candidate, parameters)

    def wait(self) -> set[int]:
        ended = {number for number, future in self.running.items() if future.wrapped_future.done()}
        if not ended:
            self._attend()
            time.sleep(WAIT_SECONDS)
        return ended

    def collect(self, number: int) -> Candidate:
        try:
            candidate, settled = _unpack(self.running.pop(number).result())
        except distributed.KilledWorker:
            raise OperationError(
                f"Several Dask workers died making candidate {number}: see their logs."
            ) from None
        except (distributed.CancelledError, OSError):
            raise OperationError("The connection to the Dask scheduler was lost.") from None
        self.settled |= settled and self.work.original is None
        return candidate

    def _attend(self) -> None:
        """Pass a stop on to the workers, and give up on a cluster that has lost them all."""
        now, client = time.monotonic(), self.runner.client
        if now - self.attended < RELAY_SECONDS:
            return
        self.attended = now
        with _scheduler_faults():
            if self.work.stop.is_set() or self.settled:
                self.halt.set()
            if client.nthreads():
                self.staffed = now
        if now - self.staffed > (0 if self.work.stop.is_set() else DESERTED_SECONDS):
            raise OperationError("The Dask cluster has no worker left.")


def place_on_worker(job: bytes, number: int, trace: str | None, channel: str, release: str) -> bytes:
    """Make one candidate, relaying its progress and the run's stop through `channel`."""
    if (ours := version("semester-timetable")) != release:
        raise OperationError(
            f"A Dask worker has release {ours} of semester-timetable: install {release} there."
        )
    term, settings, keep = _unpack(job)
    client, stop, latest = distributed.get_client(), Event(), dict[int, Sample]()
    board_named = partial(dask_boards.board_named, client, channel)
    placer = Placer(matrices_of(term), settings, keep, board_named=board_named)

    def relay() -> None:
        halt = distributed.Event(channel, client)
        with suppress(Exception):  # with the scheduler gone, nobody waits for this candidate
            while not stop.wait(RELAY_SECONDS) and not halt.is_set():
                if sample := latest.get(number):
                    client.log_event(
                        channel, (number, *map(float, sample[:2]), int(sample[2]), float(sample[3]))
                    )
        stop.set()

    Thread(target=relay, daemon=True).start()
    try:
        return _pack((placer.place(number, trace, stop, latest.__setitem__), placer.settled.is_set()))
    finally:
        stop.set()


remote_candidate = task(
    name="candidate", task_run_name="candidate-{number}", cache_policy=NO_CACHE, persist_result=False
)(place_on_worker)


def _pack(value: Any) -> bytes:
    """As bytes, which Prefect and Dask pass on without walking through them."""
    return zlib.compress(pickle.dumps(value), 1)


def _unpack(packed: bytes) -> Any:
    return pickle.loads(zlib.decompress(packed))
