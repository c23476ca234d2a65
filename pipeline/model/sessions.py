"""An exam session is a term whose weekly grid is worked out from its dated sittings.

Its days are the sittings' weekdays, its periods their different starts, and its weeks run from the first to
the last. Each exam is an assignment with one meeting in all, and is its own course. So a session is stored,
published and dated like any term; only its rules, proofs and moves are its own.
"""

import datetime
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from pipeline.model.term import Assignment, Exam, Period, Sitting, Term
from pipeline.model.timetable import Placement, Timetable
from pipeline.model.weeks import week_text

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def exam_row(name: str, exam: Exam, **columns: Any) -> Assignment:
    """The assignment that stands for an exam. `columns` are any further fields of it."""
    return Assignment(name, 0, total=1, course=name, exam=exam, **columns)


def with_grid(term: Term) -> Term:
    """The session with its sittings in order of time, and the days, periods and weeks that they make."""
    sittings = tuple(sorted(term.sittings, key=lambda one: one.begins))
    first, last = sittings[0].date, sittings[-1].date
    starts = sorted({one.start for one in sittings})
    return replace(
        term,
        sittings=sittings,
        days=tuple(WEEKDAYS[day] for day in sorted({one.date.weekday() for one in sittings})),
        periods=tuple(_period(sittings, *pair) for pair in zip_longest(starts, starts[1:])),
        first_day=first,
        weeks=((last - first).days + first.weekday()) // 7 + 1,
        assignments=tuple(replace(row, per_week=0) for row in term.assignments),
    )


def _period(sittings: tuple[Sitting, ...], start: datetime.time, following: datetime.time | None) -> Period:
    """It lasts as long as its longest sitting, but ends by the next start and by midnight."""
    longest = max((one for one in sittings if one.start == start), key=lambda one: one.minutes)
    end = longest.begins + datetime.timedelta(minutes=longest.minutes)
    latest = following or datetime.time(23, 59, 59)
    return Period(start, min(end.time(), latest) if end.date() == longest.date else latest)


def sitting_name(sitting: Sitting) -> str:
    """`Mon 2027-06-07 09:00`"""
    return f"{WEEKDAYS[sitting.date.weekday()]} {sitting.date} {sitting.start:%H:%M}"


class SittingGrid:
    """Where each sitting of a session is on its grid. A sitting is given by its index."""

    def __init__(self, term: Term) -> None:
        self.term, first = term, term.sittings[0].date
        starts = [period.start for period in term.periods]
        self.cells = [  # day, period and week, the last from 1
            (
                term.days.index(WEEKDAYS[one.date.weekday()]),
                starts.index(one.start),
                ((one.date - first).days + first.weekday()) // 7 + 1,
            )
            for one in term.sittings
        ]
        self._at = {(day, period, 1 << week - 1): n for n, (day, period, week) in enumerate(self.cells)}
        self.beginning = {one.begins: n for n, one in enumerate(term.sittings)}

    def sitting_of(self, placement: Placement) -> int | None:
        """None if there is no sitting at that time."""
        try:
            return self._at.get((placement.day, placement.period, self.term.mask(placement.weeks)))
        except ValueError:
            return None

    def placement(self, exam: str, sitting: int) -> Placement:
        """Still without rooms: see `Placement.with_seating`."""
        day, period, week = self.cells[sitting]
        return Placement(exam, 0, day, period, week_text(1 << week - 1, self.term.week_count), None)


def on_grid_of(term: Term, old_term: Term, timetable: Timetable) -> Timetable:
    """Another session's timetable at the same dates and times. A lost sitting is past the last day."""
    old, new, moved = SittingGrid(old_term), SittingGrid(term), []
    for one in timetable:
        was = old.sitting_of(one)
        now = None if was is None else new.beginning.get(old_term.sittings[was].begins)
        at = new.placement(one.assignment, now or 0)
        moved.append((at if now is not None else at._replace(day=len(term.days))).with_seating(one.seating))
    return tuple(moved)
