"""What an export is made from: one timetable, and what is known of the run that made it."""

import datetime
from dataclasses import dataclass, field
from functools import cached_property

from pipeline.model.as_taught import as_taught
from pipeline.model.settings import Sample
from pipeline.model.term import Term
from pipeline.model.timetable import Finding, Timetable
from pipeline.semester.timeline import Semester

LANGUAGES = ("en", "ru")
_EPOCH = datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC)


def _now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


@dataclass(frozen=True)
class CandidateResult:
    """One candidate of the run, without its timetable."""

    number: int  # from 0
    unplaced: int
    hard: int
    cost: float
    costs: dict[str, float]  # by rule
    samples: tuple[Sample, ...] = field(default=(), repr=False)
    winner: bool = False


@dataclass(frozen=True)
class Baseline:
    """The published timetable that the run report lists changes against."""

    run: int
    term: Term = field(repr=False)
    timetable: Timetable = field(repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "term", as_taught(self.term, self.timetable))


@dataclass(frozen=True)
class Edition:
    """`issued` is when this timetable last became the current one.

    That is the run's latest publication, or the run's end if it was never published. A time without a
    zone is read as UTC. `exported` is when the files are written, in UTC. `term` becomes the term as taught.
    """

    term: Term = field(repr=False)
    timetable: Timetable = field(repr=False)
    run: int | None = None
    issued: datetime.datetime = field(default_factory=_now)
    publications: int = 0  # how many times any run of the term has been published
    published: bool = False  # whether this run is the official one now
    candidates: tuple[CandidateResult, ...] = field(default=(), repr=False)
    findings: tuple[Finding, ...] = field(default=(), repr=False)
    baseline: Baseline | None = None
    exported: datetime.datetime = field(default_factory=_now)
    stored_semester: Semester | None = field(default=None, repr=False)  # if this run is the published one

    def __post_init__(self) -> None:
        object.__setattr__(self, "term", as_taught(self.term, self.timetable))

    @cached_property
    def semester(self) -> Semester:
        """Where every date comes from: the term's publications and log, or else this run alone."""
        return self.stored_semester or Semester.of_one_run(self.run or 0, self.term, self.timetable)

    @property
    def issued_utc(self) -> datetime.datetime:
        issued = self.issued if self.issued.tzinfo else self.issued.replace(tzinfo=datetime.UTC)
        return issued.astimezone(datetime.UTC)

    @property
    def sequence(self) -> int:
        """The calendars' SEQUENCE, which must never fall: a reader ignores an event older than its own.

        Runs can be exported in any order, so only the time of the export will do. The count of publications
        tells apart two within one second.
        """
        return max(0, int((self.exported - _EPOCH).total_seconds())) + self.publications
