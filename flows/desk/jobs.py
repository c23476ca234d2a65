"""Flows that the desk has started. Each has a thread of its own, and so outlives the page that began it."""

from threading import Event, Lock, Thread
from typing import Any

from flows.execution import execute_flow
from flows.run.problems import problems_in, without_passwords
from flows.run.watcher import Watcher
from pipeline.model.errors import InputError
from pipeline.model.settings import Sample
from pipeline.publishing.edition import CandidateResult

_jobs: list["Job"] = []
_starting = Lock()


class Job(Watcher):
    """A flow, and how it stands. `run` is None until the flow has stored one."""

    def __init__(self, number: int, term: str, flow: str, parameters: dict[str, Any]) -> None:
        self.number, self.term = number, term
        self.stage_name = "starting Prefect"
        self.notes: list[str] = []
        self.problems: list[str] = []  # why it failed
        self.is_stopping = False
        self._stop = Event()
        self._expected = 1
        self._samples: dict[int, list[Sample]] = {}
        self.thread = Thread(target=self._work, args=(flow, parameters), daemon=True)

    def _work(self, flow: str, parameters: dict[str, Any]) -> None:
        try:
            execute_flow(flow, self, **parameters)
        except Exception as error:
            self.problems = [without_passwords(problem) for problem in problems_in(error)]
        self._samples = {}  # the run has its own

    @property
    def is_under_way(self) -> bool:
        return self.thread.is_alive()

    @property
    def candidates(self) -> list[CandidateResult]:
        """Each as it stands so far."""
        sampled = sorted((number, tuple(samples)) for number, samples in list(self._samples.items()))
        return [
            CandidateResult(number, own[-1].unplaced, 0, own[-1].cost, {}, own) for number, own in sampled
        ]

    @property
    def done(self) -> float:
        """The share of the search's budget that is spent."""
        return sum(one.samples[-1].done for one in self.candidates) / self._expected

    def stop(self) -> None:
        """End the search with the best so far. Before the search, it is ended as soon as it begins."""
        self.is_stopping = True
        self._stop.set()

    def may_stop(self, stop: Event) -> None:
        self._stop = stop
        if self.is_stopping:
            stop.set()

    def stage(self, name: str) -> None:
        self.stage_name = name

    def expect(self, candidates: int) -> None:
        self._expected = max(1, candidates)

    def progress(self, candidate: int, sample: Sample) -> None:
        self._samples[candidate] = [*self._samples.get(candidate, ()), sample]

    def notify(self, message: str) -> None:
        self.notes.append(without_passwords(message))

    def ended(self, message: str) -> None:
        """The run's page says more."""


def start_job(term_name: str, flow: str, /, **parameters: Any) -> Job:
    """Start a flow of `flows.semester`. Raises InputError while another has the cores."""
    with _starting:
        if other := job_under_way():
            raise InputError(f'A run of "{other.term}" is under way: wait for it, or stop it.')
        job = Job(len(_jobs) + 1, term_name, flow, parameters)
        job.thread.start()
        _jobs.append(job)
    return job


def all_jobs() -> list[Job]:
    """Since the desk was started, oldest first."""
    return list(_jobs)


def job_under_way() -> Job | None:
    """There is never more than one."""
    return next((job for job in _jobs[-1:] if job.is_under_way), None)
