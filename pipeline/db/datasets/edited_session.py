"""A session's source rows after SQL may have changed its sittings or its exams.

The stored days, periods and weeks are those of the last import. Absences and pins refer to them, so each is
carried over to the grid that the sittings now make.
"""

from dataclasses import replace
from typing import Any, TypeVar

from pipeline.model.names import refuse
from pipeline.model.sessions import with_grid
from pipeline.model.term import Absence, DatedAbsence, Fixed, Term
from pipeline.model.weeks import ALL, week_text
from pipeline.validation.session_checks import sitting_problems

Timed = TypeVar("Timed", Absence, DatedAbsence, Fixed)


def on_its_sittings(stored: Term) -> Term:
    """Raises InputError for a row whose day, start or weeks no sitting has any more."""
    refuse(sitting_problems(stored.sittings))
    carrier = _Carrier(stored, with_grid(_as_exams(stored)))
    term = replace(
        carrier.new,
        absences=tuple(map(carrier.carried, stored.absences)),
        dated_absences=tuple(map(carrier.carried, stored.dated_absences)),
        fixed=tuple(map(carrier.carried, stored.fixed)),
    )
    refuse(carrier.problems)
    return term


def _as_exams(term: Term) -> Term:
    """A new exam need not fill in `total` and `course`. One that was renamed keeps its students."""
    renamed = {
        row.course: row.name for row in term.assignments if row.course and row.course not in term.assignment
    }
    return replace(
        term,
        assignments=tuple(replace(row, total=row.total or 1, course=row.name) for row in term.assignments),
        enrolments=tuple(
            replace(row, course=renamed[row.course]) if row.course in renamed else row
            for row in term.enrolments
        ),
    )


class _Carrier:
    def __init__(self, old: Term, new: Term) -> None:
        self.old, self.new = old, new
        self.starts = [period.start for period in new.periods]
        self.problems: list[str] = []

    def carried(self, row: Timed) -> Timed:
        """The row at the same weekday, start and calendar weeks."""
        try:
            return replace(row, **self._day(row.day), **self._period(row.period), **self._weeks(row))
        except ValueError as error:
            self.problems.append(f"{row.source}: {error}; correct or delete this row")
            return row

    def _day(self, day: int | None) -> dict[str, Any]:
        if day is None:
            return {}
        if (name := self.old.days[day]) not in self.new.days:
            raise ValueError(f"it is for {name}, and no sitting is on that day any more")
        return {"day": self.new.days.index(name)}

    def _period(self, period: int | None) -> dict[str, Any]:
        if period is None:
            return {}
        if (start := self.old.periods[period].start) not in self.starts:
            when = f"{start:%H:%M}" if start else f"period {period + 1}"
            raise ValueError(f"it is for {when}, and no sitting starts then any more")
        return {"period": self.starts.index(start)}

    def _weeks(self, row: Timed) -> dict[str, Any]:
        old, new = self.old, self.new
        if isinstance(row, DatedAbsence) or not row.weeks or row.weeks == ALL:
            return {}
        if (old.first_day, old.weeks) == (new.first_day, new.weeks):
            return {}
        first = new.sittings[0].date
        later = ((first - (old.first_day or first)).days + (old.first_day or first).weekday()) // 7
        mask = old.mask(row.weeks)
        mask = (mask >> later if later >= 0 else mask << -later) & new.mask(ALL)
        if not mask:
            raise ValueError(f"it is for weeks {row.weeks}, which the session no longer has")
        return {"weeks": week_text(mask, new.week_count)}
