"""What the clock decides, and the trace that records it.

A search runs in chunks of a fixed number of moves. Before each, its pacer gives a *step*: COMPLETING, or the
temperature to anneal at, negated for sketching. The steps alone, with the seed, fix the result.
"""

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, repeat
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pipeline.model.settings import Settings

COMPLETING = -1
MOST_CONTESTED = 400
COMPLETING_SHARE = 0.95  # of the budget; the rest tidies the best partial timetable


class Paced(Protocol):
    @property
    def moves(self) -> int: ...

    @property
    def all_placed(self) -> bool:
        """Whether completing has nothing more to do."""

    @property
    def finished(self) -> bool:
        """Whether improving has nothing more to do."""


@dataclass
class Budget:
    """In seconds or in moves. With `patience`, completing may overrun, and improving still gets `total`."""

    total: float
    spent: Callable[[], float]
    patience: float | None = None
    done: float = 0.0  # the share used, for progress bars


def budget_for(settings: Settings, classes: int, search: Paced) -> Budget:
    """One candidate's share. Candidates run in waves of one for each worker."""
    if settings.moves is not None:
        return Budget(settings.moves, lambda: search.moves)
    began, waves = time.monotonic(), -(-settings.candidate_count // settings.worker_count)

    def elapsed() -> float:
        return time.monotonic() - began

    if settings.seconds is not None:
        return Budget(settings.seconds / waves, elapsed)
    return Budget(
        min(120, max(1, classes / 60)) / waves, elapsed, patience=min(300, max(2, classes / 10)) / waves
    )


def paced(search: Paced, budget: Budget, temperatures: list[int], first: bool) -> Iterator[int]:
    """Complete for as long as it takes, then cool over whatever is left."""
    deadline = budget.patience or budget.total * (1 if first else COMPLETING_SHARE)
    yield COMPLETING
    while not search.all_placed and budget.spent() < deadline:
        budget.done = budget.spent() / deadline * (not budget.patience)
        yield COMPLETING
    if first:
        return
    began = budget.spent()
    end = budget.total + (began if budget.patience else 0)
    while (now := budget.spent()) < end and not search.finished:
        budget.done = now / end
        yield temperatures[int((now - began) / (end - began) * len(temperatures))]


def most_contested(conflicts: NDArray[np.int64]) -> tuple[int, ...]:
    """From each class's count of conflicts while completing: those with the most."""
    worst = np.argsort(-conflicts, kind="stable")[:MOST_CONTESTED]
    return tuple(worst[conflicts[worst] > 0].tolist())


def seed_of(*names: object) -> int:
    """A seed for each list of names, the same on every machine."""
    return int.from_bytes(hashlib.sha256(" ".join(map(str, names)).encode()).digest()[:7])


def replayed(planned: list[int], taken: list[int]) -> Iterator[int]:
    """The next of the planned steps, for as long as the caller has not taken them all."""
    while len(taken) < len(planned):
        yield planned[len(taken)]


def write_trace(steps: Iterable[int]) -> str:
    return " ".join(f"{step}x{len(list(run))}" for step, run in groupby(steps))


def read_trace(trace: str) -> Iterator[int]:
    for run in trace.split():
        step, count = run.split("x")
        yield from repeat(int(step), int(count))
