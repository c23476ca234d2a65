"""The workbook: wall sheets of groups, teachers and rooms, and the classes as a flat list."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from pipeline.formats.timetables import timetable_rows
from pipeline.model.term import Assignment
from pipeline.publishing.edition import Edition
from pipeline.publishing.exams.board import ExamBoard
from pipeline.publishing.exams.sheets import exam_sheets
from pipeline.publishing.owners import Board, Owner, bell_times, bells, period_name, tint_of
from pipeline.publishing.student_sheets import student_sheets
from pipeline.publishing.table_book import NAVY, RULE, THIN, TableBook, new_workbook, write_text
from pipeline.publishing.wall import HEAD_HEIGHTS, SIDE_WIDTHS, Band, Cell, Wall, plan_wall, wall_groups
from pipeline.publishing.week_grid import WIDTH
from pipeline.publishing.words import Words

_OWNERS_A_SHEET = 2000  # within Excel's 16,384 columns and 1,023 page breaks
_A3 = 8
_HEAD, _SIDE = len(HEAD_HEIGHTS), len(SIDE_WIDTHS)
_SHADE = "#EDF0F6"
_TINTS = ("#E1EBFC", "#E2F3E6", "#FDEED3", "#EFE6FB", "#DCF2F3", "#FCE5EA")
_NONE, _MEDIUM = 0, 2
_DIGIT_POINTS = 6.36  # in the workbook's default font
_DIGIT_PIXELS = 7  # as XlsxWriter counts, in any font
_CENTRED = {"align": "center", "valign": "vcenter", "text_wrap": True}
_FLAT_WIDTHS = (18, 10, 9, 10, 10, 12, 34, 13, 28, 28, 9, 9, 18)


def write_workbook(edition: Edition, path: Path, lang: str = "en", *, students: bool = False) -> None:
    """`students` adds the class lists and each student's week: without it no student is named."""
    words = Words(lang, edition.term.is_session)
    with new_workbook(edition, Path(path)) as workbook:
        if edition.term.is_session:
            book = TableBook(workbook, words, words.imprint(edition))
            for table in exam_sheets(ExamBoard(edition, students), words):
                book.add_table(*table)
        else:
            _add_term(workbook, edition, words, students)


def _add_term(workbook: Workbook, edition: Edition, words: Words, students: bool) -> None:
    board = Board(edition.term, edition.timetable, named_students=students)
    book = _Book(workbook, board, words, words.imprint(edition))
    for kind, owners in (board.owners | {"group": wall_groups(board)}).items():
        for number, first in enumerate(range(0, len(owners), _OWNERS_A_SHEET), 1):
            name = words(f"{kind}s") + (f" {number}" if number > 1 else "")
            book.add_wall(name, owners[first : first + _OWNERS_A_SHEET])
    book.add_list(words("classes"), _placed_rows(edition))
    if board.unplaced:
        book.add_list(words("unplaced"), map(_unplaced_row, board.unplaced))
    if board.named:
        for listed in student_sheets(board, words):
            book.add_table(*listed)


class _Book(TableBook):
    def __init__(self, workbook: Workbook, board: Board, words: Words, imprint: str) -> None:
        super().__init__(workbook, words, imprint)
        self.board, self.term = board, board.term
        self.rows_a_day = 2 * len(self.term.periods)
        self.bold, self.plain = self.style(bold=True), self.style()

    def add_wall(self, name: str, owners: list[Owner]) -> None:
        wall = plan_wall(self.board, owners, self.words)
        sheet = self.workbook.add_worksheet(name)
        self._set_up_wall(sheet, wall)
        self._write_sides(sheet)
        title = f"{self.words('timetable')} · {self.term.name} · {name}"
        for page in wall.pages:
            columns = range(page[0].columns.start, page[-1].columns.stop)
            style = self.style(bold=True, font_size=16, font_color=NAVY, valign="vcenter", shrink=True)
            _block(sheet, range(1), _shifted(columns, _SIDE), title, style)
            self._write_page(sheet, page, len(wall.fit.heights))

    def _set_up_wall(self, sheet: Worksheet, wall: Wall) -> None:
        for column, width in enumerate(SIDE_WIDTHS):
            sheet.set_column_pixels(column, column, _pixels(width))
        for band in (band for page in wall.pages for band in page):
            for column, (left, right) in zip(
                _shifted(band.columns, _SIDE), pairwise(band.edges), strict=True
            ):
                pixels = _pixels(wall.fit.owner_width * (right - left) / WIDTH)
                sheet.set_column_pixels(
                    column, column, pixels, self.style(right=THIN if right == WIDTH else _NONE)
                )
        for row, height in enumerate([*HEAD_HEIGHTS, *wall.fit.heights]):
            sheet.set_row(row, height)
        sheet.freeze_panes(_HEAD, _SIDE)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A3)
        sheet.set_print_scale(round(100 * wall.fit.scale))
        last_row, last_column = len(wall.fit.heights) - 1, wall.pages[-1][-1].columns[-1]
        sheet.print_area(0, 0, _HEAD + last_row, _SIDE + last_column)
        sheet.repeat_rows(0, _HEAD - 1)
        sheet.repeat_columns(0, _SIDE - 1)
        sheet.set_v_pagebreaks([_SIDE + page[0].columns.start for page in wall.pages[1:]])
        sheet.set_h_pagebreaks([_HEAD + row for row in wall.fit.row_breaks])
        self._set_margins(sheet)

    def _heading(self, size: int) -> Format:
        colours = {"font_color": "white", "bg_color": NAVY, "border_color": "white"}
        return self.style(bold=True, font_size=size, left=THIN, **colours, **_CENTRED)

    def _write_sides(self, sheet: Worksheet) -> None:
        for column, label in enumerate(("day", "period")):
            sheet.write_string(_HEAD - 1, column, self.words(label), self._heading(8))
        day_style = self.style(
            bold=True,
            font_size=12,
            font_color=NAVY,
            bg_color=_SHADE,
            rotation=90,
            border=_MEDIUM,
            **_CENTRED,
        )
        for day, day_name in enumerate(self.words.days(self.term)):
            first = self.rows_a_day * day
            _block(
                sheet, _shifted(range(first, first + self.rows_a_day), _HEAD), range(1), day_name, day_style
            )
            for period in range(len(self.term.periods)):
                rows = range(first + 2 * period, first + 2 * period + 2)
                times = "".join(f"\n{time}" for time in bells(self.term, range(period, period + 1), day))
                style = self._boxed(rows, True, True, _SHADE)
                _block(sheet, _shifted(rows, _HEAD), range(1, 2), "", style)
                self._write_texts(
                    sheet, _HEAD + rows.start, 1, [(period_name(self.term, period), times)], style
                )

    def _write_page(self, sheet: Worksheet, page: list[Band], row_count: int) -> None:
        """The ruling of empty periods first, and the classes over it."""
        for band in page:
            columns = _shifted(band.columns, _SIDE)
            _block(sheet, range(_HEAD - 1, _HEAD), columns, band.owner.name, self._heading(12))
            for column in columns:
                right = THIN if column == columns[-1] else _NONE
                lower = self.style(right=right, bottom=THIN, bottom_color=RULE)
                last = self.style(right=right, bottom=_MEDIUM)
                for row in range(1, row_count, 2):
                    sheet.write_blank(
                        _HEAD + row, column, None, lower if (row + 1) % self.rows_a_day else last
                    )
        edges = {page[0].columns.start} | {band.columns.stop for band in page}
        for band in page:
            for cell in band.cells:
                self._write_cell(sheet, cell, edges)

    def _write_cell(self, sheet: Worksheet, cell: Cell, edges: set[int]) -> None:
        tints = {tint_of(entry.assignment) for entry in cell.entries}
        fill = _TINTS[tints.pop()] if len(tints) == 1 else _SHADE
        rows = range(cell.top, cell.bottom)
        style = self._boxed(rows, cell.left in edges, cell.right in edges, fill)
        _block(sheet, _shifted(rows, _HEAD), range(_SIDE + cell.left, _SIDE + cell.right), "", style)
        self._write_texts(sheet, _HEAD + cell.top, _SIDE + cell.left, cell.texts, style)

    def _boxed(self, rows: range, dark_left: bool, dark_right: bool, fill: str) -> Format:
        """Lines are thick between days, dark between owners, and light elsewhere."""
        starts_day, ends_day = rows.start % self.rows_a_day == 0, rows.stop % self.rows_a_day == 0
        return self.style(
            bg_color=fill,
            left=THIN,
            right=THIN,
            top=_MEDIUM if starts_day else THIN,
            bottom=_MEDIUM if ends_day else THIN,
            top_color="black" if starts_day else RULE,
            bottom_color="black" if ends_day else RULE,
            left_color="black" if dark_left else RULE,
            right_color="black" if dark_right else RULE,
            **_CENTRED,
        )

    def _write_texts(
        self, sheet: Worksheet, row: int, column: int, texts: list[tuple[str, str]], style: Format
    ) -> None:
        """Each title in bold, with its details after it."""
        runs: list[Format | str] = []
        for title, details in texts:
            runs += [self.bold, f"\n{title}" if runs else title, self.plain, details or " "]
        if sheet.write_rich_string(row, column, *runs, style):  # refused as too long for a cell
            write_text(sheet, row, column, "\n".join(map("".join, texts)), style)

    def add_list(self, name: str, rows: Iterable[Sequence[str | int]]) -> None:
        self.add_table(name, list(zip(self.words.labels["columns"], _FLAT_WIDTHS, strict=True)), rows)


def _placed_rows(edition: Edition) -> Iterator[list[str | int]]:
    """The rows of the timetable's CSV file, each with its bell times and building."""
    term = edition.term
    order = {name: position for position, name in enumerate(term.assignment)}
    placements = tuple(sorted(edition.timetable, key=lambda one: (order[one.assignment], one.number)))
    for one, row in zip(placements, timetable_rows(term, placements), strict=True):
        periods = range(one.period, one.period + term.assignment[one.assignment].length)
        times = bell_times(term, periods, one.day)
        building = term.room[one.room].building if one.room else ""
        yield [*row, *("" if time is None else f"{time:%H:%M}" for time in times), building]


def _unplaced_row(assignment: Assignment) -> list[str | int]:
    people = ";".join(assignment.teachers), ";".join(assignment.groups)
    what = assignment.subject, assignment.kind
    return [assignment.name, "", "", assignment.length, assignment.weeks, "", *what, *people]


def _pixels(points: float) -> int:
    """A column's width for XlsxWriter, rounded down so that a page's columns never add up to more."""
    return int(points / _DIGIT_POINTS * _DIGIT_PIXELS)


def _shifted(cells: range, by: int) -> range:
    return range(cells.start + by, cells.stop + by)


def _block(sheet: Worksheet, rows: range, columns: range, text: str, style: Format) -> None:
    if len(rows) > 1 or len(columns) > 1:
        sheet.merge_range(rows[0], columns[0], rows[-1], columns[-1], None, style)
    if text:
        write_text(sheet, rows[0], columns[0], text, style)
