"""Whoever watches a run in this process. A flow's parameters cannot carry one, since Prefect stores them."""

import datetime
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

from pipeline.model.settings import Sample


class Watcher:
    """For a served run: a log on standard error. The command's progress bar takes its place."""

    run: int | None = None

    def began(self, run: int) -> None:
        """The run is in the database, under this number."""
        self.run = run

    def may_stop(self, stop: Event) -> None:
        """From now on, setting `stop` ends the search with the best so far."""

    def stage(self, name: str) -> None:
        """A stage begins."""

    def expect(self, candidates: int) -> None:
        """So many candidates are about to be made."""

    def progress(self, candidate: int, sample: Sample) -> None:
        """Called from the search's threads."""

    def notify(self, message: str) -> None:
        """Something that the user should be told at once."""
        print(f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} {message}", file=sys.stderr, flush=True)

    def ended(self, message: str) -> None:
        self.notify(message)


_current: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def watcher() -> Watcher:
    return _current.get() or Watcher()


@contextmanager
def watched_by(someone: Watcher) -> Iterator[None]:
    token = _current.set(someone)
    try:
        yield
    finally:
        _current.reset(token)
