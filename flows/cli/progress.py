"""The progress bar, on standard error. It shows only on a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from flows.cli import output
from flows.run.outcome import number
from flows.run.watcher import Watcher
from pipeline.model.settings import Sample


class Bar(Watcher):
    def __init__(self, display: Progress) -> None:
        self.display = display
        self.line = display.add_task("starting", total=None, best="")
        self.samples: dict[int, Sample] = {}
        self.candidates = 1

    def stage(self, name: str) -> None:
        self.display.update(self.line, description=name)

    def expect(self, candidates: int) -> None:
        self.samples, self.candidates = {}, max(1, candidates)

    def progress(self, candidate: int, sample: Sample) -> None:
        self.samples[candidate] = sample
        samples = list(self.samples.values())
        best = min(samples, key=lambda one: (one.unplaced, one.cost))
        self.display.update(
            self.line,
            description="candidates",
            total=self.candidates,
            completed=0.999 * sum(one.done for one in samples),  # a full bar would stop its clock
            best=f"{best.unplaced} to place" if best.unplaced else f"cost {number(best.cost)}",
        )

    def notify(self, message: str) -> None:
        output.note(message)

    def ended(self, message: str) -> None:
        """The command has more to say than this line, and says it itself."""


@contextmanager
def progress_bar() -> Iterator[Bar]:
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    with Progress(
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[best]}", markup=False),
        console=console,
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
        disable=not console.is_terminal,
    ) as display:
        yield Bar(display)
