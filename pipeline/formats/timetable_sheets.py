"""What the tables of a term's timetable and of a session's have in common: the sheet, and names in it."""

from pathlib import Path

from pipeline.formats.decoding import clean
from pipeline.formats.sheets import Sheet, read_sheets
from pipeline.formats.tables.definitions import Layout
from pipeline.formats.tables.escapes import EXACT, escaped
from pipeline.formats.tables.references import References
from pipeline.model.errors import InputError


def timetable_sheet(path: Path, layout: Layout) -> Sheet:
    """Of a workbook's sheets, the one whose first rows name most of the columns."""

    def columns_named(sheet: Sheet) -> int:
        return max(
            (len(set(map(layout.column_for, row.cells)) - {None}) for row in sheet.rows[:5]), default=0
        )

    sheets = [sheet for sheet in read_sheets(path, layout.column_for) if sheet.rows]
    if not sheets:
        header = ",".join(column.name for column in layout.columns if not column.rare)
        raise InputError(f"{path.name}: the file is empty; it needs at least the header {header}")
    return max(sheets, key=columns_named)


def spelled_name(name: str, known: References) -> str:
    """The name as it is, unless it needs escapes to be told from another."""
    as_read = clean(name)
    if as_read and escaped(as_read) == as_read and known.find(as_read) == name:
        return name
    return escaped(name) or EXACT


def known_name(text: str, known: References) -> str:
    """The name that a cell means. Raises ValueError, worded for the user, if there is none."""
    name = known.find(text)
    if name is None:
        raise ValueError(known.names.unknown(text))
    return name
