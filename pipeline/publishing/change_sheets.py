"""Changes as tables: the list of recent ones, and a day's sheet to print."""

import datetime
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pipeline.publishing.edition import Edition
from pipeline.publishing.folder import replace_file, reporting_faults
from pipeline.publishing.notices import Notice, notices_of, particulars, period_of
from pipeline.publishing.owners import Owner, times_text, title_of
from pipeline.publishing.plan_pages import Link, section_links
from pipeline.publishing.rendering import asset, templates_for
from pipeline.publishing.term_board import Dated, TermBoard
from pipeline.publishing.term_weeks import TermWeeks
from pipeline.publishing.words import Words
from pipeline.semester.decisions import check_date


class Row(NamedTuple):
    """A notice in a table. It stands under the time at which the reader would look for the class."""

    date: Link | None  # None on a day's sheet
    period: str
    times: str
    title: str
    kind: str
    groups: tuple[Link, ...]
    marks: str
    was: str
    now: str
    reasons: str


def write_day_sheet(
    edition: Edition, path: Path, date: datetime.date, lang: str = "en", *, reasons: bool = False
) -> None:
    """One date's changes, as a page that stands alone. Raises InputError for a date outside the term."""
    words, boards = Words(lang, edition.term.is_session), TermBoard(edition)
    check_date(boards.semester.plan_on(date), date)
    notices = [one for one in notices_of(boards, words, reasons) if date in one.dates]
    sheet = ChangeTables(TermWeeks(boards, words), {}).sheet(date, notices)
    styles = {name: asset(f"{name}.css") for name in ("site", "changes", "phone", "print")}
    page = templates_for(edition, words).get_template("day_sheet.html").render(sheet, styles=styles)
    with reporting_faults(path):
        replace_file(path, page.encode())


def sheet_file(date: datetime.date) -> str:
    """Its path in the site."""
    return f"changes/{date}.html"


class ChangeTables:
    """A name that `links` lacks is plain text."""

    def __init__(self, weeks: TermWeeks, links: Mapping[Owner, Link]) -> None:
        self.weeks, self.words, self.links = weeks, weeks.words, links
        self.new_plans = [first for _, first, _ in weeks.stretches()[1:]]
        self._rows: dict[tuple[str, str], Row] = {}

    def rows(self, notices: Iterable[Notice], href: str) -> list[Row]:
        """Each under its planned date, which links to `href` with that date put in."""
        rows = []
        for notice in notices:
            first = notice.replaced or notice.now
            date = first.meeting.date
            key = first.meeting.id, href
            if key not in self._rows:
                link = Link(self.words.day(date), href.format(date))
                self._rows[key] = self._row(notice, first)._replace(date=link)
            rows.append(self._rows[key])
        return rows

    def sheet(self, date: datetime.date, notices: Iterable[Notice]) -> dict[str, Any]:
        """The variables of templates/day_sheet.html, from the notices that bear on this date."""
        placed = [(_on(date, one), one) for one in notices]
        placed.sort(key=lambda pair: (pair[0].meeting.period, pair[0].meeting.groups, pair[0].meeting.id))
        column = self.weeks.columns.get(date)
        notes = [column.note if column else ""]
        notes += [self.words("new_plan", date=self.words.date(date))] if date in self.new_plans else []
        return {
            "heading": f"{self.words.weekday(date)}, {self.words.date(date)}",
            "remarks": [note for note in notes if note],
            "rows": [self._row(notice, first) for first, notice in placed],
            "as_of": self.words.moment(self.weeks.boards.exported),
        }

    def _row(self, notice: Notice, first: Dated) -> Row:
        words, now, assignment = self.words, notice.now, first.entry.assignment
        is_held = now.meeting.takes_place
        was = notice.was or (None if is_held else now)
        groups = tuple(self.links.get(Owner("group", name), Link(name, "")) for name in assignment.groups)
        return Row(
            date=None,
            period=period_of(first),
            times="–".join(times_text(first.times)),
            title=title_of(assignment),
            kind=words.kind(assignment.kind),
            groups=groups + section_links(assignment, self.links),
            marks=notice.marks,
            was=particulars(was, first, words, whole=True) if was else "",
            now=particulars(now, first, words, whole=True) if is_held else "",
            reasons=notice.reasons,
        )


def _on(date: datetime.date, notice: Notice) -> Dated:
    """The meeting as planned, unless it has come from another date."""
    return notice.replaced if notice.replaced and notice.replaced.meeting.date == date else notice.now
