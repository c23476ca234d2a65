"""Another term's meetings as absences of this one, so that a plan keeps clear of them."""

import datetime
from collections import defaultdict
from dataclasses import replace
from itertools import product

from pipeline.model.classes import layers_of
from pipeline.model.errors import InputError
from pipeline.model.examinees import Examinees
from pipeline.model.names import shown
from pipeline.model.sessions import SittingGrid
from pipeline.model.term import Absence, Term
from pipeline.model.term_dates import TermDates, dates_of
from pipeline.model.weeks import week_text
from pipeline.semester.shared_resources import Holder, Span, sitting_span, span_of, uses_of
from pipeline.semester.timeline import Semester

# Each is followed by the other term's name. Together they mark these absences in a snapshot.
_REASON, _SOURCE = "taken by ", "beside term "

Cell = tuple[int, int, int]  # day, period and week


def dates_to_compare(term: Term) -> TermDates:
    """Raises InputError for a term that has none."""
    if (dates := dates_of(term)) is None:
        raise InputError(
            f"--beside compares dates, and term {shown(term.name)} has none: "
            "give it a first_day, its number of weeks, and days named as weekdays"
        )
    return dates


def absences_beside(
    term: Term, name: str, other: Semester, since: datetime.date | None = None
) -> list[Absence]:
    """When the meetings of the term `name` take this term's people and rooms, from a date on.

    A class here meets in all the weeks of a layer or in none. So each absence is widened to whole layers,
    which forbids no more placements than its dates do, and adds no layer.
    """
    spans = _spans_of(term, since)
    taken: dict[Cell, set[Holder]] = defaultdict(set)
    for holders, span, _ in uses_of(other, term, spans.keys()):
        for date in span.dates:
            for cell, ours in spans.get(date, ()):
                if ours.overlaps(span):
                    taken[cell].update(holders)
    exams = _exams_by_student(term)
    weeks: dict[tuple[Holder, int, int], int] = defaultdict(int)  # by holder, day and period
    for (day, period, week), holders_then in taken.items():
        for holder in _as_unavailable(holders_then, exams):
            weeks[holder, day, period] |= 1 << week - 1
    layers = [1 << week for week in range(term.week_count)] if term.is_session else layers_of(term)

    def widened(mask: int) -> str:
        return week_text(sum(layer for layer in layers if layer & mask), term.week_count)

    return [
        Absence(*holder, day, period, widened(mask), _REASON + name, _SOURCE + name)
        for (holder, day, period), mask in sorted(weeks.items())
    ]


def _spans_of(term: Term, since: datetime.date | None) -> dict[datetime.date, list[tuple[Cell, Span]]]:
    """By date: each period of a term, or each sitting of a session."""
    spans = defaultdict(list)
    if term.is_session:
        for cell, sitting in zip(SittingGrid(term).cells, term.sittings, strict=True):
            spans[sitting.date].append((cell, sitting_span(sitting)))
    else:
        for day, period in product(dates_to_compare(term).days, range(len(term.periods))):
            if day.is_held:
                spans[day.date].append(
                    ((day.day, period, day.week), span_of(term, day.date, day.day, period))
                )
    return {date: own for date, own in spans.items() if date >= (since or date)}


def _exams_by_student(term: Term) -> dict[str, list[str]]:
    cohorts = Examinees(term).cohorts if term.is_session else ()
    return {
        one.name: [term.assignments[i].name for i in one.exams] for one in cohorts if one.kind == "student"
    }


def _as_unavailable(holders: set[Holder], exams: dict[str, list[str]]) -> set[Holder]:
    """A student cannot be unavailable, but their exams can. A class does not give way to one student."""
    sat = {exam for kind, name in holders if kind == "student" for exam in exams.get(name, ())}
    return {one for one in holders if one[0] != "student"} | {("assignment", exam) for exam in sat}


def terms_beside(snapshot: Term) -> list[str]:
    """The other terms that take some of its teachers or rooms."""
    sources = (row.source for row in snapshot.absences if _is_beside(row))
    return [source.removeprefix(_SOURCE) for source in dict.fromkeys(sources)]


def on_its_own(snapshot: Term) -> Term:
    """Without the absences that other terms gave it."""
    return replace(snapshot, absences=tuple(row for row in snapshot.absences if not _is_beside(row)))


def _is_beside(row: Absence) -> bool:
    return row.source == _SOURCE + row.reason.removeprefix(_REASON)
