"""The page on which a student puts their own week together, and the data from which it does.

Each group and each course has a script of its own, which the page loads only when it is chosen. They hold the
cards and the calendar events of the other pages as those have them, and no student's name.
"""

from functools import partial
from typing import Any
from urllib.parse import quote

from jinja2 import Environment

from pipeline.model.term import Assignment
from pipeline.model.weeks import week_numbers
from pipeline.publishing.calendar_text import END
from pipeline.publishing.calendars import Calendars
from pipeline.publishing.folder import Files, file_of
from pipeline.publishing.owners import Entry, Owner, bell_times, natural, period_name
from pipeline.publishing.plan_pages import DayBells, Mark, Pages
from pipeline.publishing.rendering import data_script
from pipeline.publishing.term_pages import TermPages

OWN_ASSETS = ("electives.css", "own_week.js", "own_choice.js")
_LABELS = (
    *("no_classes", "own_bells", "clash", "clash_of", "would_clash", "choose_section", "sections_to_choose"),
    *("remove", "not_in_timetable", "not_loaded", "nothing_found", "more_found", "unplaced"),
)

Data = dict[str, Any]


def own_timetable_files(templates: Environment, pages: TermPages, calendars: Calendars | None) -> Files:
    """The folder `my/` of the site."""
    data = _OwnData(templates, pages, calendars)
    files: Files = {f"my/{file_of(owner, '.js')}": partial(data.script, owner) for owner in data.owners}
    files["my/index.js"] = lambda: data_script("timetableOwn", data.index())
    groups = [owner.name for owner in data.owners if owner.kind == "group"]
    files["my/index.html"] = partial(templates.get_template("own.html").render, groups=groups, root="../")
    return files


class _OwnData:
    def __init__(self, templates: Environment, pages: TermPages, calendars: Calendars | None) -> None:
        self.html: Data = templates.globals
        self.pages, self.words, self.calendars = pages, pages.words, calendars
        self.board = pages.boards.latest
        owners = (owner for owner in self.board.everyone if owner.kind in ("group", "course"))
        self.owners = sorted(owners, key=lambda owner: natural(owner.name))
        self._bell_sets: dict[tuple[object, ...], int] = {}

    # What every student's page needs

    def index(self) -> Data:
        pages, calendars = self.pages, self.calendars
        plans = [self._plan(run) for run in pages.runs]
        bells_on = {str(date): self._bells(pages.bells_on(date)) for date in pages.weeks.columns}
        return {
            "labels": {key: self.words.labels[key] for key in _LABELS},
            "sources": [
                [*owner, pages.latest.full_name(owner), quote(file_of(owner, ".js"))] for owner in self.owners
            ],
            "plans": plans,
            "bellsOn": bells_on,
            "bells": [{"html": html, "differing": differing} for html, differing in self._bell_sets],
            "calendar": calendars and [calendars.head(self.words("my_timetable")), END],
        }

    def _plan(self, run: int) -> Data:
        pages = self.pages.under(run)
        stretches = [(first, last) for its, first, last in self.pages.stretches if its == run]
        return {
            "run": run,
            "stretches": [[first, last, self.words.dates(first, last)] for first, last in stretches],
            "side": self.html["html_side_bells"][pages.side],
            "periods": len(pages.side),
            "weeks": pages.term.week_count,
            "grids": pages.grid_count,
            "days": list(zip(pages.day_names, map(self._bells, pages.day_bells), strict=True)),
        }

    def _bells(self, bells: DayBells) -> int:
        """Their place among the distinct sets of bells."""
        html = tuple(self.html["html_day_bell"][bell] for bell in bells.periods)
        return self._bell_sets.setdefault((html, tuple(sorted(bells.differing))), len(self._bell_sets))

    # One group or course

    def script(self, owner: Owner) -> str:
        pages, unplaced = self.pages, self.board.unplaced_of[owner]
        events = self.calendars.events[owner] if self.calendars else []
        dates = {}
        for date, entries in pages.dated_entries(owner).items():
            under, bells = pages.under(pages.weeks.columns[date].run), pages.bells_on(date)
            dates[str(date)] = [self._class(under, owner, one, bells, mark) for one, mark in entries.items()]
        data = {
            "plans": {run: self._classes(pages.under(run), owner) for run in pages.runs},
            "dates": dates,
            "unplaced": [
                _of(row) | {"card": self.html["html_class_card"][pages.latest.card(owner, row)]}
                for row in unplaced
            ],
            "events": [_of(row) | {"text": text} for row, text in events],
        }
        if owner.kind == "course":
            data["sections"] = [self._section(owner, row) for row in self.board.sections[owner.name]]
        return data_script("timetableLoaded", data)

    def _classes(self, pages: Pages, owner: Owner) -> list[Data]:
        entries = pages.board.entries_of[owner]
        return [self._class(pages, owner, one, pages.day_bells[one.placement.day]) for one in entries]

    def _class(
        self, pages: Pages, owner: Owner, entry: Entry, bells: DayBells, mark: Mark | None = None
    ) -> Data:
        return _of(entry.assignment) | {
            "day": entry.placement.day,
            "start": entry.periods.start,
            "end": entry.periods.stop,
            "weeks": list(week_numbers(entry.weeks)),
            "isGone": bool(mark and mark.is_gone),
            "card": self.html["html_class_card"][pages.placed(owner, entry, bells, mark)],
        }

    def _section(self, course: Owner, row: Assignment) -> Data:
        times = [self._time(one) for one in self.board.entries_of[course] if one.assignment is row]
        return {
            "name": row.name,
            "kind": row.kind,
            "kindName": self.words.kind(row.kind),
            "partner": row.with_section,
            "about": " · ".join([*(times or [self.words("unplaced")]), *row.teachers]),
        }

    def _time(self, entry: Entry) -> str:
        """`Mon 10:15, odd weeks`, or without bells `Mon, period 2`."""
        term, one, words = self.board.term, entry.placement, self.words
        day, start = words.days(term, short=True)[one.day], bell_times(term, entry.periods, one.day)[0]
        period = f"{words('period').lower()} {period_name(term, one.period)}"
        when = f"{day}, {period}" if start is None else f"{day} {start:%H:%M}"
        return ", ".join(filter(None, [when, words.weeks(one.weeks)]))


def _of(row: Assignment) -> Data:
    """What tells whether a class is among those chosen."""
    return {"name": row.name, "course": row.course, "kind": row.kind}
