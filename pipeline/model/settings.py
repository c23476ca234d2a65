"""How a search is run, and what it gives."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, NamedTuple

from pipeline.model.errors import InputError
from pipeline.model.timetable import Score, Timetable

STRATEGIES = ("search", "sequential", "improve")
ORDERS = ("priority", "random")
DEMANDS = ("teacher_gaps", "group_gaps", "room_use")  # the paper's (9), (10) and (11)

# The command and the flows keep within these, so that any database can store a run's settings.
OPTION_RANGES = {
    "seconds": (0.001, 10**7),
    "moves": (1, 10**15),
    "candidates": (1, 10_000),
    "workers": (1, 10_000),
    "seed": (0, 2**31 - 1),
    "explain_seconds": (0, 10**7),
}

# Unless it is given, the explanation of an incomplete search gets a share of `seconds`, within these limits.
EXPLAIN_SHARE = 0.1
LEAST_EXPLAIN_SECONDS, MOST_EXPLAIN_SECONDS = 3.0, 10.0


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Settings:
    """How to search. None stands for the default, and a value that cannot be meant raises InputError."""

    seconds: float | None = None  # wall clock for all candidates; None picks it from the term's size
    moves: int | None = None  # work for each candidate, in place of any `seconds`
    candidates: int | None = None  # None is one for each worker
    workers: int | None = None  # None is one for each core
    seed: int = 0
    strategy: str = "search"  # or sequential; or improve, which starts from a kept timetable and moves freely
    first: bool = False  # stop at the first complete timetable
    order: str = "priority"  # sequential: priority or random
    demands: tuple[str, ...] = ()  # sequential: any of DEMANDS
    explain_seconds: float | None = None  # wall clock for explaining an incomplete search; 0 seeks no proof

    def __post_init__(self) -> None:
        values = {}
        for one in fields(self):
            given = getattr(self, one.name)
            values[one.name] = one.default if given is None else _plain(one.name, given)
        if problems := list(setting_problems(values)):
            raise InputError(problems)
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @property
    def worker_count(self) -> int:
        """How many candidates are made at once."""
        cores = self.workers or available_cores()
        return min(cores, self.candidates or cores)

    @property
    def candidate_count(self) -> int:
        """How many candidates are made in all."""
        return self.candidates or self.worker_count

    @property
    def explanation_budget(self) -> float:
        """The seconds that may be spent, after an incomplete search, on finding out why."""
        if self.explain_seconds is not None:
            return float(self.explain_seconds)
        if self.seconds is None or self.moves is not None:
            return MOST_EXPLAIN_SECONDS
        return min(max(EXPLAIN_SHARE * self.seconds, LEAST_EXPLAIN_SECONDS), MOST_EXPLAIN_SECONDS)


def setting_problems(
    values: Mapping[str, Any],
    label: Callable[[str], str] = str,
    ranges: Mapping[str, tuple[float, float]] | None = None,
) -> Iterator[str]:
    """What is wrong with these settings, each called by its `label`. Any `ranges` bind the numbers too."""
    for name, value in values.items():
        if value is None:
            continue
        if ranges and name in ranges and _is_number(value):
            least, most = ranges[name]
            if not least <= value <= most:
                yield f"{label(name)} is {value}: it must be between {least} and {most}."
                continue
        for complaint in _complaints(name, value):
            yield f"{label(name)} {complaint}."


def check_mendable(settings: Settings, kept: str, label: Callable[[str], str] = str) -> None:
    """Refuse a strategy that cannot start from an earlier timetable, which `kept` names."""
    if settings.strategy == "sequential":
        raise InputError(
            f"Keeping {kept} needs {label('strategy')} search: the paper's method always starts afresh."
        )


def _complaints(name: str, value: Any) -> Iterator[str]:
    match name:
        case "seconds" | "moves" | "explain_seconds" if not (_is_number(value) and value >= 0):
            yield f"is {value!r}: it must be a number, and not negative"
        case "candidates" | "workers" if not (type(value) is int and value > 0):
            yield f"is {value!r}: it must be a whole number above 0"
        case "seed" if not (_is_number(value) or isinstance(value, str)):
            yield f"is {value!r}: it must be a number or a text"
        case "first" if not isinstance(value, bool):
            yield f"is {value!r}: it must be True or False"
        case "strategy":
            yield from _unknown([value], STRATEGIES)
        case "order":
            yield from _unknown([value], ORDERS)
        case "demands":
            yield from _unknown(value if isinstance(value, tuple | list) else [value], DEMANDS)


def _unknown(words: Iterable[Any], known: tuple[str, ...]) -> Iterator[str]:
    for word in words:
        if not isinstance(word, str) or word not in known:
            yield f'"{word}" is unknown: choose from {", ".join(known)}'


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _plain(name: str, value: Any) -> Any:
    """The value in its field's own type, where it can only mean one thing: a list, NumPy's 2, or 1e6."""
    if getattr(value, "shape", None) == ():
        value = value.item()
    match name:
        case "demands" if isinstance(value, str):
            return (value,) if value else ()
        case "demands" if isinstance(value, Iterable):
            return tuple(value)
        case "first" if isinstance(value, Integral) and value in (0, 1):
            return bool(value)
        case "candidates" | "workers" if type(value) is int and value == 0:
            return None
        case "moves" | "candidates" | "workers" if isinstance(value, float) and value.is_integer():
            return int(value)
    return value


class Sample(NamedTuple):
    """How a candidate stood at some time, for progress bars and plots."""

    seconds: float
    done: float  # share of its budget, from 0 to 1
    unplaced: int
    cost: float


@dataclass(frozen=True)
class Candidate:
    """One verified timetable. Its term, settings, number and `trace` make it again exactly."""

    number: int  # from 0
    timetable: Timetable = field(repr=False)
    score: Score
    trace: str  # what the clock decided
    moves: int
    seconds: float
    samples: tuple[Sample, ...] = field(default=(), repr=False)
    moved: int | None = None  # classes that left their place in the kept timetable
    retimed: int | None = None  # those of them that changed time
    contested: tuple[int, ...] = field(default=(), repr=False)  # if incomplete: most contested classes first
    moved_students: int | None = None  # students who left a section of the kept timetable

    @property
    def rank(self) -> tuple[float, ...]:
        """Lower is better: completeness first, then the least perturbation, then cost."""
        score = self.score
        faults = score.unplaced + score.hard
        perturbation = (self.moved_students or 0, self.moved or 0, self.retimed or 0)
        return (faults, score.unplaced, *perturbation, score.cost, self.number)
