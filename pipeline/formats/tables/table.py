"""A sheet as a table: its header found, its columns named, and each cell parsed or reported."""

from collections.abc import Callable
from typing import Any, TypeVar

from pipeline.formats.sheets import TITLE_ROWS, Row, Sheet
from pipeline.formats.tables.definitions import Layout
from pipeline.formats.tables.escapes import DASHES, FOOTER, FORMULA_ERROR, unescaped
from pipeline.model.names import Names, shown

T = TypeVar("T")
D = TypeVar("D")


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


class Table:
    """Problems go to the shared list. A row whose required cell is blank is reported and left out."""

    def __init__(
        self, layout: Layout, sheet: Sheet | None, problems: list[str], warn: Callable[[str], None]
    ) -> None:
        self.layout, self.problems, self.warn = layout, problems, warn
        self.where = sheet.where if sheet else layout.name
        self.index: dict[str, int] = {}
        self.rows: list[Row] = []
        self.readable = True
        self.reported: set[str] = set()  # the sources of rows with a cell that cannot be read
        if sheet and sheet.remark:
            warn(sheet.remark)
        if sheet and not sheet.rows:
            warn(f"{self.where}: the table is empty, without even a header")
        if sheet and sheet.rows:
            before = len(problems)
            header = self._find_header(sheet.rows)
            self.readable = len(problems) == before
            if self.readable:
                self._take_rows(sheet.rows[header], sheet.rows[header + 1 :])
        self.sources = [f"{self.where}, row {row.number}" for row in self.rows]

    def _find_header(self, rows: list[Row]) -> int:
        """The first row that names most columns, past a title such as "Teachers" above "teacher"."""
        named = [set(map(self.layout.column_for, row.cells)) - {None} for row in rows[:TITLE_ROWS]]
        at = named.index(max(named, key=len))
        while len(named[at]) == 1 and named[at + 1 : at + 2] == [named[at]] and _is_title(rows[at]):
            at += 1
        required = [column.name for column in self.layout.columns if column.required]
        if not named[at]:
            self.problems.append(f"{self.where}: no header; add a first row that names {', '.join(required)}")
            return at
        where = f"{self.where}, row {rows[at].number}"
        known = Names("column", (column.name for column in self.layout.columns))
        for position, header in enumerate(rows[at].cells):
            name = self.layout.column_for(header)
            if name in self.index:
                letters = f"{column_letter(self.index[name])} and {column_letter(position)}"
                self.problems.append(f'{where}: columns {letters} both mean "{name}"; remove or rename one')
            elif name:
                self.index[name] = position
            elif header:
                self.warn(f"{where}: unknown column {shown(header)} is not read{known.hint(header)}")
        for name in required:
            if not self._positions(name):
                present = ", ".join(map(shown, [cell for cell in rows[at].cells if cell][:15]))
                self.problems.append(f'{where}: no column "{name}" among {present}')
        for row in rows[:at]:
            if sum(map(bool, row.cells)) >= max(2, len(self.index)):
                self.warn(f"{self.where}, row {row.number}: this row is above the header, and is not read")
        return at

    def _positions(self, name: str) -> list[int]:
        """Of a column, and of any that may be filled in its place."""
        instead = self.layout.column(name).instead
        return [self.index[one] for one in (name, instead) if one in self.index]

    def _take_rows(self, header: Row, rows: list[Row]) -> None:
        width = len(header.cells)
        required = [self._positions(column.name) for column in self.layout.columns if column.required]
        names = {position: name for name, position in self.index.items()}
        if rows and FOOTER.fullmatch(label := next(filter(None, rows[-1].cells))):
            self.warn(f"{self.where}, row {rows.pop().number}: the closing row {shown(label)} is not read")
        for position in (position for position, text in enumerate(header.cells) if not text):
            if any(position < len(row.cells) and row.cells[position] for row in rows):
                self.warn(f"{self.where}: column {column_letter(position)} has no header, and is not read")
        for row in rows:
            if len(row.cells) < width:
                row = Row(row.number, row.cells + ("",) * (width - len(row.cells)))
            elif len(row.cells) > width and any(row.cells[width:]):
                self.problems.append(
                    f"{self.where}, row {row.number}: more cells than the header has; "
                    "put quotes around a cell that holds the file's delimiter"
                )
            blank = [
                " or ".join(names[at] for at in own)
                for own in required
                if not any(row.cells[at] for at in own)
            ]
            if row.cells == header.cells:  # repeated at the top of a printed page
                continue
            if not blank:
                self.rows.append(row)
            elif any(row.cells[position] for position in self.index.values()):
                self.problems.append(
                    f"{self.where}, row {row.number}: {' and '.join(blank)} must be filled in, "
                    "or the row deleted"
                )

    def texts(self, name: str) -> list[str]:
        """A column as it was typed."""
        if name not in self.index:
            return [""] * len(self.rows)
        position = self.index[name]
        return [row.cells[position] for row in self.rows]

    def column(self, name: str, parse: Callable[[str], T], default: D) -> list[T | D]:
        """A column's values. A blank cell or a dash has the default, and so has one that is reported."""
        texts = self.texts(name)
        required = any(column.required and column.name == name for column in self.layout.columns)
        is_strict = required and len(self._positions(name)) == 1
        values: dict[str, Any] = dict.fromkeys(("",) if is_strict else ("", *DASHES), default)
        faults = {}
        for text in dict.fromkeys(texts):
            if text not in values:
                try:
                    if FORMULA_ERROR.fullmatch(text):
                        raise ValueError(
                            f"{text} is a formula that failed or was not worked out; type the value"
                        )
                    values[text] = parse(text)
                except ValueError as error:
                    values[text], faults[text] = default, f"{name}: {error}"
        if faults:
            for source, text in zip(self.sources, texts, strict=True):
                if text in faults:
                    self.problems.append(f"{source}, {faults[text]}")
                    self.reported.add(source)
        return [values[text] for text in texts]

    def words(self, name: str) -> list[str]:
        return self.column(name, unescaped, "")


def _is_title(row: Row) -> bool:
    return sum(map(bool, row.cells)) == 1
