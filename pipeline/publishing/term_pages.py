"""What an owner's page shows of a whole term: each weekly plan, and each date that departs from its plan.

assets/dates.js puts a week together from these, so a page does not grow with the number of weeks.
"""

import datetime
from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from pipeline.model.weeks import ALL
from pipeline.publishing.notices import Notice, particulars
from pipeline.publishing.owners import Entry, Owner
from pipeline.publishing.plan_pages import Bell, Day, DayBells, Mark, Pages, bells_of, links_to
from pipeline.publishing.term_board import TermBoard
from pipeline.publishing.term_weeks import Column, TermWeeks
from pipeline.publishing.week_grid import lay_out
from pipeline.publishing.words import Words

Marked = dict[Entry, Mark | None]  # classes, each with what tells of its change


class ShownPlan(NamedTuple):
    """An owner's week, under all the runs that have it alike."""

    runs: list[int]
    side: tuple[Bell, ...]
    grids: list[list[Day]]
    stretches: list[tuple[datetime.date, datetime.date]]


class TermPages:
    """`notices` are the latest first."""

    def __init__(self, boards: TermBoard, weeks: TermWeeks, notices: list[Notice], words: Words) -> None:
        self.boards, self.weeks, self.words = boards, weeks, words
        self.links = links_to(boards.everyone)
        self.under = cache(lambda run: Pages(boards.board(run), words, self.links))
        self.latest = self.under(boards.run)
        self.runs = list(dict.fromkeys([boards.run, *reversed(boards.runs)]))  # the latest first
        self.notices_of: dict[Owner, list[Notice]] = defaultdict(list)
        for notice in notices:
            for owner in notice.owners:
                self.notices_of[owner].append(notice)
        self.stretches = weeks.stretches()
        self._sides = {column.date: week.run for week in weeks.weeks for column in week.columns}
        self._on_a_date = cache(_on_a_date)
        self.bells_on = cache(self._bells_on)
        self._under_other_bells = [date for date, one in weeks.columns.items() if self._has_other_side(one)]

    def of(self, owner: Owner) -> Pages:
        """Those of the last plan that has this owner."""
        return self.under(self.boards.everyone[owner])

    def plans(self, owner: Owner) -> list[ShownPlan]:
        """The latest first."""
        plans: list[ShownPlan] = []
        for run in self.runs:
            pages = self.under(run)
            grids = pages.grids(owner)
            alike = next((one for one in plans if (one.side, one.grids) == (pages.side, grids)), None)
            if alike is None:
                plans.append(alike := ShownPlan([], pages.side, grids, []))
            alike.runs.append(run)
            alike.stretches.extend((first, last) for its, first, last in self.stretches if its == run)
        return plans

    def dates(self, owner: Owner) -> list[tuple[datetime.date, Day]]:
        """The dates on which the plan's day would not be true for this owner."""
        return [(date, self._day(owner, date, own)) for date, own in self.dated_entries(owner).items()]

    def dated_entries(self, owner: Owner) -> dict[datetime.date, Marked]:
        """For each of those dates: all that stands on it."""
        notices: dict[datetime.date, list[Notice]] = {date: [] for date in self._under_other_bells}
        for notice in self.notices_of.get(owner, ()):
            for date in notice.dates:
                notices.setdefault(date, []).append(notice)
        return {
            date: self._entries(owner, self.weeks.columns[date], notices[date]) for date in sorted(notices)
        }

    def _day(self, owner: Owner, date: datetime.date, entries: Marked) -> Day:
        column = self.weeks.columns[date]
        pages = self.under(column.run)
        return pages.day(
            owner, column.name, lay_out(pages.board, owner, entries), self.bells_on(date), entries
        )

    def _entries(self, owner: Owner, column: Column, notices: list[Notice]) -> Marked:
        pages, marks = self.under(column.run), self._marks(owner, column.date, notices)
        replaced = (one.replaced.meeting for one in notices if one.replaced)
        gone = {(one.assignment, one.number) for one in replaced if one.date == column.date}
        planned = [
            entry
            for entry in pages.board.entries_of[owner]
            if column.week and entry.placement.day == column.day and entry.weeks >> column.week - 1 & 1
            if (entry.placement.assignment, entry.placement.number) not in gone
        ]
        return {**dict.fromkeys(self._on_a_date(entry, pages) for entry in planned), **marks}

    def _marks(self, owner: Owner, date: datetime.date, notices: list[Notice]) -> dict[Entry, Mark]:
        """A meeting where it now is, and where it was if the owner would otherwise look for it in vain."""
        marks = {}
        for notice in notices:
            now, was, is_held = notice.now, notice.was, notice.now.meeting.takes_place
            is_here = owner in now.owners and now.meeting.date == date
            if is_here:
                remark = self._remark("was", particulars(was, now, self.words) if was else "", notice)
                marks[now.entry] = Mark(notice.marks, remark, not is_held, now.meeting.planned is None)
            old = notice.replaced
            if not old or old.meeting.date != date or owner not in old.owners:
                continue
            if not is_here or old.meeting.period != now.meeting.period:
                remark = self._remark("now", particulars(now, old, self.words) if is_held else "", notice)
                marks[old.entry] = Mark(notice.marks, remark, True, False)
        return marks

    def _remark(self, label: str, text: str, notice: Notice) -> str:
        return " · ".join(filter(None, [text and f"{self.words(label)}: {text}", notice.reasons]))

    def _bells_on(self, date: datetime.date) -> DayBells:
        term, side = self.under(self.weeks.columns[date].run).term, self.under(self._sides[date]).term
        return DayBells(term, self.boards.semester.day_of_bells(date), side, self.words)

    def _has_other_side(self, column: Column) -> bool:
        """If a republication changes the bells within a week, those at the side are wrong for some days."""
        side = self._sides[column.date]
        if not column.week or column.run == side:
            return False
        return bells_of(self.under(column.run).term, None) != self.under(side).side


def _on_a_date(entry: Entry, pages: Pages) -> Entry:
    """On the first day of the board, as changed meetings are, and filling both halves of its periods."""
    return replace(entry, placement=entry.placement._replace(day=0), weeks=pages.term.mask(ALL))
