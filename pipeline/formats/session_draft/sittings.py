"""The sittings that are proposed for a term's exams."""

import datetime
import re
from dataclasses import dataclass

from pipeline.model.errors import InputError
from pipeline.model.names import shown
from pipeline.model.size_limits import YEARS
from pipeline.model.term import Sitting, Term
from pipeline.model.term_dates import DAY, WEEK, dates_between, dates_of
from pipeline.model.weekdays import weekdays_of
from pipeline.model.wording import count, listing

USUAL_WEEKS = 3
LONGEST_EXAM_PERIOD = 8  # weeks: a longer term is one of teaching, whatever it is called
MOST_A_DAY = 3
CHANGEOVER = datetime.timedelta(minutes=30)  # between two sittings, to clear a room and fill it again
_OFFICE_HOURS = [datetime.time(hour) for hour in range(9, 18)]  # stand in for bells; the last ends the day
_EXAM_WORD = re.compile(r"\bexam(s|inations?)?\b|экзамен|сессия", re.IGNORECASE)


@dataclass(frozen=True)
class Wishes:
    """What the office says of the session. What is None is worked out from the term."""

    name: str | None = None
    first: datetime.date | None = None
    weeks: int | None = None
    minutes: int = 120  # of each exam, and so of each sitting


def names_exams(text: str) -> bool:
    """Whether a name says that it is about exams."""
    return bool(_EXAM_WORD.search(text))


def is_exam_period(term: Term) -> bool:
    """Whether a term is plainly the session itself: it is short, and it or all it holds is called exams."""
    titles = (f"{row.name} {row.subject} {row.kind}" for row in term.assignments)
    return term.week_count <= LONGEST_EXAM_PERIOD and (
        names_exams(term.name) or all(map(names_exams, titles))
    )


def propose_sittings(term: Term, wishes: Wishes, most_exams: int) -> tuple[tuple[Sitting, ...], list[str]]:
    """The sittings, and notes on them. Unless weeks are given, there is a day for each of `most_exams`."""
    weekdays = weekdays_of(term.days) or range(5)
    first, weeks, why = _span(term, wishes)
    weeks = wishes.weeks or weeks or max(USUAL_WEEKS, -(-most_exams // len(weekdays)))
    holidays = {date for row in term.holidays for date in dates_between(row.date, row.to or row.date)}
    usual = [date for date in dates_between(first, first + weeks * WEEK - DAY) if date.weekday() in weekdays]
    dates = [date for date in usual if date not in holidays]
    if not dates:
        raise InputError(
            f"every day of the {count(weeks, 'week')} from {first} is a holiday: choose other dates"
        )
    starts = _starts(term, datetime.timedelta(minutes=wishes.minutes))
    but = f" but for {count(len(usual) - len(dates), 'holiday')}" if usual != dates else ""
    notes = [
        f"sittings: {count(len(dates), 'day')} from {dates[0]} to {dates[-1]}{but}{why}, "
        f"at {listing([f'{start:%H:%M}' for start in starts])}."
    ]
    taught = dates_of(term)
    if taught and not is_exam_period(term) and any(day.is_held and day.date in dates for day in taught.days):
        notes.append(
            f"sittings: some are in teaching time, so run the session with --beside {shown(term.name)}."
        )
    return tuple(Sitting(date, start, wishes.minutes) for date in dates for start in starts), notes


def _span(term: Term, wishes: Wishes) -> tuple[datetime.date, int | None, str]:
    """The first date, the number of weeks if the term settles it, and why."""
    if wishes.first and wishes.first.year not in YEARS:
        raise InputError(f"{wishes.first} is outside the years {YEARS[0]} to {YEARS[-1]}")
    if wishes.first:
        return wishes.first, None, ""
    if term.first_day and is_exam_period(term):
        return term.first_day, term.weeks, ", since the term is itself the exam period"
    if (dates := dates_of(term)) is None:
        raise InputError(
            f"term {shown(term.name)} has no dates, so give the session's first date: --from 2027-06-07"
        )
    return dates.last + DAY, None, ", after the term's last week"


def _starts(term: Term, length: datetime.timedelta) -> list[datetime.time]:
    """The first bell, and each later one at which the last sitting is over and another fits in the day."""
    bells = [period.start for period in term.periods if period.start]
    closing = term.periods[-1].end if bells else _OFFICE_HOURS[-1]
    first, *later = (datetime.datetime.combine(datetime.date.min, bell) for bell in bells or _OFFICE_HOURS)
    latest = datetime.datetime.combine(datetime.date.min, closing or datetime.time.max) - length
    starts = [first]
    for bell in later:
        if starts[-1] + length + CHANGEOVER <= bell <= latest:
            starts.append(bell)
    return [start.time() for start in starts[:MOST_A_DAY]]
