"""iCalendar files (RFC 5545): one for each group, subgroup, teacher, room and course.

Events are written as text, once each, and shared by the calendars that hold them: building a component
for every event of every calendar takes many times as long.
"""

import datetime
import math
from collections import defaultdict
from functools import cache, partial
from pathlib import Path

from pipeline.model.errors import InputError
from pipeline.model.term import Assignment, Term
from pipeline.model.term_dates import DAY, WEEK
from pipeline.model.weekdays import weekdays_of
from pipeline.publishing.calendar_text import END, CalendarText, fold, text_property
from pipeline.publishing.edition import Edition
from pipeline.publishing.exams.board import ExamBoard
from pipeline.publishing.exams.calendars import ExamCalendars
from pipeline.publishing.folder import Files, file_of, owner_files, write_export
from pipeline.publishing.owners import Board, Entry, Owner, Times, bell_times, title_of, web_address
from pipeline.publishing.series import Series, series_of
from pipeline.publishing.term_board import Dated, TermBoard, zone_of
from pipeline.publishing.words import Words

_REMEDIES = {
    "first_day": "term: calendars need first_day; add it, such as 2027-02-08",
    "weeks": "term: calendars need weeks; add how many the term has, such as 17",
    "time_zone": "term: calendars need a known time_zone; give one such as Europe/Berlin",
    "weekdays": "term: calendars need days that are different days of the week, such as Mon;Tue or Пн;Вт",
    "bells": "periods: calendars need the start and end of each period that has classes, such as 08:30",
}


def write_calendars(edition: Edition, folder: Path, lang: str = "en", *, students: bool = False) -> None:
    """Raises InputError, with all that is missing, for a term whose classes have no dates or times.

    `students` adds a calendar for each student, under their name.
    """
    words = Words(lang, edition.term.is_session)
    if edition.term.is_session:
        if zone_of(edition.term) is None:
            raise InputError(_REMEDIES["time_zone"])
        files = ExamCalendars(ExamBoard(edition, students), words).files()
    else:
        boards = TermBoard(edition, students)
        if lacking := calendars_lack(boards.latest):
            raise InputError(_REMEDIES[what] for what in lacking)
        files = Calendars(edition, boards, words).files()
    write_export(Path(folder), files, owner_files("", ".ics"))


def calendars_lack(board: Board) -> list[str]:
    """What the term must still be given before its classes have dates and times."""
    term = board.term
    spots = {(entry.periods, entry.placement.day) for entry in board.entries}
    given = {
        "first_day": term.first_day,
        "weeks": term.weeks,
        "time_zone": zone_of(term),
        "weekdays": weekdays_of(term.days),
        "bells": all(None not in bell_times(term, *spot) for spot in spots),
    }
    return [what for what, value in given.items() if not value]


class Calendars(CalendarText):
    """`events` has each owner's: their assignments, and their text."""

    def __init__(self, edition: Edition, boards: TermBoard, words: Words) -> None:
        super().__init__(edition, words)
        self.owners = boards.everyone
        self.recurrence = cache(self._recurrence)
        self.events: dict[Owner, list[tuple[Assignment, str]]] = defaultdict(list)
        self.in_series: dict[str, frozenset[Owner]] = {}  # who has a changed meeting's series
        for series in series_of(boards, self._details):
            self._add_series(series)
        for one in boards.changed:
            if one.meeting.takes_place:
                self._add_single(one)

    def files(self) -> Files:
        """Each calendar's path, with what makes its text."""
        return {file_of(owner, ".ics"): partial(self._text, owner) for owner in self.owners}

    def _text(self, owner: Owner) -> str:
        return self.head(owner.name) + "".join(text for _, text in self.events[owner]) + END

    def _add_series(self, series: Series) -> None:
        """A changed meeting is left out for an owner who no longer has it, such as an absent teacher."""
        self.in_series |= {one.meeting.id: series.owners for one in series.changed.values()}
        texts: dict[tuple[datetime.date, ...], str] = {}
        for owner in series.owners:
            lost = _lost(owner, series) if series.changed else ()
            if lost not in texts:
                texts[lost] = self._series(series, lost) if len(lost) < len(series.dates) else ""
            self.events[owner].append((series.entry.assignment, texts[lost]))

    def _add_single(self, one: Dated) -> None:
        """For those who do not have its series: a booking, a cover, or a class made up for a holiday."""
        event = self._event(self._uid(one.meeting.id), self._changed(one))
        for owner in one.owners - self.in_series.get(one.meeting.id, frozenset()):
            self.events[owner].append((one.entry.assignment, event))

    def _series(self, series: Series, lost: tuple[datetime.date, ...]) -> str:
        placement, dates = series.entry.placement, tuple(sorted(series.dates))
        since = [] if series.later_run is None else [series.later_run]
        uid = self._uid(placement.assignment, placement.number, *since)
        moved = {usual: held for usual, held in series.dates.items() if held != usual}
        instead = {usual: self._span(held, series.times) + series.details for usual, held in moved.items()}
        instead |= {usual: self._changed(one) for usual, one in series.changed.items()}
        events = [
            self._event(uid, self.recurrence(dates, series.times, lost, bool(instead)) + series.details)
        ]
        for usual, text in sorted(instead.items()):
            if usual not in lost:
                events.append(self._event(uid, self._start("RECURRENCE-ID", usual, series.times) + text))
        return "".join(events)

    # When

    def _recurrence(
        self,
        dates: tuple[datetime.date, ...],
        times: Times,
        lost: tuple[datetime.date, ...],
        has_exceptions: bool,
    ) -> str:
        """A rule from the first date to the last, less the dates on which the class does not meet."""
        first = dates[0]
        text = self._span(first, times)
        if len(dates) == 1 and not has_exceptions:
            return text
        offsets = [(date - first) // WEEK for date in dates]
        interval = math.gcd(*offsets) or 1
        ruled = [first + offset * WEEK for offset in range(0, offsets[-1] + 1, interval)]
        text += f"RRULE:FREQ=WEEKLY;INTERVAL={interval};COUNT={len(ruled)}\r\n"
        skipped = (date for date in ruled if date not in dates or date in lost)
        return text + "".join(self._start("EXDATE", date, times) for date in skipped)

    def _span(self, date: datetime.date, times: Times) -> str:
        start, end = times
        if start is None or end is None:
            return self._start("DTSTART", date, times) + self._start("DTEND", date + DAY, times)
        return self._moment("DTSTART", date, start) + self._moment("DTEND", date + (end < start) * DAY, end)

    def _start(self, name: str, date: datetime.date, times: Times) -> str:
        """A meeting in a period that has no bell times is an event of the whole day."""
        start, end = times
        if start is None or end is None:
            return f"{name};VALUE=DATE:{date:%Y%m%d}\r\n"
        return self._moment(name, date, start)

    # What

    def _changed(self, one: Dated) -> str:
        details = self._details(one.board, one.entry, is_booking=one.meeting.planned is None)
        return self._span(one.meeting.date, one.times) + details

    def _details(self, board: Board, entry: Entry, is_booking: bool = False) -> str:
        address = web_address(entry.assignment.link)
        return (
            text_property("SUMMARY", self._summary(board.term, entry))
            + text_property("LOCATION", _location(board.term, entry))
            + text_property("DESCRIPTION", self._description(entry, is_booking))
            + (fold(f"URL:{address}") if address else "")
        )

    def _summary(self, term: Term, entry: Entry) -> str:
        """Subgroups are named, since their classes stand together in the whole group's calendar."""
        assignment = entry.assignment
        subgroups = [name for name in assignment.groups if name in term.group and term.group[name].parent]
        notes = ", ".join(filter(None, [self.words.kind(assignment.kind), *subgroups]))
        return f"{title_of(assignment)} ({notes})" if notes else title_of(assignment)

    def _description(self, entry: Entry, is_booking: bool) -> str:
        assignment, words = entry.assignment, self.words
        teachers = ", ".join(assignment.teachers) or ("" if is_booking else words("vacancy"))
        lines = [
            f"{words('teachers')}: {teachers}" if teachers else "",
            f"{words('groups')}: {', '.join(assignment.groups)}" if assignment.groups else "",
            f"{words('section')}: {assignment.name}" if assignment.course else "",
            words.weeks(entry.placement.weeks),
            assignment.note,
            assignment.link,
        ]
        return "\n".join(filter(None, lines))


def _lost(owner: Owner, series: Series) -> tuple[datetime.date, ...]:
    """The usual dates whose meetings are cancelled, or are no longer this owner's."""
    changed = series.changed.items()
    return tuple(date for date, one in changed if not one.meeting.takes_place or owner not in one.owners)


def _location(term: Term, entry: Entry) -> str:
    if not entry.rooms:
        return ""
    room, *parts = entry.rooms
    place = f"{room} ({', '.join(parts)})" if parts else room
    return ", ".join(filter(None, [place, term.room[room].building if room in term.room else ""]))
