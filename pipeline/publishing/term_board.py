"""A whole semester, sorted by owner: a board for each publication in force, and the meetings that differ."""

import datetime
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pipeline.model.term import Assignment, Term
from pipeline.model.term_dates import dates_lack
from pipeline.model.timetable import Placement
from pipeline.model.weeks import ALL
from pipeline.publishing.edition import Edition
from pipeline.publishing.owners import Board, Entry, Owner, Times, bell_times
from pipeline.semester.exam_meetings import exam_end
from pipeline.semester.meetings import Meeting


class Dated(NamedTuple):
    """A meeting, as it stands on the board of its date."""

    meeting: Meeting
    board: Board
    entry: Entry
    times: Times
    owners: frozenset[Owner]


def zone_of(term: Term) -> ZoneInfo | None:
    """None if the term names none that is known."""
    try:
        return ZoneInfo(term.time_zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


class TermBoard:
    """For a term without dates it is the edition's one board, with no days and no changes.

    Students have timetables under their names only with `students`.
    """

    def __init__(self, edition: Edition, students: bool = False) -> None:
        self.semester, self.names_students = edition.semester, students
        self.has_dates = not dates_lack(edition.term)
        self.run = edition.run or 0
        self.exported = edition.exported.astimezone(zone_of(edition.term))
        self.latest = Board(edition.term, edition.timetable, self.has_dates, students)
        self.days = self.semester.days if self.has_dates else []
        self.runs = list(dict.fromkeys([*(run for _, run in self.days), self.run]))  # by their first days
        self._boards = {self.run: self.latest}
        self._dated: dict[Meeting, Dated] = {}

    def board(self, run: int) -> Board:
        """That of a run which has been published."""
        if run not in self._boards:
            plan = self.semester.plan(run)
            self._boards[run] = Board(
                plan.term, plan.timetable, crossings=True, named_students=self.names_students
            )
        return self._boards[run]

    @cached_property
    def changed(self) -> list[Dated]:
        """The meetings that the log has changed, cancelled or booked."""
        return [self.dated(one) for one in self.semester.changed.values()] if self.has_dates else []

    @cached_property
    def everyone(self) -> dict[Owner, int]:
        """All who have a timetable at any time of the term, each with the last run that has them."""
        runs = {owner: self.run for one in self.changed for owner in sorted(one.owners)}
        for run in (*self.runs, self.run):
            runs |= dict.fromkeys(self.board(run).everyone, run)
        return runs

    def dated(self, meeting: Meeting) -> Dated:
        """A meeting with its times, and all in whose timetable it stands."""
        if meeting not in self._dated:
            board = self.board(self.semester.plan_on(meeting.date).run)
            placement = Placement(
                meeting.assignment, meeting.number or 0, 0, meeting.period, ALL, meeting.room, meeting.parts
            )
            entry = board.entry(self._assignment(meeting), placement)
            times = self.times_on(meeting.date, entry.periods)
            if entry.assignment.exam and times[0]:
                begins = datetime.datetime.combine(meeting.date, times[0])
                times = times[0], exam_end(entry.assignment, begins).time()
            self._dated[meeting] = Dated(meeting, board, entry, times, board.concerned(entry))
        return self._dated[meeting]

    def times_on(self, date: datetime.date, periods: range) -> Times:
        """Unknown for periods that a later publication no longer has."""
        term = self.semester.plan_on(date).term
        if periods.stop > len(term.periods):
            return None, None
        return bell_times(term, periods, self.semester.day_of_bells(date))

    def _assignment(self, meeting: Meeting) -> Assignment:
        """Its row in the plan, with the people that this meeting has. A booking has only a title."""
        plans = self.semester.plan_on(meeting.date), self.semester.plan(meeting.run)
        rows = (plan.term.assignment.get(meeting.assignment) for plan in plans if meeting.planned)
        row = next(filter(None, rows), None) or Assignment(meeting.assignment, 0)
        return replace(row, teachers=meeting.teachers, groups=meeting.groups, length=meeting.length)
