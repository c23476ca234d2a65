"""The tables as a workbook to type in: a guide, a note on every header, and drop-down lists."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from pipeline.formats.formulas import guarded
from pipeline.formats.tables.definitions import CELL_LIMIT, GUIDE_SHEET, Cell, Grid, Layout
from pipeline.formats.tables.session_definitions import layouts_for
from pipeline.formats.tables.slots import day_names
from pipeline.formats.tables.table import column_letter
from pipeline.formats.whole_files import writing
from pipeline.model.errors import InputError
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import RuleType
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE, ExamRule
from pipeline.validation.row_checks import ABSENCE_KINDS

_LIST_LIMIT = 255  # characters of a drop-down list that is typed out: Excel's
_SPARE_ROWS = 20_000  # below the last row, with the drop-down lists ready
_NUMBERS = {
    "size",
    "capacity",
    "per_week",
    "total",
    "length",
    "limit",
    "priority",
    "value",
    "weight",
    "option",
    "periods",
    "exam_capacity",
    "minutes",
    "penalty",
}
_DARK, _LIGHT = "#1F3A5F", "#DCE6F2"
_ADVICE = (
    "Each sheet is a table. Put your own rows in place of any examples.",
    "Dark headers must be filled in; light ones may stay blank. Point at a header to read its note.",
    "Separate the items of a list with a semicolon: ET-11;ET-12. Drop-down lists also let you type.",
    "Then: timetable check THIS.xlsx, and timetable run THIS.xlsx. This sheet is not read.",
)
_PURPOSES = {
    "term": "One row: the semester's name, teaching days and dates.",
    "periods": "The periods of a day, and their bell times.",
    "teachers": "Everyone who teaches.",
    "groups": "Groups of students, and their subgroups.",
    "rooms": "Rooms, their seats and their equipment.",
    "assignments": "Who teaches what to whom, and how often.",
    "unavailable": "Optional: when a teacher, a group, a room or everyone cannot have classes.",
    "fixed": "Optional: classes whose time or room is already decided.",
    "rules": "Optional: your own demands and wishes, from the list below.",
    "travel": "Optional: free periods needed between two buildings.",
    "holidays": "Optional: days off, breaks, and days whose classes are held on another date.",
    "students": "Optional: students who choose their own courses.",
    "enrolments": "Optional: which of those students takes which course.",
}
_SESSION_PURPOSES = _PURPOSES | {
    "term": "One row: the session's name and time zone.",
    "sittings": "The dates and times at which exams may be held.",
    "exams": "Who sits what, who examines, and for how long.",
    "teachers": "Optional: everyone who examines or invigilates.",
    "groups": "Optional: groups of students, and their subgroups.",
    "unavailable": "Optional: when a teacher, a group, a room or everyone cannot have exams.",
    "students": "Optional: students who sit exams of their own.",
    "enrolments": "Optional: which of those students sits which exam.",
}


def write_workbook(grids: dict[str, Grid], path: Path) -> None:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        _write_guide(book, grids)
        choices = _choices(grids)
        for name, grid in grids.items():
            sheet = _write_table(book, layouts_for(grids)[name], grid)
            header, rows = grid
            for position, column in enumerate(header):
                if source := choices.get((name, column)):
                    offer = {"validate": "list", "source": source, "show_error": False}
                    sheet.data_validation(1, position, len(rows) + _SPARE_ROWS, position, offer)
    with writing(path):
        path.write_bytes(content.getvalue())


def _new_sheet(book: Any, name: str) -> Any:
    sheet = book.add_worksheet(name)
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    sheet.set_header("&C&A")
    return sheet


def _first_rule_row(grids: dict[str, Grid]) -> int:
    """Of the guide, from 0."""
    return len(_ADVICE) + len(grids) + 6


def _catalogue(grids: dict[str, Grid]) -> Mapping[str, RuleType | ExamRule]:
    return EXAM_CATALOGUE if "sittings" in grids else CATALOGUE


def _write_guide(book: Any, grids: dict[str, Grid]) -> None:
    sheet = _new_sheet(book, GUIDE_SHEET)
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": _DARK})
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, 1, 100)
    sheet.set_column(2, 3, 28)
    is_session = "sittings" in grids
    title = "The tables of an exam session" if is_session else "The tables of a term"
    sheet.write(0, 0, title, book.add_format({"bold": True, "font_size": 16}))
    sheet.write_column(2, 0, _ADVICE)
    top = len(_ADVICE) + 3
    sheet.write_row(top, 0, ("Sheet", "Holds", "", ""), heading)
    for row, name in enumerate(grids, top + 1):
        sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        sheet.write(row, 1, (_SESSION_PURPOSES if is_session else _PURPOSES)[name])
    first_rule = _first_rule_row(grids)
    sheet.write_row(first_rule - 1, 0, ("Rule", "Counts as a breach", "Applies to", "Needs"), heading)
    for row, (name, rule) in enumerate(_catalogue(grids).items(), first_rule):
        targets = ", ".join(f"{target}s" for target in rule.targets)
        targets = targets.replace("assignment", "exam") if is_session else targets
        sheet.write_row(row, 0, (name, rule.amount, targets, ", ".join(rule.needs)), wrapped)
        sheet.set_row(row, 15 * (1 + len(rule.amount) // 100))


def _write_table(book: Any, layout: Layout, grid: Grid) -> Any:
    """Columns of words are formatted as text, so that a spreadsheet leaves `1-8` and `007` as typed."""
    name, (header, rows) = layout.name, grid
    sheet = _new_sheet(book, name)
    text, number = book.add_format({"num_format": "@", "indent": 1}), book.add_format({"align": "center"})
    for position, column in enumerate(map(layout.column, header)):
        width = max([len(column.name), *(len(str(row[position] or "")) for row in rows[:1000])])
        numeric = column.name in _NUMBERS or (name, column.name) in (("term", "weeks"), ("periods", "period"))
        sheet.set_column(position, position, min(50, max(11, width + 5)), number if numeric else text)
        colours = {"font_color": "white", "bg_color": _DARK} if column.required else {"bg_color": _LIGHT}
        alignment = {"align": "center"} if numeric else {"indent": 1}
        sheet.write_string(0, position, column.name, book.add_format({"bold": True, **colours, **alignment}))
        sheet.write_comment(0, position, column.note, {"x_scale": 2, "font_size": 10})
    for at, row in enumerate(rows, 1):
        for position, cell in enumerate(row):
            _write_cell(sheet, at, position, cell)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    return sheet


def _write_cell(sheet: Any, row: int, column: int, cell: Cell) -> None:
    if isinstance(cell, float) and float(f"{cell:.15g}") != cell:  # more digits than a spreadsheet keeps
        cell = repr(cell)
    if isinstance(cell, int | float):
        sheet.write_number(row, column, cell)
    elif cell and len(cell) > CELL_LIMIT:
        raise InputError(
            f"sheet {sheet.name}, row {row + 1}: a workbook's cell holds at most {CELL_LIMIT:,} characters; "
            "write the tables to a folder instead"
        )
    elif cell and cell.startswith("<r>"):  # XlsxWriter would take it for its own markup
        sheet.write_string(row, column, "\\u{3c}" + cell[1:])
    elif cell:
        sheet.write_string(row, column, guarded(cell) if cell.startswith("'") else cell)


def _choices(grids: dict[str, Grid]) -> dict[tuple[str, str], str | list[str]]:
    """What each column's drop-down list offers: words, or another sheet's column."""

    def column_of(table: str, column: str) -> str:
        header, rows = grids.get(table, ([], []))
        if column not in header:
            return ""
        letter = column_letter(header.index(column))
        return f"={table}!${letter}$2:${letter}${len(rows) + _SPARE_ROWS}"

    days = [] if "sittings" in grids else list(day_names(str(grids["term"][1][0][1])))
    if len(",".join(days)) > _LIST_LIMIT or any(mark in day for day in days for mark in ',"'):
        days = []
    groups, rooms, buildings = (
        column_of("groups", "group"),
        column_of("rooms", "room"),
        column_of("rooms", "building"),
    )
    periods, weeks = column_of("periods", "period"), ["all", "odd", "even"]
    assignments, first_rule = column_of("assignments", "assignment"), _first_rule_row(grids)
    choices: dict[tuple[str, str], str | list[str]] = {
        ("periods", "day"): days,
        ("groups", "parent"): groups,
        ("assignments", "kind"): ["lecture", "practical", "lab", "seminar"],
        ("assignments", "teachers"): column_of("teachers", "teacher"),
        ("assignments", "groups"): groups,
        ("assignments", "weeks"): weeks,
        ("assignments", "rooms"): rooms,
        ("assignments", "with"): assignments,
        ("unavailable", "kind"): list(ABSENCE_KINDS),
        ("unavailable", "day"): days,
        ("unavailable", "period"): periods,
        ("unavailable", "weeks"): weeks,
        ("fixed", "assignment"): assignments,
        ("fixed", "day"): days,
        ("fixed", "period"): periods,
        ("fixed", "weeks"): weeks,
        ("fixed", "room"): rooms,
        ("rules", "rule"): f"={GUIDE_SHEET}!$A${first_rule + 1}:$A${first_rule + len(_catalogue(grids))}",
        ("rules", "applies_to"): ["groups", "teachers", "students", "assignments", "rooms"],
        ("rules", "weight"): ["hard", "0", "1", "5", "10", "20"],
        ("travel", "from"): buildings,
        ("travel", "to"): buildings,
        ("holidays", "counted"): ["yes", "no"],
        ("students", "group"): groups,
        ("enrolments", "student"): column_of("students", "student"),
        ("enrolments", "course"): column_of("assignments", "course"),
        ("enrolments", "assignment"): assignments,
    }
    if "sittings" not in grids:
        return choices
    return choices | {
        ("exams", "groups"): groups,
        ("exams", "examiners"): column_of("teachers", "teacher"),
        ("exams", "rooms"): rooms,
        ("exams", "alone"): ["yes", "no"],
        ("exams", "date"): column_of("sittings", "date"),
        ("unavailable", "kind"): [kind.replace("assignment", "exam") for kind in ABSENCE_KINDS],
        ("rules", "applies_to"): ["students", "groups", "teachers", "exams"],
        ("enrolments", "exam"): column_of("exams", "exam"),
    }
