"""The files of a session's site: lists by date, door lists, and a student's own choice."""

import datetime
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from itertools import groupby
from typing import Any
from urllib.parse import quote

from jinja2 import Environment

from pipeline.publishing.calendar_text import END
from pipeline.publishing.edition import Edition
from pipeline.publishing.exams import phrases
from pipeline.publishing.exams.board import Door, ExamBoard, HeldExam, Item
from pipeline.publishing.exams.calendars import ExamCalendars
from pipeline.publishing.exams.pages import ExamPages, doors_file
from pipeline.publishing.folder import Files, file_of
from pipeline.publishing.owners import Owner, natural, title_of
from pipeline.publishing.plan_pages import outside_link
from pipeline.publishing.rendering import asset, data_script, templates_for
from pipeline.publishing.run_report import report_of
from pipeline.publishing.term_board import zone_of
from pipeline.publishing.words import Words

_ASSETS = ("site.css", "phone.css", "print.css", "search.js", "buttons.js")
_EXAM_ASSETS = ("changes.css", "electives.css", "exams.css", "own_exams.js")
_OWN_LABELS = ("clash_of", "not_in_timetable", "not_loaded", "nothing_found", "more_found")


def session_site(edition: Edition, words: Words, report: bool, reasons: bool, students: bool) -> Files:
    """The flags are those of `write_site`."""
    board = ExamBoard(edition, students)
    pages, templates = ExamPages(board, words), templates_for(edition, words)
    calendars = ExamCalendars(board, words) if zone_of(edition.term) else None
    at: dict[datetime.datetime, list[HeldExam]] = defaultdict(list)
    for exam in board.exams:
        at[exam.begins].append(exam)
    doors_at: dict[datetime.datetime, list[Door]] = defaultdict(list)
    for door in board.doors.values():
        doors_at[door.begins].append(door)
    templates.globals.update(
        pages=pages.headings,  # with `board`, for the run report
        board=pages.headings.board,
        exam_pages=pages,
        exam_board=board,
        say=phrases,
        title_of=title_of,
        outside_link=outside_link,
        doors_file=doors_file,
        day_text=cache(words.day),
        at=dict(at),
        doors_at=dict(doors_at),
        has_report=report,
        has_students=students,
        has_calendars=calendars is not None,
        with_reasons=reasons,
        exam_html=cache(partial(_macro, templates)),
    )

    def page(name: str, **values: Any) -> Callable[[], str]:
        return partial(templates.get_template(f"exams/{name}.html").render, {"root": "../"} | values)

    site: Files = {f"assets/{name}": partial(asset, name) for name in (*_ASSETS, *_EXAM_ASSETS)}
    site |= {file_of(owner, ".html"): page("list", owner=owner) for owner in board.lists}
    site |= {f"days/{begins.date()}.html": page("day", date=begins.date(), item_of=Item) for begins in at}
    site |= {doors_file(begins): page("doors", begins=begins) for begins in doors_at}
    if calendars:
        site |= {f"calendars/{name}": text for name, text in calendars.files().items()}
    groups = sorted((one.name for one in board.lists if one.kind == "group"), key=natural)
    site |= _own_data(pages, templates, calendars) | {"my/index.html": page("own", groups=groups)}
    site["assets/names.js"] = lambda: data_script("timetableNames", pages.search_index())
    if report:
        variables = report_of(edition, pages.headings, students)
        site["report.html"] = partial(templates.get_template("report.html").render, variables)
    broken = any(one.winner and one.hard for one in edition.candidates)
    by_date = {date: list(own) for date, own in groupby(at, datetime.datetime.date)}
    return site | {"index.html": page("index", root="", broken=broken, by_date=by_date)}


def _macro(templates: Environment, name: str, argument: object) -> str:
    """One of exams/parts.html."""
    return getattr(templates.get_template("exams/parts.html").module, name)(argument)


def _own_data(pages: ExamPages, templates: Environment, calendars: ExamCalendars | None) -> Files:
    """An index, and for each exam a script that is loaded only when it is chosen. They name no student."""
    board, words = pages.board, pages.words
    shared: dict[str, Any] = templates.globals

    def items(owner: Owner) -> list[Item]:
        return [one for one in board.lists[owner] if isinstance(one, Item)]

    def exam_script(owner: Owner) -> str:
        rows = [
            {"begins": one.exam.begins, "ends": one.exam.ends, "html": shared["exam_html"]("exam_row", one)}
            | {"event": calendars.event(one) if calendars else ""}
            for one in items(owner)
        ]
        rows += [{"html": shared["exam_html"]("unplaced_row", row.name)} for row in board.unplaced_of[owner]]
        return data_script("timetableLoaded", rows)

    exams = sorted((one for one in board.lists if one.kind == "exam"), key=lambda one: natural(one.name))
    index = {
        "labels": {key: words.labels[key] for key in _OWN_LABELS},
        "exams": [[one.name, pages.full_name(one), quote(file_of(one, ".js"))] for one in exams],
        "groups": [
            [
                one.name,
                [row.name for row in (*(item.exam.row for item in items(one)), *board.unplaced_of[one])],
            ]
            for one in board.lists
            if one.kind == "group"
        ],
        "calendar": calendars and [calendars.head(words("my_timetable")), END],
    }
    files: Files = {f"my/{file_of(one, '.js')}": partial(exam_script, one) for one in exams}
    return files | {"my/index.js": partial(data_script, "timetableOwn", index)}
