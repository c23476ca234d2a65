"""Those of a term's absences that fall on its session's sittings."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from pipeline.model.sessions import SittingGrid
from pipeline.model.term import Absence, DatedAbsence, Sitting, Term
from pipeline.model.term_dates import dates_of
from pipeline.semester.shared_resources import sitting_span, span_of


def absences_in(session: Term, term: Term) -> tuple[tuple[DatedAbsence, ...], list[str]]:
    """The session's rows of `unavailable`, and notes on them. A weekly absence ends with the term."""
    carrier = _Carrier(session, term)
    rows: list[Absence | DatedAbsence] = [*term.absences, *term.dated_absences]
    carried = [list(carrier.carried(row)) for row in rows]
    kept = sum(map(bool, carried))
    notes = [
        f"unavailable: only absences of people and rooms that fall on a sitting are carried over, "
        f"which is {kept} of {len(rows)}. Add who is away during the session."
    ]
    return tuple(dict.fromkeys(row for own in carried for row in own)), notes if rows else []


class _Carrier:
    def __init__(self, session: Term, term: Term) -> None:
        self.session, self.term, self.grid = session, term, SittingGrid(session)
        dates = dates_of(term)
        self.weekdays = dates.weekdays if dates else ()
        self.taught = {day.date: day for day in dates.days if day.is_held} if dates else {}

    def carried(self, row: Absence | DatedAbsence) -> Iterator[DatedAbsence]:
        """A range of whole days stays one row. Any other gets one for each date, or each sitting."""
        if row.kind == "assignment" or (row.kind == "room" and row.name not in self.session.room):
            return
        periods = defaultdict(list)  # by date
        for sitting, (_, start, _) in zip(self.session.sittings, self.grid.cells, strict=True):
            if self._is_on(row, sitting.date) and self._is_at(row, sitting):
                periods[sitting.date].append(start)
        if periods and isinstance(row, DatedAbsence) and row.day is None and row.period is None:
            yield replace(row, source="")
            return
        for date, own in periods.items():
            for period in [None] if len(own) == len(self.session.periods) else own:
                yield DatedAbsence(row.kind, row.name, date, date, None, period, row.reason)

    def _is_on(self, row: Absence | DatedAbsence, date: datetime.date) -> bool:
        if isinstance(row, DatedAbsence):
            return row.first <= date <= row.last and (
                row.day is None or self.weekdays[row.day] == date.weekday()
            )
        day = self.taught.get(date)
        return (
            day is not None
            and row.day in (None, day.day)
            and bool(self.term.mask(row.weeks) >> day.week - 1 & 1)
        )

    def _is_at(self, row: Absence | DatedAbsence, sitting: Sitting) -> bool:
        """A period with no bell times may be at any hour."""
        if row.period is None:
            return True
        span = span_of(self.term, sitting.date, row.day, row.period)
        return span.clock is None or span.overlaps(sitting_span(sitting))
