"""A workbook's file, its styles, and sheets that are plain tables."""

import datetime
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from pipeline.model.errors import InputError
from pipeline.publishing.edition import Edition
from pipeline.publishing.folder import replace_file, reporting_faults
from pipeline.publishing.words import Words

NAVY, RULE = "#1C3156", "#9AA4B5"
THIN = 1
_A4 = 9
# Column widths count in digits of the default font, or of whatever the reader has in its place. Verdana's are
# as wide as any usual stand-in's, so columns can only get narrower and never spill on to another page.
# "Fit to pages" is no way out: Excel then drops our page breaks. Text is set in a font of its own.
_DEFAULT_FONT = {"font_name": "Verdana", "font_size": 10}
_TEXT_FONT = {"font_name": "Arial", "font_size": 9}
_LINE_POINTS, _TALLEST_ROW = 12, 409

Value = str | int | datetime.date


class Table(NamedTuple):
    """The arguments of `TableBook.add_table`."""

    name: str
    columns: list[tuple[str, int]]  # headings and widths
    rows: Iterable[Sequence[Value]]
    wraps: bool


@contextmanager
def new_workbook(edition: Edition, path: Path) -> Iterator[Workbook]:
    """The file is written when the block ends."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder; name the workbook itself, such as {path / 'timetable.xlsx'}")
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True, "default_format_properties": _DEFAULT_FONT}) as workbook:
        workbook.set_properties({"title": edition.term.name, "created": edition.issued_utc})
        yield workbook
    with reporting_faults(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_file(path, content.getvalue())


class TableBook:
    """`imprint` stands at the foot of each printed page."""

    def __init__(self, workbook: Workbook, words: Words, imprint: str) -> None:
        self.workbook, self.words, self.imprint = workbook, words, imprint
        self._styles: dict[tuple[Any, ...], Format] = {}

    def style(self, **properties: Any) -> Format:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(_TEXT_FONT | properties)
        return self._styles[key]

    def _set_margins(self, sheet: Worksheet) -> None:
        sheet.set_margins(left=0.4, right=0.4, top=0.4, bottom=0.6)
        sheet.center_horizontally()
        sheet.set_footer(f"&L{self.imprint}&R{self.words('page_of')}", {"margin": 0.3})

    def add_table(
        self,
        name: str,
        columns: Sequence[tuple[str, int]],
        rows: Iterable[Sequence[Value]],
        wraps: bool = False,
    ) -> None:
        """`columns` are headings and widths. With `wraps`, a cell may hold several lines."""
        sheet, last = self.workbook.add_worksheet(name), 0
        for column, (heading, width) in enumerate(columns):
            sheet.set_column(column, column, max(width, len(heading) + 4))
            sheet.write_string(0, column, heading, self.style(bold=True, font_color="white", bg_color=NAVY))
        text, number = self.style(num_format="@"), self.style(align="center")
        date = self.style(num_format=self.words("sheet_date_format"), align="left")
        if wraps:
            ruled = {"valign": "top", "bottom": THIN, "bottom_color": RULE}
            text = self.style(num_format="@", text_wrap=True, **ruled)
            number = self.style(align="center", **ruled)
            date = self.style(num_format=self.words("sheet_date_format"), align="left", **ruled)
        for last, row in enumerate(rows, 1):
            if wraps:
                sheet.set_row(last, _row_height(row, columns))
            for column, value in enumerate(row):
                if isinstance(value, int):
                    sheet.write_number(last, column, value, number)
                elif isinstance(value, datetime.date):
                    sheet.write_datetime(last, column, value, date)
                elif value or wraps:
                    write_text(sheet, last, column, value, text)
        sheet.autofilter(0, 0, last, len(columns) - 1)
        sheet.freeze_panes(1, 0)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        self._set_margins(sheet)


def _row_height(row: Sequence[Value], columns: Sequence[tuple[str, int]]) -> int:
    """In points. Not every spreadsheet fits a row to its text, so the lines are estimated."""
    lines = (
        sum(1 + len(line) // width for line in str(cell).split("\n"))
        for cell, (_, width) in zip(row, columns, strict=True)
    )
    return min(_TALLEST_ROW, _LINE_POINTS * max(lines) + 4)


def write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
    """Always as text, never as a formula, a link or markup."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
