"""The static site. It needs no server and no network, and its pages can be read without scripts."""

import datetime
from collections import defaultdict
from functools import partial
from pathlib import Path

from jinja2 import Environment

from pipeline.model.term_dates import DAY
from pipeline.publishing.calendars import Calendars, calendars_lack
from pipeline.publishing.change_sheets import ChangeTables, sheet_file
from pipeline.publishing.class_lists import class_list_files
from pipeline.publishing.edition import Edition
from pipeline.publishing.exams.site import session_site
from pipeline.publishing.folder import SITE_FILES, Files, file_of, write_export
from pipeline.publishing.notices import Notice, notices_of
from pipeline.publishing.own_timetable import OWN_ASSETS, own_timetable_files
from pipeline.publishing.owners import Owner, natural
from pipeline.publishing.rendering import asset, data_script, templates_for
from pipeline.publishing.run_report import report_of
from pipeline.publishing.term_board import TermBoard
from pipeline.publishing.term_pages import TermPages
from pipeline.publishing.term_weeks import TermWeeks
from pipeline.publishing.wall import wall_groups
from pipeline.publishing.words import Words

RECENT = 100  # changes on their list; the days' sheets have all
_ASSETS = ("site.css", "phone.css", "print.css", "search.js", "buttons.js", "week.js")
_DATED_ASSETS = ("changes.css", "dates.js")


def write_site(
    edition: Edition,
    folder: Path,
    lang: str = "en",
    *,
    report: bool = False,
    reasons: bool = False,
    students: bool = False,
) -> Path:
    """Write the pages and, if the term has dates, its changes and calendars. Returns the front page.

    `report` adds the run report. `reasons` adds why each change was made, and by whom. `students` adds the
    class lists and each student's timetable: without it no student is named.
    """
    pages = session_site if edition.term.is_session else _term_site
    site = pages(edition, Words(lang, edition.term.is_session), report, reasons, students)
    write_export(Path(folder), site, SITE_FILES)
    return Path(folder) / "index.html"


def _term_site(edition: Edition, words: Words, report: bool, reasons: bool, students: bool) -> Files:
    boards = TermBoard(edition, students)
    weeks, notices = TermWeeks(boards, words), notices_of(boards, words, reasons)
    pages, lacking = TermPages(boards, weeks, notices, words), calendars_lack(boards.latest)
    tables = ChangeTables(weeks, pages.links)
    templates = templates_for(edition, words)
    first_day = edition.term.first_day if edition.term.weeks else None
    templates.globals.update(
        pages=pages.latest,
        term_pages=pages,
        tables=tables,
        board=boards.latest,
        has_report=report,
        has_changes=boards.has_dates,
        has_courses=bool(boards.latest.sections),
        has_students=bool(boards.latest.named),
        week_one=first_day and first_day - first_day.weekday() * DAY,
        calendar_notes=weeks.notes(),
        lacking=", ".join(words(f"lacks_{what}") for what in lacking),
        broken=any(one.winner and one.hard for one in edition.candidates),
    )

    def owner_page(owner: Owner) -> str:
        calendar = "" if lacking else f"calendars/{pages.links[owner].href.removesuffix('.html')}.ics"
        return templates.get_template("week.html").render(owner=owner, calendar=calendar, root="../")

    site: Files = {f"assets/{name}": partial(asset, name) for name in _ASSETS}
    if boards.has_dates:
        site |= {f"assets/{name}": partial(asset, name) for name in _DATED_ASSETS}
        site["assets/weeks.js"] = partial(_weeks_script, weeks)
        site |= _change_pages(templates, tables, notices)
    site |= {file_of(owner, ".html"): partial(owner_page, owner) for owner in pages.links}
    calendars = None if lacking else Calendars(edition, boards, words)
    if calendars:
        site |= {f"calendars/{name}": text for name, text in calendars.files().items()}
    if boards.latest.sections:
        site |= {f"assets/{name}": partial(asset, name) for name in OWN_ASSETS}
        site |= own_timetable_files(templates, pages, calendars)
    if boards.latest.named:
        site |= class_list_files(templates, pages.latest)
    site["assets/names.js"] = partial(_search_index, pages)
    if report:
        variables = report_of(edition, pages.latest, students)
        site["report.html"] = partial(templates.get_template("report.html").render, variables)
    site["index.html"] = partial(
        templates.get_template("index.html").render,
        directory=_directory(pages),
        links=pages.links,
        full_name=lambda owner: pages.of(owner).full_name(owner),
    )
    return site


def _change_pages(templates: Environment, tables: ChangeTables, notices: list[Notice]) -> Files:
    """The list of recent changes, and a sheet for each date that has any."""
    on: dict[datetime.date, list[Notice]] = defaultdict(list)
    for notice in notices:
        for date in notice.dates:
            on[date].append(notice)
    sheet, recent = templates.get_template("day_sheet.html"), templates.get_template("recent_changes.html")
    files: Files = {
        sheet_file(date): partial(sheet.render, tables.sheet(date, on[date]), root="../") for date in on
    }
    rows = tables.rows(notices[:RECENT], "{}.html")
    files["changes/index.html"] = partial(recent.render, rows=rows, dates=sorted(on), root="../")
    return files


def _weeks_script(weeks: TermWeeks) -> str:
    rows = [{**week._asdict(), "columns": [one._asdict() for one in week.columns]} for week in weeks.weeks]
    return data_script("timetableWeeks", rows)


def _search_index(pages: TermPages) -> str:
    rows = [
        [pages.of(owner).full_name(owner), pages.links[owner].href, pages.of(owner).role(owner)]
        for owner in sorted(pages.links, key=lambda owner: natural(owner.name))
    ]
    return data_script("timetableNames", rows)


def _directory(pages: TermPages) -> dict[str, list[tuple[str, list[Owner]]]]:
    """Groups, courses, teachers by department and rooms by building. Subgroups are on their group's page."""
    board, term = pages.boards.latest, pages.boards.latest.term
    groups = [row.name for row in term.groups if not row.parent]
    groups += [owner.name for owner in wall_groups(board)]
    sections = {
        "group": [("", name) for name in dict.fromkeys(groups)],
        "course": [("", name) for name in board.sections],
        "teacher": [(row.department, row.name) for row in term.teachers],
        "room": [(row.building, row.name) for row in term.rooms],
    }
    directory = {}
    for kind, rows in sections.items():
        under: dict[str, list[Owner]] = defaultdict(list)
        for heading, name in sorted(rows, key=lambda row: (not row[0], natural(row[0]), natural(row[1]))):
            under[heading].append(Owner(kind, name))
        if former := [one for one in pages.links if one.kind == kind and one not in board.everyone]:
            under[pages.words("former")] += sorted(former, key=lambda owner: natural(owner.name))
        if under:
            directory[kind] = list(under.items())
    return directory
